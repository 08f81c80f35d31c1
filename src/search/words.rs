//! The search on words, whose first is the lexicographically first of the shortest.

use std::cmp::Ordering;

use super::domain::Domain;
use super::evaluate::{Evaluate, Way, by_automaton};
use super::goal::{Goal, Witness};
use super::patterns::as_pattern;
use super::products::{Intersect, Products, connected};
use super::searcher::{Enter, Searchable};
use super::{bounded, circuit, closure, direct, fallback, induction, probe, reach};
use crate::compile::{Closing, Compiler, Kernel, Layout, Setting, after_zeros};
use crate::diagram::{Status, Track};
use crate::limits::{Budget, Limit, Meter, Stop};
use crate::logic::{End, Formula};
use crate::words::{Dfa, Wire, Word};

/// The engines that work on the goal's circuit.
pub(super) const ON_CIRCUITS: [circuit::Enter; 4] =
    [bounded::enter, induction::from_the_end, induction::from_the_start, reach::enter];

impl Searchable for Dfa {
    const CHALLENGERS: &[Enter<Self>] = &[
        |goal, compiler| Some(circuit::enter(goal, compiler, &ON_CIRCUITS)),
        probe::enter,
        closure::enter,
        fallback::for_witness,
    ];
}

impl Evaluate for Dfa {
    const WAYS: &[Way<Self>] = &[direct::holds, by_automaton, direct::holds_when_compiled];

    fn holds_at_once(
        compiler: &mut Compiler<'_>,
        goal: &Goal,
        atom: &Formula,
        word: &Word,
    ) -> Result<Option<bool>, Stop> {
        let Some(pattern) = as_pattern(atom, goal, compiler) else { return Ok(None) };
        Ok(Some(pattern.accepts(word, &mut compiler.meter)? != atom.negated))
    }
}

impl Domain for Dfa {
    type Model = Word;

    fn size_of(word: &Word) -> usize {
        word.letters.len()
    }

    fn compare(a: &Word, b: &Word, _: &Setting<'_>) -> Ordering {
        a.cmp(b)
    }

    fn inside(word: &Word, layout: &Layout, budget: &Budget) -> Result<Option<Word>, Limit> {
        let has_no_last = matches!(layout.end, Some(End::Last(_))) && word.letters.is_empty();
        (!has_no_last).then(|| layout.inside(word, budget)).transpose()
    }

    fn outside(word: &Word, layout: &Layout, budget: &Budget) -> Result<Word, Limit> {
        layout.outside(word, budget)
    }

    fn accepts_model(&self, word: &Word, _: &mut Meter<'_>) -> Result<bool, Stop> {
        Ok(self.run(word) == Status::Accept)
    }

    fn context(needs_letter: bool, meter: &mut Meter<'_>) -> Result<Vec<Self>, Stop> {
        needs_letter.then(|| after_zeros(Vec::new(), false, meter)).into_iter().collect()
    }

    fn as_read(&self, inverted: &[Track], meter: &mut Meter<'_>) -> Result<Self, Stop> {
        if inverted.is_empty() {
            return Ok(self.clone());
        }
        let wire = |track| if inverted.contains(&track) { Wire::Invert } else { Wire::Keep };
        self.rewire(wire, meter)
    }
}

impl Intersect for Dfa {
    fn first_of_all(factors: Vec<Self>, products: &mut Products<'_, '_>) -> Result<Witness, Stop> {
        let factors = products.with_positions_inside(factors)?;
        products.compiler.multiply(factors)?.shortest(Status::Accept, &products.compiler.meter)
    }

    fn first_without_automata(
        formulas: &[Formula],
        context: &[Self],
        products: &mut Products<'_, '_>,
    ) -> Result<Option<Witness>, Stop> {
        let applies =
            matches!(products.closing, Some(Closing::End(_))) && products.has_pattern(formulas);
        applies
            .then(|| products.search_with_patterns(formulas.to_vec(), context.to_vec()))
            .transpose()
    }

    fn first_of_parts(
        factors: Vec<Self>,
        products: &mut Products<'_, '_>,
    ) -> Result<Witness, Stop> {
        products.search_product(factors)
    }
}

impl Products<'_, '_> {
    /// The first word that all factors accept. Factors that share no track are searched apart, as
    /// long as they can agree on a length.
    fn search_product(&mut self, factors: Vec<Dfa>) -> Result<Option<Word>, Stop> {
        let mut parts = Vec::new();
        for group in connected(self.with_positions_inside(factors)?) {
            let Some(word) = self.search_connected(group.clone())? else {
                return Ok(None);
            };
            parts.push((group, word));
        }
        let length = parts.iter().map(|(_, word)| word.letters.len()).max().unwrap_or(0);
        let mut merged = Word { first: Vec::new(), letters: vec![Vec::new(); length] };
        for (group, word) in &parts {
            let longer = if word.letters.len() < length {
                self.search_at_length(group, length)?
            } else {
                Some(word.clone())
            };
            match longer {
                Some(word) => merged.add(&word),
                None if matches!(self.closing, Some(Closing::Length(_))) => return Ok(None),
                None => {
                    return self.search_connected(
                        parts.into_iter().flat_map(|(group, _)| group).collect(),
                    );
                }
            }
        }
        merged.sort();
        Ok(Some(merged))
    }

    fn search_connected(&mut self, factors: Vec<Dfa>) -> Result<Option<Word>, Stop> {
        match self.closing {
            Some(Closing::Length(length)) => self.search_at_length(&factors, length),
            _ => self.compiler.multiply(factors)?.shortest(Status::Accept, &self.compiler.meter),
        }
    }

    /// Cut down to one length, automata are no more than decision diagrams of words.
    fn search_at_length(&mut self, factors: &[Dfa], length: usize) -> Result<Option<Word>, Stop> {
        let mut cut = Vec::new();
        for factor in factors {
            cut.push(factor.close(Closing::Length(length), self.compiler)?);
        }
        self.compiler.multiply(cut)?.shortest(Status::Accept, &self.compiler.meter)
    }
}
