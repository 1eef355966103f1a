//! The product of a matrix with a vector, in one pass and without assembling the matrix.

use super::{
    Layout,
    vector::{LANES, Pack, Real, share},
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

type Packs<'a, T> = &'a [[T; LANES]];

/// What the two links of an unknown along one axis read: the one above it, then the one below.
#[derive(Clone, Copy)]
struct Reach<'a, T> {
    stiffness: [Packs<'a, T>; 2],
    neighbours: [Packs<'a, T>; 2],
    across: [[Packs<'a, T>; 2]; 2],
}

impl<T: Real> Matrix<'_, T> {
    pub fn sweep(&self, x: &[T], output: Output<'_, T>, out: &mut [T]) {
        let layout = self.layout;
        let out = &mut out[..self.form.unknowns.len() * layout.len];
        let mut blocks = out.chunks_exact_mut(layout.len);
        let bodies = [(); 3].map(|()| match blocks.next() {
            Some(block) => layout.body_mut(block, 0),
            None => &mut [],
        });
        share(
            bodies,
            LANES,
            #[inline(always)]
            |offset, parts| {
                for (block, part) in parts.into_iter().take(self.form.unknowns.len()).enumerate() {
                    let mut couplings = self.form.couplings(layout, block);
                    let count = couplings.clone().count();
                    let is_crossed = couplings.any(|coupling| coupling.other.is_some());
                    let start = layout.margin + offset;
                    match (count, is_crossed) {
                        (0, _) => self.run::<0, false>(block, start, x, output, part),
                        (1, false) => self.run::<1, false>(block, start, x, output, part),
                        (2, false) => self.run::<2, false>(block, start, x, output, part),
                        (_, false) => self.run::<3, false>(block, start, x, output, part),
                        (1, true) => self.run::<1, true>(block, start, x, output, part),
                        (_, true) => self.run::<2, true>(block, start, x, output, part),
                    }
                }
                0.0
            },
        );
        layout.wrap(out);
    }

    #[inline(always)]
    fn run<const AXES: usize, const CROSSED: bool>(
        &self,
        block: usize,
        start: usize,
        x: &[T],
        output: Output<'_, T>,
        out: &mut [T],
    ) {
        #[inline(always)]
        fn packs<T>(field: &[T], start: usize, count: usize) -> Packs<'_, T> {
            &field[start..].as_chunks().0[..count]
        }
        let (layout, out) = (self.layout, out.as_chunks_mut::<LANES>().0);
        let (count, here) = (out.len(), block * layout.len + start);
        let own = packs(x, here, count);
        let mut reaches = [Reach {
            stiffness: [own; 2],
            neighbours: [own; 2],
            across: [[own; 2]; 2],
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
        let (mass, b, inverse) = match output {
            Output::Product => (self.mass, x, x),
            Output::Sum(b) => (x, b, x),
            Output::Residual { b, inverse } | Output::Relaxed { b, inverse, .. } => {
                (self.mass, b, inverse)
            }
        };
        let (mass, b) = (packs(mass, here, count), packs(b, here, count));
        let inverse = packs(inverse, here, count);
        for index in 0..count {
            let (own, b) = (Pack(own[index]), Pack(b[index]));
            let mut sum = match output {
                Output::Sum(_) => b,
                _ => Pack(mass[index]) * own,
            };
            for reach in &reaches {
                for side in 0..2 {
                    let mut difference = own - Pack(reach.neighbours[side][index]);
                    if CROSSED {
                        let [with, against] = reach.across[side];
                        difference = difference + (Pack(with[index]) - Pack(against[index]));
                    }
                    sum = sum + Pack(reach.stiffness[side][index]) * difference;
                }
            }
            out[index] = match output {
                Output::Product | Output::Sum(_) => sum.0,
                Output::Residual { .. } => (b - sum).masked(Pack(inverse[index])).0,
                Output::Relaxed { weight, .. } => {
                    (own + Pack([weight; LANES]) * Pack(inverse[index]) * (b - sum)).0
                }
            };
        }
    }
}
