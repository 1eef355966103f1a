//! From File › New to a result, with the palette alone.

use super::*;
use crate::{
    app::state::Template,
    scenario::{Shape, WallKind},
};

fn new(label: &str) -> Window {
    let mut window = small_cavity();
    window.click("File");
    window.click_at(window.0.get_by_label_contains("New").rect().center());
    window.click_at(window.0.get_by_label_contains(label).rect().center());
    window
        .0
        .state_mut()
        .state
        .edit_view([crate::app::state::edits::set("view.speed", 1000.0)]);
    window.settle();
    window
}

impl Window {
    fn put(&mut self, thing: &str, at: [f32; 2]) {
        self.click(thing);
        self.click_at(self.on_picture(at));
        assert!(
            self.state().notice.is_none() && self.frame().panes[0].problem.is_none(),
            "{thing}"
        );
    }

    fn run_for(&mut self, span: f64) {
        let end = self.frame().time + span;
        self.until(|window| window.frame().time > end);
    }

    /// The largest size of the field along a row of the picture.
    fn size_along(&self, [from, to]: [f64; 2], y: f64) -> f64 {
        let slice = &self.frame().panes[0].snapshot.as_ref().unwrap().slice;
        (0..50)
            .map(|k| {
                slice
                    .value_at([from + (to - from) * f64::from(k) / 49.0, y])
                    .abs()
            })
            .fold(0.0, f64::max)
    }
}

#[test]
fn every_template_is_sound() {
    for template in [
        Template::Line,
        Template::Tank,
        Template::Box,
        Template::Guide,
    ] {
        let run = crate::Simulation::new(&template.scenario().unwrap()).unwrap();
        assert_eq!(run.findings(), [], "{template:?}");
    }
}

#[test]
fn two_sources_cancel_between_them_once_one_is_turned_over() {
    let mut window = new("2D tank");
    window.put("Source", [0.3, 0.4]);
    window.click("Duplicate");
    let middle = 0.5
        * (0..2)
            .map(|it| window.running(0).currents[it].shape.centre(0.0).unwrap().y)
            .sum::<f64>();
    window.run_for(1.0);
    let bright = window.size_along([0.8, 1.0], middle);
    window.enter("current.1.phase", "180");
    window.run_for(1.5);
    let dark = window.size_along([0.8, 1.0], middle);
    assert!(
        (0.5..3.0).contains(&bright) && dark < 0.1 * bright,
        "{bright}, {dark}"
    );
}

#[test]
fn a_lens_focuses_a_beam() {
    let mut window = new("2D tank");
    window.put("Beam", [0.2, 0.5]);
    window.put("Lens", [0.4, 0.5]);
    window.run_for(2.0);
    // The beam's own peak is 1.
    let focus = window.size_along([0.8, 1.3], 0.5);
    assert!(focus > 1.2, "{focus}");
}

#[test]
fn a_slit_s_intensity_is_plotted_along_a_line() {
    let mut window = new("2D tank");
    window.put("Wave", [0.5, 0.5]);
    window.put("Slit", [0.3, 0.5]);
    window.click("Line-out");
    window.drag(
        window.on_picture([0.7, 0.05]),
        window.on_picture([0.7, 0.95]),
    );
    window.click("intensity");
    window.run_for(2.5);
    window.until(|window| {
        let points = window
            .chart()
            .and_then(|it| it.series.first())
            .map_or(&[][..], |it| &it.points);
        points.len() > 20
            && points[points.len() / 2][1] > 4.0 * points[0][1]
            && points.iter().all(|it| it[1] >= 0.0)
    });
}

#[test]
fn a_wall_that_reflects_is_found_and_cured_in_its_plot() {
    let mut scenario = Template::Tank.scenario().unwrap();
    scenario
        .set_all([("walls.y_max", "absorbing"), ("view.speed", "1000")])
        .unwrap();
    let mut window = Window::open(Startup::Scenario(scenario, DocumentSource::Unnamed));
    window.put("Source", [0.3, 0.8]);
    window.click("Walls");
    window.until_it_shows("y = 1 is absorbing");
    window.click("Change the wall");
    window.click("open");
    assert_eq!(window.running(0).walls.0[3].kind, WallKind::Open);
}

#[test]
fn a_poke_makes_a_ripple_and_takes_the_place_of_the_last() {
    let mut window = new("2D tank");
    window
        .0
        .state_mut()
        .state
        .edit_view([crate::app::state::edits::set("view.speed", 3.0)]);
    window.put("Poke", [0.5, 0.5]);
    window.until(|window| window.size_along([0.9, 1.1], 0.5) > 0.4);
    window.run_for(0.4);
    window.click_at(window.on_picture([0.2, 0.5]));
    assert_eq!(window.running(0).currents.len(), 1);
    assert!(window.state().run_status().unwrap().findings.is_empty());
}

#[test]
fn a_block_is_dragged_from_the_palette_and_turns_about_its_middle() {
    let mut window = new("2D tank");
    window.drag(
        window.rect_of("Glass").center(),
        window.on_picture([0.5, 0.5]),
    );
    (0..3).for_each(|_| window.click("Turn left"));
    let Shape::Prism(prism) = &window.running(0).objects[0].shape else {
        panic!("it is still a box")
    };
    let [x, y] = prism.points[0];
    assert!(
        (x - 0.8).hypot(y - (0.5 - 0.12 * 2.0_f64.sqrt())) < 0.005,
        "{x}, {y}"
    );
}

#[test]
fn a_finding_s_button_mends_it() {
    let mut window = small_cavity();
    window.enter("time.cfl", "20");
    window.until_it_shows("⚠ Too few steps");
    window.click_at(
        window
            .0
            .query_all_by_label_contains("Set CFL to")
            .last()
            .unwrap()
            .rect()
            .center(),
    );
    window.until(|window| !window.shows("Too few steps"));
}
