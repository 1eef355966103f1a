//! Whether an observed order of accuracy means anything, and if not, why.

use std::fmt;

/// Why an observed order cannot be trusted, or is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum OrderDoubt {
    /// An error is round-off.
    RoundOff,
    /// An error is not a finite number.
    NotFinite,
    /// The field that a distance is relative to is zero.
    ZeroField,
    /// A run is ruled by a false oscillation of its scheme.
    Ringing,
    /// The error is about as large as the field.
    Unresolved,
    /// The order has not settled, and the solution has singular points or edges.
    NotSmooth,
    /// The order has not settled, and the axes were not refined in the same ratio.
    UnevenRefinement,
    /// The order has not settled on these grids.
    GridsTooCoarse,
    /// The order has not settled at these values of ε.
    EpsilonTooLarge,
    /// The distance has reached that between the integral solver and the lattice.
    SolversDiffer,
}

impl fmt::Display for OrderDoubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::RoundOff => "the error is round-off",
            Self::NotFinite => {
                "the error is not finite; look in [exact] for a division by zero, or a root or \
                 logarithm of a negative number"
            }
            Self::ZeroField => {
                "Darwin's field is zero: that model has no free waves, and needs a source"
            }
            Self::Ringing => {
                "the scheme rings, so the runs agree on a false oscillation; choose the \
                 dissipative or the fourth-order scheme"
            }
            Self::Unresolved => {
                "the error is about as large as the field, so the wave has lost its amplitude or \
                 its phase, or has left the box; lower the CFL, end sooner or take finer grids"
            }
            Self::NotSmooth => {
                "it is not yet asymptotic, and need never be, since the field is singular at \
                 wires, point sources and the edges of objects and patches; try grids that double"
            }
            Self::UnevenRefinement => {
                "whole cells do not refine every axis in the same ratio; choose counts that keep \
                 the proportions of domain.cells"
            }
            Self::GridsTooCoarse => {
                "it is not yet asymptotic; lower the CFL, end sooner or take finer grids, and \
                 check the initial fields and the sources for jumps and kinks"
            }
            Self::EpsilonTooLarge => {
                "it is not yet asymptotic, or no other row confirms it; add smaller values of ε"
            }
            Self::SolversDiffer => {
                "Darwin's model runs on the lattice, and the distance has levelled off at that \
                 between the two solvers; more cells lower it"
            }
        })
    }
}

/// An observed order, and the logarithm of the cells or the ε at which it was observed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Observed {
    pub order: f64,
    pub log_scale: f64,
}

impl Observed {
    pub fn is_near(self, expected: f64) -> bool {
        (self.order - expected).abs() <= 0.25
    }

    /// Whether both show one order of convergence. An order that is still on its way to its limit
    /// drifts with the scale, so the allowance shrinks as the two scales come closer.
    pub fn agrees_with(self, other: Self) -> bool {
        let allowance = (0.2 * (self.log_scale - other.log_scale).abs()).min(0.15);
        self.order > 0.25 && (self.order - other.order).abs() <= allowance
    }
}

/// The p at which (h₀ᵖ − h₁ᵖ)/(h₁ᵖ − h₂ᵖ) equals `fall`, so the grids need not share one ratio.
pub(super) fn order_of_differences([coarse, middle, fine]: [f64; 3], fall: f64) -> Option<f64> {
    let predicted = |p: f64| ((coarse / middle).powf(p) - 1.0) / (1.0 - (fine / middle).powf(p));
    // Uneven ends keep the bisection off p = 0.
    let (mut low, mut high) = (-10.0, 20.1);
    if !(predicted(low)..predicted(high)).contains(&fall) {
        return None;
    }
    while high - low > 1e-9 {
        let order = 0.5 * (low + high);
        *(if predicted(order) < fall {
            &mut low
        } else {
            &mut high
        }) = order;
    }
    Some(low)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn differences_give_the_order_on_unevenly_spaced_grids() {
        let spacings = [30.0, 40.0, 50.0].map(f64::recip);
        for order in [0.5, 2.0, 4.0] {
            let [a, b, c] = spacings.map(|h: f64| 7.0 + 3.0 * h.powf(order));
            let observed = order_of_differences(spacings, (a - b) / (b - c)).unwrap();
            assert!((observed - order).abs() < 1e-5, "{observed}");
        }
    }
}
