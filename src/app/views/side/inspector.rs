//! The settings of the selected thing, on a card beside it.

use egui::{Align, Area, Button, Frame, Id, Layout, Pos2, Rect, ScrollArea, Ui, pos2, vec2};

use super::{
    cube, instruments, material,
    waveform::{self, Otherwise},
};
use crate::{
    app::{
        state::{
            Action, Command,
            edits::set,
            item::{Item, List},
        },
        views::{
            ViewContext, stage, theme,
            widgets::{Form, sign_button},
        },
    },
    scenario::{Boundary, CurrentShape, Edit, Incoming, Shape, WallKind, Word},
};

const WIDTH: f32 = 262.0;

/// `bounds` are the thing's on the screen, if it shows.
pub(in crate::app) fn inspector(ui: &Ui, cx: &ViewContext, bounds: Option<Rect>, room: Rect) {
    let Some(item) = cx.selection.filter(|it| it.exists_in(cx.spec())) else {
        return;
    };
    let id = Id::unique("inspector");
    let last = ui.ctx().memory(|it| it.area_rect(id));
    // It holds still under the pointer, since its own sliders can move the thing.
    let is_in_use = cx.dragging
        || ui
            .input(|it| it.pointer.hover_pos())
            .zip(last)
            .is_some_and(|(at, card)| card.expand(8.0).contains(at));
    let kept = ui
        .data(|it| it.get_temp::<(u64, Pos2)>(id))
        .filter(|it| it.0 == cx.selections_made && is_in_use);
    let corner = kept.map_or_else(
        || beside(bounds, room, last.map_or(200.0, |it| it.height())),
        |it| it.1,
    );
    ui.data_mut(|it| it.insert_temp(id, (cx.selections_made, corner)));
    Area::new(id)
        .fixed_pos(corner)
        .constrain_to(ui.ctx().content_rect())
        .fade_in(false)
        .show(ui.ctx(), |ui| {
            Frame::popup(ui.style()).inner_margin(8).show(ui, |ui| {
                ui.set_width(WIDTH);
                theme::outline_inputs(ui);
                heading(ui, cx, item);
                let height = (room.height() - 90.0).max(60.0);
                ScrollArea::vertical()
                    .max_height(height)
                    .min_scrolled_height(height)
                    .show(ui, |ui| {
                        ui.push_id(item, |ui| form(ui, Form::work(cx), item))
                    });
                ui.horizontal(|ui| {
                    sign_button(ui, cx, Command::Duplicate, "Duplicate");
                    if stage::can_turn(cx) {
                        sign_button(ui, cx, Command::TurnLeft, "↺");
                        sign_button(ui, cx, Command::TurnRight, "↻");
                    }
                    sign_button(ui, cx, Command::Delete, "Delete");
                });
            });
        });
}

/// It goes towards the nearest corner in which it fits, since the waves are mostly in the middle.
fn beside(bounds: Option<Rect>, room: Rect, height: f32) -> Pos2 {
    let width = WIDTH + 18.0;
    let Some(bounds) = bounds.map(|it| it.expand(18.0)) else {
        return room.right_top() + vec2(-width - 8.0, 8.0);
    };
    let [left, right] = [bounds.left() - width, bounds.right()];
    let goes_left = right + width > room.right()
        || (bounds.center().x < room.center().x && left >= room.left());
    let goes_up = bounds.center().y < room.center().y - 20.0;
    let top = if goes_up {
        bounds.center().y - height - 18.0
    } else {
        bounds.center().y + 18.0
    };
    let corner = pos2(if goes_left { left } else { right }, top);
    corner.min(room.max - vec2(width, height)).max(room.min)
}

fn heading(ui: &mut Ui, cx: &ViewContext, item: Item) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui
                .small_button("✕")
                .accessible_name("Close the settings")
                .clicked()
            {
                cx.ask(Action::Select(None));
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(egui::Label::new(theme::bold(item.name(cx.spec()))).truncate())
            });
        });
    });
}

/// What a drag sets too is folded away.
fn place_and_size(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    super::subsection("Place and size").show_unindented(ui, contents);
}

