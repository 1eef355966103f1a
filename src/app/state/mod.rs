//! All that the window knows, apart from how its views happen to be scrolled or turned.

pub(super) mod action;
pub(super) mod answers;
pub(super) mod command;
mod comparison;
mod disk;
mod document;
mod editing;
pub(super) mod edits;
mod file_task;
pub(super) mod item;
mod live;
pub(super) mod material;
mod navigation;
mod notice;
mod plots;
mod startup;
mod store;
mod studies;
mod template;
mod timeline;
mod tool;
pub(super) mod words;

pub(super) use action::Action;
pub(super) use command::Command;
pub(super) use disk::FileChange;
pub(crate) use document::DocumentSource;
pub(super) use document::{Document, EditBatch, EditKind};
pub(super) use file_task::{Export, FileTask};
use live::Live;
pub(super) use navigation::LessonPosition;
use notice::Notice;
pub(super) use plots::{PlotOptions, WallPart};
pub(crate) use startup::Startup;
pub(super) use store::{PanelSizes, Preferences, Store};
use studies::Studies;
pub(super) use studies::Study;
pub(super) use template::Template;
pub(super) use timeline::Timeline;
pub(super) use tool::{Marker, Pointer, Poke, Tool};

use crate::{
    app::{
        state::item::Item,
        worker::{DisplayOptions, RunRequest, RunStatus, UpdateKind, Waker},
    },
    figure::{PaneSetup, SliceRequest},
    scenario::{Colours, Control, PlotKind, Spec},
};

pub(super) struct State {
    pub document: Document,
    /// The documents that Back returns to, the latest last.
    pub earlier: Vec<Document>,
    pub live: Live,
    pub studies: Studies,
    pub preferences: Preferences,
    pub lesson: Option<LessonPosition>,
    pub pane: usize,
    pub selection: Option<Item>,
    /// Counts selections, so that a view can bring each new one into sight once.
    pub selections_made: u64,
    pub pointer: Pointer,
    /// Those that are still in the scenario.
    pub pokes: Vec<Poke>,
    /// One for each lesson that has been opened, the latest last.
    pub answer_sheets: Vec<answers::AnswerSheet>,
    pub plot: PlotOptions,
    pub presenting: bool,
    pub marker: Option<Marker>,
    /// Whether the presenter's view is black.
    pub is_blank: bool,
    /// Whether the pointer is down, so that edits belong to one gesture.
    pub dragging: bool,
    pub notice: Option<Notice>,
    pub window_title: String,
    pub wake: Waker,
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
            Startup::Presented(inner) => {
                let state = Self::new(*inner, preferences, earlier, wake);
                return Self {
                    presenting: true,
                    ..state
                };
            }
            Startup::Usual(scenario, source) => earlier
                .pop()
                .unwrap_or_else(|| Document::new(scenario, source)),
            Startup::Scenario(scenario, source) => Document::new(scenario, source),
            Startup::File {
                path,
                file,
                scenario,
            } => Document::new(scenario, DocumentSource::File(path)).with_file_contents(Some(file)),
            Startup::Lesson(chosen) => {
                let position = lesson.insert(LessonPosition {
                    lesson: chosen,
                    index: 0,
                    uncovered: false,
                });
                Document::new(position.step().scenario.clone(), DocumentSource::Unnamed)
            }
        };
        let request = RunRequest {
            pane_runs: document.pane_runs().clone(),
            kind: UpdateKind::Fresh,
            label: String::new(),
        };
        let mut state = Self {
            live: Live::start(request, display(&document, 0, &preferences), wake.clone()),
            studies: Studies::default(),
            document,
            earlier,
            preferences,
            lesson,
            pane: 0,
            selection: None,
            selections_made: 0,
            pointer: Pointer::default(),
            pokes: Vec::new(),
            answer_sheets: Vec::new(),
            marker: None,
            is_blank: false,
            plot: PlotOptions::default(),
            presenting: false,
            dragging: false,
            notice: None,
            window_title: String::new(),
            wake,
        };
        if let Some(lesson) = state.lesson.as_ref().map(|it| it.lesson.clone()) {
            state.open_answer_sheet(&lesson, 0);
        }
        if let Some(path) = state.document.path() {
            state.preferences.remember(path);
        }
        if has_drafts {
            state.show_info(if state.earlier.is_empty() {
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

    /// A message without a file's keys.
    pub fn in_words(&self, text: &str) -> String {
        words::in_words(self.spec(), text)
    }

    pub fn has_metal(&self) -> bool {
        self.spec().conductors().next().is_some()
            || self
                .spec()
                .has_wall(|kind| kind == crate::scenario::WallKind::Conductor)
    }

    /// The control that the lesson points at.
    pub fn pointed_control(&self) -> Option<&Control> {
        self.lesson.as_ref()?.step().control.as_ref()
    }

    pub fn display(&self) -> DisplayOptions {
        let mut display = display(&self.document, self.run(), &self.preferences);
        let most_reflecting = self
            .live
            .plots(PlotKind::Walls)
            .and_then(|plots| Some(plots.walls.as_ref()?.face));
        display.wall = self
            .document
            .spec()
            .view
            .wall
            .or(most_reflecting)
            .filter(|_| display.extras.walls);
        display
    }

    /// The selected run's status in the frame on screen.
    pub fn run_status(&self) -> Option<&RunStatus> {
        self.live
            .frame()
            .and_then(|frame| frame.panes.get(frame.display.run)?.status.as_ref())
    }

    /// Collects new frames, plots and study results from the threads.
    pub fn poll(&mut self) {
        self.live.poll();
        let is_given =
            self.lesson.is_some() || matches!(self.document.source(), DocumentSource::Preset(_));
        if let Some(frame) = self
            .live
            .frame()
            .filter(|it| is_given && it.pane_runs.revision == self.document.pane_runs().revision)
        {
            let statuses = frame.panes.iter().filter_map(|it| it.status.as_ref());
            self.document
                .note_intended(statuses.flat_map(|it| it.findings.iter()));
        }
        self.studies
            .poll(&self.document.pane_runs().panes[self.run()].scenario);
        self.notice
            .take_if(|notice| notice.time_left().is_some_and(|left| left.is_zero()));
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
        self.request_plots();
        if std::mem::take(&mut self.live.left_the_past) {
            self.show_info(
                "back at the latest step: earlier frames hold only the view that was shown then",
            );
        }
    }

    pub fn select(&mut self, item: Option<Item>) {
        self.selection = item;
        self.selections_made += 1;
    }
}

fn display(document: &Document, run: usize, preferences: &Preferences) -> DisplayOptions {
    let (spec, subject) = (document.spec(), document.subject());
    let view = &spec.view;
    DisplayOptions {
        slice: SliceRequest {
            colours: view.colours.unwrap_or(if preferences.dark_colours {
                Colours::Dark
            } else {
                Colours::Light
            }),
            lines_in_space: view.volume && spec.domain.is_solid(),
            ..SliceRequest::new(spec, subject)
        },
        blend: preferences.blend,
        run,
        volume: view.volume,
        wall: None,
        extras: view.plot.extras(subject.field),
    }
}
