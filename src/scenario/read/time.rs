//! `[time]`.

use std::ops::RangeInclusive;

use super::entry::{Entry, Section};
use crate::{
    geometry::Domain,
    scenario::{
        document::{Checked, fault},
        spec::*,
    },
    support::numbers::in_full,
};

pub(super) const CFL: RangeInclusive<f64> = 0.01..=1000.0;
/// δt/h when δt is given itself. It reaches below the explicit limit at the smallest ε.
const STEP_PER_CELL: RangeInclusive<f64> = 1e-9..=1e6;
const MAX_STEPS: u64 = 1_000_000_000;

pub(super) fn read(section: &Section, domain: &Domain, exact: &Exact) -> Checked<Time> {
    let scheme = section.or("scheme", Scheme::Dissipative, Entry::word)?;
    Ok(Time {
        scheme,
        step: step(section, domain)?,
        end: section.or("end", 1.0, Entry::positive)?,
        land: section.or("land", false, Entry::word)?,
        overshoot: section.or("overshoot", true, Entry::word)?,
        start: section.or("start", StartMode::Own, |entry| start(entry, scheme, exact))?,
    })
}

pub(super) fn check_length(spec: &Spec) -> Checked<()> {
    if spec.steps() <= MAX_STEPS {
        return Ok(());
    }
    let message = format!(
        "time.end = {} takes {:.1e} steps, and the limit is {MAX_STEPS:e}",
        in_full(spec.time.end),
        spec.steps() as f64
    );
    Err(fault(
        "time.end",
        message,
        "end sooner, or take longer steps",
    ))
}

fn step(section: &Section, domain: &Domain) -> Checked<TimeStep> {
    match (section.get("cfl"), section.get("dt")) {
        (None, None) => Ok(TimeStep::Cfl(3.2)),
        (Some(cfl), None) => cfl.number_in(CFL).map(TimeStep::Cfl),
        (Some(_), Some(dt)) => Err(dt.fault(
            "time.cfl and time.dt both set the step",
            "remove one of the two",
        )),
        (None, Some(entry)) => {
            let dt = entry.positive()?;
            if STEP_PER_CELL.contains(&(dt / domain.smallest_spacing())) {
                return Ok(TimeStep::Dt(dt));
            }
            let wanted = format!(
                "from {:e} to {:e} cell widths",
                STEP_PER_CELL.start(),
                STEP_PER_CELL.end()
            );
            Err(entry.expected(
                &wanted,
                format!("a cell is {:.3e} wide", domain.smallest_spacing()),
            ))
        }
    }
}

fn start(entry: &Entry, scheme: Scheme, exact: &Exact) -> Checked<StartMode> {
    let start = entry.word()?;
    if start == StartMode::Own || exact.w.is_some() {
        return Ok(start);
    }
    match scheme.is_multistep() {
        true => Err(entry.fault(
            "time.start = \"exact\" takes the levels before t = 0 from exact.w, which is missing",
            "give w under [exact], or start with \"self\"",
        )),
        false => Ok(StartMode::Own),
    }
}
