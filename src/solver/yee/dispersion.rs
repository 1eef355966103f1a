//! Plane waves exp(i(ωt − k·x)) that the grid carries exactly, in vacuum.

use nalgebra::{Complex, Vector3};

use crate::{
    geometry::{Axis, Vector},
    scenario::Spec,
};

pub(crate) type ComplexVector = Vector3<Complex<f64>>;

/// The cells' widths. A graded axis has no one width, and counts as continuous.
#[derive(Clone, Copy)]
pub(crate) struct EvenCells(Vector);

impl EvenCells {
    pub fn of(spec: &Spec) -> Self {
        let domain = &spec.domain;
        Self(
            Axis::ALL
                .map(|axis| {
                    f64::from(domain.grading[axis.index()].is_none()) * domain.spacing(axis)
                })
                .into(),
        )
    }

    /// What the grid's differences make of a wave vector.
    pub fn differenced(self, k: ComplexVector) -> ComplexVector {
        k.zip_map(&self.0, |k, h| {
            if h > 0.0 {
                (k * 0.5 * h).sin() * 2.0 / h
            } else {
                k
            }
        })
    }

    /// The wave vector `fixed` + κ·`direction` whose differences have the length `wavenumber`. The two
    /// parts are at right angles. For a wave that the grid cannot carry it is the continuous one.
    pub fn wave_vector(
        self,
        fixed: Vector,
        direction: Vector,
        wavenumber: Complex<f64>,
    ) -> ComplexVector {
        let vector =
            |along: Complex<f64>| fixed.zip_map(&direction, |fixed, share| along * share + fixed);
        let excess = |along| {
            let differenced = self.differenced(vector(along));
            differenced.dot(&differenced) - wavenumber * wavenumber
        };
        let slope = |along| {
            let rates = self.differenced(vector(along).scale(2.0));
            rates.zip_map(&direction, |rate, share| rate * share).sum()
        };
        let continuous = (wavenumber * wavenumber - fixed.norm_squared()).sqrt();
        let found = (0..6).fold(continuous, |along, _| along - excess(along) / slope(along));
        vector(if (found / continuous - 1.0).norm() < 0.3 {
            found
        } else {
            continuous
        })
    }
}
