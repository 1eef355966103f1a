//! What the window gives its room to, and the words that it uses.

use egui_kittest::kittest::NodeT;

use super::*;

fn opened(name: &str) -> Window {
    let mut window = Window::open(Startup::Scenario(
        Scenario::preset(name).unwrap(),
        DocumentSource::Preset(name.to_owned()),
    ));
    window.resize(egui::vec2(1280.0, 720.0));
    window.0.run_steps(4);
    window
}

fn picture(window: &Window) -> egui::Vec2 {
    let size = window.on_picture([1.0, 0.0]) - window.on_picture([0.0, 1.0]);
    println!("{size:?}");
    size
}

#[test]
fn the_field_takes_half_of_the_window_or_four_fifths_of_its_height() {
    for name in ["double-slit", "two-charges", "refraction"] {
        let window = opened(name);
        assert!(
            picture(&window).x * picture(&window).y >= 0.5 * 1280.0 * 720.0,
            "{name}"
        );
        assert!(!window.shows("Plane x"));
    }
    let mut window = opened("dipole-2d");
    assert!(picture(&window).y >= 0.8 * 720.0);
    window.click("Energy");
    window.until_it_shows("Curve: ");
    window.click("Plot");
    assert!(picture(&window).y >= 0.8 * 720.0 && !window.shows("Curve: "));
}

#[test]
fn no_key_of_the_file_is_on_screen_and_a_preset_s_own_finding_is_a_note() {
    let mut window = opened("below-cutoff");
    window.resize(Window::SIZE.into());
    for name in [
        "More settings",
        "Box and time",
        "In the scene",
        "More controls",
        "Walls",
    ] {
        window.click(name);
    }
    window.until_it_shows("Note: ");
    assert!(!window.shows("⚠"));
    window.enter("time.dt", "3");
    window.until_it_shows("⚠");
    for node in window.0.query_all_by(|_| true) {
        let node = node.accesskit_node();
        let text = node.label().unwrap_or_default() + &node.value().unwrap_or_default();
        assert!(
            ![
                "_min", "_max", "time.d", "time.c", "domain.", "current.", "probe."
            ]
            .iter()
            .any(|key| text.contains(key)),
            "{text}"
        );
    }
}
