//! The spaces of a guide: as declared, or made up to hold the universes.

use rustc_hash::FxHashMap;

use super::super::Lowering;
use crate::error::Error;
use crate::limits::deeper;
use crate::syntax::ast::{Name, Span, Universe};
use crate::trees::{Side, Space, SpaceId};

/// Each operation on an automaton goes over all spaces, and automata recurse above the universes.
const MAX_UNIVERSES: usize = 1000;
const MAX_PLACE: usize = 256;

/// Spaces in the making.
#[derive(Default)]
pub(super) struct Spaces(pub Vec<Space>);

impl Spaces {
    /// A space that is so far its own child.
    pub(super) fn add(&mut self, name: &str, universe: Option<usize>) -> SpaceId {
        let id = SpaceId(self.0.len() as u32);
        self.0.push(Space { name: name.to_owned(), children: [id; 2], universe });
        id
    }

    /// The spaces above so many universes, each of whose own are made by `root`. The top comes first.
    ///
    /// The universes lie where MONA has them, or neither could import the other's automata: with
    /// types `in_halves`, and otherwise as the leaves of a heap.
    pub(super) fn above<E>(
        universes: usize,
        in_halves: bool,
        mut root: impl FnMut(&mut Self, usize) -> Result<SpaceId, E>,
    ) -> Result<Vec<Space>, E> {
        let mut spaces = Self::default();
        let top = spaces.add("<hat>", None);
        let mut level: Vec<SpaceId> =
            (0..universes).map(|it| root(&mut spaces, it)).collect::<Result<_, E>>()?;
        if level.len() == 1 {
            level.push(spaces.add("<dummy>", None));
        }
        while level.len() > 2 && !in_halves {
            let pair = level.split_off(level.len() - 2);
            level.insert(0, spaces.join(&pair));
        }
        spaces.0[top.index()].children = spaces.halves(&level);
        Ok(spaces.0)
    }

    fn halves(&mut self, spaces: &[SpaceId]) -> [SpaceId; 2] {
        <[_; 2]>::from(spaces.split_at(spaces.len().div_ceil(2))).map(|half| self.join(half))
    }

    fn join(&mut self, spaces: &[SpaceId]) -> SpaceId {
        if let [only] = spaces {
            return *only;
        }
        let hat = self.add("<hat>", None);
        self.0[hat.index()].children = self.halves(spaces);
        hat
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn require_few(&self, universes: &[&Universe<'a>]) -> Result<(), Error> {
        let message = || format!("a program has at most {MAX_UNIVERSES} universes");
        universes.get(MAX_UNIVERSES).map_or(Ok(()), |it| Err(self.error(it.name.span, message())))
    }

    /// One space for each universe.
    pub(super) fn plain_guide(&self, universes: &[&Universe<'a>]) -> Result<Vec<Space>, Error> {
        self.require_few(universes)?;
        if let Some(place) = universes.iter().find_map(|universe| universe.place) {
            return Err(self.error(
                place.span,
                match Side::spelled(place.text) {
                    Some(_) => "a universe has a path only in a program with a `guide`".to_owned(),
                    None => format!("there is no type `{}`", place.text),
                },
            ));
        }
        Spaces::above(universes.len().max(1), false, |spaces, at| {
            Ok(spaces.add(universes.get(at).map_or("<univ>", |it| it.name.text), Some(at)))
        })
    }

    pub(super) fn declared_guide(
        &self,
        span: Span,
        rules: &[[Name<'a>; 3]],
        universes: &[&Universe<'a>],
    ) -> Result<Vec<Space>, Error> {
        self.require_few(universes)?;
        self.require_distinct(rules.iter().map(|rule| rule[0]))?;
        let numbers =
            FxHashMap::from_iter(rules.iter().map(|rule| rule[0].text).zip((0..).map(SpaceId)));
        let mut spaces = Vec::new();
        for [name, children @ ..] in rules {
            let [left, right] = children.map(|child| {
                let unknown = || {
                    self.error(child.span, format!("the guide has no rule for `{}`", child.text))
                };
                numbers.get(child.text).copied().ok_or_else(unknown)
            });
            spaces.push(Space {
                name: name.text.to_owned(),
                children: [left?, right?],
                universe: None,
            });
        }
        let mut places = Vec::new();
        for (number, universe) in universes.iter().enumerate() {
            let path = universe
                .place
                .and_then(|place| Side::spelled(place.text))
                .filter(|it| it.len() <= MAX_PLACE);
            let help = "with a guide, write `universe u: 0, v: 1;`";
            let message = || {
                format!("`{}` needs a path of at most {MAX_PLACE} 0s and 1s", universe.name.text)
            };
            places.push((
                path.ok_or_else(|| self.error(universe.name.span, message()).with_help(help))?,
                number,
            ));
        }
        places.sort();
        let mut marker = Marker {
            lowering: self,
            span,
            rules,
            universes,
            spaces,
            is_met: vec![false; rules.len()],
        };
        marker.above(SpaceId::TOP, &places, 0)?;
        match marker.is_met.iter().position(|&is_met| !is_met).map(|at| rules[at][0]) {
            Some(name) => {
                Err(self
                    .error(name.span, format!("no node lies in the state space `{}`", name.text)))
            }
            None => Ok(marker.spaces),
        }
    }
}

/// Finds the universe of each space of a declared guide.
struct Marker<'m, 'a> {
    lowering: &'m Lowering<'a>,
    span: Span,
    rules: &'m [[Name<'a>; 3]],
    universes: &'m [&'m Universe<'a>],
    spaces: Vec<Space>,
    is_met: Vec<bool>,
}

impl Marker<'_, '_> {
    /// Marks a node's space, and those below. The universes there have these sorted paths.
    fn above(
        &mut self,
        space: SpaceId,
        places: &[(Vec<Side>, usize)],
        depth: usize,
    ) -> Result<(), Error> {
        match places {
            [] => {
                let message = "the guide has an infinite path that meets no universe";
                Err(self.lowering.error(self.span, message).with_help("give each path a universe"))
            }
            [(path, universe)] if path.len() == depth => self.inside(space, *universe),
            [(path, _), (_, hidden), ..] if path.len() == depth => {
                let name = self.universes[*hidden].name;
                Err(self
                    .lowering
                    .error(name.span, format!("`{}` lies inside another universe", name.text)))
            }
            _ => {
                if std::mem::replace(&mut self.is_met[space.index()], true) {
                    return Err(self.shared(space));
                }
                let (left, right) =
                    places.split_at(places.partition_point(|(path, _)| path[depth] == Side::Left));
                let [first, second] = self.spaces[space.index()].children;
                deeper(|| {
                    self.above(first, left, depth + 1)
                        .and_then(|()| self.above(second, right, depth + 1))
                })
            }
        }
    }

    fn inside(&mut self, root: SpaceId, universe: usize) -> Result<(), Error> {
        let mut pending = vec![root];
        while let Some(space) = pending.pop() {
            if !std::mem::replace(&mut self.is_met[space.index()], true) {
                self.spaces[space.index()].universe = Some(universe);
                pending.extend(self.spaces[space.index()].children);
            } else if self.spaces[space.index()].universe != Some(universe) {
                return Err(self.shared(space));
            }
        }
        Ok(())
    }

    fn shared(&self, space: SpaceId) -> Error {
        let name = self.rules[space.index()][0];
        let message = format!(
            "the state space `{}` is shared by two universes, or by one and the nodes above",
            name.text
        );
        self.lowering.error(name.span, message)
    }
}
