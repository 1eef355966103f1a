use std::fs;

use super::*;
use crate::{app::state::FileTask, scenario::Scheme};

impl Window {
    pub(super) fn task(&mut self, task: FileTask, path: &Path) {
        self.click("File");
        self.click(Command::FileTask(task).entry().label);
        self.enter("Path", &path.display().to_string());
    }

    pub(super) fn open_wire(&mut self) {
        self.command(Command::Gallery);
        self.enter("Search", "wire open box");
    }

    fn title(&self) -> &str {
        &self.state().document.spec().title
    }
}

#[test]
fn the_main_controls_of_a_preset_raise_no_question_and_back_returns_to_them() {
    let mut window = small_cavity();
    window.click("dispersive");
    window.open_wire();
    assert_eq!(
        window.title(),
        Scenario::preset("wire").unwrap().spec().title
    );
    window.click("Back");
    assert_eq!(
        (
            window.running(0).time.scheme,
            window.running(0).domain.cells
        ),
        (Scheme::Dispersive, [12; 3])
    );
}

#[test]
fn own_edits_are_asked_about_and_saved_with_the_view() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = small_cavity();
    window.click("Probe");
    window.click_at(window.on_picture([0.2, 0.3]));
    window.click("Ez");
    window.click("Plane x");
    window.open_wire();
    window.click("Cancel");
    let edited = window.state().document.spec().clone();
    assert_eq!(edited.probes.len(), 2);

    window.open_wire();
    window.click("Save");
    window.enter("Path", &folder.path().join("mine").display().to_string());
    assert_ne!(window.title(), edited.title);
    window.task(FileTask::Open, &folder.path().join("mine.toml"));
    assert_eq!(window.running(0), &edited);
    assert_eq!(
        window.frame().display.slice.subject.caption(),
        "Ez on x = 0.5"
    );
}

#[test]
fn a_dropped_file_opens_and_is_followed_on_disk_unless_it_is_broken() {
    #[derive(Debug)]
    struct Dropped(std::path::PathBuf);
    impl egui::DroppedFile for Dropped {
        fn path(&self) -> &Path {
            &self.0
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            fs::read(&self.0).map_err(|error| error.to_string())
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    fs::write(
        &path,
        "domain.cells = 6\nprobe = [{ at = [0.5, 0.5, 0.5] }]",
    )
    .unwrap();
    let mut window = small_cavity();
    window
        .0
        .input_mut()
        .dropped_files
        .push(std::sync::Arc::new(Dropped(path.clone())));
    window.until(|window| {
        window.state().live.frame().is_some() && window.running(0).domain.cells == [6; 3]
    });

    // The probe is selected when the file loses it.
    window.click("In the scene");
    window.click("probe 0");
    fs::write(&path, "domain.cells = 10").unwrap();
    window.until(|window| window.running(0).domain.cells == [10; 3]);
    fs::write(&path, "domain.cells = 8\ntime.clf = 1").unwrap();
    window.until_it_shows("mine.toml:2");
    assert_eq!(window.running(0).domain.cells, [10; 3]);

    window.click("dispersive");
    fs::write(&path, "domain.cells = 4").unwrap();
    window.until_it_shows("Keep my edits");
    window.click("Read it again");
    assert_eq!(window.running(0).domain.cells, [4; 3]);
    window.command(Command::Undo);
    assert_eq!(window.running(0).time.scheme, Scheme::Dispersive);
}

#[test]
fn unsaved_work_and_the_theme_come_back_after_a_crash() {
    let folder = tempfile::tempdir().unwrap();
    let start = || {
        let Startup::Scenario(scenario, source) = preset("cavity", &[("domain.cells", "8")]) else {
            unreachable!()
        };
        Window::build(
            Harness::builder(),
            Startup::Usual(scenario, source),
            Some(folder.path()),
        )
    };
    let mut window = start();
    window.command(Command::Dark);
    window.command(Command::Larger);
    window.command(Command::Compare);
    window.click("More");
    window.click("loop");
    window.click_at(window.on_picture([0.5, 0.5]));
    window.until(|_| {
        fs::read_to_string(folder.path().join("unsaved-0.json"))
            .is_ok_and(|drafts| drafts.contains("radius"))
    });
    let edited = window.state().document.spec().clone();

    assert!(
        !start().state().document.has_unsaved_work(),
        "a second window leaves the first one's work alone"
    );
    drop(window);
    let window = start();
    assert!(
        window.state().document.has_unsaved_work() && window.state().document.spec() == &edited
    );
    assert!(window.state().preferences.dark && window.state().preferences.zoom > 1.0);
}

#[test]
fn the_file_menu_writes_every_kind_of_result_and_reads_a_curve_back() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::open(preset(
        "cavity",
        &[
            ("domain.cells", "8"),
            ("view.at_end", "pause"),
            ("view.speed", "64"),
        ],
    ));
    window.until(|window| {
        window
            .chart()
            .is_some_and(|chart| chart.series[0].points.len() == 4)
    });
    let exports = [
        (FileTask::Picture, "now.png", "now.png", &b"\x89PNG"[..]),
        (FileTask::Montage, "sheet", "sheet.png", b"\x89PNG"),
        (FileTask::Animation, "run", "run.gif", b"GIF89a"),
        (FileTask::PlotPicture, "plot.png", "plot.png", b"\x89PNG"),
        (FileTask::PlotTable, "plot.csv", "plot.csv", b""),
        (FileTask::Results, "results", "results/summary.json", b"{"),
    ];
    for (task, typed, written, start) in exports {
        window.task(task, &folder.path().join(typed));
        window.until(|window| window.0.state().file_jobs.exports.is_empty());
        let bytes = fs::read(folder.path().join(written)).unwrap();
        assert!(bytes.len() > 100 && bytes.starts_with(start), "{written}");
    }
    window.task(
        FileTask::Reference,
        &folder.path().join("results/probes.csv"),
    );
    window.until(|window| window.state().charts().len() == 2);
    let differences = &window.state().charts()[1].series[0].points;
    assert!(differences.len() == 4 && differences.iter().all(|point| point[1].abs() < 1e-12));
}
