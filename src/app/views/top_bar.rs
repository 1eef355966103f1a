//! The menus, and the transport: run, step, reset, the timeline and the speed.

use egui::{Align, Layout, MenuBar, RichText, ScrollArea, Slider, Ui};

use crate::{
    app::{
        state::{Action, Command, Timeline, command::Group},
        views::{
            ViewContext, gallery,
            widgets::{Icon, clock, command_button, icon_button, menu_items},
        },
    },
    support::numbers::{number, significant},
};

pub(in crate::app) fn show(ui: &mut Ui, cx: &ViewContext) {
    let has_room = ui.available_width() > 940.0;
    ui.horizontal(|ui| {
        ui.allocate_ui(egui::vec2(300.0, 22.0), |ui| {
            MenuBar::new().ui(ui, |ui| menus(ui, cx))
        });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for command in [Command::Present, Command::Compare, Command::Gallery] {
                command_button(ui, cx, command);
            }
            if Command::Back.is_enabled(cx) {
                command_button(ui, cx, Command::Back);
            }
            if has_room {
                ui.separator();
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| transport(ui, cx));
            }
        });
    });
    if !has_room {
        ui.horizontal(|ui| transport(ui, cx));
    }
}

fn menus(ui: &mut Ui, cx: &ViewContext) {
    let groups = |ui: &mut Ui, groups: &[Group]| {
        for (index, &group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            menu_items(ui, cx, group);
        }
    };
    ui.spacing_mut().item_spacing.x = 9.0;
    menu(ui, "File", |ui| {
        ui.menu_button("New", |ui| menu_items(ui, cx, Group::New));
        menu_items(ui, cx, Group::File);
        if !cfg!(browser) {
            ui.add_enabled_ui(!cx.preferences.recent.is_empty(), |ui| {
                ui.menu_button("Recent files", |ui| recent_files(ui, cx))
            });
        }
        ui.separator();
        groups(ui, &[Group::Export]);
        super::widgets::size_menu(ui, cx);
        if Command::in_group(Group::Leave).next().is_some() {
            ui.separator();
            groups(ui, &[Group::Leave]);
        }
    });
    menu(ui, "Edit", |ui| groups(ui, &[Group::Edit]));
    menu(ui, "Run", |ui| groups(ui, &[Group::Run]));
    menu(ui, "View", |ui| {
        ui.menu_button("Plots", |ui| groups(ui, &[Group::Plots]));
        ui.menu_button("On the picture", |ui| groups(ui, &[Group::Overlays]));
        ui.separator();
        groups(ui, &[Group::Picture, Group::Window]);
    });
    menu(ui, "Presets", |ui| gallery::preset_menu(ui, cx));
    menu(ui, "Teach", |ui| {
        gallery::lesson_menu(ui, cx);
        ui.separator();
        groups(ui, &[Group::Teach]);
    });
    menu(ui, "Help", |ui| groups(ui, &[Group::Help]));
}

/// A menu that scrolls when the window is too low for it.
fn menu(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    let height = (ui.ctx().content_rect().height() - 50.0).max(50.0);
    ui.menu_button(title, |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        ScrollArea::vertical()
            .max_height(height)
            .min_scrolled_height(height)
            .show(ui, contents)
    });
}

fn recent_files(ui: &mut Ui, cx: &ViewContext) {
    for path in &cx.preferences.recent {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if ui
            .button(name)
            .on_hover_text(path.display().to_string())
            .clicked()
        {
            cx.ask(Action::OpenFile(path.clone()));
        }
    }
}

pub(in crate::app) fn transport_buttons(ui: &mut Ui, cx: &ViewContext) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        icon_button(ui, cx, Command::Reset, Icon::Reset);
        icon_button(
            ui,
            cx,
            Command::Play,
            if cx.live.worker.is_playing() {
                Icon::Pause
            } else {
                Icon::Play
            },
        );
        icon_button(ui, cx, Command::Step, Icon::Step);
    });
}

fn transport(ui: &mut Ui, cx: &ViewContext) {
    const AFTER_TIMELINE: f32 = 172.0;
    transport_buttons(ui, cx);
    let time = cx.live.frame().map_or(0.0, |frame| frame.time);
    let [first, last] = cx.live.timeline.span().unwrap_or_default();
    let (mut wanted, end) = (time, last.max(cx.document.spec().time.end));
    ui.spacing_mut().slider_width = (ui.available_width() - AFTER_TIMELINE).max(40.0);
    let hint = format!(
        "Drag back through the recent frames, as far as t = {}. Up to {} MB of them are kept, for the present field and view.",
        significant(first, 3),
        Timeline::BUDGET_MB
    );
    let slider = Slider::new(&mut wanted, cx.live.timeline.start()..=end)
        .show_value(false)
        .smart_aim(false)
        .clamping(egui::SliderClamping::Edits);
    let response = ui
        .add(slider)
        .accessible_name("Timeline")
        .on_hover_text(hint);
    if response.changed() {
        // An arrow key moves by a pixel, which is less than a frame.
        let min_shift = if response.interact_pointer_pos().is_some() {
            0.0
        } else {
            cx.live.timeline.spacing()
        };
        cx.ask(Action::Scrub(
            time + (wanted - time).abs().max(min_shift).copysign(wanted - time),
        ));
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        speed_menu(ui, cx);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.label(RichText::new(clock(time, cx.spec().dt())))
        });
    });
}

fn speed_menu(ui: &mut Ui, cx: &ViewContext) {
    let speed = cx.document.spec().view.speed;
    let menu = ui.menu_button(format!("speed {}×", number(speed)), |ui| {
        for choice in [0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 32.0, 1024.0] {
            let label = if choice > 100.0 {
                "flat out".to_owned()
            } else {
                format!("{choice}×")
            };
            if ui.selectable_label(choice == speed, label).clicked() {
                cx.set_view("speed", choice);
            }
        }
    });
    menu.response
        .accessible_name("Speed")
        .on_hover_text("How fast simulated time passes on screen. The results stay the same.");
}
