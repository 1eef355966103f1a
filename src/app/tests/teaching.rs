use super::*;
use crate::app::lesson::Lesson;

#[test]
fn a_clicker_pages_through_every_lesson_in_the_presenters_view() {
    for name in Lesson::names() {
        let lesson = Lesson::built_in(name).unwrap();
        let mut window = Window::open(Startup::Lesson(lesson.clone()));
        window.press(Key::F5);
        assert!(!window.shows("Gallery"));
        for step in &lesson.steps {
            assert!(window.shows(&step.caption.question) && !window.shows(&step.caption.answer));
            assert!(
                window.frame().pane_runs.spec() == step.scenario.spec()
                    && window.frame().panes[0].snapshot.is_some()
            );
            window.press(Key::PageDown);
            assert!(window.shows(&step.caption.answer));
            window.press(Key::PageDown);
        }
        window.press(Key::PageUp);
        assert!(window.shows(&lesson.steps[lesson.steps.len() - 2].caption.question));
        window.press(Key::Escape);
        assert!(window.shows("Gallery"));
    }
}

#[test]
fn the_present_scene_becomes_a_lessons_step() {
    let folder = tempfile::tempdir().unwrap();
    let (mut window, path) = (small_cavity(), folder.path().join("mine.toml"));
    window.click("Compare");
    window.click("Teach");
    window.click("Add as lesson step…");
    window.write("Question", "Why?");
    window.write("Lesson file", &path.display().to_string());
    window.click("Add the step");
    let step = &Lesson::open(&path).unwrap().steps[0];
    assert_eq!(
        (step.caption.question.as_str(), step.scenario.spec()),
        ("Why?", window.state().document.spec())
    );
}

#[test]
fn every_preset_opens_with_something_to_see() {
    for name in Scenario::preset_names() {
        let mut window = Window::open(preset(name, &[("view.speed", "1000")]));
        window.until(|window| {
            window.frame().panes[0]
                .snapshot
                .as_ref()
                .is_some_and(|snapshot| snapshot.peak > 0.1 * window.frame().scale.limit)
        });
    }
}

#[test]
fn tab_reaches_the_controls_and_the_help_lists_every_command() {
    use egui_kittest::kittest::NodeT;
    let mut window = small_cavity();
    let mut reached = Vec::new();
    for _ in 0..120 {
        window.0.key_press(Key::Tab);
        window.0.run_steps(2);
        reached.extend(
            window
                .0
                .query_all_by(|node| node.is_focused())
                .filter_map(|node| node.accesskit_node().label()),
        );
    }
    for name in [
        "File",
        "Pause",
        "Timeline",
        "Compare",
        "CFL",
        "dispersive",
        "z = 1: conductor",
        "In the scene",
        "Field",
        "Lens",
        "Picture 1",
        "Energy",
    ] {
        assert!(
            reached.iter().any(|label| label.starts_with(name)),
            "{name} is not among {reached:?}"
        );
    }
    window.press(Key::F1);
    assert!(
        crate::app::state::command::COMMANDS
            .iter()
            .all(|command| window.shows(command.entry().label))
    );
}

#[test]
fn the_presenters_view_shows_the_whole_table_on_any_projector() {
    let lesson = Lesson::built_in("dissipation").unwrap();
    let mut step = lesson.steps[3].clone();
    step.scenario
        .set_all([
            ("domain.cells", "12"),
            ("time.cfl", "1"),
            ("view.speed", "16"),
            ("view.at_end", "pause"),
        ])
        .unwrap();
    let mut window = Window::open(Startup::Lesson(Lesson {
        steps: vec![step],
        ..lesson
    }));
    window.press(Key::F5);
    let table = |window: &Window| {
        window
            .state()
            .charts()
            .iter()
            .find_map(|chart| chart.table.clone())
    };
    window.until(|window| {
        !window.state().live.worker.is_playing()
            && table(window).is_some_and(|table| table.rows.len() == 2)
    });
    for size in [
        [1024.0, 768.0],
        [1280.0, 720.0],
        [1280.0, 1024.0],
        [1920.0, 1080.0],
    ] {
        for _ in 0..6 {
            window.resize(size.into());
            window.0.step();
        }
        let screen = window.0.ctx.content_rect();
        let cells: Vec<Rect> = window
            .0
            .query_all_by_label("in\ntheory")
            .map(|cell| cell.rect())
            .collect();
        assert!(
            cells.len() == 2
                && cells
                    .iter()
                    .all(|cell| screen.shrink(8.0).contains_rect(*cell)),
            "{size:?}: {cells:?} in {screen:?}"
        );
    }
}

#[test]
fn a_prediction_comes_before_the_answer_and_is_saved_with_the_pictures_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::open(Startup::Lesson(Lesson::built_in("guides").unwrap()));
    for (typed, outcome) in [
        ("<b>long</b>", "Show the answer"),
        ("1,55", "That is right"),
    ] {
        window.write("Your prediction", typed);
        window.click("Show the answer");
        assert!(window.shows(outcome), "{typed}");
    }
    window.click("Next step");
    window.write("Your prediction", "<i>&");
    window.click("Previous step");
    assert!(window.shows("That is right"));
    for name in ["mine.html", "mine.pdf"] {
        window.0.state_mut().run_file_task(
            crate::app::state::FileTask::Answers,
            folder.path().join(name),
        );
    }
    let page = std::fs::read_to_string(folder.path().join("mine.html")).unwrap();
    assert!(
        page.contains("1,55. That is right")
            && page.contains("&lt;i&gt;&amp;")
            && !page.contains("At 0.5")
    );
    assert!(page.matches("<img").count() >= 2);
    assert!(
        std::fs::read(folder.path().join("mine.pdf"))
            .unwrap()
            .starts_with(b"%PDF")
    );
}

#[test]
fn in_present_the_pen_leaves_the_scene_alone_and_a_clicker_blanks_and_pages() {
    let mut window = small_cavity();
    window.press(Key::F5);
    window.click("Pen");
    let before = window.state().document.spec().clone();
    window.drag(window.on_picture([0.2, 0.2]), window.on_picture([0.7, 0.6]));
    assert!(window.0.state().stage.ink[0].len() > 1 && *window.state().document.spec() == before);
    window.click("Erase");
    assert!(window.0.state().stage.ink.is_empty());
    window.press(Key::B);
    assert!(!window.shows("Picture 1") && !window.state().live.worker.is_playing());
    window.press(Key::PageDown);
    assert!(window.shows("Picture 1") && window.state().document.stem() == "waveguide");
}
