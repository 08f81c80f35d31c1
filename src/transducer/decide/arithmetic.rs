//! The operators on numbers whose bits are diagrams, the least significant first. Bits past the end
//! of such a number are 0.

use super::diagrams::{Diagram, Diagrams, Made};
use crate::transducer::term::{Operator, width};

type Number = Vec<Diagram>;

impl Diagrams<'_> {
    pub(in crate::transducer) fn number(&self, value: u64) -> Number {
        (0..width(value)).map(|bit| self.constant(value >> bit & 1 == 1)).collect()
    }

    pub(in crate::transducer) fn bit(&self, number: &[Diagram], bit: usize) -> Diagram {
        number.get(bit).unwrap_or(&self.no).clone()
    }

    /// The lowest `width` bits of the result.
    pub(super) fn operate(
        &mut self,
        operator: Operator,
        a: &[Diagram],
        b: &[Diagram],
        width: usize,
    ) -> Made<Number> {
        let mut result = match operator {
            Operator::Add => self.add(a, b, false, width)?,
            Operator::Subtract => self.add(a, b, true, width)?,
            Operator::Multiply => self.multiply(a, b, width)?,
            Operator::Divide | Operator::Remainder => {
                let (quotient, remainder) = self.divide(a, b)?;
                let by_zero = self.equal(b, &[])?;
                let wanted = if operator == Operator::Divide { quotient } else { remainder };
                self.select(&by_zero, &[], &wanted)?
            }
            Operator::And | Operator::Both => self.bitwise(a, b, width, Self::and)?,
            Operator::Or | Operator::Either => self.bitwise(a, b, width, Self::or)?,
            Operator::Xor => self.bitwise(a, b, width, Self::xor)?,
            Operator::ShiftLeft => self.shift(a, b, true)?,
            Operator::ShiftRight => self.shift(a, b, false)?,
            Operator::Equal => vec![self.equal(a, b)?],
            Operator::Unequal => vec![self.equal(a, b).and_then(|equal| self.not(&equal))?],
            Operator::Less => vec![self.less(a, b, false)?],
            Operator::AtMost => vec![self.less(a, b, true)?],
        };
        result.truncate(width);
        Ok(result)
    }

    pub(super) fn select(&mut self, first: &Diagram, a: &[Diagram], b: &[Diagram]) -> Made<Number> {
        self.bitwise(a, b, a.len().max(b.len()), |diagrams, a, b| diagrams.choose(first, a, b))
    }

    pub(in crate::transducer) fn equal(&mut self, a: &[Diagram], b: &[Diagram]) -> Made {
        let same = self.bitwise(a, b, a.len().max(b.len()), Self::same)?;
        self.all(same)
    }

    pub(in crate::transducer) fn less(
        &mut self,
        a: &[Diagram],
        b: &[Diagram],
        or_equal: bool,
    ) -> Made {
        (0..a.len().max(b.len())).try_fold(self.constant(or_equal), |so_far, bit| {
            let (a, b) = (self.bit(a, bit), self.bit(b, bit));
            let differ = self.xor(&a, &b)?;
            self.choose(&differ, &b, &so_far)
        })
    }

    fn bitwise(
        &mut self,
        a: &[Diagram],
        b: &[Diagram],
        width: usize,
        gate: impl Fn(&mut Self, &Diagram, &Diagram) -> Made,
    ) -> Made<Number> {
        let one = |bit| {
            let (a, b) = (self.bit(a, bit), self.bit(b, bit));
            gate(self, &a, &b)
        };
        (0..width).map(one).collect()
    }

    fn add(&mut self, a: &[Diagram], b: &[Diagram], subtracts: bool, width: usize) -> Made<Number> {
        let (mut sum, mut carry) = (Vec::new(), self.no.clone());
        for bit in 0..width {
            let (a, b) = (self.bit(a, bit), self.bit(b, bit));
            let differ = self.xor(&a, &b)?;
            sum.push(self.xor(&differ, &carry)?);
            carry = match subtracts {
                true => self.choose(&differ, &b, &carry)?,
                false => self.choose(&differ, &carry, &b)?,
            };
        }
        Ok(sum)
    }

    fn multiply(&mut self, a: &[Diagram], b: &[Diagram], width: usize) -> Made<Number> {
        let mut product = Vec::new();
        for (place, bit) in b.iter().enumerate() {
            if *bit != self.no {
                let row = self.select(bit, &self.moved_up(a, place), &[])?;
                product = self.add(&product, &row, false, width)?;
            }
        }
        Ok(product)
    }

    /// Long division. The results mean nothing where `b` is 0.
    fn divide(&mut self, a: &[Diagram], b: &[Diagram]) -> Made<(Number, Number)> {
        let (mut quotient, mut rest) = (Vec::new(), Vec::new());
        for bit in a.iter().rev() {
            rest.insert(0, bit.clone());
            let fits = self.less(b, &rest, true)?;
            let smaller = self.add(&rest, b, true, b.len())?;
            rest.truncate(b.len());
            rest = self.select(&fits, &smaller, &rest)?;
            quotient.insert(0, fits);
        }
        Ok((quotient, rest))
    }

    fn shift(&mut self, a: &[Diagram], amount: &[Diagram], is_left: bool) -> Made<Number> {
        amount.iter().enumerate().try_fold(a.to_vec(), |number, (place, bit)| {
            let distance = 1 << place.min(6);
            let moved = match is_left {
                _ if *bit == self.no => return Ok(number),
                true => self.moved_up(&number, distance),
                false => number.iter().skip(distance).cloned().collect(),
            };
            self.select(bit, &moved, &number)
        })
    }

    fn moved_up(&self, number: &[Diagram], places: usize) -> Number {
        std::iter::repeat_n(&self.no, places).chain(number).take(64).cloned().collect()
    }
}
