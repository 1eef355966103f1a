//! All that the window knows, apart from how its views happen to be scrolled or turned.

pub(super) mod action;
pub(super) mod command;
mod comparison;
mod document;
pub(super) mod edits;
mod file_task;
pub(super) mod item;
mod live;
mod navigation;
mod store;
mod studies;
mod timeline;
mod tool;

use std::{path::Path, sync::Arc};

pub(super) use action::Action;
pub(super) use command::Command;
pub(crate) use document::DocumentSource;
pub(super) use document::{Change, Document, Weight};
pub(super) use file_task::{Export, FileTask};
use live::Live;
pub(super) use navigation::Playing;
pub(super) use store::{PanelSizes, Preferences, Store};
use studies::Studies;
pub(super) use studies::Study;
pub(super) use timeline::Timeline;
pub(super) use tool::Tool;

use crate::{
    analysis::Extras,
    app::{
        lesson::Lesson,
        state::{edits::set, item::Item},
        worker::{Look, Manner, PaneSetup, PlotRequest, RunRequest, RunStatus, Waker},
    },
    figure::{Chart, Resolution, reference_headings},
    import::Reference,
    scenario::{AtEnd, Control, Edit, OnChange, PlotKind, Scenario, Spec, Word},
    support::platform::Instant,
};

/// What the window starts on.
pub(crate) enum Startup {
    /// The unsaved work of last time, or else this.
    Usual(Scenario, DocumentSource),
    Scenario(Scenario, DocumentSource),
    Lesson(Lesson),
}

pub(super) struct State {
    pub document: Document,
    /// The scenes that Back returns to, the latest last.
    pub earlier: Vec<Document>,
    pub live: Live,
    pub studies: Studies,
    pub preferences: Preferences,
    pub lesson: Option<Playing>,
    pub pane: usize,
    pub selection: Option<Item>,
    /// Counts selections, so that a view can bring each new one into sight once.
    pub selections_made: u64,
    pub tool: Tool,
    pub plot: PlotOptions,
    pub presenting: bool,
    /// Whether the pointer is down, so that edits belong to one gesture.
    pub dragging: bool,
    pub notice: Option<Notice>,
    pub window_title: String,
    pub wake: Waker,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct PlotOptions {
    /// `None` for all of them.
    pub probe: Option<usize>,
    pub resolution: Resolution,
    pub wall_part: WallPart,
    /// A curve from a file, to lay over the probe's.
    pub reference: Option<Arc<Reference>>,
}

/// What the wall inspector shows.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum WallPart {
    #[default]
    Power,
    Fields,
    Ledger,
}

pub(super) struct Notice {
    pub text: String,
    /// A complaint stays until it is dismissed or the next edit succeeds.
    pub is_complaint: bool,
    pub since: Instant,
}

impl State {
    pub fn new(
        startup: Startup,
        preferences: Preferences,
        mut earlier: Vec<Document>,
        wake: Waker,
    ) -> Self {
        let (mut lesson, has_drafts) = (None, !earlier.is_empty());
        let document = match startup {
            Startup::Usual(scenario, origin) => earlier
                .pop()
                .unwrap_or_else(|| Document::new(scenario, origin)),
            Startup::Scenario(scenario, origin) => Document::new(scenario, origin),
            Startup::Lesson(chosen) => {
                let playing = lesson.insert(Playing {
                    lesson: chosen,
                    index: 0,
                    uncovered: false,
                });
                Document::new(playing.step().scenario.clone(), DocumentSource::Unnamed)
            }
        };
        let load = RunRequest {
            pane_runs: document.pane_runs().clone(),
            manner: Manner::Fresh,
            label: String::new(),
        };
        let mut state = Self {
            live: Live::start(load, look(&document, 0, &preferences), wake.clone()),
            studies: Studies::default(),
            document,
            earlier,
            preferences,
            lesson,
            pane: 0,
            selection: None,
            selections_made: 0,
            tool: Tool::default(),
            plot: PlotOptions::default(),
            presenting: false,
            dragging: false,
            notice: None,
            window_title: String::new(),
            wake,
        };
        if let Some(path) = state.document.path() {
            state.preferences.remember(path);
        }
        if has_drafts {
            state.inform(if state.earlier.is_empty() {
                "your unsaved work from last time is back"
            } else {
                "Back returns to your unsaved work from last time"
            });
        }
        state
    }

    /// The pane of the run that the controls and the single-run views follow.
    pub fn run(&self) -> usize {
        self.document.pane_runs().run_behind(self.pane)
    }

    pub fn selected_run(&self) -> &PaneSetup {
        &self.document.pane_runs().panes[self.run()]
    }

    /// The settings of the selected run.
    pub fn spec(&self) -> &Spec {
        self.selected_run().spec()
    }

    /// The control that the lesson points at.
    pub fn pointed_control(&self) -> Option<&Control> {
        self.lesson.as_ref()?.step().control.as_ref()
    }

    pub fn look(&self) -> Look {
        let mut look = look(&self.document, self.run(), &self.preferences);
        let guilty = self
            .live
            .plots(PlotKind::Walls)
            .and_then(|plots| Some(plots.walls.as_ref()?.face));
        look.wall = self
            .document
            .spec()
            .view
            .wall
            .or(guilty)
            .filter(|_| look.extras.walls);
        look
    }

    /// The selected run's, in the frame on screen.
    pub fn run_status(&self) -> Option<&RunStatus> {
        self.live
            .frame()
            .and_then(|frame| frame.panes.get(frame.look.run)?.status.as_ref())
    }

