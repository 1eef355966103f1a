//! The experiment as plain, validated data: numbers evaluated, formulas compiled.

mod boundary;
mod fields;
mod formulas;
mod harmonics;
mod matter;
mod object;
mod patch;
mod periodic;
mod prism;
mod scheme;
mod shape;
mod solver;
mod sources;
mod time;
mod view;
mod walls;
mod words;

use std::ops::RangeInclusive;

pub use scheme::Scheme;
pub(crate) use {
    boundary::*, fields::*, formulas::*, harmonics::*, matter::*, object::*, patch::*, periodic::*,
    prism::*, shape::*, solver::*, sources::*, time::*, view::*, walls::*, words::*,
};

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
    /// `[charge]`'s density.
    pub charge: Option<Formula>,
    pub probes: Vec<Probe>,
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
