//! The panes of a scenario, and a page of their slices.

use super::{ColourScale, Setting, SliceRequest, Snapshot, sentence, shared_settings, time_label};
use crate::{
    field::MeshSection,
    scenario::{Pane, PaneContent, Scenario, Spec},
    support::numbers::number,
};

/// A pane, with the scenario that it runs.
#[derive(Clone)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct PaneSetup {
    pub label: String,
    pub content: PaneContent,
    /// With the pane's overrides, and without panes.
    pub scenario: Scenario,
}

impl PaneSetup {
    /// At least one: a scenario that is no comparison is its own only pane.
    pub fn all(scenario: &Scenario) -> Vec<Self> {
        let spec = scenario.spec();
        if spec.panes.is_empty() {
            let overridden = Vec::new();
            return vec![Self {
                label: spec.time.scheme.name().to_owned(),
                content: PaneContent::Run { overridden },
                scenario: scenario.clone(),
            }];
        }
        let setup = |(index, pane): (usize, &Pane)| Self {
            label: pane.label.clone(),
            content: pane.content.clone(),
            // The reader has already tried each pane's overrides.
            scenario: (scenario.for_pane(index)).unwrap_or_else(|_| scenario.clone()),
        };
        spec.panes.iter().enumerate().map(setup).collect()
    }

    pub fn spec(&self) -> &Spec {
        self.scenario.spec()
    }

    pub fn is_run(&self) -> bool {
        match self.content {
            PaneContent::Run { .. } => true,
            PaneContent::Exact | PaneContent::Difference { .. } => false,
        }
    }
}

/// The snapshots of one frame that the colour scale must reach.
///
/// A difference is drawn on the scale of the fields, so that a small one looks small. A run that is
/// bound to blow up counts only until there is a scale, and only if no stable run can give one.
pub(crate) fn setting_the_scale<'a>(
    frame: impl Iterator<Item = (&'a PaneSetup, Option<&'a Snapshot>)>,
    has_scale: bool,
) -> impl Iterator<Item = &'a Snapshot> {
    let shown: Vec<_> = (frame.filter_map(|(pane, snapshot)| Some((pane, snapshot?)))).collect();
    let has_stable = (shown.iter()).any(|(pane, _)| pane.is_run() && !pane.spec().is_unstable());
    let counts = move |pane: &PaneSetup| match pane.content {
        PaneContent::Run { .. } => !pane.spec().is_unstable() || !(has_stable || has_scale),
        PaneContent::Exact => true,
        PaneContent::Difference { .. } => false,
    };
    (shown.into_iter()).filter_map(move |(pane, snapshot)| counts(pane).then_some(snapshot))
}

/// Slices of one field on one plane, under one colour scale.
pub(crate) struct SliceFigure<'a> {
    /// The whole scenario's settings, which give the title and the box.
    pub spec: &'a Spec,
    pub request: SliceRequest,
    pub scale: ColourScale,
    /// Row after row. There is at least one.
    pub panes: Vec<PaneFigure<'a>>,
    /// The panes in a row; `None` takes whatever fills the page best.
    pub columns: Option<usize>,
    /// When a setting was last changed in mid-run. The fields before that had other settings.
    pub changed_at: Option<f64>,
}

pub(crate) struct PaneFigure<'a> {
    pub setup: &'a PaneSetup,
    /// Its place in the scenario, which is also the index of its colour.
    pub index: usize,
    /// The time of the whole frame. The snapshot may have another.
    pub frame_time: f64,
    pub snapshot: Option<&'a Snapshot>,
    /// Why the run has stopped, or the pane is empty.
    pub problem: Option<String>,
}

impl PaneFigure<'_> {
    pub fn time(&self) -> f64 {
        (self.snapshot).map_or(self.frame_time, |snapshot| snapshot.time)
    }

    pub fn mesh(&self) -> Option<&MeshSection> {
        self.snapshot?.mesh.as_deref()
    }

    /// A sentence to lay over the slice.
    pub fn note(&self) -> Option<String> {
        let note = self
            .problem
            .clone()
            .or_else(|| self.snapshot?.caveat.clone())?;
        Some(sentence(&note))
    }
}

impl SliceFigure<'_> {
    /// The title, and the words that go under it: the field, and the settings that all runs share.
    pub fn header(&self) -> (String, Vec<String>) {
        let mut words = vec![self.spec.title.clone(), self.request.caption()];
        words.retain(|word| !word.is_empty());
        words.extend(
            self.panes
                .iter()
                .take(1)
                .flat_map(|it| it.snapshot)
                .flat_map(Snapshot::stroke_names),
        );
        words.extend(self.shared().into_iter().map(|setting| setting.text));
        words.extend(
            (self.changed_at).map(|time| format!("settings changed at t = {}", number(time))),
        );
        (words.remove(0), words)
    }

    /// The pane's own time, with enough digits to tell it from the other panes'.
    pub fn time_label(&self, pane: &PaneFigure<'_>) -> String {
        let steps = self.panes.iter().map(|pane| pane.setup.spec().dt());
        time_label(pane.time(), steps.fold(f64::INFINITY, f64::min))
    }

    /// `None` for the field of a scenario that is no comparison.
    pub fn label(&self, pane: &PaneFigure<'_>) -> Option<String> {
        if self.request.error && pane.setup.is_run() {
            return Some(format!("{} − exact", pane.setup.label));
        }
        (!self.spec.panes.is_empty()).then(|| pane.setup.label.clone())
    }

    /// The settings in which a run differs from the others.
    pub fn own_settings(&self, pane: &PaneFigure<'_>) -> Vec<String> {
        let (all, shared) = (Setting::all(pane.setup.spec()), self.shared());
        let own = (all.into_iter()).filter(|it| pane.setup.is_run() && !shared.contains(it));
        own.map(|setting| setting.text).collect()
    }

    fn shared(&self) -> Vec<Setting> {
        let runs = self.panes.iter().filter(|pane| pane.setup.is_run());
        shared_settings(runs.map(|pane| pane.setup.spec()))
    }
}
