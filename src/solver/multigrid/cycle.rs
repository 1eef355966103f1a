//! One V-cycle of geometric multigrid, as a symmetric positive preconditioner.
//!
//! Every level has the finest one's stencil, with coefficients from [`Gather::Coefficient`].

use super::{
    Contraction, Form, Layout, Line, Matrix, Widths,
    clusters::{self, Tier},
    coarsen::Coarsening,
    shallow::Shallow,
    smoother::{Interval, Pass, Vectors},
    transfer::{Gather, Transfer},
    vector::{Aligned, LANES, Real, share, sum_by_parts, update},
};
use crate::{
    geometry::Axis,
    solver::yee::Site,
    support::{error::Result, progress::Progress},
};

/// A held value gets this many times the stiffness beside it as its mass.
const HELD_MASS: f64 = 2.0;

/// A matrix on the finest grid.
pub(crate) struct Problem {
    pub layout: Layout,
    pub form: Form,
    pub mass: Vec<f64>,
    pub stiffness: Vec<f64>,
    /// The rest are held at zero.
    pub is_unknown: Vec<bool>,
    /// The widths that make the stiffness about that of a Laplacian.
    pub widths: Widths,
    /// κ², if the mass is about that many times the Laplacian's or more. It ends the hierarchy.
    pub screening: f64,
}

pub(crate) struct Multigrid<T> {
    form: Form,
    levels: Vec<Level<T>>,
    /// The levels hold the matrix times this, which brings it into the range of `T`.
    scale: f64,
    /// They hold the right side over this.
    size: f64,
    /// Given if the mass is so large that relaxation on the finest grid solves alone.
    shallow: Option<Shallow<T>>,
}

struct Level<T> {
    layout: Layout,
    mass: Aligned<T>,
    stiffness: Aligned<T>,
    vectors: Vectors<T>,
    /// Those of the smoother's steps.
    weights: Vec<T>,
    tiers: Vec<Tier>,
    to_coarser: Option<Transfer<T>>,
}

impl<T: Real> Level<T> {
    fn split<'a>(&'a mut self, form: &'a Form) -> (Matrix<'a, T>, &'a mut Vectors<T>) {
        let matrix = Matrix {
            layout: &self.layout,
            form,
            mass: &self.mass,
            stiffness: &self.stiffness,
        };
        (matrix, &mut self.vectors)
    }
}

