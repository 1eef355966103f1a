//! The lists of sources, objects, patches, probes and instruments. The selected one shows its form.

use super::{
    instruments,
    waveform::{self, Otherwise},
};
use crate::scenario::Incoming;
use egui::{Align, Button, CollapsingHeader, Ui};

use super::{cube, material, subsection};
use crate::{
    app::{
        state::{
            Action, Command, Tool,
            edits::set,
            item::{Item, List},
        },
        views::{
            ViewContext,
            widgets::{Form, callout},
        },
    },
    scenario::{Boundary, CurrentShape, Edit, Shape, WallKind, Word},
};

pub(super) fn show(ui: &mut Ui, cx: &ViewContext) {
    let seen = ui.make_persistent_id("selections seen");
    let is_new = ui
        .data_mut(|data| std::mem::replace(data.get_temp_mut_or(seen, 0), cx.selections_made))
        != cx.selections_made;
    let opens = is_new && cx.selection.is_some_and(|item| item.list != List::Probe);
    let header = CollapsingHeader::new("Build").open(opens.then_some(true));
    header
        .show_unindented(ui, |ui| lists(ui, cx, is_new))
        .header_response
        .on_hover_text("Sources, metal and matter, patches of wall, probes and instruments.");
}

fn lists(ui: &mut Ui, cx: &ViewContext, is_new: bool) {
    let sections: [(&str, &[List]); 5] = [
        ("Sources", &[List::Current, List::Wave]),
        ("Objects", &[List::Object]),
        ("Patches", &[List::Patch]),
        ("Probes", &[List::Probe]),
        ("Instruments", &[List::Port, List::Flux, List::Line]),
    ];
    for (title, lists) in sections {
        let count: usize = lists.iter().map(|list| list.items(cx.spec()).len()).sum();
        let holds_new = is_new && cx.selection.is_some_and(|item| lists.contains(&item.list));
        let header = subsection(if count == 0 {
            title.to_owned()
        } else {
            format!("{title} ({count})")
        });
        header
            .id_salt(title)
            .open(holds_new.then_some(true))
            .show_unindented(ui, |ui| contents(ui, cx, lists, holds_new));
    }
}

fn contents(ui: &mut Ui, cx: &ViewContext, lists: &[List], holds_new: bool) {
    let list = lists[0];
    ui.horizontal_wrapped(|ui| {
        for item in lists.iter().flat_map(|list| list.items(cx.spec())) {
            let is_selected = cx.selection == Some(item);
            if ui
                .add(
                    Button::new(item.name(cx.spec()))
                        .selected(is_selected)
                        .truncate(),
                )
                .clicked()
            {
                cx.ask(Action::Select((!is_selected).then_some(item)));
            }
        }
        ui.menu_button("+ Add", |ui| {
            for tool in Tool::ALL
                .into_iter()
                .filter(|tool| lists.contains(&tool.list()))
            {
                if ui.button(tool.label()).clicked() {
                    tool.add_in_the_middle(cx);
                }
            }
        })
        .response
        .accessible_name(format!("Add {}", list.key()));
    });
    if let Some(item) = cx.selection.filter(|item| lists.contains(&item.list)) {
        callout(ui, ui.visuals().selection.stroke.color, |ui| {
            form(ui, Form::work(cx), item);
            if ui
                .button("Delete")
                .on_hover_text("Remove it. Undo brings it back.")
                .clicked()
            {
                cx.command(Command::Delete);
            }
        });
        // A probe comes with a mere click, which should not scroll the main controls away.
        if holds_new && list != List::Probe {
            ui.scroll_to_cursor(Some(Align::BOTTOM));
        }
    }
    if list == List::Port {
        instruments::spectrum(ui, Form::work(cx));
    }
    for boundary in Boundary::all(cx.spec()).filter(|_| list == List::Current) {
        if let Some(waveform) = boundary.condition(cx.spec()).waveform {
            ui.weak(format!("The wave at {}", boundary.name()));
            ui.push_id(boundary.key(), |ui| {
                waveform::show(
                    ui,
                    Form::work(cx),
                    &boundary.key(),
                    Some(waveform),
                    Otherwise::Nothing,
                )
            });
        }
    }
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
            match spec.currents[item.index].shape {
                CurrentShape::Wire { .. } => ends(ui),
                CurrentShape::Dipole { .. } => {
                    point(ui, "at", "Its x, y and z.");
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
            waveform::show(
                ui,
                form,
                &item.key(),
                spec.currents[item.index].waveform,
                Otherwise::Signal,
            );
        }
        List::Object => {
            let object = &spec.objects[item.index];
            material::show(ui, form, item);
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
                Shape::Formula(_) => scalar(
                    ui,
                    "inside",
                    "A formula in x, y and z that is negative in the object.",
                ),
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
