//! The box's eigenmodes by separation of variables, and their frequencies.
//!
//! In the continuum εω = |k|. On Yee's grid each component of k becomes 2 sin(kh/2)/h.

use std::f64::consts::{PI, TAU};

use ndarray::{Array3, Zip};

use super::has_free_waves;
use crate::{
    formula::Formula,
    geometry::{Axis, Vector},
    scenario::Spec,
};

/// A wave with one wavenumber along each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wave {
    pub wavenumbers: Vector,
}

impl Wave {
    /// Its true frequency, in cycles per unit time.
    pub fn frequency(self, spec: &Spec) -> f64 {
        self.wavenumbers.norm() / (TAU * spec.epsilon)
    }

    /// Its frequency on the staggered grid, before any error in time. The paper's own solver has
    /// no such closed form, and gets the true one. A graded axis counts by the root of its cells'
    /// mean square width, which is right to leading order for a wave of several cells.
    pub fn grid_frequency(self, spec: &Spec) -> f64 {
        if spec.solver.method.is_integral() {
            return self.frequency(spec);
        }
        let symbols = Axis::ALL.map(|axis| {
            let cubes: f64 = spec.domain.widths(axis).iter().map(|h| h.powi(3)).sum();
            let half = 0.5 * (cubes / spec.domain.size[axis.index()]).sqrt();
            (self.wavenumbers[axis.index()] * half).sin() / half
        });
        Self {
            wavenumbers: symbols.into(),
        }
        .frequency(spec)
    }

    /// The wave that the initial fields hold, if they hold just one.
    pub fn initial(spec: &Spec) -> Option<Self> {
        (!spec.initial.has_file()).then_some(())?;
        let given = spec
            .initial
            .e
            .iter()
            .chain(&spec.initial.b)
            .filter(|formula| !formula.is_zero());
        let waves: Vec<Vector> = given
            .map(|formula| wavenumbers_of(formula, spec))
            .collect::<Option<_>>()?;
        let wavenumbers = *waves.first()?;
        let is_one_wave = waves
            .iter()
            .all(|other| (other - wavenumbers).norm() < 1e-6 * wavenumbers.norm());
        is_one_wave.then_some(Self { wavenumbers })
    }
}

/// A sinusoid, and nothing else, has f(x + d) + f(x − d) = 2 cos(kd) f(x).
fn wavenumbers_of(formula: &Formula, spec: &Spec) -> Option<Vector> {
    let sample = |axis: Axis, shift: f64| -> Array3<f64> {
        let mut points = spec
            .domain
            .size
            .map(|size| [0.113, 0.271, 0.419, 0.523, 0.677, 0.859].map(|share| share * size));
        points[axis.index()]
            .iter_mut()
            .for_each(|coordinate| *coordinate += shift);
        formula.sample(points.each_ref().map(|along| along.as_slice()), 0.0)
    };
    let middle = sample(Axis::X, 0.0);
    let size = (&middle * &middle).sum();
    let mut wavenumbers = Vector::zeros();
    for axis in spec.domain.resolved_axes() {
        let shift = 0.5 * spec.domain.size[axis.index()] / spec.domain.cells[axis.index()] as f64;
        let mean = (sample(axis, shift) + sample(axis, -shift)) * 0.5;
        let cosine = (&mean * &middle).sum() / size;
        let misfit = Zip::from(&mean)
            .and(&middle)
            .fold(0.0, |sum, m, f| sum + (m - cosine * f).powi(2));
        let is_sinusoid = misfit < 1e-22 * size && cosine.abs() < 1.0 + 1e-12;
        wavenumbers[axis.index()] = is_sinusoid.then(|| cosine.min(1.0).acos() / shift)?;
    }
    Some(wavenumbers)
}

/// One standing wave along an axis.
#[derive(Clone, Copy)]
struct Harmonic {
    wavenumber: f64,
    /// Whether the walls let a component of E along the axis have this shape.
    along: bool,
    /// Likewise for a component across the axis.
    across: bool,
}

/// The lowest modes of the box, at most `count`, by rising frequency. They are known only if
/// it [`has_free_waves`].
pub(crate) fn box_modes(spec: &Spec, count: usize) -> Vec<Wave> {
    if !has_free_waves(spec) {
        return Vec::new();
    }
    let [xs, ys, zs] = Axis::ALL.map(|axis| harmonics(spec, axis, count));
    let mut modes = Vec::new();
    for (i, x) in xs.iter().enumerate() {
        for (j, y) in ys.iter().enumerate() {
            // Each smaller triple of indices is a lower mode, so larger ones cannot be among the lowest.
            for z in zs.iter().take(2 + count / (i.max(1) * j.max(1))) {
                let components = [
                    x.along && y.across && z.across,
                    x.across && y.along && z.across,
                    x.across && y.across && z.along,
                ];
                let gradients = usize::from(x.across && y.across && z.across);
                let wavenumbers = Vector::new(x.wavenumber, y.wavenumber, z.wavenumber);
                if components.into_iter().filter(|&exists| exists).count() > gradients
                    && wavenumbers.norm() > 0.0
                {
                    modes.push(Wave { wavenumbers });
                }
            }
        }
    }
    modes.sort_by(|a, b| {
        a.wavenumbers
            .norm_squared()
            .total_cmp(&b.wavenumbers.norm_squared())
    });
    modes.truncate(count);
    modes
}

fn harmonics(spec: &Spec, axis: Axis, count: usize) -> Vec<Harmonic> {
    let (length, cells) = (
        spec.domain.size[axis.index()],
        spec.domain.cells[axis.index()],
    );
    let [low, high] = spec.walls.ends(axis);
    let (offset, step, resolved) = match low {
        _ if low.is_periodic() => (0.0, 2.0, cells / 2 + 1),
        _ if low.fixes_tangential_e() == high.fixes_tangential_e() => (0.0, 1.0, cells),
        _ => (0.5, 1.0, cells),
    };
    (0..resolved.min(count + 1))
        .map(|index| {
            let wavenumber = (offset + step * index as f64) * PI / length;
            let varies = wavenumber > 0.0;
            Harmonic {
                wavenumber,
                along: varies || !low.fixes_tangential_b(),
                across: varies || !low.fixes_tangential_e(),
            }
        })
        .collect()
}
