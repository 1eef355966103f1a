//! Between values at scattered points of the grid and the box's modes.
//!
//! The points are covered with few planes, and each plane with lines. A transform then costs one
//! pass over the modes per plane, so a wall or a small object is much cheaper than the whole box.

use fearless_simd::{dispatch, f64x8, prelude::*};

use super::{
    cover::{self, Plane, tangents},
    product::{Product, Strided},
};
use crate::solver::{
    krylov::lanes::simd_dot,
    lattice::{
        lanes::{LANES, Lanes},
        space::Space,
    },
    yee::Site,
};

/// A scalar's modes. One spare block ends each slab of rows, so that slabs share no cache sets.
pub(super) struct Modes {
    pub lanes: Vec<Lanes>,
    slab: usize,
    width: usize,
}

impl Modes {
    pub fn zeros(space: &Space) -> Self {
        let [slabs, rows, _] = space.shape();
        let slab = rows * space.width + 1;
        Self {
            lanes: vec![Lanes::default(); slabs * slab],
            slab,
            width: space.width,
        }
    }

    #[inline(always)]
    pub fn row(&mut self, [i, j]: [usize; 2]) -> &mut [Lanes] {
        &mut self.lanes[i * self.slab + j * self.width..][..self.width]
    }

    /// The distance between neighbouring rows along dimension 0 or 1.
    fn stride(&self, dimension: usize) -> usize {
        [self.slab, self.width][dimension]
    }
}

/// The modes' values at some points of one axis, indexed `[point, mode]` and `[mode, point]`.
struct Profiles {
    count: usize,
    by_point: Vec<f64>,
    by_mode: Vec<f64>,
}

impl Profiles {
    fn new(vectors: &ndarray::Array2<f64>, points: &[usize]) -> Self {
        let chosen = vectors.select(ndarray::Axis(0), points);
        Self {
            count: points.len(),
            by_point: chosen.iter().copied().collect(),
            by_mode: chosen.t().iter().copied().collect(),
        }
    }

    /// From `vectors` at the points to modes, or with `BACK` from modes to the points.
    #[inline(always)]
    fn product<'a, const BACK: bool>(
        &'a self,
        width: usize,
        vectors: Strided<&'a [Lanes]>,
    ) -> Product<'a> {
        let modes = self.by_point.len() / self.count;
        let (rows, terms, entries) = match BACK {
            false => (modes, self.count, &self.by_point[..]),
            true => (self.count, modes, &self.by_mode[..]),
        };
        Product {
            rows,
            terms,
            width,
            weights: Strided {
                entries,
                stride: rows,
            },
            vectors,
        }
    }
}

/// The planes that are normal to one dimension.
struct Stack {
    normal: usize,
    planes: Vec<(Plane, Profiles)>,
    profiles: Profiles,
    /// The profiles again, as lanes, if the normal is dimension 2.
    packed_profiles: Vec<Lanes>,
    /// Each mode's value at each point along a line.
    table: Vec<Lanes>,
    /// The rows in a plane's modes, and the blocks in each.
    rows: usize,
    width: usize,
    /// Each plane's own modes, and one plane's lines' own modes.
    plane_modes: Vec<Lanes>,
    line_modes: Vec<Lanes>,
}

pub(super) struct Scatter(Vec<Stack>);

impl Scatter {
    /// `points` are indices on `site`, by physical axis.
    pub fn new(space: &Space, site: Site, points: impl Iterator<Item = [usize; 3]>) -> Self {
        let points: Vec<_> = points
            .map(|index| space.axes.map(|axis| index[axis.index()]))
            .collect();
        let stacks = cover::planes(&points, space.shape())
            .into_iter()
            .enumerate();
        let stacks = stacks.filter(|(_, planes)| !planes.is_empty());
        Self(
            stacks
                .map(|(normal, planes)| Stack::new(space, site, normal, planes))
                .collect(),
        )
    }

    /// Sets `modes` to those of the loads at the points. There must be a point.
    pub fn spread(&mut self, space: &Space, loads: &[f64], modes: &mut Modes) {
        for (number, stack) in self.0.iter_mut().enumerate() {
            dispatch!(space.level, simd => {
                stack.points_to_planes(simd, loads);
                stack.planes_to_box(simd, space.shape(), number > 0, modes);
            });
        }
    }

    /// The transpose of [`Scatter::spread`]: the values of `modes` at the points.
    pub fn read(&mut self, space: &Space, modes: &Modes, values: &mut [f64]) {
        for stack in &mut self.0 {
            dispatch!(space.level, simd => {
                stack.box_to_planes(simd, space.shape(), modes);
                stack.planes_to_points(simd, values);
            });
        }
    }
}

