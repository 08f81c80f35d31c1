//! Walking an automaton: its start, its steps, and the letters that lead from one state to another.

use rustc_hash::FxHashSet;

use super::{Assignment, Automaton, Encoding};
use crate::diagram::{Ref, StateId, Status, Track};
use crate::error::Error;
use crate::limits::Budget;
use crate::search::Model;
use crate::syntax::ast::Kind;

/// What an [`Automaton`] reads at one position.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Letter {
    /// The sets that have the position, and the position variables that are there. Names that the
    /// automaton lacks make no difference.
    pub variables: Vec<String>,
    /// The letter of the declared alphabet, if there is one.
    pub symbol: Option<String>,
}

impl Letter {
    /// The letter at which just these variables hold.
    pub fn new(variables: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { variables: variables.into_iter().map(Into::into).collect(), symbol: None }
    }

    /// The same with a letter of the declared alphabet.
    #[must_use]
    pub fn with_symbol(self, symbol: impl Into<String>) -> Self {
        Self { symbol: Some(symbol.into()), ..self }
    }
}

/// States are numbered from 0.
///
/// ```
/// use mso::{Letter, Logic, Options, Solver, Status};
///
/// let mut options = Options::default();
/// options.logic = Some(Logic::Ltlf);
/// let automaton = Solver::new(options).parse("G(a -> F b)")?.main().automaton()?;
/// let waiting = automaton.step(automaton.start(), &Letter::new(["a"]))?;
/// assert_eq!(automaton.status(waiting), Some(Status::Reject));
/// assert!(automaton.accepts(&[Letter::new(["a"]), Letter::new(["b"])])?);
///
/// let edges = automaton.edges(&Options::default())?;
/// let own = edges.iter().find(|it| it.source == Some(waiting) && it.target == waiting).unwrap();
/// assert_eq!(own.guard, "~b");
/// assert_eq!(Vec::from_iter(automaton.cubes(own.source, own.target)), [[("b".to_owned(), false)]]);
/// # Ok::<(), mso::Error>(())
/// ```
impl Automaton {
    /// The state of the empty word, where any Booleans are false.
    pub fn start(&self) -> usize {
        self.start_with(&[])
    }

    /// The state of the empty word, where just these Booleans are true.
    pub fn start_with(&self, booleans: &[&str]) -> usize {
        let variable = |track: Track| self.variables.get(track.0 as usize);
        let is_true = |track| {
            variable(track)
                .is_some_and(|it| it.kind == Kind::Boolean && booleans.contains(&&*it.name))
        };
        self.dfa.follow(self.dfa.graph().start, is_true).index()
    }

    /// What a state says of the words that lead to it; `None` if there is no such state.
    pub fn status(&self, state: usize) -> Option<Status> {
        self.dfa.status().get(state).copied()
    }

    /// The state after one more letter.
    pub fn step(&self, state: usize, letter: &Letter) -> Result<usize, Error> {
        self.run(state, std::slice::from_ref(letter))
    }

    /// The state after a word. It is an error if there is no such state, or if a letter's symbol is
    /// not one of the alphabet.
    pub fn run(&self, state: usize, word: &[Letter]) -> Result<usize, Error> {
        if state >= self.states() {
            return Err(Error::input(format!(
                "there is no state {state}: the state count is {}",
                self.states()
            )));
        }
        let tracks = self.variables.len() + self.letter_bits().count();
        word.iter().try_fold(state, |state, letter| {
            let code = self.code(letter)?;
            let bit = |Track(track)| match self.variables.get(track as usize) {
                Some(variable) => {
                    variable.kind != Kind::Boolean && letter.variables.contains(&variable.name)
                }
                None => code >> (tracks - 1 - track as usize) & 1 == 1,
            };
            Ok(self.dfa.follow(self.dfa.graph().roots[state], bit).index())
        })
    }

