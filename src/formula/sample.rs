//! Evaluation over a tensor grid.
//!
//! The grid is seen as planes of rows, with one-point axes moved to the front so that rows are
//! long. A tile is a few rows of every plane. Each step keeps one plane of its tile, and only along
//! the axes that it depends on; a step that is the same in every plane is computed in the first.

use ndarray::{Array3, ArrayViewMut3, Axis};
use rayon::prelude::*;

use super::{
    Formula, Variable,
    graph::{Node, Step},
    operation::{Binary, Unary},
};

/// The points in one plane of a tile.
const TILE_POINTS: usize = 2048;
/// The limit on the points that all steps together hold.
const SCRATCH_POINTS: usize = 1 << 20;
/// Below this many points, waking other threads costs more than it saves.
const PARALLEL_POINTS: usize = 1 << 16;

impl Formula {
    /// The values at time `t` on all combinations of the coordinates in `axes`.
    pub(crate) fn sample(&self, axes: [&[f64]; 3], t: f64) -> Array3<f64> {
        let mut values = Array3::zeros(axes.map(<[f64]>::len));
        if values.is_empty() || self.is_zero() {
            return values;
        }
        let mut order = [0, 1, 2];
        order.sort_by_key(|&axis| axes[axis].len() > 1);
        let variables = order.map(|axis| Variable::SPACE[axis]);
        let [planes, rows, columns] = order.map(|axis| axes[axis]);
        let tile_rows = (TILE_POINTS.min(SCRATCH_POINTS / self.steps.len()) / columns.len()).max(1);
        let parallel = values.len() >= PARALLEL_POINTS;

        let mut view = values.view_mut().permuted_axes(order);
        let tiles = view
            .axis_chunks_iter_mut(Axis(1), tile_rows)
            .zip(rows.chunks(tile_rows));
        let fill = |(out, rows): (ArrayViewMut3<f64>, &[f64])| {
            Tile {
                variables,
                planes,
                rows,
                columns,
                t,
            }
            .fill(&self.steps, out);
        };
        if parallel {
            tiles.collect::<Vec<_>>().into_par_iter().for_each(fill);
        } else {
            tiles.for_each(fill);
        }
        values
    }
}

struct Tile<'a> {
    /// The variables that number the planes, the rows and the columns.
    variables: [Variable; 3],
    planes: &'a [f64],
    rows: &'a [f64],
    columns: &'a [f64],
    t: f64,
}

/// One step's values in one plane of a tile. It has one row, or one column, where they are all alike.
struct Plane {
    values: Vec<f64>,
    width: usize,
}

impl Plane {
    fn row(&self, row: usize) -> &[f64] {
        let start = if self.values.len() == self.width {
            0
        } else {
            row * self.width
        };
        &self.values[start..start + self.width]
    }
}

impl Tile<'_> {
    fn fill(&self, steps: &[Step], mut out: ArrayViewMut3<f64>) {
        let mut scratch: Vec<Plane> = steps.iter().map(|step| self.plane_for(step)).collect();
        for (index, mut out) in out.outer_iter_mut().enumerate() {
            for (id, step) in steps.iter().enumerate() {
                if index == 0 || step.variables & self.variables[0].bit() != 0 {
                    let (earlier, rest) = scratch.split_at_mut(id);
                    self.compute(step.node, self.planes[index], earlier, &mut rest[0]);
                }
            }
            for (row, mut out) in out.outer_iter_mut().enumerate() {
                match scratch[steps.len() - 1].row(row) {
                    &[value] => out.fill(value),
                    values => out.assign(&ndarray::aview1(values)),
                }
            }
        }
    }

    fn plane_for(&self, step: &Step) -> Plane {
        let extent = |variable: Variable, points: &[f64]| {
            if step.variables & variable.bit() == 0 {
                1
            } else {
                points.len()
            }
        };
        let width = extent(self.variables[2], self.columns);
        Plane {
            values: vec![0.0; extent(self.variables[1], self.rows) * width],
            width,
        }
    }

    fn compute(&self, node: Node, plane: f64, earlier: &[Plane], out: &mut Plane) {
        match node {
            Node::Number(bits) => out.values[0] = f64::from_bits(bits),
            Node::Variable(Variable::T) => out.values[0] = self.t,
            Node::Variable(v) if v == self.variables[0] => out.values[0] = plane,
            Node::Variable(v) if v == self.variables[1] => out.values.copy_from_slice(self.rows),
            Node::Variable(_) => out.values.copy_from_slice(self.columns),
            Node::Unary(op, a) => unary_row(op, &earlier[a].values, &mut out.values),
            Node::Binary(op, a, b) => {
                for (row, out) in out.values.chunks_exact_mut(out.width).enumerate() {
                    binary_row(op, earlier[a].row(row), earlier[b].row(row), out);
                }
            }
        }
    }
}

// The cheap operations get loops of their own, which the compiler can vectorise.
fn unary_row(op: Unary, a: &[f64], out: &mut [f64]) {
    match op {
        Unary::Neg => map(a, out, |a| -a),
        Unary::Power(2) => map(a, out, |a| a * a),
        Unary::Sqrt => map(a, out, f64::sqrt),
        _ => map(a, out, |a| op.apply(a)),
    }
}

fn binary_row(op: Binary, a: &[f64], b: &[f64], out: &mut [f64]) {
    match op {
        Binary::Add => zip(a, b, out, |a, b| a + b),
        Binary::Sub => zip(a, b, out, |a, b| a - b),
        Binary::Mul => zip(a, b, out, |a, b| a * b),
        Binary::Div => zip(a, b, out, |a, b| a / b),
        _ => zip(a, b, out, |a, b| op.apply(a, b)),
    }
}

fn map(a: &[f64], out: &mut [f64], f: impl Fn(f64) -> f64) {
    for (out, &a) in out.iter_mut().zip(a) {
        *out = f(a);
    }
}

/// An operand with one value stands for a whole row of it.
fn zip(a: &[f64], b: &[f64], out: &mut [f64], f: impl Fn(f64, f64) -> f64) {
    match (a, b) {
        (&[a], b) => map(b, out, |b| f(a, b)),
        (a, &[b]) => map(a, out, |a| f(a, b)),
        _ => {
            for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
                *out = f(a, b);
            }
        }
    }
}
