//! From modes to values at any tensor grid of points.
//!
//! Along an axis with a single point the modes are summed while they are read, so a plane costs one
//! pass and a 2D transform.

use fearless_simd::{dispatch, f64x8, prelude::*};
use ndarray::Array3;
use rayon::prelude::*;

use super::{
    lanes::{Block, Lanes, Triple},
    pass::Terms,
    space::{ModeField, Space, Triad},
};
use crate::{
    field::Points,
    geometry::Axis,
    solver::{
        time::{Slot, Sum},
        yee::{Site, modes::along, resample_along},
    },
};

/// A field that is computed on demand from stored ones: `base + keep ∘ sum + cross · σ × sum`.
#[derive(Clone, Copy)]
pub(super) struct Expression<'a> {
    pub slots: &'a [ModeField],
    pub sum: Terms,
    pub base: Option<&'a ModeField>,
    pub keep: Keep,
    pub cross: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    All,
    Nothing,
    Gradient,
    Solenoidal,
}

/// The one number that is taken from each mode of a field.
#[derive(Clone, Copy)]
pub(super) enum Pick {
    Component(Axis),
    /// σ·v times this. From faces to cells σ· is the divergence, and from edges to nodes minus it.
    Divergence(f64),
}

impl<'a> Expression<'a> {
    pub fn sum(slots: &'a [ModeField], sum: impl Into<Terms>) -> Self {
        Self {
            slots,
            sum: sum.into(),
            base: None,
            keep: Keep::All,
            cross: 0.0,
        }
    }

    pub fn of(field: &'a ModeField) -> Self {
        Self::sum(std::slice::from_ref(field), Sum::of(Slot(0)))
    }

    #[inline(always)]
    pub fn block<S: Simd>(&self, simd: S, triad: &Triad<S>, block: usize) -> Triple<S> {
        let zero = Triple::zero(simd);
        let sum = self.sum.add_to(zero, self.slots, block);
        let kept = match self.keep {
            Keep::All if self.base.is_none() && self.cross == 0.0 => return sum,
            Keep::All => sum,
            Keep::Nothing => zero,
            Keep::Gradient => triad.gradient_part(sum),
            Keep::Solenoidal => sum.plus(-1.0, triad.gradient_part(sum)),
        };
        triad.add_cross(
            kept.plus(1.0, Triple::load_or_zero(simd, self.base, block)),
            self.cross,
            sum,
        )
    }

    /// The field itself, stored.
    pub fn evaluate(&self, space: &Space) -> ModeField {
        let mut field = ModeField::with_capacity(space.inverse_sigma.len());
        dispatch!(space.level, simd => {
            let mut block = Block::default();
            for row in 0..space.rows.len() {
                for column in 0..space.width {
                    self.block(simd, &space.triad(simd, row, column), field.len()).store(&mut block);
                    field.push(block);
                }
            }
        });
        field
    }

    fn pick_row(&self, space: &Space, pick: Pick, row: usize, picked: &mut [Lanes]) {
        let dimension = match pick {
            Pick::Component(axis) => space.dimension(axis),
            Pick::Divergence(_) => 0,
        };
        dispatch!(space.level, simd => {
            for (column, picked) in picked.iter_mut().enumerate() {
                let triad = space.triad(simd, row, column);
                let v = self.block(simd, &triad, row * space.width + column);
                let value: f64x8<_> = match pick {
                    Pick::Divergence(sign) => v.0 * triad.sigma() * sign,
                    Pick::Component(_) => {
                        let v = triad.rotate_out(v);
                        match dimension { 0 => v.0, 1 => v.1, _ => v.2 }
                    }
                };
                picked.store(value);
            }
        });
    }

    /// All the picked modes, indexed by dimension.
    pub fn modes(&self, space: &Space, pick: Pick) -> Array3<f64> {
        self.reduced_modes(space, pick, &[None, None, None])
    }

    /// The picked modes, summed along each dimension for which there are weights.
    fn reduced_modes(
        &self,
        space: &Space,
        pick: Pick,
        weights: &[Option<Vec<f64>>; 3],
    ) -> Array3<f64> {
        let full = space.shape();
        let shape: [usize; 3] =
            std::array::from_fn(|d| if weights[d].is_some() { 1 } else { full[d] });
        let mut modes = Array3::zeros(shape);
        let Some(lines) = modes.as_slice_mut() else {
            return modes;
        };
        let sources = |d: usize, index: usize| {
            if weights[d].is_some() {
                0..full[d]
            } else {
                index..index + 1
            }
        };
        let weight =
            |d: usize, index: usize| weights[d].as_ref().map_or(1.0, |weights| weights[index]);
        let fill = |picked: &mut Vec<Lanes>, (line, out): (usize, &mut [f64])| {
            for i in sources(0, line / shape[1]) {
                for j in sources(1, line % shape[1]) {
                    self.pick_row(space, pick, i * full[1] + j, picked);
                    let (scale, picked) = (
                        weight(0, i) * weight(1, j),
                        bytemuck::cast_slice::<_, f64>(picked),
                    );
                    match &weights[2] {
                        Some(inner) => {
                            out[0] += scale
                                * ndarray::aview1(inner).dot(&ndarray::aview1(&picked[..full[2]]))
                        }
                        None => out
                            .iter_mut()
                            .zip(picked)
                            .for_each(|(out, mode)| *out += scale * mode),
                    }
                }
            }
        };
        let lines_per_job = (4096 * shape[0] * shape[1]).div_ceil(space.inverse_sigma.len());
        let buffer = || vec![Lanes::default(); space.width];
        lines
            .par_chunks_mut(shape[2])
            .with_min_len(lines_per_job)
            .enumerate()
            .for_each_init(buffer, fill);
        modes
    }

    pub fn values(&self, space: &Space, pick: Pick, site: Site, points: &Points) -> Array3<f64> {
        let stencils = space.grid.stencils(site, points);
        let weights = space.axes.map(|axis| match stencils[axis.index()][..] {
            [only] => Some(space.basis(axis).read(site.place(axis), only)),
            _ => None,
        });
        let modes = self.reduced_modes(space, pick, &weights);
        let spread_axes = || {
            Axis::ALL
                .into_iter()
                .filter(|axis| stencils[axis.index()].len() != 1)
        };
        let mut values = modes.permuted_axes(Axis::ALL.map(|axis| space.dimension(axis)));
        for axis in spread_axes() {
            values = along(
                space.basis(axis).vectors(site.place(axis)).view(),
                &values,
                axis.index(),
            );
        }
        for axis in spread_axes() {
            if points.0[axis.index()] != space.grid.axis(axis).points(site.place(axis))
                || site == Site::Node
            {
                values = resample_along(&values, axis, &stencils[axis.index()]);
            }
        }
        values
    }
}
