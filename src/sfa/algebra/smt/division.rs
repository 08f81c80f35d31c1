//! Division by zero, to which each model of a solver may give another value.

use std::fmt::Write;

use super::expression::{is_blank, tokens};

/// An assertion that holds of the letters on which the Boolean term's value depends on a division
/// by zero. `None` if all of its divisors are numbers other than zero.
pub(super) fn is_open(term: &str) -> Option<String> {
    // The members so far of each list that has begun.
    let (mut lists, mut quotients) = (vec![Vec::new()], Vec::new());
    for token in tokens(term).flatten() {
        let member = match token {
            "(" => {
                lists.push(Vec::new());
                continue;
            }
            ")" => with_any_quotient(&lists.pop()?, &mut quotients),
            _ if is_blank(token) => continue,
            _ => token.to_owned(),
        };
        lists.last_mut()?.push(member);
    }
    let other = lists.concat().concat();
    (!quotients.is_empty())
        .then(|| format!("(exists ({}) (xor {term} {other}))", quotients.concat()))
}

/// The list as a term. If it divides by zero, its value is a new one of the `quotients`.
fn with_any_quotient(list: &[String], quotients: &mut Vec<String>) -> String {
    let term = format!("({})", list.join(" "));
    let [operator, dividend, divisors @ ..] = list else { return term };
    let sort = match &**operator {
        _ if divisors.iter().all(|it| is_positive_number(it)) => return term,
        "div" | "mod" | "rem" => "Int",
        "/" => "Real",
        _ => return term,
    };
    let (mut bindings, mut zeros, mut names) = (String::new(), String::new(), String::new());
    for (at, divisor) in divisors.iter().enumerate() {
        _ = write!(bindings, "(mso!d{at} {divisor})");
        _ = write!(zeros, " (<= 0 mso!d{at} 0)");
        _ = write!(names, " mso!d{at}");
    }
    let any = format!("mso!q{}", quotients.len());
    quotients.push(format!("({any} {sort})"));
    format!("(let ({bindings}) (ite (or false{zeros}) {any} ({operator} {dividend}{names})))")
}

fn is_positive_number(term: &str) -> bool {
    term.bytes().all(|it| it.is_ascii_digit() || it == b'.')
        && !term.trim_matches(['0', '.']).is_empty()
}
