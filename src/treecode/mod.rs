//! The Cartesian Taylor treecode for the screened Coulomb potential, on any set of particles.
//!
//! It sums φ(x) = Σ qⱼ G(x − yⱼ) with G = exp(−κr)/(4πr) in O(N log N) operations. A cluster of
//! radius ρ acts through its Taylor series on every target at least ρ/θ from its centre. The method
//! is that of Li, Johnston and Krasny, *A Cartesian treecode for screened Coulomb interactions* (2009).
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
mod pairs;
mod tree;
mod walk;

use std::fmt;

pub(crate) use tree::{Batch, Targets, Tree};
pub(crate) use walk::{Accuracy, Near, Sums};

use crate::support::{
    error::{Error, Result},
    progress::Progress,
};

const MAX_ORDER: usize = 16;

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
                tree: Tree::new(particles, [0.0; 3]),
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
        let sums = self.sum::<1>(charges, targets)?;
        Ok(sums.into_iter().map(|[value]| value).collect())
    }

    /// As [`Treecode::potentials`], with the gradient at each target.
    pub fn potentials_with_gradients(
        &self,
        charges: &[f64],
        targets: &[[f64; 3]],
    ) -> Result<Vec<Potential>> {
        let sums = self.sum::<4>(charges, targets)?;
        let potential = |[value, gradient @ ..]: [f64; 4]| Potential { value, gradient };
        Ok(sums.into_iter().map(potential).collect())
    }

    fn sum<const N: usize>(&self, charges: &[f64], targets: &[[f64; 3]]) -> Result<Vec<[f64; N]>> {
        if charges.len() != self.tree.points.len() {
            return Err(Error::input(format!(
                "there are {} charges for {} particles",
                charges.len(),
                self.tree.points.len()
            )));
        }
        check_finite("charge", charges, 1)?;
        check_finite("target", targets.as_flattened(), 3)?;
        let charges = self.tree.sorted(charges);
        let near = pairs::Particles {
            points: &self.tree.points,
            charges: &charges,
            kappa: self.accuracy.kappa,
        };
        let targets = Targets::new(targets);
        let progress = Progress::default();
        self.tree
            .sum(self.accuracy, &charges, &targets, &near, &progress)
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
