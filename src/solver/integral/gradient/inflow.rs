//! What a field or a current carries into each unknown of the network: the weak form of −div.

use ndarray::Array3;

use super::network::{Network, edges_of, next};
use crate::{
    field::Points,
    formula::Formula,
    geometry::{Axis, Point, Vector},
    scenario::{Object, Spec},
    solver::{
        integral::{
            mesh::{Components, Set, flat},
            polynomial::Stencil,
        },
        yee::source,
    },
};

/// A wire, a loop or a dipole.
pub(super) struct Terminals {
    pub signal: Formula,
    /// The unknowns at which a unit of its current arrives, or leaves.
    pub inflows: Vec<(usize, f64)>,
}

impl Network {
    pub(super) fn terminals(&self, spec: &Spec) -> Vec<Terminals> {
        let terminals = spec.currents.iter().map(|current| {
            let mut inflow = self.zeros();
            if let Some((at, moment)) = current.shape.dipole() {
                self.add_dipole(at, moment, &mut inflow);
            }
            let corners = source::filament(&current.shape);
            let slack = 1e-9 * spec.domain.smallest_spacing();
            let sides = corners
                .windows(2)
                .filter_map(|side| spec.clip([side[0], side[1]], slack));
            let mut ends: Vec<(Point, f64)> = Vec::new();
            for (at, current) in sides.flat_map(|[from, to]| [(from, -1.0), (to, 1.0)]) {
                match ends.iter().position(|&end| end == (at, -current)) {
                    Some(joint) => drop(ends.swap_remove(joint)),
                    None => ends.push((at, current)),
                }
            }
            for (at, current) in ends {
                self.add_end(at, current, &mut inflow);
            }
            Terminals {
                signal: current.signal.clone(),
                inflows: inflow
                    .into_iter()
                    .enumerate()
                    .filter(|it| it.1 != 0.0)
                    .collect(),
            }
        });
        terminals.filter(|it| !it.inflows.is_empty()).collect()
    }

    /// The two nodes on either side of a coordinate, with linear weights.
    fn between_nodes(&self, axis: Axis, at: Point) -> Stencil {
        let (line, at) = (self.mesh.line(axis), at[axis.index()]);
        let cell = line.cell_at(at);
        Stencil::lagrange(
            &line.bounds,
            cell..cell + 2,
            at.clamp(0.0, self.mesh.size[axis.index()]),
        )
    }

    /// A wire's end on a conductor gives it all of its current.
    fn add_end(&self, at: Point, current: f64, inflow: &mut [f64]) {
        let mut nodes = Stencil::product(&Axis::ALL.map(|axis| self.between_nodes(axis, at)));
        if let Some(solids) = &self.solids {
            let gap = Object::CONTACT_GAP * self.mesh.coarsest();
            let mut beside = (0..6).map(|side| at + Vector::ith(side / 2, [-gap, gap][side % 2]));
            let bounds = self.nodes().0;
            let is_metal =
                |node: [usize; 3]| solids.is_metal([0, 1, 2].map(|d| bounds[d][node[d]]).into());
            let contact = nodes.iter().find(|(node, _)| is_metal(*node));
            if let Some(&(node, _)) = contact.filter(|_| beside.any(|at| solids.is_metal(at))) {
                nodes = vec![(node, 1.0)];
            }
        }
        for (node, weight) in nodes {
            inflow[self.unknown_of[node] as usize] += weight * current;
        }
    }

    fn add_dipole(&self, at: Point, moment: Vector, inflow: &mut [f64]) {
        let is_outside = (0..3).any(|d| !(0.0..=self.mesh.size[d]).contains(&at[d]));
        if is_outside
            || self
                .solids
                .as_ref()
                .is_some_and(|solids| solids.is_metal(at))
        {
            return;
        }
        for (d, axis) in Axis::ALL.into_iter().enumerate() {
            let mut stencils = Axis::ALL.map(|other| self.between_nodes(other, at));
            stencils[d] = Stencil::linear(&self.mesh, axis, at[d]);
            for (edge, weight) in Stencil::product(&stencils) {
                let current = moment[d] * weight / self.mesh.line(axis).widths[edge[d]];
                inflow[self.unknown_of[next(edge, axis)] as usize] += current;
                inflow[self.unknown_of[edge] as usize] -= current;
            }
        }
    }

    /// Adds a multiple of a field's inflow.
    ///
    /// Sampling would give any field a divergence of O(h²), which a small ε magnifies. So one that
    /// is known to have none counts only where it crosses the walls.
    pub(super) fn add_field(
        &self,
        field: &dyn Fn(Axis, &Points) -> Array3<f64>,
        has_divergence: bool,
        factor: f64,
        inflow: &mut [f64],
    ) {
        if !has_divergence {
            return self.add_outflow(field, factor, inflow);
        }
        for (axis, links) in Axis::ALL.into_iter().zip(&self.links) {
            let values = flat(field(axis, &self.edges(axis)));
            for link in links {
                let flow = factor * link.area * values[link.edge as usize];
                inflow[link.ends[1] as usize] += flow;
                inflow[link.ends[0] as usize] -= flow;
            }
        }
    }

    fn add_outflow(
        &self,
        field: &dyn Fn(Axis, &Points) -> Array3<f64>,
        factor: f64,
        inflow: &mut [f64],
    ) {
        let on_pair = |normal| flat(field(normal, &self.mesh.points(Set::Walls(normal))));
        let areas = Set::WALLS.map(|set| self.mesh.measures(set)).concat();
        let values = Axis::ALL.map(on_pair).concat();
        let panels = self.mesh.panels().zip(values.iter().zip(areas));
        let fluxes: Vec<_> = panels
            .map(|(panel, (value, area))| (panel, panel.outward() * value * area))
            .collect();
        // The true fluxes add up to zero. The quadrature's excess is shared in proportion.
        let [net, gross] =
            [|flux| flux, f64::abs].map(|part| fluxes.iter().map(|it| part(it.1)).sum::<f64>());
        for (panel, flux) in fluxes.iter().filter(|it| it.1 != 0.0) {
            let [(axis, _, first), (_, _, second), ..] = edges_of(panel);
            for node in [first, second]
                .into_iter()
                .flat_map(|low| [low, next(low, axis)])
            {
                inflow[self.unknown_of[node] as usize] +=
                    0.25 * factor * (flux - net * flux.abs() / gross);
            }
        }
    }

    /// Adds a multiple of the inflow of a surface current, which is given on all walls.
    pub(super) fn add_surface_current(
        &self,
        current: &Components,
        factor: f64,
        inflow: &mut [f64],
    ) {
        for (index, panel) in self.mesh.panels().enumerate() {
            for (axis, across, edge) in edges_of(&panel) {
                let width = self.mesh.line(across).widths[panel.cell[across.index()]];
                let flow = 0.5 * factor * width * current[axis.index()][index];
                inflow[self.unknown_of[next(edge, axis)] as usize] += flow;
                inflow[self.unknown_of[edge] as usize] -= flow;
            }
        }
    }
}
