use std::fs;

use super::*;
use crate::{
    app::lesson::Lesson,
    scenario::{
        Scheme,
        link::{Content, Link},
    },
};

const PAGE: &str = "https://example.org/course/";

impl Window {
    /// With the form open.
    fn copied_link(&mut self) -> String {
        let place = self.rect_of("Copy").center();
        self.button(place, true);
        self.button(place, false);
        let copied = self.0.output().platform_output.commands.iter();
        let mut text = copied.filter_map(|command| match command {
            egui::OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        });
        text.next_back().unwrap()
    }

    fn open_link(&mut self, link: &str) {
        self.click("File");
        self.click("Open link…");
        self.enter("Link", link);
    }
}

#[test]
fn a_copied_link_opens_the_same_scene_and_the_page_is_remembered() {
    let mut window = small_cavity();
    window.click("dispersive");
    window.command(Command::CopyLink);
    window.write("Address of the browser version:", PAGE);
    window.click("Open in the presenter's view");
    let link = window.copied_link();
    assert!(link.starts_with(PAGE) && window.state().preferences.page == PAGE);

    let mut other = Window::open(preset("pulse", &[]));
    other.open_link(&link[..link.len() / 2]);
    assert!(other.shows("The link is damaged"));
    other.enter("Link", &link);
    assert_eq!(other.running(0).time.scheme, Scheme::Dispersive);
    assert!(other.state().presenting && other.running(0).domain.cells == [12; 3]);
}

#[test]
fn a_link_asks_before_it_replaces_work_and_at_the_start_leaves_it_under_back() {
    let folder = tempfile::tempdir().unwrap();
    let start = |startup| Window::build(Harness::builder(), startup, Some(folder.path()));
    let mut window = start(preset("cavity", &[("domain.cells", "8")]));
    window.click("Probe");
    window.click_at(window.on_picture([0.2, 0.3]));
    let work = window.state().document.scenario().to_toml();
    window.open_link("#preset=pulse&present");
    assert!(window.shows("Save your edits?"));
    window.click("Cancel");
    assert!(window.state().document.scenario().to_toml() == work && !window.state().presenting);
    eframe::App::on_exit(window.0.state_mut());
    drop(window);

    let mut window = start(Startup::of_link("#preset=pulse", Ok).unwrap());
    window.click("Back");
    assert_eq!(window.state().document.scenario().to_toml(), work);
}

#[test]
fn a_lesson_goes_into_a_link_with_the_scenarios_of_its_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lesson.toml");
    fs::write(folder.path().join("scene.toml"), "domain.cells = 5").unwrap();
    let steps = "[[step]]\nScenario = 'scene.toml'\nset.time.cfl = 2\n[[step]]\nset.epsilon = 0.5";
    fs::write(&path, steps).unwrap();
    let built_in = Lesson::names().map(Lesson::built_in);
    for lesson in built_in.chain([Lesson::open(&path)]).map(Result::unwrap) {
        let link = Link {
            content: lesson.link_content().unwrap(),
            presents: false,
        };
        let Ok(Startup::Lesson(opened)) = Startup::of_link(&link.at(PAGE).unwrap(), Ok) else {
            panic!("{} does not open", lesson.title);
        };
        assert_eq!(opened.steps.len(), lesson.steps.len());
        for (new, old) in opened.steps.iter().zip(&lesson.steps) {
            assert!(new.scenario.spec() == old.scenario.spec() && new.caption == old.caption);
        }
    }
}

#[test]
fn a_linked_lesson_reads_no_file_and_has_a_bounded_length() {
    let field = "initial.E = { file = \"E.npy\" }";
    for (steps, cause) in [
        (
            "[[step]]\nscenario = 'Cargo.toml'".to_owned(),
            "cannot read a file",
        ),
        (format!("[[step]]\ntoml = '{field}'"), "cannot read a file"),
        (
            format!("[[step]]\nscenario = 'cavity'\nset = {{ {field} }}"),
            "cannot read a file",
        ),
        (
            format!("[[step]]\nscenario = 'cavity'\nset.pane = [{{}}, {{ set = {{ {field} }} }}]"),
            "cannot read a file",
        ),
        (
            "[[step]]\nscenario = 'cavity'\n".repeat(101),
            "at most 100 steps",
        ),
    ] {
        let link = Link {
            content: Content::Lesson(steps),
            presents: false,
        };
        let error = Startup::of_link(&link.at(PAGE).unwrap(), Ok).err().unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
