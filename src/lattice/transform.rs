//! Between values on the grid and modes, by matrix products.

use fearless_simd::{dispatch, prelude::*};
use ndarray::{Array3, ArrayView2, linalg::general_mat_mul};
use rayon::prelude::*;

use super::{
    lanes::{Lanes, Triple},
    space::{ModeField, Space},
};
use crate::{
    field::{FieldSource, Quantity},
    geometry::Axis,
    grid::Site,
    source::Load,
};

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
        for (sheet, mut out) in input.outer_iter().zip(output.outer_iter_mut()) {
            general_mat_mul(1.0, &matrix, &sheet, 0.0, &mut out);
        }
    }
    result
}

impl Space {
    /// The modes of a load, indexed by dimension.
    pub fn analyse(&self, load: &Load, site: Site) -> Array3<f64> {
        let values = match load {
            Load::Dense(values) => values,
            Load::Product(factors) => {
                let mut modes = Array3::zeros(self.shape());
                Load::Product(self.analyse_factors(factors, site)).add_to(&mut modes, 1.0);
                return modes;
            }
        };
        let step = |values: &Array3<f64>, axis: Axis| {
            along(
                self.basis(axis).vectors(site.place(axis)).t(),
                values,
                axis.index(),
            )
        };
        step(&step(&step(values, Axis::X), Axis::Y), Axis::Z)
            .permuted_axes(self.axes.map(Axis::index))
    }

    /// The modes of a product's factors, by dimension.
    pub fn analyse_factors(&self, factors: &[Vec<f64>; 3], site: Site) -> [Vec<f64>; 3] {
        self.axes.map(|axis| {
            self.basis(axis)
                .analyse(site.place(axis), &factors[axis.index()])
        })
    }

    /// The modes of a vector quantity, or `None` if the source lacks it or it is zero.
    pub fn take_in(&self, source: &dyn FieldSource, quantity: Quantity) -> Option<ModeField> {
        if source.vanishes(quantity) {
            return None;
        }
        let site = |axis| Site::of(quantity, axis);
        self.analyse_on(site, |axis| {
            source.component(quantity, axis, &self.grid.points(site(axis)).points)
        })
    }

    /// The modes of a field with these components on the edges, or `None` if it is zero.
    pub fn analyse_components(
        &self,
        values: impl Fn(Axis) -> Option<Array3<f64>>,
    ) -> Option<ModeField> {
        self.analyse_on(Site::Edge, values)
    }

    fn analyse_on(
        &self,
        site: impl Fn(Axis) -> Site,
        values: impl Fn(Axis) -> Option<Array3<f64>>,
    ) -> Option<ModeField> {
        let is_there = |values: &Array3<f64>| values.iter().any(|&value| value != 0.0);
        let sampled = self
            .axes
            .map(|axis| (site(axis), values(axis).filter(is_there)));
        let analyse = |(site, values): (Site, Option<Array3<f64>>)| {
            let mut values = values?;
            self.grid.weigh(&mut values, site, 1);
            Some(self.analyse(&Load::Dense(values), site))
        };
        let components: Vec<_> = sampled.into_par_iter().map(analyse).collect();
        components
            .iter()
            .any(Option::is_some)
            .then(|| self.pack(&components))
    }

    /// A field from the modes of its components along each dimension.
    pub fn pack(&self, components: &[Option<Array3<f64>>]) -> ModeField {
        let mut field = self.zeros();
        for (dimension, modes) in components.iter().enumerate() {
            let Some(modes) = modes else { continue };
            for (blocks, row) in field.chunks_exact_mut(self.width).zip(modes.rows()) {
                let lanes = blocks.iter_mut().flat_map(|block| &mut block[dimension].0);
                lanes.zip(row).for_each(|(lane, mode)| *lane = *mode);
            }
        }
        dispatch!(self.level, simd => self.turn_in(simd, &mut field));
        field
    }

    #[inline(always)]
    fn turn_in<S: Simd>(&self, simd: S, field: &mut [[Lanes; 3]]) {
        for (row, blocks) in field.chunks_exact_mut(self.width).enumerate() {
            for (column, block) in blocks.iter_mut().enumerate() {
                self.frame(simd, row, column)
                    .turn_in(Triple::load(simd, block))
                    .store(block);
            }
        }
    }
}

/// The sum of squares of each of a field's three components.
pub(super) fn squares(field: &ModeField) -> [f64; 3] {
    [0, 1, 2].map(|component| {
        field
            .iter()
            .flat_map(|block| block[component].0)
            .map(|v| v * v)
            .sum()
    })
}

/// Drops a field's gradient part if its share of the whole is below `noise`.
pub(super) fn drop_stray_gradient(field: &mut ModeField, noise: f64) {
    let [gradient, first, second] = squares(field);
    if gradient < noise * noise * (first + second) {
        field
            .iter_mut()
            .for_each(|block| block[0] = Lanes::default());
    }
}