impl<T: Real> Multigrid<T> {
    pub fn new(mut problem: Problem, progress: &Progress) -> Result<Self> {
        let is_nodal = problem.form.unknowns == [Site::Node];
        let strengths = is_nodal.then(|| clusters::strengths(problem.matrix(), &problem.widths));
        let mut grids = Coarsening::new(problem.widths.clone(), problem.screening);
        // In 3D the curl's highest eigenvalue is only three quarters of the bound.
        let is_loose = problem.form.is_spatial_curl(&problem.layout);
        let top = if is_loose { 0.75 } else { 1.0 };
        let (mut levels, mut scale, mut shallow) = (Vec::new(), 0.0, None);
        loop {
            progress.check()?;
            let diagonal = problem.bound();
            if levels.is_empty() {
                scale = (diagonal.iter().copied().filter(|&entry| entry > 0.0))
                    .fold(f64::MAX, f64::min)
                    .recip();
            }
            let narrow = |values: &[f64]| Aligned::of(values, |it| T::of(scale * it));
            let inverse = |&entry: &f64| match entry > 0.0 {
                true => T::of((scale * entry).recip().max(1e-25)),
                false => T::default(),
            };
            let (dominance, merges) = (grids.dominance().filter(|_| !is_nodal), grids.advance());
            // A level that ends the hierarchy must damp every eigenvalue, and the others the upper ones.
            let (low, high, degree) = match dominance {
                Some(ratio) => (top * ratio.min(0.9), 1.0, 5),
                None if is_nodal => (0.17, 1.0, 2),
                None if is_loose => (0.14, 0.88, 3),
                None => (0.2, 1.0, 2),
            };

            let tiers = strengths.map(|strengths| {
                let Problem {
                    widths, is_unknown, ..
                } = &problem;
                clusters::tiers(problem.matrix(), widths, is_unknown, strengths)
            });
            let mut level = Level {
                layout: problem.layout.clone(),
                mass: narrow(&problem.mass),
                stiffness: narrow(&problem.stiffness),
                vectors: Vectors {
                    inverse: Aligned::of(&diagonal, inverse),
                    b: Aligned::default(),
                    x: Aligned::default(),
                    spare: Aligned::default(),
                },
                weights: Interval { low, high }.weights(degree),
                tiers: tiers.unwrap_or_default(),
                to_coarser: None,
            };
            level.tiers.iter_mut().for_each(|tier| tier.scale(scale));
            if dominance.is_some() && levels.is_empty() {
                let (matrix, vectors) = level.split(&problem.form);
                shallow = Some(Shallow::new(matrix, &vectors.inverse, low));
            }
            let Some(merges) = merges else {
                levels.push(level);
                // These come last, so that they are never in memory beside the finest problem.
                for Level { vectors, .. } in &mut levels {
                    [vectors.b, vectors.x, vectors.spare] =
                        [(); 3].map(|()| Aligned::zeros(vectors.inverse.len()));
                }
                return Ok(Self {
                    form: problem.form,
                    levels,
                    scale,
                    size: 1.0,
                    shallow,
                });
            };
            let lines = Axis::ALL.map(|axis| Line {
                cells: grids.widths[axis.index()].len(),
                ..level.layout.line(axis)
            });
            let coarse = Layout::in_order(lines, level.layout.order);
            let layouts = [&level.layout, &coarse];
            let transfer = Transfer::new(layouts, &problem.widths, &merges, Gather::Residual);
            let restrict = |gather, sites: &[Site], fine: &[f64]| {
                let mut values = coarse.zeros(sites.len());
                Transfer::new(layouts, &problem.widths, &merges, gather).restrict(
                    layouts,
                    sites,
                    fine,
                    &mut values,
                );
                values
            };
            let Form { unknowns, links } = &problem.form;
            let marks = Vec::from_iter(problem.is_unknown.iter().map(|&it| f64::from(it)));
            let marks = restrict(Gather::Injection, unknowns, &marks);
            problem = Problem {
                mass: restrict(Gather::Coefficient, unknowns, &problem.mass),
                stiffness: restrict(Gather::Coefficient, links, &problem.stiffness),
                is_unknown: marks.into_iter().map(|mark| mark > 0.0).collect(),
                widths: grids.widths.clone(),
                layout: coarse,
                ..problem
            };
            level.to_coarser = Some(transfer);
            levels.push(level);
        }
    }

    /// Whether relaxation on the finest grid solves alone.
    pub fn is_shallow(&self) -> bool {
        self.shallow.is_some()
    }

    /// Takes the right side b of the next solve.
    pub fn load(&mut self, b: &[f64]) {
        let Vectors {
            inverse, b: own, ..
        } = &mut self.levels[0].vectors;
        let (b, inverse) = (&b[..own.len()], &inverse[..]);
        if size_of::<T>() < size_of::<f64>() {
            self.size = weighted_norm(b, inverse).max(1e-150);
        }
        let size = self.size;
        share(
            [&mut own[..]],
            LANES,
            #[inline(always)]
            |offset, [own]| {
                let shrink = size.recip();
                for ((own, b), &it) in own.iter_mut().zip(&b[offset..]).zip(&inverse[offset..]) {
                    *own = T::of(b * if it > T::default() { shrink } else { 0.0 });
                }
                0.0
            },
        );
    }

    /// Sets `x` to an approximation of A⁻¹ b. The square of its error's energy norm need not be
    /// below `allowed`.
    pub fn solve(&mut self, x: &mut [f64], allowed: f64) -> Contraction {
        let mut contraction = Contraction::UNKNOWN;
        match &self.shallow {
            Some(shallow) => {
                let largest = self.size * (self.scale / shallow.interval.low).sqrt();
                let (matrix, vectors) = self.levels[0].split(&self.form);
                contraction = shallow.solve(matrix, vectors, (allowed.sqrt() / largest).max(1e-16));
            }
            None => cycle(&self.form, &mut self.levels),
        }
        let (found, grow) = (&self.levels[0].vectors.x, self.size * self.scale);
        update(&mut x[..found.len()], [found], |_, [x]| grow * x.wide());
        contraction
    }
}

/// The root of Σ weight·value².
fn weighted_norm<T: Real>(values: &[f64], weights: &[T]) -> f64 {
    let square = sum_by_parts(
        values.len(),
        #[inline(always)]
        |range| {
            let mut sums = [0.0; LANES];
            let values = values[range.clone()].as_chunks::<LANES>().0;
            for (values, weights) in values.iter().zip(weights[range].as_chunks::<LANES>().0) {
                for lane in 0..LANES {
                    sums[lane] += weights[lane].wide() * values[lane] * values[lane];
                }
            }
            sums.iter().sum()
        },
    );
    square.sqrt()
}

