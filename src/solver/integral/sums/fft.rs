//! Sums as convolutions, transformed along the axes that source and target share.
//!
//! From cells to cells that is all three. Parallel walls, or a wall and a layer of cells, share two,
//! and leave one product for each pair of layers. Perpendicular walls share one, and leave a small
//! matrix for each frequency. Weights are even or odd along each axis, so a spectrum is real or
//! imaginary, and is stored as real numbers.

use std::collections::HashMap;

use fearless_simd::{Level, dispatch, f64x8, prelude::*};
use ndarray::Array3;
use rayon::prelude::*;
use rustfft::num_complex::Complex64;

use super::{
    Link, Output, Plan, distinct,
    table::Table,
    transform::{Layout, Transforms},
};
use crate::{
    geometry::Axis,
    solver::integral::{
        kernel::place,
        mesh::{Mesh, Set},
    },
};

pub(super) struct Spectra {
    mesh: Mesh,
    transforms: Transforms,
    spectra: HashMap<(Link, Option<Axis>), Vec<f64>>,
    level: Level,
}

/// The rows of a matrix between perpendicular walls that are multiplied at once.
const BLOCK: usize = 4;
/// The lines through the box that are transformed at once.
const BUNDLE: usize = 16;

impl Link {
    /// The layouts in which it takes its source and gives its result.
    fn layouts(self) -> [Layout; 2] {
        match (self.source, self.target) {
            (Set::Walls(source), Set::Walls(target)) if source != target => {
                [Layout::lines(source, target), Layout::lines(target, source)]
            }
            (Set::Walls(normal), _) | (_, Set::Walls(normal)) => [Layout::planes(normal); 2],
            (Set::Cells, Set::Cells) => [Layout::planes(Axis::X); 2],
        }
    }

    fn is_within_cells(self) -> bool {
        (self.source, self.target) == (Set::Cells, Set::Cells)
    }

    fn is_imaginary(self, derivative: Option<Axis>) -> bool {
        derivative.is_some_and(|axis| self.source.spans(axis) && self.target.spans(axis))
    }
}

/// One term, in transformed space.
struct Product<'a> {
    link: Link,
    derivative: Option<Axis>,
    factor: Complex64,
    spectrum: &'a [f64],
    source: &'a [Complex64],
}

impl Spectra {
    pub fn new(mesh: Mesh) -> Self {
        Self {
            transforms: Transforms::new(mesh.cells),
            mesh,
            spectra: HashMap::new(),
            level: Level::new(),
        }
    }

    pub fn add(&mut self, link: Link, derivative: Option<Axis>, table: &Table) {
        let [layout, _] = link.layouts();
        let mut periods = 1;
        let offsets = Axis::ALL.map(|axis| -> Vec<Option<i32>> {
            if !(link.source.spans(axis) && link.target.spans(axis)) {
                let distances = Table::distances(&self.mesh, link, axis);
                return distances.into_iter().map(Some).collect();
            }
            let (period, cells) = (
                self.transforms.line(axis).period,
                self.mesh.cells[axis.index()],
            );
            periods *= period;
            let wrapped = |index: usize| {
                let offset = (index + period / 2) % period;
                (offset.abs_diff(period / 2) < cells).then(|| 2 * offset as i32 - period as i32)
            };
            (0..period).map(wrapped).collect()
        });
        let weights = Array3::from_shape_fn(offsets.each_ref().map(Vec::len), |(i, j, k)| {
            match (offsets[0][i], offsets[1][j], offsets[2][k]) {
                (Some(x), Some(y), Some(z)) => table.at([x, y, z])[place(derivative)],
                _ => 0.0,
            }
        });
        let mut transformed = self.transforms.forward(layout, weights.view());
        let (layers, size) = (
            offsets[layout.layers.index()].len(),
            self.transforms.layer_size(layout),
        );
        if link.is_within_cells() {
            let lines = (0..size * layers).map(|at| transformed[at % layers * size + at / layers]);
            transformed = lines.collect();
            (self.transforms.line(layout.layers).forward).process(&mut transformed);
        }
        let is_imaginary = link.is_imaginary(derivative);
        let part =
            |value: &Complex64| (if is_imaginary { value.im } else { value.re }) / periods as f64;
        let mut spectrum: Vec<f64> = transformed.iter().map(part).collect();
        if !layout.both {
            spectrum = in_blocks(&spectrum, layers, self.transforms.stride(layout));
        }
        self.spectra.insert((link, derivative), spectrum);
    }

