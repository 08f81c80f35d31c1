//! Labels over a declared alphabet, whose bits are shown as sets of letters.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::iter::once;

use rustc_hash::FxHashSet;

use super::branches::Path;
use super::factor::{Cut, Factoring};
use super::label::{Connective, Label, MAX_ATOMS};
use crate::answer::Automaton;
use crate::limits::{Budget, Limit};
use crate::logic::Letters;
use crate::sfa::{BitGuard, BitVectors};

/// The most ranges in a class of characters. An ellipsis stands for the rest.
const MAX_RANGES: usize = 40;

/// Numbers of letters: ascending ranges with gaps between them, each with its first and its last.
type Codes = Vec<(u32, u32)>;

/// Makes the labels of one automaton, from guards whose bits are its tracks.
pub(super) struct Labeller<'a> {
    /// For the tracks of the variables, which come before those of the letter.
    factoring: Factoring<'a>,
    alphabet: Option<&'a Letters>,
}

impl<'a> Labeller<'a> {
    pub(super) fn new(
        automaton: &'a Automaton,
        guards: &'a BitVectors,
        budget: &'a Budget,
    ) -> Self {
        let names = automaton.variables.iter().map(|variable| &*variable.name).collect();
        let factoring = Factoring { names, guards, budget };
        Self { factoring, alphabet: automaton.alphabet.as_ref() }
    }

    /// How many of a guard's nodes test variables; `None` if there are more than `most`.
    pub(super) fn variable_nodes(&self, guard: &BitGuard, most: usize) -> Option<usize> {
        let Factoring { names, guards, .. } = &self.factoring;
        let (mut seen, mut pending) = (FxHashSet::default(), vec![guard.clone()]);
        while let Some(rest) = pending.pop().filter(|_| seen.len() <= most) {
            let node = guards.split(&rest).filter(|node| (node.0 as usize) < names.len());
            if let Some((_, low, high)) = node.filter(|_| seen.insert(rest)) {
                pending.extend([low, high]);
            }
        }
        (seen.len() <= most).then_some(seen.len())
    }

    /// The label that shows one path of a guard, and leaves out any others.
    pub(super) fn case(&self, path: &Path) -> Label<'a> {
        let variables = self.factoring.names.len() as u32;
        let (own, letter) = path.bits.split_at(path.bits.partition_point(|it| it.0 < variables));
        let letter = self.alphabet.map(|alphabet| {
            let last_bit = variables + alphabet.bits() as u32;
            let code =
                letter.iter().map(|&(bit, set)| u32::from(set) << (last_bit - 1 - bit)).sum();
            letters(alphabet, &vec![(code, code)], 1)
        });
        let literals = own.iter().map(|&(bit, holds)| self.factoring.literal(bit, holds));
        let mut parts = Vec::from_iter(letter.into_iter().chain(literals).take(MAX_ATOMS + 1));
        if parts.len() > MAX_ATOMS {
            parts.splice(MAX_ATOMS - 1.., [Label::Omitted]);
        }
        let others = (!path.is_only || self.alphabet.is_some()).then_some(Label::Omitted);
        Label::join(Connective::Or, once(Label::join(Connective::And, parts)).chain(others))
    }

    /// The label of a guard that holds of some letter.
    pub(super) fn label(&self, guard: &BitGuard) -> Result<Label<'a>, Limit> {
        let Some(alphabet) = self.alphabet else { return self.factoring.formula(guard, MAX_ATOMS) };
        let first_letter_level = self.factoring.names.len() as u32;
        let mut cut = Cut::new(guard, self.factoring.guards);
        while cut.descend(first_letter_level) {
            self.factoring.budget.check()?;
        }
        let mut classes = BTreeMap::<Codes, Vec<&BitGuard>>::new();
        for rest in cut.rests() {
            self.factoring.budget.check()?;
            let mut codes = Vec::new();
            for letters in alphabet.codes() {
                self.collect(rest, 0, alphabet.bits() as u32, letters, &mut codes)?;
            }
            if !codes.is_empty() {
                classes.entry(codes).or_default().push(rest);
            }
        }
        // Where every letter will do, the other cases need not say that they are different.
        let any = classes.get(&alphabet.codes()).cloned().unwrap_or_default();
        let (mut cases, mut room) = (Vec::new(), MAX_ATOMS);
        for (codes, rests) in &classes {
            if room == 0 {
                cases.push(Label::Omitted);
                break;
            }
            let letters = letters(alphabet, codes, room);
            room = room.saturating_sub(letters.atoms());
            let condition = |or: &[&BitGuard]| {
                let wanted = |rest: &BitGuard| rests.contains(&rest) || or.contains(&rest);
                let guard = self.factoring.reaching(guard, first_letter_level, &wanted)?;
                self.factoring.formula(&guard, room)
            };
            let (exact, wider) = (condition(&[])?, condition(&any)?);
            let condition = if wider.atoms() < exact.atoms() { wider } else { exact };
            room -= condition.atoms();
            cases.push(Label::join(Connective::And, [letters, condition]));
        }
        Ok(Label::join(Connective::Or, cases))
    }

    /// Appends the numbers `within` a range that are in the guard, among those from `first` on
    /// that differ in their last `bits` bits.
    fn collect(
        &self,
        guard: &BitGuard,
        first: u32,
        bits: u32,
        within: (u32, u32),
        codes: &mut Codes,
    ) -> Result<(), Limit> {
        let Factoring { names, guards, budget } = &self.factoring;
        let (from, to) = (first.max(within.0), (first + ((1 << bits) - 1)).min(within.1));
        if from > to || guards.is_bottom(guard) {
            return Ok(());
        }
        let Some((level, low, high)) = guards.split(guard) else {
            match codes.last_mut() {
                Some(last) if last.1 + 1 == from => last.1 = to,
                _ => codes.push((from, to)),
            }
            return Ok(());
        };
        if bits == 12 {
            budget.check()?;
        }
        let width = names.len() + self.alphabet.map_or(0, Letters::bits);
        let is_tested = level + bits == width as u32;
        let (low, high) = if is_tested { (&low, &high) } else { (guard, guard) };
        self.collect(low, first, bits - 1, within, codes)?;
        self.collect(high, first + (1 << (bits - 1)), bits - 1, within, codes)
    }
}

