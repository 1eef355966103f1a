//! Sources that are set by number, ports, fluxes and far fields, against closed forms.

mod ports;
mod radiation;
mod scattering;
#[path = "../support/mod.rs"]
mod support;
mod waveforms;

use moltscope::{
    Progress, Scenario,
    analysis::{self, Measure, Run},
};

/// The two schemes in which the figures are promised. The first takes the scenario's own step.
const SCHEMES: [&str; 2] = [
    "time.scheme=fourth-order",
    "time.scheme=explicit time.cfl=0.5 time.land=true",
];

fn with_pattern(scenario: &Scenario) -> Run {
    let mut measure = Measure::default();
    measure.pattern = true;
    analysis::run_measuring(scenario, &measure, &Progress::default()).unwrap()
}

fn run(scenario: &Scenario) -> Run {
    analysis::run(scenario, &Progress::default()).unwrap()
}

#[track_caller]
fn assert_says(warnings: &[String], words: &str) {
    assert!(
        warnings.iter().any(|it| it.contains(words)),
        "{words:?} is not in {warnings:#?}"
    );
}
