//! One run for each value of a key.

use super::{
    Measure, Run,
    run::run_with,
    study::{admit, varied},
};
use crate::{
    scenario::Scenario,
    support::{error::Error, progress::Progress},
};

/// Runs a scenario once for each value of a dotted key, which are written as for [`Scenario::set`].
///
/// `take` gets each run in turn, and its results are returned, so only one run's fields are held at
/// a time. A value that would be refused is refused before the first run.
pub fn sweep<T>(
    scenario: &Scenario,
    key: &str,
    values: &[impl AsRef<str>],
    measure: &Measure,
    progress: &Progress,
    mut take: impl FnMut(Run) -> T,
) -> Result<Vec<T>, Error> {
    let located =
        |value: &str, error| super::study::located(&format!("with {key} = {value}"), error);
    let with = |value: &str| {
        let mut copy = varied(scenario, Vec::new())?;
        copy.set(key, value)?;
        admit(&copy).and(measure.admit(copy.spec())).map(|()| copy)
    };
    let values = Vec::from_iter(values.iter().map(AsRef::as_ref));
    let scenarios = values
        .iter()
        .map(|value| with(value).map_err(|error| located(value, error)));
    let scenarios = scenarios.collect::<Result<Vec<_>, _>>()?;
    let run = |(number, scenario): (usize, &Scenario)| {
        let overall = |share: f64| (number as f64 + share) / values.len() as f64;
        let run = run_with(
            scenario,
            measure.extras(),
            &measure.fields,
            progress,
            overall,
            |_| Ok(()),
        );
        run.map(&mut take)
            .map_err(|error| located(values[number], error))
    };
    scenarios.iter().enumerate().map(run).collect()
}
