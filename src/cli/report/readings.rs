//! How the temporal formulas of a question were read.

use serde::ser::{Serialize, Serializer};
use serde_json::Value;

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
    pub(crate) fn fields(&self) -> Vec<(&'static str, Value)> {
        if self.0.iter().all(|read| read.step.is_none()) {
            return Vec::new();
        }
        let field = |name: &dyn Fn(&Read) -> Option<&'static str>| match &self.0[..] {
            [only] => Value::from(name(only)),
            pair => pair.iter().map(name).collect(),
        };
        let next_name = |next| if next == Next::Strong { "strong" } else { "weak" };
        let step_name = |step| if step == Step::First { "first" } else { "last" };
        vec![
            ("next", field(&|read| read.next.map(next_name))),
            ("read_at", field(&|read| read.step.map(step_name))),
        ]
    }
}

impl Serialize for Readings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.fields())
    }
}
