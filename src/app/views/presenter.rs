//! The presenter's view: the pictures, the curves, and the few controls that the scenario names.

use egui::{
    Align, Area, Color32, CursorIcon, Frame, Id, LayerId, Layout, Margin, Order, Panel, Rect,
    RichText, Sense, Ui, Vec2,
};

use super::widgets::command_button;
use crate::{
    app::{
        state::{Command, Marker},
        views::{
            ViewContext, layout, lesson_card, side, stage::Stage, status_bar, top_bar, warnings,
        },
    },
    scenario::Control,
};

pub(in crate::app) fn show(ui: &mut Ui, cx: &ViewContext, stage: &mut Stage) {
    if cx.is_blank {
        return drop(
            egui::CentralPanel::default()
                .frame(Frame::new().fill(egui::Color32::BLACK))
                .show(ui, |_| {}),
        );
    }
    let bar = Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(10, 5));
    Panel::top("slide title")
        .frame(bar)
        .show(ui, |ui| heading(ui, cx));
    let controls = controls(cx);
    if let Some(position) = &cx.lesson {
        let beside = Panel::left("slide text").exact_size(270.0).resizable(false);
        layout::panel_below(ui, "slide text below")
            .unwrap_or(beside)
            .frame(bar)
            .show(ui, |ui| {
                egui::ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| {
                        lesson_card::show(ui, cx, position);
                        position
                            .step()
                            .control
                            .iter()
                            .for_each(|control| side::control(ui, cx, control));
                    });
            });
    } else if !controls.is_empty() {
        Panel::bottom("slide controls").frame(bar).show(ui, |ui| {
            let per_row = ((ui.available_width() / 235.0) as usize).max(1);
            for row in controls.chunks(per_row) {
                ui.spacing_mut().item_spacing.x = 16.0;
                ui.columns(row.len().max(3.min(per_row)), |columns| {
                    for (ui, control) in columns.iter_mut().zip(row) {
                        ui.spacing_mut().item_spacing.x = 6.0;
                        side::control(ui, cx, control);
                    }
                });
            }
        });
    }
    let room = ui.available_rect_before_wrap();
    layout::pictures_and_plots(ui, cx, stage);
    markers(ui, cx, room, &mut stage.ink);
}

/// The pen's lines and the pointer's dot. The lines are kept as shares of the room.
fn markers(ui: &Ui, cx: &ViewContext, room: Rect, ink: &mut Vec<Vec<Vec2>>) {
    let painter = ui
        .ctx()
        .layer_painter(LayerId::new(Order::Tooltip, Id::unique("ink")));
    if let Some(marker) = cx.marker.filter(|_| room.is_positive()) {
        // It lies over the pictures, so that a click moves nothing in the scene.
        let sheet = Area::new(Id::unique("marker"))
            .fixed_pos(room.min)
            .fade_in(false)
            .order(Order::Middle);
        let response = sheet
            .show(ui.ctx(), |ui| {
                ui.allocate_response(room.size(), Sense::DRAG)
            })
            .inner;
        let at = response.interact_pointer_pos().or(response.hover_pos());
        if let Some(at) = at.filter(|_| marker == Marker::Laser) {
            ui.ctx().set_cursor_icon(CursorIcon::None);
            painter.circle_filled(at, 15.0, Color32::RED.gamma_multiply(0.3));
            painter.circle(at, 7.0, Color32::RED, (1.5, Color32::WHITE));
        } else if let Some(at) = at.filter(|_| response.dragged()) {
            ink.extend(response.drag_started().then(Vec::new));
            let share = (at - room.min) / room.size();
            ink.last_mut()
                .filter(|line| line.last() != Some(&share))
                .into_iter()
                .for_each(|line| line.push(share));
        }
    }
    for line in ink {
        let points = Vec::from_iter(line.iter().map(|&share| room.lerp_inside(share)));
        painter.line(points.clone(), (5.5, Color32::BLACK));
        painter.line(points, (3.0, Color32::from_rgb(120, 255, 90)));
    }
}

fn controls(cx: &ViewContext) -> Vec<Control> {
    cx.spec()
        .view
        .controls
        .clone()
        .unwrap_or_else(|| vec![Control::Epsilon, Control::Cfl, Control::Scheme])
}

fn heading(ui: &mut Ui, cx: &ViewContext) {
    ui.horizontal(|ui| {
        top_bar::transport_buttons(ui, cx);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui
                .small_button("✕")
                .accessible_name("Leave the presenter's view")
                .on_hover_text("Back to the whole window (Escape).")
                .clicked()
            {
                cx.command(Command::Present);
            }
            for command in [
                Command::Erase,
                Command::Mark(Marker::Pen),
                Command::Mark(Marker::Laser),
                Command::Drawer,
            ] {
                command_button(ui, cx, command).surrender_focus();
            }
            warnings::badge(ui, cx);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let title = format!(
                    "{}: {}",
                    cx.document.name(),
                    cx.display().slice.title(&cx.spec().domain)
                );
                ui.add(egui::Label::new(RichText::new(title).heading()).truncate());
                ui.add(
                    egui::Label::new(
                        RichText::new(status_bar::resolution(cx.spec()))
                            .size(12.5)
                            .weak(),
                    )
                    .truncate(),
                );
            });
        });
    });
}
