//! The time schemes that a scenario can choose, and what the rest of the program may ask of one.
//!
//! Their coefficients are in `solver::time`, where a test holds this table against them.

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

struct Properties {
    summary: &'static str,
    order: u32,
    is_multistep: bool,
    unresolved: Unresolved,
    wall_layer: f64,
}

/// What a scheme does to a mode that is far too fast for its step.
#[derive(PartialEq)]
enum Unresolved {
    Decays,
    Rings,
    Grows,
}

impl Scheme {
    fn properties(self) -> Properties {
        match self {
            Self::Dissipative => Properties {
                summary: "The paper's first scheme: stable at any step, and damps what it cannot resolve.",
                order: 2,
                is_multistep: true,
                unresolved: Unresolved::Decays,
                wall_layer: 0.0,
            },
            Self::Dispersive => Properties {
                summary: "The paper's second scheme: stable at any step and keeps the energy, but waves lag.",
                order: 2,
                is_multistep: true,
                unresolved: Unresolved::Rings,
                wall_layer: 0.0,
            },
            Self::FourthOrder => Properties {
                summary: "Five solves a step, stable at any step, and far more accurate.",
                order: 4,
                is_multistep: false,
                unresolved: Unresolved::Decays,
                wall_layer: 0.7,
            },
            Self::Explicit => Properties {
                summary: "Yee's leapfrog: cheap, but it blows up once light crosses too much of a cell in a step.",
                order: 2,
                is_multistep: false,
                unresolved: Unresolved::Grows,
                wall_layer: 0.0,
            },
        }
    }

    /// Its word in a scenario file.
    pub const fn name(self) -> &'static str {
        Self::WORDS[self as usize].0
    }

    /// One sentence about it, for the screen.
    pub(crate) fn summary(self) -> &'static str {
        self.properties().summary
    }

    /// Its order of accuracy in δt.
    pub(crate) fn order(self) -> u32 {
        self.properties().order
    }

    /// Whether it is stable at any step.
    pub(crate) fn is_implicit(self) -> bool {
        self.properties().unresolved != Unresolved::Grows
    }

    /// Whether it keeps earlier levels of w, which `time.start` may take from the exact solution.
    pub(crate) fn is_multistep(self) -> bool {
        self.properties().is_multistep
    }

    /// Whether a mode that is too fast for the step keeps its amplitude, as a false oscillation.
    pub(crate) fn rings(self) -> bool {
        self.properties().unresolved == Unresolved::Rings
    }

    /// The depth, in units of c·δt, of the boundary layer that its stages leave on a driven wall.
    pub(crate) fn wall_layer(self) -> f64 {
        self.properties().wall_layer
    }
}
