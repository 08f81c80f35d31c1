//! Transducers as `.st` files.

mod picture;
mod terms;

use std::io::{self, Write};

pub(crate) use self::terms::Printer;
use super::Type;
use super::machine::{Machine, Register, Rule};
use super::syntax::VERSION;

const LINE_LENGTH: usize = 100;

impl Machine {
    pub(crate) fn printer(&self) -> Printer<'_> {
        Printer::new(self, self.control.rules().flat_map(Rule::terms))
    }

    /// The declarations of the registers and of the named terms, without their `;`.
    pub(crate) fn declarations(&self, printer: &Printer<'_>) -> impl Iterator<Item = String> {
        let registers = self.signature.registers.iter().map(|Register { name, kind, initial }| {
            let value =
                if *kind == Type::Char { kind.literal(*initial) } else { initial.to_string() };
            format!("register {name}: {kind} = {value}")
        });
        registers.chain(printer.named.iter().map(|&term| printer.definition(term)))
    }

    pub(crate) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let (Self { signature, control, .. }, printer) = (self, self.printer());
        writeln!(
            out,
            "version {VERSION};\ninput {};\noutput {};",
            signature.input, signature.output
        )?;
        self.declarations(&printer).try_for_each(|declaration| writeln!(out, "{declaration};"))?;
        let opening = printer.output(control.opening.iter().copied().map(Ok));
        writeln!(
            out,
            "\n{};",
            wrapped(format!("start {}", control.states[control.start].name), &[opening])
        )?;
        for state in control.states.iter().filter(|state| !state.rules.is_empty()) {
            writeln!(out)?;
            for rule in &state.rules {
                let head = match rule.target {
                    Some(target) => format!("{} -> {}", state.name, control.states[target].name),
                    None => format!("end {}", state.name),
                };
                writeln!(out, "{};", wrapped(head, &printer.clauses(rule)))?;
            }
        }
        Ok(())
    }
}

/// A declaration on one line if it fits. Otherwise each clause starts a line, and goes on in others.
fn wrapped(mut text: String, clauses: &[Vec<String>]) -> String {
    let pieces = clauses.iter().flatten();
    let fits = text.len() + pieces.map(|piece| 1 + piece.len()).sum::<usize>() < LINE_LENGTH;
    let mut line_start = 0;
    for (at, piece) in clauses.iter().flat_map(|clause| clause.iter().enumerate()) {
        if fits || at > 0 && text.len() - line_start + piece.len() < LINE_LENGTH {
            text.push(' ');
        } else {
            line_start = text.len() + 1;
            text += if at == 0 { "\n    " } else { "\n        " };
        }
        text += piece;
    }
    text
}
