//! The condition on each panel, taken at its midpoint: a conductor, or absorbing with incoming data.

use super::mesh::{Components, Mesh, Panel, Set, flat};
use crate::{
    formula::VectorFormula,
    geometry::{Axis, Face},
    scenario::{self, Spec},
};

#[derive(Clone)]
pub(super) struct Boundary {
    mesh: Mesh,
    pub panels: Vec<Panel>,
    pub absorbs: Vec<bool>,
    driven: Vec<DrivenPanels>,
}

/// The panels of one wall that share an incoming wave.
#[derive(Clone)]
struct DrivenPanels {
    face: Face,
    incoming: VectorFormula,
    panels: Vec<usize>,
}

impl Boundary {
    pub fn new(spec: &Spec, mesh: &Mesh) -> Self {
        let panels: Vec<Panel> = mesh.panels().collect();
        let centres = mesh.points(Set::Cells);
        let mut absorbs = Vec::with_capacity(panels.len());
        let mut driven: Vec<DrivenPanels> = Vec::new();
        for (index, panel) in panels.iter().enumerate() {
            let face = Face {
                axis: panel.normal,
                side: panel.side,
            };
            let at = (face.axis.others().map(Axis::index)).map(|d| centres.0[d][panel.cell[d]]);
            let part = scenario::Boundary::at(spec, face, at);
            let wall = part.condition(spec);
            absorbs.push(part.absorbs(spec));
            if wall.incoming.iter().all(|part| part.is_zero()) {
                continue;
            }
            let is_same =
                |group: &&mut DrivenPanels| group.face == face && group.incoming == wall.incoming;
            match driven.iter_mut().find(is_same) {
                Some(group) => group.panels.push(index),
                None => driven.push(DrivenPanels {
                    face,
                    incoming: wall.incoming.clone(),
                    panels: vec![index],
                }),
            }
        }
        Self {
            mesh: mesh.clone(),
            panels,
            absorbs,
            driven,
        }
    }

    pub fn is_open(&self) -> bool {
        self.absorbs.contains(&true)
    }

    /// Adds a multiple of the tangential part of g to a field on all walls.
    pub fn add_incoming(&self, time: f64, factor: f64, total: &mut Components) {
        for group in &self.driven {
            let normal = group.face.axis;
            let (points, start) = (
                self.mesh.points(Set::Walls(normal)),
                self.mesh.pair(normal).start,
            );
            for d in normal.others().map(Axis::index) {
                let values = flat(group.incoming[d].sample(points.axes(), time));
                for &panel in &group.panels {
                    total[d][panel] += factor * values[panel - start];
                }
            }
        }
    }
}
