//! Buttons, most of them for a [`Command`].

use egui::{Button, Key, Pos2, Rect, Response, Shape, Stroke, Ui, pos2, vec2};

use crate::app::{
    state::{Command, command::Group},
    views::ViewContext,
};

fn shortcut(ui: &Ui, command: Command) -> String {
    let Some(shortcut) = command.shortcut() else {
        return String::new();
    };
    let (key, words) = (shortcut.logical_key, ui.ctx().format_shortcut(shortcut));
    match key {
        Key::OpenBracket | Key::CloseBracket => words.replace(key.name(), key.symbol_or_name()),
        _ => words,
    }
}

/// Makes a click run the command, and adds its tooltip.
fn with_command(response: Response, ui: &Ui, cx: &ViewContext, command: Command) -> Response {
    if response.clicked() {
        cx.command(command);
    }
    let hint = match shortcut(ui, command) {
        key if key.is_empty() => command.entry().hint.to_owned(),
        key => format!("{} ({key})", command.entry().hint),
    };
    response.on_hover_text(&hint).on_disabled_hover_text(hint)
}

pub(in crate::app) fn command_button(ui: &mut Ui, cx: &ViewContext, command: Command) -> Response {
    let mut button = Button::new(command.entry().label);
    if let Some(is_on) = command.is_on(cx) {
        button = button
            .selected(is_on)
            .frame_when_inactive(is_on || !matches!(command, Command::Plot(_)));
    }
    with_command(
        ui.add_enabled(command.is_enabled(cx), button),
        ui,
        cx,
        command,
    )
}

/// A command's button under another label, such as a sign.
pub(in crate::app) fn sign_button(ui: &mut Ui, cx: &ViewContext, command: Command, sign: &str) {
    let response = ui.add_enabled(command.is_enabled(cx), Button::new(sign));
    with_command(response, ui, cx, command).accessible_name(command.entry().label);
}

pub(in crate::app) fn menu_item(ui: &mut Ui, cx: &ViewContext, command: Command) -> Response {
    let tick = if command.is_on(cx) == Some(true) {
        "  ✓"
    } else {
        ""
    };
    let label = command.entry().label;
    let button = Button::new(format!("{label}{tick}")).shortcut_text(shortcut(ui, command));
    with_command(
        ui.add_enabled(command.is_enabled(cx), button),
        ui,
        cx,
        command,
    )
    .accessible_name(label)
}

pub(in crate::app) fn menu_items(ui: &mut Ui, cx: &ViewContext, group: Group) {
    for command in Command::in_group(group) {
        menu_item(ui, cx, command);
    }
}

/// One of several options, which looks like a button whether or not it is the chosen one.
pub(in crate::app) fn choice(ui: &mut Ui, is_chosen: bool, label: &str, hint: &str) -> Response {
    ui.add(
        Button::new(label)
            .selected(is_chosen)
            .min_size(vec2(24.0, 0.0)),
    )
    .on_hover_text(hint)
}

#[derive(Clone, Copy)]
pub(in crate::app) enum Icon {
    Play,
    Pause,
    Step,
    Reset,
}

pub(in crate::app) fn icon_button(ui: &mut Ui, cx: &ViewContext, command: Command, icon: Icon) {
    let response = ui.add(Button::new("").min_size(vec2(30.0, 22.0)));
    let (centre, ink) = (
        response.rect.center(),
        ui.style().interact(&response).fg_stroke.color,
    );
    let at = |x: f32, y: f32| pos2(centre.x + x, centre.y + y);
    let triangle = |base: f32, tip: f32| {
        let mut corners: Vec<Pos2> = vec![at(base, -6.0), at(tip, 0.0), at(base, 6.0)];
        if tip < base {
            corners.reverse();
        }
        Shape::convex_polygon(corners, ink, Stroke::NONE)
    };
    let bar = |x: f32| {
        Shape::rect_filled(
            Rect::from_center_size(at(x, 0.0), vec2(3.0, 12.0)),
            0.5,
            ink,
        )
    };
    let (name, shapes) = match icon {
        Icon::Play => ("Run", vec![triangle(-4.0, 6.0)]),
        Icon::Pause => ("Pause", vec![bar(-3.0), bar(3.0)]),
        Icon::Step => ("Single step", vec![triangle(-6.0, 3.0), bar(4.5)]),
        Icon::Reset => (
            "Reset",
            vec![bar(-6.0), triangle(1.5, -4.5), triangle(7.5, 1.5)],
        ),
    };
    ui.painter().extend(shapes);
    with_command(response, ui, cx, command).accessible_name(name);
}

/// The size of every picture that is saved.
pub(in crate::app) fn size_menu(ui: &mut Ui, cx: &ViewContext) {
    ui.menu_button("Picture size", |ui| {
        let mut options = cx.plot.clone();
        for size in [
            None,
            Some([800, 450]),
            Some([1600, 900]),
            Some([3200, 1800]),
            Some([1200, 900]),
            Some([1200, 1200]),
        ] {
            let label = size.map_or("its own".to_owned(), |[width, height]| {
                format!("{width} × {height}")
            });
            ui.selectable_value(&mut options.size, size, label);
        }
        if options != cx.plot {
            cx.ask(crate::app::state::Action::Plot(options));
        }
    });
}
