//! The 3D view: the selected run's whole box, or its relief, to be turned and zoomed.

mod camera;
mod lines;
mod painter;

use std::f64::consts::FRAC_PI_2;

pub(super) use camera::Camera;
use eframe::egui_wgpu::Callback;
use egui::{Align2, Color32, Pos2, Rect, Role, Sense, Shape, Slider, Stroke, Ui, WidgetInfo, vec2};
use painter::Isosurfaces;
pub(super) use painter::Painter;

use super::{
    colour_bar,
    gestures::{arrow_keys, wheel_zoom},
    message,
    overlay::{INK, probe_mark, source_mark, tag},
    relief::Relief,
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
    field::projected,
    figure::{SOURCE_COLOUR, source_outlines, wall_colour, wall_line},
    geometry::{Axis, Point, Vector},
    scenario::{Boundary, Colours, Spec, WallKind, Word, in_space},
    support::numbers::number,
};

pub(super) struct Orbit {
    /// From the usual direction, which depends on the plane.
    yaw: f64,
    pitch: f64,
    zoom: f32,
    style: Style,
}

#[derive(Clone, Copy)]
struct Style {
    shows_surfaces: bool,
    /// Of the isosurfaces, as a share of the colour scale.
    level: f32,
    /// Whether the field in front of the plane is cut away.
    is_cut: bool,
}

impl Default for Orbit {
    fn default() -> Self {
        Self {
            yaw: 0.0,
            pitch: 0.0,
            zoom: 1.0,
            style: Style {
                shows_surfaces: true,
                level: 0.3,
                is_cut: true,
            },
        }
    }
}

impl Orbit {
    pub fn zoom(&mut self, factor: f32) {
        self.zoom = (self.zoom * factor).clamp(0.5, 8.0);
    }

    pub fn controls(&mut self, ui: &mut Ui) {
        let style = &mut self.style;
        wrap_unless_room_for(ui, 220.0);
        style.shows_surfaces ^= choice(
            ui,
            style.shows_surfaces,
            "surfaces",
            "Show where the field has a given size, for each sign.",
        )
        .clicked();
        if style.shows_surfaces {
            ui.spacing_mut().slider_width = 70.0;
            let hint = format!(
                "The surfaces lie at {:.0}% of the colour scale.",
                100.0 * style.level
            );
            ui.add(Slider::new(&mut style.level, 0.02..=1.0).show_value(false))
                .accessible_name("Level of the surfaces")
                .on_hover_text(hint);
            style.is_cut ^= choice(
                ui,
                style.is_cut,
                "cut open",
                "Take away the field in front of the plane.",
            )
            .clicked();
        }
    }

