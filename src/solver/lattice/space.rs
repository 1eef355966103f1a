//! How a vector field in the box's modes lies in memory.
//!
//! The axes are permuted cyclically so that the longest runs innermost; call them dimensions 0, 1
//! and 2. A row is all the modes with the same indices along 0 and 1. Each mode is stored in its own
//! right-handed [`Triad`] of unit vectors: along σ, then normal to σ and axis 2, then normal to
//! both. This is the Helmholtz decomposition: the first component is a gradient and the others have
//! no divergence. So the resolvent is diagonal, and the gradient's gain of 1/κ² never touches B.

use fearless_simd::{Level, f64x8, prelude::*};

use super::lanes::{Block, LANES, Lanes, Triple};
use crate::{
    geometry::Axis,
    scenario::WallKind,
    solver::yee::{Basis, Grid, modes::Modes, poisson::UNIFORM_BELOW},
    support::platform::pages,
};

/// Stands in for σ₀ = 0, so that even a uniform field has a direction for its triad.
const TINY_SIGMA: f64 = 1e-60;

/// Row after row of blocks, each mode in its own triad.
pub(super) type ModeField = Vec<Block>;

pub(super) struct Space {
    pub grid: Grid,
    pub modes: Modes,
    /// The physical axis of each dimension.
    pub axes: [Axis; 3],
    pub sigma: [Vec<f64>; 3],
    pub inner_sigma: Vec<Lanes>,
    pub rows: Vec<Row>,
    /// Blocks in a row.
    pub width: usize,
    /// 1/|σ|, laid out like a field.
    pub inverse_sigma: Vec<Lanes>,
    pub level: Level,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    /// The mode's index along dimensions 0 and 1.
    pub index: [usize; 2],
    /// The length and the direction of (σ₀, σ₁).
    pub radius: f64,
    pub cos: f64,
    pub sin: f64,
}

impl Space {
    pub fn new(modes: Modes) -> Self {
        let grid = modes.grid.clone();
        // Of equal axes, one without absorbing walls is the cheaper one to have innermost.
        let merit = |&axis: &Axis| {
            let line = grid.axis(axis);
            (
                line.cells(),
                !line.ends().into_iter().any(WallKind::absorbs),
            )
        };
        let inner = Axis::ALL.into_iter().max_by_key(merit).unwrap_or(Axis::Z);
        let [outer, middle] = inner.cyclic();
        let axes = [outer, middle, inner];
        let mut sigma = axes.map(|axis| modes.basis(axis).sigma.clone());
        sigma[0][0] = sigma[0][0].max(TINY_SIGMA);
        let inner_sigma = Lanes::pack(&sigma[2], 1.0);

        let indices = (0..sigma[0].len()).flat_map(|i| (0..sigma[1].len()).map(move |j| [i, j]));
        let rows: Vec<Row> = indices
            .map(|index| {
                let (first, second) = (sigma[0][index[0]], sigma[1][index[1]]);
                let radius = first.hypot(second);
                Row {
                    index,
                    radius,
                    cos: first / radius,
                    sin: second / radius,
                }
            })
            .collect();
        let mut inverse_sigma = Vec::with_capacity(rows.len() * inner_sigma.len());
        for row in &rows {
            let inverse = |inner: f64| (row.radius * row.radius + inner * inner).sqrt().recip();
            inverse_sigma.extend(inner_sigma.iter().map(|inner| Lanes(inner.0.map(inverse))));
        }
        let width = inner_sigma.len();
        Self {
            grid,
            axes,
            modes,
            sigma,
            inner_sigma,
            rows,
            width,
            inverse_sigma,
            level: Level::new(),
        }
    }

    pub fn dimension(&self, axis: Axis) -> usize {
        (axis.index() + 3 - self.axes[0].index()) % 3
    }

    pub fn basis(&self, axis: Axis) -> &Basis {
        self.modes.basis(axis)
    }

    /// The number of modes along each dimension.
    pub fn shape(&self) -> [usize; 3] {
        self.sigma.each_ref().map(Vec::len)
    }

    /// The longest distance over which a field can vary.
    pub fn span(&self) -> f64 {
        let lines = Axis::ALL.map(|axis| self.grid.axis(axis)).into_iter();
        let varying = lines
            .filter(|line| !line.is_flat())
            .map(|line| line.length());
        varying.reduce(f64::max).unwrap_or(1.0)
    }

    /// Whether the first mode has no σ.
    pub fn has_uniform_mode(&self) -> bool {
        self.sigma
            .iter()
            .all(|sigma| sigma[0] * sigma[0] < UNIFORM_BELOW)
    }

