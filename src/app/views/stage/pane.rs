//! One pane: its heading, its picture and its axes.

use egui::{
    Align, Align2, Button, Layout, Rect, RichText, Role, Sense, Stroke, StrokeKind, Ui, UiBuilder,
    WidgetInfo, pos2, vec2,
};

use super::{
    SliceImage, Slot, Stage, arrangement::Arrangement, message, overlay, pane_menu,
    viewport::ScreenMap,
};
use crate::{
    app::{
        state::Action,
        views::{
            ViewContext, theme,
            widgets::{clock, pane_dot},
        },
        worker::{Frame, PaneFrame},
    },
    figure::{linear_ticks, settings},
    formula::units::Dimension,
    scenario::Spec,
    support::numbers::significant,
};

#[derive(Clone, Copy)]
pub(super) struct Pane<'a> {
    pub cx: &'a ViewContext<'a>,
    pub frame: &'a Frame,
    pub index: usize,
    pub arrangement: &'a Arrangement,
}

impl Pane<'_> {
    /// The settings that its fields were computed under.
    pub fn spec(&self) -> &Spec {
        self.frame.pane_runs.panes[self.index].spec()
    }

    pub fn contents(&self) -> &PaneFrame {
        &self.frame.panes[self.index]
    }

    pub fn is_selected(&self) -> bool {
        self.cx.pane == self.index
    }

    pub fn show(self, ui: &mut Ui, stage: &mut Stage) {
        let rect = self.arrangement.pictures[self.index];
        let extent = self.frame.display.slice.subject.extent(&self.spec().domain);
        let is_timed = !self.frame.pane_runs.is_comparison() || self.heading(ui, rect);
        let response = ui.interact(
            rect.expand(5.0),
            ui.make_persistent_id(("picture", self.index)),
            Sense::click_and_drag(),
        );
        response.widget_info(|| {
            WidgetInfo::labeled(
                Role::Image,
                true,
                format!(
                    "Picture {}: {}, {}, {}",
                    self.index + 1,
                    self.frame.display.slice.caption(),
                    self.clock(),
                    settings(self.spec()).join(", ")
                ),
            )
        });
        stage
            .gestures
            .follow(ui, self, &response, &mut stage.viewport, extent);

        let map = stage.viewport.onto(rect, extent, self.arrangement.profile);
        ui.painter()
            .rect_filled(rect, 0, ui.visuals().faint_bg_color);
        if let Some(snapshot) = &self.contents().snapshot {
            let seen = [0, 1].map(|d| map.seen[d].map(|at| (at / extent[map.order[d]]) as f32));
            let picture = SliceImage {
                slot: Slot::Pane(self.index),
                slice: snapshot.slice.clone(),
                blend: self
                    .contents()
                    .blend
                    .as_ref()
                    .map(|(earlier, weight)| (earlier.slice.clone(), *weight)),
                scale: self.frame.scale,
                seen,
                transposed: map.order[0] == 1,
                contours: self.spec().view.contours && self.arrangement.profile.is_none(),
            };
            picture.paint(ui, rect);
        }
        stage.masks.paint(ui, self, map);
        overlay::paint(ui, self, map);
        stage.selection_bounds = stage
            .gestures
            .paint(ui, self, map)
            .or(stage.selection_bounds);
        if !is_timed && self.frame.has_several_times() {
            overlay::tag(
                &ui.painter_at(rect.expand(20.0)),
                rect.right_top() + vec2(-6.0, 5.0),
                Align2::RIGHT_TOP,
                self.clock(),
            );
        }
        self.axes(ui, map);
        if response.has_focus() {
            ui.painter().rect_stroke(
                rect.expand(4.0),
                2,
                ui.visuals().selection.stroke,
                StrokeKind::Outside,
            );
        }
        message::of_pane(ui, self, rect);
        if let Some(pointer) = response
            .hover_pos()
            .filter(|&pointer| rect.contains(pointer))
        {
            self.read_out(ui, map, pointer);
        }
    }

    /// The pane's own time, with enough digits to tell it from the other panes'.
    fn clock(self) -> String {
        let steps = (self.frame.pane_runs.panes.iter()).map(|pane| pane.spec().dt());
        clock(
            self.frame.time_of(self.index),
            steps.fold(f64::INFINITY, f64::min),
        )
    }

    /// Says whether it had room for the time.
    fn heading(self, ui: &mut Ui, picture: Rect) -> bool {
        let (pane_runs, cx) = (&self.frame.pane_runs, self.cx);
        let left = (picture.left() - 4.0).max(ui.max_rect().left());
        let rect = Rect::from_min_max(
            pos2(left, picture.top() - Arrangement::HEADING),
            picture.right_top() + vec2(4.0, -5.0),
        );
        let mut row = ui.new_child(
            UiBuilder::new()
                .id_salt(("heading", self.index))
                .max_rect(rect)
                .layout(Layout::right_to_left(Align::Center)),
        );
        row.spacing_mut().item_spacing.x = 3.0;
        row.spacing_mut().button_padding = vec2(4.0, 1.0);
        if !cx.presenting {
            pane_menu::show(&mut row, cx, self.index);
        }
        let longest_label = pane_runs
            .panes
            .iter()
            .map(|pane| pane.label.chars().count())
            .max()
            .unwrap_or(0);
        let is_timed = rect.width() > 110.0 + 7.5 * longest_label as f32;
        if is_timed {
            row.label(RichText::new(self.clock()).size(12.0).weak());
        }
        row.with_layout(Layout::left_to_right(Align::Center), |ui| {
            pane_dot(ui, self.index);
            let label = &cx.in_words(&pane_runs.panes[self.index].label);
            let button = Button::selectable(
                self.is_selected() && !cx.presenting,
                theme::bold(label).size(13.0),
            )
            .truncate();
            let hint = format!(
                "{label}\nSelect this pane: the controls and the single-run views follow it."
            );
            if ui
                .add(button)
                .accessible_name(format!("Pane: {label}"))
                .on_hover_text(hint)
                .clicked()
            {
                cx.ask(Action::SelectPane(self.index));
            }
        });
        is_timed
    }

    fn axes(self, ui: &Ui, map: ScreenMap) {
        let (rect, painter, font) = (map.rect, ui.painter(), theme::small_font(ui));
        let (ink, columns) = (ui.visuals().weak_text_color(), self.arrangement.columns);
        let names = map
            .order
            .map(|d| self.frame.display.slice.subject.plane.axis.others()[d].name());
        let title = |at, name: &str| {
            painter.text(
                at,
                Align2::CENTER_CENTER,
                name,
                egui::FontId::proportional(13.0),
                ui.visuals().text_color(),
            )
        };
        if self.index + columns >= self.frame.panes.len()
            && self.index / columns == (self.frame.panes.len() - 1) / columns
        {
            let ticks = linear_ticks(map.seen[0], ((rect.width() / 60.0) as usize).max(1));
            let places: Vec<f32> = ticks
                .iter()
                .map(|tick| map.to_screen([tick.value; 2]).x)
                .collect();
            for (tick, &x) in ticks.iter().zip(&places) {
                painter.vline(
                    x,
                    rect.bottom() + 3.0..=rect.bottom() + 7.0,
                    Stroke::new(1.0, ink),
                );
                painter.text(
                    pos2(x, rect.bottom() + 8.0),
                    Align2::CENTER_TOP,
                    &tick.label,
                    font.clone(),
                    ink,
                );
            }
            title(
                pos2(
                    gap_near(&places, rect.center().x, rect.right() + 14.0),
                    rect.bottom() + 15.0,
                ),
                names[0],
            );
        }
        if self.index.is_multiple_of(columns) {
            let is_profile = self.arrangement.profile.is_some();
            let span = if is_profile {
                self.frame.scale.range()
            } else {
                map.seen[1]
            };
            let ticks = linear_ticks(
                span,
                ((rect.height() / 45.0) as usize).max(if is_profile { 2 } else { 1 }),
            );
            let height = |value| {
                if is_profile {
                    overlay::profile_height(rect, self.frame.scale, value)
                } else {
                    map.to_screen([value; 2]).y
                }
            };
            let places: Vec<f32> = ticks.iter().map(|tick| height(tick.value)).collect();
            for (tick, &y) in ticks.iter().zip(&places) {
                painter.hline(
                    rect.left() - 7.0..=rect.left() - 3.0,
                    y,
                    Stroke::new(1.0, ink),
                );
                painter.text(
                    pos2(rect.left() - 9.0, y),
                    Align2::RIGHT_CENTER,
                    &tick.label,
                    font.clone(),
                    ink,
                );
            }
            if !is_profile {
                title(
                    pos2(
                        rect.left() - 18.0,
                        gap_near(&places, rect.center().y, rect.top()),
                    ),
                    names[1],
                );
            }
        }
    }

    fn read_out(self, ui: &Ui, map: ScreenMap, pointer: egui::Pos2) {
        let (at, subject) = (map.to_plane(pointer), self.frame.display.slice.subject);
        let Some(value) = self
            .contents()
            .blended(|snapshot| Some(snapshot.slice.value_at(at)))
        else {
            return;
        };
        let place: Vec<String> = map
            .order
            .iter()
            .take(if self.arrangement.profile.is_some() {
                1
            } else {
                2
            })
            .map(|&d| {
                format!(
                    "{} = {}",
                    subject.plane.axis.others()[d],
                    self.spec().read_out(Dimension::Length, map.round(at[d]), 6)
                )
            })
            .collect();
        let name = if self.frame.display.slice.error {
            "error".to_owned()
        } else {
            self.frame
                .display
                .slice
                .show
                .of(&subject.field.short_label())
        };
        let (corner, anchor) = match pointer.y > map.rect.center().y {
            true => (map.rect.center_top() + vec2(0.0, 7.0), Align2::CENTER_TOP),
            false => (
                map.rect.center_bottom() - vec2(0.0, 7.0),
                Align2::CENTER_BOTTOM,
            ),
        };
        let painter = ui.painter().clone().with_layer_id(egui::LayerId::new(
            egui::Order::Middle,
            egui::Id::unique("read-out"),
        ));
        overlay::tag(
            &painter,
            corner,
            anchor,
            format!(
                "{name} = {}   at {}",
                significant(value, 4),
                place.join(", ")
            ),
        );
    }
}

/// The middle of the gap between two ticks that is nearest `wanted`, where an axis's name has room.
fn gap_near(ticks: &[f32], wanted: f32, otherwise: f32) -> f32 {
    let gaps = ticks.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
    gaps.min_by(|a, b| {
        (a - wanted - 1.0)
            .abs()
            .total_cmp(&(b - wanted - 1.0).abs())
    })
    .unwrap_or(otherwise)
}
