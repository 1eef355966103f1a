//! Where the panels go.

use egui::{
    Align2, Area, CentralPanel, CursorIcon, Frame, Id, Margin, Panel, Rect, RichText, Sense, Ui,
    UiBuilder, vec2,
};

use super::palette;
use crate::{
    app::{
        state::{Action, Export, PanelSizes},
        views::{
            ViewContext, plots, side,
            stage::{self, Stage},
            status_bar, top_bar, warnings,
            widgets::callout,
        },
    },
    figure::sentence,
    scenario::PlotKind,
};

pub(in crate::app) fn show(ui: &mut Ui, cx: &ViewContext, stage: &mut Stage, exports: &[Export]) {
    let bar = Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(8, 3));
    Panel::top("menus")
        .frame(bar)
        .show(ui, |ui| top_bar::show(ui, cx));
    Panel::bottom("status")
        .frame(bar.inner_margin(Margin::symmetric(8, 0)))
        .show(ui, |ui| status_bar::show(ui, cx, exports));
    if !cx.preferences.panels.is_side_folded {
        side_panel(ui, cx, bar);
    }
    Panel::left("palette")
        .exact_size(palette::WIDTH)
        .resizable(false)
        .frame(bar.inner_margin(2))
        .show(ui, |ui| palette::show(ui, cx));
    Panel::top("picture tools")
        .frame(bar)
        .show(ui, |ui| stage::toolbar(ui, cx, stage));
    if !cx.document.spec().view.drawer {
        Panel::bottom("closed drawer")
            .frame(bar.inner_margin(Margin::symmetric(8, 2)))
            .show(ui, |ui| plots::tabs(ui, cx));
    }
    let room = ui.available_rect_before_wrap();
    pictures_and_plots(ui, cx, stage);
    if !stage.is_dragging() {
        side::inspector(ui, cx, stage.selection_bounds, room);
    }
}

/// In an upright window, as on a tablet, text and controls go under the pictures, which need the width.
pub(in crate::app) fn panel_below(ui: &Ui, name: &'static str) -> Option<Panel> {
    let size = ui.ctx().content_rect().size();
    let panel = Panel::bottom(name)
        .exact_size(0.3 * size.y)
        .resizable(false);
    (size.y > 1.15 * size.x && size.x >= 320.0).then_some(panel)
}

fn side_panel(ui: &mut Ui, cx: &ViewContext, bar: Frame) {
    const NARROWEST: f32 = 264.0;
    if let Some(panel) = panel_below(ui, "controls below") {
        panel
            .frame(bar.inner_margin(9))
            .show(ui, |ui| side::show(ui, cx));
        return;
    }
    let (sizes, widest) = (
        cx.preferences.panels,
        (0.5 * ui.available_width()).max(NARROWEST),
    );
    let side = Panel::left("controls")
        .default_size(sizes.side)
        .size_range(NARROWEST..=widest)
        .frame(bar.inner_margin(Margin {
            left: 9,
            right: 3,
            top: 8,
            bottom: 4,
        }));
    let width = side.show(ui, |ui| side::show(ui, cx)).response.rect.width();
    if cx.dragging && (width - sizes.side).abs() > 1.0 {
        cx.ask(Action::Resize(PanelSizes {
            side: width,
            ..sizes
        }));
    }
}

