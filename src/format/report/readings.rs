//! How the temporal formulas of a question were read.

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::{Next, Step};

/// How one input was read. Both are `None` for a program in MONA's language.
#[derive(Clone, Copy)]
pub(crate) struct Read {
    pub next: Option<Next>,
    pub step: Option<Step>,
}

/// Those of one input, or of the two that are compared. In JSON they are the fields `next` and
/// `read_at`, which hold pairs for two inputs, and are left out if none is a temporal formula.
#[derive(Clone, Default)]
pub(crate) struct Readings(pub Vec<Read>);

impl Readings {
    pub(super) fn write_entries<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        if self.0.iter().all(|read| read.step.is_none()) {
            return Ok(());
        }
        let next_name = |next| if next == Next::Strong { "strong" } else { "weak" };
        let step_name = |step| if step == Step::First { "first" } else { "last" };
        let nexts = Vec::from_iter(self.0.iter().map(|read| read.next.map(next_name)));
        let steps = Vec::from_iter(self.0.iter().map(|read| read.step.map(step_name)));
        for (key, names) in [("next", nexts), ("read_at", steps)] {
            match &names[..] {
                [only] => map.serialize_entry(key, only)?,
                pair => map.serialize_entry(key, pair)?,
            }
        }
        Ok(())
    }
}

impl Serialize for Readings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.write_entries(&mut map)?;
        map.end()
    }
}
