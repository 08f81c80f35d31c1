//! The nodes of trees.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::error::Error;
use crate::logic::Forest;
use crate::trees::Side;

/// A node of a tree. As text it is its universe's name, or `root`, and then its steps.
///
/// ```
/// let node: mso::Node = "root.01".parse()?;
/// assert_eq!((node.universe(), Vec::from_iter(node.steps())), ("root", vec![0, 1]));
/// assert_eq!(node.to_string(), "root.0.1");
/// # Ok::<(), mso::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node {
    pub(crate) universe: Arc<str>,
    pub(crate) path: Vec<Side>,
}

impl Node {
    /// The name of its universe, or `root` if the program declares none.
    pub fn universe(&self) -> &str {
        &self.universe
    }

    /// The way down to it: 0 for a left child, and 1 for a right one.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = u8> + '_ {
        self.path.iter().map(|&side| side as u8)
    }

    /// The number of its universe.
    pub(crate) fn universe_in(&self, forest: &Forest) -> Result<usize, Error> {
        forest.universe_named(&self.universe).ok_or_else(|| {
            let distance = |name: &&String| strsim::levenshtein(name, &self.universe);
            let nearest = forest.roots.iter().min_by_key(distance).map_or("root", |it| it);
            Error::input(format!("`{self}` lies in none of the formula's universes"))
                .with_help(format!("a node is written like `{nearest}.0.1`"))
        })
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.universe)?;
        self.path.iter().try_for_each(|&side| f.write_str([".0", ".1"][side as usize]))
    }
}

/// Also reads `root(u)` for `u`, and several steps after one dot, as formulas have them.
impl FromStr for Node {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let wrong =
            || Error::input(format!("`{text}` is no node")).with_help("write, say, `root.0.1`");
        let mut pieces = text.split('.');
        let first = pieces.next().unwrap_or_default();
        let universe =
            first.strip_prefix("root(").and_then(|it| it.strip_suffix(')')).unwrap_or(first);
        let is_name = |c: char| c.is_ascii_alphanumeric() || "_$'@".contains(c);
        if universe.chars().all(|c| c.is_ascii_digit()) || !universe.chars().all(is_name) {
            return Err(wrong());
        }
        let mut path = Vec::new();
        for piece in pieces {
            path.extend(Side::spelled(piece).filter(|it| !it.is_empty()).ok_or_else(wrong)?);
        }
        Ok(Self { universe: universe.into(), path })
    }
}
