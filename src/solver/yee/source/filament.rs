//! Wires and loops: unit currents along straight segments, deposited so as to conserve charge.
//!
//! Each edge gets the line integral of its lowest-order Whitney (edge) shape function, as in
//! Villasenor and Buneman (1992). The total is then right at any cell count, and charge gathers only
//! at a filament's ends.

use ndarray::Array3;

use super::{Deposit, Piece, spread};
use crate::{
    geometry::{Axis, Point},
    scenario::CurrentShape,
    solver::yee::{Grid, Place, Site},
};

/// A polygon this fine has its circle's area to 3e-5.
const LOOP_SIDES: usize = 512;

/// The corners of a wire or a loop in the order of the current; none for other sources.
pub(crate) fn filament(shape: &CurrentShape) -> Vec<Point> {
    shape.filament(LOOP_SIDES).unwrap_or_default()
}

/// The loads of the part of a filament that lies in the box.
pub(super) fn deposit(grid: &Grid, corners: &[Point]) -> Vec<Piece> {
    let carries = |axis: &Axis| {
        corners
            .iter()
            .any(|corner| corner[axis.index()] != corners[0][axis.index()])
    };
    let components: Vec<Axis> = Axis::ALL.into_iter().filter(carries).collect();
    if let (&[component], &[from, to]) = (components.as_slice(), corners) {
        return along_axis(grid, component, from, to).into_iter().collect();
    }
    let piece = |component| {
        let mut loads = Array3::zeros(grid.shape(Site::Edge(component)));
        for pair in corners.windows(2) {
            add_segment(grid, component, pair[0], pair[1], &mut loads);
        }
        Piece {
            component,
            load: Deposit::Dense(loads),
        }
    };
    components.into_iter().map(piece).collect()
}

fn along_axis(grid: &Grid, component: Axis, from: Point, to: Point) -> Option<Piece> {
    let mut factors = <[Vec<f64>; 3]>::default();
    for axis in component.others() {
        let (line, at) = (grid.axis(axis), from[axis.index()]);
        (0.0..=line.length()).contains(&at).then_some(())?;
        factors[axis.index()] = spread(grid, axis, Place::Node, line.spreading(Place::Node, at));
    }
    let (from, to) = (from[component.index()], to[component.index()]);
    let overlap = |cell: &[f64]| to.clamp(cell[0], cell[1]) - from.clamp(cell[0], cell[1]);
    factors[component.index()] = grid
        .axis(component)
        .bounds()
        .windows(2)
        .map(overlap)
        .collect();
    Some(Piece {
        component,
        load: Deposit::Product(factors),
    })
}

fn add_segment(grid: &Grid, component: Axis, from: Point, to: Point, loads: &mut Array3<f64>) {
    let span = to - from;
    let mut cuts = vec![0.0, 1.0];
    for axis in Axis::ALL {
        let share = |bound: &f64| (bound - from[axis.index()]) / span[axis.index()];
        cuts.extend(
            grid.axis(axis)
                .bounds()
                .iter()
                .map(share)
                .filter(|&cut| cut > 0.0 && cut < 1.0),
        );
    }
    cuts.sort_by(f64::total_cmp);
    let [first, second] = component.others();
    for cut in cuts.windows(2) {
        let (middle, length) = (0.5 * (cut[0] + cut[1]), cut[1] - cut[0]);
        let centre = from + span * middle;
        if Axis::ALL
            .into_iter()
            .any(|axis| !(0.0..=grid.axis(axis).length()).contains(&centre[axis.index()]))
        {
            continue;
        }
        let mut index = [grid.axis(component).cell_at(centre[component.index()]); 3];
        // Within a cell the shape function is quadratic, so two Gauss points are exact.
        for side in [-1.0, 1.0] {
            let at = centre + span * (side * length / 12.0_f64.sqrt());
            let taps = |axis: Axis| {
                grid.axis(axis)
                    .spreading(Place::Node, at[axis.index()])
                    .taps()
            };
            for (first_node, first_weight) in taps(first) {
                for (second_node, second_weight) in taps(second) {
                    (index[first.index()], index[second.index()]) = (first_node, second_node);
                    loads[index] +=
                        0.5 * length * span[component.index()] * first_weight * second_weight;
                }
            }
        }
    }
}
