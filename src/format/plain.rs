//! Reading a classical automaton that is given as a plain list of its transitions.

use super::listed::{Names, assemble};
use super::scanner::Scanner;
use crate::answer::Automaton;
use crate::diagram::{NodeStore, Ref, StateId, Status};
use crate::error::Error;
use crate::limits::{Budget, Bulky, Meter, Stop};
use crate::logic::Letters;
use crate::words::Graph;

const TARGETS_BETWEEN_POLLS: usize = 1 << 14;

/// The automaton over the file's labels, with all of its states under their own numbers.
pub(super) fn read_whole(name: &str, text: &str, budget: &Budget) -> Result<Automaton, Error> {
    let (scanner, meter) = (&mut Scanner::new(name, text, budget), &Meter::new(budget));
    let states = scanner.count("states")?;
    let transitions = scanner.count("transitions")?;
    let transitions_at = scanner.offset();
    let start = Ref::leaf(StateId(scanner.index("the start state", states)? as u32));
    let status = read_status(scanner, states, meter)?;
    let (labels, codes) = read_labels(scanner, budget)?;
    if states.checked_mul(labels.len()) != Some(transitions) {
        scanner.move_to(transitions_at);
        let needed = states as u64 * labels.len() as u64;
        return Err(scanner
            .error(format!("expected {needed} transitions"))
            .with_help("each state needs exactly one transition for each label"));
    }
    let targets = read_transitions(scanner, states, labels.len(), codes, meter)?;
    scanner.finish()?;

    let (count, mut names) = (labels.len(), Bulky::new(Vec::new(), budget));
    for label in labels {
        budget.check()?;
        names.push(label.to_owned());
    }
    let alphabet = Bulky::new(Letters::Named(names.into_inner()), budget);
    let bits = alphabet.bits() as u32;
    let mut store = NodeStore::new(transitions - states, meter)?;
    let mut roots = Vec::with_capacity(states);
    for (state, row) in targets.chunks(count).enumerate() {
        if (state + 1) * count % TARGETS_BETWEEN_POLLS < count {
            budget.check()?;
        }
        roots.push(select(row, 0, bits, &mut store, meter)?);
    }
    let dfa = assemble(Graph { nodes: store.nodes, roots, start }, status, bits as usize, meter)?;
    Ok(Automaton { dfa, variables: Vec::new(), alphabet: Some(alphabet.into_inner()) })
}

fn read_status(
    scanner: &mut Scanner<'_>,
    states: usize,
    meter: &Meter<'_>,
) -> Result<Vec<Status>, Error> {
    let accepting = scanner.index("the number of final states", states + 1)?;
    let mut status = meter.filled(Status::Undefined, states)?;
    for listed in 0..states {
        let state = scanner.index("a state", states)?;
        if status[state] != Status::Undefined {
            return Err(scanner.error(format!("state {state} is listed twice")));
        }
        status[state] = Status::from(listed < accepting);
    }
    Ok(status)
}

fn read_labels<'a>(
    scanner: &mut Scanner<'a>,
    budget: &Budget,
) -> Result<(Vec<&'a str>, Names<'a>), Error> {
    let count = scanner.count("labels")?;
    if count == 0 {
        return Err(scanner.expected("at least one label"));
    }
    let mut seen = Names::new(count, budget)?;
    let label = |_| {
        let label = scanner.word("a label")?;
        seen.add(label).map_err(|fault| scanner.error(fault))?;
        Ok(label)
    };
    Ok(((0..count).map(label).collect::<Result<_, Error>>()?, seen))
}

/// The target of each state on each label, state by state.
fn read_transitions(
    scanner: &mut Scanner<'_>,
    states: usize,
    labels: usize,
    codes: Names<'_>,
    meter: &Meter<'_>,
) -> Result<Vec<Ref>, Error> {
    let mut targets = meter.filled(Ref::NONE, states * labels)?;
    for _ in 0..targets.len() {
        let (source, target) =
            (scanner.index("a state", states)?, scanner.index("a state", states)?);
        let label = scanner.word("a label")?;
        let code =
            codes.number(label).ok_or_else(|| scanner.expected("one of the listed labels"))?;
        let slot = &mut targets[source * labels + code];
        if std::mem::replace(slot, Ref::leaf(StateId(target as u32))) != Ref::NONE {
            return Err(scanner.error(format!("state {source} has two transitions on `{label}`")));
        }
    }
    Ok(targets)
}

/// The diagram, from `level` on, that leads on the number i to `targets[i]`. A number that is no
/// letter acts as some letter, the same one in every state, so it tells no states apart.
fn select(
    targets: &[Ref],
    level: u32,
    bits: u32,
    store: &mut NodeStore,
    meter: &Meter<'_>,
) -> Result<Ref, Stop> {
    if let [only] = targets {
        return Ok(*only);
    }
    if targets.len() >= TARGETS_BETWEEN_POLLS {
        meter.budget().check()?;
    }
    let (low, high) = targets.split_at(targets.len().min(1 << (bits - 1 - level)));
    let low = select(low, level + 1, bits, store, meter)?;
    if high.is_empty() {
        return Ok(low);
    }
    let high = select(high, level + 1, bits, store, meter)?;
    store.make(level, low, high, meter)
}
