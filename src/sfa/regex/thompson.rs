//! Thompson's construction: an automaton with empty moves, linear in the written-out pattern.

use regex_syntax::hir::Look;

use super::assertions;
use super::pattern::{Pattern, deeper};
use crate::limits::Limit;
use crate::sfa::limits::Meter;
use crate::sfa::{IntervalSet, StateId};

/// Ends `a{4000000000}` early even if the caller set no limits.
const MAX_NODES: usize = 4_000_000;

enum Node {
    Accept,
    Read(IntervalSet<char>, StateId),
    Assert(Look, StateId),
    Fork(StateId, StateId),
}

pub(super) struct Thompson {
    nodes: Vec<Node>,
    /// All false between calls of [`Self::closure`], until one fails.
    visited: Vec<bool>,
}

/// What can be done after any number of empty moves.
pub(super) struct Closure {
    pub(super) accepts: bool,
    pub(super) reads: Vec<(IntervalSet<char>, StateId)>,
}

impl Thompson {
    /// The automaton and its initial node.
    pub(super) fn new(pattern: &Pattern, meter: &Meter) -> Result<(Self, StateId), Limit> {
        let mut nfa = Self { nodes: Vec::new(), visited: Vec::new() };
        let accept = nfa.push(Node::Accept)?;
        let start = nfa.compile(pattern, accept, meter)?;
        nfa.visited = vec![false; nfa.nodes.len()];
        Ok((nfa, start))
    }

    /// Follows the empty moves from `start` that are allowed between the two characters.
    pub(super) fn closure(
        &mut self,
        start: &[StateId],
        before: Option<char>,
        after: Option<char>,
        meter: &Meter,
    ) -> Result<Closure, Limit> {
        let mut closure = Closure { accepts: false, reads: Vec::new() };
        let (mut pending, mut seen) = (start.to_vec(), Vec::new());
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut self.visited[node.index()], true) {
                continue;
            }
            seen.push(node);
            meter.step()?;
            match &self.nodes[node.index()] {
                Node::Accept => closure.accepts = true,
                Node::Read(class, next) => closure.reads.push((class.clone(), *next)),
                Node::Assert(look, next) => {
                    pending.extend(assertions::holds(*look, before, after).then_some(next));
                }
                Node::Fork(left, right) => pending.extend([left, right]),
            }
        }
        seen.iter().for_each(|node| self.visited[node.index()] = false);
        Ok(closure)
    }

    /// A node from which matching `pattern` leads to `next`.
    fn compile(
        &mut self,
        pattern: &Pattern,
        next: StateId,
        meter: &Meter,
    ) -> Result<StateId, Limit> {
        meter.step()?;
        deeper(|| match pattern {
            Pattern::Class(class) => self.push(Node::Read(class.clone(), next)),
            Pattern::Look(look) => self.push(Node::Assert(*look, next)),
            Pattern::Concat(parts) => {
                parts.iter().try_rfold(next, |next, part| self.compile(part, next, meter))
            }
            Pattern::Alternation(branches) => {
                let mut start = None;
                for branch in branches {
                    let branch = self.compile(branch, next, meter)?;
                    start = Some(match start {
                        Some(others) => self.push(Node::Fork(branch, others))?,
                        None => branch,
                    });
                }
                Ok(start.unwrap_or(next))
            }
            Pattern::Repetition { min, max, sub } => self.repeat(sub, (*min, *max), next, meter),
        })
    }

    fn repeat(
        &mut self,
        sub: &Pattern,
        (min, max): (u32, Option<u32>),
        next: StateId,
        meter: &Meter,
    ) -> Result<StateId, Limit> {
        if max.unwrap_or(min) as usize > MAX_NODES {
            return Err(Limit::Memory);
        }
        let (tail, copies) = if let Some(max) = max {
            // Each optional copy can skip to the very end, which keeps closures small.
            let tail = (min..max).try_fold(next, |tail, _| {
                let copy = self.compile(sub, tail, meter)?;
                self.push(Node::Fork(copy, next))
            })?;
            (tail, min)
        } else {
            // The loop doubles as the last required copy, or nested `+` would be exponential.
            let again = self.push(Node::Fork(next, next))?;
            let body = self.compile(sub, again, meter)?;
            self.nodes[again.index()] = Node::Fork(body, next);
            if min == 0 { (again, 0) } else { (body, min - 1) }
        };
        (0..copies).try_fold(tail, |tail, _| self.compile(sub, tail, meter))
    }

    fn push(&mut self, node: Node) -> Result<StateId, Limit> {
        if self.nodes.len() == MAX_NODES {
            return Err(Limit::Memory);
        }
        self.nodes.try_reserve(1).map_err(|_| Limit::Memory)?;
        self.nodes.push(node);
        StateId::after(self.nodes.len() - 1)
    }
}
