//! Zero-padded Fourier transforms of stacks of planes, along one of a plane's axes or both.

use std::sync::Arc;

use ndarray::{ArrayView2, ArrayView3, ArrayViewMut2, ArrayViewMut3};
use rayon::prelude::*;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::{Fft, FftPlanner, num_complex::Complex64};

use crate::geometry::Axis;

/// How values are transformed and laid out: as `[layer][frequency along columns][row]`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Layout {
    pub layers: Axis,
    pub rows: Axis,
    pub columns: Axis,
    /// Whether the rows, too, are replaced by frequencies.
    pub both: bool,
}

impl Layout {
    /// Whole planes normal to an axis.
    pub fn planes(normal: Axis) -> Self {
        let [rows, columns] = normal.others();
        Self {
            layers: normal,
            rows,
            columns,
            both: true,
        }
    }

    /// The lines on the walls normal to `own` that run parallel to the walls normal to `other`.
    pub fn lines(own: Axis, other: Axis) -> Self {
        Self {
            layers: own,
            rows: other,
            columns: Axis::ALL[3 - own.index() - other.index()],
            both: false,
        }
    }

    pub fn axes(self) -> [usize; 3] {
        [self.layers, self.rows, self.columns].map(Axis::index)
    }
}

/// The transforms along one axis.
pub(super) struct Line {
    /// Long enough that no two offsets between cells wrap onto each other.
    pub period: usize,
    pub forward: Arc<dyn Fft<f64>>,
    pub inverse: Arc<dyn Fft<f64>>,
    real_forward: Arc<dyn RealToComplex<f64>>,
    real_inverse: Arc<dyn ComplexToReal<f64>>,
}

impl Line {
    /// The shortest even length with no factors but 2 and 3 that will do.
    pub fn period_for(cells: usize) -> usize {
        let doubled = |odd: usize| 2 * odd * cells.div_ceil(odd).next_power_of_two();
        doubled(1).min(doubled(3)).min(doubled(9)).min(doubled(27))
    }

    /// The frequencies that real data need.
    pub fn frequencies(&self) -> usize {
        self.period / 2 + 1
    }
}

pub(super) struct Transforms {
    cells: [usize; 3],
    lines: [Line; 3],
}

/// Fewer layers than this are not worth sharing between threads.
const LAYERS_PER_TASK: usize = 8;

impl Transforms {
    pub fn new(cells: [usize; 3]) -> Self {
        let (mut complex, mut real) = (FftPlanner::new(), RealFftPlanner::new());
        let lines = cells.map(Line::period_for).map(|period| Line {
            period,
            forward: complex.plan_fft_forward(period),
            inverse: complex.plan_fft_inverse(period),
            real_forward: real.plan_fft_forward(period),
            real_inverse: real.plan_fft_inverse(period),
        });
        Self { cells, lines }
    }

    pub fn line(&self, axis: Axis) -> &Line {
        &self.lines[axis.index()]
    }

    /// The values for each frequency along the columns.
    pub fn stride(&self, layout: Layout) -> usize {
        if layout.both {
            self.line(layout.rows).period
        } else {
            self.cells[layout.rows.index()]
        }
    }

    pub fn layer_size(&self, layout: Layout) -> usize {
        self.line(layout.columns).frequencies() * self.stride(layout)
    }

    /// `values` are indexed `[x, y, z]`, and may fill a whole period along a transformed axis.
    pub fn forward(&self, layout: Layout, values: ArrayView3<'_, f64>) -> Vec<Complex64> {
        let (values, size) = (values.permuted_axes(layout.axes()), self.layer_size(layout));
        let mut spectrum = vec![Complex64::ZERO; values.dim().0 * size];
        let layers = spectrum.par_chunks_mut(size).enumerate();
        layers.with_min_len(LAYERS_PER_TASK).for_each_init(
            || Workspace::new(self, layout),
            |space, (layer, out)| space.forward(values.index_axis(ndarray::Axis(0), layer), out),
        );
        spectrum
    }

    /// Adds the inverse transform, not divided by the periods, to `values`.
    pub fn add_inverse(
        &self,
        layout: Layout,
        spectrum: &mut [Complex64],
        values: ArrayViewMut3<'_, f64>,
    ) {
        let mut values = values.permuted_axes(layout.axes());
        let planes: Vec<_> = values.outer_iter_mut().collect();
        let layers = spectrum.par_chunks_mut(self.layer_size(layout)).zip(planes);
        layers.with_min_len(LAYERS_PER_TASK).for_each_init(
            || Workspace::new(self, layout),
            |space, (layer, plane)| space.add_inverse(layer, plane),
        );
    }
}

struct Workspace<'a> {
    columns: &'a Line,
    rows: Option<&'a Line>,
    stride: usize,
    real: Vec<f64>,
    complex: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl<'a> Workspace<'a> {
    fn new(transforms: &'a Transforms, layout: Layout) -> Self {
        let (rows, columns) = (
            transforms.line(layout.rows),
            transforms.line(layout.columns),
        );
        let scratch = (columns.real_forward.get_scratch_len())
            .max(columns.real_inverse.get_scratch_len())
            .max(rows.forward.get_inplace_scratch_len())
            .max(rows.inverse.get_inplace_scratch_len());
        Self {
            columns,
            rows: layout.both.then_some(rows),
            stride: transforms.stride(layout),
            real: vec![0.0; columns.period],
            complex: vec![Complex64::ZERO; columns.frequencies()],
            scratch: vec![Complex64::ZERO; scratch],
        }
    }

    fn forward(&mut self, plane: ArrayView2<'_, f64>, out: &mut [Complex64]) {
        for (index, row) in plane.outer_iter().enumerate() {
            let (data, padding) = self.real.split_at_mut(row.len());
            for (column, value) in data.iter_mut().enumerate() {
                *value = row[column];
            }
            padding.fill(0.0);
            (self.columns.real_forward)
                .process_with_scratch(&mut self.real, &mut self.complex, &mut self.scratch)
                .expect("the buffers fit the plan");
            for (frequency, value) in self.complex.iter().enumerate() {
                out[frequency * self.stride + index] = *value;
            }
        }
        if let Some(rows) = self.rows {
            rows.forward.process_with_scratch(out, &mut self.scratch);
        }
    }

    fn add_inverse(&mut self, spectrum: &mut [Complex64], mut plane: ArrayViewMut2<'_, f64>) {
        if let Some(rows) = self.rows {
            rows.inverse
                .process_with_scratch(spectrum, &mut self.scratch);
        }
        for (index, mut row) in plane.outer_iter_mut().enumerate() {
            for (frequency, value) in self.complex.iter_mut().enumerate() {
                *value = spectrum[frequency * self.stride + index];
            }
            // These two are real but for round-off, which the transform refuses.
            self.complex[0].im = 0.0;
            self.complex[self.columns.period / 2].im = 0.0;
            (self.columns.real_inverse)
                .process_with_scratch(&mut self.complex, &mut self.real, &mut self.scratch)
                .expect("the buffers fit the plan");
            for (column, value) in self.real[..row.len()].iter().enumerate() {
                row[column] += value;
            }
        }
    }
}
