//! A fast path that fuses spreading, the Green's function and tracing into one sweep.
//!
//! It applies when each mode couples to at most one wall plane along each normal, which holds
//! wherever opposite absorbing walls have uniform cells between them.

use fearless_simd::{f64x8, prelude::*};

use super::{Green, WallPlanes};
use crate::solver::lattice::{
    lanes::{Block, LANES, Lanes, Triple},
    space::{Row, Space},
};

pub(super) struct FusedCoupling {
    /// Along dimensions 0 and 1, by mode: the plane that sees it.
    sides: [Vec<Option<usize>>; 2],
    caps: Option<Caps>,
}

/// The planes normal to dimension 2, taken together.
struct Caps {
    /// Those that see the even and the odd modes.
    planes: [usize; 2],
    profile: Vec<Lanes>,
}

/// One line of a plane that a row meets.
struct Line<'a> {
    profile: f64,
    currents: &'a [Block],
    traces: &'a mut [Block],
}

impl FusedCoupling {
    pub fn new(space: &Space, planes: &WallPlanes) -> Option<Self> {
        let mut seen_by: [Vec<Option<usize>>; 3] = space.shape().map(|modes| vec![None; modes]);
        let mut profile = vec![0.0; space.shape()[2]];
        for (number, plane) in planes.all.iter().enumerate() {
            for (mode, &value) in plane
                .profile
                .iter()
                .enumerate()
                .filter(|(_, value)| **value != 0.0)
            {
                seen_by[plane.normal][mode]
                    .replace(number)
                    .is_none()
                    .then_some(())?;
                if plane.normal == 2 {
                    profile[mode] = value;
                }
            }
        }
        let [first, second, inner] = seen_by;
        let by_parity = [0, 1].map(|parity| inner.get(parity).copied().flatten());
        let is_alternating = inner
            .iter()
            .enumerate()
            .all(|(mode, plane)| *plane == by_parity[mode % 2]);
        let caps = match by_parity {
            [None, None] => None,
            [Some(even), Some(odd)] => Some(Caps {
                planes: [even, odd],
                profile: Lanes::pack(&profile, 0.0),
            }),
            _ => return None,
        };
        is_alternating.then_some(Self {
            sides: [first, second],
            caps,
        })
    }

    /// Adds one row's share of Pᵀ G P `currents` to `traces`.
    #[inline(always)]
    pub fn add_row<S: Simd>(
        &self,
        simd: S,
        (space, planes, green): (&Space, &WallPlanes, Green),
        row: &Row,
        currents: &[Block],
        traces: &mut [Block],
    ) {
        let width = space.width;
        let (mut rest, mut passed) = (&mut *traces, 0);
        let mut lines = [None, None];
        for (normal, line) in lines.iter_mut().enumerate() {
            if let Some(number) = self.sides[normal][row.index[normal]] {
                let plane = &planes.all[number];
                let start = plane.address([row.index[1 - normal], 0]).0;
                let (traces, later) = rest[start - passed..].split_at_mut(width);
                (rest, passed) = (later, start + width);
                *line = Some(Line {
                    profile: plane.profile[row.index[normal]],
                    currents: &currents[start..][..width],
                    traces,
                });
            }
        }
        let Some(caps) = &self.caps else {
            sweep::<S, false>(
                simd,
                space,
                green,
                row,
                lines,
                &space.inner_sigma,
                Triple::zero(simd),
            );
            return;
        };
        let [even, odd] = [
            planes.all[caps.planes[0]].address(row.index),
            planes.all[caps.planes[1]].address(row.index),
        ];
        let is_even = Lanes([1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0, 0.0]).load(simd);
        let is_odd = -is_even + 1.0;
        let mut sources = [is_even; 3];
        for (part, source) in sources.iter_mut().enumerate() {
            *source = is_even.mul_add(
                currents[even.0][part].0[even.1],
                is_odd * currents[odd.0][part].0[odd.1],
            );
        }
        let sources = Triple(sources[0], sources[1], sources[2]);
        let mut sums = Block::default();
        sweep::<S, true>(simd, space, green, row, lines, &caps.profile, sources).store(&mut sums);
        for (part, Lanes(sum)) in sums.iter().enumerate() {
            for (parity, (block, lane)) in [even, odd].into_iter().enumerate() {
                const { assert!(LANES == 8) };
                traces[block][part].0[lane] +=
                    (sum[parity] + sum[parity + 4]) + (sum[parity + 2] + sum[parity + 6]);
            }
        }
    }
}

/// Returns the caps' traces, lane by lane.
#[inline(always)]
fn sweep<S: Simd, const CAPS: bool>(
    simd: S,
    space: &Space,
    green: Green,
    row: &Row,
    [mut first, mut second]: [Option<Line<'_>>; 2],
    profile: &[Lanes],
    on_caps: Triple<S>,
) -> Triple<S> {
    let mut sums = Triple::zero(simd);
    for (column, (inner, profile)) in space.inner_sigma.iter().zip(profile).enumerate() {
        let (inner, profile) = (inner.load(simd), profile.load(simd));
        let [g, gamma] = green.gains(inner.mul_add(inner, row.radius * row.radius));
        // The components by dimension, then the scalar.
        let mut v = [f64x8::splat(simd, 0.0); 4];
        if CAPS {
            (v[0], v[1], v[3]) = (
                on_caps.0 * profile,
                on_caps.1 * profile,
                on_caps.2 * profile,
            );
        }
        if let Some(line) = &first {
            line.spread(column, [1, 2, 3], &mut v);
        }
        if let Some(line) = &second {
            line.spread(column, [0, 2, 3], &mut v);
        }
        let v = [v[0] * g, v[1] * g, v[2] * g, v[3] * gamma];
        if let Some(line) = &mut first {
            line.trace(column, [v[1], v[2], v[3]]);
        }
        if let Some(line) = &mut second {
            line.trace(column, [v[0], v[2], v[3]]);
        }
        if CAPS {
            sums = Triple(
                v[0].mul_add(profile, sums.0),
                v[1].mul_add(profile, sums.1),
                v[3].mul_add(profile, sums.2),
            );
        }
    }
    sums
}

impl Line<'_> {
    #[inline(always)]
    fn spread<S: Simd>(
        &self,
        column: usize,
        [first, second, scalar]: [usize; 3],
        v: &mut [f64x8<S>; 4],
    ) {
        let current = Triple::load(v[0].simd, &self.currents[column]);
        let sum = Triple(v[first], v[second], v[scalar]).plus(self.profile, current);
        (v[first], v[second], v[scalar]) = (sum.0, sum.1, sum.2);
    }

    #[inline(always)]
    fn trace<S: Simd>(&mut self, column: usize, [first, second, scalar]: [f64x8<S>; 3]) {
        let block = &mut self.traces[column];
        Triple::load(first.simd, block)
            .plus(self.profile, Triple(first, second, scalar))
            .store(block);
    }
}
