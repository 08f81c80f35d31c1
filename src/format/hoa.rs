//! The Hanoi Omega-Automata format, which Spot reads.
//!
//! It has no finite words. As in Spot, a word is accepted if it ends in a state of the Büchi set.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::answer::Automaton;
use crate::diagram::{Ref, StateId, Status};
use crate::error::Error;
use crate::limits::Budget;
use crate::syntax::ast::Kind;

/// A longer label becomes an alias, so the text grows with the diagrams, not with their paths.
const MAX_LABEL: usize = 80;

/// For each state that a diagram leads to, in ascending order, the label of the letters that do.
type Fan = Vec<(StateId, String)>;

pub(crate) fn render(automaton: &Automaton, budget: &Budget) -> Result<String, Error> {
    if let Some(boolean) = automaton.variables.iter().find(|it| it.kind == Kind::Boolean) {
        return Err(Error::input(format!("HOA has no place for the Boolean `{}`", boolean.name))
            .with_help("write the automaton as JSON, or use `0 in P` for the Boolean"));
    }
    let (dfa, tracks, mut poll) = (&automaton.dfa, automaton.tracks(), budget.poll());
    let (start, count) = (automaton.start(), tracks.len());
    let mut text =
        format!("HOA: v1\ntool: \"mso\"\nStates: {}\nStart: {start}\nAP: {count}", dfa.states());
    for track in &tracks {
        _ = write!(text, " \"{}\"", track.name.replace('\\', "\\\\").replace('"', "\\\""));
    }
    text += "\nacc-name: Buchi\nAcceptance: 1 Inf(0)\n";
    text += "properties: trans-labels explicit-labels state-acc complete deterministic\n";

    let (mut fans, mut aliases) = (Vec::<Fan>::new(), FxHashMap::default());
    let fan = |fans: &[Fan], diagram: Ref| match diagram.is_leaf() {
        true => vec![(diagram.state(), "t".to_owned())],
        false => fans[diagram.index()].clone(),
    };
    for node in &dfa.graph().nodes {
        let mut joined =
            join(dfa.tracks()[node.level as usize].0, fan(&fans, node.low), fan(&fans, node.high));
        poll.after(4 * joined.len())?;
        for (_, label) in joined.iter_mut().filter(|(_, label)| label.len() > MAX_LABEL) {
            let next = aliases.len();
            let number =
                aliases.entry(std::mem::take(label)).or_insert_with_key(|label: &String| {
                    _ = writeln!(text, "Alias: @a{next} {label}");
                    next
                });
            *label = format!("@a{number}");
        }
        fans.push(joined);
    }
    text += "--BODY--\n";
    for (state, (&root, &status)) in dfa.graph().roots.iter().zip(dfa.status()).enumerate() {
        _ = writeln!(text, "State: {state}{}", if status == Status::Accept { " {0}" } else { "" });
        for (target, label) in fan(&fans, root) {
            poll.after(4)?;
            _ = writeln!(text, "[{label}] {}", target.0);
        }
    }
    Ok(text + "--END--\n")
}

/// The fan of a test of one proposition.
fn join(proposition: u32, low: Fan, high: Fan) -> Fan {
    let mut sides = std::collections::BTreeMap::<StateId, [Option<String>; 2]>::new();
    for (side, fan) in [low, high].into_iter().enumerate() {
        fan.into_iter()
            .for_each(|(target, label)| sides.entry(target).or_default()[side] = Some(label));
    }
    let case = |sign: &str, rest: &str| match rest {
        "t" => format!("{sign}{proposition}"),
        _ if rest.contains('|') => format!("{sign}{proposition} & ({rest})"),
        _ => format!("{sign}{proposition} & {rest}"),
    };
    let label = |sides: &[Option<String>; 2]| match sides.each_ref().map(Option::as_deref) {
        [Some(low), Some(high)] if low == high => low.to_owned(),
        [Some("t"), Some(high)] => format!("!{proposition} | {high}"),
        [Some(low), Some("t")] => format!("{proposition} | {low}"),
        [low, high] => Vec::from_iter(
            low.map(|it| case("!", it)).into_iter().chain(high.map(|it| case("", it))),
        )
        .join(" | "),
    };
    sides.iter().map(|(&target, sides)| (target, label(sides))).collect()
}