    /// The charts of the plot that is showing, with every point.
    pub fn charts(&self) -> &[Chart] {
        let kind = self.document.spec().view.plot;
        match self.studies.of(kind) {
            Some(study) => &study.charts,
            None => self.live.plots(kind).map_or(&[], |plots| &plots.charts),
        }
    }

    /// Takes in what the threads have made.
    pub fn poll(&mut self) {
        const NOTICE_SECONDS: u64 = 8;
        self.live.poll();
        self.studies
            .poll(&self.document.pane_runs().panes[self.run()].scenario);
        self.notice.take_if(|notice| {
            !notice.is_complaint && notice.since.elapsed().as_secs() >= NOTICE_SECONDS
        });
    }

    /// After a frame's actions: drops what no longer exists, and tells the threads what to show.
    pub fn settle(&mut self) {
        self.pane = self.pane.min(self.document.pane_runs().panes.len() - 1);
        self.selection = self.selection.filter(|item| item.exists_in(self.spec()));
        self.plot.probe = self
            .plot
            .probe
            .filter(|&probe| probe < self.spec().probes.len());
        if !self.dragging {
            self.document.end_gesture();
            self.live.hold(false);
        }
        let (look, view) = (self.look(), &self.document.spec().view);
        let PlotOptions {
            probe,
            resolution,
            reference,
            ..
        } = self.plot.clone();
        self.live.watch(
            look,
            PlotRequest {
                kind: view.plot,
                field: look.subject.field,
                run: look.run,
                probe,
                resolution,
                reference,
                wall: view.wall,
            },
        );
        if self
            .studies
            .of(view.plot)
            .is_some_and(|study| study.is_unstarted())
        {
            self.start_study(None);
        }
    }

    pub fn inform(&mut self, text: impl ToString) {
        self.notice = Some(Notice {
            text: text.to_string(),
            is_complaint: false,
            since: Instant::now(),
        });
    }

    pub fn complain(&mut self, text: impl ToString) {
        self.notice = Some(Notice {
            text: text.to_string(),
            is_complaint: true,
            since: Instant::now(),
        });
    }

    pub fn select(&mut self, item: Option<Item>) {
        self.selection = item;
        self.selections_made += 1;
    }

    pub fn edit(&mut self, change: Change) {
        if let Err(error) = self.document.edit(&change) {
            return self.complain(error);
        }
        if change.weight == Weight::View {
            return self.load(Manner::Cosmetic, "");
        }
        self.notice.take_if(|notice| notice.is_complaint);
        self.live.hold(self.dragging);
        self.load(Manner::Adjust, &change.label);
    }

    pub fn edit_view(&mut self, edits: impl IntoIterator<Item = Edit>) {
        self.edit(Change::view(edits));
    }

    /// Hands the document to the solver.
    pub fn load(&mut self, manner: Manner, label: &str) {
        let load = RunRequest {
            pane_runs: self.document.pane_runs().clone(),
            manner,
            label: label.to_owned(),
        };
        self.live.load(load, self.look());
    }

    /// Undoes or redoes.
    pub fn travel(&mut self, way: fn(&mut Document), label: &str) {
        way(&mut self.document);
        self.load(Manner::Adjust, label);
    }

    pub fn delete_selection(&mut self) {
        if let Some(item) = self.selection.take() {
            let label = format!("no {}", item.name(self.spec()));
            self.edit(Change {
                weight: Weight::Work,
                label,
                edits: vec![Edit::Remove(item.key())],
            });
        }
    }

    pub fn show_plot(&mut self, kind: PlotKind) {
        let view = &self.document.spec().view;
        // These are measured only while they are shown, so their curves would begin halfway.
        let needs_the_past = view.plot != kind && matches!(kind, PlotKind::Error | PlotKind::Walls);
        let may_replay = view.on_change == OnChange::Replay || view.at_end == AtEnd::Loop;
        self.edit_view([set("view.plot", kind.word())]);
        if needs_the_past && may_replay && self.live.worker.is_playing() {
            self.load(Manner::Replay, "");
        }
    }

    pub fn start_study(&mut self, cells: Option<Vec<usize>>) {
        let scenario = self.selected_run().scenario.clone();
        self.studies
            .start(self.document.spec().view.plot, scenario, cells, &self.wake);
    }

    pub fn overlay_reference(&mut self, path: &Path) {
        let index = self.plot.probe.unwrap_or(0);
        let Some(probe) = self.spec().probes.get(index) else {
            return self.complain("a CSV is laid over a probe's curve, so add a probe first");
        };
        match Reference::open(
            path,
            &reference_headings(probe, self.document.subject().field),
        ) {
            Ok(reference) => {
                (self.plot.reference, self.plot.probe) = (Some(Arc::new(reference)), Some(index));
                self.show_plot(PlotKind::Probes);
            }
            Err(error) => self.complain(error),
        }
    }

    pub fn reload(&mut self, scenario: Scenario) {
        self.document.reload(scenario);
        self.inform(format!(
            "{} has changed on disk, and was read again",
            self.document.name()
        ));
        self.load(Manner::Adjust, "reloaded");
    }
}

fn look(document: &Document, run: usize, preferences: &Preferences) -> Look {
    let (spec, subject) = (document.spec(), document.subject());
    let view = &spec.view;
    Look {
        subject,
        error: view.error && spec.exact.is_given() && !view.volume,
        arrows: view.arrows,
        blend: preferences.blend,
        run,
        volume: view.volume,
        wall: None,
        extras: Extras {
            errors: view.plot == PlotKind::Error,
            watched: Some(subject.field),
            walls: view.plot == PlotKind::Walls,
        },
    }
}
