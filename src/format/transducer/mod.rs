//! Transducers as `.st` files.

mod terms;

use std::io::{self, Write};

pub(crate) use self::terms::Printer;
use crate::syntax::transducer::VERSION;
use crate::transducer::Type;
use crate::transducer::machine::{Machine, Register, Rule};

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
        writeln!(out, "\nstart {}{opening};", control.states[control.start].name)?;
        for state in control.states.iter().filter(|state| !state.rules.is_empty()) {
            writeln!(out)?;
            for rule in &state.rules {
                match rule.target {
                    Some(target) => {
                        write!(out, "{} -> {}", state.name, control.states[target].name)?
                    }
                    None => write!(out, "end {}", state.name)?,
                }
                writeln!(out, "{};", printer.clauses(rule))?;
            }
        }
        Ok(())
    }
}
