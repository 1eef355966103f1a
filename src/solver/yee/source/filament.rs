//! Wires and loops: unit currents along straight segments, deposited so as to conserve charge.
//!
//! Each edge gets the line integral of its lowest-order Whitney (edge) shape function, as in
//! Villasenor and Buneman (1992). The total is then right at any cell count, and charge gathers only
//! at a filament's ends.

use ndarray::Array3;

use super::{Deposit, Piece, spread};
use crate::{
    geometry::{Axis, Point},
    scenario::{CurrentShape, Spec},
    solver::yee::{Grid, Place, Site},
};

/// A polygon this fine has its circle's area to 3e-5.
const LOOP_SIDES: usize = 512;

/// The corners of a wire or a loop in the order of the current; none for other sources.
pub(crate) fn filament(shape: &CurrentShape) -> Vec<Point> {
    shape.filament(LOOP_SIDES).unwrap_or_default()
}

/// The straight pieces of a wire or a loop, wrapped at the periodic walls.
pub(in crate::solver::yee) fn pieces_of(spec: &Spec, shape: &CurrentShape) -> Vec<[Point; 2]> {
    spec.line_current(shape, LOOP_SIDES)
}

/// A straight line current.
#[derive(Clone, Copy)]
pub(in crate::solver::yee) struct Segment {
    pub ends: [Point; 2],
    pub current: f64,
}

/// The loads of the parts of the segments that lie in the box.
pub(super) fn deposit(grid: &Grid, segments: &[Segment]) -> Vec<Piece> {
    let carries = |axis: &Axis| {
        let d = axis.index();
        (segments.iter().flat_map(|it| it.ends)).any(|end| end[d] != segments[0].ends[0][d])
    };
    let components: Vec<Axis> = Axis::ALL.into_iter().filter(carries).collect();
    if let [component] = components[..] {
        return along_axis(grid, component, segments).into_iter().collect();
    }
    let piece = |component| {
        let mut loads = Array3::zeros(grid.shape(Site::Edge(component)));
        for segment in segments {
            add_segment(grid, component, segment, &mut loads);
        }
        Piece {
            component,
            load: Deposit::Dense(loads),
        }
    };
    components.into_iter().map(piece).collect()
}

/// For segments that all lie on one line along `component`.
fn along_axis(grid: &Grid, component: Axis, segments: &[Segment]) -> Option<Piece> {
    let mut factors = <[Vec<f64>; 3]>::default();
    for axis in component.others() {
        let (line, at) = (grid.axis(axis), segments[0].ends[0][axis.index()]);
        (0.0..=line.length()).contains(&at).then_some(())?;
        factors[axis.index()] = spread(grid, axis, Place::Node, line.spreading(Place::Node, at));
    }
    let load = |cell: &[f64]| {
        let overlap = |segment: &Segment| {
            let [from, to] = segment
                .ends
                .map(|end| end[component.index()].clamp(cell[0], cell[1]));
            segment.current * (to - from)
        };
        segments.iter().map(overlap).sum()
    };
    let cells = grid.axis(component).bounds().windows(2);
    factors[component.index()] = cells.map(load).collect();
    Some(Piece {
        component,
        load: Deposit::Product(factors),
    })
}

fn add_segment(grid: &Grid, component: Axis, segment: &Segment, loads: &mut Array3<f64>) {
    let (from, span) = (segment.ends[0], segment.ends[1] - segment.ends[0]);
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
                    loads[index] += 0.5
                        * segment.current
                        * length
                        * span[component.index()]
                        * first_weight
                        * second_weight;
                }
            }
        }
    }
}
