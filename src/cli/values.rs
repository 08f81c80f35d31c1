//! The values of variables, as `mso eval` takes them.

use rustc_hash::FxHashMap;

use crate::cli::typed_values::read_typed;
use crate::limits::Budget;
use crate::logic::Forest;
use crate::{Error, Kind, Node, Value, Variable};

pub(super) struct Reader<'a> {
    /// `None` on words.
    pub forest: Option<&'a Forest>,
    pub budget: &'a Budget,
}

impl Reader<'_> {
    /// The value of every variable, in the order of declaration.
    pub(super) fn values(
        &self,
        variables: &[Variable],
        given: &[String],
    ) -> Result<Vec<(String, Value)>, Error> {
        let mut texts: FxHashMap<&str, Vec<&str>> =
            variables.iter().map(|variable| (variable.name.as_str(), Vec::new())).collect();
        for argument in given {
            let Some((name, text)) = argument.rsplit_once('=') else {
                let [x, set] = [Kind::Position, Kind::Set].map(|kind| self.wanted(kind).1);
                return Err(Error::input(format!("`{argument}` is not of the form NAME=VALUE"))
                    .with_help(format!("write `x={x}`, `P={set}` or `b=true`, without spaces")));
            };
            // The atom of a temporal formula may have a `=`, and keep its quotes.
            let name = inside(name.trim(), '"', '"').unwrap_or(name.trim());
            texts.get_mut(name).ok_or_else(|| not_free(name, variables))?.push(text.trim());
        }
        let named = |Variable { name, kind }: &Variable| {
            Ok((name.clone(), self.value(name, *kind, &texts[name.as_str()])?))
        };
        variables.iter().map(named).collect()
    }

    /// The nodes that `--tree` lists, if it is there.
    pub(super) fn tree(&self, given: &[String]) -> Result<Option<Vec<Node>>, Error> {
        let texts = Vec::from_iter(given.iter().map(|text| text.trim()));
        let forest = self.forest.filter(|_| !given.is_empty());
        forest.map(|forest| self.nodes("--tree", &texts, forest)).transpose()
    }

    /// What a variable of the kind takes, and an example.
    fn wanted(&self, kind: Kind) -> (&'static str, String) {
        match (kind, self.forest.map(|forest| &forest.roots[0])) {
            (Kind::Boolean, _) => ("`true` or `false`", "true".into()),
            (Kind::Position, None) => ("a position", "3".into()),
            (Kind::Set, None) => ("a set of positions", "{1,2}".into()),
            (Kind::Position, Some(root)) => ("a node", format!("{root}.0.1")),
            (Kind::Set, Some(root)) => ("a set of nodes", format!("{{{root},{root}.1}}")),
        }
    }

    /// `None` is a missing value.
    fn wrong(&self, name: &str, kind: Kind, text: Option<&str>) -> Error {
        let (wanted, sample) = self.wanted(kind);
        Error::input(match text {
            Some(text) => format!("`{name}` takes {wanted}, not `{text}`"),
            None => format!("`{name}` has no value"),
        })
        .with_help(format!("write, say, `{name}={sample}`"))
    }

    fn value(&self, name: &str, kind: Kind, texts: &[&str]) -> Result<Value, Error> {
        let wrong = |text| self.wrong(name, kind, Some(text));
        match (kind, texts, self.forest) {
            (_, [], _) => Err(self.wrong(name, kind, None)),
            (Kind::Boolean, [text], _) => text.parse().map(Value::Boolean).map_err(|_| wrong(text)),
            (Kind::Position, [text], None) => {
                text.parse().map(Value::Position).map_err(|_| wrong(text))
            }
            (Kind::Position, [text], Some(_)) => {
                read_node(text).map(Value::Node).ok_or_else(|| wrong(text))
            }
            // Shells turn an unquoted `P={1,2}` into `P=1 P=2`.
            (Kind::Set, _, None) => {
                let mut elements = Vec::new();
                for text in texts {
                    let own = read_elements(text, |at| at.parse::<usize>().ok());
                    elements.extend(own.ok_or_else(|| wrong(text))?);
                }
                elements.sort_unstable();
                elements.dedup();
                Ok(Value::Set(elements))
            }
            (Kind::Set, _, Some(forest)) => self.nodes(name, texts, forest).map(Value::Nodes),
            _ => Err(Error::input(format!("`{name}` has more than one value"))),
        }
    }

    fn nodes(&self, name: &str, texts: &[&str], forest: &Forest) -> Result<Vec<Node>, Error> {
        let mut nodes = Vec::new();
        for text in texts {
            nodes.extend(match text.contains(':') {
                true => read_typed(text, forest, self.budget).map_err(|error| match error {
                    Error::Input(fault) => {
                        Error::input(format!("in the value of `{name}`, {}", fault.message))
                    }
                    limit => limit,
                })?,
                false => read_elements(text, read_node)
                    .ok_or_else(|| self.wrong(name, Kind::Set, Some(text)))?,
            });
        }
        Ok(nodes)
    }
}

fn not_free(name: &str, variables: &[Variable]) -> Error {
    let error = Error::input(format!("the formula has no free variable `{name}`"));
    match variables.iter().min_by_key(|variable| strsim::levenshtein(name, &variable.name)) {
        Some(nearest) => error.with_help(format!("the nearest is `{}`", nearest.name)),
        None => error,
    }
}

/// It may have the quotes that it has in JSON.
fn read_node(text: &str) -> Option<Node> {
    inside(text, '"', '"').unwrap_or(text).parse().ok()
}

/// Reads `{1,2}`, `[1,2]` as answers in JSON have it, or `1,2`.
fn read_elements<T>(text: &str, read: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
    match inside(text, '{', '}').or_else(|| inside(text, '[', ']')).map(str::trim) {
        Some("") => Some(Vec::new()),
        list => list.unwrap_or(text).split(',').map(|element| read(element.trim())).collect(),
    }
}

fn inside(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}
