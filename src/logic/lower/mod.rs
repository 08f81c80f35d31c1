//! Lowering a program: its declarations, and the state that all parts of the lowering share.
//!
//! An expression is lowered to a classical formula that gives its value wherever it is defined.
//! Since every operator is strict, what it takes to be defined is a plain list, the *needs*, to
//! which each subexpression appends; only quantifiers and calls change what is already there.
//!
//! That is MONA's meaning. A proof needs [ordinary logic](ordinary), for which the same code runs again.

mod call;
mod chain;
mod connective;
mod defaults;
mod expression;
mod files;
mod letters;
mod needs;
mod ordinary;
mod outline;
mod quantifier;
mod scope;
mod term;
mod trees;

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::ordinary::{Relowered, lower_again};
pub(crate) use self::outline::Outliner;

use self::call::Template;
use self::defaults::DefaultWhere;
use self::needs::{Need, PendingExport};
use self::scope::{Origin, Scope, Symbol};
use self::term::SetNode;
use self::trees::{Home, Trees};
use super::doubt::Resolver;
use super::{
    Claim, End, Fork, Formula, Heading, Named, Point, Role, Semantics, Store, Theory, Var,
};
use crate::error::Error;
use crate::limits::{Budget, Bulky, Limit};
use crate::syntax::Sources;
use crate::syntax::ast::{
    self, Binder, Declaration, DeclarationForm, File, Header, Kind, Name, Sort, Span,
};

/// How many expressions the macros of a program may expand to. Calls whose arguments are plain
/// variables in the same places expand once.
const MAX_EXPANSION: usize = 2_000_000;

/// Further warnings of one kind are left out.
const MAX_WARNINGS: usize = 16;

/// How the program is to be read.
#[derive(Clone, Copy)]
pub(crate) struct Conventions {
    /// Whether `import` and `export` are allowed.
    pub allow_files: bool,
    /// Whether `m2l-str` makes `$` the last position, as `mona -m` does, and not the set of all.
    pub last_position_strings: bool,
}

pub(crate) fn lower<'a>(
    file: File<'a>,
    sources: &'a Sources,
    conventions: Conventions,
    budget: &'a Budget,
) -> Result<Theory, Error> {
    let mut lowering = Lowering::new(sources, conventions, budget);
    let lowered = lowering.claims(file).and_then(|()| lowering.finish_exports());
    let lowered = lowered.map(|()| lowering.keep_declarations(file));
    let theory = Bulky::new(Theory { store: Arc::new(lowering.store), ..lowering.theory }, budget);
    lowered.map(|()| theory.into_inner())
}

fn named(name: Name<'_>, var: Var) -> Named {
    Named { name: name.text.to_owned(), var, span: name.span }
}

fn heading(role: Role, title: Option<Name<'_>>, span: Span) -> Heading {
    Heading { role, title: title.map(|title| title.text.to_owned()), span }
}

/// The place of a predicate, and what its parameters stand for.
type TemplateKey = (Span, Vec<Origin>, Vec<Home>);

struct Lowering<'a> {
    sources: &'a Sources,
    conventions: Conventions,
    budget: &'a Budget,
    store: Store,
    /// So far without the store.
    theory: Theory,
    scope: Scope<'a>,
    trees: Option<Trees<'a>>,
    /// The `allpos` variable, which is replaced by the set of positions before the end.
    all_positions: Option<Var>,
    /// By kind.
    defaults: [Option<DefaultWhere<'a>>; 3],
    /// What every claim needs.
    always: Vec<Need>,
    /// What each free variable's restriction needs.
    restrictions: FxHashMap<Var, Vec<Need>>,
    templates: Bulky<'a, FxHashMap<TemplateKey, Arc<Template>>>,
    /// The number of each import's first automaton, and of each pattern's, by its place.
    externals: FxHashMap<Span, usize>,
    /// Whether there was an `import`.
    has_import: bool,
    needs: Vec<Need>,
    /// How many needs were gone through, which is most of the work under deep quantifiers.
    needs_taken: usize,
    exports: Vec<PendingExport>,
    /// Helper variables of the terms in the current atom, each with what fixes its value.
    definitions: Vec<(Var, Formula)>,
    sets: Vec<SetNode>,
    /// How many expressions enclose the current one.
    depth: usize,
    is_under_quantifier: bool,
    /// Expressions lowered in all, and of those, the ones in macros that are read again.
    visited: usize,
    expanded: usize,
    max_expansion: usize,
    /// How many macros are being read again.
    expansions: usize,
    /// The variables that were named for their universes, which is no occurrence.
    named_as_universes: RefCell<FxHashSet<Var>>,

    // The rest serves ordinary logic.
    semantics: Semantics<'a>,
    forks: FxHashSet<Fork>,
    /// The free variables that need not meet the default restriction.
    exempt: FxHashSet<Var>,
    /// What it takes for the terms of the current atom, call or `let` to have values.
    value_conditions: Vec<Formula>,
    /// The Boolean that stands for a formula without a value, once there is one.
    marker: Option<Var>,
    resolver: Resolver,
}

