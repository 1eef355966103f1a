//! Yee's staggered grid (1966): w, E and J on edges, B on faces, ρ on nodes.
//!
//! This module states what every solver on that grid shares: which edges are metal, what a wall
//! and a source do, the box's modes, and Poisson's equation.
//!
//! Arrays are indexed `[x, y, z]`. Points that a conducting wall fixes at zero are not stored.

mod axis;
mod basis;
mod dispersion;
mod flux;
mod limits;
mod matter;
mod metal;
pub(crate) mod modes;
pub(crate) mod poisson;
mod quadrature;
pub(crate) mod source;
mod svd;
mod wall;

pub(crate) use axis::{AxisGrid, Place, Stencil};
pub(crate) use basis::Basis;
pub(crate) use dispersion::{ComplexVector, EvenCells};
pub(crate) use flux::WallFlux;
pub(crate) use limits::{Feature, features, is_plain, refusal};
pub(crate) use matter::Filling;
pub(crate) use metal::Metal;
use ndarray::{Array3, ArrayView3, Zip};
use rayon::prelude::*;
pub(crate) use wall::WallEdge;

use crate::{
    field::{Points, Quantity, WeightedPoints},
    geometry::{Axis, Face, Point, Side},
    scenario::{Spec, WallKind},
};

/// Where on the grid a component lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Site {
    Edge(Axis),
    Face(Axis),
    Node,
    Cell,
}

impl Site {
    pub fn of(quantity: Quantity, component: Axis) -> Self {
        match quantity {
            Quantity::B | Quantity::H | Quantity::ScatteredB => Self::Face(component),
            Quantity::DivB
            | Quantity::Permittivity
            | Quantity::Permeability
            | Quantity::Conductivity
            | Quantity::PlasmaFrequency => Self::Cell,
            Quantity::Charge
            | Quantity::GaussResidual
            | Quantity::GaugeResidual
            | Quantity::Psi => Self::Node,
            Quantity::W
            | Quantity::E
            | Quantity::D
            | Quantity::ScatteredE
            | Quantity::EnergyDensity
            | Quantity::Poynting
            | Quantity::J
            | Quantity::IrrotationalE
            | Quantity::SolenoidalE
            | Quantity::A
            | Quantity::History
            | Quantity::Green
            | Quantity::VolumeTerm
            | Quantity::WallTerm => Self::Edge(component),
        }
    }

    /// The direction of an edge, or the normal of a face.
    pub fn axis(self) -> Option<Axis> {
        match self {
            Self::Edge(axis) | Self::Face(axis) => Some(axis),
            Self::Node | Self::Cell => None,
        }
    }

    #[inline]
    pub fn place(self, along: Axis) -> Place {
        let on_cell = match self {
            Self::Edge(own) => own == along,
            Self::Face(own) => own != along,
            Self::Node => false,
            Self::Cell => true,
        };
        if on_cell { Place::Cell } else { Place::Node }
    }
}

/// One stored edge: an index into the values on `Site::Edge(along)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub along: Axis,
    pub index: [usize; 3],
}

/// Points that follow each other along an axis.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub first: [usize; 3],
    pub along: Axis,
}

impl Row {
    /// They go on without end.
    #[inline]
    pub fn points(self) -> impl Iterator<Item = [usize; 3]> {
        let [i, j, k] = self.first;
        let [x, y, z] = Axis::ALL.map(|axis| usize::from(axis == self.along));
        (0..).map(move |steps| [i + x * steps, j + y * steps, k + z * steps])
    }

