//! The box's modes, and the transforms between them and values on the grid.
//!
//! A mode is a product of one [`Basis`] vector along each axis, and has a wave vector σ. From nodes
//! to edges the gradient is σ, and back the divergence is −σ·. From edges to faces the curl is σ ×,
//! and back it is −σ ×. Modes are orthonormal, so a sum of squares is an integral.
//!
//! Arrays of modes are indexed `[x, y, z]`.

use std::sync::Arc;

use ndarray::{Array2, Array3, ArrayView2, Zip, linalg::general_mat_mul};

use super::{
    Basis, Grid, Site, WallFlux,
    poisson::{inverse_square, irrotational},
    source::Deposit,
};
use crate::{
    field::{FieldSource, Points, Quantity},
    geometry::{Axis, Vector},
    support::{
        error::{Diagnostic, Result},
        progress::Progress,
    },
};

/// After a change of grid, a gradient part of B below this share is taken for interpolation error.
pub(crate) const STRAY_MAGNETIC_CHARGE: f64 = 0.1;

pub(crate) struct Modes {
    pub grid: Grid,
    bases: [Arc<Basis>; 3],
}

impl Modes {
    /// An axis that is the same in `known` shares its basis.
    pub fn new(grid: Grid, known: Option<&Self>, progress: &Progress) -> Result<Self> {
        let basis = |axis| match known.filter(|known| known.grid.axis(axis) == grid.axis(axis)) {
            Some(known) => Ok(Arc::clone(&known.bases[axis.index()])),
            None => Basis::new(grid.axis(axis), progress).map(Arc::new),
        };
        let bases = [basis(Axis::X)?, basis(Axis::Y)?, basis(Axis::Z)?];
        Ok(Self { grid, bases })
    }

    pub fn basis(&self, axis: Axis) -> &Basis {
        &self.bases[axis.index()]
    }

    pub fn shape(&self) -> [usize; 3] {
        Axis::ALL.map(|axis| self.basis(axis).len())
    }

    #[inline]
    pub fn sigma(&self, [i, j, k]: [usize; 3]) -> Vector {
        let [x, y, z] = &self.bases;
        Vector::new(x.sigma[i], y.sigma[j], z.sigma[k])
    }

    /// An array with a value for each mode, from its index and its σ.
    pub fn map<T>(&self, value: impl Fn([usize; 3], Vector) -> T) -> Array3<T> {
        Array3::from_shape_fn(self.shape(), |(i, j, k)| {
            value([i, j, k], self.sigma([i, j, k]))
        })
    }

    /// The modes of a deposit. Those of a product are a product too.
    pub fn analyse(&self, deposit: &Deposit, site: Site) -> Deposit {
        match deposit {
            Deposit::Product(factors) => Deposit::Product(self.analyse_factors(factors, site)),
            Deposit::Dense(values) => Deposit::Dense(self.analyse_dense(values, site)),
        }
    }

    pub fn analyse_factors(&self, factors: &[Vec<f64>; 3], site: Site) -> [Vec<f64>; 3] {
        Axis::ALL.map(|axis| {
            self.basis(axis)
                .analyse(site.place(axis), &factors[axis.index()])
        })
    }

    pub fn analyse_dense(&self, load: &Array3<f64>, site: Site) -> Array3<f64> {
        let step = |values: &Array3<f64>, axis: Axis| {
            let vectors = self.bases[axis.index()].vectors(site.place(axis));
            along(vectors.t(), values, axis.index())
        };
        step(&step(&step(load, Axis::X), Axis::Y), Axis::Z)
    }

    /// The modes of values at a site's own points.
    pub fn of_values(&self, mut values: Array3<f64>, site: Site) -> Array3<f64> {
        self.grid.weigh(&mut values, site, 1);
        self.analyse_dense(&values, site)
    }

    /// The modes of a vector quantity, zero if the source lacks it. An error names `table`.
    pub fn project(
        &self,
        source: &dyn FieldSource,
        quantity: Quantity,
        table: &str,
    ) -> Result<Array3<Vector>> {
        let mut field = Array3::from_elem(self.shape(), Vector::zeros());
        for axis in Axis::ALL.into_iter().filter(|_| !source.vanishes(quantity)) {
            let site = Site::of(quantity, axis);
            let Some(values) = source.component(quantity, axis, &self.grid.points(site).points)
            else {
                continue;
            };
            if !values.iter().all(|value| value.is_finite()) {
                return Err(Diagnostic::not_finite(format!("{table}.{}", quantity.name())).into());
            }
            Zip::from(&mut field)
                .and(&self.of_values(values, site))
                .for_each(|vector, &mode| vector[axis.index()] = mode);
        }
        Ok(field)
    }