fn form(ui: &mut Ui, form: Form, item: Item) {
    let spec = form.cx.spec();
    let key = |name: &str| format!("{}.{name}", item.key());
    let point = |ui: &mut Ui, name: &str, hint: &str| {
        form.vector(ui, name, hint, &key(name), &[0.0, 0.0, 1.0])
    };
    let scalar =
        |ui: &mut Ui, name: &str, hint: &str| form.formula(ui, name, hint, &key(name), "1");
    let ends = |ui: &mut Ui| {
        ["from", "to"]
            .into_iter()
            .for_each(|end| point(ui, end, "The x, y and z of one end or corner."))
    };
    let round = |ui: &mut Ui| {
        point(ui, "at", "The x, y and z of its centre.");
        scalar(ui, "radius", "Its radius.");
    };
    match item.list {
        List::Probe => {
            form.text(
                ui,
                "name",
                "Its name in plots and files.",
                &key("name"),
                &spec.probes[item.index].name,
            );
            point(ui, "at", "Its x, y and z.");
        }
        List::Current => {
            let course = |ui: &mut Ui| {
                waveform::show(
                    ui,
                    form,
                    &item.key(),
                    spec.currents[item.index].waveform,
                    Otherwise::Signal,
                )
            };
            match spec.currents[item.index].shape {
                CurrentShape::Wire { .. } => {
                    course(ui);
                    return place_and_size(ui, ends);
                }
                CurrentShape::Dipole { .. } => {
                    place_and_size(ui, |ui| point(ui, "at", "Its x, y and z."));
                    point(
                        ui,
                        "direction",
                        "The current's direction; its length is the dipole's strength.",
                    );
                }
                CurrentShape::Loop { .. } => {
                    round(ui);
                    point(
                        ui,
                        "normal",
                        "The current turns anticlockwise about this direction.",
                    );
                }
                CurrentShape::Density(_) => form.components(
                    ui,
                    "J",
                    "The current density, as a formula in x, y, z and t.",
                    &key("J"),
                ),
                CurrentShape::MovingCharge { .. } => {
                    form.components(
                        ui,
                        "path ",
                        "Where its centre is, as a formula in t.",
                        &key("path"),
                    );
                    scalar(ui, "width", "The standard deviation of the blob.");
                    return scalar(ui, "charge", "Its total charge.");
                }
            }
            course(ui);
        }
        List::Object => {
            let object = &spec.objects[item.index];
            material::show(ui, form, item);
            if object.shape.formula().is_some() {
                scalar(
                    ui,
                    "inside",
                    "A formula in x, y and z that is negative in the object.",
                );
            }
            place_and_size(ui, |ui| {
                match &object.shape {
                    Shape::Prism(prism) => {
                        form.word(
                            ui,
                            "axis",
                            "The polygon is drawn out along this axis.",
                            &key("axis"),
                            prism.axis,
                        );
                        form.vector(
                            ui,
                            "between",
                            "Its two ends along that axis.",
                            &key("between"),
                            &prism.between,
                        );
                        scalar(
                            ui,
                            "points",
                            "The corners of the polygon, in order round it.",
                        );
                    }
                    Shape::Box { .. } => ends(ui),
                    Shape::Sphere { .. } => round(ui),
                    Shape::Cylinder { .. } => {
                        ends(ui);
                        scalar(ui, "radius", "Its radius.");
                    }
                    Shape::Formula(_) => {}
                }
                form.text(
                    ui,
                    "name",
                    "Its name in lists and messages.",
                    &key("name"),
                    &object.name,
                );
                form.switch(
                    ui,
                    "Fill the outside",
                    "Put the material all round the shape, which becomes a cavity.",
                    &key("outside"),
                    object.outside,
                );
            });
        }
        List::Patch => patch(ui, form, item),
        List::Wave => instruments::wave(ui, form, item),
        List::Port => instruments::port(ui, form, item),
        List::Flux | List::Line => {
            let name = if item.list == List::Flux {
                &spec.fluxes[item.index].name
            } else {
                &spec.lines[item.index].name
            };
            form.text(
                ui,
                "name",
                "Its name in plots and files.",
                &key("name"),
                name,
            );
            ends(ui);
        }
    }
}

fn patch(ui: &mut Ui, form: Form, item: Item) {
    let (cx, patch) = (form.cx, &form.cx.spec().patches[item.index]);
    let key = |name: &str| format!("{}.{name}", item.key());
    let [first, second] = patch.face.axis.others();
    form.word(
        ui,
        "wall",
        "The wall that it lies on.",
        &key("wall"),
        patch.face,
    );
    for (name, corner) in [("from", patch.low), ("to", patch.high)] {
        form.vector(
            ui,
            name,
            &format!("The {first} and {second} of one corner."),
            &key(name),
            &corner,
        );
    }
    ui.horizontal_wrapped(|ui| {
        for &(word, kind) in WallKind::WORDS
            .iter()
            .filter(|(_, kind)| kind.suits_a_patch())
        {
            if ui
                .add(Button::new(word).selected(kind == patch.wall.kind))
                .on_hover_text(kind.formula())
                .clicked()
                && kind != patch.wall.kind
            {
                cx.edit(
                    form.kind,
                    format!("patch {word}"),
                    Incoming::removal(item.index)
                        .chain([Edit::Remove(key("impedance")), set(&key("type"), word)]),
                );
            }
        }
    });
    if let Some(impedance) = patch.wall.impedance {
        cube::impedance_slider(ui, form, "impedance", &key("impedance"), impedance);
    }
    if ui
        .button("Send a wave in…")
        .on_hover_text("Drive this patch with a plane wave or a guide's mode.")
        .clicked()
    {
        cx.ask(Action::DriveBoundary(Boundary::Patch(item.index)));
    }
}
