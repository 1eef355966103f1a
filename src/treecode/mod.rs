//! The Cartesian Taylor treecode for the screened Coulomb potential, on any set of particles.
//!
//! It sums φ(x) = Σ qⱼ G(x − yⱼ) with G = exp(−κr)/(4πr), in a time that grows about as N. Two
//! clusters, of sources and of targets, act through Taylor series about both centres if neither radius
//! exceeds θ times their distance, and not at all once G has decayed between them. The series are those
//! of Li, Johnston and Krasny, *A Cartesian treecode for screened Coulomb interactions* (2009), used
//! from cluster to cluster as in the fast multipole method.
//!
//! ```
//! use moltscope::treecode::Treecode;
//!
//! let particles = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0]];
//! let (kappa, theta, order) = (2.0, 0.5, 9);
//! let treecode = Treecode::new(&particles, kappa, theta, order)?;
//! let potentials = treecode.potentials(&[1.0, -1.0], &particles)?;
//! assert!((potentials[1] - (-kappa).exp() / (4.0 * std::f64::consts::PI)).abs() < 1e-15);
//! # Ok::<(), moltscope::Error>(())
//! ```

mod expansion;
mod interactions;
mod pairs;
mod particles;
mod passes;
mod quadrature;
mod translation;
mod traversal;
mod tree;

use std::fmt;

pub(crate) use interactions::{Elements, Interactions, Piece};
use tree::Tree;
pub(crate) use tree::{ClusterBox, cluster_boxes};

use crate::support::error::{Error, Result};

const MAX_ORDER: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Accuracy {
    pub kappa: f64,
    pub theta: f64,
    pub order: usize,
}

impl Accuracy {
    /// The error of a series at the opening angle, as a share of its unscreened sum.
    fn truncation(self) -> f64 {
        self.theta.powi(self.order as i32 + 1)
    }

    /// The highest degree of a translation, which the two clusters' series share.
    fn degree(self) -> usize {
        self.order + 2
    }
}

/// What a sum gives at each target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parts {
    /// The derivatives are left at zero.
    Value,
    WithGradient,
}

impl Parts {
    fn count(self) -> usize {
        match self {
            Self::Value => 1,
            Self::WithGradient => 4,
        }
    }
}

/// Particles sorted into clusters, ready for any charges and any targets.
pub struct Treecode {
    tree: Tree,
    accuracy: Accuracy,
}

impl fmt::Debug for Treecode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Treecode")
            .field("particles", &self.tree.points.len())
            .field("accuracy", &self.accuracy)
            .finish_non_exhaustive()
    }
}

/// The potential at one target, with its gradient there.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Potential {
    /// φ
    pub value: f64,
    /// ∇φ
    pub gradient: [f64; 3],
}

impl Treecode {
    /// Takes κ ≥ 0, 0 < θ < 1 and an order up to 16. The error falls about as θ to that order.
    pub fn new(particles: &[[f64; 3]], kappa: f64, theta: f64, order: usize) -> Result<Self> {
        let fault = if !(kappa >= 0.0 && kappa.is_finite()) {
            format!("κ must be finite and not negative, but it is {kappa}")
        } else if !(theta > 0.0 && theta < 1.0) {
            format!("θ must lie between 0 and 1, but it is {theta}")
        } else if order > MAX_ORDER {
            format!("the order must be at most {MAX_ORDER}, but it is {order}")
        } else {
            check_finite("particle", particles.as_flattened(), 3)?;
            return Ok(Self {
                tree: Tree::of_points(particles),
                accuracy: Accuracy {
                    kappa,
                    theta,
                    order,
                },
            });
        };
        Err(Error::input(fault))
    }

    /// φ at each target, given one charge for each particle. A particle exactly at a target is left out.
    pub fn potentials(&self, charges: &[f64], targets: &[[f64; 3]]) -> Result<Vec<f64>> {
        let sums = self.sum(charges, targets, Parts::Value)?;
        Ok(sums.into_iter().map(|[value, ..]| value).collect())
    }

    /// As [`Treecode::potentials`], with the gradient at each target.
    pub fn potentials_with_gradients(
        &self,
        charges: &[f64],
        targets: &[[f64; 3]],
    ) -> Result<Vec<Potential>> {
        let sums = self.sum(charges, targets, Parts::WithGradient)?;
        let potential = |[value, gradient @ ..]: [f64; 4]| Potential { value, gradient };
        Ok(sums.into_iter().map(potential).collect())
    }

    fn sum(&self, charges: &[f64], targets: &[[f64; 3]], parts: Parts) -> Result<Vec<[f64; 4]>> {
        if charges.len() != self.tree.points.len() {
            return Err(Error::input(format!(
                "there are {} charges for {} particles",
                charges.len(),
                self.tree.points.len()
            )));
        }
        check_finite("charge", charges, 1)?;
        check_finite("target", targets.as_flattened(), 3)?;
        particles::sum(&self.tree, charges, targets, self.accuracy, parts)
    }
}

fn check_finite(what: &str, numbers: &[f64], numbers_each: usize) -> Result<()> {
    match numbers.iter().position(|number| !number.is_finite()) {
        Some(place) => Err(Error::input(format!(
            "{what} {} is not finite",
            place / numbers_each
        ))),
        None => Ok(()),
    }
}
