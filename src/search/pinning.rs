//! Pinning, on trees: first the sets, with the free positions quantified, and then one position
//! after the other.
//!
//! An automaton with k free positions tells which of them lie in a subtree, in up to 2^k states.
//! Quantified ones are eliminated one at a time, each from the few automata that read it. The depth
//! is fixed as in [`super::unrolling`].

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::engine::{Engine, Entry, Outcome};
use super::goal::Goal;
use super::products::Products;
use super::unrolling::Unrolling;
use crate::compile::Compiler;
use crate::diagram::Track;
use crate::limits::{Budget, Limit, Stop, deeper};
use crate::logic::partition::connected;
use crate::logic::{Anchor, Claim, Formula, NodeTerm, Replacement, Store, Technique, Var};
use crate::syntax::ast::Kind;
use crate::trees::{Gta, Side, SpaceId, Tree};

/// Looks for a witness at once, and goes on for ever if there is none.
pub(super) fn hopeful(
    goal: &Goal<Gta>,
    compiler: &Compiler<'_, Gta>,
) -> Option<Entry<Option<Tree>, Gta>> {
    enter(goal, compiler, Stage::Depth { low: 0, found: None }, 2)
}

/// First asks whether there is any witness.
pub(super) fn complete(
    goal: &Goal<Gta>,
    compiler: &Compiler<'_, Gta>,
) -> Option<Entry<Option<Tree>, Gta>> {
    enter(goal, compiler, Stage::Any, 4).map(|entry| Entry { is_complete: true, ..entry })
}

fn enter(
    goal: &Goal<Gta>,
    compiler: &Compiler<'_, Gta>,
    stage: Stage,
    handicap: u32,
) -> Option<Entry<Option<Tree>, Gta>> {
    let Claim { defined, truth, .. } = &goal.claim;
    let count = FxHashSet::from_iter(positions(defined).chain(positions(truth))).len();
    let unrolling = Unrolling::new(compiler).filter(|_| count > 0)?;
    let tuning = compiler.tuning();
    let (delay, handicap) = match count >= tuning.many_positions {
        true => (tuning.pinning_delay, handicap),
        false => (tuning.unlikely_pinning_delay, 16 * handicap),
    };
    let pinning = Pinning { goal: goal.clone(), unrolling, stage, handicap };
    Some(Entry { delay, ..Entry::new(Technique::Pin, pinning) })
}

struct Pinning {
    goal: Goal<Gta>,
    unrolling: Unrolling,
    stage: Stage,
    handicap: u32,
}

/// It changes only after all that can interrupt its step.
enum Stage {
    /// Whether there is any witness.
    Any,
    /// None has the depth `low`. Once `found` has the first sets of some depth, the gap is halved.
    Depth { low: usize, found: Option<(usize, Tree)> },
    /// The tree has the sets and some positions. The others must satisfy formulas that share none.
    Positions { tree: Tree, pending: Vec<Formula> },
}

impl Engine<Option<Tree>, Gta> for Pinning {
    fn run(
        &mut self,
        compiler: &mut Compiler<'_, Gta>,
    ) -> Result<Outcome<Option<Tree>, Gta>, Stop> {
        let budget = compiler.setting.budget;
        loop {
            self.unroll(compiler)?;
            let Self {
                goal,
                unrolling: Unrolling { original: guide, current: unrolled },
                stage,
                ..
            } = self;
            let shallow = unrolled.as_ref().map(|(_, spaces)| spaces);
            let whole = |store: &mut Store| {
                store.and([goal.claim.defined.clone(), goal.claim.truth.clone()])
            };
            match stage {
                Stage::Any => {
                    let hide = |store: &mut Store| hidden(whole(store), None, None, store, budget);
                    let Some(sets) = first(goal, None, compiler, hide)? else {
                        return Ok(Outcome::Found(None));
                    };
                    *stage = Stage::Depth { low: sets.depth().saturating_sub(1), found: None };
                }
                Stage::Depth { low, found: Some((depth, sets)) } if *depth == *low + 1 => {
                    let whole = whole(compiler.own_store()?);
                    let others =
                        whole.vars.iter().copied().filter(|it| it.kind() != Kind::Position);
                    let pending = with_values(&whole, others, sets, compiler)?;
                    *stage = Stage::Positions { tree: std::mem::take(sets), pending };
                }
                Stage::Depth { low, found } => {
                    let (depth, spaces) = unrolled.as_ref().expect("this stage has a depth");
                    // A position on the last level keeps shallow sets from coming before smaller ones.
                    let plumb = Var::from(goal.positions[0]);
                    let sets = first(goal, Some(plumb), compiler, |store| {
                        let whole = whole(store);
                        let cut = store.in_shallow_trees(&whole, spaces, budget)?;
                        let deep =
                            NodeTerm::from(Anchor::Root(0)).down(&vec![Side::Left; depth - 1]);
                        let parts = [
                            hidden(cut, None, None, store, budget)?,
                            store.same_node(&plumb.into(), &deep),
                        ];
                        Ok(store.and(parts))
                    })?;
                    match sets {
                        Some(sets) => *found = Some((*depth, sets.without(plumb.into()))),
                        None => *low = *depth,
                    }
                }
                Stage::Positions { tree, pending } => {
                    let Some(formula) = pending.last() else {
                        let pinned = FxHashSet::from_iter(tree.letters.values().flatten().copied());
                        let idle = goal.positions.iter().copied().filter(|it| !pinned.contains(it));
                        tree.add(Tree::at_first_root(idle.collect(), guide));
                        return Ok(Outcome::Found(Some(std::mem::take(tree))));
                    };
                    let next = positions(formula).min().expect("only those with a position wait");
                    let hide = |store: &mut Store| {
                        hidden(formula.clone(), Some(next), shallow, store, budget)
                    };
                    let node = first(goal, Some(next), compiler, hide)?
                        .expect("the values so far are a witness's");
                    let rest = with_values(formula, [next], &node, compiler)?;
                    pending.splice(pending.len() - 1.., rest);
                    tree.add(node);
                }
            }
        }
    }

