//! What is drawn over a slice: curves, walls, the mesh, sources, probes and findings.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, Ui, Vec2, pos2, vec2};

use super::{pane::Pane, viewport::ScreenMap};
use crate::{
    app::views::{theme, widgets::styled_line},
    field::projected,
    figure::{
        CLUSTER_COLOUR, ColourScale, Instrument, Line, OnPlane, PANEL_COLOUR, PlaneMarks,
        SOURCE_COLOUR, wall_colour, wall_line,
    },
    geometry::Face,
    scenario::{PlotKind, WallKind},
};

/// Marks lie on the field's colours, which are the same in both themes.
pub(super) const INK: Color32 = Color32::from_rgb(24, 26, 30);
const WALL_WIDTH: f32 = 6.0;

pub(super) fn paint(ui: &Ui, pane: Pane, map: ScreenMap) {
    let inside = ui.painter_at(map.rect);
    match pane.arrangement.profile {
        Some(_) => profile(&inside, pane, map),
        None => super::strokes::paint(&inside, pane, map),
    }
    let painter = ui.painter_at(map.rect.expand(WALL_WIDTH));
    let marks = PlaneMarks::new(
        pane.spec(),
        pane.frame.display.slice.subject.plane,
        pane.frame.time_of(pane.index),
    );
    let spots = |points: &[OnPlane]| -> Vec<Pos2> {
        points
            .iter()
            .map(|&point| map.rect.expand(2e3).clamp(map.to_screen(point)))
            .collect()
    };
    for wall in &marks.walls {
        let ends: Vec<Pos2> = spots(&wall.ends)
            .into_iter()
            .map(|end| map.rect.expand(20.0).clamp(end))
            .collect();
        wall_stroke(&painter, &ends, wall.kind, wall.driven, WALL_WIDTH);
        reflection(&inside, pane, wall.face, ends[0].lerp(ends[1], 0.75));
    }
    for patch in &marks.patches {
        wall_stroke(
            &painter,
            &spots(&patch.outline),
            patch.kind,
            patch.driven,
            WALL_WIDTH + 3.0,
        );
    }
    mesh(&painter, pane, map);
    for mark in &marks.instruments {
        let (points, ([red, green, blue], line)) = (spots(&mark.outline), mark.kind.style());
        let stroke = Stroke::new(2.5, Color32::from_rgb(red, green, blue));
        // An arrow's outline doubles back, which one path would draw with spikes.
        let segments = |stroke: Stroke| {
            points
                .windows(2)
                .map(move |ends| Shape::line_segment([ends[0], ends[1]], stroke))
        };
        painter.extend(segments(Stroke::new(
            5.5,
            if mark.kind == Instrument::Wave {
                INK
            } else {
                Color32::WHITE
            },
        )));
        match line {
            Line::Solid => painter.extend(segments(stroke)),
            _ => painter.extend(Shape::dashed_line(&points, stroke, 7.0, 4.0)),
        }
        if !mark.label.is_empty() {
            let at = map.inside(points[0], 4.0);
            let side = if at.x > map.rect.center().x {
                Align2::RIGHT_TOP
            } else {
                Align2::LEFT_TOP
            };
            tag(
                &painter,
                pos2(at.x, (at.y + 12.0).min(map.rect.bottom() - 22.0)),
                side,
                mark.label.clone(),
            );
        }
    }
    for source in &marks.sources {
        source_mark(&painter, &spots(&source.outline), source.in_plane);
    }
    for (index, probe) in marks.probes.iter().enumerate() {
        let fill = theme::series(
            ui,
            if pane.frame.pane_runs.is_comparison() {
                pane.index
            } else {
                index
            },
        );
        probe_mark(
            &painter,
            map.to_screen(probe.at),
            probe.in_plane.then_some(fill),
            &probe.name,
        );
    }
    findings(&painter, pane, map);
    // While playing, a difference is that of the blends, which are at one time.
    let contents = pane.contents();
    let shown = contents.blend.as_ref().map(|(snapshot, _)| snapshot);
    if let Some(caveat) = shown
        .or(contents.snapshot.as_ref())
        .and_then(|it| it.caveat.clone())
        && map.rect.size().min_elem() > 60.0
    {
        tag(
            &inside,
            map.rect.center_bottom(),
            Align2::CENTER_BOTTOM,
            caveat,
        );
    }
}

fn mesh(painter: &Painter, pane: Pane, map: ScreenMap) {
    let snapshot = pane.contents().snapshot.as_ref();
    let Some(mesh) = snapshot.and_then(|snapshot| snapshot.mesh.as_deref()) else {
        return;
    };
    let spot = |point: OnPlane| map.rect.expand(2e3).clamp(map.to_screen(point));
    for cluster in &mesh.clusters {
        let stroke = Stroke::new(cluster.line_width(), theme::colour(CLUSTER_COLOUR));
        painter.line(cluster.outline().map(spot).into(), stroke);
    }
    let pitch = (map.rect.area() / mesh.particles.len().max(1) as f32).sqrt();
    let radius = (0.09 * pitch).clamp(0.8, 2.0);
    for &particle in &mesh.particles {
        let rim = Stroke::new(0.4 * radius, Color32::WHITE);
        painter.circle(spot(particle), radius, INK, rim);
    }
    let colour = theme::colour(PANEL_COLOUR);
    for segment in mesh.panels.iter().flat_map(|panel| &panel.segments) {
        painter.line_segment(segment.map(spot), Stroke::new(radius, colour));
    }
    for panel in &mesh.panels {
        painter.circle(
            spot(panel.centre),
            1.6 * radius,
            colour,
            Stroke::new(0.7, INK),
        );
    }
}

