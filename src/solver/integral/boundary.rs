//! What each panel is: a conductor, or absorbing with some incoming wave. Its midpoint decides.

use super::mesh::{Components, Mesh, Panel, Set, flat};
use crate::{
    formula::VectorFormula,
    geometry::{Axis, Face},
    scenario::{Spec, WallKind},
};

#[derive(Clone)]
pub(super) struct Boundary {
    mesh: Mesh,
    pub panels: Vec<Panel>,
    pub absorbs: Vec<bool>,
    ports: Vec<Port>,
}

/// The panels of one wall that share an incoming wave.
#[derive(Clone)]
struct Port {
    face: Face,
    incoming: VectorFormula,
    panels: Vec<usize>,
}

impl Boundary {
    pub fn new(spec: &Spec, mesh: Mesh) -> Self {
        let panels: Vec<Panel> = mesh.panels().collect();
        let centres = mesh.points(Set::Cells);
        let mut absorbs = Vec::with_capacity(panels.len());
        let mut ports: Vec<Port> = Vec::new();
        for (index, panel) in panels.iter().enumerate() {
            let face = Face {
                axis: panel.normal,
                side: panel.side,
            };
            let at = (face.axis.others().map(Axis::index)).map(|d| centres.0[d][panel.cell[d]]);
            let mut patches = spec.patches.iter();
            let patch = patches.rfind(|patch| patch.face == face && patch.covers(at));
            let wall = patch.map_or(&spec.walls[face], |patch| &patch.wall);
            absorbs.push(wall.kind == WallKind::Absorbing);
            if wall.incoming.iter().all(|part| part.is_zero()) {
                continue;
            }
            let is_its = |port: &&mut Port| port.face == face && port.incoming == wall.incoming;
            match ports.iter_mut().find(is_its) {
                Some(port) => port.panels.push(index),
                None => ports.push(Port {
                    face,
                    incoming: wall.incoming.clone(),
                    panels: vec![index],
                }),
            }
        }
        Self {
            mesh,
            panels,
            absorbs,
            ports,
        }
    }

    pub fn is_open(&self) -> bool {
        self.absorbs.contains(&true)
    }

    /// Whether the component is tangential to this panel, and the panel absorbs.
    pub fn lets_out(&self, panel: usize, component: Axis) -> bool {
        self.absorbs[panel] && self.panels[panel].normal != component
    }

    /// Adds a multiple of the tangential part of g to a field on all walls.
    pub fn add_incoming(&self, time: f64, factor: f64, total: &mut Components) {
        for port in &self.ports {
            let normal = port.face.axis;
            let (points, start) = (
                self.mesh.points(Set::Walls(normal)),
                self.mesh.pair(normal).start,
            );
            for d in normal.others().map(Axis::index) {
                let values = flat(port.incoming[d].sample(points.axes(), time));
                for &panel in &port.panels {
                    total[d][panel] += factor * values[panel - start];
                }
            }
        }
    }
}
