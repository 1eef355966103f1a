//! The panes of a scenario, run side by side without a window.
//!
//! Nothing is blended between steps. The run with the longest step sets the times, and each other
//! run shows its nearest step, with its own time beside it.

use super::PaneImage;
use crate::{
    analysis::{Extras, Record, Sample, difference, ensure_recordable, exact_slice},
    field::Slice,
    figure::{Subject, Trace},
    geometry::{Axis, Domain},
    scenario::{Pane, PaneContent, Scenario, Spec},
    simulation::Simulation,
    support::{
        error::{Error, Result},
        progress::Progress,
    },
};

pub(super) struct Comparison<'a> {
    spec: &'a Spec,
    panes: Vec<Pane>,
    runs: Vec<PaneRun>,
    extras: Extras,
    progress: &'a Progress,
}

struct PaneRun {
    pane: usize,
    simulation: Simulation,
    record: Record,
    /// Why it has stopped while the others go on.
    failure: Option<Error>,
}

/// What one pane shows at one instant.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub time: f64,
    pub slice: Option<Slice>,
    pub note: Option<String>,
    /// Whether it holds a run that is past its limit, whose values must not set the scale.
    pub unstable: bool,
}

impl<'a> Comparison<'a> {
    pub fn start(scenario: &'a Scenario, extras: Extras, progress: &'a Progress) -> Result<Self> {
        let spec = scenario.spec();
        let alone = Pane {
            label: String::new(),
            content: PaneContent::Run {
                overridden: Vec::new(),
            },
        };
        let panes = if spec.panes.is_empty() {
            vec![alone]
        } else {
            spec.panes.clone()
        };
        let mut runs = Vec::new();
        for (pane, _) in panes
            .iter()
            .enumerate()
            .filter(|(_, pane)| matches!(pane.content, PaneContent::Run { .. }))
        {
            let own = if spec.panes.is_empty() {
                scenario.clone()
            } else {
                scenario.for_pane(pane)?
            };
            let simulation = Simulation::with_progress(&own, progress)?;
            let mut record = Record::default();
            record.push(Sample::take(&simulation, extras));
            runs.push(PaneRun {
                pane,
                simulation,
                record,
                failure: None,
            });
        }
        Ok(Self {
            spec,
            panes,
            runs,
            extras,
            progress,
        })
    }

    /// The longest step of any run.
    pub fn dt(&self) -> f64 {
        self.runs
            .iter()
            .map(|run| run.simulation.dt())
            .reduce(f64::max)
            .unwrap_or(self.spec.dt())
    }

    /// The number of the longest steps that reach the end time.
    pub fn steps(&self) -> u64 {
        ((self.spec.time.end / self.dt() - 1e-9).ceil() as u64).max(1)
    }

    /// Takes each run to its step nearest `time`, on the way to `last`. It fails once all have.
    pub fn advance(&mut self, time: f64, last: f64) -> Result<()> {
        let (count, from) = (
            self.runs.len() as f64,
            self.runs
                .iter()
                .map(|run| run.simulation.reading().time)
                .fold(0.0, f64::max),
        );
        for (index, run) in self.runs.iter_mut().enumerate() {
            let dt = run.simulation.dt();
            ensure_recordable(run.simulation.spec(), last / dt)?;
            while run.failure.is_none() && run.simulation.reading().time < time - 0.5 * dt {
                let done =
                    index as f64 * (time - from) + (run.simulation.reading().time - from).max(0.0);
                self.progress
                    .report("stepping", ((from + done / count) / last).min(1.0))?;
                match run.simulation.step() {
                    Ok(_) => run.record.push(Sample::take(&run.simulation, self.extras)),
                    Err(Error::Interrupted) => return Err(Error::Interrupted),
                    Err(failure) => run.failure = Some(failure),
                }
            }
        }
        if self.runs.iter().all(|run| run.failure.is_some()) {
            return self
                .runs
                .first_mut()
                .and_then(|run| run.failure.take())
                .map_or(Ok(()), Err);
        }
        Ok(())
    }

    /// Every pane, with the exact solution at `time`.
    pub fn snapshots(&self, subject: Subject, time: f64) -> Result<Vec<Snapshot>> {
        (0..self.panes.len())
            .map(|pane| self.snapshot(pane, subject, time))
            .collect()
    }

