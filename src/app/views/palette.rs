//! The column of things that can be put into the scene.

use std::f32::consts::TAU;

use egui::{
    Align2, Button, Color32, FontId, Painter, Popup, Pos2, Response, ScrollArea, Sense, Shape,
    Stroke, Ui, vec2,
};

use super::{ViewContext, theme};
use crate::{
    app::state::{Action, Command, Pointer, Tool},
    figure::{Instrument, SOURCE_COLOUR, matter_style},
    scenario::Property,
};

pub(super) const WIDTH: f32 = 52.0;

const SHOWN: [(Pointer, &str); 14] = [
    (Pointer::Select, "Select"),
    (Pointer::Poke, "Poke"),
    (Pointer::Draw(Tool::Wire), "Source"),
    (Pointer::Draw(Tool::Dipole), "Dipole"),
    (Pointer::Draw(Tool::Wave), "Wave"),
    (Pointer::Draw(Tool::Beam), "Beam"),
    (Pointer::Draw(Tool::Box), "Metal"),
    (Pointer::Draw(Tool::Slit), "Slit"),
    (Pointer::Draw(Tool::Block), "Glass"),
    (Pointer::Draw(Tool::Lens), "Lens"),
    (Pointer::Draw(Tool::Prism), "Prism"),
    (Pointer::Draw(Tool::Probe), "Probe"),
    (Pointer::Draw(Tool::Line), "Line-out"),
    (Pointer::Draw(Tool::Port), "Port"),
];

pub(super) fn show(ui: &mut Ui, cx: &ViewContext) {
    let height = (ui.available_height() / (SHOWN.len() + 1) as f32 - 1.0).clamp(36.0, 46.0);
    let is_plane = cx
        .document
        .subject()
        .profile_axis(&cx.spec().domain)
        .is_none();
    let suits = |pointer: Pointer| {
        is_plane
            || !matches!(
                pointer,
                Pointer::Draw(Tool::Beam | Tool::Slit | Tool::Lens | Tool::Prism)
            )
    };
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for (pointer, label) in SHOWN {
            let hint = match pointer {
                Pointer::Select => {
                    "Click a thing or a wall to change it, and drag a thing to move it.".to_owned()
                }
                Pointer::Poke => "Click the field to make a ripple.".to_owned(),
                Pointer::Draw(tool) => format!(
                    "A {}. {}.",
                    tool.label(),
                    tool.instruction().unwrap_or_default()
                ),
            };
            let drawn = ui.add_enabled_ui(suits(pointer), |ui| {
                button(ui, label, height, Some(pointer), cx.pointer == pointer)
            });
            let response = drawn
                .inner
                .on_hover_text(hint)
                .on_disabled_hover_text("It needs two dimensions.");
            if response.clicked() || response.drag_started() {
                choose(cx, pointer);
            }
            if let Pointer::Draw(tool) = pointer {
                response.dnd_set_drag_payload(tool);
            }
        }
        let is_shown = |pointer: Pointer| SHOWN.iter().any(|(own, _)| *own == pointer);
        let more = button(ui, "More", height, None, !is_shown(cx.pointer))
            .on_hover_text("Other sources, shapes and instruments.");
        Popup::menu(&more).show(|ui| {
            for tool in Tool::ALL
                .into_iter()
                .filter(|&tool| !is_shown(Pointer::Draw(tool)))
            {
                let hint = tool.instruction();
                if ui
                    .button(tool.label())
                    .on_hover_text(hint.unwrap_or("It is given by formulas."))
                    .clicked()
                {
                    match hint {
                        Some(_) => choose(cx, Pointer::Draw(tool)),
                        None => tool.add_in_the_middle(cx),
                    }
                }
            }
        });
    });
}

/// Things are put on the slice, so the 3D view gives way to it.
fn choose(cx: &ViewContext, pointer: Pointer) {
    cx.ask(Action::Choose(pointer));
    if pointer != Pointer::Select {
        cx.ask(Action::Select(None));
        if cx.document.spec().view.volume {
            cx.command(Command::Volume);
        }
    }
}

fn button(
    ui: &mut Ui,
    label: &str,
    height: f32,
    icon: Option<Pointer>,
    is_chosen: bool,
) -> Response {
    let plain = Button::new("")
        .selected(is_chosen)
        .frame_when_inactive(is_chosen)
        .sense(Sense::click_and_drag());
    let response = ui
        .add(plain.min_size(vec2(WIDTH - 5.0, height)))
        .accessible_name(label);
    let (centre, ink) = (response.rect.center(), ui.visuals().text_color());
    paint_icon(ui.painter(), centre - vec2(0.0, 7.0), icon, ink);
    ui.painter().text(
        centre + vec2(0.0, 11.0),
        Align2::CENTER_CENTER,
        label,
        FontId::proportional(11.5),
        ink,
    );
    response
}