    /// What a reader of rows gives at one point.
    pub fn one(first: [usize; 3], read: impl Fn(Self, &mut [f64])) -> f64 {
        let (mut value, along) = ([0.0], Axis::X);
        read(Self { first, along }, &mut value);
        value[0]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grid([AxisGrid; 3]);

impl Grid {
    pub fn new(spec: &Spec) -> Self {
        Self(Axis::ALL.map(|axis| {
            AxisGrid::new(
                spec.domain.bounds(axis),
                Side::BOTH.map(|side| wall::end(spec, Face { axis, side })),
            )
        }))
    }

    /// The same grid, with the nodes in conducting walls too.
    pub fn whole(&self) -> Self {
        Self(self.0.each_ref().map(AxisGrid::whole))
    }

    /// The grid of a potential that is zero on absorbing walls as well as on conductors.
    pub fn grounded(&self) -> Self {
        Self(self.0.each_ref().map(|axis| {
            let ground = |kind: WallKind| match kind.grounds_charge() {
                true => WallKind::Conductor,
                false => kind,
            };
            AxisGrid::new(axis.bounds().to_vec(), axis.ends().map(ground))
        }))
    }

    /// Whether some wall holds the potential at zero, and so can carry the opposite of a net charge.
    pub fn is_grounded(&self) -> bool {
        let mut ends = self.0.iter().flat_map(AxisGrid::ends);
        ends.any(WallKind::grounds_charge)
    }

    pub fn axis(&self, axis: Axis) -> &AxisGrid {
        &self.0[axis.index()]
    }

    pub fn shape(&self, site: Site) -> [usize; 3] {
        Axis::ALL.map(|axis| self.axis(axis).points(site.place(axis)).len())
    }

    pub fn points(&self, site: Site) -> WeightedPoints {
        WeightedPoints {
            points: Points(Axis::ALL.map(|axis| self.axis(axis).points(site.place(axis)).to_vec())),
            weights: Axis::ALL.map(|axis| self.axis(axis).weights(site.place(axis)).to_vec()),
        }
    }

    pub fn position(&self, site: Site, index: [usize; 3]) -> Point {
        Point::from(
            Axis::ALL.map(|axis| self.axis(axis).points(site.place(axis))[index[axis.index()]]),
        )
    }

    pub fn volume(&self, site: Site, index: [usize; 3]) -> f64 {
        let weight = |axis: Axis| self.axis(axis).weights(site.place(axis))[index[axis.index()]];
        Axis::ALL.into_iter().map(weight).product()
    }

    /// Multiplies each value by its point's volume to the given power.
    pub fn weigh(&self, values: &mut Array3<f64>, site: Site, power: i32) {
        let [along_x, along_y, along_z] = Axis::ALL.map(|axis| {
            let weights = self.axis(axis).weights(site.place(axis));
            weights
                .iter()
                .map(|weight| weight.powi(power))
                .collect::<Vec<_>>()
        });
        for (mut plane, x_weight) in values.outer_iter_mut().zip(&along_x) {
            for (row, y_weight) in plane.outer_iter_mut().zip(&along_y) {
                let weight = x_weight * y_weight;
                Zip::from(row)
                    .and(&along_z)
                    .for_each(|value, z_weight| *value *= weight * z_weight);
            }
        }
    }

    /// The stencils that read a site's values at each of the points.
    pub fn stencils(&self, site: Site, points: &Points) -> [Vec<Stencil>; 3] {
        Axis::ALL.map(|axis| {
            let stencil = |&at| match site {
                Site::Node => self.axis(axis).inner_reading(at),
                _ => self.axis(axis).reading(site.place(axis), at),
            };
            points.0[axis.index()].iter().map(stencil).collect()
        })
    }

    /// Interpolates values that are computed on demand.
    pub fn sample(
        &self,
        site: Site,
        points: &Points,
        value: impl Fn([usize; 3]) -> f64 + Sync,
    ) -> Array3<f64> {
        self.sample_rows(site, points, |row, out| {
            (out.iter_mut().zip(row.points())).for_each(|(out, point)| *out = value(point));
        })
    }

    /// The same, where `read` fills a row of them. It starts along the axis with the fewest points,
    /// so a plane costs only a plane.
    pub fn sample_rows(
        &self,
        site: Site,
        points: &Points,
        read: impl Fn(Row, &mut [f64]) + Sync,
    ) -> Array3<f64> {
        let stencils = self.stencils(site, points);
        if let [[x], [y], [z]] = stencils.each_ref().map(Vec::as_slice) {
            let value = interpolate([*x, *y, *z], |point| Row::one(point, &read));
            return Array3::from_elem([1; 3], value);
        }
        let mut order = Axis::ALL;
        order.sort_by_key(|axis| stencils[axis.index()].len());
        let first = order[0].index();
        let mut shape = self.shape(site);
        shape[first] = stencils[first].len();
        let mut values = Array3::zeros(shape);
        let [across, along] = order[0].others().map(Axis::index);
        let [rows_read, columns_read] = [across, along].map(|d| {
            let taps = stencils[d].iter().flat_map(|it| it.taps()).map(|tap| tap.0);
            taps.clone().min().unwrap_or(0)..taps.max().map_or(0, |last| last + 1)
        });
        let fill = |read_row: &mut Vec<f64>, (number, row): (usize, &mut [f64])| {
            let (mut point, plane) = ([0; 3], number / shape[across]);
            point[across] = number % shape[across];
            if !rows_read.contains(&point[across]) {
                return;
            }
            for (tap, weight) in stencils[first][plane].taps() {
                (point[first], point[along]) = (tap, columns_read.start);
                read(
                    Row {
                        first: point,
                        along: Axis::ALL[along],
                    },
                    read_row,
                );
                for (sum, value) in row[columns_read.clone()].iter_mut().zip(&*read_row) {
                    *sum += weight * value;
                }
            }
        };
        let mut rows = vec![0.0; values.len()];
        if !rows.is_empty() {
            let least = 1024 / shape[along] + 1;
            (rows
                .par_chunks_mut(shape[along])
                .enumerate()
                .with_min_len(least))
            .for_each_init(|| vec![0.0; columns_read.len()], fill);
        }
        let turned = ArrayView3::from_shape([first, across, along].map(|d| shape[d]), &rows);
        (values.view_mut().permuted_axes([first, across, along]))
            .assign(&turned.expect("it has one value for each index"));
        order[1..].iter().fold(values, |values, &axis| {
            resample_along(&values, axis, &stencils[axis.index()])
        })
    }

    /// The stencils that read a component at one point.
    pub fn stencil(&self, site: Site, at: Point) -> [Stencil; 3] {
        Axis::ALL.map(|axis| self.axis(axis).reading(site.place(axis), at[axis.index()]))
    }

    /// Interpolates a site's values linearly.
    pub fn resample(&self, values: &Array3<f64>, site: Site, points: &Points) -> Array3<f64> {
        let stencils = self.stencils(site, points);
        let mut order = Axis::ALL;
        order.sort_by_key(|axis| stencils[axis.index()].len());
        let along = |values: &Array3<f64>, axis: Axis| {
            resample_along(values, axis, &stencils[axis.index()])
        };
        along(&along(&along(values, order[0]), order[1]), order[2])
    }
}

pub(crate) fn interpolate([x, y, z]: [Stencil; 3], value: impl Fn([usize; 3]) -> f64) -> f64 {
    x.apply(|i| y.apply(|j| z.apply(|k| value([i, j, k]))))
}

pub(crate) fn resample_along(
    values: &Array3<f64>,
    axis: Axis,
    stencils: &[Stencil],
) -> Array3<f64> {
    let mut shape: [usize; 3] = values.dim().into();
    shape[axis.index()] = stencils.len();
    let mut result = Array3::zeros(shape);
    let along = ndarray::Axis(axis.index());
    if shape[axis.index() + 1..].iter().all(|&length| length == 1) {
        Zip::from(result.lanes_mut(along))
            .and(values.lanes(along))
            .for_each(|out, line| {
                Zip::from(out)
                    .and(stencils)
                    .for_each(|out, stencil| *out = stencil.apply(|point| line[point]));
            });
        return result;
    }
    for (mut plane, stencil) in result.axis_iter_mut(along).zip(stencils) {
        for (point, weight) in stencil.taps() {
            plane.scaled_add(weight, &values.index_axis(along, point));
        }
    }
    result
}
