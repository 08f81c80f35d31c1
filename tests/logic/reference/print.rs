//! The text of a tree, with every operation in parentheses.

use std::fmt::{self, Display, Formatter};

use super::tree::{Binder, End, Expr, Kind, LETTERS, Offset, Program};

fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// The digit in `var1`, `ex1` and `let1`.
impl Display for Kind {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", *self as u8)
    }
}

impl Display for Offset {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", if self.subtract { '-' } else { '+' }, self.amount)
    }
}

impl Display for Binder {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)?;
        self.restriction.iter().try_for_each(|restriction| write!(f, " where {restriction}"))
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(name) => f.write_str(name),
            Self::Truth(value) => write!(f, "{value}"),
            Self::Number(3) => f.write_str("three"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Bits(number) => write!(f, "pconst({number})"),
            Self::SetLiteral(elements) => {
                let elements = elements.iter().map(|(first, last)| match last {
                    Some(last) => format!("{first},...,{last}"),
                    None => first.to_string(),
                });
                write!(f, "{{{}}}", list(elements))
            }
            Self::Unary(operator, operand) => write!(f, "({operator}({operand}))"),
            Self::Binary(left, operator, right) => write!(f, "({left} {operator} {right})"),
            Self::Shift(term, offset) => write!(f, "({term} {offset})"),
            Self::Modulo(term, offset, modulus) => write!(f, "({term} {offset} % {modulus})"),
            Self::Letter(letter, position) => write!(f, "{letter}({position})"),
            Self::Quantified { universal, binders, body } => {
                let (word, kind) = (if *universal { "all" } else { "ex" }, binders[0].0.kind);
                write!(f, "({word}{kind} {}: {body})", list(binders.iter().map(|(own, _)| own)))
            }
            Self::Let(kind, values, body) => {
                let values = values.iter().map(|(name, value)| format!("{name} = {value}"));
                write!(f, "(let{kind} {} in {body})", list(values))
            }
            Self::Call(name, arguments) => write!(f, "{name}({})", list(arguments)),
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self.end {
            End::None => "ws1s;\n",
            End::String => "m2l-str;\n",
            End::AllPositions => "var2 $ where true; allpos $;\n",
            End::LastPosition => "var1 $ where true; lastpos $;\n",
        })?;
        if self.has_alphabet {
            writeln!(f, "alphabet {{{}}};", list(LETTERS))?;
        }
        writeln!(f, "const three = -1 + 2 * (9 - 4) / 2 - 1;")?;
        for Binder { name, kind, restriction } in &self.defaults {
            if let (Some(restriction), false) = (restriction, self.end == End::String) {
                writeln!(f, "defaultwhere{kind}({name}) = {restriction};")?;
            }
        }
        for variable in &self.variables {
            writeln!(f, "var{} {variable};", variable.kind)?;
        }
        for predicate in &self.predicates {
            let keyword = if predicate.is_macro { "macro" } else { "pred" };
            let parameters = predicate.parameters.iter().map(|p| format!("var{} {p}", p.kind));
            writeln!(
                f,
                "{keyword} {}({}) = {};",
                predicate.name,
                list(parameters),
                predicate.body
            )?;
        }
        self.assertions.iter().try_for_each(|formula| writeln!(f, "assert {formula};"))?;
        for (index, query) in self.queries.iter().enumerate() {
            let keyword = if index == 0 { "" } else { "verify " };
            query.iter().try_for_each(|formula| writeln!(f, "{keyword}{formula};"))?;
        }
        Ok(())
    }
}
