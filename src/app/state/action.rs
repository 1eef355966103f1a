//! What views ask for.

use std::path::PathBuf;

use crate::{
    app::{
        lesson::Lesson,
        state::{
            Command, DocumentSource, EditBatch, FileTask, PanelSizes, PlotOptions, Pointer, Poke,
            item::Item,
        },
    },
    scenario::{Boundary, Edit, Scenario},
};

pub(in crate::app) enum Action {
    Command(Command),
    Edit(EditBatch),
    /// Makes a pane that has stopped run again.
    FixPane {
        pane: usize,
        label: String,
        edits: Vec<Edit>,
    },
    SelectPane(usize),
    Select(Option<Item>),
    Choose(Pointer),
    /// With the edit that adds its current.
    Poke(Poke, Edit),
    /// Sets the student's prediction for the lesson's step.
    Predict(String),
    QuitWithoutAnswers,
    /// Shows the frame of the timeline that is nearest this time.
    Scrub(f64),
    Plot(PlotOptions),
    Resize(PanelSizes),
    /// Opens the form that sends a wave in through a wall or a patch.
    DriveBoundary(Boundary),
    OpenPreset(&'static str),
    OpenLesson(&'static str),
    OpenFile(PathBuf),
    /// Puts a link on the clipboard, and remembers the page that it leads to.
    CopyLink {
        link: String,
        page: String,
    },
    /// Leaves the present document for another, asking first if it holds unsaved work.
    Leave(Destination),
    /// Leaves without saving. Back can still return to the edits.
    Discard(Destination),
    SaveAndLeave(Destination),
    Reload(Scenario),
    RunFileTask(FileTask, PathBuf),
    /// Writes results over those in this folder.
    ReplaceResults(PathBuf),
    StopExportsAndQuit,
    StartStudy(Option<Vec<usize>>),
    CancelStudy,
    CancelExport(usize),
    CancelSetup,
    DismissNotice,
    LessonStepAdded {
        path: PathBuf,
        steps: usize,
    },
}

#[derive(Clone)]
pub(in crate::app) enum Destination {
    Scenario(Scenario, DocumentSource),
    Lesson(Lesson, usize),
    /// In the presenter's view.
    Presented(Box<Self>),
    Earlier,
    Exit,
}