    /// Whether the word leads from [the start](Self::start) to an accepting state.
    pub fn accepts(&self, word: &[Letter]) -> Result<bool, Error> {
        Ok(self.status(self.run(self.start(), word)?) == Some(Status::Accept))
    }

    /// The value on an assignment, or `None` where it is undefined.
    pub fn evaluate(&self, assignment: &Assignment) -> Result<Option<bool>, Error> {
        let encoding = Encoding::of_words(&self.variables, self.alphabet.as_ref());
        let Model::Word(word) = encoding.encode(assignment, &Budget::new(None, None, None))? else {
            unreachable!("the encoding is of words")
        };
        let status = self.dfa.run(&word);
        Ok((status != Status::Undefined).then_some(status == Status::Accept))
    }

    /// The guard from one state to another as disjoint conjunctions, each a list of variables with
    /// their values. A `source` of `None` is the choice of the start by the Booleans. There can be
    /// exponentially many, which are found one by one.
    ///
    /// The bits of a declared alphabet's letter are called `@letter0` and so on, from the lowest.
    pub fn cubes(
        &self,
        source: Option<usize>,
        target: usize,
    ) -> impl Iterator<Item = Vec<(String, bool)>> {
        let (graph, names) = (self.dfa.graph(), self.tracks());
        let root = source.map_or(Some(graph.start), |state| graph.roots.get(state).copied());
        let goal = (target < self.states()).then(|| Ref::leaf(StateId(target as u32)));
        let useful =
            root.zip(goal).map_or_else(FxHashSet::default, |(root, goal)| self.between(root, goal));
        let mut pending = Vec::from_iter(root.map(|root| (root, 0, None)));
        let mut path = Vec::new();
        std::iter::from_fn(move || {
            loop {
                let (diagram, shared, literal) = pending.pop()?;
                path.truncate(shared);
                path.extend(literal);
                if !useful.contains(&diagram) {
                    continue;
                } else if diagram.is_leaf() {
                    let named = |&(Track(track), value): &(Track, bool)| {
                        (names[track as usize].name.clone(), value)
                    };
                    return Some(path.iter().map(named).collect());
                }
                let node = graph.nodes[diagram.index()];
                let track = self.dfa.tracks()[node.level as usize];
                pending.extend(
                    [(node.high, true), (node.low, false)]
                        .map(|(to, bit)| (to, path.len(), Some((track, bit)))),
                );
            }
        })
    }

    /// The diagrams on the ways from one to a leaf.
    fn between(&self, root: Ref, goal: Ref) -> FxHashSet<Ref> {
        let children = |diagram: Ref| {
            let node = (!diagram.is_leaf()).then(|| self.dfa.graph().nodes[diagram.index()]);
            node.into_iter().flat_map(|node| [node.low, node.high])
        };
        let (mut seen, mut pending) = (FxHashSet::from_iter([root]), vec![root]);
        while let Some(next) = pending.pop() {
            pending.extend(children(next).filter(|&child| seen.insert(child)));
        }
        // Children come before their parents.
        let (mut below, mut useful) = (Vec::from_iter(seen), FxHashSet::default());
        below.sort_unstable();
        for diagram in below {
            if diagram == goal || children(diagram).any(|child| useful.contains(&child)) {
                useful.insert(diagram);
            }
        }
        useful
    }

    fn code(&self, letter: &Letter) -> Result<u32, Error> {
        match (&self.alphabet, &letter.symbol) {
            (None, None) => Ok(0),
            (None, Some(_)) => {
                Err(Error::input("a symbol was given, but the automaton has no alphabet"))
            }
            (Some(_), None) => {
                Err(Error::input("the automaton has an alphabet, so a letter needs a symbol"))
            }
            (Some(alphabet), Some(symbol)) => {
                match alphabet.read(symbol).map_err(Error::input)?[..] {
                    [code] => Ok(code),
                    _ => {
                        Err(Error::input(format!("`{}` is not one letter", symbol.escape_debug())))
                    }
                }
            }
        }
    }
}
