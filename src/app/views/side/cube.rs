//! The six walls as an unfolded cube.

use egui::{Align2, FontId, Popup, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2};

use crate::{
    app::{
        state::words::wall_name,
        views::{
            theme,
            wall_menu::wall_menu,
            widgets::{Form, SliderScale},
        },
    },
    figure::{SOURCE_COLOUR, wall_colour},
    geometry::{Axis, Face},
    scenario::{Boundary, Word},
};

const TILE_HEIGHT: f32 = 33.0;

pub(super) fn show(ui: &mut Ui, form: Form) {
    let (area, first) = (
        ui.available_rect_before_wrap(),
        form.cx.spec().walls[Face::ALL[0]].kind,
    );
    let hint = "Each wall's condition. Click one to change it, to drive it or to inspect it.";
    form.scoped_row(
        ui,
        "Walls",
        hint,
        (
            "walls.x_min",
            form.written("walls.x_min")
                .unwrap_or_else(|| first.word().to_owned()),
        ),
        |_, _| {},
    );
    let is_wall = |face: &Face| !form.cx.spec().is_flat(face.axis);
    let walls = Vec::from_iter(Face::ALL.into_iter().filter(is_wall));
    let has = |axis: Axis| walls.iter().any(|face| face.axis == axis);
    // Without y, the row of the other walls comes right under the label.
    let grid = vec2(
        if has(Axis::Z) { 4.0 } else { 3.0 },
        if has(Axis::Y) { 3.0 } else { 2.0 },
    );
    let tile = vec2((area.width() / grid.x).min(84.0), TILE_HEIGHT);
    for &face in &walls {
        let side = face.outward() as f32;
        let (column, row) = match face.axis {
            Axis::X => (1.0 + side, 1.0),
            Axis::Y => (1.0, 1.0 - side),
            Axis::Z => (2.0 + side, 1.0),
        };
        wall(
            ui,
            form,
            face,
            Rect::from_min_size(area.min + tile * vec2(column, row), tile).shrink(1.0),
        );
    }
    ui.advance_cursor_after_rect(Rect::from_min_size(area.min, tile * grid));
    for face in Face::ALL {
        if let Some(impedance) = form.cx.spec().walls[face].impedance {
            let (label, key) = (
                format!("Z at {}", wall_name(form.cx.spec(), face)),
                format!("walls.{}.impedance", face.name()),
            );
            impedance_slider(ui, form, &label, &key, impedance);
        }
    }
}

pub(super) fn impedance_slider(ui: &mut Ui, form: Form, label: &str, key: &str, value: f64) {
    let hint =
        "The impedance Z over that of vacuum. Near 0 it is a conductor, and at 1 it absorbs.";
    form.slider(
        ui,
        [label, "Z"],
        hint,
        key,
        value,
        SliderScale::Logarithmic(0.01..=100.0),
    );
}

fn wall(ui: &mut Ui, form: Form, face: Face, rect: Rect) {
    let (cx, spec) = (form.cx, form.cx.spec());
    let (kind, is_driven) = (
        spec.walls[face].kind,
        Boundary::on(spec, face).any(|part| part.is_driven(spec)),
    );
    let response = ui.interact(rect, ui.make_persistent_id(face), Sense::click());
    response.widget_info(|| {
        WidgetInfo::labeled(
            Role::Button,
            true,
            format!("{}: {}", wall_name(spec, face), kind.word()),
        )
    });

    let is_inspected = cx.display().wall == Some(face);
    let (own, visuals) = (theme::colour(wall_colour(kind)), ui.visuals());
    let border = match is_inspected || response.hovered() || response.has_focus() {
        true => Stroke::new(2.0, visuals.strong_text_color()),
        false => Stroke::new(1.0, own),
    };
    let fill = visuals.panel_fill.lerp_to_gamma(own, 0.33);
    let painter = ui.painter();
    painter.rect(rect, 3, fill, border, StrokeKind::Inside);
    let patched = if spec.patches.iter().any(|patch| patch.face == face) {
        " ▫"
    } else {
        ""
    };
    let name = format!("{}{patched}", wall_name(spec, face));
    painter.text(
        rect.center() - vec2(0.0, 7.0),
        Align2::CENTER_CENTER,
        name,
        FontId::proportional(11.0),
        visuals.text_color(),
    );
    painter.text(
        rect.center() + vec2(0.0, 6.0),
        Align2::CENTER_CENTER,
        kind.word(),
        FontId::proportional(12.0),
        visuals.text_color(),
    );
    if is_driven {
        painter.circle(
            rect.left_top() + vec2(7.0, 8.0),
            3.5,
            theme::colour(SOURCE_COLOUR),
            Stroke::new(1.0, visuals.text_color()),
        );
    }
    Popup::menu(&response).show(|ui| wall_menu(ui, cx, face));
    response.on_hover_text(format!(
        "{}: {}{}",
        wall_name(spec, face),
        kind.formula(),
        if is_driven {
            ". It sends a wave in."
        } else {
            ""
        }
    ));
}
