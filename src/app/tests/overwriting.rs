//! Nothing that the user made is overwritten or dropped without a question.

use std::{fs, path::PathBuf};

use super::*;
use crate::{
    app::state::{Action, FileTask},
    scenario::Scheme,
};

const OLD: &str = "domain.cells = 6\n";
const NEWER: &str = "# An afternoon's work.\ndomain.cells = 6\n";
const BROKEN: &str = "domain.cells = 6\n[[current]\n";
const QUESTION: &str = "Save over the changed file?";

/// A scenario file, and a folder for what the window remembers.
struct Desk {
    folder: tempfile::TempDir,
    file: PathBuf,
}

impl Desk {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("mine.toml");
        fs::write(&file, OLD).unwrap();
        Self { folder, file }
    }

    fn start(&self, startup: Startup) -> Window {
        Window::build(Harness::builder(), startup, Some(self.folder.path()))
    }

    /// Opens the file, and changes the scheme without saving.
    fn edit(&self) -> Window {
        let file = Scenario::open(&self.file).unwrap();
        let mut window = self.start(Startup::File {
            path: self.file.clone(),
            scenario: file.clone(),
            file,
        });
        window.click("dispersive");
        window
    }

    fn restart(&self) -> Window {
        self.start(Startup::Usual(
            Scenario::from_toml(OLD).unwrap(),
            DocumentSource::Unnamed,
        ))
    }

    fn text(&self) -> String {
        fs::read_to_string(&self.file).unwrap()
    }
}

impl Window {
    fn quit(mut self) {
        eframe::App::on_exit(self.0.state_mut());
    }

    fn perform(&mut self, action: Action) {
        self.0.state_mut().perform(action);
        self.settle();
    }

    fn has_the_edit(&self) -> bool {
        let document = &self.state().document;
        document.has_unsaved_work() && document.spec().time.scheme == Scheme::Dispersive
    }

    fn finish_exports(&mut self) {
        self.until(|window| window.0.state().file_jobs.exports.is_empty());
    }
}

#[test]
fn a_restored_draft_asks_before_it_replaces_a_newer_file() {
    let desk = Desk::new();
    desk.edit().quit();
    fs::write(&desk.file, NEWER).unwrap();
    let mut window = desk.restart();
    window.until_it_shows("Keep my edits");
    window.click("Keep my edits");
    window.command(Command::Save);
    window.click("Cancel");
    assert!(desk.text() == NEWER && window.has_the_edit());

    // The conflict is not forgotten at the next start either.
    window.quit();
    let mut window = desk.restart();
    window.until_it_shows("Keep my edits");
    window.click("Keep my edits");
    window.command(Command::Save);
    window.click("Replace the file");
    assert!(desk.text().contains("dispersive") && !window.has_the_edit());
}

#[test]
fn saving_asks_nothing_while_the_file_is_as_it_was() {
    let desk = Desk::new();
    desk.edit().quit();
    fs::write(&desk.file, OLD.replace('\n', "\r\n")).unwrap();
    let mut window = desk.restart();
    for scheme in ["explicit", "fourth-order"] {
        window.click(scheme);
        window.command(Command::Save);
        assert!(desk.text().contains(scheme));
    }
    fs::remove_file(&desk.file).unwrap();
    window.command(Command::Save);
    assert!(desk.text().contains("fourth-order"));
}

#[test]
fn overrides_from_the_command_line_are_not_taken_for_a_change_on_disk() {
    let desk = Desk::new();
    let file = Scenario::open(&desk.file).unwrap();
    let mut scenario = file.clone();
    scenario.set("domain.cells", "4").unwrap();
    let mut window = desk.start(Startup::File {
        path: desk.file.clone(),
        file,
        scenario,
    });
    window.command(Command::Save);
    assert!(desk.text().contains("cells = 4"));
}

#[test]
fn saving_over_a_file_that_does_not_parse_asks_and_offers_another_name() {
    let desk = Desk::new();
    let mut window = desk.edit();
    fs::write(&desk.file, BROKEN).unwrap();
    window.until_it_shows("cannot be used");
    window.open_wire();
    window.click("Save");
    assert!(window.shows(QUESTION) && window.shows("cannot be read"));
    window.click("Save as…");
    let copy = desk.folder.path().join("copy.toml");
    window.enter("Path", &copy.display().to_string());
    assert!(desk.text() == BROKEN && fs::read_to_string(copy).unwrap().contains("dispersive"));
    assert_eq!(window.state().document.stem(), "wire");
}

#[test]
fn a_second_window_on_the_same_file_asks() {
    let desk = Desk::new();
    let (mut first, mut second) = (desk.edit(), desk.edit());
    first.click("explicit");
    first.command(Command::Save);
    second.perform(Action::Command(Command::Save));
    assert!(second.shows(QUESTION) && desk.text().contains("explicit"));
}

#[test]
fn edits_that_back_returns_to_count_as_unsaved_and_meet_the_newer_file() {
    let desk = Desk::new();
    let mut window = desk.edit();
    window.open_wire();
    window.click("Don't save");
    fs::write(&desk.file, NEWER).unwrap();
    window.click("Back");
    window.until_it_shows("Keep my edits");
    assert!(window.has_the_edit() && desk.text() == NEWER);
}

