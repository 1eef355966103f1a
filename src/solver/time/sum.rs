//! Lazy linear combinations of the fields that a resolvent stores.

use std::ops::{Add, Div, Mul, Sub};

/// The most fields that any scheme keeps at once.
pub(crate) const SLOTS: usize = 8;

/// The index of one of the fields that a resolvent stores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(pub usize);

/// A weight for each slot. Nothing is added up until a resolvent passes over memory.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sum([f64; SLOTS]);

impl Sum {
    pub const ZERO: Self = Self([0.0; SLOTS]);

    pub fn of(slot: Slot) -> Self {
        let mut weights = [0.0; SLOTS];
        weights[slot.0] = 1.0;
        Self(weights)
    }

    /// The weight of one slot, and the sum of the others.
    pub fn split_off(mut self, slot: Slot) -> (f64, Self) {
        (std::mem::take(&mut self.0[slot.0]), self)
    }

    /// The slots with a weight other than zero. The others may not exist, and must not be read.
    pub fn terms(&self) -> impl Iterator<Item = (Slot, f64)> + '_ {
        let used = self
            .0
            .iter()
            .enumerate()
            .filter(|(_, weight)| **weight != 0.0);
        used.map(|(index, &weight)| (Slot(index), weight))
    }
}

impl Add for Sum {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|slot| self.0[slot] + other.0[slot]))
    }
}

impl Sub for Sum {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -1.0 * other
    }
}

impl Mul<Sum> for f64 {
    type Output = Sum;

    fn mul(self, sum: Sum) -> Sum {
        Sum(sum.0.map(|weight| self * weight))
    }
}

impl Div<f64> for Sum {
    type Output = Self;

    fn div(self, divisor: f64) -> Self {
        Self(self.0.map(|weight| weight / divisor))
    }
}
