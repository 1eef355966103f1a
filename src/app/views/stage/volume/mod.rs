//! The 3D view: the selected run's whole box, to be turned and zoomed.

mod camera;
mod painter;

use std::f64::consts::FRAC_PI_2;

use eframe::egui_wgpu::Callback;
use egui::{Align2, Pos2, Rect, Role, Sense, Shape, Slider, Stroke, Ui, WidgetInfo, vec2};

use camera::Camera;
use painter::Cloud;
pub(super) use painter::Painter;

use super::{
    colour_bar,
    gestures::{arrow_keys, wheel_zoom},
    message,
    overlay::{probe_mark, source_mark, tag},
    toolbar::wrap_unless_room_for,
};
use crate::{
    app::{
        views::{
            ViewContext, theme,
            widgets::{choice, clock, styled_line},
        },
        worker::Frame,
    },
    figure::{SOURCE_COLOUR, source_outlines, wall_colour, wall_line},
    geometry::{Axis, Point, Vector},
    scenario::{Boundary, Spec, WallKind, Word, in_space},
    support::numbers::number,
};

pub(super) struct Orbit {
    yaw: f64,
    pitch: f64,
    zoom: f32,
    slices: [SlicePlane; 3],
    shows_cloud: bool,
}

#[derive(Clone, Copy)]
struct SlicePlane {
    is_shown: bool,
    /// As a share of the box. Until it is moved, it follows the 2D view's plane, or lies in the middle.
    at: Option<f32>,
}

impl Default for Orbit {
    fn default() -> Self {
        Self {
            yaw: -1.05,
            pitch: 0.45,
            zoom: 1.0,
            slices: [SlicePlane {
                is_shown: true,
                at: None,
            }; 3],
            shows_cloud: true,
        }
    }
}

impl Orbit {
    pub fn zoom(&mut self, factor: f32) {
        self.zoom = (self.zoom * factor).clamp(0.5, 8.0);
    }

    fn place_of(&self, axis: Axis, cx: &ViewContext) -> f32 {
        let plane = cx.document.subject().plane;
        let usual = if plane.axis == axis {
            plane.at / cx.spec().domain.size[axis.index()]
        } else {
            0.5
        };
        self.slices[axis.index()].at.unwrap_or(usual as f32)
    }

    pub fn controls(&mut self, ui: &mut Ui, cx: &ViewContext) {
        ui.label("slices");
        ui.spacing_mut().slider_width =
            ((ui.available_size_before_wrap().x - 320.0) / 3.0).clamp(36.0, 110.0);
        for axis in Axis::ALL {
            wrap_unless_room_for(ui, 36.0 + ui.spacing().slider_width);
            let (mut at, plane) = (self.place_of(axis, cx), &mut self.slices[axis.index()]);
            plane.is_shown ^= choice(ui, plane.is_shown, axis.name(), "Show or hide this slice.")
                .accessible_name(format!("Slice {axis}"))
                .clicked();
            let hint = format!(
                "{axis} = {}",
                number(f64::from(at) * cx.spec().domain.size[axis.index()])
            );
            if ui
                .add(Slider::new(&mut at, 0.0..=1.0).show_value(false))
                .accessible_name(format!("Slice {axis} position"))
                .on_hover_text(hint)
                .changed()
            {
                *plane = SlicePlane {
                    is_shown: true,
                    at: Some(at),
                };
            }
        }
        self.shows_cloud ^= choice(
            ui,
            self.shows_cloud,
            "cloud",
            "Show the field throughout the box, densest where it is strongest.",
        )
        .clicked();
    }

    pub fn show(&mut self, ui: &mut Ui, cx: &ViewContext, frame: &Frame) {
        const DENSITY: f32 = 14.0;
        let Some(setup) = frame.pane_runs.panes.get(frame.display.run) else {
            return;
        };
        let (rect, bar) = ui
            .max_rect()
            .split_left_right_at_x(ui.max_rect().right() - colour_bar::WIDTH);
        if !rect.is_positive() {
            return;
        }
        // The volume is never blended, so it is at the time of the run's last step.
        let snapshot = frame.panes[frame.display.run].snapshot.as_ref();
        let time = snapshot.map_or(frame.time, |snapshot| snapshot.time);
        self.follow_pointer(ui, rect);
        let (spec, painter) = (setup.spec(), ui.painter_at(rect));
        let camera = Camera::new(
            rect,
            spec.domain.size,
            self.yaw,
            self.pitch,
            f64::from(self.zoom),
        );
        walls(&painter, spec, camera, false);
        if let Some(volume) = frame.volume.clone() {
            let is_shown = |axis: Axis| {
                self.slices[axis.index()].is_shown
                    && (spec.domain.resolved_axes().count() == 3
                        || spec.domain.cells[axis.index()] == 1)
            };
            let slices = Axis::ALL.map(|axis| is_shown(axis).then(|| self.place_of(axis, cx)));
            let cloud = Cloud {
                volume,
                scale: frame.scale,
                camera,
                slices,
                density: if self.shows_cloud { DENSITY } else { 0.0 },
            };
            painter.add(Callback::new_paint_callback(rect, cloud));
        }
        walls(&painter, spec, camera, true);
        for outline in source_outlines(spec, time) {
            source_mark(
                &painter,
                &outline
                    .into_iter()
                    .map(|point| camera.to_screen(point))
                    .collect::<Vec<_>>(),
                true,
            );
        }
        for (index, probe) in spec.probes.iter().enumerate() {
            probe_mark(
                &painter,
                camera.to_screen(probe.at),
                Some(theme::series(ui, index)),
                &probe.name,
            );
        }
        labels(
            ui,
            &painter,
            spec,
            camera,
            &format!(
                "{}: {}, {}",
                setup.label,
                frame.display.slice.subject.field.label(),
                clock(time, spec.dt())
            ),
        );
        colour_bar::show(
            ui,
            bar.shrink2(vec2(0.0, (0.5 * (bar.height() - 360.0)).max(30.0))),
            frame,
        );
        if let Some(problem) = &frame.panes[frame.display.run].problem {
            message::explain(
                ui,
                egui::Id::unique("volume message"),
                rect,
                cx,
                frame.display.run,
                problem,
            );
        }
    }

