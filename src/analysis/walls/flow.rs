//! The power through each wall and patch, in the form that the scheme's own energy balances.
//!
//! On an absorbing wall B × n = E − g, so the flux out is E·(E − g). The two second-order schemes
//! take E there as (wⁿ⁺¹ − wⁿ⁻¹)/2δt, with g averaged over n ± 1. For the others it is E itself,
//! summed by the trapezoidal rule. Each component is taken on its own edges of the grid.

use std::collections::VecDeque;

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
    /// [`Component::read`].
    pub fn can_cross(spec: &Spec, boundary: Boundary) -> bool {
        match boundary.condition(spec).kind {
            WallKind::Absorbing => true,
            WallKind::Periodic => !boundary.is_flat_end(spec),
            WallKind::Conductor | WallKind::Magnetic => false,
        }
    }
}

/// The tangential fields at one step on the walls that energy can cross.
#[derive(Clone, Debug)]
pub(super) struct OpenWalls {
    step: u64,
    time: f64,
    open: Vec<Boundary>,
    components: Vec<Component>,
}

/// One tangential component on one wall.
#[derive(Clone, Debug)]
struct Component {
    /// Whether `field` is w, and not E.
    is_w: bool,
    field: Array2<f64>,
    /// E − B × n.
    data: Array2<f64>,
    owners: Array2<Boundary>,
    /// Each point's area over ε.
    weights: Array2<f64>,
}

impl OpenWalls {
    pub fn read(simulation: &Simulation) -> Self {
        let (spec, reading) = (simulation.spec(), simulation.reading());
        let open: Vec<_> = Boundary::all(spec)
            .filter(|&boundary| WallFlow::can_cross(spec, boundary))
            .collect();
        let faces = Face::ALL
            .into_iter()
            .filter(|&face| open.iter().any(|boundary| boundary.face(spec) == face));
        Self {
            step: reading.step,
            time: reading.time,
            components: faces
                .flat_map(|face| [0, 1].map(|d| Component::read(simulation, face, d)))
                .flatten()
                .collect(),
            open,
        }
    }

    fn has_same_layout(&self, other: &Self) -> bool {
        let mut pairs = self.components.iter().zip(&other.components);
        self.open == other.open
            && pairs.all(|(a, b)| a.is_w == b.is_w && a.field.dim() == b.field.dim())
    }
}

impl Component {
    fn lies_on(&self, boundary: Boundary) -> bool {
        self.owners.iter().any(|&owner| owner == boundary)
    }

    fn read(simulation: &Simulation, face: Face, d: usize) -> Option<Self> {
        let spec = simulation.spec();
        let [own, other] = [d, 1 - d].map(|d| face.axis.others()[d]);
        let cells = spec.domain.widths(other);
        let width = |cell: usize| cells.get(cell).copied().unwrap_or(0.0);
        let around =
            (0..=cells.len()).map(|node| 0.5 * (width(node.wrapping_sub(1)) + width(node)));
        let mut along = [spec.domain.centres(own), spec.domain.bounds(other)];
        let mut lengths = [spec.domain.widths(own), around.collect()];
        along.rotate_left(d);
        lengths.rotate_left(d);

        let plane = WallPlane::new(spec, face, 0.0, along);
        let owners = plane.owners(spec);
        let is_periodic = spec.walls.is_periodic(face.axis);
        let is_w = !is_periodic && spec.time.scheme.is_multistep();
        let quantity = if is_w { Quantity::W } else { Quantity::E };
        let field = plane.read(simulation, quantity, d)?;
        let data = if is_periodic {
            &field - plane.read(simulation, Quantity::B, 1 - d)? * cross_normal_signs(face)[d]
        } else {
            plane.incoming(spec, &owners, d, simulation.reading().time)
        };
        Some(Self {
            is_w,
            weights: Array2::from_shape_fn(field.dim(), |(i, j)| {
                lengths[0][i] * lengths[1][j] / spec.epsilon
            }),
            field,
            data,
            owners,
        })
    }
}

/// The running totals, and the two steps before.
#[derive(Clone, Debug, Default)]
pub(super) struct Ledger {
    flows: Vec<WallFlow>,
    /// Oldest first.
    before: VecDeque<OpenWalls>,
}

impl Ledger {
    /// The flow of every boundary that is open, or once was.
    pub fn advance(&mut self, now: OpenWalls) -> Vec<WallFlow> {
        let last = self.before.back();
        let is_repeat = last.is_some_and(|last| last.step == now.step);
        if is_repeat
            || last.is_some_and(|last| last.step + 1 != now.step || !last.has_same_layout(&now))
        {
            self.before.clear();
        }
        for &boundary in &now.open {
            if self.flows.iter().all(|flow| flow.boundary != boundary) {
                self.flows.push(WallFlow::none(boundary));
            }
        }
        if !is_repeat {
            self.add_step(&now);
        }
        self.before.push_back(now);
        if self.before.len() > 2 {
            self.before.pop_front();
        }
        self.flows.clone()
    }

    fn add_step(&mut self, now: &OpenWalls) {
        let dt = self.before.back().map_or(0.0, |last| now.time - last.time);
        for flow in &mut self.flows {
            // The share of the last step's power in this step's energy.
            let mut carried = 0.5;
            let mut power = [0.0; 2];
            for (index, component) in now.components.iter().enumerate() {
                if !now.open.contains(&flow.boundary) || !component.lies_on(flow.boundary) {
                    continue;
                }
                let flux = match self.before.front() {
                    _ if !component.is_w => &component.field * (&component.field - &component.data),
                    Some(earlier) => {
                        carried = 0.0;
                        let (span, earlier) = (now.time - earlier.time, &earlier.components[index]);
                        let e = (&component.field - &earlier.field) / span;
                        &e * (&e - (&component.data + &earlier.data) * 0.5)
                    }
                    None => continue,
                };
                ndarray::azip!((&flux in &flux, &owner in &component.owners, &weight in &component.weights) {
                    if owner == flow.boundary {
                        power[usize::from(flux > 0.0)] += flux.abs() * weight;
                    }
                });
            }
            flow.energy_in += dt * (carried * flow.power_in + (1.0 - carried) * power[0]);
            flow.energy_out += dt * (carried * flow.power_out + (1.0 - carried) * power[1]);
            [flow.power_in, flow.power_out] = power;
        }
    }
}