/// Each is in the colour that the thing has on the picture.
fn paint_icon(painter: &Painter, centre: Pos2, icon: Option<Pointer>, ink: Color32) {
    let at = |x: f32, y: f32| centre + vec2(x, y);
    let points = |corners: &[[f32; 2]]| Vec::from_iter(corners.iter().map(|&[x, y]| at(x, y)));
    let (gold, glass) = (
        theme::colour(SOURCE_COLOUR).lerp_to_gamma(Color32::from_rgb(220, 120, 0), 0.4),
        theme::colour(matter_style(Property::Permittivity).1),
    );
    let line = |corners: &[[f32; 2]], width: f32, colour: Color32| {
        painter.line(points(corners), Stroke::new(width, colour));
    };
    let body = |corners: &[[f32; 2]], fill: Color32, rim: Color32| {
        painter.add(Shape::convex_polygon(
            points(corners),
            fill,
            Stroke::new(1.5, rim),
        ));
    };
    let ring = |radius: f32, colour: Color32| {
        painter.circle_stroke(centre, radius, Stroke::new(1.3, colour));
    };
    let dot = |x: f32, radius: f32, colour: Color32| {
        painter.circle_filled(at(x, 0.0), radius, colour);
    };
    let (block, metal, pale) = (
        [[-9.0, -6.0], [9.0, -6.0], [9.0, 6.0], [-9.0, 6.0]],
        Color32::from_gray(140),
        glass.gamma_multiply(0.3),
    );
    match icon {
        Some(Pointer::Select) => {
            body(
                &[[-4.0, -8.0], [6.0, 2.0], [-4.0, 5.0]],
                ink,
                Color32::TRANSPARENT,
            );
            line(&[[0.0, 2.0], [3.0, 8.0]], 2.5, ink);
        }
        Some(Pointer::Poke) => [1.5, 5.0, 8.5]
            .into_iter()
            .for_each(|radius| ring(radius, ink)),
        Some(Pointer::Draw(Tool::Wire)) => {
            dot(0.0, 4.5, gold);
            ring(8.0, gold);
        }
        Some(Pointer::Draw(Tool::Dipole)) => [
            [[0.0, -8.5], [0.0, -1.5]],
            [[0.0, 1.5], [0.0, 8.5]],
            [[-6.0, -2.0], [0.0, -2.0]],
            [[-6.0, 2.0], [0.0, 2.0]],
        ]
        .iter()
        .for_each(|it| line(it, 2.2, gold)),
        Some(Pointer::Draw(Tool::Wave)) => [-7.0, 0.0, 7.0]
            .into_iter()
            .for_each(|x| line(&[[x, -8.0], [x, 8.0]], 2.5, gold)),
        Some(Pointer::Draw(Tool::Beam)) => [-1.0, 1.0].into_iter().for_each(|side| {
            line(
                &[-10.0, -5.0, 0.0, 5.0, 10.0].map(|x: f32| [x, side * (0.6 * x).hypot(3.0)]),
                2.2,
                gold,
            )
        }),
        Some(Pointer::Draw(Tool::Box)) => body(&block, metal, metal),
        Some(Pointer::Draw(Tool::Slit)) => [-1.0, 1.0]
            .into_iter()
            .for_each(|side| line(&[[0.0, 2.5 * side], [0.0, 9.0 * side]], 4.0, metal)),
        Some(Pointer::Draw(Tool::Block)) => body(&block, pale, glass),
        Some(Pointer::Draw(Tool::Lens)) => body(
            &Vec::from_iter(
                (0..16)
                    .map(|k| (TAU * k as f32 / 16.0).sin_cos())
                    .map(|(sin, cos)| [4.0 * cos * cos.abs().sqrt(), 8.5 * sin]),
            ),
            pale,
            glass,
        ),
        Some(Pointer::Draw(Tool::Prism)) => {
            body(&[[0.0, -8.0], [9.0, 7.0], [-9.0, 7.0]], pale, glass)
        }
        Some(Pointer::Draw(Tool::Probe)) => {
            dot(0.0, 4.0, theme::colour(crate::figure::series_colour(0)));
            ring(6.5, ink);
        }
        Some(Pointer::Draw(Tool::Line)) => {
            line(&[[-9.0, 0.0], [9.0, 0.0]], 2.0, ink);
            [-9.0, 9.0].into_iter().for_each(|x| dot(x, 2.5, ink));
        }
        Some(Pointer::Draw(Tool::Port)) => {
            [-7.0, 7.0]
                .into_iter()
                .for_each(|y| line(&[[-8.0, y], [9.0, y]], 2.0, metal));
            line(
                &[[-7.0, -7.0], [-7.0, 7.0]],
                3.5,
                theme::colour(Instrument::Port.style().0),
            );
        }
        Some(Pointer::Draw(_)) | None => {
            [-6.0, 0.0, 6.0].into_iter().for_each(|x| dot(x, 1.8, ink))
        }
    }
}
