//! A slice, drawn by its shader.

use std::{collections::HashMap, sync::Arc};

use eframe::{
    egui_wgpu::{Callback, CallbackResources, CallbackTrait, RenderState, ScreenDescriptor},
    wgpu,
};
use egui::{PaintCallbackInfo, Rect, Ui};

use super::gpu::{Inputs, Pipeline, in_pixels, map_row};
use crate::{field::Slice, figure::ColourScale};

/// Which picture this is, since each keeps a texture of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::app) enum Slot {
    Pane(usize),
    Inspector(usize),
}

pub(in crate::app) struct SliceImage {
    pub slot: Slot,
    pub slice: Arc<Slice>,
    /// Another slice of the same shape, and its weight.
    pub blend: Option<(Arc<Slice>, f64)>,
    pub scale: ColourScale,
    /// The shares of the slice that are seen from left to right, and from bottom to top.
    pub seen: [[f32; 2]; 2],
    /// Whether the slice's second axis runs across the screen.
    pub transposed: bool,
    pub contours: bool,
}

impl SliceImage {
    pub fn paint(self, ui: &Ui, rect: Rect) {
        ui.painter().add(Callback::new_paint_callback(
            rect,
            Placed {
                picture: self,
                rect,
            },
        ));
    }

    /// The values over the scale's limit, at every `stride`th point, and the shape that they have.
    fn texels(&self, max_size: usize) -> (Vec<f32>, [usize; 2]) {
        // What has blown up stays far off the scale, but must stay finite for interpolation.
        const FAR: f64 = 1e6;
        let [columns, rows] = self.slice.shape;
        let scaled = |value: f64| if value.is_nan() { FAR } else { (value / self.scale.limit).clamp(-FAR, FAR) } as f32;
        let values = self.slice.values.iter();
        let texels: Vec<f32> = match self
            .blend
            .as_ref()
            .filter(|(other, _)| other.shape == self.slice.shape)
        {
            Some((other, weight)) => values
                .zip(&other.values)
                .map(|(value, other)| scaled(value + weight * (other - value)))
                .collect(),
            None => values.copied().map(scaled).collect(),
        };
        let stride = columns.max(rows).div_ceil(max_size);
        if stride == 1 {
            return (texels, [columns, rows]);
        }
        let strides = [columns, rows].map(|count| if count > max_size { stride } else { 1 });
        let thinned = texels
            .chunks(columns)
            .step_by(strides[1])
            .flat_map(|row| row.iter().step_by(strides[0]))
            .copied()
            .collect();
        (
            thinned,
            [columns.div_ceil(strides[0]), rows.div_ceil(strides[1])],
        )
    }
}

pub(super) struct Painter {
    pipeline: Pipeline,
    slots: HashMap<Slot, Option<Inputs>>,
}

impl Painter {
    pub fn new(graphics: &RenderState) -> Self {
        Self {
            pipeline: Pipeline::new(
                graphics,
                include_str!("slice.wgsl"),
                wgpu::TextureFormat::R32Float,
                wgpu::TextureDimension::D2,
            ),
            slots: HashMap::new(),
        }
    }
}

struct Placed {
    picture: SliceImage,
    rect: Rect,
}

impl CallbackTrait for Placed {
    fn prepare(
        &self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        screen: &ScreenDescriptor,
        _: &mut wgpu::CommandEncoder,
        resources: &mut CallbackResources,
    ) -> Vec<wgpu::CommandBuffer> {
        if let Some(Painter { pipeline, slots }) = resources.get_mut() {
            let picture = &self.picture;
            let line_width = if picture.contours {
                1.2 * screen.pixels_per_point
            } else {
                0.0
            };
            let [across, up] = picture.seen;
            let uniform = [
                in_pixels(self.rect, screen.pixels_per_point),
                [across[0], across[1], up[0], up[1]],
                [
                    map_row(picture.scale.map()),
                    f32::from(picture.transposed),
                    line_width,
                    f32::from(!picture.scale.signed),
                ],
            ];
            let (texels, [columns, rows]) =
                picture.texels(device.limits().max_texture_dimension_2d as usize);
            pipeline.upload(
                (device, queue),
                slots.entry(picture.slot).or_default(),
                bytemuck::bytes_of(&uniform),
                [columns, rows, 1],
                bytemuck::cast_slice(&texels),
            );
        }
        Vec::new()
    }

    fn paint(
        &self,
        _: PaintCallbackInfo,
        pass: &mut wgpu::RenderPass<'static>,
        resources: &CallbackResources,
    ) {
        if let Some(Painter { pipeline, slots }) = resources.get()
            && let Some(Some(inputs)) = slots.get(&self.picture.slot)
        {
            pipeline.draw(pass, inputs);
        }
    }
}
