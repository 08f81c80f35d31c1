//! Atoms that are likely meant as something else, such as `Fdone`. Unless a dialect says how to read
//! them they are errors, since either guess would misread some files in silence.

use rustc_hash::FxHashSet;

use super::Dialect;
use super::lexer::{operator_letters, tokens};
use super::survey::Survey;
use super::token::Token;
use crate::error::Error;
use crate::limits::Budget;
use crate::syntax::ast::Span;
use crate::syntax::explain::quote;
use crate::syntax::sources::Source;

/// The unary operators that Spot lacks.
const OTHER_OPERATORS: [&str; 7] = ["WX", "wX", "WY", "Y", "Z", "O", "H"];

/// So many operators at the start of a word are tried as its cut.
const MAX_GLUED: usize = 8;

/// Fails at the first such atom.
pub(super) fn refuse(source: &Source, survey: &Survey<'_>, budget: &Budget) -> Result<(), Error> {
    // An atom such as `Request` shows that the author starts names with capitals. One that Spot
    // would print in quotes shows nothing.
    let has_capitals = survey.atoms.iter().any(|atom| {
        atom.text == source.slice(atom.span)
            && operator_letters(atom.text) == 0
            && atom.text.contains(|c: char| c.is_ascii_uppercase())
    });
    let judge = Judge { atoms: &survey.atom_names, has_capitals };
    let mut poll = budget.poll();
    let mut has_doubts = false;
    for atom in &survey.atoms {
        poll.after(16)?;
        has_doubts |= judge.doubt(atom.text).is_some();
    }
    if !has_doubts {
        return Ok(());
    }
    // Quotes settle a doubt only where they stand, so each occurrence counts.
    for next in tokens(source, Dialect::Plain, budget) {
        let (token, span) = next?;
        if token == Token::Atom
            && let Some(doubt) = judge.doubt(source.slice(span))
        {
            return Err(doubt.error(source, span));
        }
    }
    Ok(())
}

struct Judge<'a> {
    atoms: &'a FxHashSet<&'a str>,
    has_capitals: bool,
}

enum Doubt {
    /// Lydia's `tt` or `ff`.
    Constant(bool),
    /// So many letters are operators in Spot.
    SpotOperators(usize),
    /// So many letters are an operator that Spot lacks.
    OtherOperator(usize),
    /// Spot writes a backslash in a name as two.
    Escape,
}

impl Judge<'_> {
    fn doubt(&self, word: &str) -> Option<Doubt> {
        match word {
            "tt" | "ff" => return Some(Doubt::Constant(word == "tt")),
            _ if word.contains(r"\\") => return Some(Doubt::Escape),
            _ => {}
        }
        let is_operand =
            |rest: &str| self.atoms.contains(rest) || matches!(rest, "true" | "false" | "last");
        let letters = operator_letters(word);
        if letters == 0 {
            let mut operands = OTHER_OPERATORS.iter().filter_map(|it| word.strip_prefix(it));
            let operand = operands.find(|rest| is_operand(rest))?;
            return Some(Doubt::OtherOperator(word.len() - operand.len()));
        }
        let is_likely = !self.has_capitals
            || (1..=letters.min(MAX_GLUED)).any(|cut| is_operand(&word[cut..]))
            || is_oddly_capitalized(word, letters);
        (letters < word.len() && is_likely).then_some(Doubt::SpotOperators(letters))
    }
}

/// Whether a capitalized word follows an operator, as in `FAck` and `GFack`, but not in `Grant` or `FULL`.
fn is_oddly_capitalized(word: &str, operators: usize) -> bool {
    let capitals = word.bytes().take_while(u8::is_ascii_uppercase).count();
    (2..=operators + 1).contains(&capitals)
        && word[capitals..].starts_with(|c: char| c.is_ascii_lowercase())
}

impl Doubt {
    fn error(self, source: &Source, span: Span) -> Error {
        let word = source.slice(span);
        let (meant, dialect) = match self {
            Self::Constant(value) => (value.to_string(), " or choose `--dialect lydia`"),
            Self::SpotOperators(letters) => {
                let (operators, operand) = word.split_at(letters);
                let apart = String::from_iter(operators.chars().flat_map(|letter| [letter, ' ']));
                (apart + operand, " or choose `--dialect spot`")
            }
            Self::OtherOperator(letters) => {
                (format!("{} {}", &word[..letters], &word[letters..]), "")
            }
            Self::Escape => {
                let message = format!("in {}, `\\\\` may be one backslash or two", quote(word));
                let help = "for one, choose `--dialect spot`; for two, `--dialect plain`";
                return source.error(span, message).with_help(help);
            }
        };
        let [meant, quoted] = [meant, format!("\"{word}\"")].map(|text| quote(&text));
        source.error(span, format!("{} may be an atom, or mean {meant}", quote(word))).with_help(
            format!(
                "for the atom, write {quoted} or choose `--dialect plain`; \
                 otherwise write {meant}{dialect}"
            ),
        )
    }
}
