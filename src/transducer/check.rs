//! Whether all outputs of a pipeline lie in a language. The language's automaton is one more stage.

use std::collections::BTreeMap;

use super::decide::Workshop;
use super::fuse::{fuse, fuse_all};
use super::letters::Type;
use super::machine::{Control, Machine, Rule, Signature, State};
use super::reach::shortest_word;
use super::term::{LETTER, Term, Terms};
use crate::diagram::{Ref, Status};
use crate::error::Error;
use crate::limits::{Budget, Limit};
use crate::words::Dfa;

/// An automaton whose tracks are the bits of a letter, the most significant first.
#[derive(Clone)]
pub(crate) struct Language {
    pub dfa: Dfa,
    pub bits: usize,
    /// The numbers that are letters of its alphabet, as ranges that include their ends.
    pub letters: Vec<(u64, u64)>,
}

pub(crate) enum Finding {
    /// A shortest input with an output outside the language, and that output.
    Refuted(Vec<u64>, Vec<u64>),
    Holds,
    /// No input is accepted.
    Vacuous,
}

pub(crate) fn check(
    pipeline: &[&Machine],
    inputs: Option<&Language>,
    outputs: &Language,
    allows_vacuous: bool,
    workshop: &Workshop<'_>,
) -> Result<Finding, Error> {
    let (input, budget) = (pipeline[0].signature.input, workshop.budget);
    let filter = inputs.map(|it| it.filter(input, true, budget)).transpose()?;
    let stages = Vec::from_iter(filter.iter().chain(pipeline.iter().copied()));
    let output = stages[stages.len() - 1].signature.output;
    let (faults, mut machines) = (outputs.filter(output, false, budget)?, None);
    let faulty = |workshop: &Workshop<'_>| {
        let fused = fuse_all(&stages, workshop)?;
        let faulty = fuse(&fused, &faults, workshop)?;
        machines = Some((fused, faulty.clone()));
        Ok(faulty)
    };
    let word = shortest_word(faulty, workshop)?;
    let (fused, faulty) = machines.expect("a machine has been searched");
    if let Some(word) = word {
        let output = faulty.outputs(&word, budget)?.into_iter().next();
        return Ok(Finding::Refuted(word, output.expect("the word is accepted")));
    }
    let is_vacuous = !allows_vacuous && shortest_word(|_| Ok(fused.clone()), workshop)?.is_none();
    Ok(if is_vacuous { Finding::Vacuous } else { Finding::Holds })
}

impl Language {
    /// The machine that copies the accepted words, and rejects all others; or the other way round.
    fn filter(&self, kind: Type, copies_accepted: bool, budget: &Budget) -> Result<Machine, Limit> {
        let (mut terms, graph) = (Terms::default(), self.dfa.graph());
        let letter = terms.variable(LETTER, kind.last());
        let is_ours = terms.within(letter, &self.letters);
        let is_foreign = terms.not(is_ours);
        let copy = |guard, target| Rule { output: vec![letter], ..Rule::bare(guard, Some(target)) };
        // One more state is for the words with a letter outside the alphabet.
        let outside = graph.roots.len();
        let mut states = Vec::new();
        for (&root, &status) in graph.roots.iter().zip(self.dfa.status()) {
            let ends = (status == Status::Accept) == copies_accepted;
            let mut rules = Vec::from_iter(ends.then_some(Rule::bare(Term::TRUE, None)));
            for (target, ranges) in self.ranges(root, kind.last(), budget)? {
                let leads_there = terms.within(letter, &ranges);
                rules.push(copy(terms.both(leads_there, is_ours), target));
            }
            rules.push(copy(is_foreign, outside));
            states.push(State { name: String::new(), rules });
        }
        let mut rules = vec![copy(Term::TRUE, outside)];
        rules.extend((!copies_accepted).then_some(Rule::bare(Term::TRUE, None)));
        states.push(State { name: String::new(), rules });
        // The first letter carries only Booleans, and there are none.
        let start = self.ranges(graph.start, 0, budget)?.into_keys().next().unwrap_or(0);
        let mut control = Control { start, opening: Vec::new(), states };
        control.trim();
        Ok(Machine { signature: copying(kind), terms, control })
    }

    /// For each state, the numbers up to `last` on which the diagram leads there.
    fn ranges(
        &self,
        root: Ref,
        last: u64,
        budget: &Budget,
    ) -> Result<BTreeMap<usize, Vec<(u64, u64)>>, Limit> {
        let (mut found, mut poll) = (BTreeMap::<_, Vec<(u64, u64)>>::new(), budget.poll());
        let mut pending = vec![(root, 0, 0_u64)];
        while let Some((diagram, depth, first)) = pending.pop() {
            poll.after(1)?;
            let size = 1 << (self.bits - depth);
            if first > last {
                break;
            } else if diagram.is_leaf() {
                let ranges = found.entry(diagram.state().index()).or_default();
                let start =
                    ranges.pop_if(|previous| previous.1 + 1 == first).map_or(first, |it| it.0);
                ranges.push((start, first + size - 1));
            } else {
                let node = self.dfa.graph().nodes[diagram.index()];
                let is_tested = self.dfa.tracks()[node.level as usize].0 as usize == depth;
                let (low, high) =
                    if is_tested { (node.low, node.high) } else { (diagram, diagram) };
                pending.extend([(high, depth + 1, first + size / 2), (low, depth + 1, first)]);
            }
        }
        Ok(found)
    }
}

fn copying(kind: Type) -> Signature {
    Signature { input: kind, output: kind, registers: Vec::new() }
}