impl<'a> Lowering<'a> {
    fn new(sources: &'a Sources, conventions: Conventions, budget: &'a Budget) -> Self {
        Self {
            sources,
            conventions,
            budget,
            store: Store::new(),
            theory: Theory::new(),
            scope: Scope::default(),
            trees: None,
            all_positions: None,
            defaults: [None, None, None],
            always: Vec::new(),
            restrictions: FxHashMap::default(),
            templates: Bulky::new(FxHashMap::default(), budget),
            externals: FxHashMap::default(),
            has_import: false,
            needs: Vec::new(),
            needs_taken: 0,
            exports: Vec::new(),
            definitions: Vec::new(),
            sets: Vec::new(),
            depth: 0,
            is_under_quantifier: false,
            visited: 0,
            expanded: 0,
            max_expansion: MAX_EXPANSION,
            expansions: 0,
            named_as_universes: RefCell::default(),
            semantics: Semantics::Mona,
            forks: FxHashSet::default(),
            exempt: FxHashSet::default(),
            value_conditions: Vec::new(),
            marker: None,
            resolver: Resolver::default(),
        }
    }

    fn store(&mut self) -> &mut Store {
        &mut self.store
    }

    fn error(&self, span: Span, message: impl Into<String>) -> Error {
        self.sources.error(span, message)
    }

    fn before_insertion<K, V>(&self, map: &FxHashMap<K, V>) -> Result<(), Error> {
        let size = size_of::<(K, V)>();
        self.within_limits(self.budget.before_insertion(map.len(), map.capacity(), size))
    }

    /// Blames a limit on the current declaration.
    fn within_limits<T>(&self, checked: Result<T, Limit>) -> Result<T, Error> {
        checked.map_err(|limit| Error::from(limit).at(self.sources.place(self.store.span)))
    }

    /// `allpos` and the default restrictions also govern the text before them, so they come first.
    fn declare_all(&mut self, file: File<'a>) -> Result<(), Error> {
        let Header { span, is_on_trees, is_finite } = file.header;
        if is_on_trees {
            self.enter_tree_mode(file)?;
        }
        match (is_finite, is_on_trees) {
            (true, true) => self.finite_tree_mode(span)?,
            (true, false) => self.string_mode(span)?,
            (false, _) => {}
        }
        self.expect_names(file.declarations)?;
        for (number, declaration) in (1..).zip(file.declarations) {
            self.count(declaration.span)?;
            self.store.span = declaration.span;
            self.scope.enter_declaration(number);
            self.declare(declaration, is_finite && !is_on_trees)?;
        }
        for (number, declaration) in (1..).zip(file.declarations) {
            if let DeclarationForm::DefaultWhere(kind, name, body) = declaration.form {
                self.scope.enter_declaration(number);
                self.declare_default(declaration.span, kind, name, body)?;
            }
        }
        Ok(())
    }

