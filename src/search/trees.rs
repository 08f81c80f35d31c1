//! The search on trees. The first is least in depth, and then in its number of 1s.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::domain::Domain;
use super::evaluate::{Evaluate, Way, by_automaton};
use super::goal::{Goal, Witness};
use super::products::{Intersect, Products, connected};
use super::searcher::{Enter, Searchable};
use super::{fallback, landmarks, pinning, shallow};
use crate::compile::{Compiler, Layout, Setting, is_position};
use crate::diagram::Track;
use crate::limits::{Budget, Limit, Meter, Stop};
use crate::logic::{Claim, Formula, Replacement, Var};
use crate::trees::{Gta, Tree};

impl Searchable for Gta {
    const CHALLENGERS: &[Enter<Self>] = &[
        landmarks::enter,
        pinning::hopeful,
        pinning::complete,
        shallow::enter,
        fallback::for_witness,
    ];
}

impl Evaluate for Gta {
    const WAYS: &[Way<Self>] = &[by_automaton, holds_when_compiled];
}

impl Domain for Gta {
    type Model = Tree;

    fn size_of(tree: &Tree) -> usize {
        tree.letters.len()
    }

    fn is_whole(tree: &Tree) -> bool {
        tree.omitted.is_none()
    }

    fn compare(a: &Tree, b: &Tree, setting: &Setting<'_, Self>) -> Ordering {
        a.compare(b, &setting.tree_guide(), is_position)
    }

    fn inside(tree: &Tree, layout: &Layout, budget: &Budget) -> Result<Option<Tree>, Limit> {
        tree.rename(|track| layout.tracks[track.0 as usize], budget).map(Some)
    }

    fn outside(tree: &Tree, layout: &Layout, budget: &Budget) -> Result<Tree, Limit> {
        tree.require_whole()?;
        let outside = layout.outside_tracks(budget)?;
        tree.rename(|track| outside[&track], budget)
    }

    fn accepts_model(&self, tree: &Tree, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        self.accepts(tree, meter)
    }
}

impl Intersect for Gta {
    fn first_of_all(
        factors: Vec<Self>,
        products: &mut Products<'_, '_, Self>,
    ) -> Result<Witness<Self>, Stop> {
        first_of_groups(vec![factors], products)
    }

    fn first_of_parts(
        factors: Vec<Self>,
        products: &mut Products<'_, '_, Self>,
    ) -> Result<Witness<Self>, Stop> {
        first_of_groups(connected(factors), products)
    }
}

/// The first tree that all factors accept. No two groups have a track in common.
fn first_of_groups(
    groups: Vec<Vec<Gta>>,
    Products { compiler, goal, .. }: &mut Products<'_, '_, Gta>,
) -> Result<Option<Tree>, Stop> {
    let (mut parts, mut read) = (Vec::new(), FxHashSet::<Track>::default());
    for group in groups {
        let all = compiler.multiply(group)?;
        let all = compiler.with_all_positions(&all)?;
        let Some(tree) = all.first(0, &mut compiler.meter)? else { return Ok(None) };
        read.extend(all.tracks());
        parts.push((all, tree));
    }
    let unread = goal.positions.iter().copied().filter(|track| !read.contains(track));
    let mut merged = Tree::at_first_root(unread.collect(), &compiler.setting.tree_guide());
    let depth = parts.iter().map(|(_, tree)| tree.depth()).fold(merged.depth(), usize::max);
    for (all, tree) in parts {
        // With more room, it may do with fewer 1s.
        let deeper = (tree.depth() < depth).then(|| all.first(depth, &mut compiler.meter));
        merged.add(deeper.transpose()?.flatten().unwrap_or(tree));
    }
    Ok(Some(merged))
}

/// With its values in it, the formula has no free variable, and its automaton is a constant.
fn holds_when_compiled(
    compiler: &mut Compiler<'_, Gta>,
    _: &Goal<Gta>,
    formula: &Formula,
    tree: &Tree,
) -> Result<bool, Stop> {
    compiler.meter.spend(tree.letters.len() * formula.vars.len())?;
    let constant = |&var: &Var| (var, Replacement::on_track(tree, Track::from(var), var.kind()));
    let (constants, budget) =
        (FxHashMap::from_iter(formula.vars.iter().map(constant)), compiler.setting.budget);
    let claim = compiler.add_claim(|store| {
        Ok(Claim::new(Formula::constant(true), store.with_constants(formula, &constants, budget)?))
    })?;
    Ok(compiler.compile(&claim.truth, None)?.as_constant() == Some(true))
}
