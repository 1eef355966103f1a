//! What can be done to a wall.

use egui::{Button, Ui};

use crate::{
    app::{
        state::{Action, EditKind, edits::set, words::wall_name},
        views::{ViewContext, theme},
    },
    geometry::Face,
    scenario::{Boundary, Edit, WallKind, Word},
};

pub(in crate::app) fn wall_menu(ui: &mut Ui, cx: &ViewContext, face: Face) {
    let present = cx.spec().walls[face].kind;
    ui.label(theme::bold(format!(
        "The wall {}",
        wall_name(cx.spec(), face)
    )));
    for &(word, kind) in WallKind::WORDS {
        if ui
            .add(Button::selectable(kind == present, word))
            .on_hover_text(format!("{}\n{}", kind.effect(), kind.formula()))
            .clicked()
            && kind != present
        {
            let moves_pair = kind.is_periodic() || present.is_periodic();
            let faces = [Some(face), moves_pair.then(|| face.opposite())];
            retype(
                cx,
                format!("{} {word}", face.name()),
                faces.into_iter().flatten(),
                kind,
            );
        }
    }
    ui.separator();
    let spec = cx.spec();
    let others: Vec<Face> = Face::ALL
        .into_iter()
        .filter(|&other| {
            !Boundary::Wall(other).is_flat_end(spec) && spec.walls[other].kind != present
        })
        .collect();
    let everywhere = ui.add_enabled(
        !others.is_empty(),
        Button::new(format!("Make all walls {}", present.word())),
    );
    if everywhere
        .on_hover_text("Give every other wall this one's type.")
        .clicked()
    {
        retype(cx, format!("all walls {}", present.word()), others, present);
    }
    let drive = ui.add_enabled(!present.is_periodic(), Button::new("Send a wave in…"));
    if drive
        .on_hover_text("Drive this wall with a plane wave or a guide's mode.")
        .clicked()
    {
        cx.ask(Action::DriveBoundary(Boundary::Wall(face)));
    }
    if ui
        .button("Inspect")
        .on_hover_text("See its condition, its fields, its power and what it reflects.")
        .clicked()
    {
        cx.edit(
            EditKind::View,
            "",
            [
                set("view.wall", face.name()),
                set("view.plot", "walls"),
                set("view.drawer", true),
            ],
        );
    }
}

fn retype(cx: &ViewContext, label: String, faces: impl IntoIterator<Item = Face>, kind: WallKind) {
    let edits: Vec<Edit> = faces
        .into_iter()
        .map(|face| set(&format!("walls.{}", face.name()), kind.word()))
        .collect();
    cx.edit(EditKind::Setting, label, edits);
}
