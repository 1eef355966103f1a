//! The time schemes that a scenario can choose.

use super::{Word, words};

words! {
    /// A way to advance in time.
    #[non_exhaustive]
    pub enum Scheme {
        /// Second order and implicit; damps what it cannot resolve.
        Dissipative = "dissipative",
        /// Second order and implicit; keeps the energy, and lags in phase.
        Dispersive = "dispersive",
        /// The implicit Runge-Kutta method ESDIRK4(3)6L\[2\]SA.
        FourthOrder = "fourth-order" | "4th-order" | "esdirk",
        /// Yee's leapfrog, stable only for short steps.
        Explicit = "explicit" | "yee" | "leapfrog" | "fdtd",
    }
}

impl Scheme {
    /// Its word in a scenario file.
    pub const fn name(self) -> &'static str {
        Self::WORDS[self as usize].0
    }
}
