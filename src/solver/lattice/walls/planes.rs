//! Fields on the absorbing walls, in those walls' own modes, and their coupling to the volume.
//!
//! A [`WallPlane`] is one wall, or where two opposite walls absorb, their sum or their difference over √2.
//! On uniform cells these couple to only the even or only the odd modes, and so not to each other.
//! A plane's block holds its two tangential components in order of dimension, then a scalar.

use std::f64::consts::FRAC_1_SQRT_2;

use fearless_simd::{f64x8, prelude::*};

use crate::{
    geometry::Side,
    scenario::WallKind,
    solver::{
        lattice::{
            lanes::{Block, LANES, Lanes, Triple},
            pass::clear,
            space::{Row, Space},
            tasks::Channels,
        },
        yee::Place,
    },
};

#[derive(Clone)]
pub(in crate::solver::lattice) struct WallPlane {
    /// The dimension normal to it.
    pub normal: usize,
    /// Its share of the low and of the high wall.
    pub mix: [f64; 2],
    /// The value on it of each mode along the normal.
    pub profile: Vec<f64>,
    packed_profile: Vec<Lanes>,
    /// Its first block in a field on all the planes, and the blocks in each of its lines.
    offset: usize,
    width: usize,
}

impl WallPlane {
    pub fn tangents(&self) -> [usize; 2] {
        [[1, 2], [0, 2], [0, 1]][self.normal]
    }

    /// The block and the lane of the mode with these indices along the tangents.
    #[inline(always)]
    pub fn address(&self, [line, mode]: [usize; 2]) -> (usize, usize) {
        (self.offset + line * self.width + mode / LANES, mode % LANES)
    }
}

#[derive(Clone, Default)]
pub(in crate::solver::lattice) struct WallPlanes {
    pub all: Vec<WallPlane>,
    /// The blocks in a field on all the planes.
    pub blocks: usize,
}