impl Problem {
    fn matrix(&self) -> Matrix<'_, f64> {
        Matrix {
            layout: &self.layout,
            form: &self.form,
            mass: &self.mass,
            stiffness: &self.stiffness,
        }
    }

    /// Returns a diagonal that bounds the matrix from above, and is zero where there is no unknown.
    ///
    /// It also drops the links that join no unknown, and gives each held value a mass like the
    /// stiffness beside it. A coarse grid then feels a surface that lies between its own points.
    fn bound(&mut self) -> Vec<f64> {
        let (layout, blocks) = (&self.layout, self.form.unknowns.len());
        let body = layout.margin..layout.len - layout.margin;
        let mut members: Vec<u8> = layout.zeros(self.form.links.len());
        for block in 0..blocks {
            let is_unknown = layout.block(&self.is_unknown, block);
            for coupling in self.form.couplings(layout, block) {
                let above = &is_unknown[body.start + layout.stride(coupling.axis)..];
                let pairs = is_unknown[body.clone()].iter().zip(above);
                for (count, pair) in layout
                    .body_mut(&mut members, coupling.link)
                    .iter_mut()
                    .zip(pairs)
                {
                    *count += u8::from(*pair.0) + u8::from(*pair.1);
                }
            }
        }
        layout.wrap(&mut members);
        for (stiffness, &count) in self.stiffness.iter_mut().zip(&members) {
            *stiffness *= f64::from(count > 0);
        }
        let mut diagonal: Vec<f64> = layout.zeros(blocks);
        for block in 0..blocks {
            let couplings = Vec::from_iter(self.form.couplings(layout, block));
            let (site, first) = (self.form.unknowns[block], block * layout.len);
            let (stiffness, is_unknown) = (&self.stiffness, &self.is_unknown[first..]);
            let around = |index: usize, is_weighted: bool| {
                let mut sum = 0.0;
                for coupling in &couplings {
                    let above = coupling.link * layout.len + index;
                    for link in [above, above - layout.stride(coupling.axis)] {
                        sum += stiffness[link]
                            * if is_weighted {
                                members[link].into()
                            } else {
                                1.0
                            };
                    }
                }
                sum
            };
            let mass = &mut self.mass[first..][..layout.len];
            layout.fill(site, &mut diagonal[first..], |_, index| {
                match is_unknown[index] {
                    true => mass[index] + around(index, true),
                    false => 0.0,
                }
            });
            layout.for_each(site, |_, index| {
                if !is_unknown[index] {
                    mass[index] = HELD_MASS * around(index, false);
                }
            });
        }
        layout.wrap(&mut diagonal);
        layout.wrap(&mut self.mass);
        diagonal
    }
}

fn cycle<T: Real>(form: &Form, levels: &mut [Level<T>]) {
    let Some((level, coarser)) = levels.split_first_mut() else {
        return;
    };
    let Level {
        layout,
        vectors,
        weights,
        tiers,
        to_coarser,
        ..
    } = level;
    let matrix = Matrix {
        layout,
        form,
        mass: &level.mass,
        stiffness: &level.stiffness,
    };
    let mut residual = to_coarser.is_some().then_some(Pass::Residual);
    let at_once = residual.take_if(|_| tiers.is_empty());
    vectors.run(matrix, Pass::steps(weights, true).chain(at_once));
    if coarser.is_empty() && tiers.is_empty() {
        return;
    }
    (tiers.iter_mut()).for_each(|tier| tier.relax(matrix, &vectors.b, &mut vectors.x));
    vectors.run(matrix, residual.into_iter());
    if let Some(transfer) = to_coarser {
        let (next, sites) = (&mut coarser[0], &form.unknowns);
        transfer.restrict(
            [layout, &next.layout],
            sites,
            &vectors.spare,
            &mut next.vectors.b,
        );
        cycle(form, coarser);
        let (next, mask) = (&coarser[0], &vectors.inverse);
        transfer.prolong(
            [layout, &next.layout],
            sites,
            [&next.vectors.x, mask],
            &mut vectors.x,
        );
    }
    (tiers.iter_mut().rev()).for_each(|tier| tier.relax(matrix, &vectors.b, &mut vectors.x));
    vectors.run(matrix, Pass::steps(weights, false));
}
