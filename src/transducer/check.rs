//! Whether all outputs of a pipeline lie in a language. The language's automaton is one more stage.

use std::collections::BTreeMap;

use super::decide::Workshop;
use super::fuse::{fuse, fuse_all};
use super::letters::Type;
use super::machine::{Control, Machine, Rule, Signature, State};
use super::reach::{Effort, Found, search, shortest_word};
use super::term::{LETTER, Term, Terms};
use crate::automaton::{Dfa, Ref, Status};
use crate::budget::Budget;
use crate::{Error, Limit};

/// An automaton whose tracks are the bits of a letter, the most significant first.
#[derive(Clone)]
pub(crate) struct Language {
    pub dfa: Dfa,
    pub bits: usize,
    /// The numbers that are letters of its alphabet, as ranges that include their ends.
    pub letters: Vec<(u64, u64)>,
}

pub(crate) enum Finding {
    /// A shortest input with an output that the language rejects, and that output.
    Refuted(Vec<u64>, Vec<u64>),
    Holds,
    /// It holds since no input is accepted.
    Vacuous,
    /// It holds, but the language says nothing of the output on this input.
    Unjudged(Vec<u64>),
}

pub(crate) fn check(
    pipeline: &[&Machine],
    inputs: Option<&Language>,
    outputs: &Language,
    workshop: &Workshop<'_>,
) -> Result<Finding, Error> {
    let (input, budget) = (pipeline[0].signature.input, workshop.budget);
    let filter = inputs.map(|it| it.filter(input, Status::Accept, budget)).transpose()?;
    let stages = Vec::from_iter(filter.iter().chain(pipeline.iter().copied()));
    let output = stages[stages.len() - 1].signature.output;
    let (faults, mut machines) = (outputs.filter(output, Status::Reject, budget)?, None);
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
    // A proof stands whatever becomes of the search for reasons to distrust it.
    let doubt = || -> Result<Finding, Error> {
        if let Found::Nothing = search(|_| Ok(fused.clone()), Effort::Brief, workshop)? {
            return Ok(Finding::Vacuous);
        }
        let foreign = outputs.foreign_words(output);
        Ok(match search(|workshop| fuse(&fused, &foreign, workshop), Effort::Brief, workshop)? {
            Found::Word(word) => Finding::Unjudged(word),
            Found::Nothing | Found::Undecided => Finding::Holds,
        })
    };
    Ok(doubt().unwrap_or(Finding::Holds))
}

impl Language {
    /// The machine that copies the words with the `wanted` status, and rejects all others.
    fn filter(&self, kind: Type, wanted: Status, budget: &Budget) -> Result<Machine, Limit> {
        let (mut terms, graph) = (Terms::default(), self.dfa.graph());
        let letter = terms.variable(LETTER, kind.last());
        let is_ours = terms.within(letter, &self.letters);
        let mut states = Vec::new();
        for (&root, &status) in graph.roots.iter().zip(self.dfa.status()) {
            let mut rules =
                Vec::from_iter((status == wanted).then_some(Rule::bare(Term::TRUE, None)));
            for (target, ranges) in self.ranges(root, kind.last(), budget)? {
                let leads_there = terms.within(letter, &ranges);
                let guard = terms.both(leads_there, is_ours);
                rules.push(Rule { output: vec![letter], ..Rule::bare(guard, Some(target)) });
            }
            states.push(State { name: String::new(), rules });
        }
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

    /// The machine that accepts the words with a letter outside the alphabet.
    fn foreign_words(&self, kind: Type) -> Machine {
        let mut terms = Terms::default();
        let letter = terms.variable(LETTER, kind.last());
        let is_ours = terms.within(letter, &self.letters);
        let rules = [
            vec![Rule::bare(is_ours, Some(0)), Rule::bare(terms.not(is_ours), Some(1))],
            vec![Rule::bare(Term::TRUE, Some(1)), Rule::bare(Term::TRUE, None)],
        ];
        let states = rules.map(|rules| State { name: String::new(), rules }).into();
        let control = Control { start: 0, opening: Vec::new(), states };
        Machine { signature: copying(kind), terms, control }
    }
}

fn copying(kind: Type) -> Signature {
    Signature { input: kind, output: kind, registers: Vec::new() }
}
