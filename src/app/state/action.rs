//! What views ask for.

use std::path::PathBuf;

use crate::{
    app::{
        lesson::Lesson,
        state::{
            Change, Command, DocumentSource, FileTask, PanelSizes, PlotOptions, Tool, item::Item,
        },
    },
    scenario::{Boundary, Edit, Scenario},
};

pub(in crate::app) enum Action {
    Command(Command),
    Edit(Change),
    /// Makes a pane that has stopped run again.
    Mend {
        pane: usize,
        label: String,
        edits: Vec<Edit>,
    },
    SelectPane(usize),
    Select(Option<Item>),
    Choose(Tool),
    /// Shows the frame of the timeline that is nearest this time.
    Scrub(f64),
    Plot(PlotOptions),
    Resize(PanelSizes),
    /// Opens the form that sends a wave in through a wall or a patch.
    DriveBoundary(Boundary),
    OpenPreset(&'static str),
    OpenLesson(&'static str),
    OpenFile(PathBuf),
    /// Leaves the present scene for another, asking first if it holds unsaved work.
    Leave(Destination),
    /// Lets the unsaved work go. Back can still return to it.
    Discard(Destination),
    SaveAndLeave(Destination),
    Reload(Scenario),
    Run(FileTask, PathBuf),
    StartStudy(Option<Vec<usize>>),
    CancelStudy,
    CancelExport(usize),
    CancelSetup,
    DismissNotice,
    LessonGrew {
        path: PathBuf,
        steps: usize,
    },
}

#[derive(Clone)]
pub(in crate::app) enum Destination {
    Scene(Scenario, DocumentSource),
    Lesson(Lesson, usize),
    Earlier,
    Exit,
}
