//! The compiler's automata for random formulas: they are minimal, and agree with brute force.

use fastrand::Rng;

use super::minimality::assert_minimal;
use super::reference::evaluate::evaluate;
use super::reference::generate::{Style, generate};
use super::reference::sample::{Sample, Value, samples};
use super::reference::world::World;
use super::{compiler, seeds, theory};
use crate::diagram::Track;
use crate::limits::Budget;
use crate::logic::{Techniques, Theory};
use crate::trees::{Side, Tree};

fn tree_of(theory: &Theory, sample: &Sample) -> Tree {
    let vars =
        theory.signature().extent.into_iter().chain(theory.variables.iter().map(|it| it.var));
    let mut tree = Tree::default();
    for (track, value) in vars.map(Track::from).zip(sample) {
        tree.booleans.extend((*value == Value::Boolean(true)).then_some(track));
        for node in value.nodes() {
            let place = (node.universe, Side::spelled(&node.path()).unwrap());
            tree.letters.entry(place).or_default().push(track);
        }
    }
    tree
}

#[test]
fn the_automata_of_formulas_are_minimal_and_have_their_values() {
    let (budget, mut minimal) = (&Budget::eager(), 0);
    for seed in seeds(50) {
        let (world, style) = (World::ALL[seed as usize % 5], Style::BOUNDED[seed as usize / 5 % 5]);
        let mut rng = Rng::with_seed(seed);
        let program = generate(style, world, &[3], rng.fork());
        let (text, samples) = (program.to_string(), samples(&program, &mut rng));
        let (theory, context) = (theory(&text, budget), format!("seed {seed}:\n{text}"));
        let (claim, techniques) = match seed % 2 {
            0 => (&theory.claims[0], Techniques::ALL),
            _ => (theory.claims[0].as_written(), Techniques::SAFE),
        };
        let mut compiler = compiler(&theory, techniques, budget);
        let automata = [&claim.defined, &claim.truth].map(|it| compiler.compile(it, None).unwrap());
        minimal += automata.iter().filter(|it| assert_minimal(it, &context)).count();
        for sample in &samples {
            let tree = tree_of(&theory, sample);
            let [defined, truth] =
                automata.each_ref().map(|it| it.accepts(&tree, &mut compiler.meter).unwrap());
            assert_eq!(
                defined.then_some(truth),
                evaluate(&program, sample),
                "{sample:?}, {context}"
            );
        }
    }
    assert!(minimal >= seeds(50).count() / 2, "{minimal}");
}
