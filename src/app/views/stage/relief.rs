//! A field in a plane as a lit landscape, on which metal stands up.

use egui::{Color32, Mesh, Painter};

use super::volume::Camera;
use crate::{
    app::{views::theme, worker::Frame},
    figure::{MaskView, Raster, Tint},
    geometry::{Point, Vector},
    scenario::Spec,
    simulation::Change,
};

/// The objects on the landscape's points, kept until they change.
#[derive(Default)]
pub(super) struct Relief(Option<(Spec, MaskView, Option<Vec<Tint>>)>);

impl Relief {
    /// The room that it takes: the plane, and a height.
    pub fn size([width, depth]: [f64; 2]) -> [f64; 3] {
        [width, depth, 0.2 * (width * depth).sqrt()]
    }

    pub fn paint(&mut self, painter: &Painter, frame: &Frame, spec: &Spec, camera: Camera) {
        const POINTS: f64 = 30_000.0;
        let (pane, size, scale) = (&frame.panes[frame.display.run], camera.size, frame.scale);
        let shape @ [columns, rows] = [size.x / size.y, size.y / size.x]
            .map(|ratio| ((POINTS * ratio).sqrt() as usize).clamp(8, 600));
        let view = MaskView {
            plane: frame.display.slice.subject.plane,
            seen: [[0.0, size.x], [0.0, size.y]],
            order: [0, 1],
            shape,
            metal: scale.map().metal(),
        };
        self.0
            .take_if(|(old, seen, _)| *seen != view || Change::between(old, spec) > Change::Probes);
        let (.., tints) = self
            .0
            .get_or_insert_with(|| (spec.clone(), view, Raster::new(spec, view).paint(false)));
        let (pitch, shades) = (
            [size.x / columns as f64, size.y / rows as f64],
            scale.map().table(256),
        );
        let point_at = |index: usize| {
            let (column, row) = (index % columns, index / columns);
            let at = [
                (column as f64 + 0.5) * pitch[0],
                (row as f64 + 0.5) * pitch[1],
            ];
            let value = pane
                .blended(|it| Some(it.slice.value_at(at)))
                .filter(|it| it.is_finite())
                .unwrap_or(0.0);
            let (tint, share) = tints.as_ref().map_or((view.metal, 0.0), |it| {
                it[(rows - 1 - row) * columns + column]
            });
            let position = scale.position(value);
            // A peak off the scale is rounded off, and not cut.
            let height = 0.5 + 0.5 * (1.6 * position - 0.8).tanh();
            let height = if tint == view.metal {
                height + f64::from(share) * (0.9 - height)
            } else {
                height
            };
            let colour = theme::colour(shades[(255.0 * position.clamp(0.0, 1.0)) as usize])
                .lerp_to_gamma(theme::colour(tint), share);
            (Point::new(at[0], at[1], height * size.z), colour)
        };
        let points = Vec::from_iter((0..columns * rows).map(point_at));
        let lamp = (Vector::new(-0.5, 0.3, 1.2) - camera.ahead).normalize();
        let mut mesh = Mesh::default();
        for (index, &(point, colour)) in points.iter().enumerate() {
            let slope = |stride: usize, place: usize, count: usize, pitch: f64| {
                let [low, high] = [
                    index - stride * usize::from(place > 0),
                    index + stride * usize::from(place + 1 < count),
                ];
                (points[high].0.z - points[low].0.z) / (2.0 * pitch)
            };
            let normal = Vector::new(
                -slope(1, index % columns, columns, pitch[0]),
                -slope(columns, index / columns, rows, pitch[1]),
                1.0,
            );
            let light = normal.normalize().dot(&lamp).max(0.0) as f32;
            // A little white keeps the shape visible where the colour is black.
            let lit = Color32::BLACK
                .lerp_to_gamma(colour, 0.45 + 0.55 * light)
                .lerp_to_gamma(Color32::WHITE, 0.2 * light.powi(8));
            mesh.colored_vertex(camera.to_screen(point), lit);
        }
        // Far cells come first, so that near ones cover them.
        let far_to_near = |count: usize, ahead: f64| {
            (0..count - 1).map(move |k| if ahead > 0.0 { count - 2 - k } else { k })
        };
        for row in far_to_near(rows, camera.ahead.y) {
            for column in far_to_near(columns, camera.ahead.x) {
                let [here, above] = [row, row + 1].map(|row| (row * columns + column) as u32);
                mesh.indices
                    .extend([here, here + 1, above, here + 1, above + 1, above]);
            }
        }
        painter.add(mesh);
    }
}
