//! Drawing one slice: its colours, contour lines, walls, sources and probes.

use super::{
    canvas::{Anchor, Area, Canvas, INK, Pen, Position, WHITE, mix},
    page::{Dot, LegendEntry},
    text_style::TextStyle,
};
use crate::{
    field::{MeshSection, Plane, Slice},
    figure::{
        CLUSTER_COLOUR, ColourMap, ColourScale, Line, MATTER_OPACITY, OnPlane, PANEL_COLOUR,
        PlaneMarks, Rgb, SOURCE_COLOUR, Snapshot, StrokeScales, arrow_strokes, matter_style,
        wall_colour, wall_line,
    },
    scenario::{Object, WallKind, Word},
};

/// Contour lines lie at multiples of this share of the scale's limit.
const CONTOUR_SPACING: f64 = 0.2;
const WALL_WIDTH: f32 = 6.0;
pub(super) const NO_VALUE: Rgb = [200; 3];

/// The colour of a contour line on `fill`.
pub(super) fn contour_colour(fill: Rgb, map: ColourMap) -> Rgb {
    mix(fill, map.ink(), 0.5)
}

pub(super) fn draw_field(
    canvas: &mut Canvas,
    area: Area,
    slice: &Slice,
    scale: ColourScale,
    contours: bool,
) {
    const SHADES: usize = 512;
    let [columns, rows] = canvas.pixels_in(area);
    let values: Vec<f64> = (0..rows * columns)
        .map(|index| {
            let shares = [
                ((index % columns) as f64 + 0.5) / columns as f64,
                1.0 - ((index / columns) as f64 + 0.5) / rows as f64,
            ];
            let value = slice.value_at([0, 1].map(|d| shares[d] * slice.extent[d]));
            // Only a difference of magnitudes can be negative on their scale.
            if scale.signed { value } else { value.abs() }
        })
        .collect();
    let shades = scale.map().table(SHADES);
    let level = |column: usize, row: usize| {
        values[row.min(rows - 1) * columns + column.min(columns - 1)]
            / (CONTOUR_SPACING * scale.limit)
    };
    canvas.shade(area, |column, row| {
        let value = values[row * columns + column];
        if !value.is_finite() {
            return NO_VALUE;
        }
        let fill =
            shades[(scale.position(value).clamp(0.0, 1.0) * (SHADES - 1) as f64).round() as usize];
        let (here, nearest) = (level(column, row), level(column, row).round());
        // A line at zero would trace round-off, and one at the limit would speckle the peaks.
        if !contours || nearest == 0.0 || nearest.abs() * CONTOUR_SPACING > 0.99 {
            return fill;
        }
        let across = level(column + 1, row) - level(column.saturating_sub(1), row);
        let down = level(column, row + 1) - level(column, row.saturating_sub(1));
        let slope = 0.5 * across.hypot(down);
        let coverage = if slope > 1e-9 {
            1.1 - (here - nearest).abs() / slope
        } else {
            0.0
        };
        mix(fill, contour_colour(fill, scale.map()), coverage as f32)
    });
}

/// The arrows, the field lines and the signs on metal, each on the scale of its own peak.
pub(super) fn draw_strokes(
    canvas: &mut Canvas,
    area: Area,
    snapshot: &Snapshot,
    plane: Plane,
    map: ColourMap,
) {
    let (extent, scales) = (
        snapshot.slice.extent,
        StrokeScales::default().reaching(snapshot),
    );
    let arrows = snapshot.arrows.iter().flat_map(|arrows| {
        let read = |at| {
            arrows
                .components
                .each_ref()
                .map(|it| it.value_at(at) / scales.arrows)
        };
        arrow_strokes(
            extent.map(|side| [0.0, side]),
            extent[0].max(extent[1]) / 30.0,
            read,
        )
    });
    let boldest = (area.width.max(area.height) / 300.0).clamp(1.0, 2.6);
    for stroke in arrows.chain(snapshot.strokes(plane, scales)) {
        let position =
            |point: &OnPlane| area.at([0, 1].map(|d| (point[d] / extent[d]).clamp(0.0, 1.0)));
        canvas.stroke(
            &Vec::from_iter(stroke.points.iter().map(position)),
            Pen::solid(map.ink(), boldest * stroke.strength),
        );
    }
}

pub(super) fn density_entry() -> LegendEntry {
    LegendEntry {
        name: "current density, at half its peak".to_owned(),
        pen: Pen::solid(SOURCE_COLOUR, 3.0),
        dot: None,
    }
}

