//! The incoming data g of the Silver-Müller condition, which acts as the surface current −g.

use ndarray::Array3;

use crate::{
    formula::{Formula, Term, Variable},
    geometry::{Axis, Face},
    scenario::{Boundary, Spec},
    solver::yee::{Grid, Site, WallEdge},
};

/// One term of one tangential component of g, on one wall or patch.
pub(crate) struct Wave {
    pub face: Face,
    pub component: Axis,
    pub edges: Vec<WallEdge>,
    pub shape: Formula,
    /// The factor in t alone. Without one, `shape` depends on t and is sampled again at each time.
    pub signal: Option<Formula>,
}

impl Wave {
    /// `shape` in the plane of the wall, indexed like the edges but with 0 along the normal.
    pub fn sample(&self, grid: &Grid, time: f64) -> Array3<f64> {
        let mut points = grid.points(Site::Edge(self.component)).points;
        let normal = self.face.axis.index();
        points.0[normal] = vec![self.edges[0].midpoint[normal]];
        self.shape.sample(points.axes(), time)
    }
}

/// The terms of g on the absorbing `edges`.
pub(crate) fn incoming(spec: &Spec, edges: &[WallEdge]) -> Vec<Wave> {
    let mut waves = Vec::new();
    for boundary in Boundary::all(spec) {
        let face = boundary.face(spec);
        for component in face.axis.others() {
            let g = &boundary.condition(spec).incoming[component.index()];
            let is_its = |at: &&WallEdge| at.boundary == boundary && at.edge.along == component;
            let edges: Vec<WallEdge> = edges.iter().filter(is_its).copied().collect();
            let wave = |shape, signal| Wave {
                face,
                component,
                edges: edges.clone(),
                shape,
                signal,
            };
            let g = on_wall(spec, face, g);
            match g.separate_time() {
                _ if g.is_zero() || edges.is_empty() => {}
                Some(terms) => waves.extend(
                    terms
                        .into_iter()
                        .map(|Term { shape, signal }| wave(shape, Some(signal))),
                ),
                None => waves.push(wave(g, None)),
            }
        }
    }
    waves
}

/// Fixing the normal coordinate first lets more waves separate into a shape and a signal.
fn on_wall(spec: &Spec, face: Face, formula: &Formula) -> Formula {
    let position = Formula::constant(spec.domain.position(face));
    formula.substitute(Variable::SPACE[face.axis.index()], &position)
}
