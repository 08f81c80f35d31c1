//! Conditions as questions about bit vectors for an SMT solver.

use std::fmt::Write;

use crate::error::Error;
use crate::limits::Budget;
use crate::sfa::algebra::Session;
use crate::transducer::evaluate::Evaluator;
use crate::transducer::machine::Point;
use crate::transducer::term::{Node, Operator, Term, Terms, width};

/// A point, with so many variables, at which the condition holds. It is checked.
pub(super) fn model(
    session: &mut Session,
    terms: &Terms,
    condition: Term,
    variables: usize,
    budget: &Budget,
) -> Result<Option<Point>, Error> {
    let (mut script, mut numbers, mut wanted) = (String::new(), Vec::new(), Vec::new());
    for part in terms.parts([condition], |_| false) {
        if let Node::Variable(number, most) = terms.node(part)
            && !numbers.contains(&number)
        {
            _ = writeln!(script, "(declare-const v{number} (_ BitVec {}))", width(most));
            numbers.push(number);
            wanted.push(format!("v{number}"));
        }
        let (name, bits, value) = (part.index(), bits(terms, part), definition(terms, part));
        _ = writeln!(script, "(define-fun t{name} () (_ BitVec {bits}) {value})");
    }
    _ = write!(script, "(assert {})", holds(terms, condition));
    let Some(values) = session.model_of_bit_vectors(&script, &wanted, budget)? else {
        return Ok(None);
    };
    let mut point = vec![0; variables];
    for (number, value) in numbers.into_iter().zip(&values) {
        point[number] = literal(value).ok_or_else(|| session.nonsense(value))?;
    }
    let mut evaluator = Evaluator::default();
    evaluator.move_to(&point);
    if !evaluator.holds(terms, condition) {
        return Err(session.nonsense("a model that is none"));
    }
    Ok(Some(point))
}

/// A term is a vector of only the bits that it needs, since products are quadratic in those.
fn bits(terms: &Terms, term: Term) -> usize {
    width(terms.bounds(term).1).max(1)
}

fn definition(terms: &Terms, term: Term) -> String {
    let own = bits(terms, term);
    let at = |operand: Term, to| resized(format!("t{}", operand.index()), bits(terms, operand), to);
    let (operator, a, b) = match terms.node(term) {
        Node::Constant(value) => return format!("(_ bv{value} {own})"),
        Node::Variable(number, _) => return format!("v{number}"),
        Node::Not(a) => return format!("(ite {} #b0 #b1)", holds(terms, a)),
        Node::Choice(condition, a, b) => {
            return format!("(ite {} {} {})", holds(terms, condition), at(a, own), at(b, own));
        }
        Node::Binary(operator, a, b) => (operator, a, b),
    };
    let common = own.max(bits(terms, a)).max(bits(terms, b));
    let (a, b, zero) = (at(a, common), at(b, common), format!("(_ bv0 {common})"));
    let applied = format!("({} {a} {b})", function(operator));
    match operator {
        _ if operator.is_comparison() => format!("(ite {applied} #b1 #b0)"),
        Operator::Divide | Operator::Remainder => {
            resized(format!("(ite (= {b} {zero}) {zero} {applied})"), common, own)
        }
        _ => resized(applied, common, own),
    }
}

fn function(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "bvadd",
        Operator::Subtract => "bvsub",
        Operator::Multiply => "bvmul",
        Operator::Divide => "bvudiv",
        Operator::Remainder => "bvurem",
        Operator::And | Operator::Both => "bvand",
        Operator::Or | Operator::Either => "bvor",
        Operator::Xor => "bvxor",
        Operator::ShiftLeft => "bvshl",
        Operator::ShiftRight => "bvlshr",
        Operator::Equal => "=",
        Operator::Unequal => "distinct",
        Operator::Less => "bvult",
        Operator::AtMost => "bvule",
    }
}

fn holds(terms: &Terms, condition: Term) -> String {
    format!("(= t{} (_ bv1 {}))", condition.index(), bits(terms, condition))
}

fn resized(vector: String, from: usize, to: usize) -> String {
    match from.cmp(&to) {
        std::cmp::Ordering::Less => format!("((_ zero_extend {}) {vector})", to - from),
        std::cmp::Ordering::Equal => vector,
        std::cmp::Ordering::Greater => format!("((_ extract {} 0) {vector})", to - 1),
    }
}

/// Reads `#b101`, `#x5` or `(_ bv5 3)`.
fn literal(text: &str) -> Option<u64> {
    let forms = [("#b", 2), ("#x", 16), ("(_ bv", 10)];
    let (digits, radix) = forms.iter().find_map(|it| Some((text.strip_prefix(it.0)?, it.1)))?;
    u64::from_str_radix(digits.split(' ').next()?, radix).ok()
}