impl Stack {
    fn new(space: &Space, site: Site, normal: usize, planes: Vec<Plane>) -> Self {
        let vectors = |d: usize| {
            space
                .basis(space.axes[d])
                .vectors(site.place(space.axes[d]))
        };
        let packed = |d: usize, point: usize| Lanes::pack(&vectors(d).row(point).to_vec(), 0.0);
        let [across, along] = tangents(normal, space.shape());
        let (rows, width) = (space.shape()[across], space.shape()[along].div_ceil(LANES));
        let levels: Vec<usize> = planes.iter().map(|plane| plane.index).collect();
        let with_profiles = |plane: Plane| {
            let lines: Vec<usize> = plane.lines.iter().map(|line| line.index).collect();
            (plane, Profiles::new(vectors(across), &lines))
        };
        Self {
            normal,
            profiles: Profiles::new(vectors(normal), &levels),
            packed_profiles: levels
                .iter()
                .filter(|_| normal == 2)
                .flat_map(|&level| packed(2, level))
                .collect(),
            table: (0..vectors(along).nrows())
                .flat_map(|point| packed(along, point))
                .collect(),
            rows,
            width,
            plane_modes: vec![Lanes::default(); planes.len() * (rows * width + 1)],
            line_modes: vec![Lanes::default(); rows * width],
            planes: planes.into_iter().map(with_profiles).collect(),
        }
    }

    fn plane_stride(&self) -> usize {
        self.rows * self.width + 1
    }

    #[inline(always)]
    fn points_to_planes<S: Simd>(&mut self, simd: S, loads: &[f64]) {
        let (width, plane_stride) = (self.width, self.plane_stride());
        for ((plane, profiles), out) in self
            .planes
            .iter()
            .zip(self.plane_modes.chunks_mut(plane_stride))
        {
            for (line, modes) in plane.lines.iter().zip(self.line_modes.chunks_mut(width)) {
                modes.fill(Lanes::default());
                for point in &line.points {
                    let load = f64x8::splat(simd, loads[point.number]);
                    for (mode, value) in modes.iter_mut().zip(&self.table[point.index * width..]) {
                        mode.add_product(load, value.load(simd));
                    }
                }
            }
            let lines = Strided {
                entries: &self.line_modes[..],
                stride: width,
            };
            profiles.product::<false>(width, lines).write(
                simd,
                false,
                Strided {
                    entries: out,
                    stride: width,
                },
            );
        }
    }

    #[inline(always)]
    fn planes_to_points<S: Simd>(&mut self, simd: S, values: &mut [f64]) {
        let (width, plane_stride) = (self.width, self.plane_stride());
        for ((plane, profiles), modes) in self
            .planes
            .iter()
            .zip(self.plane_modes.chunks(plane_stride))
        {
            let lines = Strided {
                entries: &mut self.line_modes[..],
                stride: width,
            };
            profiles
                .product::<true>(
                    width,
                    Strided {
                        entries: modes,
                        stride: width,
                    },
                )
                .write(simd, false, lines);
            for (line, modes) in plane.lines.iter().zip(self.line_modes.chunks(width)) {
                for point in &line.points {
                    values[point.number] =
                        simd_dot(simd, modes, &self.table[point.index * width..][..width]);
                }
            }
        }
    }

    #[inline(always)]
    fn planes_to_box<S: Simd>(&self, simd: S, shape: [usize; 3], keep: bool, modes: &mut Modes) {
        let [across, along] = tangents(self.normal, shape);
        for row in 0..self.rows {
            let (entries, stride) = (&self.plane_modes[row * self.width..], self.plane_stride());
            let (product, varying) = if self.normal == 2 {
                let product = Product {
                    rows: shape[along],
                    terms: self.planes.len(),
                    width: modes.width,
                    weights: Strided {
                        entries: bytemuck::cast_slice(entries),
                        stride: stride * LANES,
                    },
                    vectors: Strided {
                        entries: &self.packed_profiles,
                        stride: modes.width,
                    },
                };
                (product, along)
            } else {
                (
                    self.profiles
                        .product::<false>(self.width, Strided { entries, stride }),
                    self.normal,
                )
            };
            let (start, stride) = (row * modes.stride(across), modes.stride(varying));
            product.write(
                simd,
                keep,
                Strided {
                    entries: &mut modes.lanes[start..],
                    stride,
                },
            );
        }
    }

    #[inline(always)]
    fn box_to_planes<S: Simd>(&mut self, simd: S, shape: [usize; 3], modes: &Modes) {
        let ([across, along], stride) = (tangents(self.normal, shape), self.plane_stride());
        for row in 0..self.rows {
            let entries = &modes.lanes[row * modes.stride(across)..];
            let out = &mut self.plane_modes[row * self.width..];
            if self.normal < 2 {
                let rows = Strided {
                    entries,
                    stride: modes.stride(self.normal),
                };
                self.profiles.product::<true>(self.width, rows).write(
                    simd,
                    false,
                    Strided {
                        entries: out,
                        stride,
                    },
                );
                continue;
            }
            for mode in 0..shape[along] {
                let line = &entries[mode * modes.stride(along)..][..modes.width];
                for (plane, profile) in self.packed_profiles.chunks(modes.width).enumerate() {
                    out[plane * stride + mode / LANES].0[mode % LANES] =
                        simd_dot(simd, line, profile);
                }
            }
        }
    }
}
