//! The energy ledger: the field that its powers are taken from, and whether it adds up.

use ndarray::Array3;

use super::{Reading, Simulation};
use crate::{field::Points, geometry::Axis, solver::time::PowerRule};

/// Watches stored + absorbed + heat − supplied since the last change of settings. A scheme can only lose
/// energy, and in one step not much more than the fields hold, so anything else is an error.
pub(super) struct Audit {
    /// The balance once the start-up steps are over.
    first_balance: f64,
    last_balance: f64,
    peak_energy: f64,
    /// The most that the balance has risen over its first value.
    max_gain: f64,
    /// Its largest change in one step.
    max_jump: f64,
}

fn balance(reading: &Reading) -> f64 {
    reading.energy + reading.absorbed + reading.heat - reading.supplied
}

impl Audit {
    pub fn new(reading: &Reading) -> Self {
        Self {
            first_balance: balance(reading),
            last_balance: balance(reading),
            peak_energy: reading.energy,
            max_gain: 0.0,
            max_jump: 0.0,
        }
    }

    /// `steps` counts from the last change of settings.
    pub fn record(&mut self, reading: &Reading, steps: u64) {
        /// After an abrupt start, so many steps can each be off by about the stored energy.
        const START_UP_STEPS: u64 = 3;
        let now = balance(reading);
        if steps <= START_UP_STEPS {
            self.first_balance = now;
        }
        let round_off = 1e-9
            * reading
                .supplied
                .abs()
                .max(reading.absorbed.abs())
                .max(reading.heat);
        self.peak_energy = self.peak_energy.max(reading.energy).max(round_off);
        self.max_gain = self.max_gain.max(now - self.first_balance);
        self.max_jump = self.max_jump.max((self.last_balance - now).abs());
        self.last_balance = now;
    }

    /// A multistep scheme's energy lags by half a step, which allows a gain of half the peak. Its
    /// first step after an abrupt start loses three times what it then stores.
    pub fn is_far_off(&self) -> bool {
        self.max_gain > 0.5 * self.peak_energy || self.max_jump > 4.0 * self.peak_energy
    }
}

impl Simulation {
    /// How the last step's work and outflow were summed.
    pub(crate) fn power_rule(&self) -> PowerRule {
        self.engine.power_rule()
    }

    /// The estimate of E that [`Simulation::power_rule`] takes the power from.
    pub(crate) fn ledger_e(&self, component: Axis, points: &Points) -> Option<Array3<f64>> {
        self.engine.ledger_e(component, points)
    }
}
