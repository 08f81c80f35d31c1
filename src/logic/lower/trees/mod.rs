//! Lowering what only trees have: universes, guides, types, and terms for nodes.

mod choices;
mod declared;
mod functions;
mod guide;
mod terms;
mod types;
mod universes;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::types::Types;
use super::Lowering;
use super::needs::Need;
use super::scope::Symbol;
use crate::error::Error;
use crate::logic::{Forest, Store, Var};
use crate::syntax::ast::{DeclarationForm, File, Kind, Name, Span, TreeDeclaration, Universe};
use crate::trees::Guide;

/// Some of the universes, in ascending order.
pub(super) type Home = Arc<[usize]>;

/// What the lowering knows in tree mode.
pub(super) struct Trees<'a> {
    guide: Arc<Guide>,
    /// None if the program has only the unnamed one.
    universes: Vec<Name<'a>>,
    everywhere: Home,
    /// Those of the variables that are confined.
    homes: FxHashMap<Var, Home>,
    /// The variables that stand for terms with no value, or several.
    choices: FxHashSet<Var>,
    /// Whether the program wrote the guide, and so can name its spaces.
    has_own_guide: bool,
    types: Option<Types<'a>>,
}

impl<'a> Lowering<'a> {
    pub(super) fn is_on_trees(&self) -> bool {
        self.trees.is_some()
    }

    fn forest(&self) -> &Trees<'a> {
        self.trees.as_ref().expect("tree mode was checked for")
    }

    /// Fails outside tree mode.
    pub(super) fn require_trees(&self, span: Span, what: &str) -> Result<(), Error> {
        if self.is_on_trees() {
            return Ok(());
        }
        let error = self.error(span, format!("{what} belongs to tree mode"));
        Err(error.with_help("begin the file with `ws2s;` or `m2l-tree;`"))
    }

    /// Fails in tree mode.
    pub(super) fn require_words(&self, span: Span, what: &str) -> Result<(), Error> {
        if !self.is_on_trees() {
            return Ok(());
        }
        let error = self.error(span, format!("{what} has no meaning on trees"));
        Err(error.with_help("a node is `root`, a child `x.0` or `x.1`, or a parent `x^`"))
    }

    /// Makes the guide, which all formulas depend on, from the declarations of the whole file.
    pub(super) fn enter_tree_mode(&mut self, file: File<'a>) -> Result<(), Error> {
        let (mut universes, mut rules, mut types) = (Vec::<&Universe<'a>>::new(), None, Vec::new());
        for declaration in file.declarations {
            match declaration.form {
                DeclarationForm::Tree(TreeDeclaration::Universes(own)) => universes.extend(own),
                DeclarationForm::Tree(TreeDeclaration::Type(own)) => types.push(*own),
                DeclarationForm::Tree(TreeDeclaration::Guide(_)) if rules.is_some() => {
                    return Err(self.error(declaration.span, "a program has at most one guide"));
                }
                DeclarationForm::Tree(TreeDeclaration::Guide(own)) => {
                    rules = Some((declaration.span, own))
                }
                _ => {}
            }
        }
        self.require_distinct(universes.iter().map(|universe| universe.name))?;
        let (spaces, types) = match (rules, types.first()) {
            (Some((span, _)), Some(_)) => {
                return Err(self.error(span, "types make their own guide, so none may be declared"));
            }
            (Some((span, rules)), None) => (self.declared_guide(span, rules, &universes)?, None),
            (None, None) => (self.plain_guide(&universes)?, None),
            (None, Some(_)) => {
                self.typed_guide(types, &universes).map(|(it, types)| (it, Some(types)))?
            }
        };
        let (guide, universes) =
            (Arc::new(Guide::new(spaces)), Vec::from_iter(universes.iter().map(|it| it.name)));
        let roots = match &universes[..] {
            [] => vec!["root".to_owned()],
            named => named.iter().map(|name| name.text.to_owned()).collect(),
        };
        let (everywhere, homes) = ((0..roots.len()).collect(), FxHashMap::default());
        let typing = types.as_ref().map(|types| Arc::new(types.typing(&guide)));
        self.theory.forest = Some(Forest {
            guide: guide.clone(),
            roots,
            extent: None,
            homes: FxHashMap::default(),
            typing,
            declared: Arc::default(),
        });
        self.trees = Some(Trees {
            guide,
            universes,
            everywhere,
            homes,
            choices: FxHashSet::default(),
            has_own_guide: rules.is_some(),
            types,
        });
        Ok(())
    }

    pub(super) fn declare_for_trees(
        &mut self,
        span: Span,
        declaration: TreeDeclaration<'a>,
    ) -> Result<(), Error> {
        match declaration {
            TreeDeclaration::Universes(_) if !self.is_on_trees() => {
                self.warn(span, "universes mean nothing on words, and are ignored");
                Ok(())
            }
            TreeDeclaration::Universes(universes) => universes.iter().try_for_each(|universe| {
                let number =
                    self.forest().universes.iter().position(|it| it.span == universe.name.span);
                self.define(universe.name, Symbol::Universe(number.unwrap_or_default()), 0)
            }),
            TreeDeclaration::Guide(_) => self.require_trees(span, "`guide`"),
            TreeDeclaration::Type(_) => self.require_trees(span, "`type`"),
        }
    }

    /// Declares what the `m2l-tree` header does.
    pub(super) fn finite_tree_mode(&mut self, header: Span) -> Result<(), Error> {
        self.store.span = header;
        let [dollar, set] = [Kind::Set; 2].map(|kind| self.store.fresh(kind));
        self.define(Name { text: "$", span: header }, Symbol::Free(dollar), 0)?;
        self.hide(dollar);
        // One universe may have no node of a tree that is not empty.
        self.theory.has_forks |= self.has_universes();
        let position = self.store.fresh(Kind::Position);
        for var in [position, set] {
            let (forest, store) = self.forest_and_store();
            let inside = forest.lies_in(var, dollar, store);
            self.set_default(var, Need::Holds(inside));
        }
        Ok(())
    }

    fn forest_and_store(&mut self) -> (&Forest, &mut Store) {
        (self.theory.forest.as_ref().expect("tree mode was checked for"), &mut self.store)
    }

    pub(super) fn extent_requirements(&mut self) -> Vec<Need> {
        let Some(forest) = &self.theory.forest else { return Vec::new() };
        let free = self.theory.variables.iter().map(|named| named.var);
        forest.extent_requirements(free, &mut self.store).into_iter().map(Need::Holds).collect()
    }
}
