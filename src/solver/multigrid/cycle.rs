//! One V-cycle of geometric multigrid, as a symmetric positive preconditioner.
//!
//! Every level has the finest one's stencil, with coefficients from [`Gather::Coefficient`]. The
//! smoother is a Chebyshev polynomial in Jacobi's iteration, on a diagonal that bounds the matrix
//! (Baker, Falgout, Kolev and Yang, "Multigrid smoothers for ultraparallel computing", 2011).

use std::f64::consts::PI;

use super::{
    Form, Layout, Line, Matrix, Output, Widths,
    clusters::{self, Tier},
    coarsen::Coarsening,
    transfer::{Gather, Transfer},
    vector::{Real, sum_of_products, update},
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
}

struct Level<T> {
    layout: Layout,
    mass: Vec<T>,
    stiffness: Vec<T>,
    /// Of the bounding diagonal. It is zero where there is no unknown.
    inverse: Vec<T>,
    /// The reciprocals of the smoother's roots.
    weights: Vec<T>,
    tiers: Vec<Tier>,
    to_coarser: Option<Transfer<T>>,
    b: Vec<T>,
    x: Vec<T>,
    spare: Vec<T>,
}

impl<T: Real> Multigrid<T> {
    pub fn new(mut problem: Problem, progress: &Progress) -> Result<Self> {
        let is_nodal = problem.form.unknowns == [Site::Node];
        let strengths = is_nodal.then(|| clusters::strengths(problem.matrix(), &problem.widths));
        let mut grids = Coarsening::new(problem.widths.clone(), problem.screening);
        // In 3D the curl's highest eigenvalue is only three quarters of the bound.
        let is_loose = problem.form.unknowns.len() == 3 && problem.layout.dimensions().count() == 3;
        let top = if is_loose { 0.75 } else { 1.0 };
        let (mut levels, mut scale) = (Vec::new(), 0.0);
        loop {
            progress.check()?;
            let diagonal = problem.bound();
            if levels.is_empty() {
                scale = (diagonal.iter().copied().filter(|&entry| entry > 0.0))
                    .fold(f64::MAX, f64::min)
                    .recip();
            }
            let narrow = |values: &[f64]| values.iter().map(|it| T::of(scale * it)).collect();
            let inverse = |&entry: &f64| match entry > 0.0 {
                true => T::of((scale * entry).recip().max(1e-25)),
                false => T::default(),
            };
            let (dominance, merges) = (grids.dominance().filter(|_| !is_nodal), grids.advance());
            // A level that ends the hierarchy must damp every eigenvalue, and the others the upper ones.
            let weights = match dominance {
                Some(ratio) if levels.is_empty() => chebyshev(top * ratio.min(0.9), 1.0, 8),
                Some(ratio) => chebyshev(top * ratio.min(0.9), 1.0, 5),
                None if is_nodal => chebyshev(0.17, 1.0, 2),
                None if is_loose => chebyshev(0.14, 0.88, 3),
                None => chebyshev(0.2, 1.0, 2),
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
                inverse: diagonal.iter().map(inverse).collect(),
                weights,
                tiers: tiers.unwrap_or_default(),
                to_coarser: None,
                b: Vec::new(),
                x: Vec::new(),
                spare: Vec::new(),
            };
            level.tiers.iter_mut().for_each(|tier| tier.scale(scale));
            let Some(merges) = merges else {
                levels.push(level);
                // These come last, so that they are never in memory beside the finest problem.
                for level in &mut levels {
                    [level.b, level.x, level.spare] =
                        [(); 3].map(|()| level.layout.zeros(problem.form.unknowns.len()));
                }
                return Ok(Self {
                    form: problem.form,
                    levels,
                    scale,
                    size: 1.0,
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

    /// Whether it has coarse grids.
    pub fn is_deep(&self) -> bool {
        self.levels.len() > 1
    }

    /// Takes the right side b of the next solve.
    pub fn load(&mut self, b: &[f64]) {
        let finest = &mut self.levels[0];
        let b = &b[..finest.b.len()];
        if size_of::<T>() < size_of::<f64>() {
            self.size = sum_of_products([b, b]).sqrt().max(1e-150);
        }
        let shrink = self.size.recip();
        update(&mut finest.b, [b], |_, [b]| T::of(shrink * b));
    }

    /// Sets `x` to an approximation of A⁻¹ b.
    pub fn solve(&mut self, x: &mut [f64]) {
        cycle(&self.form, &mut self.levels);
        let (found, grow) = (&self.levels[0].x, self.size * self.scale);
        update(&mut x[..found.len()], [found], |_, [x]| grow * x.wide());
    }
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
            layout.for_each(self.form.unknowns[block], |_, index| {
                let links = couplings.iter().flat_map(|coupling| {
                    let link = coupling.link * layout.len + index;
                    [link, link - layout.stride(coupling.axis)]
                });
                let own = block * layout.len + index;
                if self.is_unknown[own] {
                    let part = |link: usize| self.stiffness[link] * f64::from(members[link]);
                    diagonal[own] = self.mass[own] + links.map(part).sum::<f64>();
                } else {
                    self.mass[own] =
                        HELD_MASS * links.map(|link| self.stiffness[link]).sum::<f64>();
                }
            });
        }
        layout.wrap(&mut diagonal);
        layout.wrap(&mut self.mass);
        diagonal
    }
}

/// The weights of the steps that best damp the eigenvalues in a range. Small and large ones
/// alternate, which keeps the partial results small.
fn chebyshev<T: Real>(low: f64, high: f64, degree: usize) -> Vec<T> {
    let weight = |step: usize| {
        let root = if step.is_multiple_of(2) {
            step / 2
        } else {
            degree - 1 - step / 2
        };
        let cosine = (PI * (root as f64 + 0.5) / degree as f64).cos();
        T::of(2.0 / (high + low + (high - low) * cosine))
    };
    (0..degree).map(weight).collect()
}

fn cycle<T: Real>(form: &Form, levels: &mut [Level<T>]) {
    let Some((level, coarser)) = levels.split_first_mut() else {
        return;
    };
    let Level {
        layout,
        inverse,
        b,
        x,
        spare,
        ..
    } = level;
    let matrix = Matrix {
        layout,
        form,
        mass: &level.mass,
        stiffness: &level.stiffness,
    };
    let smooth = |weights: &[T], x: &mut Vec<T>, spare: &mut Vec<T>| {
        for &weight in weights {
            matrix.sweep(x, Output::Relaxed { b, inverse, weight }, spare);
            std::mem::swap(x, spare);
        }
    };
    let first = level.weights[0];
    update(x, [b, inverse], |_, [b, inverse]| first * inverse * b);
    smooth(&level.weights[1..], x, spare);
    if coarser.is_empty() && level.tiers.is_empty() {
        return;
    }
    level
        .tiers
        .iter_mut()
        .for_each(|tier| tier.relax(matrix, b, x));
    if let Some(transfer) = &mut level.to_coarser {
        matrix.sweep(x, Output::Residual { b, inverse }, spare);
        let next = &mut coarser[0];
        transfer.restrict([layout, &next.layout], &form.unknowns, spare, &mut next.b);
        cycle(form, coarser);
        let next = &coarser[0];
        transfer.prolong(
            [layout, &next.layout],
            &form.unknowns,
            [&next.x, inverse],
            x,
        );
    }
    (level.tiers.iter_mut().rev()).for_each(|tier| tier.relax(matrix, b, x));
    smooth(&level.weights, x, spare);
}