impl WallPlanes {
    pub fn new(space: &Space) -> Self {
        let (mut planes, shape) = (Self::default(), space.shape());
        for (normal, axis) in space.axes.into_iter().enumerate() {
            let line = space.grid.axis(axis);
            let mixes: &[[f64; 2]] = match line.ends().map(WallKind::absorbs) {
                [true, true] => &[
                    [FRAC_1_SQRT_2, FRAC_1_SQRT_2],
                    [FRAC_1_SQRT_2, -FRAC_1_SQRT_2],
                ],
                [true, false] => &[[1.0, 0.0]],
                [false, true] => &[[0.0, 1.0]],
                [false, false] => &[],
            };
            let vectors = space.basis(axis).vectors(Place::Node);
            for &mix in mixes {
                let on_wall = |side: Side, mode| {
                    line.wall_node(side)
                        .map_or(0.0, |node| mix[side as usize] * vectors[[node, mode]])
                };
                let profile: Vec<f64> = (0..shape[normal])
                    .map(|mode| on_wall(Side::Min, mode) + on_wall(Side::Max, mode))
                    .collect();
                let packed_profile = Lanes::pack(&profile, 0.0);
                let mut plane = WallPlane {
                    normal,
                    mix,
                    profile,
                    packed_profile,
                    offset: planes.blocks,
                    width: 0,
                };
                let [lines, modes] = plane.tangents().map(|tangent| shape[tangent]);
                plane.width = modes.div_ceil(LANES);
                planes.blocks += lines * plane.width;
                planes.all.push(plane);
            }
        }
        planes
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// The same planes with their profiles squared, whose trace is a diagonal.
    pub fn squared(&self) -> Self {
        let mut squared = self.clone();
        for plane in &mut squared.all {
            plane.profile.iter_mut().for_each(|value| *value *= *value);
            plane.packed_profile = Lanes::pack(&plane.profile, 0.0);
        }
        squared
    }

    /// Whether no two planes share a mode, so that each wall mode is an equation of its own.
    pub fn are_independent(&self) -> bool {
        self.all.iter().enumerate().all(|(index, plane)| {
            self.all[..index].iter().all(|other| {
                other.normal == plane.normal
                    && other
                        .profile
                        .iter()
                        .zip(&plane.profile)
                        .all(|(a, b)| a * b == 0.0)
            })
        })
    }

    /// Sets one row of the volume to the currents on the planes, with their σ·v as the scalar.
    #[inline(always)]
    pub fn spread<S: Simd>(&self, simd: S, row: &Row, surface: &[Block], volume: &mut [Channels]) {
        let (mut is_set, zero) = (false, f64x8::splat(simd, 0.0));
        for plane in &self.all {
            if plane.normal == 2 {
                if !std::mem::replace(&mut is_set, true) {
                    clear(simd, volume);
                }
                let (block, lane) = plane.address(row.index);
                let [first, second, scalar] = &surface[block];
                let (first, second, scalar) = (first.0[lane], second.0[lane], scalar.0[lane]);
                for (channels, profile) in volume.iter_mut().zip(&plane.packed_profile) {
                    let profile = profile.load(simd);
                    channels[0].add_product(profile, first.simd_into(simd));
                    channels[1].add_product(profile, second.simd_into(simd));
                    channels[3].add_product(profile, scalar.simd_into(simd));
                }
                continue;
            }
            let (tangent, profile) = (1 - plane.normal, plane.profile[row.index[plane.normal]]);
            if profile != 0.0 {
                let profile = f64x8::splat(simd, profile);
                let line = &surface[plane.address([row.index[tangent], 0]).0..];
                if !std::mem::replace(&mut is_set, true) {
                    for (channels, block) in volume.iter_mut().zip(line) {
                        channels[plane.normal].store(zero);
                        channels[tangent].store(profile * block[0].load(simd));
                        channels[2].store(profile * block[1].load(simd));
                        channels[3].store(profile * block[2].load(simd));
                    }
                    continue;
                }
                for (channels, block) in volume.iter_mut().zip(line) {
                    channels[tangent].add_product(profile, block[0].load(simd));
                    channels[2].add_product(profile, block[1].load(simd));
                    channels[3].add_product(profile, block[2].load(simd));
                }
            }
        }
        if !is_set {
            clear(simd, volume);
        }
    }

    /// The transpose of [`WallPlanes::spread`]. It takes the scalar along only if `SCALAR`.
    #[inline(always)]
    pub fn trace<S: Simd, const SCALAR: bool>(
        &self,
        simd: S,
        row: &Row,
        volume: &[Channels],
        surface: &mut [Block],
    ) {
        for plane in &self.all {
            if plane.normal == 2 {
                let mut sum = Triple::zero(simd);
                for (channels, profile) in volume.iter().zip(&plane.packed_profile) {
                    let profile = profile.load(simd);
                    sum.0 = channels[0].load(simd).mul_add(profile, sum.0);
                    sum.1 = channels[1].load(simd).mul_add(profile, sum.1);
                    sum.2 = channels[3].load(simd).mul_add(profile, sum.2);
                }
                let (block, lane) = plane.address(row.index);
                surface[block][0].0[lane] = sum.0.reduce_sum();
                surface[block][1].0[lane] = sum.1.reduce_sum();
                if SCALAR {
                    surface[block][2].0[lane] = sum.2.reduce_sum();
                }
                continue;
            }
            let (tangent, profile) = (1 - plane.normal, plane.profile[row.index[plane.normal]]);
            if profile != 0.0 {
                let profile = f64x8::splat(simd, profile);
                let line = &mut surface[plane.address([row.index[tangent], 0]).0..];
                for (channels, block) in volume.iter().zip(line) {
                    block[0].add_product(profile, channels[tangent].load(simd));
                    block[1].add_product(profile, channels[2].load(simd));
                    if SCALAR {
                        block[2].add_product(profile, channels[3].load(simd));
                    }
                }
            }
        }
    }
}
