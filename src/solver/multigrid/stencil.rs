//! The product of a matrix with a vector, in one pass and without assembling the matrix.

use std::ops::Range;

use super::{
    Layout,
    vector::{LANES, Pack, Real, SINGLE_LANES, share},
};
use crate::{geometry::Axis, solver::yee::Site};

/// The blocks of a matrix: those of its unknowns, and those of the links between them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Form {
    /// Edges or nodes.
    pub unknowns: Vec<Site>,
    /// Faces or edges.
    pub links: Vec<Site>,
}

/// The links of one block of unknowns along one axis.
#[derive(Clone, Copy)]
pub(crate) struct Coupling {
    pub axis: Axis,
    pub link: usize,
    /// The other block of unknowns in those links, and the stride between its two.
    pub other: Option<(usize, usize)>,
}

impl Form {
    /// Whether D is the curl in three dimensions. It then has every block, in the order of the axes.
    pub(super) fn is_spatial_curl(&self, layout: &Layout) -> bool {
        self.unknowns.len() == 3 && layout.dimensions().count() == 3
    }

    pub fn couplings<'a>(
        &'a self,
        layout: &'a Layout,
        block: usize,
    ) -> impl Iterator<Item = Coupling> + Clone + 'a {
        let find = |sites: &[Site], site| sites.iter().position(|&other| other == site);
        layout.dimensions().filter_map(move |axis| {
            let Site::Edge(own) = self.unknowns[block] else {
                let link = find(&self.links, Site::Edge(axis))?;
                return Some(Coupling {
                    axis,
                    link,
                    other: None,
                });
            };
            let other = find(&self.unknowns, Site::Edge(axis)).zip(Some(layout.stride(own)));
            Some(Coupling {
                axis,
                link: find(&self.links, Site::Face(own.third(axis)?))?,
                other: other.filter(|&(_, stride)| stride > 0),
            })
        })
    }
}

/// A = mass + Dᵀ stiffness D.
#[derive(Clone, Copy)]
pub(crate) struct Matrix<'a, T> {
    pub layout: &'a Layout,
    pub form: &'a Form,
    pub mass: &'a [T],
    pub stiffness: &'a [T],
}

/// What a pass writes. `inverse` is zero where there is no unknown.
#[derive(Clone, Copy)]
pub(crate) enum Output<'a, T> {
    /// A x
    Product,
    /// This plus A x, without the mass.
    Sum(&'a [T]),
    /// b − A x
    Residual { b: &'a [T], inverse: &'a [T] },
    /// x + weight·inverse·(b − A x)
    Relaxed {
        b: &'a [T],
        inverse: &'a [T],
        weight: T,
    },
}

type Packs<'a, T, const N: usize> = &'a [[T; N]];

#[inline(always)]
fn packs<T, const N: usize>(field: &[T], start: usize, count: usize) -> Packs<'_, T, N> {
    &field[start..].as_chunks().0[..count]
}