    /// Lowers the restrictions of free variables.
    fn restrict_free(
        &mut self,
        binders: &'a [Binder<'a>],
        omits_defaults: bool,
    ) -> Result<(), Error> {
        for (index, binder) in binders.iter().enumerate() {
            self.count(binder.name.span)?;
            self.scope.reveal(index);
            let Symbol::Free(var) = self.resolve(binder.name)? else { continue };
            if !self.is_mona() && (binder.restriction.is_some() || binder.sort == Sort::Tree) {
                self.exempt.insert(var);
            }
            // `tree` is a restriction of its own, so no default applies.
            let mut needs = match (binder.sort, binder.restriction) {
                (Sort::Tree, None) => Vec::new(),
                (_, own) => self.restriction(var, own)?,
            };
            needs.extend(self.range_of(var).map(Need::Holds));
            self.note_home(var);
            if binder.sort == Sort::Tree {
                let (keyword, set) =
                    (Name { text: "tree", ..binder.name }, self.add_set(SetNode::Variable(var)));
                self.require_trees(keyword.span, "`tree`")?;
                needs.push(Need::Holds(self.is_value(keyword, set)?));
            }
            if !needs.is_empty() {
                if binder.restriction.is_some() || !omits_defaults {
                    self.always.extend(needs.iter().cloned());
                }
                self.before_insertion(&self.restrictions)?;
                self.restrictions.insert(var, needs);
            }
        }
        Ok(())
    }

    /// The default of `m2l-str` puts a variable inside the word, where a free one lies anyway. It
    /// is a useful fact, but not worth repeating for each of many variables in each of many claims.
    fn omits_defaults(&self, File { header, declarations }: File<'a>) -> bool {
        let is_claim = |it: &&Declaration<'a>| {
            matches!(it.form, DeclarationForm::Verify(..) | DeclarationForm::Cover(..))
        };
        let repeated = declarations.iter().filter(is_claim).count() * self.theory.variables.len();
        header.is_finite
            && !header.is_on_trees
            && repeated > self.budget.tuning.max_repeated_defaults
    }

    /// Lowers the declarations, and gives the theory its claims.
    fn claims(&mut self, file: File<'a>) -> Result<(), Error> {
        self.declare_all(file)?;
        let mut main = (Vec::new(), Vec::new());
        let mut others = Vec::new();
        let (mut verifys, omits_defaults) = (0, self.omits_defaults(file));
        for (number, declaration) in (1..).zip(file.declarations) {
            self.scope.enter_declaration(number);
            self.store().span = declaration.span;
            match declaration.form {
                DeclarationForm::Variables(binders) => {
                    self.restrict_free(binders, omits_defaults)?
                }
                DeclarationForm::Predicate(predicate) => {
                    self.check_predicate(predicate)?;
                }
                DeclarationForm::Formula(body) => {
                    self.theory.main_says_something |= !matches!(body.form, ast::Form::Truth(true));
                    main.0.push(self.formula(body)?);
                    let mut needs = self.needs_since(0)?;
                    needs.retain(|need| need.occurrence().is_none());
                    main.1.append(&mut needs);
                }
                DeclarationForm::Assert(body) => {
                    let needs = self.requirement(body)?;
                    self.always.extend(needs);
                    self.theory.has_assert = true;
                }
                DeclarationForm::Verify(title, body) => {
                    verifys += 1;
                    let heading = heading(Role::Verify(verifys), title, declaration.span);
                    others.push((heading, self.formula(body)?, std::mem::take(&mut self.needs)));
                }
                DeclarationForm::Cover(title, body) => {
                    let heading = heading(Role::Cover, Some(title), declaration.span);
                    others.push((heading, self.formula(body)?, std::mem::take(&mut self.needs)));
                }
                DeclarationForm::Execute(body) => {
                    self.formula(body)?;
                    self.needs.clear();
                }
                _ => {}
            }
        }
        let is_formula = |d: &&Declaration<'a>| matches!(d.form, DeclarationForm::Formula(_));
        if let Some(first) = file.declarations.iter().find(is_formula) {
            self.store().span = first.span;
        }
        self.theory.has_main = !main.0.is_empty();
        let mut always = std::mem::take(&mut self.always);
        always.extend(self.word_requirements().into_iter().chain(self.extent_requirements()));
        let always = self.all_hold(always)?;
        self.check_limits(self.store.span)?;
        let main = (heading(Role::Main, None, self.store.span), self.store().and(main.0), main.1);
        self.check_limits(self.store.span)?;
        for (heading, truth, needs) in std::iter::once(main).chain(others) {
            if always.vars.len() > 256 || self.theory.claims.len() % 256 == 255 {
                self.check_limits(self.store.span)?;
            }
            let own = self.all_hold(needs)?;
            let defined = self.store().and([always.clone(), own]);
            self.theory.claims.push(Claim::new(defined, truth));
            self.theory.headings.push(heading);
        }
        Ok(())
    }

    /// Declares what the `m2l-str` header does.
    fn string_mode(&mut self, header: Span) -> Result<(), Error> {
        self.store().span = header;
        let last = self.conventions.last_position_strings;
        let dollar = self.store().fresh(if last { Kind::Position } else { Kind::Set });
        self.define(Name { text: "$", span: header }, Symbol::Free(dollar), 0)?;
        self.hide(dollar);
        let after_last = self.after_last().unwrap_or(Point::constant(0));
        let store = self.store();
        let (position, set) = (store.fresh(Kind::Position), store.fresh(Kind::Set));
        let inside = store.less(position.into(), after_last);
        let element = store.member(position.into(), set);
        let stray = store.and([element, !inside.clone()]);
        let subset = !store.exists(&[position], stray);
        self.set_default(position, Need::Holds(inside));
        self.set_default(set, Need::Holds(subset));
        Ok(())
    }

    fn finite_header(&self) -> &'static str {
        if self.is_on_trees() { "`m2l-tree`" } else { "`m2l-str`" }
    }

    /// Makes `var` the `allpos` or the `lastpos` variable.
    fn hide(&mut self, var: Var) {
        self.theory.variables.retain(|named| named.var != var);
        if let Some(forest) = &mut self.theory.forest {
            forest.extent = Some(var);
            return;
        }
        self.theory.end = Some(if var.kind() == Kind::Set {
            self.all_positions = Some(var);
            End::Length(self.store().fresh(Kind::Position))
        } else {
            End::Last(var)
        });
    }

    /// The length of the word, if the program can speak of it.
    fn after_last(&self) -> Option<Point> {
        self.theory.end.map(|end| match end {
            End::Length(length) => length.into(),
            End::Last(last) => Point::from(last).plus(1),
        })
    }

    fn declare(&mut self, declaration: &Declaration<'a>, strings: bool) -> Result<(), Error> {
        match declaration.form {
            DeclarationForm::Variables(binders) => {
                for (index, binder) in binders.iter().enumerate() {
                    let var = self.store().fresh(binder.kind);
                    self.confine(var, binder)?;
                    self.define(binder.name, Symbol::Free(var), index)?;
                    self.theory.variables.push(named(binder.name, var));
                }
            }
            DeclarationForm::Constant(name, value) => {
                let value = self.integer(value)?;
                self.define(name, Symbol::Constant(value), 0)?;
            }
            DeclarationForm::Predicate(predicate) => {
                let number = self.scope.declaration();
                self.define(predicate.name, Symbol::Predicate(predicate, number), usize::MAX)?;
            }
            DeclarationForm::AllPos(name) => self.end_variable(name, "allpos", Kind::Set)?,
            DeclarationForm::LastPos(name) => {
                self.require_words(declaration.span, "`lastpos`")?;
                self.end_variable(name, "lastpos", Kind::Position)?;
            }
            DeclarationForm::Tree(own) => self.declare_for_trees(declaration.span, own)?,
            DeclarationForm::Letters(_) | DeclarationForm::NamedAlphabet(_) => {
                self.declare_alphabet(declaration, strings)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn end_variable(&mut self, name: Name<'a>, keyword: &str, kind: Kind) -> Result<(), Error> {
        if self.theory.end.is_some() || self.theory.signature().extent.is_some() {
            let message = format!(
                "a program has at most one `allpos` or `lastpos`, and {} is one",
                self.finite_header()
            );
            return Err(self.error(name.span, message));
        }
        match self.resolve(name)? {
            Symbol::Free(var) if var.kind() == kind => {
                self.hide(var);
                Ok(())
            }
            _ => {
                let order = kind as u8;
                let message = format!("`{keyword}` takes a variable declared with `var{order}`");
                Err(self.error(name.span, message))
            }
        }
    }
}
