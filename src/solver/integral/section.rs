//! The particles, panels and clusters on a plane, for pictures.

use super::{
    Setting,
    cut::Triangle,
    mesh::{Element, Set},
};
use crate::{
    field::{ClusterSection, MeshSection, PanelSection, Plane, projected},
    geometry::{Axis, Point},
    treecode::{ClusterBox, cluster_boxes},
};

impl Setting {
    pub(super) fn particles_and_panels(&self, plane: Plane) -> MeshSection {
        let (mesh, normal) = (&self.mesh, plane.axis.index());
        let line = mesh.line(plane.axis);
        let layer = line.cell_at(plane.at);
        let Some(cut) = self.cells.cut() else {
            let in_layer = |it: &Element| it.centre[normal] == line.centres[layer];
            let walls = plane
                .axis
                .others()
                .into_iter()
                .flat_map(|axis| mesh.elements(Set::Walls(axis)));
            let panel = |it: Element| {
                let end = |side: f64| {
                    projected(
                        &[0, 1, 2].map(|d| it.centre[d] + side * it.widths[d]).into(),
                        plane,
                    )
                };
                PanelSection {
                    centre: end(0.0),
                    segments: vec![[end(-0.5), end(0.5)]],
                }
            };
            return MeshSection {
                particles: mesh
                    .elements(Set::Cells)
                    .filter(in_layer)
                    .map(|it| projected(&it.centre.into(), plane))
                    .collect(),
                panels: walls.filter(in_layer).map(panel).collect(),
                clusters: Vec::new(),
            };
        };
        // On the cells' faces the plane would run along the triangles' edges.
        let margin = 1e-3 * line.widths[layer];
        let at = plane
            .at
            .clamp(line.bounds[layer] + margin, line.bounds[layer + 1] - margin);
        let particles = cut.particles.iter().filter(|it| it.cell[normal] == layer);
        let traces = cut.panels.iter().map(|it| {
            it.triangles
                .iter()
                .filter_map(|it| trace(it, Plane { at, ..plane }))
        });
        MeshSection {
            particles: particles.map(|it| projected(&it.at, plane)).collect(),
            panels: traces
                .filter_map(|segments| panel_of(segments.collect()))
                .collect(),
            clusters: Vec::new(),
        }
    }

    /// Each is drawn around the whole cells of its particles.
    pub(super) fn clusters(&self, plane: Plane) -> Vec<ClusterSection> {
        let all = self.cells.clusters.get_or_init(|| {
            cluster_boxes(&match self.cells.cut() {
                Some(cut) => cut.particles.iter().map(|it| it.at.into()).collect(),
                None => Vec::from_iter(self.mesh.elements(Set::Cells).map(|it| it.centre)),
            })
        });
        let section = |&ClusterBox { low, high, depth }: &ClusterBox| {
            let [low, high] = [(low, 0), (high, 1)].map(|(corner, side)| {
                Axis::ALL.map(|axis| {
                    let line = self.mesh.line(axis);
                    line.bounds[line.cell_at(corner[axis.index()]) + side]
                })
            });
            let (line, d) = (self.mesh.line(plane.axis), plane.axis.index());
            (low[d]..high[d])
                .contains(&line.centres[line.cell_at(plane.at)])
                .then(|| ClusterSection {
                    low: projected(&low.into(), plane),
                    high: projected(&high.into(), plane),
                    depth,
                })
        };
        all.iter().filter_map(section).collect()
    }
}

/// Where the plane cuts a triangle.
fn trace(triangle: &Triangle, plane: Plane) -> Option<[[f64; 2]; 2]> {
    let height = |point: Point| point[plane.axis.index()] - plane.at;
    let mut crossings = (0..3).filter_map(|side| {
        let [from, to] = [side, (side + 1) % 3].map(|corner| triangle.0[corner]);
        let share = height(from) / (height(from) - height(to));
        ((height(from) < 0.0) != (height(to) < 0.0))
            .then(|| projected(&from.lerp(&to, share), plane))
    });
    Some([crossings.next()?, crossings.next()?])
}

fn panel_of(segments: Vec<[[f64; 2]; 2]>) -> Option<PanelSection> {
    let length = |[a, b]: &[[f64; 2]; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
    let total: f64 = segments.iter().map(length).sum();
    let moment = |d: usize| {
        segments
            .iter()
            .map(|it| length(it) * it[0][d].midpoint(it[1][d]))
            .sum::<f64>()
    };
    let centre = [0, 1].map(|d| moment(d) / total);
    (total > 0.0).then_some(PanelSection { centre, segments })
}
