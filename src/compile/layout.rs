//! The tracks of a query's free variables, inside the compiler and outside.
//!
//! Outside, tracks are in the order of declaration.

use std::sync::OnceLock;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Compiler, Kernel, is_position};
use crate::diagram::Track;
use crate::limits::{Budget, Limit, Stop};
use crate::logic::{Claim, End, Formula, Signature, Var};

#[derive(Clone)]
pub(crate) struct Layout {
    /// The compiler's name for each of the program's variables.
    names: FxHashMap<Var, Var>,
    /// The inside track of each outside one.
    pub(crate) tracks: Vec<Track>,
    /// The reverse, once it is needed.
    outside: OnceLock<FxHashMap<Track, Track>>,
    /// Those of the position variables, in order.
    positions: Vec<Track>,
    /// Tracks that a search reads inverted. It prefers 0s, and that makes its letters readable.
    pub(crate) inverted: Vec<Track>,
    pub(crate) end: Option<End>,
}

impl<K: Kernel> Compiler<'_, K> {
    /// A layout for claims whose outside tracks are the variables and then the hidden sets.
    /// With `whole`, the automaton is going to be shown, so it keeps that order.
    pub(crate) fn layout(
        &mut self,
        claims: &[&Claim],
        signature @ Signature { variables, end, alphabet, extent, .. }: Signature<'_>,
        whole: bool,
    ) -> Result<Layout, Stop> {
        let bits = alphabet.map_or(&[][..], |alphabet| &alphabet.bits);
        self.meter.budget().reserve(64 * variables.len())?;
        let declared: Vec<Var> = variables.iter().map(|named| named.var).collect();
        let vars = || declared.iter().copied().chain(signature.hidden());
        let mut order: Vec<Var> =
            end.map(End::var).into_iter().chain(extent.filter(|_| !whole)).collect();
        if !whole {
            let mut last = None;
            let formulas = claims.iter().flat_map(|Claim { truth, defined, .. }| {
                [truth]
                    .into_iter()
                    .chain((last.replace(defined) != Some(defined)).then_some(defined))
            });
            order.extend(self.order_free(&declared, &Vec::from_iter(formulas.cloned()))?);
        }
        let mut names = FxHashMap::with_capacity_and_hasher(declared.len(), FxBuildHasher);
        for (round, var) in order.into_iter().chain(vars()).enumerate() {
            self.meter.poll_at(round)?;
            let next = var.numbered(names.len());
            names.entry(var).or_insert(next);
        }
        let favourite = alphabet.map_or(0, |alphabet| alphabet.letters.favourite());
        let ones = bits.iter().rev().enumerate().filter(|(bit, _)| favourite >> bit & 1 == 1);
        let tracks = vars().map(|var| Track::from(names[&var]));
        let tracks: Vec<Track> =
            self.meter.budget().fill(Vec::with_capacity(names.len()), tracks)?;
        let mut positions = Vec::from_iter(tracks.iter().copied().filter(|&it| is_position(it)));
        positions.sort();
        Ok(Layout {
            tracks,
            outside: OnceLock::new(),
            positions,
            inverted: ones.map(|(_, var)| names[var].into()).collect(),
            end: end.map(|end| end.rename(|var| names[&var])),
            names,
        })
    }
}

impl Layout {
    pub(crate) fn place(&self, formula: &Formula) -> Formula {
        formula.rename(|var| self.names[&var])
    }

    /// The outside track of each inside one.
    pub(crate) fn outside_tracks(
        &self,
        budget: &Budget,
    ) -> Result<&FxHashMap<Track, Track>, Limit> {
        if let Some(known) = self.outside.get() {
            return Ok(known);
        }
        let pairs = self.tracks.iter().enumerate().map(|(at, &track)| (track, Track(at as u32)));
        budget.map_of(pairs).map(|outside| self.outside.get_or_init(|| outside))
    }

    /// The inside tracks of the position variables, in order.
    pub(crate) fn positions(&self) -> Vec<Track> {
        self.positions.clone()
    }
}