/// An open drawer goes under the pictures or beside them, whichever leaves the pictures larger.
pub(in crate::app) fn pictures_and_plots(ui: &mut Ui, cx: &ViewContext, stage: &mut Stage) {
    const MIN_PLOTS: egui::Vec2 = vec2(400.0, 200.0);
    let ground = Frame::new().fill(ui.visuals().extreme_bg_color);
    CentralPanel::default().frame(ground).show(ui, |ui| {
        warnings::banner(ui, cx);
        let (room, sizes) = (ui.available_rect_before_wrap(), cx.preferences.panels);
        if !cx.document.spec().view.drawer {
            region(ui, room, "pictures", |ui| stage.show(ui, cx));
            return notice(ui, cx, room);
        }
        let (above, _) = room.split_top_bottom_at_y(
            room.bottom()
                - (sizes.plots_below * room.height()).max(MIN_PLOTS.y.min(0.5 * room.height())),
        );
        let (left, right) = room.split_left_right_at_x(
            room.right() - (sizes.plots_beside * room.width()).max(MIN_PLOTS.x),
        );
        let stacked = stage::fit(cx, above);
        // A round chart needs height.
        let is_round = matches!(
            cx.document.spec().view.plot,
            PlotKind::Pattern | PlotKind::Amplification
        );
        let is_beside = stage::fit(cx, left).area > if is_round { 0.3 } else { 1.2 } * stacked.area;
        // What the pictures leave unused goes to the plots.
        let (above, below) =
            room.split_top_bottom_at_y(above.bottom() - (stacked.unused_height - 16.0).max(0.0));
        let (pictures, curves) = if is_beside {
            (left, right)
        } else {
            (above, below)
        };

        region(ui, pictures, "pictures", |ui| stage.show(ui, cx));
        region(ui, curves.shrink2(vec2(4.0, 0.0)), "plots", |ui| {
            plots::show(ui, cx)
        });
        divider(ui, cx, room, curves, is_beside);
        notice(ui, cx, room);
    });
}

fn region(ui: &mut Ui, rect: Rect, name: &str, contents: impl FnOnce(&mut Ui)) {
    let mut inner = ui.new_child(
        UiBuilder::new()
            .id_salt(name)
            .max_rect(rect.shrink2(vec2(3.0, 2.0))),
    );
    inner.set_clip_rect(rect);
    contents(&mut inner);
}

fn divider(ui: &Ui, cx: &ViewContext, room: Rect, curves: Rect, is_beside: bool) {
    let ends = [
        curves.left_top(),
        if is_beside {
            curves.left_bottom()
        } else {
            curves.right_top()
        },
    ];
    let response = ui.interact(
        Rect::from_points(&ends).expand(3.0),
        Id::unique("divider"),
        Sense::DRAG,
    );
    let widgets = &ui.visuals().widgets;
    ui.painter().line_segment(
        ends,
        if response.hovered() || response.dragged() {
            widgets.hovered.fg_stroke
        } else {
            widgets.noninteractive.bg_stroke
        },
    );
    if let Some(pointer) = response.interact_pointer_pos() {
        let (share, mut sizes) = ((room.max - pointer) / room.size(), cx.preferences.panels);
        match is_beside {
            true => sizes.plots_beside = share.x.clamp(0.2, 0.7),
            false => sizes.plots_below = share.y.clamp(0.15, 0.8),
        }
        cx.ask(Action::Resize(sizes));
    }
    response.on_hover_cursor(if is_beside {
        CursorIcon::ResizeHorizontal
    } else {
        CursorIcon::ResizeVertical
    });
}

fn notice(ui: &Ui, cx: &ViewContext, room: Rect) {
    let Some(notice) = &cx.notice else { return };
    let area = Area::new(Id::unique("notice"))
        .pivot(Align2::CENTER_BOTTOM)
        .fixed_pos(room.center_bottom() - vec2(0.0, 8.0));
    area.order(egui::Order::Foreground).show(ui.ctx(), |ui| {
        ui.set_width((room.width() - 40.0).clamp(120.0, 620.0));
        let tint = if notice.is_error {
            ui.visuals().error_fg_color
        } else {
            ui.visuals().selection.stroke.color
        };
        callout(ui, tint, |ui| {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Min), |ui| {
                if ui.small_button("✕").accessible_name("Dismiss").clicked() {
                    cx.ask(Action::DismissNotice);
                }
                let text = if notice.text.contains('\n') {
                    notice.text.clone()
                } else {
                    sentence(&notice.text)
                };
                // A fault in a file is mended there, by its keys.
                ui.vertical(|ui| {
                    ui.label(RichText::new(
                        if notice.is_error && notice.text.contains(".toml") {
                            text
                        } else {
                            cx.in_words(&text)
                        },
                    ))
                });
            });
        });
    });
}