    fn snapshot(&self, pane: usize, subject: Subject, time: f64) -> Result<Snapshot> {
        let Subject { field, plane } = subject;
        if let Some(run) = self.run(pane) {
            let spec = run.simulation.spec();
            let shape = slice_shape(&spec.domain, plane.axis);
            let slice = Slice::read(&run.simulation, field, &spec.domain, plane, shape);
            return Ok(Snapshot {
                time: run.simulation.reading().time,
                slice: Some(slice.ok_or_else(|| run.simulation.lacks(field))?),
                note: run
                    .failure
                    .as_ref()
                    .map(|failure| crate::figure::sentence(&failure.to_string())),
                unstable: spec.is_unstable(),
            });
        }
        let PaneContent::Difference {
            minuend,
            subtrahend,
        } = self.panes[pane].content
        else {
            let slice = exact_slice(self.spec, field, plane, time);
            let note = slice
                .is_none()
                .then(|| format!("The exact solution does not give {}.", field.label()));
            return Ok(Snapshot {
                time,
                slice,
                note,
                unstable: false,
            });
        };
        // Against the exact solution, a run is compared at its own time.
        let time = self
            .run(minuend)
            .or(self.run(subtrahend))
            .map_or(time, |run| run.simulation.reading().time);
        let [first, second] = [
            self.snapshot(minuend, subject, time)?,
            self.snapshot(subtrahend, subject, time)?,
        ];
        let apart = (first.time - second.time).abs();
        Ok(Snapshot {
            time,
            slice: first
                .slice
                .zip(second.slice)
                .map(|(first, second)| difference(&first, &second)),
            note: (apart > 1e-6 * self.dt()).then(|| {
                format!(
                    "The two steps lie {} apart in time.",
                    crate::support::numbers::number(apart)
                )
            }),
            unstable: first.unstable || second.unstable,
        })
    }

    pub fn images<'b>(&'b self, snapshots: &'b [Snapshot]) -> impl Iterator<Item = PaneImage<'b>> {
        snapshots
            .iter()
            .enumerate()
            .map(|(pane, snapshot)| PaneImage {
                label: &self.panes[pane].label,
                colour: pane,
                spec: self.run(pane).map(|run| run.simulation.spec()),
                time: snapshot.time,
                slice: snapshot.slice.as_ref(),
                note: snapshot.note.as_deref(),
            })
    }

    pub fn traces(&self) -> Vec<Trace<'_>> {
        let traces = self.runs.iter().map(|run| {
            let (label, spec) = (self.panes[run.pane].label.as_str(), run.simulation.spec());
            Trace {
                label: if label.is_empty() {
                    spec.time.scheme.name()
                } else {
                    label
                },
                colour: run.pane,
                spec,
                record: &run.record,
            }
        });
        traces.collect()
    }

    /// Each run's failure or else its doubts, after the label of its pane.
    pub fn warnings(&self) -> Vec<String> {
        let of_run = |run: &PaneRun| {
            let label = &self.panes[run.pane].label;
            let own = run.failure.as_ref().map_or_else(
                || run.simulation.warnings().to_vec(),
                |failure| vec![failure.to_string()],
            );
            own.into_iter()
                .map(|warning| {
                    if label.is_empty() {
                        warning
                    } else {
                        format!("{label}: {warning}")
                    }
                })
                .collect::<Vec<_>>()
        };
        self.runs.iter().flat_map(of_run).collect()
    }

    /// A plane on which some run shows the field.
    pub fn better_plane(&self, subject: Subject, floor: f64) -> Option<crate::field::Plane> {
        self.runs
            .iter()
            .find_map(|run| subject.better_plane(&run.simulation, &self.spec.domain, floor))
    }

    fn run(&self, pane: usize) -> Option<&PaneRun> {
        self.runs.iter().find(|run| run.pane == pane)
    }
}

/// A slice is even, so along a graded axis it needs more points to show the narrow cells.
pub(super) fn slice_shape(domain: &Domain, normal: Axis) -> [usize; 2] {
    const FINEST: f64 = 1200.0;
    let natural = Slice::natural_shape(domain, normal);
    [0, 1].map(|d| {
        let axis = normal.others()[d];
        let narrowest_cells = domain.size[axis.index()] / domain.spacing(axis);
        natural[d].max(narrowest_cells.min(FINEST) as usize + 1)
    })
}
