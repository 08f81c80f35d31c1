//! Lowering what speaks of letters: `alphabet`, `a(x)`, `letter(x, "class")` and `matches("regex")`.

use rustc_hash::FxHashSet;

use super::needs::Need;
use super::scope::Symbol;
use super::{Lowering, MAX_WARNINGS};
use crate::error::Error;
use crate::logic::{Alphabet, External, Formula, Letters, Point, Var};
use crate::sfa::{
    IntervalSet, Intervals, RegexError, Sfa, character_class, nondeterministic_regex,
};
use crate::syntax::ast::{Declaration, DeclarationForm, Expr, Form, Kind, Name, Span};

const NOT_ASCII: &str =
    "this pattern names characters that `alphabet ascii` lacks; `alphabet unicode` has them";

impl<'a> Lowering<'a> {
    pub(super) fn declare_alphabet(
        &mut self,
        declaration: &Declaration<'a>,
        strings: bool,
    ) -> Result<(), Error> {
        if !strings {
            let error = self.error(declaration.span, "an alphabet needs words that end");
            return Err(error.with_help("begin the file with `m2l-str;`"));
        }
        if self.theory.alphabet.is_some() {
            return Err(self.error(declaration.span, "the alphabet is already declared"));
        }
        let letters = match declaration.form {
            DeclarationForm::NamedAlphabet(Name { text: "ascii", .. }) => Letters::Ascii,
            DeclarationForm::NamedAlphabet(Name { text: "unicode", .. }) => Letters::Unicode,
            DeclarationForm::Letters(names @ [_, ..]) => {
                let mut own = Vec::new();
                for (code, &name) in (0..).zip(names) {
                    self.define(name, Symbol::Letter(code), 0)?;
                    own.push(name.text.to_owned());
                }
                Letters::Named(own)
            }
            _ => {
                let message = "an alphabet is `ascii`, `unicode`, or a list such as `{a, b, c}`";
                return Err(self.error(declaration.span, message));
            }
        };
        let bits = (0..letters.bits()).map(|_| self.store().fresh(Kind::Set)).collect();
        self.theory.alphabet = Some(Alphabet { letters, bits });
        // The empty word counts, and leaves a quantified position no value.
        self.theory.has_forks = true;
        Ok(())
    }

    /// Every position of the word has a letter.
    pub(super) fn word_requirements(&mut self) -> Option<Need> {
        let (alphabet, end) = (self.theory.alphabet.as_ref()?, self.after_last()?);
        let store = &mut self.store;
        let position = store.fresh(Kind::Position);
        let is_letter = store.spells(position.into(), &alphabet.bits, &alphabet.letters.codes());
        let inside = store.less(position.into(), end);
        let stray = store.and([inside, !is_letter]);
        Some(Need::Holds(!store.exists(&[position], stray)))
    }

    fn letter_bits(&mut self) -> Vec<Var> {
        let bits =
            self.theory.alphabet.as_ref().map_or(Vec::new(), |alphabet| alphabet.bits.clone());
        self.needs.extend(bits.iter().copied().map(Need::Occurs));
        bits
    }

    /// The position lies in the word, and the number of its letter in one of the ranges.
    pub(super) fn letter_at(
        &mut self,
        position: &'a Expr<'a>,
        codes: &[(u32, u32)],
    ) -> Result<Formula, Error> {
        let (bits, end) = (self.letter_bits(), self.after_last().unwrap_or(Point::constant(0)));
        self.atom(|this| {
            let position = this.position(position)?;
            Ok(this.by_cases(position, |this, point| {
                let store = this.store();
                let conditions = [store.less(point, end), store.spells(point, &bits, codes)];
                store.and(conditions)
            }))
        })
    }

    pub(super) fn call_built_in(
        &mut self,
        span: Span,
        name: Name<'a>,
        arguments: &'a [&'a Expr<'a>],
    ) -> Result<Formula, Error> {
        let letters = self.theory.alphabet.as_ref().map(|alphabet| &alphabet.letters);
        if !matches!(letters, Some(Letters::Ascii | Letters::Unicode)) {
            let error = self.error(name.span, format!("`{}` is not declared", name.text));
            return Err(
                error.with_help("`m2l-str; alphabet ascii;` or `alphabet unicode;` provides it")
            );
        }
        let is_ascii = letters == Some(&Letters::Ascii);
        let is_letter = name.text == "letter";
        self.require_arity(span, name, 1 + usize::from(is_letter), arguments)?;
        let last = arguments[arguments.len() - 1];
        let Form::Text(pattern) = last.form else {
            return Err(self.error(last.span, "expected a pattern in quotes, such as \"[a-z]\""));
        };
        self.theory.patterns.push(last.span);
        if is_letter {
            let class = character_class(pattern, self.budget)
                .map_err(|fault| self.pattern_error(last.span, fault))?;
            if is_ascii && (!pattern.is_ascii() || lacks_ascii(&class)) {
                self.warn(last.span, NOT_ASCII);
            }
            let codes =
                class.ranges().map(|range| (u32::from(*range.start()), u32::from(*range.end())));
            return self.letter_at(arguments[0], &codes.collect::<Vec<(u32, u32)>>());
        }
        if !self.externals.contains_key(&last.span) {
            let automaton = nondeterministic_regex(pattern, self.budget)
                .map_err(|fault| self.pattern_error(last.span, fault))?;
            if is_ascii && (!pattern.is_ascii() || matches_only_beyond_ascii(&automaton)) {
                self.warn(last.span, NOT_ASCII);
            }
            self.externals.insert(last.span, self.theory.externals.len());
            self.theory.externals.push(External::Regex { automaton, span: last.span });
        }
        let number = self.externals[&last.span];
        let length = self.store().fresh(Kind::Position);
        let vars = std::iter::once(length).chain(self.letter_bits()).collect();
        let end = self.after_last().unwrap_or(Point::constant(0));
        let (definition, atom) =
            (self.store().equal(end, length.into()), self.store().external(number, vars));
        Ok(self.with_helpers(vec![(length, definition)], atom))
    }

    /// A predicate may be lowered several times.
    pub(super) fn warn(&mut self, span: Span, message: &'static str) {
        let warnings = &mut self.theory.warnings;
        if warnings.len() < MAX_WARNINGS && !warnings.contains(&(span, message)) {
            warnings.push((span, message));
        }
    }

    /// `quoted` is the place of the pattern with its quotes.
    fn pattern_error(&self, quoted: Span, fault: RegexError) -> Error {
        match fault {
            RegexError::Invalid { message, offset } => self
                .error(Span { start: quoted.start + 1 + offset as u32, end: quoted.end }, message),
            RegexError::Limit(limit) => Error::from(limit).at(self.sources.place(quoted)),
        }
    }
}

/// Whether the class has characters, but none of ASCII.
fn lacks_ascii(class: &IntervalSet<char>) -> bool {
    class.ranges().next().is_some_and(|first| !first.start().is_ascii())
}

/// Whether the automaton accepts words, but none of ASCII.
fn matches_only_beyond_ascii(automaton: &Sfa<Intervals<char>>) -> bool {
    let accepts_any = |only_ascii: bool| {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![automaton.initial()]);
        while let Some(state) = pending.pop() {
            if automaton.is_accepting(state) {
                return true;
            }
            let moves = automaton.transitions(state).iter();
            let moves = moves.filter(|to| !(only_ascii && lacks_ascii(&to.guard)));
            pending.extend(moves.map(|to| to.target).filter(|&target| seen.insert(target)));
        }
        false
    };
    accepts_any(false) && !accepts_any(true)
}
