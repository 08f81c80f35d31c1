//! Sinks, the states that no letter leaves. The edges into them crowd a picture.

use rustc_hash::FxHashMap;

use super::{Drawing, State};
use crate::diagram::{StateId, Status};
use crate::format::Format;

/// An accepting sink is the point of a picture, unless it has more edges than this.
const FEW_EDGES: usize = 4;

/// What a picture does with the edges into a sink.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sinks {
    Show,
    Hide,
}

impl Sinks {
    /// Programs read dot too, and expect an edge for every letter.
    pub(crate) fn usual(format: Format) -> Self {
        if format == Format::Svg { Self::Hide } else { Self::Show }
    }
}

impl Drawing<'_> {
    /// The sinks that other states lead to, each with the number of those.
    fn entered_sinks(&self) -> impl Iterator<Item = (&State, usize)> {
        let mut entering = FxHashMap::<StateId, usize>::default();
        entering.extend(self.states.iter().filter(|it| it.is_sink).map(|sink| (sink.id, 0)));
        for state in self.states.iter().filter(|state| !state.is_sink) {
            for edge in &state.edges {
                entering.entry(edge.target).and_modify(|count| *count += 1);
            }
        }
        let counted = self.states.iter().filter_map(move |it| Some((it, *entering.get(&it.id)?)));
        counted.filter(|&(_, count)| count > 0)
    }

    /// Leaves out the edges into the sink that has most. With only one gone, a letter without an
    /// edge still has a known target. Tells whether there was such a sink.
    pub(crate) fn hide_busiest_sink(&mut self, spares_accepting: bool) -> bool {
        let is_spared = |sink: &State, count| {
            spares_accepting && sink.status == Status::Accept && count <= FEW_EDGES
        };
        let sinks = self.entered_sinks().filter(|&(sink, count)| !is_spared(sink, count));
        let busiest = sinks.max_by_key(|&(sink, count)| (count, sink.status == Status::Reject));
        let Some((&State { id, status, .. }, _)) = busiest else { return false };
        if self.start.iter().all(|edge| edge.target != id) {
            self.states.retain(|state| state.id != id);
        }
        for state in self.states.iter_mut().filter(|state| state.id != id) {
            state.edges.retain(|edge| edge.target != id);
        }
        self.hidden.push((id, status));
        true
    }

    /// What a picture says of the edges that it leaves out.
    pub(super) fn captions(&self) -> impl Iterator<Item = String> {
        self.hidden.iter().map(|(id, status)| {
            format!("Edges into the {} sink {} are left out.", status.name(), id.0)
        })
    }
}