    /// Takes from B the small gradient that interpolating it from another grid leaves behind.
    pub fn drop_stray_gradient(&self, b: &mut Array3<Vector>, flux: &WallFlux) {
        let on_walls =
            (flux.divergence(&self.grid)).map(|values| self.of_values(values, Site::Cell));
        let stray = self.map(|index, sigma| {
            let divergence = sigma.dot(&b[index]) + on_walls.as_ref().map_or(0.0, |it| it[index]);
            sigma * (divergence * inverse_square(sigma))
        });
        let square = |field: &Array3<Vector>| field.iter().map(Vector::norm_squared).sum::<f64>();
        if square(&stray) < STRAY_MAGNETIC_CHARGE.powi(2) * square(b) {
            Zip::from(b).and(&stray).for_each(|b, stray| *b -= stray);
        }
    }

    /// B from another grid, without the magnetic charge that interpolating it would leave.
    pub fn regridded_b(
        &self,
        source: &dyn FieldSource,
        flux: &WallFlux,
    ) -> Result<[Array3<f64>; 3]> {
        let mut b = self.project(source, Quantity::B, "initial")?;
        self.drop_stray_gradient(&mut b, flux);
        Ok(Axis::ALL.map(|axis| {
            let (site, part) = (Site::Face(axis), b.mapv(|b| b[axis.index()]));
            self.values(part, site, &self.grid.points(site).points)
        }))
    }

    /// A component of the irrotational or the solenoidal part of a source's E.
    pub fn part_of_e(
        &self,
        source: &dyn FieldSource,
        part: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>> {
        let e = self.project(source, Quantity::E, "initial").ok()?;
        let picked = self.map(|index, sigma| match part {
            Quantity::IrrotationalE => irrotational(sigma, e[index])[component.index()],
            _ => (e[index] - irrotational(sigma, e[index]))[component.index()],
        });
        Some(self.values(picked, Site::Edge(component), points))
    }

    /// Along each axis, the value of each mode at each point, indexed `[point, mode]`.
    pub fn readers(&self, site: Site, points: &Points) -> [Array2<f64>; 3] {
        let stencils = self.grid.stencils(site, points);
        Axis::ALL.map(|axis| {
            let vectors = self.bases[axis.index()].vectors(site.place(axis));
            let stencils = &stencils[axis.index()];
            Array2::from_shape_fn([stencils.len(), vectors.ncols()], |(point, mode)| {
                stencils[point].apply(|stored| vectors[[stored, mode]])
            })
        })
    }

    /// Sums along the axis with the fewest points first, so a plane costs one pass over the modes.
    pub fn values(&self, modes: Array3<f64>, site: Site, points: &Points) -> Array3<f64> {
        let (readers, mut order) = (self.readers(site, points), [0, 1, 2]);
        order.sort_by_key(|&axis| points.0[axis].len());
        (order.into_iter()).fold(modes, |values, axis| {
            along(readers[axis].view(), &values, axis)
        })
    }
}

/// Applies a matrix along one axis of an array.
pub(crate) fn along(matrix: ArrayView2<'_, f64>, values: &Array3<f64>, axis: usize) -> Array3<f64> {
    let mut shape: [usize; 3] = values.dim().into();
    let (before, after) = (
        shape[..axis].iter().product(),
        shape[axis + 1..].iter().product::<usize>(),
    );
    let (rows, columns) = matrix.dim();
    shape[axis] = rows;
    let mut result = Array3::zeros(shape);
    let values = values.as_standard_layout();
    let input = values
        .view()
        .into_shape_with_order((before, columns, after));
    let output = result
        .view_mut()
        .into_shape_with_order((before, rows, after));
    let (Ok(input), Ok(mut output)) = (input, output) else {
        unreachable!("the matrix has a column for each point along the axis");
    };
    if after == 1 {
        let last = ndarray::Axis(2);
        general_mat_mul(
            1.0,
            &input.index_axis(last, 0),
            &matrix.t(),
            0.0,
            &mut output.index_axis_mut(last, 0),
        );
    } else {
        for (plane, mut out) in input.outer_iter().zip(output.outer_iter_mut()) {
            general_mat_mul(1.0, &matrix, &plane, 0.0, &mut out);
        }
    }
    result
}
