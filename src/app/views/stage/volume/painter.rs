//! Handing a volume to its shader.

use std::sync::Arc;

use eframe::{
    egui_wgpu::{CallbackResources, CallbackTrait, RenderState, ScreenDescriptor},
    wgpu,
};
use egui::PaintCallbackInfo;

use super::camera::Camera;
use crate::{
    app::{
        views::stage::gpu::{Inputs, Pipeline, in_pixels, map_row},
        worker::Volume,
    },
    figure::ColourScale,
};

pub(in crate::app::views::stage) struct Painter {
    pipeline: Pipeline,
    inputs: Option<Inputs>,
}

impl Painter {
    pub fn new(graphics: &RenderState) -> Self {
        Self {
            pipeline: Pipeline::new(
                graphics,
                include_str!("volume.wgsl"),
                wgpu::TextureFormat::Rgba8Unorm,
                wgpu::TextureDimension::D3,
            ),
            inputs: None,
        }
    }
}

pub(super) struct Cloud {
    pub volume: Arc<Volume>,
    pub scale: ColourScale,
    pub camera: Camera,
    /// As shares of the box.
    pub slices: [Option<f32>; 3],
    pub density: f32,
}

impl CallbackTrait for Cloud {
    fn prepare(
        &self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        screen: &ScreenDescriptor,
        _: &mut wgpu::CommandEncoder,
        resources: &mut CallbackResources,
    ) -> Vec<wgpu::CommandBuffer> {
        if let Some(Painter { pipeline, inputs }) = resources.get_mut() {
            let ([right, up, ahead], [x, y, z]) =
                (self.camera.rays(), self.slices.map(|at| at.unwrap_or(-1.0)));
            let uniform = [
                in_pixels(self.camera.rect, screen.pixels_per_point),
                right,
                up,
                ahead,
                [x, y, z, self.density],
                [map_row(self.scale.map()); 4],
            ];
            let points = self.volume.values.iter().zip(self.volume.objects.iter());
            let texels: Vec<u8> = points
                .flat_map(|(&value, near)| {
                    [
                        self.scale.position(value) as f32,
                        near.metal,
                        near.matter,
                        0.0,
                    ]
                    .map(|share| (255.0 * share).round() as u8)
                })
                .collect();
            let (columns, rows, layers) = self.volume.values.dim();
            pipeline.upload(
                (device, queue),
                inputs,
                bytemuck::bytes_of(&uniform),
                [layers, rows, columns],
                &texels,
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
        if let Some(Painter {
            pipeline,
            inputs: Some(inputs),
        }) = resources.get()
        {
            pipeline.draw(pass, inputs);
        }
    }
}
