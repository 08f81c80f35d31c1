//! The order of the products in a conjunction.

use super::factors::Factors;
use crate::compile::context::Site;
use crate::compile::{Compiler, Kernel};
use crate::limits::Stop;

impl<K: Kernel> Compiler<'_, K> {
    /// The intersection, whatever facts are assumed.
    pub(crate) fn multiply(&mut self, automata: Vec<K>) -> Result<K, Stop> {
        self.multiply_at(automata, None)
    }

    /// The intersection: again and again, the smallest factor with the one most like it.
    pub(super) fn multiply_at(
        &mut self,
        automata: Vec<K>,
        site: Option<Site<'_>>,
    ) -> Result<K, Stop> {
        match &automata[..] {
            [only] => return Ok(only.clone()),
            [a, b] => return self.pair(a, b, site),
            _ => {}
        }
        let mut factors = Factors::new(self.tuning());
        automata.into_iter().for_each(|factor| factors.add(factor, 0));
        while let Some(factor) = factors.take_smallest() {
            let Some(partner) = factors.partner(&factor) else { return Ok(factor) };
            let product = self.pair(&factor, &factors.take(partner), site)?;
            if product.as_constant() == Some(false) {
                return Ok(product);
            }
            factors.add(product, 0);
        }
        Ok(K::constant(true))
    }

    /// The context prunes the product just as well from the smaller side, where it costs less.
    fn pair(&mut self, a: &K, b: &K, site: Option<Site<'_>>) -> Result<K, Stop> {
        let (small, large) = if a.size() <= b.size() { (a, b) } else { (b, a) };
        let (Some(site), None) = (site, small.as_constant()) else {
            return self.intersection(a, b);
        };
        let allowance = if large.size() >= self.tuning().large_product {
            0
        } else {
            self.tuning().product_without_context.at(a.size() + b.size())
        };
        self.in_context(&[a, b], site, allowance, |this, context| {
            let small = this.intersection(small, context)?;
            this.intersection(&small, large)
        })
    }
}
