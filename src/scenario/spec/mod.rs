//! The experiment as plain, validated data: numbers evaluated, formulas compiled.

mod boundary;
mod fields;
mod formulas;
mod harmonics;
mod instruments;
mod matter;
mod object;
mod patch;
mod periodic;
mod prism;
mod scheme;
mod shape;
mod solver;
mod sources;
mod sweep;
mod time;
mod units;
mod view;
mod walls;
mod wave;
mod waveform;
mod words;

use std::ops::RangeInclusive;

pub(crate) use boundary::*;
pub(crate) use fields::*;
pub(crate) use formulas::*;
pub(crate) use harmonics::*;
pub(crate) use instruments::*;
pub(crate) use matter::*;
pub(crate) use object::*;
pub(crate) use patch::*;
pub(crate) use periodic::*;
pub(crate) use prism::*;
pub use scheme::Scheme;
pub(crate) use shape::*;
pub(crate) use solver::*;
pub(crate) use sources::*;
pub(crate) use sweep::*;
pub(crate) use time::*;
pub(crate) use view::*;
pub(crate) use walls::*;
pub(crate) use wave::*;
pub(crate) use waveform::*;
pub(crate) use words::*;

use crate::{
    formula::Formula,
    geometry::{Domain, Point},
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spec {
    pub title: String,
    pub description: String,
    /// The heading under which the gallery lists it.
    pub topic: String,
    pub epsilon: f64,
    pub model: Model,
    pub constants: Vec<Constant>,
    pub domain: Domain,
    pub time: Time,
    pub walls: Walls,
    pub patches: Vec<Patch>,
    pub objects: Vec<Object>,
    pub initial: Initial,
    pub currents: Vec<Current>,
    pub waves: Vec<IncidentWave>,
    pub ports: Vec<Port>,
    /// `[charge]`'s density.
    pub charge: Option<Formula>,
    pub probes: Vec<Probe>,
    pub fluxes: Vec<Flux>,
    pub lines: Vec<LineOut>,
    pub spectrum: Option<Band>,
    /// In metres.
    pub unit_length: Option<f64>,
    pub exact: Exact,
    pub solver: Solver,
    pub view: View,
    /// Empty unless the scenario is a comparison.
    pub panes: Vec<Pane>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Constant {
    pub name: String,
    pub value: f64,
    /// The span of its slider, if the scenario gives one.
    pub range: Option<RangeInclusive<f64>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Probe {
    pub name: String,
    pub at: Point,
}