    pub fn show(&mut self, ui: &mut Ui, cx: &ViewContext, frame: &Frame, relief: &mut Relief) {
        let Some(setup) = frame.pane_runs.panes.get(frame.display.run) else {
            return;
        };
        let (rect, bar) = ui
            .max_rect()
            .split_left_right_at_x(ui.max_rect().right() - colour_bar::WIDTH);
        if !rect.is_positive() {
            return;
        }
        let (spec, subject, painter) = (
            setup.spec(),
            frame.display.slice.subject,
            ui.painter_at(rect),
        );
        let (size, [yaw, pitch]) = match subject.plane.axis {
            _ if !spec.domain.is_solid() => {
                (Relief::size(subject.extent(&spec.domain)), [-1.3, 0.85])
            }
            Axis::X => (spec.domain.size, [-0.5, 0.35]),
            Axis::Y => (spec.domain.size, [-1.0, 0.42]),
            Axis::Z => (spec.domain.size, [-1.05, 0.6]),
        };
        self.follow_pointer(ui, rect, pitch);
        let camera = Camera::new(
            rect,
            size,
            yaw + self.yaw,
            pitch + self.pitch,
            f64::from(self.zoom) * if spec.domain.is_solid() { 1.0 } else { 1.1 },
        );
        let (ground, ink) = match frame.scale.colours {
            Colours::Dark => (Color32::from_rgb(14, 16, 24), Color32::WHITE),
            Colours::Light => (Color32::WHITE, INK),
        };
        painter.rect_filled(rect, 4, ground);
        let mut time = frame.time_of(frame.display.run);
        if spec.domain.is_solid() {
            // The volume is never blended, so it is at the time of the run's last step.
            time = frame.panes[frame.display.run]
                .snapshot
                .as_ref()
                .map_or(frame.time, |it| it.time);
            self.paint_box(ui, &painter, frame, camera, ink);
        } else {
            relief.paint(&painter, frame, spec, camera);
        }
        let place = |point: Point| match spec.domain.is_solid() {
            true => camera.to_screen(point),
            false => camera.to_screen(
                in_space(Axis::Z, projected(&point, subject.plane), 0.75 * size[2]).into(),
            ),
        };
        for outline in source_outlines(spec, time) {
            let mut spots = Vec::from_iter(outline.into_iter().map(place));
            spots.dedup();
            source_mark(&painter, &spots, true);
        }
        for (index, probe) in spec.probes.iter().enumerate() {
            probe_mark(
                &painter,
                place(probe.at),
                Some(theme::series(ui, index)),
                &probe.name,
            );
        }
        let title = format!(
            "{}: {}, {}",
            cx.in_words(&setup.label),
            subject.field.label(),
            clock(time, spec.dt())
        );
        painter.text(
            rect.left_top() + vec2(8.0, 6.0),
            Align2::LEFT_TOP,
            title,
            egui::FontId::proportional(13.0),
            ink,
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

    fn paint_box(
        &self,
        ui: &Ui,
        painter: &egui::Painter,
        frame: &Frame,
        camera: Camera,
        ink: Color32,
    ) {
        let (spec, plane, style) = (
            frame.pane_runs.panes[frame.display.run].spec(),
            frame.display.slice.subject.plane,
            self.style,
        );
        walls(painter, spec, camera, false);
        if let Some(volume) = &frame.volume {
            let surfaces = Isosurfaces {
                volume: volume.clone(),
                scale: frame.scale,
                camera,
                plane,
                style,
            };
            painter.add(Callback::new_paint_callback(camera.rect, surfaces));
            let occluders = lines::Occluders {
                volume,
                camera,
                plane,
                style,
                limit: frame.scale.limit,
            };
            if let Some(found) = frame.panes[frame.display.run]
                .snapshot
                .as_ref()
                .and_then(|it| it.lines.as_ref())
            {
                lines::paint(painter, found, frame.stroke_scales.lines, &occluders, ink);
            }
        }
        walls(painter, spec, camera, true);
        labels(ui, painter, spec, camera, ink);
    }

    fn follow_pointer(&mut self, ui: &Ui, rect: Rect, usual_pitch: f64) {
        let response = ui.interact(rect, ui.make_persistent_id("box"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "The box in 3D"));
        let is_pinching = ui.input(|input| input.multi_touch().is_some());
        let drag = response.drag_delta() * f32::from(!is_pinching);
        let turn = 0.01 * (drag + 12.0 * arrow_keys(ui, &response));
        self.yaw -= f64::from(turn.x);
        self.pitch = (usual_pitch + self.pitch + f64::from(turn.y))
            .clamp(0.02 - FRAC_PI_2, FRAC_PI_2 - 0.02)
            - usual_pitch;
        if response.hovered() || response.dragged() {
            self.zoom(wheel_zoom(ui));
        }
        response.on_hover_cursor(egui::CursorIcon::Grab);
    }
}

/// Each wall has a border in the colour of its type, and no tint, which would muddy the field's.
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
            Stroke::new(if near { 1.2 } else { 1.6 }, own),
        ));
    }
}

/// The far end of each axis, and a key to the walls' colours.
fn labels(ui: &Ui, painter: &egui::Painter, spec: &Spec, camera: Camera, ink: Color32) {
    let along = |axis: Axis| Vector::ith(axis.index(), spec.domain.size[axis.index()]);
    let from_centre = |point: &Point| camera.to_screen(*point).distance(camera.rect.center());
    // A corner behind the field gives way to the next one at that end.
    let far_end = |axis: Axis| {
        let [own, next] =
            [Vector::zeros(), along(axis.others()[0])].map(|it| Point::from(along(axis) + it));
        if from_centre(&own) < 0.6 * from_centre(&next) {
            next
        } else {
            own
        }
    };
    let ends = Axis::ALL.map(|axis| {
        (
            far_end(axis),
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
        let at = camera.rect.left_bottom() - vec2(-8.0, 12.0 + 16.0 * row as f32);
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