/// `None` for vacuum.
pub(super) fn object_entry(object: &Object, map: ColourMap) -> Option<LegendEntry> {
    let (name, colour) = match object.matter() {
        Some(matter) => {
            let (name, colour) = matter_style(matter.leading_property()?);
            (name, mix(WHITE, colour, 1.5 * MATTER_OPACITY))
        }
        None => ("metal", map.metal()),
    };
    Some(LegendEntry {
        name: name.to_owned(),
        pen: Pen::solid(colour, 14.0),
        dot: None,
    })
}

/// A field that varies along one axis alone, as a curve against the colour scale's values.
pub(super) fn draw_profile(
    canvas: &mut Canvas,
    area: Area,
    slice: &Slice,
    scale: ColourScale,
    along: usize,
) {
    let count = slice.shape[along];
    let position = |index: usize| {
        let share = index as f64 / (count - 1) as f64;
        let value = slice.value_at(slice.extent.map(|length| share * length));
        value
            .is_finite()
            .then(|| area.at([share, scale.profile_share(value).clamp(0.0, 1.0)]))
    };
    let positions: Vec<Position> = (0..count).filter_map(position).collect();
    let ink = scale.map().ink();
    canvas.stroke(&positions, Pen::solid(ink.map(|it| 255 - it), 6.0));
    canvas.stroke(&positions, Pen::solid(ink, 3.0));
}

/// `place` gives a point of the plane as shares of the area.
pub(super) fn draw_marks(
    canvas: &mut Canvas,
    area: Area,
    marks: &PlaneMarks,
    mesh: Option<&MeshSection>,
    place: impl Fn(OnPlane) -> [f64; 2],
) {
    let position = |point: OnPlane| area.at(place(point).map(|share| share.clamp(0.0, 1.0)));
    let walls = marks
        .walls
        .iter()
        .map(|wall| (&wall.ends[..], wall.kind, wall.driven));
    let patches = marks
        .patches
        .iter()
        .map(|patch| (&patch.outline[..], patch.kind, patch.driven));
    for (outline, kind, driven) in walls.chain(patches) {
        let positions: Vec<Position> = outline.iter().copied().map(position).collect();
        let ground = if driven { SOURCE_COLOUR } else { WHITE };
        canvas.stroke(&positions, Pen::solid(ground, WALL_WIDTH));
        canvas.stroke(&positions, wall_pen(kind));
    }
    if let Some(mesh) = mesh {
        draw_mesh(canvas, area, mesh, position);
    }
    for mark in &marks.instruments {
        let (positions, (colour, line)) = (
            Vec::from_iter(mark.outline.iter().copied().map(position)),
            mark.kind.style(),
        );
        canvas.stroke(&positions, Pen::solid(WHITE, 6.0));
        canvas.stroke(
            &positions,
            Pen {
                colour,
                width: 3.5,
                line,
            },
        );
        let ([x, y], is_right) = (positions[0], place(mark.outline[0])[0] > 0.7);
        let at = [
            x + if is_right { -10.0 } else { 10.0 },
            (y - 16.0).max(area.top + 18.0),
        ];
        let label = TextStyle::SMALL.shortened(&mark.label, (0.3 * area.width).max(120.0));
        canvas.outlined_text(
            &label,
            at,
            if is_right { Anchor::End } else { Anchor::Start },
            TextStyle::SMALL,
        );
    }
    for source in &marks.sources {
        let positions: Vec<Position> = source.outline.iter().copied().map(position).collect();
        match (&positions[..], source.in_plane) {
            (&[at], true) => Dot::Ringed.draw(canvas, at, SOURCE),
            (&[at], false) => draw_ring(canvas, at, SOURCE_COLOUR),
            (_, true) => {
                canvas.stroke(&positions, Pen::solid(INK, SOURCE.width + 3.0));
                canvas.stroke(&positions, SOURCE);
            }
            (_, false) => canvas.stroke(
                &positions,
                Pen {
                    line: Line::Dotted,
                    ..SOURCE
                },
            ),
        }
    }
    for probe in &marks.probes {
        let [x, y] = position(probe.at);
        if probe.in_plane {
            Dot::Ringed.draw(canvas, [x, y], PROBE)
        } else {
            draw_ring(canvas, [x, y], INK)
        }
        let (offset, anchor) = if place(probe.at)[0] > 0.7 {
            (-15.0, Anchor::End)
        } else {
            (15.0, Anchor::Start)
        };
        let name = TextStyle::SMALL.shortened(&probe.name, (0.3 * area.width).max(60.0) - 15.0);
        canvas.outlined_text(
            &name,
            [x + offset, (y - 12.0).max(area.top + 16.0)],
            anchor,
            TextStyle::SMALL,
        );
    }
}

