//! The thread that keeps every run's history, and turns it into the plots that are asked for.

use std::{sync::Arc, time::Duration};

use super::{PaneRuns, Plots, Service, Shared, without_panic};
use crate::{
    analysis::{Record, Sample},
    figure::{PlotRequest, Trace},
    simulation::Change,
    support::platform::Instant,
};

pub(super) enum PlotterMessage {
    /// The runs start from t = 0.
    Begin {
        pane_runs: Arc<PaneRuns>,
        previous: PreviousPass,
    },
    /// The runs go on under other settings.
    Settings {
        pane_runs: Arc<PaneRuns>,
        /// The change in a few words.
        label: String,
        /// For each pane, whether its run took the settings.
        accepted: Vec<bool>,
    },
    /// Each with its pane.
    Samples(Vec<(usize, Sample)>),
    Request(PlotRequest),
}

/// What is drawn behind the curves of a new pass.
#[derive(Clone, Copy)]
pub(super) enum PreviousPass {
    Nothing,
    /// The pass that has just ended.
    Ended,
    /// The same as until now, since the new pass takes the place of the one that has ended.
    Unchanged,
}

/// The runs' history from one start.
pub(super) struct Pass {
    /// The latest settings, which a run may have refused or not yet stepped under.
    pub pane_runs: Arc<PaneRuns>,
    /// For each pane, the settings that made its last step.
    ran: Vec<Arc<PaneRuns>>,
    /// One for each pane.
    pub records: Vec<Record>,
}

impl Pass {
    /// Older samples are forgotten, so that a run of hours takes no more memory than a short one.
    const MAX_SAMPLES: usize = 50_000;
    const BYTES_PER_RUN: usize = 32 << 20;

    pub fn traces(&self) -> Vec<Trace<'_>> {
        let panes = self.pane_runs.panes.iter().zip(&self.records).enumerate();
        panes
            .filter(|(_, (pane, _))| pane.is_run())
            .map(|(colour, (pane, record))| Trace {
                label: &pane.label,
                colour,
                spec: self.ran[colour].panes[colour].spec(),
                record,
            })
            .collect()
    }

    /// The time of the latest sample.
    pub fn reach(&self) -> f64 {
        self.records
            .iter()
            .filter_map(Record::span)
            .fold(0.0, |reach, [_, end]| reach.max(end))
    }

    /// Whether it is an earlier pass of the very same runs.
    pub fn repeats(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(Self::traces);
        let is_same = |(a, b): (&Trace<'_>, &Trace<'_>)| {
            a.colour == b.colour
                && Change::between(a.spec, b.spec) == Change::Cosmetic
                && a.changed_at().or(b.changed_at()).is_none()
        };
        own.len() == others.len() && own.iter().zip(&others).all(is_same)
    }

    fn change(&mut self, pane_runs: Arc<PaneRuns>, label: &str, accepted: &[bool]) {
        let count = pane_runs.panes.len();
        self.records.resize_with(count, Record::default);
        self.ran.resize(count, Arc::clone(&pane_runs));
        for pane in (0..count).filter(|&pane| accepted[pane]) {
            let differs = |old: &PaneRuns| {
                Change::between(old.panes[pane].spec(), pane_runs.panes[pane].spec())
                    > Change::Probes
            };
            if let Some([_, now]) = self.records[pane]
                .span()
                .filter(|_| differs(&self.pane_runs))
            {
                self.records[pane].mark(now, label);
            }
            if !differs(&self.ran[pane]) {
                self.ran[pane] = Arc::clone(&pane_runs);
            }
        }
        self.pane_runs = pane_runs;
    }

    fn extend(&mut self, samples: Vec<(usize, Sample)>) {
        for (pane, sample) in samples {
            let last = self.records[pane].samples().back();
            if last.is_none_or(|last| last.reading.step != sample.reading.step) {
                self.ran[pane] = Arc::clone(&self.pane_runs);
            }
            self.records[pane].push(sample);
        }
        for (record, pane) in self.records.iter_mut().zip(&self.pane_runs.panes) {
            record.trim(Self::MAX_SAMPLES.min(Self::BYTES_PER_RUN / Sample::bytes(pane.spec())));
        }
    }
}

pub(super) struct Plotter {
    shared: Arc<Shared>,
    present: Option<Pass>,
    previous: Option<Pass>,
    request: Option<PlotRequest>,
    is_outdated: bool,
    idle_until: Instant,
}

impl Service for Plotter {
    type Message = PlotterMessage;

    fn time_to_next_work(&self) -> Option<Duration> {
        (self.is_outdated).then(|| self.idle_until.saturating_duration_since(Instant::now()))
    }

    fn turn(&mut self, messages: impl Iterator<Item = PlotterMessage>) {
        messages.for_each(|message| self.take(message));
        if self.is_outdated && Instant::now() >= self.idle_until {
            self.publish();
        }
    }
}

impl Plotter {
    const MIN_IDLE: Duration = Duration::from_millis(25);

    pub fn new(shared: Arc<Shared>) -> Self {
        Self {
            shared,
            present: None,
            previous: None,
            request: None,
            is_outdated: false,
            idle_until: Instant::now(),
        }
    }

    fn take(&mut self, message: PlotterMessage) {
        self.is_outdated = true;
        match (message, &mut self.present) {
            (
                PlotterMessage::Begin {
                    pane_runs,
                    previous,
                },
                _,
            ) => self.begin(pane_runs, previous),
            (PlotterMessage::Request(request), _) => {
                (self.request, self.idle_until) = (Some(request), Instant::now())
            }
            (PlotterMessage::Samples(samples), Some(pass)) => pass.extend(samples),
            (
                PlotterMessage::Settings {
                    pane_runs,
                    label,
                    accepted,
                },
                Some(pass),
            ) => pass.change(pane_runs, &label, &accepted),
            (_, None) => {}
        }
    }

    fn begin(&mut self, pane_runs: Arc<PaneRuns>, previous: PreviousPass) {
        let records = vec![Record::default(); pane_runs.panes.len()];
        let ran = vec![Arc::clone(&pane_runs); pane_runs.panes.len()];
        let ended = self.present.replace(Pass {
            pane_runs,
            ran,
            records,
        });
        // Dragging a slider starts many short passes, which must not replace the last long one.
        let is_worth_keeping = |pass: &Pass| pass.reach() > 0.15 * pass.pane_runs.spec().time.end;
        self.previous = match previous {
            PreviousPass::Nothing => None,
            PreviousPass::Ended => ended.filter(is_worth_keeping).or(self.previous.take()),
            PreviousPass::Unchanged => self.previous.take(),
        };
        self.idle_until = Instant::now();
    }

    fn publish(&mut self) {
        self.is_outdated = false;
        let (Some(request), Some(pass)) = (&self.request, &self.present) else {
            return;
        };
        let clock = Instant::now();
        let plots = without_panic(|| Plots::new(request, pass, self.previous.as_ref()));
        let plots = plots.unwrap_or_else(|message| Plots::failed(request, pass, &message));
        self.shared.plots.replace(Some(plots));
        (self.shared.wake)();
        // Fits are slow, and must leave most of a core to the solver.
        self.idle_until = Instant::now() + Self::MIN_IDLE.max(3 * clock.elapsed());
    }
}
