//! `model` and `[solver]`: which equations are solved, and how.

use super::{Spec, words};

words! {
    /// The equations.
    pub(crate) enum Model {
        Maxwell = "maxwell",
        /// Maxwell's equations without the transverse displacement current.
        Darwin = "darwin",
    }
}

impl Model {
    /// Whether it keeps the transverse displacement current, and so has waves.
    pub fn has_waves(self) -> bool {
        match self {
            Self::Maxwell => true,
            Self::Darwin => false,
        }
    }

    /// Its name in a caption. The usual model goes without saying.
    pub fn label(self) -> Option<&'static str> {
        match self {
            Self::Maxwell => None,
            Self::Darwin => Some("Darwin model"),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Solver {
    pub method: Method,
    pub formulation: Formulation,
    pub summation: Summation,
    pub quadrature: Quadrature,
    /// The treecode's opening parameter.
    pub theta: f64,
    /// The order of the treecode's Taylor expansions.
    pub order: usize,
    /// The relative residual at which an iterative solve stops.
    pub tolerance: f64,
    pub difference: Difference,
    pub surfaces: Surfaces,
}

words! {
    /// How Yee's grid takes the surface of metal.
    pub(crate) enum Surfaces {
        /// Edges and faces keep the parts of them that lie outside it.
        Cut = "cut" | "conformal",
        /// Each edge is metal or is not.
        Steps = "steps" | "staircase",
    }
}

/// The backward difference that gives E from the levels of w, in the multistep schemes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Difference {
    SecondOrder,
    ThirdOrder,
}

impl Solver {
    /// Its name in a caption. The usual solver goes without saying.
    pub fn label(&self) -> Option<&'static str> {
        match (self.method, self.formulation) {
            (Method::Lattice, Formulation::W) => None,
            (Method::Lattice, Formulation::Lorenz) => Some("Lorenz gauge"),
            (Method::Lattice, Formulation::Coulomb) => Some("Coulomb gauge"),
            (Method::Direct, _) => Some("direct integral solver"),
            (Method::Indirect, _) => Some("indirect integral solver"),
            (Method::Vector, _) => Some("vector integral solver"),
        }
    }
}

words! {
    /// How a step's modified Helmholtz equation is solved.
    pub(crate) enum Method {
        /// On Yee's grid.
        Lattice = "lattice",
        Direct = "direct",
        Indirect = "indirect",
        Vector = "vector",
    }
}

impl Method {
    /// Whether it solves a boundary integral equation, and so has no Yee grid.
    pub fn is_integral(self) -> bool {
        match self {
            Self::Direct | Self::Indirect | Self::Vector => true,
            Self::Lattice => false,
        }
    }
}

words! {
    /// The unknowns.
    pub(crate) enum Formulation {
        /// The time integral of E.
        W = "w",
        Lorenz = "lorenz" | "lorentz",
        Coulomb = "coulomb",
    }
}

impl Formulation {
    /// Whether the unknowns are a scalar and a vector potential, in some gauge.
    pub fn uses_potentials(self) -> bool {
        match self {
            Self::Lorenz | Self::Coulomb => true,
            Self::W => false,
        }
    }
}

words! {
    /// How an integral solver adds up its sources.
    pub(crate) enum Summation {
        Fft = "fft",
        Treecode = "treecode",
        Pairwise = "pairwise",
    }
}

words! {
    /// How an integral solver integrates near the kernel's singularity.
    pub(crate) enum Quadrature {
        Corrected = "corrected",
        Published = "published",
    }
}

impl Spec {
    /// Whether the cells differ, so that the integral solver's sums are no convolutions.
    pub fn has_uneven_cells(&self) -> bool {
        self.domain.is_graded() || !self.objects.is_empty()
    }

    pub fn uses_treecode(&self) -> bool {
        self.solver.method.is_integral()
            && match self.solver.summation {
                Summation::Fft => self.has_uneven_cells(),
                Summation::Treecode => true,
                Summation::Pairwise => false,
            }
    }
}
