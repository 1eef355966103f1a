//! A weak damping of grid-scale motion next to the surfaces.
//!
//! A solve on cut cells is not quite symmetric, so a scheme without damping would let its shortest
//! waves grow. Let D w be what a quadratic fit misses of w at each particle near a surface. The filter
//! is DᵀD in the cells' inner product. On ∂ₜw it only takes energy out, and smooth fields pass.

use nalgebra::SVector;
use rayon::prelude::*;

use super::{Cut, fit::Stencil};

/// The power iterations that find the filter's largest eigenvalue.
const ITERATIONS: usize = 30;

pub(in crate::solver::integral) struct Filter {
    /// Each row of D, scaled so that the largest eigenvalue is about one.
    rows: Vec<Stencil>,
    volumes: Vec<f64>,
}

impl Filter {
    pub fn new(cut: &Cut) -> Self {
        let volumes: Vec<f64> = cut.particles.iter().map(|it| it.volume).collect();
        let row = |particle: usize| {
            let mut row = cut.stencil(particle, SVector::ith(0, 1.0));
            for (other, weight) in &mut row.0 {
                *weight -= f64::from(*other as usize == particle);
            }
            let size = |term: fn(f64, f64) -> f64| {
                row.0
                    .iter()
                    .map(|it| term(it.1, volumes[it.0 as usize]))
                    .sum::<f64>()
            };
            // With too few neighbours the fit misses nothing, and the row is round-off.
            let (is_sound, norm) = (
                size(|it, _| it.abs()) > 1e-4,
                size(|it, volume| it * it / volume).sqrt(),
            );
            is_sound.then(|| row.scaled(norm.recip()))
        };
        let near = (0..volumes.len())
            .into_par_iter()
            .filter(|&it| !cut.is_inner(it));
        let mut filter = Self {
            rows: near.filter_map(row).collect(),
            volumes,
        };
        // Multiples of the golden ratio make a rough field to start from.
        let mut field: Vec<f64> = (0..cut.particles.len())
            .map(|n| (0.618_034 * n as f64).fract())
            .collect();
        let mut largest = 1.0;
        for _ in 0..ITERATIONS {
            field = filter.apply(&field);
            largest = field
                .iter()
                .fold(f64::MIN_POSITIVE, |max, it| it.abs().max(max));
            field.iter_mut().for_each(|value| *value /= largest);
        }
        filter.rows = filter
            .rows
            .into_iter()
            .map(|row| row.scaled(largest.sqrt().recip()))
            .collect();
        filter
    }

    /// An empty field stands for zeros.
    pub fn apply(&self, values: &[f64]) -> Vec<f64> {
        let mut result = vec![0.0; values.len()];
        for row in self.rows.iter().filter(|_| !values.is_empty()) {
            let miss = row.apply(values);
            for &(particle, weight) in &row.0 {
                result[particle as usize] += weight * miss / self.volumes[particle as usize];
            }
        }
        result
    }
}
