//! The hash-consed nodes of core formulas, and the connectives that make them.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Atom, Formula, NodeId, Replacement, Shape, Var};
use crate::limits::{Budget, Limit};
use crate::syntax::ast::{Kind, Span};

#[derive(Clone)]
struct Node {
    shape: Shape,
    hash: u64,
    /// The first piece of text that the node was made for.
    span: Span,
    weight: u32,
    width: u32,
    is_opaque: bool,
    has_set_quantifier: bool,
}

/// Marks a variable without a slot.
const UNSEEN: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct Store {
    nodes: Vec<Node>,
    index: HashTable<NodeId>,
    /// The nodes that the program uses as restrictions, each with whether it is negated there.
    restrictions: FxHashSet<(NodeId, bool)>,
    /// The slot of each variable while a node is made. Its length counts the variables made.
    slots: Vec<u32>,
    pub(super) substituted: FxHashMap<(NodeId, Var, Replacement), Formula>,
    /// The number of nodes and variables at which work is given up; see [`Store::within_growth`].
    pub(super) ceiling: usize,
    /// The place that new nodes get.
    pub span: Span,
    /// Whether a rewrite has shifted a position in one of its formulas.
    pub has_shifts: bool,
}

impl Store {
    pub(crate) fn new() -> Self {
        let mut store = Self {
            nodes: Vec::new(),
            index: HashTable::new(),
            restrictions: FxHashSet::default(),
            slots: Vec::new(),
            substituted: FxHashMap::default(),
            ceiling: usize::MAX,
            span: Span::default(),
            has_shifts: false,
        };
        store.intern(&Shape::True);
        store
    }

