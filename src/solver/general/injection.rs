//! Sending an incident wave in, by the split into total and scattered field (Umashankar and Taflove, 1982).
//!
//! Up to a cell behind the open walls the mesh holds the total field, and further out the scattered
//! one. Where the curl spans that border, it is corrected by the incident field.

use super::{
    circuit::Circuit,
    incident::{History, Incident, Phasor},
    space::Space,
};
use crate::{
    geometry::{Axis, Face, Side},
    scenario::{IncidentWave, Spec},
    solver::yee::Site,
};

pub(super) struct Injection {
    pub incident: Incident,
    pub history: History,
    crossings: Vec<Crossing>,
    epsilon: f64,
}

/// An edge with the total field, on a face with the scattered one.
struct Crossing {
    face: usize,
    reluctance: f64,
    /// The face's edges, this one first, each with its sign in the curl. That is zero for metal.
    edges: [(usize, f64); 4],
    /// The incident voltage, with the edge's sign, and its integral at the start.
    voltage: Phasor,
    at_start: f64,
    flux: Phasor,
}

/// The components of E that the wave needs.
pub(super) fn driven_axes(spec: &Spec) -> impl Iterator<Item = Axis> + '_ {
    let is_driven = |axis: &Axis| {
        spec.waves
            .iter()
            .any(|wave| wave.transverse()[axis.index()].abs() > 1e-12)
    };
    Axis::ALL.into_iter().filter(is_driven)
}

impl Injection {
    pub fn new(
        spec: &Spec,
        space: &Space,
        circuit: &Circuit,
        wave: &IncidentWave,
        time: f64,
    ) -> Self {
        let (mesh, layout) = (&space.mesh, space.layout());
        let (incident, mut walls) = (
            Incident::new(spec, mesh, wave),
            Vec::from_iter(mesh.open_faces()),
        );
        // Along a single open axis it just goes on into the far layer, whatever matter it is in by then.
        if let [_, _] = walls[..] {
            walls.retain(|wall| wave.direction[wall.axis.index()] * wall.outward() < 0.0);
        }
        let is_total = |site: Site, point: [usize; 3]| {
            walls.iter().all(|&wall| {
                let (at, border) = (point[wall.axis.index()], mesh.node_behind(wall, 1));
                match wall.side {
                    Side::Min => at >= border,
                    Side::Max => at + site.place(wall.axis) as usize <= border,
                }
            })
        };
        let mut crossings = Vec::new();
        for (&Face { axis, side }, (own, edges)) in walls
            .iter()
            .flat_map(|wall| space.edges().map(move |it| (wall, it)))
        {
            let Some((normal, faces)) = own
                .third(axis)
                .and_then(|it| Some((it, space.start(Site::Face(it))?)))
            else {
                continue;
            };
            let (sites, border) = (
                [Site::Edge(own), Site::Face(normal)],
                mesh.node_behind(Face { axis, side }, 1),
            );
            for point in mesh
                .plane(sites[0], axis, border)
                .filter(|&point| is_total(sites[0], point))
            {
                let mut behind = point;
                behind[axis.index()] -= usize::from(side == Side::Min);
                let (edge, index) = (edges + layout.index(point), layout.index(behind));
                let mut sides = Vec::from_iter(space.differences(normal).flat_map(|it| {
                    [(index, -it.sign), (layout.own(index + it.stride), it.sign)]
                        .map(|(at, sign)| (it.edges + at, sign))
                }));
                sides.sort_by_key(|side| side.0 != edge);
                sides.resize(4, (edge, 0.0));
                let scaled = |phasor: Phasor, factor: f64| Phasor {
                    amplitude: phasor.amplitude * factor,
                    ..phasor
                };
                let length =
                    f64::from(circuit.shares.edges[edge]) * mesh.size(sites[0], own, point);
                let area = f64::from(circuit.shares.faces[faces + index])
                    * mesh.area(sites[1], normal, behind);
                crossings.push(Crossing {
                    face: faces + index,
                    reluctance: circuit.reluctance[faces + index],
                    edges: [0, 1, 2, 3].map(|it| {
                        (
                            sides[it].0,
                            sides[it].1 * f64::from(circuit.is_free(sides[it].0)),
                        )
                    }),
                    voltage: scaled(incident.phasor(sites[0], point), sides[0].1 * length),
                    at_start: 0.0,
                    flux: scaled(incident.phasor(sites[1], behind), area),
                });
            }
        }
        crossings.retain(|it| it.voltage.amplitude.norm() + it.flux.amplitude.norm() > 0.0);
        // The far corner of the box may lie on no border.
        let corners = [[0; 3], mesh.whole.shape(Site::Node).map(|count| count - 1)];
        let corners =
            (0..8).map(|bits: usize| mesh.of_whole([0, 1, 2].map(|d| corners[bits >> d & 1][d])));
        let in_box = corners.map(|it| incident.phasor(Site::Node, it).delay);
        let delays = (crossings
            .iter()
            .flat_map(|it| [it.voltage.delay, it.flux.delay]))
        .chain(in_box);
        let span = delays.fold([f64::MAX, f64::MIN], |[low, high], it| {
            [low.min(it), high.max(it)]
        });
        let history = incident.history(spec, span, time);
        for crossing in &mut crossings {
            crossing.at_start = crossing.integral(&history, time);
        }
        Self {
            incident,
            history,
            crossings,
            epsilon: spec.epsilon,
        }
    }

    pub fn edges(&self) -> impl Iterator<Item = usize> + '_ {
        self.crossings
            .iter()
            .flat_map(|it| it.edges.map(|edge| edge.0))
    }

    /// Adds `factor` times the currents that stand for both corrections.
    pub fn add_currents(&mut self, time: f64, factor: f64, currents: &mut [f64]) {
        self.history.move_to(time);
        for crossing in &self.crossings {
            let field = -factor * crossing.reluctance;
            let magnetic = field * crossing.integral(&self.history, time) / self.epsilon;
            for (edge, sign) in crossing.edges {
                currents[edge] += sign * magnetic;
            }
            let (Phasor { amplitude, delay }, (edge, sign)) = (crossing.flux, crossing.edges[0]);
            currents[edge] += sign * field * (amplitude * self.history.at(time - delay).0).im;
        }
    }

    /// Takes the incident part out of the curl of w, for a run that starts from it.
    pub fn correct_curl(&self, time: f64, curl: &mut [f64]) {
        for crossing in &self.crossings {
            curl[crossing.face] -= crossing.integral(&self.history, time);
        }
    }
}

impl Crossing {
    #[inline]
    fn integral(&self, history: &History, time: f64) -> f64 {
        (self.voltage.amplitude * history.at(time - self.voltage.delay).1).im - self.at_start
    }
}
