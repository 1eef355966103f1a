//! The set-up check: likely mistakes in a scenario, each with its place and its fix.
//!
//! It reads formulas and shapes at a bounded number of points and never sets up a solver, so it can
//! run on every edit.

mod charge;
mod cutoff;
mod drive;
mod feeds;
mod finite;
mod guide;
mod idle;
mod initial;
mod matter;
mod motion;
mod objects;
mod periodic;
mod placement;
mod resolution;
mod samples;
mod signal;
mod steady;
#[cfg(test)]
mod tests;
mod waves;

use std::fmt;

pub(crate) use drive::{MainDrive, steady_omega};
pub(crate) use feeds::port_findings;
pub(crate) use guide::guide_modes;

use crate::{
    geometry::{Face, Point},
    scenario::{Spec, TimeStep},
    support::numbers::{number, significant},
};

/// Findings of one kind are cut off here, so that they do not bury the others.
const MAX_OF_A_KIND: usize = 5;

/// Something in a scenario that is probably not what its author meant.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Finding {
    /// What is wrong, how much and where. Without a capital or a full stop.
    pub message: String,
    /// What to do about it, as a sentence without its full stop. May be empty.
    pub fix: String,
    /// The dotted key at fault, such as `current.0`, `walls.z_max` or `time.cfl`.
    pub key: String,
    /// A point of the box, walls included, at which to mark it.
    pub at: Option<Point>,
    pub wall: Option<Face>,
    /// The fix as an edit, where one edit is enough.
    pub remedy: Option<Remedy>,
}

/// A key, and the value to give it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Remedy {
    pub key: String,
    pub value: String,
}

impl Remedy {
    pub fn new(key: impl Into<String>, value: impl ToString) -> Self {
        Self {
            key: key.into(),
            value: value.to_string(),
        }
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Set {} to {}", self.key, self.value)
    }
}

impl Finding {
    pub fn new(key: impl Into<String>, message: impl Into<String>, fix: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            fix: fix.into(),
            key: key.into(),
            at: None,
            wall: None,
            remedy: None,
        }
    }

    pub(crate) fn at(self, point: Point) -> Self {
        Self {
            at: Some(point),
            ..self
        }
    }

    pub(crate) fn mended_by(self, remedy: Remedy) -> Self {
        Self {
            remedy: Some(remedy),
            ..self
        }
    }

    fn on(self, wall: Option<Face>) -> Self {
        Self { wall, ..self }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.fix.as_str() {
            "" => f.write_str(&self.message),
            fix => write!(f, "{}. {fix}", self.message),
        }
    }
}

/// Every finding about the set-up. A sound set-up has none.
pub(crate) fn findings(spec: &Spec) -> Vec<Finding> {
    let points = samples::SampleGrid::of_box(spec);
    let drives = drive::drives(spec);
    let waves = waves::FreeWaves::of(spec, &points);
    let of_drives = |finding: fn(&Spec, &drive::Drive<'_>) -> Option<Finding>| {
        first_few(drives.iter().filter_map(|drive| finding(spec, drive)))
    };
    let mut all = first_few(finite::findings(spec));
    all.extend(first_few(placement::findings(spec)));
    all.extend(first_few(idle::findings(spec)));
    all.extend(first_few(motion::findings(spec)));
    all.extend(first_few(charge::open_ends(spec)));
    all.extend(charge::continuity(spec));
    all.extend(first_few(objects::findings(spec)));
    all.extend(first_few(matter::hidden_objects(spec)));
    all.extend(first_few(feeds::findings(spec)));
    all.extend(initial::findings(spec, &points));
    all.extend(waves.and_then(|waves| waves.in_darwins_model(spec)));
    all.extend(first_few(steady::findings(spec, &points).into_iter()));
    all.extend(of_drives(periodic::finding));
    all.extend(of_drives(cutoff::finding));
    all.extend(resolution::findings(spec, &drives, waves));
    all
}

/// The period of the fastest current or incoming wave, if any oscillates.
pub(crate) fn shortest_period(spec: &Spec) -> Option<f64> {
    let drives = drive::drives(spec).into_iter();
    drives
        .filter_map(|drive| Some(drive.frequency?.period()))
        .reduce(f64::min)
}

/// The key by which the scenario gives its step.
pub(crate) fn step_key(spec: &Spec) -> &'static str {
    match spec.time.step {
        TimeStep::Cfl(_) => "time.cfl",
        TimeStep::Dt(_) => "time.dt",
    }
}

/// A fix that asks for the step `dt` or just under it, in a form that the reader accepts.
pub(crate) fn shorten_step(spec: &Spec, dt: f64) -> Remedy {
    const MIN_CFL: f64 = 0.01;
    let cfl = dt / spec.domain.smallest_spacing();
    let (key, step) = match spec.time.step {
        TimeStep::Cfl(_) if cfl >= MIN_CFL => ("time.cfl", cfl),
        _ => ("time.dt", dt),
    };
    let unit = 10_f64.powf(step.log10().floor() - 2.0);
    Remedy::new(key, number((step / unit + 1e-10).floor() * unit))
}

fn first_few(mut findings: impl Iterator<Item = Finding>) -> Vec<Finding> {
    let mut few: Vec<Finding> = findings.by_ref().take(MAX_OF_A_KIND).collect();
    if let (Some(_), Some(last)) = (findings.next(), few.last_mut()) {
        last.message += "; more findings of this kind are left out";
    }
    few
}

pub(crate) fn place(point: Point) -> String {
    let [x, y, z] = [point.x, point.y, point.z].map(number);
    format!("({x}, {y}, {z})")
}

fn percent(share: f64) -> String {
    format!("{}%", significant(100.0 * share, 2))
}