    /// The store behind a pointer, which is copied first if it has other owners.
    pub(crate) fn to_mut<'a>(
        this: &'a mut Arc<Self>,
        budget: &Budget,
    ) -> Result<&'a mut Self, Limit> {
        if Arc::get_mut(this).is_none() {
            *this = Arc::new(this.copy(budget)?);
        }
        Ok(Arc::get_mut(this).expect("it has one owner"))
    }

    pub(crate) fn copy(&self, budget: &Budget) -> Result<Self, Limit> {
        budget.reserve(self.nodes.len() * (size_of::<Node>() + 8) + 4 * self.slots.len())?;
        let (mut nodes, mut poll) = (Vec::with_capacity(self.nodes.len()), budget.poll());
        for node in &self.nodes {
            nodes.push(node.clone());
            poll.after(1 + node.width as usize + node.shape.children().count())?;
        }
        let (index, slots) = (self.index.clone(), self.slots.clone());
        let (restrictions, substituted) = (self.restrictions.clone(), FxHashMap::default());
        Ok(Self { nodes, index, restrictions, slots, substituted, ..*self })
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// How many variables were made.
    pub(crate) fn variables(&self) -> usize {
        self.slots.len()
    }

    /// A variable that is later in order than every other, slots included.
    pub(crate) fn fresh(&mut self, kind: Kind) -> Var {
        self.slots.push(UNSEEN);
        Var::new(self.slots.len() - 1, kind)
    }

    /// The node's shape, in terms of its slots. Bound variables are numbered after those.
    pub(crate) fn shape(&self, formula: &Formula) -> &Shape {
        &self.nodes[formula.node.index()].shape
    }

    /// The formula's shape, in its own variables. Bound ones get their names from `bind`.
    pub(crate) fn view(&self, formula: &Formula, bind: impl Fn(Var) -> Var) -> Shape {
        let own = |slot: Var| formula.vars.get(slot.index()).copied().unwrap_or_else(|| bind(slot));
        self.shape(formula).rename(own)
    }

    /// The formula's shape, in its own variables and fresh bound ones.
    pub(crate) fn open(&mut self, formula: &Formula) -> Shape {
        let shift = self.slots.len() - formula.vars.len();
        if let Shape::Exists(bound, _) = self.shape(formula) {
            self.slots.resize(self.slots.len() + bound.len(), UNSEEN);
        }
        self.view(formula, |slot| slot.numbered(slot.index() + shift))
    }

    /// The atom, in the formula's own variables, whether it is negated or not.
    pub(crate) fn as_atom(&self, formula: &Formula) -> Option<Atom> {
        match self.shape(formula) {
            Shape::Atom(atom) => Some(atom.rename(|slot| formula.vars[slot.index()])),
            _ => None,
        }
    }

    /// The conjuncts under the formula's negation, if it has any.
    pub(crate) fn parts(&self, formula: &Formula) -> Option<Vec<Formula>> {
        let Shape::And(parts) = self.shape(formula) else { return None };
        Some(parts.iter().map(|part| part.rename(|slot| formula.vars[slot.index()])).collect())
    }

    /// The disjuncts of a disjunction.
    pub(crate) fn cases(&self, formula: &Formula) -> Option<Vec<Formula>> {
        let denied = formula.negated.then(|| self.parts(formula))??;
        Some(denied.into_iter().map(|part| !part).collect())
    }

    /// The conjuncts of the formulas, with nested conjunctions opened and each conjunct once.
    pub(crate) fn flatten(
        &self,
        mut pending: Vec<Formula>,
        budget: &Budget,
    ) -> Result<Vec<Formula>, Limit> {
        let mut seen = FxHashSet::default();
        let mut flat = Vec::with_capacity(pending.len());
        pending.reverse();
        let mut poll = budget.poll();
        while let Some(formula) = pending.pop() {
            poll.after(1 + formula.vars.len())?;
            budget.before_insertion(seen.len(), seen.capacity(), size_of::<Formula>())?;
            if formula.as_constant() == Some(true) || !seen.insert(formula.clone()) {
                continue;
            }
            match if formula.negated { None } else { self.parts(&formula) } {
                Some(parts) => pending.extend(parts.into_iter().rev()),
                None => flat.push(formula),
            }
        }
        Ok(flat)
    }

    pub(crate) fn span_of(&self, formula: &Formula) -> Span {
        self.nodes[formula.node.index()].span
    }

    /// The number of nodes that the formula would have as a tree, up to `u32::MAX`.
    pub(crate) fn weight(&self, formula: &Formula) -> usize {
        self.nodes[formula.node.index()].weight as usize
    }

    /// The most free variables of any subformula below only conjunctions and existential
    /// quantifiers, the formula's own negation aside.
    pub(crate) fn width(&self, formula: &Formula) -> usize {
        self.nodes[formula.node.index()].width as usize
    }

    /// Whether the formula has a `prefix` or an external automaton. Only those can depend on padding.
    pub(crate) fn is_opaque(&self, formula: &Formula) -> bool {
        self.nodes[formula.node.index()].is_opaque
    }

    pub(crate) fn has_set_quantifier(&self, formula: &Formula) -> bool {
        self.nodes[formula.node.index()].has_set_quantifier
    }

    /// Whether connectives alone lead to an existential quantifier that is not negated there.
    pub(crate) fn has_outer_exists(&self, formula: &Formula) -> bool {
        let (mut pending, mut seen) = (vec![(formula.node, formula.negated)], FxHashSet::default());
        while let Some((node, negated)) = pending.pop() {
            match &self.nodes[node.index()].shape {
                Shape::Exists(..) if !negated => return true,
                Shape::And(parts) if seen.insert((node, negated)) => {
                    pending.extend(parts.iter().map(|part| (part.node, part.negated != negated)));
                }
                _ => {}
            }
        }
        false
    }

    /// Notes that the formula, in any variables, is a restriction. That is only ever a hint.
    pub(crate) fn note_restriction(&mut self, formula: &Formula) {
        if formula.as_constant().is_none() {
            self.restrictions.insert((formula.node, formula.negated));
        }
    }

    pub(crate) fn is_restriction(&self, formula: &Formula) -> bool {
        self.restrictions.contains(&(formula.node, formula.negated))
    }

    pub(crate) fn has_restrictions(&self) -> bool {
        !self.restrictions.is_empty()
    }

    pub(crate) fn and(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut kept = Vec::new();
        for part in parts {
            match part.as_constant() {
                Some(true) => {}
                Some(false) => return part,
                None => kept.push(part),
            }
        }
        match kept.len() {
            0 | 1 => kept.pop().unwrap_or(Formula::constant(true)),
            _ => self.intern(&Shape::And(kept)),
        }
    }

    pub(crate) fn or(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(parts.into_iter().map(|part| !part))
    }

    pub(crate) fn if_else(&mut self, test: Formula, then: Formula, other: Formula) -> Formula {
        let cases = [self.and([test.clone(), then]), self.and([!test, other])];
        self.or(cases)
    }

    pub(crate) fn iff(&mut self, mut a: Formula, mut b: Formula) -> Formula {
        let negated = std::mem::take(&mut a.negated) != std::mem::take(&mut b.negated);
        let positive = match (a.as_constant(), b.as_constant()) {
            _ if a == b => Formula::constant(true),
            (Some(_), _) => b,
            (_, Some(_)) => a,
            _ => self.intern(&Shape::Iff(a, b)),
        };
        positive.negate_if(negated)
    }

    pub(crate) fn exists(&mut self, bound: &[Var], body: Formula) -> Formula {
        // The bound variables' slots come last, in the order in which they occur.
        bound.iter().for_each(|var| self.slots[var.index()] = 0);
        let (inner, free): (Vec<Var>, Vec<Var>) =
            body.vars.iter().partition(|var| self.slots[var.index()] != UNSEEN);
        bound.iter().for_each(|var| self.slots[var.index()] = UNSEEN);
        if inner.is_empty() {
            return body;
        }
        let arity = free.len();
        let known = free.iter().chain(&inner).copied().collect();
        let mut formula = self.intern_after(known, Some(arity), &Shape::Exists(inner, body));
        formula.vars.truncate(arity);
        formula
    }

    pub(crate) fn prefix(&mut self, body: Formula) -> Formula {
        if body.as_constant().is_some() {
            return body;
        }
        self.intern(&Shape::Prefix(body))
    }

    /// The formula of the given shape, which is not a quantifier.
    pub(super) fn intern(&mut self, shape: &Shape) -> Formula {
        self.intern_after(SmallVec::new(), None, shape)
    }

    /// Gives the first slots to `vars`, and the next to the others as they occur.
    fn intern_after(
        &mut self,
        mut vars: SmallVec<[Var; 4]>,
        arity: Option<usize>,
        shape: &Shape,
    ) -> Formula {
        (0..).zip(&vars).for_each(|(slot, var)| self.slots[var.index()] = slot);
        let shape = shape.rename(|var| {
            let slot = &mut self.slots[var.index()];
            if *slot == UNSEEN {
                *slot = vars.len() as u32;
                vars.push(var);
            }
            var.numbered(*slot as usize)
        });
        vars.iter().for_each(|var| self.slots[var.index()] = UNSEEN);
        let hash = FxBuildHasher.hash_one(&shape);
        let known = self.index.find(hash, |id| self.nodes[id.index()].shape == shape).copied();
        let node = known.unwrap_or_else(|| self.add(shape, hash, arity.unwrap_or(vars.len())));
        Formula { node, negated: false, vars }
    }

    fn add(&mut self, shape: Shape, hash: u64, arity: usize) -> NodeId {
        let weight = shape.children().map(|child| self.weight(child)).sum::<usize>() + 1;
        let on_spine = matches!(shape, Shape::And(_) | Shape::Exists(..));
        let below = shape.children().filter(|child| on_spine && !child.negated);
        let width = below.map(|child| self.width(child)).fold(arity, usize::max) as u32;
        let is_opaque = matches!(shape, Shape::Atom(Atom::External(..)) | Shape::Prefix(_))
            || shape.children().any(|child| self.is_opaque(child));
        let has_set_quantifier = matches!(&shape, Shape::Exists(bound, _) if bound.iter().any(|var| var.kind() == Kind::Set))
            || shape.children().any(|child| self.has_set_quantifier(child));
        let weight = weight.try_into().unwrap_or(u32::MAX);
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push(Node {
            shape,
            hash,
            span: self.span,
            weight,
            width,
            is_opaque,
            has_set_quantifier,
        });
        self.index.insert_unique(hash, id, |id| self.nodes[id.index()].hash);
        id
    }

    /// For each node, how many places in the formulas under `roots` use it, up to 255.
    pub(crate) fn uses<'a>(&self, roots: impl IntoIterator<Item = &'a Formula>) -> Vec<u8> {
        let mut uses = vec![0u8; self.nodes.len()];
        roots.into_iter().for_each(|root| uses[root.node.index()] = 1);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if uses[index] > 0 {
                for child in node.shape.children() {
                    uses[child.node.index()] = uses[child.node.index()].saturating_add(1);
                }
            }
        }
        uses
    }

    /// Copies all of `other`'s nodes here, and returns what each became. Their places and the
    /// numbers of their external automata move by the given amounts.
    pub(crate) fn absorb(
        &mut self,
        other: &Self,
        offset: u32,
        externals: usize,
        budget: &Budget,
    ) -> Result<Vec<NodeId>, Limit> {
        self.slots.resize(self.slots.len().max(other.slots.len()), UNSEEN);
        let mut copies: Vec<NodeId> = Vec::with_capacity(other.len());
        let mut poll = budget.poll();
        for node in &other.nodes {
            poll.after(8 + node.width as usize + node.shape.children().count())?;
            let mut copy = node.clone();
            let update = |child: &mut Formula| child.node = copies[child.node.index()];
            match &mut copy.shape {
                Shape::Atom(Atom::External(number, ..)) => *number += externals,
                Shape::True | Shape::Atom(_) => {}
                Shape::And(parts) => parts.iter_mut().for_each(update),
                Shape::Iff(a, b) => [a, b].into_iter().for_each(update),
                Shape::Exists(_, body) | Shape::Prefix(body) => update(body),
            }
            self.span = Span { start: node.span.start + offset, end: node.span.end + offset };
            let hash = FxBuildHasher.hash_one(&copy.shape);
            let known = self.index.find(hash, |id| self.nodes[id.index()].shape == copy.shape);
            let known = known.copied();
            copies.push(known.unwrap_or_else(|| self.add(copy.shape, hash, node.width as usize)));
        }
        let theirs = other.restrictions.iter();
        self.restrictions.extend(theirs.map(|&(node, negated)| (copies[node.index()], negated)));
        Ok(copies)
    }
}
