//! Quantifiers enter a circuit as automata, but only their *skeletons* do: what is left when each
//! subformula that is a signal has become a set variable, and each that is a value a Boolean.
//!
//! The skeleton of *until* is `ex y: x <= y & y in B & all z: x <= z < y => z in A`, however the
//! user has spelled it and however deep A and B are. So its automaton is tiny, and built once.

use rustc_hash::FxHashMap;

use super::gates::Bit;
use super::machine::Machine;
use super::signal::{Signal, Tail};
use super::translate::{Translation, Translator};
use crate::limits::{Stop, deeper};
use crate::logic::{Atom, Formula, Point, Shape, Var};
use crate::syntax::ast::Kind;
use crate::words::Dfa;

/// How far out a position can lie where it matters.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Bound {
    /// It is no later than the signal's own position, and so within the run.
    by_anchor: bool,
    /// It lies before this reach beyond the word's length.
    reach: Option<i64>,
}

impl Bound {
    fn and(self, other: Self) -> Self {
        let reach = self.reach.into_iter().chain(other.reach).min();
        Self { by_anchor: self.by_anchor || other.by_anchor, reach }
    }
}

/// In the order of the variables.
type Bounds = Vec<(Var, Bound)>;

fn bound_of(bounds: &Bounds, var: Var) -> Bound {
    bounds.binary_search_by_key(&var, |it| it.0).map_or(Bound::default(), |at| bounds[at].1)
}

/// Says whether that is news.
fn tighten(bounds: &mut Bounds, var: Var, more: Bound) -> bool {
    let old = bound_of(bounds, var);
    match bounds.binary_search_by_key(&var, |it| it.0) {
        Ok(at) => bounds[at].1 = old.and(more),
        Err(at) => bounds.insert(at, (var, more)),
    }
    old.and(more) != old
}

#[derive(Default)]
struct Skeleton {
    /// What each new variable reads, and after which reach that is 0 or makes no difference.
    reads: FxHashMap<Var, (Bit, Option<i64>)>,
    names: FxHashMap<(Bit, Option<i64>, bool), Var>,
    done: FxHashMap<(Formula, Bounds), Formula>,
}

/// The conjuncts about one position each, with their signals, and the other conjuncts.
type Grouped = (Vec<(Var, Vec<Formula>, Signal)>, Vec<Formula>);