    pub fn zeros(&self) -> ModeField {
        pages::zeros(self.inverse_sigma.len())
    }

    /// An upper bound on the blocks in a field, before anything is built.
    pub fn blocks_for(cells: [usize; 3]) -> u64 {
        let mut modes = cells.map(|cells| if cells == 1 { 1 } else { cells as u64 + 1 });
        modes.sort_unstable();
        modes[0] * modes[1] * modes[2].div_ceil(LANES as u64)
    }

    /// The triads of the block at `column` of row number `row`.
    #[inline(always)]
    pub fn triad<S: Simd>(&self, simd: S, row: usize, column: usize) -> Triad<S> {
        let (inner, inverse) = (
            &self.inner_sigma[column],
            &self.inverse_sigma[row * self.width + column],
        );
        Triad::new(&self.rows[row], inner.load(simd), inverse.load(simd))
    }
}

/// The triads of eight modes of one row.
#[derive(Clone, Copy)]
pub(super) struct Triad<S: Simd> {
    cos: f64,
    sin: f64,
    /// The shares of σ normal to axis 2 and along it.
    radial: f64x8<S>,
    axial: f64x8<S>,
    pub sigma_squared: f64x8<S>,
    pub inverse_sigma: f64x8<S>,
}

impl<S: Simd> Triad<S> {
    #[inline(always)]
    pub fn new(row: &Row, inner_sigma: f64x8<S>, inverse_sigma: f64x8<S>) -> Self {
        Self {
            cos: row.cos,
            sin: row.sin,
            radial: inverse_sigma * row.radius,
            axial: inverse_sigma * inner_sigma,
            sigma_squared: inner_sigma.mul_add(inner_sigma, row.radius * row.radius),
            inverse_sigma,
        }
    }

    #[inline(always)]
    pub fn sigma(&self) -> f64x8<S> {
        self.sigma_squared * self.inverse_sigma
    }

    /// From components along the three dimensions into the triad.
    #[inline(always)]
    pub fn rotate_in(&self, v: Triple<S>) -> Triple<S> {
        let outward = v.0.mul_add(self.cos, v.1 * self.sin);
        Triple(
            outward.mul_add(self.radial, v.2 * self.axial),
            v.1.mul_sub(self.cos, v.0 * self.sin),
            v.2.mul_sub(self.radial, outward * self.axial),
        )
    }

    /// As [`Triad::rotate_in`], but with the gradient part from σ·J in the last channel, which is
    /// exactly zero for a current without ends.
    #[inline(always)]
    pub fn rotate_source_in(&self, channels: &[Lanes; 4]) -> Triple<S> {
        let simd = self.inverse_sigma.simd;
        let turned = self.rotate_in(Triple::load(simd, channels));
        Triple(
            channels[3].load(simd) * self.inverse_sigma,
            turned.1,
            turned.2,
        )
    }

    #[inline(always)]
    pub fn rotate_out(&self, v: Triple<S>) -> Triple<S> {
        let v = Triple(
            v.0.mul_sub(self.radial, v.2 * self.axial),
            v.1,
            v.0.mul_add(self.axial, v.2 * self.radial),
        );
        Triple(
            v.0.mul_sub(self.cos, v.1 * self.sin),
            v.0.mul_add(self.sin, v.1 * self.cos),
            v.2,
        )
    }

    /// `base + factor · σ × v`. From edges to faces σ × is the curl, and back it is minus the curl.
    #[inline(always)]
    pub fn add_cross(&self, base: Triple<S>, factor: f64, v: Triple<S>) -> Triple<S> {
        let scale = self.sigma() * factor;
        Triple(base.0, base.1 - scale * v.2, scale.mul_add(v.1, base.2))
    }

    #[inline(always)]
    pub fn gradient_part(&self, v: Triple<S>) -> Triple<S> {
        let uniform = self.one_if_uniform(0.0);
        Triple(v.0, v.1 * uniform, v.2 * uniform)
    }

    /// 1 for a uniform mode, all of which counts as a gradient, and `otherwise` for the rest.
    #[inline(always)]
    pub fn one_if_uniform(&self, otherwise: f64) -> f64x8<S> {
        one_if_uniform(self.sigma_squared, otherwise)
    }
}

#[inline(always)]
pub(super) fn one_if_uniform<S: Simd>(sigma_squared: f64x8<S>, otherwise: f64) -> f64x8<S> {
    let simd = sigma_squared.simd;
    sigma_squared
        .simd_lt(UNIFORM_BELOW)
        .select(f64x8::splat(simd, 1.0), f64x8::splat(simd, otherwise))
}
