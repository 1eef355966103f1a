//! What constant panels miss of a single layer's derivatives along the surface.
//!
//! With q linear on each panel, ∇S q would gain m ∇q, where ∇q is along the surface and
//! m = ½ Σ ∫ (y − yⱼ)·∇G over the panels j nearby. On equal squares m is (ln 2/2π) h.

use nalgebra::Matrix3;
use rayon::prelude::*;

use super::Panel;
use crate::{
    geometry::Vector,
    solver::integral::{
        kernel,
        mesh::{Mesh, Set},
    },
};

/// The panels within this many cells settle m and ∇q.
const REACH: f64 = 1.8;

/// For each panel, m times the weights that give ∇q from the rise of q to each neighbour.
pub(super) struct Slopes(Vec<Vec<(usize, Vector)>>);

impl Slopes {
    pub fn new(mesh: &Mesh, panels: &[Panel]) -> Self {
        let of_panel = |own: &Panel| {
            let widths = Vector::from(mesh.element(Set::Cells, own.cell).widths);
            let is_near = |other: &Panel| {
                other.kind == own.kind && (other.at - own.at).component_div(&widths).norm() < REACH
            };
            let near: Vec<_> = panels
                .iter()
                .enumerate()
                .filter(|it| is_near(it.1))
                .collect();
            let moment = |other: &Panel| {
                let triangles = other.triangles.iter();
                let [value, x, y, z] =
                    kernel::total(triangles.map(|it| kernel::triangle(0.0, &it.0, own.at).weight));
                0.5 * (value + (own.at - other.at).dot(&Vector::new(x, y, z)))
            };
            let m: f64 = near.iter().map(|it| moment(it.1)).sum();
            // A least-squares plane, in which the nearest neighbours count most.
            let along = |other: &Panel| {
                let offset = other.at - own.at;
                let offset = offset - own.normal * own.normal.dot(&offset);
                (
                    offset,
                    other.area / (offset.norm_squared() + 0.1 * own.area).powi(2),
                )
            };
            let mut normal = own.normal * own.normal.transpose() + Matrix3::identity() * 1e-2;
            for (offset, weight) in near.iter().map(|it| along(it.1)) {
                normal += offset * offset.transpose() * weight;
            }
            let inverse = normal.try_inverse().expect("the ridge makes it definite");
            let tap = |&(index, other): &(usize, &Panel)| {
                let (offset, weight) = along(other);
                (index, inverse * offset * (m * weight))
            };
            near.iter().map(tap).collect()
        };
        Self(panels.par_iter().map(of_panel).collect())
    }

    /// `densities` holds each panel's q in turn. Column j is the derivative along axis j.
    pub fn missed(&self, panel: usize, densities: &[f64]) -> Matrix3<f64> {
        let q = |panel: usize| Vector::from_column_slice(&densities[3 * panel..][..3]);
        let terms = self.0[panel]
            .iter()
            .map(|&(other, weights)| (q(other) - q(panel)) * weights.transpose());
        terms.sum()
    }
}
