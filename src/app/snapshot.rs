//! Saving the frame on screen as a picture.

use std::path::Path;

use crate::{
    app::worker::{Frame, PaneSetup},
    export::{self, PaneImage, SlicePicture},
    support::error::Result,
};

/// Only real steps are saved, each under its own time.
pub(super) fn save_frame(frame: &Frame, path: &Path) -> Result<()> {
    let pane_runs = &frame.pane_runs;
    let label = |pane: &PaneSetup| match (
        frame.display.error && pane.is_run(),
        pane_runs.is_comparison(),
    ) {
        (true, _) => format!("{} − exact", pane.label),
        (false, true) => pane.label.clone(),
        (false, false) => String::new(),
    };
    let labels: Vec<String> = pane_runs.panes.iter().map(label).collect();
    let panes =
        pane_runs
            .panes
            .iter()
            .zip(&frame.panes)
            .enumerate()
            .map(|(colour, (setup, pane))| PaneImage {
                label: &labels[colour],
                colour,
                spec: setup.is_run().then(|| setup.spec()),
                time: pane
                    .snapshot
                    .as_ref()
                    .map_or(frame.time, |snapshot| snapshot.time),
                slice: pane.snapshot.as_ref().map(|snapshot| &*snapshot.slice),
                note: pane
                    .problem
                    .as_ref()
                    .map(|problem| problem.message.as_str()),
            });
    let picture = SlicePicture {
        spec: pane_runs.spec(),
        subject: frame.display.subject,
        scale: frame.scale,
        panes: panes.collect(),
        columns: None,
    };
    export::save_picture(&picture, path)
}