    /// The longer there is no witness, the more likely there is none.
    fn handicap(&self) -> u32 {
        match self.stage {
            Stage::Depth { low, found: None } => self.handicap << low.saturating_sub(3).min(3),
            _ => self.handicap,
        }
    }
}

impl Pinning {
    /// Gives the compiler the guide for the depth that is next.
    fn unroll(&mut self, compiler: &mut Compiler<'_, Gta>) -> Result<(), Stop> {
        let depth = match self.stage {
            Stage::Depth { low, found: None } => low + 1 + low / 4,
            Stage::Depth { low, found: Some((high, _)) } => (low + high).div_ceil(2),
            // The compiler may be that of an earlier winner.
            Stage::Any => 0,
            Stage::Positions { .. } => return Ok(()),
        };
        self.unrolling.unroll(depth, compiler).map(drop)
    }
}

fn positions(formula: &Formula) -> impl Iterator<Item = Var> {
    formula.vars.iter().copied().filter(|var| var.kind() == Kind::Position)
}

/// That the formula holds for some nodes, in the given spaces, of all positions but the `kept` one.
fn hidden(
    formula: Formula,
    kept: Option<Var>,
    spaces: Option<&Arc<[SpaceId]>>,
    store: &mut Store,
    budget: &Budget,
) -> Result<Formula, Limit> {
    let (bound, mut parts) =
        (Vec::from_iter(positions(&formula).filter(|&it| Some(it) != kept)), vec![formula]);
    if let Some(spaces) = spaces {
        parts.extend(bound.iter().map(|&it| store.in_spaces(&it.into(), spaces.clone())));
    }
    exists_by_cases(&bound, parts, &mut { budget.tuning.pinning_cases }, store, budget)
}

/// `ex x: g & (a | b)` is `(ex x: g & a) | (ex x: g & b)`. The rewrites shy away from copying a
/// heavy g, but a disjunction about many positions would bring them all into one automaton.
fn exists_by_cases(
    bound: &[Var],
    parts: Vec<Formula>,
    cases_left: &mut usize,
    store: &mut Store,
    budget: &Budget,
) -> Result<Formula, Limit> {
    store.check(budget)?;
    let mut parts = store.flatten(parts, budget)?;
    let many = budget.tuning.many_positions;
    let wide = parts.iter().enumerate().filter(|(_, part)| positions(part).count() >= many);
    let mut disjunctions = wide.filter_map(|(at, part)| Some((at, store.cases(part)?)));
    let Some((at, cases)) = disjunctions.find(|(_, cases)| cases.len() <= *cases_left) else {
        let body = store.and(parts);
        return Ok(store.exists(bound, body));
    };
    *cases_left -= cases.len();
    parts.remove(at);
    let each = cases.into_iter().map(|case| {
        deeper(|| exists_by_cases(bound, [&parts[..], &[case]].concat(), cases_left, store, budget))
    });
    let each = each.collect::<Result<Vec<_>, _>>()?;
    Ok(store.or(each))
}

/// The first model of a formula that has no free position but the given one.
fn first(
    goal: &Goal<Gta>,
    position: Option<Var>,
    compiler: &mut Compiler<'_, Gta>,
    make: impl FnOnce(&mut Store) -> Result<Formula, Limit>,
) -> Result<Option<Tree>, Stop> {
    let claim =
        compiler.add_claim(|store| Ok(Claim::new(Formula::constant(true), make(store)?)))?;
    let (truth, positions) = (claim.truth.clone(), Vec::from_iter(position.map(Track::from)));
    let goal = &Goal {
        claim,
        positions,
        inverted: Vec::new(),
        first_defined: Default::default(),
        ..*goal
    };
    Products { compiler, goal, closing: None }.search(vec![truth], Vec::new())
}

/// What the formula still says of positions once the variables have their values in the tree.
fn with_values(
    formula: &Formula,
    vars: impl IntoIterator<Item = Var>,
    tree: &Tree,
    compiler: &mut Compiler<'_, Gta>,
) -> Result<Vec<Formula>, Stop> {
    tree.require_whole()?;
    let (mut values, budget) = (FxHashMap::default(), compiler.setting.budget);
    for var in vars {
        compiler.meter.spend(1 + tree.letters.len())?;
        values.insert(var, Replacement::on_track(tree, var.into(), var.kind()));
    }
    let claim = compiler.add_claim(|store| {
        Ok(Claim::new(Formula::constant(true), store.with_constants(formula, &values, budget)?))
    })?;
    let store = compiler.store_mut();
    let mut parts = store.flatten(vec![claim.truth], budget)?;
    parts.retain(|part| !part.vars.is_empty());
    Ok(connected(parts, |part| &part.vars).into_iter().map(|group| store.and(group)).collect())
}
