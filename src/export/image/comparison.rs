//! The panes of a scenario, run side by side without a window.
//!
//! Nothing is blended between steps. The run with the longest step sets the times, and each other
//! run shows its nearest step, with its own time beside it.

use crate::{
    analysis::{Extras, Record, Sample, SliceAverage, ensure_recordable, run_warnings},
    field::Plane,
    figure::{PaneFigure, PaneSetup, SliceRequest, Snapshot, Subject, Trace},
    scenario::{Scenario, Spec},
    simulation::Simulation,
    support::{
        error::{Error, Result},
        progress::Progress,
    },
};

pub(super) struct Comparison<'a> {
    spec: &'a Spec,
    panes: Vec<PaneSetup>,
    runs: Vec<PaneRun>,
    extras: Extras,
    request: SliceRequest,
    progress: &'a Progress,
}

struct PaneRun {
    pane: usize,
    simulation: Simulation,
    record: Record,
    average: SliceAverage,
    /// Why it has stopped while the others go on.
    failure: Option<Error>,
}

/// All panes at one time.
pub(super) struct Frame {
    time: f64,
    /// For each pane: what it shows, and why it has stopped or is empty.
    panes: Vec<(Option<Snapshot>, Option<String>)>,
}

impl<'a> Comparison<'a> {
    pub fn start(
        scenario: &'a Scenario,
        request: SliceRequest,
        extras: Extras,
        progress: &'a Progress,
    ) -> Result<Self> {
        let (panes, mut runs) = (PaneSetup::all(scenario), Vec::new());
        for (pane, setup) in panes.iter().enumerate().filter(|(_, setup)| setup.is_run()) {
            let simulation = Simulation::with_progress(&setup.scenario, progress)?;
            let mut record = Record::default();
            record.push(Sample::take(&simulation, extras));
            let mut average = SliceAverage::default();
            request.follow(&simulation, &mut average);
            runs.push(PaneRun {
                average,
                pane,
                simulation,
                record,
                failure: None,
            });
        }
        Ok(Self {
            spec: scenario.spec(),
            panes,
            runs,
            extras,
            request,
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
        ((self.spec.stop_time() / self.dt() - 1e-9).ceil() as u64).max(1)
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
                    Ok(_) => {
                        run.record.push(Sample::take(&run.simulation, self.extras));
                        self.request.follow(&run.simulation, &mut run.average);
                    }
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

    /// Reads every pane, with the exact solution at `time`. A field that a solver lacks is an error.
    pub fn frame(&self, time: f64) -> Result<Frame> {
        let request = self.request;
        let mut panes = vec![(None, None); self.panes.len()];
        let split = |read: Result<Snapshot>| match read {
            Ok(snapshot) => Ok((Some(snapshot), None)),
            Err(error @ Error::Unsupported(_)) => Err(error),
            Err(error) => Ok((None, Some(error.to_string()))),
        };
        for run in &self.runs {
            let (snapshot, why) = split(request.of_run(
                &run.simulation,
                run.record.peak_energy(),
                &run.average,
                None,
            ))?;
            panes[run.pane] = (snapshot, run.failure.as_ref().map(Error::to_string).or(why));
        }
        let runs: Vec<_> = self.runs.iter().map(|run| &run.simulation).collect();
        let of_runs: Vec<_> = panes.iter().map(|(snapshot, _)| snapshot.clone()).collect();
        for pane in (0..panes.len()).filter(|&pane| !self.panes[pane].is_run()) {
            panes[pane] = split(request.of_pane(&self.panes, pane, &runs, &of_runs, time))?;
        }
        Ok(Frame { time, panes })
    }

    pub fn figures<'b>(&'b self, frame: &'b Frame) -> impl Iterator<Item = PaneFigure<'b>> {
        (frame.panes.iter().enumerate()).map(|(index, (snapshot, problem))| PaneFigure {
            setup: &self.panes[index],
            index,
            frame_time: frame.time,
            snapshot: snapshot.as_ref(),
            problem: problem.clone(),
        })
    }

    pub fn traces(&self) -> Vec<Trace<'_>> {
        let traces = self.runs.iter().map(|run| Trace {
            label: &self.panes[run.pane].label,
            colour: run.pane,
            spec: run.simulation.spec(),
            record: &run.record,
        });
        traces.collect()
    }

    /// Each run's warnings, and its failure. In a comparison they begin with the pane's label.
    pub fn warnings(&self) -> Vec<String> {
        let of_run = |run: &PaneRun| {
            let label = &self.panes[run.pane].label;
            let mut own = run_warnings(&run.simulation, &run.record);
            own.extend(run.failure.as_ref().map(Error::to_string));
            own.into_iter()
                .map(|warning| {
                    if self.spec.panes.is_empty() {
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
    pub fn better_plane(&self, subject: Subject, floor: f64) -> Option<Plane> {
        self.runs
            .iter()
            .find_map(|run| subject.better_plane(&run.simulation, &self.spec.domain, floor))
    }
}
