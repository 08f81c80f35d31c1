//! A program's claims in ordinary logic, made ready for a session's questions.

use bumpalo::Bump;

use super::{Program, Session};
use crate::error::Error;
use crate::logic::{Fork, OrdinaryClaim, Relowered, Semantics, lower_again};

impl Program {
    /// How proofs read it. If it has no forks, MONA's reading is that of ordinary logic.
    pub(super) fn semantics_of_proofs(&self) -> Semantics<'static> {
        if self.theory.has_forks { Semantics::Ordinary } else { Semantics::Mona }
    }
}

impl Session<'_> {
    /// The claims with these indices, in the session's store, and the program's forks in no order.
    pub(crate) fn ordinary_claims(
        &mut self,
        indices: &[usize],
        semantics: Semantics<'_>,
    ) -> Result<(Vec<OrdinaryClaim>, Vec<Fork>), Error> {
        let Self { program, budget, .. } = *self;
        let arena = Bump::new();
        let file = program.parse_again(&arena, budget)?;
        let conventions = program.solver.options.conventions();
        let Relowered { store, claims, forks } = lower_again(
            file,
            &program.sources[0],
            &program.theory,
            conventions,
            semantics,
            budget,
        )?;
        let adopted = self.adopt(&store)?;
        let mut own = Vec::new();
        for &index in indices {
            let mut claim = claims[index].clone();
            claim.formulas_mut().into_iter().for_each(|formula| *formula = adopted.get(formula));
            self.search.add(|store| {
                store.check(budget)?;
                let counted = program.theory.counted_assignments(
                    index,
                    program.ignores_padding,
                    store,
                    budget,
                )?;
                for assumed in [&mut claim.assumed.surely, &mut claim.assumed.possibly] {
                    *assumed = store.and([counted.clone(), assumed.clone()]);
                }
                Ok(())
            })?;
            own.push(claim);
        }
        Ok((own, Vec::from_iter(forks)))
    }
}