#[test]
fn a_draft_of_the_first_release_opens_and_asks_before_it_is_saved() {
    let desk = Desk::new();
    let drafts = serde_json::json!([{ "origin": { "File": desk.file }, "toml": "time.scheme = 'dispersive'\ndomain.cells = 4" }]);
    fs::write(
        desk.folder.path().join("unsaved-0.json"),
        drafts.to_string(),
    )
    .unwrap();
    let preferences = r#"{ "dark": true, "zoom": 1.0, "blend": true, "typed_paths": false, "window_size": [900.0, 600.0],
        "panels": { "side": 310.0, "plots_below": 0.44, "plots_beside": 0.47 }, "recent": [], "own_lesson": null }"#;
    fs::write(desk.folder.path().join("window.json"), preferences).unwrap();
    let mut window = desk.restart();
    assert!(window.has_the_edit() && window.state().preferences.dark);
    window.command(Command::Save);
    assert!(window.shows("may have changed") && desk.text() == OLD);
}

#[test]
fn a_draft_that_cannot_be_opened_is_set_aside_and_reported() {
    let desk = Desk::new();
    let path = |name: &str| desk.folder.path().join(name);
    let draft = |toml| serde_json::json!({ "origin": "Unnamed", "toml": toml });
    let drafts = serde_json::json!([
        draft(BROKEN),
        draft("time.scheme = 'dispersive'\ndomain.cells = 4")
    ]);
    fs::write(path("unsaved-0.json"), drafts.to_string()).unwrap();
    fs::write(path("unsaved-1.json"), "[{ \"cut short").unwrap();
    fs::write(path("recovered-1.toml"), NEWER).unwrap();
    let window = desk.restart();
    assert!(
        window.has_the_edit()
            && window.shows("recovered-2.toml")
            && window.shows("recovered-1.json")
    );
    window.quit();
    assert!(!desk.restart().shows("cannot be opened"));
    let kept = ["recovered-1.toml", "recovered-2.toml", "recovered-1.json"]
        .map(|name| fs::read_to_string(path(name)).unwrap());
    assert_eq!(kept, [NEWER, BROKEN, "[{ \"cut short"]);
}

#[test]
fn enter_replaces_no_file_even_under_a_completed_name() {
    let desk = Desk::new();
    let mut window = small_cavity();
    window.until(|window| window.chart().is_some());
    for task in [
        FileTask::SaveAs,
        FileTask::Picture,
        FileTask::Montage,
        FileTask::Animation,
        FileTask::PlotPicture,
        FileTask::PlotTable,
    ] {
        let typed = desk.folder.path().join("precious");
        let file = typed.with_extension(task.extension());
        fs::write(&file, NEWER).unwrap();
        window.task(task, &typed);
        window.finish_exports();
        assert!(
            window.shows("would be replaced") && fs::read_to_string(&file).unwrap() == NEWER,
            "{task:?}"
        );
        window.click("Cancel");
    }
}

#[test]
fn results_replace_earlier_ones_only_after_a_question_that_names_them() {
    let desk = Desk::new();
    let folder = desk.folder.path();
    let mut window = small_cavity();
    window.task(FileTask::Results, folder);
    window.finish_exports();
    assert!(folder.join("probes.csv").exists() && desk.text() == OLD);

    for name in ["probes.csv", "fields.vtr"] {
        fs::write(folder.join(name), NEWER).unwrap();
    }
    let is_kept = || fs::read_to_string(folder.join("probes.csv")).unwrap() == NEWER;
    window.task(FileTask::Results, folder);
    assert!(window.shows("probes.csv") && window.shows("fields.vtr") && !window.shows("mine.toml"));
    window.click("Cancel");
    window.finish_exports();
    assert!(is_kept() && folder.join("fields.vtr").exists());
    window.task(FileTask::Results, folder);
    window.click("Replace them");
    window.finish_exports();
    assert!(!is_kept());
}

#[test]
fn an_export_under_way_is_neither_overwritten_nor_dropped_at_quit() {
    let desk = Desk::new();
    let folder = desk.folder.path().join("results");
    let mut window = Window::open(preset(
        "cavity",
        &[("domain.cells", "16"), ("time.end", "1e5")],
    ));
    window.task(FileTask::Results, &folder);
    window.task(FileTask::Results, &folder);
    assert!(window.shows("still being written") && window.0.state().file_jobs.exports.len() == 1);
    let viewport = window
        .0
        .input_mut()
        .viewports
        .entry(egui::ViewportId::ROOT)
        .or_default();
    viewport.events.push(egui::ViewportEvent::Close);
    window.settle();
    window.click("Stop it and quit");
    assert!(window.0.state().file_jobs.exports.is_empty());
    assert_eq!(fs::read_dir(folder).map_or(0, Iterator::count), 0);
}

#[test]
fn a_lessons_text_outlives_escape_and_a_file_that_is_no_lesson() {
    let desk = Desk::new();
    let mut window = small_cavity();
    window.perform(Action::Command(Command::AddLessonStep));
    window.write("Question", "Why?");
    window.write("Lesson file", &desk.file.display().to_string());
    window.click("Add the step");
    window.press(Key::Escape);
    window.press(Key::Escape);
    assert!(desk.text() == OLD && window.shows("Add the step"));
}
