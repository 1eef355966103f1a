//! The far field, from E and H on a closed surface (Love's equivalence principle).
//!
//! The amplitude in a direction is the reciprocity integral with the plane wave that comes from
//! there. That wave is the grid's own, so an incident field, which has no source inside the surface,
//! adds nothing however coarse the grid is.

use std::f64::consts::{PI, TAU};

use nalgebra::{Complex, DMatrix};

use super::surface::{Panel, Surface};
use crate::{
    geometry::{Axis, Point, Vector},
    scenario::Spec,
    solver::{
        time::Response,
        yee::{ComplexVector, EvenCells},
    },
};

pub(super) struct FarField {
    sheets: Vec<Sheet>,
    /// The sheets share these, and so a wave's phases on them.
    lines: Vec<Line>,
    cells: EvenCells,
    wavenumber: Complex<f64>,
    /// The radiation intensity over the squared reciprocity integral.
    scale: f64,
    /// The wavenumber times the radius that holds the surface.
    pub size: f64,
}

/// Points along an axis, from the box's middle.
#[derive(PartialEq)]
struct Line {
    axis: usize,
    points: Vec<f64>,
}

/// A panel's E and H times their areas, moved onto as few points as a plane wave can tell apart.
struct Sheet {
    normal: Axis,
    along: [Axis; 2],
    /// Along the normal, from the box's middle.
    level: f64,
    /// The numbers of the lines along its other two axes.
    lines: [usize; 2],
    /// The width of the cells along the normal.
    spacing: f64,
    values: [DMatrix<Complex<f64>>; 2],
}

/// Chebyshev points that carry a wave over these, and the matrix that sums weighted values onto them.
fn gathering(points: &[f64], weights: &[f64], wavenumber: f64) -> (Vec<f64>, DMatrix<f64>) {
    let (middle, half) = (
        points[0].midpoint(points[points.len() - 1]),
        0.5 * (points[points.len() - 1] - points[0]),
    );
    let count = (wavenumber * half + 4.0 * (wavenumber * half).cbrt()) as usize + 5;
    if count >= points.len() {
        return (
            points.to_vec(),
            DMatrix::from_diagonal(&weights.to_vec().into()),
        );
    }
    let angle_of = |node: usize| PI * (node as f64 + 0.5) / count as f64;
    let nodes = Vec::from_iter((0..count).map(|node| middle + half * angle_of(node).cos()));
    // A row is the sum of Chebyshev polynomials that is 1 at one node and 0 at the others.
    let at_nodes = DMatrix::from_fn(count, count, |node, order| {
        (order as f64 * angle_of(node)).cos() * if order == 0 { 1.0 } else { 2.0 } / count as f64
    });
    let at_points = DMatrix::from_fn(count, points.len(), |order, point| {
        let angle = ((points[point] - middle) / half).clamp(-1.0, 1.0).acos();
        (order as f64 * angle).cos() * weights[point]
    });
    (nodes, at_nodes * at_points)
}

impl FarField {
    pub fn new(spec: &Spec, surface: &Surface, frequency: f64, values: &[Complex<f64>]) -> Self {
        let wavenumber = Response::of(spec, TAU * frequency).omega * spec.epsilon;
        let middle = Point::from(spec.domain.size.map(|size| 0.5 * size));
        let mut lines = Vec::new();
        let mut number_of = |(points, axis): (Vec<f64>, usize)| {
            let points = points.iter().map(|at| at - middle[axis]).collect();
            let line = Line { axis, points };
            lines.iter().position(|it| *it == line).unwrap_or_else(|| {
                lines.push(line);
                lines.len() - 1
            })
        };
        let sheet = |(panel, fields): (&Panel, [&[Complex<f64>]; 2])| {
            let (axes, d) = (panel.normal.others().map(Axis::index), panel.normal.index());
            let [rows, columns] = axes.map(|d| {
                gathering(
                    &panel.at.points.0[d],
                    &panel.at.weights[d],
                    1.1 * wavenumber.norm(),
                )
            });
            let gathered = |field: &[Complex<f64>]| {
                let part = |of: fn(&Complex<f64>) -> f64| {
                    &rows.1
                        * DMatrix::from_row_iterator(
                            rows.1.ncols(),
                            columns.1.ncols(),
                            field.iter().map(of),
                        )
                        * columns.1.transpose()
                };
                part(|it| it.re).zip_map(&part(|it| it.im), |re, im| {
                    Complex::new(re, im) * panel.sign
                })
            };
            let (level, widths) = (panel.at.points.0[d][0], spec.domain.widths(panel.normal));
            Sheet {
                normal: panel.normal,
                along: panel.along,
                level: level - middle[d],
                values: fields.map(gathered),
                lines: [(rows.0, axes[0]), (columns.0, axes[1])].map(&mut number_of),
                spacing: if level < middle[d] {
                    widths[0]
                } else {
                    widths[widths.len() - 1]
                },
            }
        };
        let depth = spec.flat_axis().map(|axis| spec.domain.size[axis.index()]);
        let k = wavenumber.norm();
        Self {
            sheets: surface.split(values).map(sheet).collect(),
            lines,
            cells: EvenCells::of(spec),
            wavenumber,
            scale: depth.map_or(k * k / (32.0 * PI * PI), |depth| k / (16.0 * PI * depth))
                / spec.epsilon,
            size: k * spec
                .domain
                .resolved_axes()
                .map(|axis| middle[axis.index()].powi(2))
                .sum::<f64>()
                .sqrt(),
        }
    }

    /// The mean power in a unit of solid angle, or in 2D of angle.
    pub fn intensity(&self, direction: Vector) -> f64 {
        let (k, i) = (
            self.cells
                .wave_vector(Vector::zeros(), direction, self.wavenumber),
            Complex::<f64>::i(),
        );
        // The sums of n × E and of n × H.
        let mut sums = [ComplexVector::zeros(); 2];
        let phases = Vec::from_iter(self.lines.iter().map(|Line { axis, points }| {
            Vec::from_iter(points.iter().map(|&at| (i * k[*axis] * at).exp()))
        }));
        for sheet in &self.sheets {
            let (d, [rows, columns]) = (sheet.normal.index(), sheet.lines.map(|it| &phases[it]));
            let [e, h] = sheet.values.each_ref().map(|values| {
                let column = |values: &[Complex<f64>]| {
                    values
                        .iter()
                        .zip(rows)
                        .map(|(value, it)| value * it)
                        .sum::<Complex<f64>>()
                };
                let columns = values.as_slice().chunks(rows.len()).zip(columns);
                columns
                    .map(|(values, it)| column(values) * it)
                    .sum::<Complex<f64>>()
                    * (i * k[d] * sheet.level).exp()
            });
            // H is read as the mean of two planes, and so must the plane wave's be.
            sums[0][sheet.along[1].index()] += e * (k[d] * 0.5 * sheet.spacing).cos();
            sums[1][sheet.along[0].index()] -= h;
        }
        let unit = self.cells.differenced(k) / self.wavenumber;
        let field = sums[1] - sums[0].cross(&unit);
        self.scale * (field - unit * (unit.dot(&field) / unit.dot(&unit))).norm_squared()
    }
}