/// Some letters, or the others negated if that is clearly shorter.
fn letters<'a>(alphabet: &'a Letters, codes: &Codes, room: usize) -> Label<'a> {
    let others = complement(alphabet, codes);
    if others.is_empty() {
        return Label::True;
    }
    let Letters::Named(names) = alphabet else {
        let (plain, negated) = (class("", codes), class("^", &others));
        return Label::Atom(if negated.len() < plain.len() { negated } else { plain }.into(), true);
    };
    let members: u32 = codes.iter().map(|(first, last)| last - first + 1).sum();
    let holds = members <= 3 || 2 * members as usize <= names.len();
    let (listed, connective) =
        if holds { (codes, Connective::Or) } else { (&others, Connective::And) };
    let mut atoms = (listed.iter().flat_map(|&(first, last)| first..=last))
        .map(|code| Label::Atom(names[code as usize].as_str().into(), holds));
    let mut parts: Vec<Label<'_>> = atoms.by_ref().take(room).collect();
    parts.extend(atoms.next().map(|_| Label::Omitted));
    Label::join(connective, parts)
}

fn complement(alphabet: &Letters, codes: &Codes) -> Codes {
    let (mut others, mut codes) = (Vec::new(), codes.iter().peekable());
    for (mut next, end) in alphabet.codes() {
        while let Some(&(first, last)) = codes.next_if(|range| range.0 <= end) {
            others.extend((next < first).then(|| (next, first - 1)));
            next = last + 1;
        }
        others.extend((next <= end).then_some((next, end)));
    }
    others
}

/// A class in the syntax of regular expressions.
fn class(sign: &str, codes: &Codes) -> String {
    let mut text = format!("[{sign}");
    for &(first, last) in codes.iter().take(MAX_RANGES) {
        push_character(&mut text, first);
        if last > first {
            text.push_str(if last > first + 1 { "-" } else { "" });
            push_character(&mut text, last);
        }
    }
    text + if codes.len() > MAX_RANGES { "…]" } else { "]" }
}

fn push_character(text: &mut String, code: u32) {
    match char::from_u32(code) {
        Some(c @ ('\\' | '[' | ']' | '^' | '-')) => text.extend(['\\', c]),
        Some(c @ ('\t' | '\n' | '\r')) => text.extend(c.escape_default()),
        // Rust escapes the marks that would combine with the character before them.
        Some(c) if c.is_ascii_graphic() || c.is_alphanumeric() && c.escape_debug().len() == 1 => {
            text.push(c);
        }
        _ if code <= 0xff => _ = write!(text, "\\x{code:02X}"),
        _ => _ = write!(text, "\\x{{{code:X}}}"),
    }
}
