//! `[units]`: what the scenario's numbers are in SI.

use super::Spec;
use crate::{
    formula::units::{Dimension, LIGHT_SPEED},
    support::numbers::significant,
};

impl Spec {
    /// One of the scenario's units in metres, seconds or hertz, if it has a unit of length.
    pub fn unit(&self, dimension: Dimension) -> Option<f64> {
        let length = self.unit_length?;
        Some(match dimension {
            Dimension::Length => length,
            Dimension::Time => length / (self.epsilon * LIGHT_SPEED),
            Dimension::Frequency => self.epsilon * LIGHT_SPEED / length,
        })
    }

    /// As in `2.4 GHz`.
    pub fn in_si(&self, dimension: Dimension, value: f64, digits: usize) -> Option<String> {
        let value = value * self.unit(dimension)?;
        let (name, size) = dimension.handy_unit(value);
        Some(format!("{} {name}", significant(value / size, digits)))
    }

    /// As in `0.08`, or with units `0.08 (2.4 GHz)`.
    pub fn read_out(&self, dimension: Dimension, value: f64, digits: usize) -> String {
        let si = self
            .in_si(dimension, value, digits)
            .map(|si| format!(" ({si})"));
        significant(value, digits) + &si.unwrap_or_default()
    }
}