impl<'a> Translator<'_, 'a> {
    /// The value of a formula in global variables that is not negated.
    pub(super) fn value_by_automaton(&mut self, formula: &Formula) -> Result<Bit, Stop> {
        let (dfa, reads) = self.automaton(formula, None)?;
        self.machine(&dfa, &reads).value()
    }

    /// The signal of a formula that is not negated.
    pub(super) fn signal_by_automaton(
        &mut self,
        formula: &Formula,
        x: Var,
    ) -> Result<Signal, Stop> {
        let (dfa, reads) = self.automaton(formula, Some(x))?;
        let (bit, settles) =
            self.machine(&dfa, &reads).signal(reads.iter().position(Option::is_none))?;
        let mut reaches = reads.iter().flatten().map(|&(_, reach)| reach);
        let quiet = reaches.try_fold(self.state.signals.floor, |all, reach| Some(all.max(reach?)));
        let tail =
            settles.zip(quiet).map(|((value, steps), quiet)| Tail { value, reach: quiet + steps });
        Ok(Signal { bit, tail })
    }

    fn machine<'m>(
        &'m mut self,
        dfa: &'m Dfa,
        reads: &[Option<(Bit, Option<i64>)>],
    ) -> Machine<'m, 'a> {
        let Translation { signals, loops, .. } = self.state;
        let reads = reads.iter().map(|read| read.map_or(Bit::FALSE, |(bit, _)| bit)).collect();
        Machine::new(dfa, reads, (&mut signals.gates, loops), &mut self.compiler.meter)
    }

    /// The automaton of the formula's skeleton, and what its levels read, apart from that of `x`.
    #[expect(clippy::type_complexity)]
    fn automaton(
        &mut self,
        formula: &Formula,
        x: Option<Var>,
    ) -> Result<(Dfa, Vec<Option<(Bit, Option<i64>)>>), Stop> {
        let mut skeleton = Skeleton::default();
        let bounds = Vec::from_iter(x.map(|x| (x, Bound { by_anchor: true, reach: None })));
        let bare = self.strip_operands(formula, &bounds, &mut skeleton)?;
        let mut order = bare.vars.to_vec();
        order.sort_unstable_by_key(|&var| (var.kind() != Kind::Position, var));
        let places: FxHashMap<Var, usize> = order.iter().copied().zip(0..).collect();
        let dfa = self.compiler.compile(&bare.rename(|var| var.numbered(places[&var])), None)?;
        self.spend(formula, dfa.states() as i64)?;
        let reads = dfa.tracks().iter().map(|&track| {
            let var = order[Var::from(track).index()];
            (Some(var) != x).then(|| {
                skeleton.reads.get(&var).copied().unwrap_or_else(|| {
                    let Signal { bit, tail } = self.track(var);
                    (bit, Some(tail.map_or(0, |tail| tail.reach)))
                })
            })
        });
        let reads = reads.collect();
        Ok((dfa, reads))
    }

    /// A formula that agrees with this one where the positions keep to their bounds.
    fn strip(
        &mut self,
        formula: &Formula,
        bounds: &Bounds,
        skeleton: &mut Skeleton,
    ) -> Result<Formula, Stop> {
        if formula.vars.iter().all(|&var| self.is_global(var)) {
            let value = self.value(formula, false)?;
            return Ok(self.variable(None, value, Some(self.state.signals.floor), skeleton));
        }
        if let Some(y) = self.sole_position(formula)
            && let signal = self.signal(formula, y)?
            && let Some(member) = self.as_set(signal, y, bound_of(bounds, y), skeleton)
        {
            return Ok(member);
        }
        let own = bounds.iter().copied().filter(|&(var, _)| formula.mentions(var));
        let key = (formula.clone(), own.collect());
        if let Some(known) = skeleton.done.get(&key) {
            return Ok(known.clone());
        }
        let bare = deeper(|| self.strip_operands(formula, &key.1, skeleton))?;
        skeleton.done.insert(key, bare.clone());
        Ok(bare)
    }

    fn strip_operands(
        &mut self,
        formula: &Formula,
        bounds: &Bounds,
        skeleton: &mut Skeleton,
    ) -> Result<Formula, Stop> {
        self.spend(formula, 0)?;
        let bare = match self.open(formula) {
            Shape::Atom(Atom::Inside(_)) => Formula::constant(true),
            // The automaton of this atom would have to remember the letters in between.
            Shape::Atom(Atom::Member(Point { var: Some(at), offset: offset @ ..0 }, set))
                if self.is_global(set) =>
            {
                self.spend(formula, -offset)?;
                let elements = self.track(set);
                let earlier = self.state.signals.shift(elements, offset, false);
                self.as_set(earlier, at, Bound::default(), skeleton).expect("its tail is known")
            }
            Shape::And(parts) => self.strip_conjuncts(parts, bounds.clone(), skeleton)?,
            Shape::Iff(a, b) => {
                let (a, b) = (self.strip(&a, bounds, skeleton)?, self.strip(&b, bounds, skeleton)?);
                self.compiler.store_mut().iff(a, b)
            }
            // Below a set quantifier, next to nothing is about global variables alone.
            Shape::Exists(bound, body) if bound.iter().all(|var| var.kind() != Kind::Set) => {
                let body = self.strip(&body, bounds, skeleton)?;
                let span = self.compiler.store.span_of(formula);
                let store = self.compiler.store_mut();
                store.span = span;
                store.exists(&bound, body)
            }
            _ => return Ok(formula.clone()),
        };
        Ok(bare.negate_if(formula.negated))
    }

    fn strip_conjuncts(
        &mut self,
        parts: Vec<Formula>,
        mut bounds: Bounds,
        skeleton: &mut Skeleton,
    ) -> Result<Formula, Stop> {
        let (groups, mut others) = self.group(parts, &mut bounds)?;
        let mut bare = Vec::new();
        for (y, parts, signal) in groups {
            // A guard cannot rely on the bound that it gives, but then its tail is known.
            match self.as_set(signal, y, bound_of(&bounds, y), skeleton) {
                Some(member) => bare.push(member),
                None => others.extend(parts),
            }
        }
        for part in &others {
            bare.push(self.strip(part, &bounds, skeleton)?);
        }
        Ok(self.compiler.store_mut().and(bare))
    }

    /// Sorts the conjuncts, and adds the bounds that they give.
    fn group(&mut self, parts: Vec<Formula>, bounds: &mut Bounds) -> Result<Grouped, Stop> {
        let (mut about, mut others) = (Vec::new(), Vec::new());
        for part in self.compiler.store.flatten(parts, self.compiler.setting.budget)? {
            match self.sole_position(&part) {
                Some(y) => about.push((y, part)),
                None => others.push(part),
            }
        }
        about.sort_by_key(|&(y, _)| y);
        let mut groups = Vec::new();
        for group in about.chunk_by(|a, b| a.0 == b.0) {
            let (y, parts) =
                (group[0].0, Vec::from_iter(group.iter().map(|(_, part)| part.clone())));
            let signal = self.all_signals(&parts, y)?;
            tighten(bounds, y, Bound { by_anchor: false, reach: signal.settles_on(false) });
            groups.push((y, parts, signal));
        }
        // Pairs of positions of which the first is no later than the second.
        let orders = others.iter().flat_map(|part| {
            match (self.compiler.store.as_atom(part), part.negated) {
                (Some(Atom::Equal(a, 0, b)), false) => vec![(a, b), (b, a)],
                (Some(Atom::Before(a, _, b) | Atom::Equal(a, _, b)), false) => vec![(a, b)],
                (Some(Atom::Before(a, 1, b)), true) => vec![(b, a)],
                _ => Vec::new(),
            }
        });
        let (orders, mut has_changed) = (Vec::from_iter(orders), true);
        while std::mem::take(&mut has_changed) {
            self.compiler.meter.spend(orders.len())?;
            for &(early, late) in orders.iter().chain(orders.iter().rev()) {
                has_changed |= tighten(bounds, early, bound_of(bounds, late));
            }
        }
        Ok((groups, others))
    }

    /// Whether the conjuncts of `body` keep the variables within the word.
    pub(super) fn lie_in_word(&mut self, vars: &[Var], body: &Formula) -> Result<bool, Stop> {
        let (mut bounds, mut sets) = (Bounds::new(), Vec::new());
        for part in self.group(vec![body.clone()], &mut bounds)?.1 {
            // `~ex y: y in P & φ(y)`, where φ holds everywhere after the word.
            if let (true, Shape::Exists(bound, body)) = (part.negated, self.open(&part))
                && let (&[y], parts) = (
                    &bound[..],
                    self.compiler.store.flatten(vec![body], self.compiler.setting.budget)?,
                )
                && let (tests, members) = parts
                    .into_iter()
                    .partition::<Vec<Formula>, _>(|it| self.sole_position(it) == Some(y))
                && let [member @ Formula { negated: false, .. }] = &members[..]
                && let Some(Atom::Member(at, set)) = self.compiler.store.as_atom(member)
                && at == y.into()
                && self.all_signals(&tests, y)?.settles_on(true).is_some_and(|reach| reach <= 0)
            {
                sets.push(set);
            }
        }
        sets.sort_unstable();
        Ok(vars.iter().all(|&var| match var.kind() {
            Kind::Boolean => true,
            Kind::Position => bound_of(&bounds, var).reach.is_some_and(|reach| reach <= 1),
            Kind::Set => sets.binary_search(&var).is_ok(),
        }))
    }

    /// `y in S` for a new set S that is the signal, or its complement. A set is finite, so the
    /// signal must be known after the run, or `y` must not get there.
    fn as_set(
        &mut self,
        signal: Signal,
        y: Var,
        bound: Bound,
        skeleton: &mut Skeleton,
    ) -> Option<Formula> {
        let tail = match (signal.tail, bound.reach) {
            (Some(tail), reach) if reach.is_none_or(|reach| tail.reach <= reach) => Some(tail),
            (_, Some(reach)) => Some(Tail { value: false, reach }),
            _ if bound.by_anchor => None,
            _ => return None,
        };
        if let (Some(tail), false) = (tail, bound.by_anchor) {
            self.state.signals.rely_on(tail.reach);
        }
        let is_cofinite = tail.is_some_and(|tail| tail.value);
        let bit = signal.bit.negate_if(is_cofinite);
        Some(
            self.variable(Some(y), bit, tail.map(|tail| tail.reach), skeleton)
                .negate_if(is_cofinite),
        )
    }

    /// The atom of a variable that reads the bit: a set's at a position, or a Boolean's.
    fn variable(
        &mut self,
        at: Option<Var>,
        bit: Bit,
        reach: Option<i64>,
        skeleton: &mut Skeleton,
    ) -> Formula {
        if bit == Bit::FALSE || bit == Bit::TRUE && at.is_none() {
            return Formula::constant(bit == Bit::TRUE);
        }
        let store = self.compiler.store_mut();
        let var = *skeleton.names.entry((bit, reach, at.is_some())).or_insert_with(|| {
            let var = store.fresh(if at.is_some() { Kind::Set } else { Kind::Boolean });
            skeleton.reads.insert(var, (bit, reach));
            var
        });
        match at {
            Some(at) => store.member(at.into(), var),
            None => store.boolean(var),
        }
    }
}
