//! The tokens that are made of letters and digits.

use super::{Cut, Lexer};
use crate::error::Error;
use crate::syntax::explain::quote;
use crate::syntax::temporal::Dialect;
use crate::syntax::temporal::ast::{Binary, Unary};
use crate::syntax::temporal::token::Token;

/// How many letters at the start of a word Spot takes for operators. `F1` is an atom there, and
/// `False` a constant.
pub(in crate::syntax::temporal) fn operator_letters(word: &str) -> usize {
    let is_operator = |at: &usize| match &word.as_bytes()[*at..] {
        [_, b'0'..=b'9', ..] => false,
        [b'F' | b'G' | b'X', ..] => !starts_with_false(&word[*at..]),
        _ => false,
    };
    (0..).take_while(is_operator).count()
}

fn starts_with_false(word: &str) -> bool {
    word.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("false"))
}

/// The operators between two formulas that Spot spells with letters.
fn infix_operator(word: &str) -> Option<Token> {
    Some(match word {
        "U" => Token::Binary(Binary::Until),
        "W" => Token::Binary(Binary::WeakUntil),
        "R" | "V" => Token::Binary(Binary::Release),
        "M" => Token::Binary(Binary::StrongRelease),
        "xor" => Token::Xor(Binary::Xor),
        _ => return None,
    })
}

impl<'a> Lexer<'a> {
    pub(super) fn is_in_words(&self, c: char) -> bool {
        c.is_ascii_alphanumeric() || c == '_' || c == '.' && self.dialect == Dialect::Spot
    }

    fn first_word(&self, text: &'a str) -> &'a str {
        &text[..text.find(|c| !self.is_in_words(c)).unwrap_or(text.len())]
    }

    /// The first token of the word that comes next.
    pub(super) fn word(&mut self) -> Result<Cut, Error> {
        let word = self.first_word(self.rest());
        if self.is_defined_after(word.len()) {
            return Ok((Token::Name, word.len()));
        }
        if word.starts_with(|c: char| c.is_ascii_digit()) {
            return self.number(word);
        }
        match self.dialect {
            Dialect::Plain => self.plain_word(word),
            Dialect::Spot => self.spot_word(word),
            Dialect::Lydia => self.lydia_word(word),
        }
    }

    fn number(&self, word: &str) -> Result<Cut, Error> {
        match word {
            "0" | "1" if self.dialect == Dialect::Lydia => {
                Err(self.unsure_of_lydia(word, "write `false` or `true`"))
            }
            "0" | "1" => Ok((Token::Truth(word == "1"), 1)),
            _ => Err(self
                .error(word.len(), format!("{} is neither a constant nor a name", quote(word)))
                .with_help("a name that starts with a digit stands in double quotes")),
        }
    }

    fn plain_word(&mut self, word: &str) -> Result<Cut, Error> {
        let token = match word {
            "X" | "F" | "G" => return self.prefix_operator(),
            "true" | "True" | "TRUE" => Token::Truth(true),
            "false" | "False" | "FALSE" => Token::Truth(false),
            "last" => Token::Last,
            "WX" | "wX" => Token::Unary(Unary::WeakNext),
            "Y" => Token::Unary(Unary::Yesterday),
            "WY" | "Z" => Token::Unary(Unary::WeakYesterday),
            "O" => Token::Unary(Unary::Once),
            "H" => Token::Unary(Unary::Historically),
            "S" => Token::Binary(Binary::Since),
            // These, and words such as `GF`, are only operators where no atom could stand.
            "M" | "V" | "xor" if !self.is_after_operand() => Token::Atom,
            _ if operator_letters(word) == word.len() && self.has_operand_after(word) => {
                return self.glued_operators(word.len());
            }
            _ => infix_operator(word).unwrap_or(Token::Atom),
        };
        Ok((token, word.len()))
    }

    /// Whether a formula, or a bound, follows the word.
    fn has_operand_after(&self, word: &str) -> bool {
        let after = self.after(word.len());
        match self.first_word(after) {
            "" => after.starts_with(['(', '[', '"', '!', '~', '¬', '⊤', '⊥']),
            next => next != "S" && infix_operator(next).is_none(),
        }
    }

    fn spot_word(&mut self, word: &str) -> Result<Cut, Error> {
        if let Some(operator) = infix_operator(word) {
            return Ok((operator, word.len()));
        }
        if let Some(operator) = infix_operator(&word[..1]).filter(|_| self.may_be_glued_infix()) {
            return Ok((operator, 1));
        }
        let token = match operator_letters(word) {
            letters @ 1.. => return self.glued_operators(letters),
            _ if word.eq_ignore_ascii_case("true") => Token::Truth(true),
            _ if word.eq_ignore_ascii_case("false") => Token::Truth(false),
            _ if word.starts_with('F') && starts_with_false(word) => {
                let message = format!("Spot cuts {} after `{}`", quote(word), &word[..5]);
                let help = "a name that starts like that stands in double quotes";
                return Err(self.error(word.len(), message).with_help(help));
            }
            _ => Token::Atom,
        };
        Ok((token, word.len()))
    }

    /// Whether Spot would read `Ub` here as `U b`. On a new line it starts another formula.
    fn may_be_glued_infix(&self) -> bool {
        self.previous.is_some_and(|(token, span)| {
            matches!(token, Token::Atom | Token::Value(_) | Token::Close)
                && !self.source.text[span.end as usize..self.at].contains(['\r', '\n'])
        })
    }

    fn lydia_word(&self, word: &str) -> Result<Cut, Error> {
        let token = match word {
            "X" | "F" | "G" => return self.prefix_operator(),
            "U" => Token::Binary(Binary::Until),
            "R" => Token::Binary(Binary::Release),
            "true" | "tt" => Token::Truth(true),
            "false" | "ff" => Token::Truth(false),
            "last" => Token::Last,
            "end" => {
                let help = "write `last` for the last step, or `\"end\"` for an atom";
                return Err(self.unsure_of_lydia(word, help));
            }
            _ if word == "xor" || word.contains(|c: char| c.is_ascii_uppercase()) => {
                let help = "its operators are the words `X`, `X[!]`, `F`, `G`, `U` and `R`; \
                            write an atom in lower case, or in double quotes";
                return Err(self.unsure_of_lydia(word, help));
            }
            _ => Token::Atom,
        };
        Ok((token, word.len()))
    }

    /// Refuses the `text` that comes next.
    pub(super) fn unsure_of_lydia(&self, text: &str, help: &str) -> Error {
        let message = format!("it is not certain how Lydia reads {}", quote(text));
        self.error(text.len(), message).with_help(help)
    }

    /// The first of so many letters that are operators.
    fn glued_operators(&mut self, letters: usize) -> Result<Cut, Error> {
        self.operators_end = self.at + letters;
        self.prefix_operator()
    }
}