/// What the two links of an unknown along one axis read: the one above it, then the one below.
#[derive(Clone, Copy)]
struct Reach<'a, T, const N: usize> {
    stiffness: [Packs<'a, T, N>; 2],
    neighbours: [Packs<'a, T, N>; 2],
    across: [[Packs<'a, T, N>; 2]; 2],
}

/// What a run of unknowns reads in its own places.
#[derive(Clone, Copy)]
struct Own<'a, T, const N: usize> {
    x: Packs<'a, T, N>,
    mass: Packs<'a, T, N>,
    b: Packs<'a, T, N>,
    inverse: Packs<'a, T, N>,
}

impl<'a, T: Real, const N: usize> Own<'a, T, N> {
    #[inline(always)]
    fn new(mass: &'a [T], x: &'a [T], output: Output<'a, T>, start: usize, count: usize) -> Self {
        let (mass, b, inverse) = match output {
            Output::Product => (mass, x, x),
            Output::Sum(b) => (x, b, x),
            Output::Residual { b, inverse } | Output::Relaxed { b, inverse, .. } => {
                (mass, b, inverse)
            }
        };
        Self {
            x: packs(x, start, count),
            mass: packs(mass, start, count),
            b: packs(b, start, count),
            inverse: packs(inverse, start, count),
        }
    }

    /// `links` is Dᵀ stiffness D x.
    #[inline(always)]
    fn output(&self, output: Output<'_, T>, index: usize, links: Pack<T, N>) -> [T; N] {
        let (x, b) = (Pack(self.x[index]), Pack(self.b[index]));
        let (product, inverse) = (
            Pack(self.mass[index]) * x + links,
            Pack(self.inverse[index]),
        );
        match output {
            Output::Product => product.0,
            Output::Sum(_) => (b + links).0,
            Output::Residual { .. } => (b - product).masked(inverse).0,
            Output::Relaxed { weight, .. } => (x + Pack([weight; N]) * inverse * (b - product)).0,
        }
    }
}

/// Evaluates an expression for each axis, and for the two that follow it. A closure would not be
/// compiled for the caller's instruction set.
macro_rules! cyclic {
    (|$own:pat_param, $next:pat_param, $last:pat_param| $value:expr) => {
        [
            {
                let ($own, $next, $last) = (0, 1, 2);
                $value
            },
            {
                let ($own, $next, $last) = (1, 2, 0);
                $value
            },
            {
                let ($own, $next, $last) = (2, 0, 1);
                $value
            },
        ]
    };
}

impl<T: Real> Matrix<'_, T> {
    pub fn sweep(&self, x: &[T], output: Output<'_, T>, out: &mut [T]) {
        let layout = self.layout;
        self.sweep_over(0..layout.len - 2 * layout.margin, x, output, out);
        layout.wrap(&mut out[..self.form.unknowns.len() * layout.len]);
    }

    /// Sweeps a range of each block's body, in whole packs. It does not set the ghosts.
    pub(super) fn sweep_over(
        &self,
        range: Range<usize>,
        x: &[T],
        output: Output<'_, T>,
        out: &mut [T],
    ) {
        let layout = self.layout;
        let mut blocks = out
            .chunks_exact_mut(layout.len)
            .take(self.form.unknowns.len());
        let bodies = [(); 3].map(|()| match blocks.next() {
            Some(block) => &mut layout.body_mut(block, 0)[range.clone()],
            None => &mut [],
        });
        share(
            bodies,
            SINGLE_LANES,
            #[inline(always)]
            |offset, parts| {
                let start = layout.margin + range.start + offset;
                if const { size_of::<T>() == size_of::<f32>() } {
                    self.run::<SINGLE_LANES>(start, x, output, parts);
                } else {
                    self.run::<LANES>(start, x, output, parts);
                }
                0.0
            },
        );
    }

    #[inline(always)]
    fn run<const N: usize>(
        &self,
        start: usize,
        x: &[T],
        output: Output<'_, T>,
        parts: [&mut [T]; 3],
    ) {
        if self.form.is_spatial_curl(self.layout) {
            return self.run_together::<N>(start, x, output, parts);
        }
        for (block, part) in parts.into_iter().take(self.form.unknowns.len()).enumerate() {
            let mut couplings = self.form.couplings(self.layout, block);
            let count = couplings.clone().count();
            match (count, couplings.any(|coupling| coupling.other.is_some())) {
                (0, _) => self.run_block::<N, 0, false>(block, start, x, output, part),
                (_, true) => self.run_block::<N, 1, true>(block, start, x, output, part),
                (1, _) => self.run_block::<N, 1, false>(block, start, x, output, part),
                (2, _) => self.run_block::<N, 2, false>(block, start, x, output, part),
                _ => self.run_block::<N, 3, false>(block, start, x, output, part),
            }
        }
    }

    /// In 3D the three edges of a point share most of what they read.
    #[inline(always)]
    fn run_together<const N: usize>(
        &self,
        start: usize,
        x: &[T],
        output: Output<'_, T>,
        [first, second, third]: [&mut [T]; 3],
    ) {
        let (count, len) = (first.len() / N, self.layout.len);
        let step = Axis::ALL.map(|axis| self.layout.stride(axis));
        let out = [
            &mut first.as_chunks_mut::<N>().0[..count],
            &mut second.as_chunks_mut::<N>().0[..count],
            &mut third.as_chunks_mut::<N>().0[..count],
        ];
        let here = cyclic!(|d, _, _| d * len + start);
        let own = cyclic!(|d, _, _| Own::<T, N>::new(self.mass, x, output, here[d], count));
        // Each pair is one step along the next axis, and one along the last.
        macro_rules! pairs {
            ($field:expr, $back:expr, $way:tt) => {
                cyclic!(|d, p, q| [
                    packs::<T, N>($field, here[d] - $back * step[d] $way step[p], count),
                    packs::<T, N>($field, here[d] - $back * step[d] $way step[q], count),
                ])
            };
        }
        let (above, below) = (pairs!(x, 0, +), pairs!(x, 0, -));
        let (behind_above, lower_faces) = (pairs!(x, 1, +), pairs!(self.stiffness, 0, -));
        let behind = cyclic!(|d, _, _| packs::<T, N>(x, here[d] - step[d], count));
        let faces = cyclic!(|d, _, _| packs::<T, N>(self.stiffness, here[d], count));
        for k in 0..count {
            let x = cyclic!(|d, _, _| Pack(own[d].x[k]));
            let upper = cyclic!(|d, p, q| Pack(faces[d][k])
                * ((Pack(above[q][1][k]) - x[q]) - (Pack(above[p][0][k]) - x[p])));
            cyclic!(|d, p, q| {
                let along_next = (x[d] - Pack(below[d][0][k]))
                    - (Pack(behind_above[p][1][k]) - Pack(behind[p][k]));
                let along_last = (x[d] - Pack(below[d][1][k]))
                    - (Pack(behind_above[q][0][k]) - Pack(behind[q][k]));
                let links = (upper[q] + Pack(lower_faces[q][1][k]) * along_next)
                    + (Pack(lower_faces[p][0][k]) * along_last - upper[p]);
                out[d][k] = own[d].output(output, k, links);
            });
        }
    }

    #[inline(always)]
    fn run_block<const N: usize, const AXES: usize, const CROSSED: bool>(
        &self,
        block: usize,
        start: usize,
        x: &[T],
        output: Output<'_, T>,
        out: &mut [T],
    ) {
        let (layout, out) = (self.layout, out.as_chunks_mut::<N>().0);
        let (count, here) = (out.len(), block * layout.len + start);
        let own = Own::new(self.mass, x, output, here, count);
        let mut reaches = [Reach {
            stiffness: [own.x; 2],
            neighbours: [own.x; 2],
            across: [[own.x; 2]; 2],
        }; AXES];
        let mut couplings = self.form.couplings(layout, block);
        for reach in &mut reaches {
            let Some(Coupling { axis, link, other }) = couplings.next() else {
                return;
            };
            let (stride, link) = (layout.stride(axis), link * layout.len + start);
            let (other, step) = other.unwrap_or((block, 0));
            let other = other * layout.len + start;
            *reach = Reach {
                stiffness: [
                    packs(self.stiffness, link, count),
                    packs(self.stiffness, link - stride, count),
                ],
                neighbours: [
                    packs(x, here + stride, count),
                    packs(x, here - stride, count),
                ],
                across: [
                    [packs(x, other + step, count), packs(x, other, count)],
                    [
                        packs(x, other - stride, count),
                        packs(x, other - stride + step, count),
                    ],
                ],
            };
        }
        for index in 0..count {
            let mut links = Pack([T::default(); N]);
            for reach in &reaches {
                for side in 0..2 {
                    let mut difference = Pack(own.x[index]) - Pack(reach.neighbours[side][index]);
                    if CROSSED {
                        let [with, against] = reach.across[side];
                        difference = difference + (Pack(with[index]) - Pack(against[index]));
                    }
                    links = links + Pack(reach.stiffness[side][index]) * difference;
                }
            }
            out[index] = own.output(output, index, links);
        }
    }
}
