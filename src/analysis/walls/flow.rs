//! The power through each wall and patch: the run's outflow, split by where it crosses.
//!
//! On an absorbing wall Z H × n = E − g, so the flux out is E·(E − g)/Z. E, g and the quadrature in time
//! are those of the run's own ledger, and each component is taken on its own edges of the grid. Only
//! the solver sees a Runge-Kutta step's stages, or the integral solver's panels, so what is left
//! between the walls' sum and the ledger is shared out by each wall's flux.

use ndarray::Array2;

use super::plane::WallPlane;
use crate::{
    field::Quantity,
    geometry::Face,
    scenario::{Boundary, Spec, WallKind, cross_normal_signs},
    simulation::Simulation,
};

/// The flux through one wall or patch, split point by point by its sign. None of it is negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct WallFlow {
    pub boundary: Boundary,
    pub power_in: f64,
    pub power_out: f64,
    /// Since the walls were first measured.
    pub energy_in: f64,
    pub energy_out: f64,
}

impl WallFlow {
    pub fn none(boundary: Boundary) -> Self {
        Self {
            boundary,
            power_in: 0.0,
            power_out: 0.0,
            energy_in: 0.0,
            energy_out: 0.0,
        }
    }

    /// Whether the condition lets any energy across. A kind that does needs its flux in
    /// [`flux`].
    pub fn can_cross(spec: &Spec, boundary: Boundary) -> bool {
        match boundary.condition(spec).kind {
            WallKind::Absorbing | WallKind::Open | WallKind::Impedance => true,
            WallKind::Periodic => !boundary.is_flat_end(spec),
            WallKind::Conductor | WallKind::Magnetic => false,
        }
    }
}

/// The power at one step through the walls that energy can cross.
#[derive(Clone, Debug)]
pub(super) struct OpenWalls {
    now: Totals,
    crossings: Vec<Crossing>,
}

/// The part of a reading that the walls must agree with.
#[derive(Clone, Copy, Debug)]
struct Totals {
    step: u64,
    time: f64,
    absorbed: f64,
}

#[derive(Clone, Debug)]
struct Crossing {
    boundary: Boundary,
    /// In and out.
    power: [f64; 2],
    /// The weight of the last step's power in this step's energy.
    carried: f64,
    absorbs: bool,
}

impl OpenWalls {
    pub fn read(simulation: &Simulation) -> Self {
        let (spec, reading) = (simulation.spec(), simulation.reading());
        let open = Boundary::all(spec).filter(|&boundary| WallFlow::can_cross(spec, boundary));
        let crossing = |boundary: Boundary| Crossing {
            boundary,
            power: [0.0; 2],
            carried: if boundary.condition(spec).kind.takes_incoming() {
                simulation.power_rule().carried
            } else {
                0.5
            },
            absorbs: boundary.absorbs(spec),
        };
        let mut crossings: Vec<_> = open.map(crossing).collect();
        for on_face in crossings.chunk_by_mut(|a, b| a.boundary.face(spec) == b.boundary.face(spec))
        {
            let face = on_face[0].boundary.face(spec);
            for (owners, flux) in (0..2).filter_map(|d| flux(simulation, face, d)) {
                for (owner, flux) in owners.iter().zip(&flux) {
                    if let Some(crossing) = on_face.iter_mut().find(|it| it.boundary == *owner) {
                        crossing.power[usize::from(*flux > 0.0)] += flux.abs();
                    }
                }
            }
        }
        Self {
            now: Totals {
                step: reading.step,
                time: reading.time,
                absorbed: reading.absorbed,
            },
            crossings,
        }
    }
}

/// The wall or patch of each edge along one axis of a wall, and the power out through that edge.
fn flux(simulation: &Simulation, face: Face, d: usize) -> Option<(Array2<Boundary>, Array2<f64>)> {
    let spec = simulation.spec();
    let [own, other] = [d, 1 - d].map(|d| face.axis.others()[d]);
    let cells = spec.domain.widths(other);
    let width = |cell: usize| cells.get(cell).copied().unwrap_or(0.0);
    let around = (0..=cells.len()).map(|node| 0.5 * (width(node.wrapping_sub(1)) + width(node)));
    let mut along = [spec.domain.centres(own), spec.domain.bounds(other)];
    let mut lengths = [spec.domain.widths(own), around.collect()];
    along.rotate_left(d);
    lengths.rotate_left(d);

    let plane = WallPlane::new(spec, face, 0.0, along);
    let owners = plane.owners(spec);
    let kind = spec.walls[face].kind;
    // E, and H × n.
    let (e, current) = if kind.is_periodic() || kind.has_layer() {
        let h = plane.read(simulation, Quantity::H, 1 - d)?;
        (
            plane.read(simulation, Quantity::E, d)?,
            h * cross_normal_signs(face)[d],
        )
    } else {
        let times = simulation.power_rule().times;
        let [first, second] = times.map(|time| plane.incoming(spec, &owners, d, time));
        let (e, media) = (plane.read_ledger_e(simulation, d)?, plane.media(spec));
        let current = Array2::from_shape_fn(e.dim(), |at| {
            (e[at] - 0.5 * (first[at] + second[at]))
                * owners[at].condition(spec).admittance(media[at])
        });
        (e, current)
    };
    let flux = Array2::from_shape_fn(e.dim(), |at @ (i, j)| {
        e[at] * current[at] * lengths[0][i] * lengths[1][j] / spec.epsilon
    });
    Some((owners, flux))
}

/// The running totals.
#[derive(Clone, Debug, Default)]
pub(super) struct Ledger {
    flows: Vec<WallFlow>,
    last: Option<Totals>,
}

impl Ledger {
    /// The flow of every boundary that is open, or once was.
    pub fn advance(&mut self, OpenWalls { now, crossings }: OpenWalls) -> Vec<WallFlow> {
        for crossing in &crossings {
            if self
                .flows
                .iter()
                .all(|flow| flow.boundary != crossing.boundary)
            {
                self.flows.push(WallFlow::none(crossing.boundary));
            }
        }
        let last = self.last.replace(now);
        if last.is_none_or(|last| last.step != now.step) {
            let before = last.filter(|last| last.step + 1 == now.step).unwrap_or(now);
            self.add_step(
                &crossings,
                now.time - before.time,
                now.absorbed - before.absorbed,
            );
        }
        self.flows.clone()
    }

    fn add_step(&mut self, crossings: &[Crossing], dt: f64, absorbed: f64) {
        let (mut net, mut gross, mut energies) = (0.0, 0.0, Vec::new());
        for flow in &mut self.flows {
            let before = [flow.power_in, flow.power_out];
            let crossing = crossings.iter().find(|it| it.boundary == flow.boundary);
            [flow.power_in, flow.power_out] = crossing.map_or([0.0; 2], |it| it.power);
            let Some(&Crossing {
                power,
                carried,
                absorbs,
                ..
            }) = crossing
            else {
                continue;
            };
            let [inward, outward] =
                [0, 1].map(|n| dt * (carried * before[n] + (1.0 - carried) * power[n]));
            if absorbs {
                (net, gross) = (net + outward - inward, gross + outward + inward);
            }
            energies.push((flow, inward, outward, absorbs));
        }
        for (flow, inward, outward, absorbs) in energies {
            let shift = if absorbs && gross > 0.0 {
                (absorbed - net) / gross
            } else {
                0.0
            };
            let [inward, outward] = [inward * (1.0 - shift), outward * (1.0 + shift)];
            flow.energy_in += inward.max(0.0) - outward.min(0.0);
            flow.energy_out += outward.max(0.0) - inward.min(0.0);
        }
    }
}
