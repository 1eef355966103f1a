//! Handing a volume to its shader.

use std::sync::Arc;

use eframe::{
    egui_wgpu::{CallbackResources, CallbackTrait, RenderState, ScreenDescriptor},
    wgpu,
};
use egui::PaintCallbackInfo;

use super::{Style, camera::Camera};
use crate::{
    app::{
        views::stage::gpu::{Inputs, Pipeline, in_pixels, map_row},
        worker::Volume,
    },
    field::Plane,
    figure::ColourScale,
};

pub(in crate::app::views::stage) struct Painter {
    pipeline: Pipeline,
    inputs: Option<Inputs>,
    /// The last volume, the limit of its scale, and the texels that were made of the two.
    texels: Option<(Arc<Volume>, f64, Vec<[u16; 4]>)>,
}

impl Painter {
    pub fn new(graphics: &RenderState) -> Self {
        Self {
            pipeline: Pipeline::new(
                graphics,
                include_str!("volume.wgsl"),
                wgpu::TextureFormat::Rgba16Float,
                wgpu::TextureDimension::D3,
            ),
            inputs: None,
            texels: None,
        }
    }
}

pub(super) struct Isosurfaces {
    pub volume: Arc<Volume>,
    pub scale: ColourScale,
    pub camera: Camera,
    pub plane: Plane,
    pub style: Style,
}

fn texels_of(volume: &Volume, limit: f64) -> Vec<[u16; 4]> {
    // What has blown up must stay finite for interpolation.
    let scaled = |value: f64| {
        if value.is_nan() {
            4.0
        } else {
            (value / limit).clamp(-4.0, 4.0) as f32
        }
    };
    let points = volume.values.iter().zip(volume.objects.iter());
    points
        .map(|(&value, near)| {
            [scaled(value), near.metal, near.matter, 0.0]
                .map(|it| half::f16::from_f32(it).to_bits())
        })
        .collect()
}

impl CallbackTrait for Isosurfaces {
    fn prepare(
        &self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        screen: &ScreenDescriptor,
        _: &mut wgpu::CommandEncoder,
        resources: &mut CallbackResources,
    ) -> Vec<wgpu::CommandBuffer> {
        if let Some(Painter {
            pipeline,
            inputs,
            texels,
        }) = resources.get_mut()
        {
            let (
                [right, up, ahead],
                size,
                Self {
                    style,
                    scale,
                    plane,
                    ..
                },
            ) = (self.camera.rays(), self.camera.size, self);
            let mut normal = [0.0, 0.0, 0.0, (plane.at / size[plane.axis.index()]) as f32];
            normal[plane.axis.index()] = 1.0;
            let uniform = [
                in_pixels(self.camera.rect, screen.pixels_per_point),
                right,
                up,
                ahead,
                size.normalize()
                    .cast::<f32>()
                    .push(style.level * f32::from(style.shows_surfaces))
                    .into(),
                normal,
                [
                    map_row(scale.map()),
                    f32::from(!scale.signed),
                    f32::from(style.is_cut),
                    f32::from(style.is_cut || !style.shows_surfaces),
                ],
            ];
            texels.take_if(|(volume, limit, _)| {
                !Arc::ptr_eq(volume, &self.volume) || *limit != scale.limit
            });
            let (.., texels) = texels.get_or_insert_with(|| {
                (
                    Arc::clone(&self.volume),
                    scale.limit,
                    texels_of(&self.volume, scale.limit),
                )
            });
            let (columns, rows, layers) = self.volume.values.dim();
            pipeline.upload(
                (device, queue),
                inputs,
                bytemuck::bytes_of(&uniform),
                [layers, rows, columns],
                bytemuck::cast_slice(texels),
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
            ..
        }) = resources.get()
        {
            pipeline.draw(pass, inputs);
        }
    }
}
