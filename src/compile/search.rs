use super::finish::after_zeros;
use super::{Compiler, Layout};
use crate::automaton::{Dfa, Status, Stop, Word};
use crate::logic::{Claim, End};

impl Compiler<'_> {
    pub(crate) fn witness(
        &mut self,
        claim: &Claim,
        value: bool,
        layout: &Layout,
    ) -> Result<Option<Word>, Stop> {
        let defined = self.compile(&layout.place(&claim.defined), layout.end)?;
        let truth = self.compile(&layout.place(&claim.truth).negate_if(!value), layout.end)?;
        let positions = layout.positions();
        let legal = if positions.is_empty() && !matches!(layout.end, Some(End::Last(_))) {
            Dfa::constant(true)
        } else {
            after_zeros(positions, false, &mut self.meter)?
        };
        let all = self.multiply(vec![defined, truth, legal])?;
        Ok(all.shortest(Status::Accept, &self.meter)?.map(|word| layout.outside(&word)))
    }
}
