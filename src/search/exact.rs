//! The search that always comes to an answer, from the automata of the claim's outermost parts.

use super::evaluate::{by_automaton, holds};
use super::goal::{Goal, Witness};
use super::products::{Intersect, Products};
use crate::compile::{Closing, Compiler};
use crate::limits::Stop;
use crate::logic::{Claim, Technique};

/// The first model of `claim`, which is the goal's in some form.
///
/// The first model that is defined is an example or a counterexample, so one of the two witnesses
/// needs no product of the formula's parts.
pub(super) fn search<K: Intersect>(
    compiler: &mut Compiler<'_, K>,
    goal: &Goal<K>,
    Claim { defined, truth, .. }: &Claim,
) -> Result<Witness<K>, Stop> {
    let mut context = K::context(goal.needs_letter, &mut compiler.meter)?;
    let mut products = Products { compiler, goal, closing: goal.end.map(Closing::End) };
    if !products.compiler.may(Technique::Search) {
        context.extend([products.factor(defined)?, products.factor(truth)?]);
        return K::first_of_all(context, &mut products);
    }
    let first = match goal.first_defined.get() {
        Some(known) => known.clone(),
        None => products.search(vec![defined.clone()], context.clone())?,
    };
    let Some(first) = goal.first_defined.get_or_init(|| first).clone() else { return Ok(None) };
    let is_witness = products.compiler.supposing(|compiler| {
        // On trees, the automata of the parts can be far larger without the restrictions.
        if compiler.setting.guide.is_some() {
            let facts = compiler.store.flatten(vec![defined.clone()], compiler.setting.budget)?;
            facts.iter().for_each(|fact| compiler.assume(fact));
        }
        if K::is_whole(&first) {
            holds(compiler, goal, truth, &first, by_automaton)
        } else {
            Ok(false)
        }
    })?;
    if is_witness {
        products.compiler.log.uses.note(Technique::Search);
        return Ok(Some(first));
    }
    products.search(vec![defined.clone(), truth.clone()], context)
}
