//! The objects and the current densities on a slice.

use egui::{Color32, ColorImage, Rect, TextureHandle, TextureOptions, Ui, pos2};

use super::{pane::Pane, viewport::ScreenMap};
use crate::{
    app::views::theme,
    figure::{MaskView, Raster},
    scenario::Spec,
    simulation::Change,
};

/// Each pane's mask, kept until the settings or the view change.
#[derive(Default)]
pub(super) struct Masks(Vec<Option<Mask>>);

struct Mask {
    spec: Spec,
    view: MaskView,
    texture: Option<TextureHandle>,
}

impl Masks {
    pub fn paint(&mut self, ui: &Ui, pane: Pane, map: ScreenMap) {
        const MAX_POINTS: f32 = 1024.0;
        let size = map.rect.size() * (MAX_POINTS / map.rect.size().max_elem()).min(1.0);
        let view = MaskView {
            plane: pane.frame.display.slice.subject.plane,
            seen: map.seen,
            order: map.order,
            shape: [size.x, size.y].map(|length| (length as usize).max(2)),
            metal: pane.frame.scale.map().metal(),
        };
        self.0.resize_with(pane.frame.panes.len(), || None);
        let (spec, kept) = (pane.spec(), &mut self.0[pane.index]);
        kept.take_if(|mask| {
            mask.view != view || Change::between(&mask.spec, spec) > Change::Probes
        });
        let mask = kept.get_or_insert_with(|| {
            let texture = Raster::new(spec, view).paint(true).map(|tints| {
                let colour = |(colour, share)| theme::colour(colour).gamma_multiply(share);
                let image = ColorImage::new(view.shape, tints.into_iter().map(colour).collect());
                ui.ctx().load_texture("mask", image, TextureOptions::LINEAR)
            });
            Mask {
                spec: spec.clone(),
                view,
                texture,
            }
        });
        if let Some(texture) = &mask.texture {
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            ui.painter()
                .image(texture.id(), map.rect, whole, Color32::WHITE);
        }
    }
}