    fn follow_pointer(&mut self, ui: &Ui, rect: Rect) {
        let response = ui.interact(rect, ui.make_persistent_id("box"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "The box in 3D"));
        let turn = 0.01 * (response.drag_delta() + 12.0 * arrow_keys(ui, &response));
        self.yaw -= f64::from(turn.x);
        self.pitch = (self.pitch + f64::from(turn.y)).clamp(0.02 - FRAC_PI_2, FRAC_PI_2 - 0.02);
        if response.hovered() {
            self.zoom(wheel_zoom(ui));
        }
        response.on_hover_cursor(egui::CursorIcon::Grab);
    }
}

/// The far walls are tinted by their type. The near ones would hide the field, so they get only a border.
fn walls(painter: &egui::Painter, spec: &Spec, camera: Camera, near: bool) {
    for boundary in
        Boundary::all(spec).filter(|boundary| camera.faces_eye(boundary.face(spec)) == near)
    {
        let (face, kind, [low, high]) = (
            boundary.face(spec),
            boundary.condition(spec).kind,
            boundary.corners(spec),
        );
        let corners = [low, [high[0], low[1]], high, [low[0], high[1]]].map(|corner| {
            camera.to_screen(in_space(face.axis, corner, spec.domain.position(face)).into())
        });
        let (own, centre) = (
            theme::colour(wall_colour(kind)),
            corners[0].lerp(corners[2], 0.5),
        );
        if !near || matches!(boundary, Boundary::Patch(_)) {
            let mut mesh = egui::Mesh::default();
            corners.iter().for_each(|&corner| {
                mesh.colored_vertex(
                    corner,
                    own.gamma_multiply(0.16 + 0.05 * face.axis.index() as f32),
                )
            });
            mesh.indices = vec![0, 1, 2, 0, 2, 3];
            painter.add(mesh);
        }
        // Drawn a little inside, since each edge of the box belongs to two walls.
        let border: Vec<Pos2> = corners
            .iter()
            .chain(&corners[..1])
            .map(|&corner| corner + (centre - corner).normalized() * 4.0)
            .collect();
        if boundary.is_driven(spec) {
            painter.add(Shape::line(
                border.clone(),
                Stroke::new(3.0, theme::colour(SOURCE_COLOUR)),
            ));
        }
        painter.extend(styled_line(
            &border,
            wall_line(kind),
            Stroke::new(if near { 2.0 } else { 1.2 }, own),
        ));
    }
}

/// The title, the far end of each axis, and a key to the walls' colours.
fn labels(ui: &Ui, painter: &egui::Painter, spec: &Spec, camera: Camera, title: &str) {
    let (ink, font) = (ui.visuals().text_color(), egui::FontId::proportional(13.0));
    painter.text(
        camera.rect.left_top() + vec2(0.0, 4.0),
        Align2::LEFT_TOP,
        title,
        font.clone(),
        ink,
    );
    let ends = Axis::ALL.map(|axis| {
        (
            Point::from(Vector::ith(axis.index(), spec.domain.size[axis.index()])),
            format!("{axis} = {}", number(spec.domain.size[axis.index()])),
        )
    });
    for (point, name) in ends.into_iter().chain([(Point::origin(), "0".to_owned())]) {
        let at = camera.to_screen(point);
        tag(
            painter,
            at + (at - camera.rect.center()).normalized() * 18.0,
            Align2::CENTER_CENTER,
            name,
        );
    }
    let kinds = WallKind::WORDS.iter().filter(|(_, kind)| {
        Boundary::all(spec).any(|boundary| boundary.condition(spec).kind == *kind)
    });
    for (row, &(word, kind)) in kinds.enumerate() {
        let at = camera.rect.left_bottom() - vec2(0.0, 10.0 + 16.0 * row as f32);
        painter.extend(styled_line(
            &[at, at + vec2(22.0, 0.0)],
            wall_line(kind),
            Stroke::new(3.0, theme::colour(wall_colour(kind))),
        ));
        painter.text(
            at + vec2(28.0, 0.0),
            Align2::LEFT_CENTER,
            word,
            theme::small_font(ui),
            ink,
        );
    }
}