    pub fn run(&self, plan: &Plan, inputs: &[Option<&[f64]>]) -> Vec<Vec<f64>> {
        let wanted = distinct(
            plan.terms()
                .map(|(link, term)| (term.input, link.layouts()[0])),
        );
        let transformed: Vec<_> = wanted
            .par_iter()
            .map(|&(input, layout)| {
                let values = self.mesh.view(plan.inputs[input], inputs[input]?);
                Some(self.transforms.forward(layout, values))
            })
            .collect();
        let sum = |output: &Output| {
            let products = output.terms.iter().filter_map(|term| {
                let link = plan.link(output, term);
                let key = (term.input, link.layouts()[0]);
                let source =
                    transformed[wanted.iter().position(|&other| other == key)?].as_ref()?;
                let phase = match link.is_imaginary(term.derivative) {
                    true => Complex64::I,
                    false => Complex64::ONE,
                };
                Some(Product {
                    link,
                    derivative: term.derivative,
                    factor: phase * term.factor,
                    spectrum: &self.spectra[&(link, term.derivative)],
                    source,
                })
            });
            self.total(output.set, &products.collect::<Vec<_>>())
        };
        plan.outputs.par_iter().map(sum).collect()
    }

    fn total(&self, target: Set, products: &[Product<'_>]) -> Vec<f64> {
        let mut values = vec![0.0; self.mesh.count(target)];
        for layout in distinct(products.iter().map(|product| product.link.layouts()[1])) {
            let layers = self.mesh.shape(target)[layout.layers.index()];
            let mut total = vec![Complex64::ZERO; layers * self.transforms.layer_size(layout)];
            for product in products.iter().filter(|p| p.link.layouts()[1] == layout) {
                if product.link.is_within_cells() {
                    self.add_through_box(layout, product, &mut total);
                } else if layout.both {
                    dispatch!(self.level, _simd => self.add_parallel(layout, product, &mut total));
                } else {
                    dispatch!(self.level, simd => self.add_corners(simd, layout, product, &mut total));
                }
            }
            let values = self.mesh.view_mut(target, &mut values);
            self.transforms.add_inverse(layout, &mut total, values);
        }
        values
    }

    fn add_through_box(&self, layout: Layout, product: &Product<'_>, total: &mut [Complex64]) {
        let (line, size) = (
            self.transforms.line(layout.layers),
            self.transforms.layer_size(layout),
        );
        let mut bundle = vec![Complex64::ZERO; BUNDLE * line.period];
        let scratch =
            (line.forward.get_inplace_scratch_len()).max(line.inverse.get_inplace_scratch_len());
        let mut scratch = vec![Complex64::ZERO; scratch];
        for (index, spectrum) in product.spectrum.chunks(bundle.len()).enumerate() {
            let bundle = &mut bundle[..spectrum.len()];
            let taken = index * BUNDLE..index * BUNDLE + spectrum.len() / line.period;
            bundle.fill(Complex64::ZERO);
            for (layer, source) in product.source.chunks_exact(size).enumerate() {
                for (member, value) in source[taken.clone()].iter().enumerate() {
                    bundle[member * line.period + layer] = *value;
                }
            }
            line.forward.process_with_scratch(bundle, &mut scratch);
            for (value, weight) in bundle.iter_mut().zip(spectrum) {
                *value *= weight;
            }
            line.inverse.process_with_scratch(bundle, &mut scratch);
            for (layer, total) in total.chunks_exact_mut(size).enumerate() {
                for (member, value) in total[taken.clone()].iter_mut().enumerate() {
                    *value += product.factor * bundle[member * line.period + layer];
                }
            }
        }
    }

    #[inline(always)]
    fn add_parallel(&self, layout: Layout, product: &Product<'_>, total: &mut [Complex64]) {
        let size = self.transforms.layer_size(layout);
        let sources = self.mesh.half_steps(product.link.source, layout.layers);
        let targets = self.mesh.half_steps(product.link.target, layout.layers);
        for (target, total) in targets.iter().zip(total.chunks_exact_mut(size)) {
            for (source, values) in sources.iter().zip(product.source.chunks_exact(size)) {
                let mut factor = product.factor;
                if product.derivative == Some(layout.layers) {
                    factor *= f64::from((target - source).signum());
                }
                let rank = Table::rank(target - source, product.spectrum.len() / size);
                let weights = &product.spectrum[rank * size..][..size];
                for ((total, value), weight) in total.iter_mut().zip(values).zip(weights) {
                    *total += factor * value * weight;
                }
            }
        }
    }

    /// The four edges where two pairs of walls meet mirror each other, and so share one matrix.
    /// With real and imaginary parts they fill eight lanes.
    #[inline(always)]
    fn add_corners<S: Simd>(
        &self,
        simd: S,
        layout: Layout,
        product: &Product<'_>,
        total: &mut [Complex64],
    ) {
        const CORNERS: [[usize; 2]; 4] = [[0, 0], [0, 1], [1, 0], [1, 1]];
        let (rows, columns) = (
            self.mesh.cells[layout.rows.index()],
            self.mesh.cells[layout.layers.index()],
        );
        let frequencies = self.transforms.line(layout.columns).frequencies();
        let mirrored = |side: usize, index: usize, count: usize| match side {
            0 => index,
            _ => count - 1 - index,
        };
        let factors = CORNERS.map(|[source_side, target_side]| match product.derivative {
            Some(axis) if axis == layout.rows && source_side == 1 => -product.factor,
            Some(axis) if axis == layout.layers && target_side == 0 => -product.factor,
            _ => product.factor,
        });
        let mut given = vec![[0.0; 8]; columns];
        let mut found = vec![[0.0; 8]; rows.next_multiple_of(BLOCK)];
        let matrices = product.spectrum.chunks_exact(found.len() * columns);
        for (frequency, matrix) in matrices.enumerate() {
            for (corner, [source_side, target_side]) in CORNERS.into_iter().enumerate() {
                let line = &product.source[(source_side * frequencies + frequency) * columns..];
                for (column, lanes) in given.iter_mut().enumerate() {
                    let value = line[mirrored(target_side, column, columns)];
                    (lanes[2 * corner], lanes[2 * corner + 1]) = (value.re, value.im);
                }
            }
            let blocks = matrix.as_chunks::<BLOCK>().0.chunks_exact(columns);
            for (block, found) in blocks.zip(found.chunks_exact_mut(BLOCK)) {
                let mut sums = [f64x8::splat(simd, 0.0); BLOCK];
                for (weights, lanes) in block.iter().zip(&given) {
                    let lanes = f64x8::load_array_ref(simd, lanes);
                    for (sum, &weight) in sums.iter_mut().zip(weights) {
                        *sum = lanes.mul_add(weight, *sum);
                    }
                }
                for (sum, found) in sums.into_iter().zip(found) {
                    sum.store_array(found);
                }
            }
            for (corner, [source_side, target_side]) in CORNERS.into_iter().enumerate() {
                let line = &mut total[(target_side * frequencies + frequency) * rows..];
                for (row, lanes) in found[..rows].iter().enumerate() {
                    let value = Complex64::new(lanes[2 * corner], lanes[2 * corner + 1]);
                    line[mirrored(source_side, row, rows)] += factors[corner] * value;
                }
            }
        }
    }
}

/// From `[row][frequency][column]` to `[frequency][block of rows][column][row in the block]`.
fn in_blocks(spectrum: &[f64], rows: usize, columns: usize) -> Vec<f64> {
    let frequencies = spectrum.len() / (rows * columns);
    let shape = [frequencies, rows.div_ceil(BLOCK), columns, BLOCK];
    let entry = |(frequency, block, column, member): (usize, usize, usize, usize)| {
        let at = ((block * BLOCK + member) * frequencies + frequency) * columns + column;
        spectrum.get(at).copied().unwrap_or(0.0)
    };
    ndarray::indices(shape).into_iter().map(entry).collect()
}
