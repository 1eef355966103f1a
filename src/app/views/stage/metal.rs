//! The conductors on a slice.

use egui::{Color32, ColorImage, TextureHandle, Ui, pos2};

use super::{pane::Pane, viewport::ScreenMap};
use crate::{
    app::views::theme,
    field::Plane,
    figure::{METAL_COLOUR, metal_mask},
    scenario::Object,
};

/// Each pane's picture of the conductors, kept until they or the plane move.
#[derive(Default)]
pub(super) struct Metal(Vec<Option<Mask>>);

struct Mask {
    objects: Vec<Object>,
    plane: Plane,
    extent: [f64; 2],
    texture: Option<TextureHandle>,
}

impl Metal {
    const POINTS: f64 = 640.0;

    pub fn paint(&mut self, ui: &Ui, pane: Pane, map: ScreenMap) {
        let (spec, plane) = (pane.spec(), pane.frame.display.slice.subject.plane);
        self.0.resize_with(pane.frame.panes.len(), || None);
        let kept = &mut self.0[pane.index];
        kept.take_if(|mask| {
            mask.objects != spec.objects || mask.plane != plane || mask.extent != map.extent
        });
        let mask = kept.get_or_insert_with(|| {
            let shape = map
                .extent
                .map(|length| (Self::POINTS * length / map.extent[0].max(map.extent[1])) as usize);
            let texture = metal_mask(spec, plane, shape).map(|mask| {
                let pixels = mask
                    .values
                    .iter()
                    .map(|&share| theme::colour(METAL_COLOUR).gamma_multiply(share as f32))
                    .collect();
                ui.ctx().load_texture(
                    "metal",
                    ColorImage::new(mask.shape, pixels),
                    egui::TextureOptions::LINEAR,
                )
            });
            Mask {
                objects: spec.objects.clone(),
                plane,
                extent: map.extent,
                texture,
            }
        });
        let Some(texture) = &mask.texture else { return };
        let mut mesh = egui::Mesh::with_texture(texture.id());
        for corner in [
            map.rect.left_top(),
            map.rect.right_top(),
            map.rect.left_bottom(),
            map.rect.right_bottom(),
        ] {
            let at = map.to_plane(corner);
            let [u, v] = [0, 1].map(|d| (at[d] / map.extent[d]) as f32);
            mesh.vertices.push(egui::epaint::Vertex {
                pos: corner,
                uv: pos2(u, v),
                color: Color32::WHITE,
            });
        }
        mesh.indices = vec![0, 1, 2, 1, 2, 3];
        ui.painter().add(mesh);
    }
}
