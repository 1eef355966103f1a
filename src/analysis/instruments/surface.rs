//! Rectangles across the axes, with tangential E and H on them.
//!
//! Each component of E is read on its own edges, with the H that crosses it there. On a plane of
//! the grid, their products then add up to the flux that the grid's own energy balance has.

use std::f64::consts::TAU;

use nalgebra::Complex;

use super::transform::Phasors;
use crate::{
    field::{FieldSource, GuideMode, Points, Quantity, WeightedPoints},
    geometry::{Axis, Point},
    scenario::{Flux, Spec},
    simulation::Simulation,
    solver::time::Response,
};

/// Its values are E and then H for each panel in turn.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Surface(pub Vec<Panel>);

/// One pair of components on one rectangle.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Panel {
    pub normal: Axis,
    /// The directions of E and of H.
    pub along: [Axis; 2],
    /// That of E·H in the flux.
    pub sign: f64,
    /// With their areas.
    pub at: WeightedPoints,
}

impl Panel {
    pub fn len(&self) -> usize {
        self.at.points.shape().iter().product()
    }
}

impl Surface {
    pub fn of_flux(spec: &Spec, flux: &Flux) -> Self {
        Self::new(spec, [flux.low, flux.high], flux.normal)
    }

    /// The box that lies a cell inside the walls.
    pub fn around_everything(spec: &Spec) -> Self {
        let bounds = Axis::ALL.map(|axis| {
            (
                spec.domain.bounds(axis),
                usize::from(spec.domain.cells[axis.index()] > 2),
            )
        });
        let low = bounds.each_ref().map(|(bounds, inset)| bounds[*inset]);
        let high = bounds
            .each_ref()
            .map(|(bounds, inset)| bounds[bounds.len() - 1 - inset]);
        Self::new(spec, [low.into(), high.into()], None)
    }

    fn new(spec: &Spec, [low, high]: [Point; 2], only: Option<Axis>) -> Self {
        // The points along an axis whose own cells reach into the rectangle, with the length of that part.
        let covered = |axis: Axis, on_cells: bool| -> (Vec<f64>, Vec<f64>) {
            let (bounds, centres, d) = (
                spec.domain.bounds(axis),
                spec.domain.centres(axis),
                axis.index(),
            );
            let (points, borders) = match on_cells || spec.is_flat(axis) {
                true => (centres, bounds),
                false => (
                    bounds,
                    [&[0.0], &centres[..], &[spec.domain.size[d]]].concat(),
                ),
            };
            let lengths = borders
                .array_windows()
                .map(|&[from, to]| to.min(high[d]) - from.max(low[d]));
            points
                .into_iter()
                .zip(lengths)
                .filter(|it| it.1 > 0.0)
                .unzip()
        };
        let mut panels = Vec::new();
        for normal in Axis::ALL
            .into_iter()
            .filter(|&axis| only.map_or(!spec.is_flat(axis), |only| only == axis))
        {
            let sides = [(high, 1.0), (low, -1.0)]
                .into_iter()
                .take(if only.is_some() { 1 } else { 2 });
            for (corner, outward) in sides {
                let [first, second] = normal.cyclic();
                for (along, turn) in [([first, second], 1.0), ([second, first], -1.0)] {
                    let lines = Axis::ALL.map(|axis| match axis == normal {
                        true => (vec![corner[axis.index()]], vec![1.0]),
                        false => covered(axis, axis == along[0]),
                    });
                    let at = WeightedPoints {
                        points: Points(lines.clone().map(|it| it.0)),
                        weights: lines.map(|it| it.1),
                    };
                    panels.push(Panel {
                        normal,
                        along,
                        sign: outward * turn,
                        at,
                    });
                }
            }
        }
        Self(panels)
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|panel| 2 * panel.len()).sum()
    }

    pub fn read(&self, simulation: &Simulation) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.len());
        for Panel { along, at, .. } in &self.0 {
            let e = simulation.mean_e(along[0], &at.points);
            for field in [e, simulation.component(Quantity::H, along[1], &at.points)] {
                let field = field
                    .unwrap_or_else(|| ndarray::Array3::from_elem(at.points.shape(), f64::NAN));
                values.extend_from_slice(field.as_standard_layout().as_slice().unwrap_or_default());
            }
        }
        values
    }

    /// Each panel with its E and its H.
    pub fn split<'a, T>(
        &'a self,
        mut values: &'a [T],
    ) -> impl Iterator<Item = (&'a Panel, [&'a [T]; 2])> {
        (self.0.iter()).map(move |panel| {
            (
                panel,
                [(); 2].map(|()| values.split_off(..panel.len()).unwrap_or_default()),
            )
        })
    }

    /// ∫(E × H)·n, with E from one list of values and H from another.
    pub fn power(&self, electric: &[f64], magnetic: &[f64]) -> f64 {
        let row = |e: &[f64], h: &[f64], lengths: &[f64]| {
            e.iter()
                .zip(h)
                .zip(lengths)
                .map(|((e, h), length)| e * h * length)
                .sum::<f64>()
        };
        let mut total = 0.0;
        for ((panel, [e, _]), (_, [_, h])) in self.split(electric).zip(self.split(magnetic)) {
            let [outer, inner] = panel
                .normal
                .others()
                .map(|axis| &panel.at.weights[axis.index()]);
            let rows = e.chunks(inner.len()).zip(h.chunks(inner.len())).zip(outer);
            total += panel.sign
                * rows
                    .map(|((e, h), length)| length * row(e, h, inner))
                    .sum::<f64>();
        }
        total
    }

    /// Takes out the scheme's errors in reading E and B. If the drive is a `port`, with its mode
    /// and its own frequency, the result is for unit power at every frequency.
    pub fn correct(&self, spec: &Spec, phasors: &mut Phasors, port: Option<(&GuideMode, f64)>) {
        let response = |frequency: f64| Response::of(spec, TAU * frequency);
        let admittance = |mode: &GuideMode, frequency| {
            mode.propagation(response(frequency).omega * spec.epsilon)
                .admittance
                .norm()
        };
        for (&frequency, values) in phasors.frequencies.iter().zip(&mut phasors.values) {
            let gain = port.map_or(1.0, |(mode, own)| {
                (admittance(mode, frequency) / admittance(mode, own)).sqrt()
            });
            let (response, mut values) = (response(frequency), values.iter_mut().flatten());
            for panel in &self.0 {
                for factor in [
                    response.e_correction(),
                    Complex::from(response.level.recip()),
                ] {
                    values
                        .by_ref()
                        .take(panel.len())
                        .for_each(|value| *value *= factor * gain);
                }
            }
        }
    }
}