fn wall_stroke(painter: &Painter, points: &[Pos2], kind: WallKind, is_driven: bool, width: f32) {
    painter.line(
        points.to_vec(),
        Stroke::new(
            width,
            if is_driven {
                theme::colour(SOURCE_COLOUR)
            } else {
                Color32::WHITE
            },
        ),
    );
    painter.extend(styled_line(
        points,
        wall_line(kind),
        Stroke::new(width, theme::colour(wall_colour(kind))),
    ));
}

pub(super) fn source_mark(painter: &Painter, spots: &[Pos2], in_plane: bool) {
    let gold = theme::colour(SOURCE_COLOUR);
    match (spots, in_plane) {
        (&[at], true) => painter.extend([
            Shape::circle_filled(at, 9.0, INK),
            Shape::circle_filled(at, 7.0, gold),
        ]),
        (&[at], false) => ring(painter, at, gold),
        (_, true) => painter.extend(
            [Stroke::new(7.0, INK), Stroke::new(4.5, gold)]
                .map(|stroke| Shape::line(spots.to_vec(), stroke)),
        ),
        (_, false) => painter.extend(styled_line(spots, Line::Dotted, Stroke::new(3.0, gold))),
    }
}

/// Without a `fill` it lies off the plane.
pub(super) fn probe_mark(painter: &Painter, at: Pos2, fill: Option<Color32>, name: &str) {
    if !painter.clip_rect().contains(at) {
        return;
    }
    match fill {
        Some(fill) => {
            painter.circle(at, 6.0, Color32::WHITE, Stroke::new(1.0, INK));
            painter.circle_filled(at, 4.0, fill);
        }
        None => ring(painter, at, INK),
    }
    let (offset, anchor) = if at.x > painter.clip_rect().right() - 70.0 {
        (-10.0, Align2::RIGHT_CENTER)
    } else {
        (10.0, Align2::LEFT_CENTER)
    };
    tag(
        painter,
        at + vec2(offset, -8.0),
        anchor,
        name.chars().take(16).collect(),
    );
}

fn ring(painter: &Painter, at: Pos2, colour: Color32) {
    painter.circle_stroke(at, 4.5, Stroke::new(3.5, Color32::WHITE));
    painter.circle_stroke(at, 5.5, Stroke::new(1.5, colour));
}

/// Words that can be read on any colour, moved to lie within the painter's clip.
pub(super) fn tag(painter: &Painter, at: Pos2, anchor: Align2, text: String) {
    let width = (painter.clip_rect().width() - 12.0).max(40.0);
    let galley = painter.layout(text, FontId::proportional(12.0), INK, width);
    let (rect, room) = (
        anchor
            .anchor_size(at, galley.size())
            .expand2(vec2(3.0, 0.5)),
        painter.clip_rect().shrink(3.0),
    );
    let rect = rect
        .translate((room.min - rect.min).max(Vec2::ZERO) + (room.max - rect.max).min(Vec2::ZERO));
    painter.rect_filled(rect, 3, Color32::from_white_alpha(225));
    painter.galley(rect.min + vec2(3.0, 0.5), galley, INK);
}

/// While the walls are inspected, each shows its meter's reading.
fn reflection(painter: &Painter, pane: Pane, face: Face, at: Pos2) {
    let plots = pane.cx.live.plots(PlotKind::Walls).filter(|plots| {
        plots.request.run == Some(pane.index) && pane.spec().view.plot == PlotKind::Walls
    });
    let reading = plots.and_then(|plots| plots.walls.as_ref()?.returned[face.index()]);
    if let Some(share) = reading.filter(|_| painter.clip_rect().expand(2.0).contains(at)) {
        tag(
            painter,
            at,
            Align2::CENTER_CENTER,
            format!("{:.0}% returns", 100.0 * share),
        );
    }
}

fn findings(painter: &Painter, pane: Pane, map: ScreenMap) {
    let plane = pane.frame.display.slice.subject.plane;
    let found = pane
        .contents()
        .status
        .iter()
        .flat_map(|status| status.findings.iter());
    for point in found
        .filter(|it| !pane.cx.document.intends(it))
        .filter_map(|it| it.at)
    {
        let at = map.rect.clamp(map.to_screen(projected(&point, plane)));
        painter.circle_stroke(at, 11.0, Stroke::new(4.0, Color32::WHITE));
        painter.circle_stroke(at, 12.0, Stroke::new(2.0, Color32::from_rgb(214, 110, 0)));
        tag(
            painter,
            at + vec2(0.0, 16.0),
            Align2::CENTER_TOP,
            "⚠".to_owned(),
        );
    }
}

pub(super) fn profile_height(rect: Rect, scale: ColourScale, value: f64) -> f32 {
    rect.bottom() - scale.profile_share(value).clamp(-0.1, 1.1) as f32 * rect.height()
}

fn profile(painter: &Painter, pane: Pane, map: ScreenMap) {
    let spot = |column: usize| {
        let x = map.rect.left() + column as f32;
        let at = map.to_plane(pos2(x, map.rect.center().y));
        let value = pane
            .contents()
            .blended(|snapshot| Some(snapshot.slice.value_at(at)))
            .filter(|value| value.is_finite())?;
        Some(pos2(x, profile_height(map.rect, pane.frame.scale, value)))
    };
    let curve: Vec<Pos2> = (0..=map.rect.width() as usize)
        .step_by(2)
        .filter_map(spot)
        .collect();
    let ink = pane.frame.scale.map().ink();
    painter.line(
        curve.clone(),
        Stroke::new(6.0, theme::colour(ink.map(|it| 255 - it))),
    );
    painter.line(curve, Stroke::new(3.0, theme::colour(ink)));
}