fn draw_mesh(
    canvas: &mut Canvas,
    area: Area,
    mesh: &MeshSection,
    position: impl Fn(OnPlane) -> Position,
) {
    for cluster in &mesh.clusters {
        let pen = Pen::solid(CLUSTER_COLOUR, 1.3 * cluster.line_width());
        canvas.stroke(&cluster.outline().map(&position), pen);
    }
    let pitch = (area.width * area.height / mesh.particles.len().max(1) as f32).sqrt();
    let radius = (0.09 * pitch).clamp(1.0, 3.0);
    for &particle in &mesh.particles {
        canvas.disc(position(particle), 1.4 * radius, WHITE);
        canvas.disc(position(particle), radius, INK);
    }
    for segment in mesh.panels.iter().flat_map(|panel| &panel.segments) {
        canvas.stroke(&segment.map(&position), Pen::solid(PANEL_COLOUR, radius));
    }
    for panel in &mesh.panels {
        canvas.disc(position(panel.centre), 2.0 * radius, INK);
        canvas.disc(position(panel.centre), 1.6 * radius, PANEL_COLOUR);
    }
}

pub(super) fn mesh_entries(mesh: &MeshSection) -> Vec<LegendEntry> {
    let dot = Pen {
        colour: INK,
        ..PROBE
    };
    let entries = [
        (mesh.particles.len(), "particle", dot, Some(Dot::Step)),
        (
            mesh.panels.len(),
            "panel",
            Pen::solid(PANEL_COLOUR, 3.0),
            Some(Dot::Step),
        ),
        (
            mesh.clusters.len(),
            "treecode cluster",
            Pen::solid(CLUSTER_COLOUR, 3.0),
            None,
        ),
    ];
    let shown = entries.into_iter().filter(|&(count, ..)| count > 0);
    shown
        .map(|(_, name, pen, dot)| LegendEntry {
            name: name.to_owned(),
            pen,
            dot,
        })
        .collect()
}

const SOURCE: Pen = Pen::solid(SOURCE_COLOUR, 4.0);
const PROBE: Pen = Pen {
    colour: WHITE,
    width: 0.0,
    line: Line::None,
};

/// The mark of something that lies off the plane.
fn draw_ring(canvas: &mut Canvas, [x, y]: Position, colour: Rgb) {
    let turn = |step: u8| (f32::from(step) * std::f32::consts::TAU / 24.0).sin_cos();
    let ring: Vec<Position> = (0..=24)
        .map(turn)
        .map(|(down, right)| [x + 7.0 * right, y + 7.0 * down])
        .collect();
    canvas.stroke(&ring, Pen::solid(WHITE, 4.0));
    canvas.stroke(&ring, Pen::solid(colour, 2.0));
}

fn wall_pen(kind: WallKind) -> Pen {
    Pen {
        colour: wall_colour(kind),
        width: WALL_WIDTH,
        line: wall_line(kind),
    }
}

pub(super) fn legend_entries(marks: &PlaneMarks) -> Vec<LegendEntry> {
    let kinds = marks.walls.iter().map(|wall| wall.kind);
    let walls = kinds
        .chain(marks.patches.iter().map(|patch| patch.kind))
        .map(|kind| LegendEntry {
            name: format!("{} wall", kind.word()),
            pen: wall_pen(kind),
            dot: None,
        });
    let dot = |name: &str, pen: Pen| LegendEntry {
        name: name.to_owned(),
        pen: Pen {
            line: Line::None,
            ..pen
        },
        dot: Some(Dot::Ringed),
    };
    let driven = marks.walls.iter().any(|wall| wall.driven)
        || marks.patches.iter().any(|patch| patch.driven);
    let incoming = driven.then(|| LegendEntry {
        name: "incoming wave".to_owned(),
        pen: Pen::solid(SOURCE_COLOUR, WALL_WIDTH),
        dot: None,
    });
    let name = |what: &str, all_in_plane: bool| {
        if all_in_plane {
            what.to_owned()
        } else {
            format!("{what} (faint: off the plane)")
        }
    };
    let source = (!marks.sources.is_empty()).then(|| {
        dot(
            &name("source", marks.sources.iter().all(|s| s.in_plane)),
            SOURCE,
        )
    });
    let probe = (!marks.probes.is_empty()).then(|| {
        dot(
            &name("probe", marks.probes.iter().all(|p| p.in_plane)),
            PROBE,
        )
    });
    walls.chain(incoming).chain(source).chain(probe).collect()
}
