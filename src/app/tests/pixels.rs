use std::f64::consts::PI;

use super::*;
use crate::figure::ColourMap;

/// Problem 1 at t = 0, where Ex on z = 0.25 is −cos πx sin πy.
fn cavity_at_the_start() -> Window {
    let mut window = Window::build(
        Harness::builder().wgpu().with_render_cursor(false),
        preset(
            "cavity",
            &[
                ("domain.cells", "48"),
                ("view.scale", "1"),
                ("view.colours", "light"),
            ],
        ),
        None,
    );
    window.command(Command::Play);
    window.command(Command::Reset);
    window.until(|window| window.steps() == 0);
    window
}

fn distance(pixel: [u8; 4], wanted: [u8; 3]) -> u8 {
    (0..3)
        .map(|channel| pixel[channel].abs_diff(wanted[channel]))
        .max()
        .unwrap()
}

#[test]
#[ignore = "needs a graphics adapter"]
fn the_shader_draws_the_fields_colours_and_its_contour_lines() {
    let mut window = cavity_at_the_start();
    let image = window.0.render().unwrap();
    let miss_at = |at: [f64; 2]| {
        let (place, value) = (
            window.on_picture(at.map(|share| share as f32)),
            -(PI * at[0]).cos() * (PI * at[1]).sin(),
        );
        distance(
            image.get_pixel(place.x as u32, place.y as u32).0,
            ColourMap::Diverging.colour(0.5 + 0.5 * value),
        )
    };
    // Where Ex has this value, along a row.
    let place = |value: f64, y: f64| [(-value / (PI * y).sin()).acos() / PI, y];
    for y in [0.4, 0.5, 0.58] {
        for value in [-0.9, -0.7, -0.5, -0.3, -0.1, 0.0, 0.1, 0.3, 0.5, 0.7, 0.9] {
            assert!(
                miss_at(place(value, y)) <= 4,
                "the fill at {value} is off by {}",
                miss_at(place(value, y))
            );
        }
        for level in [-0.6, -0.4, -0.2, 0.2, 0.4, 0.6] {
            let nearby = (-3..=3).map(|shift| place(level + 0.002 * f64::from(shift), y));
            assert!(
                nearby.map(miss_at).max() > Some(25),
                "there is no line at {level}"
            );
        }
    }
}

#[test]
#[ignore = "needs a graphics adapter"]
fn the_3d_view_shows_the_field_and_turns_with_the_pointer() {
    let mut window = cavity_at_the_start();
    window.enter("view.at", "0.25");
    window.command(Command::Volume);
    let room = window.rect_of("The box in 3D");
    // How far the red pixels lie to the right of the blue ones.
    let lean = |window: &mut Window| {
        let image = window.0.render().unwrap();
        let middle_of = |strong: usize, weak: usize| {
            let inside = image.enumerate_pixels().filter(|&(x, y, _)| {
                room.contains(egui::pos2(x as f32, y as f32))
                    && y as f32 > room.center().y + 0.12 * room.size().min_elem()
            });
            let columns: Vec<u32> = inside
                .filter(|(.., pixel)| pixel[strong] > pixel[weak].saturating_add(50))
                .map(|(x, ..)| x)
                .collect();
            assert!(columns.len() > 2000, "only {} pixels", columns.len());
            columns.iter().sum::<u32>() as f32 / columns.len() as f32
        };
        middle_of(0, 2) - middle_of(2, 0)
    };
    assert!(lean(&mut window) > 30.0);
    window.drag(
        room.center(),
        room.center() + egui::vec2(100.0 * PI as f32, 0.0),
    );
    assert!(lean(&mut window) < -30.0);
}

#[test]
#[ignore = "needs a graphics adapter"]
fn field_lines_are_drawn_on_the_slice_and_among_the_isosurfaces() {
    let mut window = cavity_at_the_start();
    for is_solid in [false, true] {
        let before = window.0.render().unwrap();
        window
            .0
            .state_mut()
            .perform(crate::app::state::Action::Command(Command::LinesOfE));
        window.settle();
        let after = window.0.render().unwrap();
        let darkened = before
            .pixels()
            .zip(after.pixels())
            .filter(|(old, new)| old[1] > new[1].saturating_add(40));
        assert!(darkened.count() > 1500, "in 3D: {is_solid}");
        window
            .0
            .state_mut()
            .perform(crate::app::state::Action::Command(Command::LinesOfE));
        window.command(Command::Volume);
    }
}
