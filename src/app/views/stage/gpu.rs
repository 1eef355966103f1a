//! What the two shaders share: a pipeline that covers the viewport, its inputs, and the colour maps.

use eframe::{
    egui_wgpu::{self, RenderState},
    wgpu,
};

use crate::figure::ColourMap;

const SHADES: u32 = 256;

/// Binding 0 is a uniform, 1 the colour maps, 2 the field and 3 a linear sampler.
pub(super) struct Pipeline {
    pipeline: wgpu::RenderPipeline,
    layout: wgpu::BindGroupLayout,
    maps: wgpu::TextureView,
    sampler: wgpu::Sampler,
    format: wgpu::TextureFormat,
    dimension: wgpu::TextureDimension,
}

/// One picture's own inputs.
pub(super) struct Inputs {
    field: wgpu::Texture,
    uniform: wgpu::Buffer,
    bindings: wgpu::BindGroup,
}

/// The row of a map in the texture of maps.
pub(super) fn map_row(map: ColourMap) -> f32 {
    f32::from(map as u8)
}

impl Pipeline {
    pub fn new(
        graphics: &RenderState,
        fragment: &str,
        format: wgpu::TextureFormat,
        dimension: wgpu::TextureDimension,
    ) -> Self {
        let device = &graphics.device;
        let source = format!(
            "const SRGB_TARGET = {};\n{}\n{fragment}",
            graphics.target_format.is_srgb(),
            include_str!("common.wgsl")
        );
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(source.into()),
        });
        // Not every driver can filter 32-bit floats, so the slice's shader interpolates by hand.
        let texture = |filterable, view_dimension| wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable },
            view_dimension,
            multisampled: false,
        };
        let is_solid = dimension == wgpu::TextureDimension::D3;
        let kinds = [
            wgpu::BindingType::Buffer {
                ty: wgpu::BufferBindingType::Uniform,
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            texture(true, wgpu::TextureViewDimension::D2),
            texture(
                is_solid,
                if is_solid {
                    wgpu::TextureViewDimension::D3
                } else {
                    wgpu::TextureViewDimension::D2
                },
            ),
            wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        ];
        let entries: Vec<_> = (0..)
            .zip(kinds)
            .map(|(binding, ty)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: wgpu::ShaderStages::FRAGMENT,
                ty,
                count: None,
            })
            .collect();
        let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &entries,
        });
        let target = wgpu::ColorTargetState {
            format: graphics.target_format,
            blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            write_mask: wgpu::ColorWrites::ALL,
        };
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(
                &device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                    label: None,
                    bind_group_layouts: &[Some(&layout)],
                    immediate_size: 0,
                }),
            ),
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: Some("cover"),
                buffers: &[],
                compilation_options: Default::default(),
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: Some("shade"),
                targets: &[Some(target)],
                compilation_options: Default::default(),
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        let maps = new_texture(
            device,
            wgpu::TextureFormat::Rgba8Unorm,
            wgpu::TextureDimension::D2,
            [SHADES as usize, ColourMap::ALL.len(), 1],
        );
        let shades = ColourMap::ALL
            .into_iter()
            .flat_map(|map| map.table(SHADES as usize));
        fill(
            &graphics.queue,
            &maps,
            &shades
                .flat_map(|[red, green, blue]| [red, green, blue, 255])
                .collect::<Vec<u8>>(),
        );
        let linear = wgpu::FilterMode::Linear;
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: linear,
            min_filter: linear,
            ..Default::default()
        });
        Self {
            pipeline,
            layout,
            maps: maps.create_view(&Default::default()),
            sampler,
            format,
            dimension,
        }
    }

    /// Uploads a picture's uniform and its field, making room for them if `inputs` has none that fits.
    pub fn upload(
        &self,
        gpu: (&wgpu::Device, &wgpu::Queue),
        inputs: &mut Option<Inputs>,
        uniform: &[u8],
        shape: [usize; 3],
        texels: &[u8],
    ) {
        let (device, queue) = gpu;
        inputs.take_if(|inputs| inputs.field.size() != extent(shape));
        let inputs = inputs.get_or_insert_with(|| {
            let field = new_texture(device, self.format, self.dimension, shape);
            let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
            let buffer = device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size: uniform.len() as u64,
                usage,
                mapped_at_creation: false,
            });
            let view = field.create_view(&Default::default());
            let resources = [
                buffer.as_entire_binding(),
                wgpu::BindingResource::TextureView(&self.maps),
                wgpu::BindingResource::TextureView(&view),
                wgpu::BindingResource::Sampler(&self.sampler),
            ];
            let entries: Vec<_> = (0..)
                .zip(resources)
                .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
                .collect();
            let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &self.layout,
                entries: &entries,
            });
            Inputs {
                field,
                uniform: buffer,
                bindings,
            }
        });
        queue.write_buffer(&inputs.uniform, 0, uniform);
        fill(queue, &inputs.field, texels);
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'static>, inputs: &Inputs) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &inputs.bindings, &[]);
        pass.draw(0..3, 0..1);
    }
}

/// A rectangle's corner and size in pixels.
pub(super) fn in_pixels(rect: egui::Rect, pixels_per_point: f32) -> [f32; 4] {
    [rect.left(), rect.top(), rect.width(), rect.height()].map(|length| length * pixels_per_point)
}

fn extent(shape: [usize; 3]) -> wgpu::Extent3d {
    let [width, height, depth_or_array_layers] = shape.map(|count| count as u32);
    wgpu::Extent3d {
        width,
        height,
        depth_or_array_layers,
    }
}

fn new_texture(
    device: &wgpu::Device,
    format: wgpu::TextureFormat,
    dimension: wgpu::TextureDimension,
    shape: [usize; 3],
) -> wgpu::Texture {
    let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
    device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: extent(shape),
        mip_level_count: 1,
        sample_count: 1,
        dimension,
        format,
        usage,
        view_formats: &[],
    })
}

fn fill(queue: &wgpu::Queue, texture: &wgpu::Texture, texels: &[u8]) {
    let size = texture.size();
    let bytes_per_row = Some(texels.len() as u32 / (size.height * size.depth_or_array_layers));
    queue.write_texture(
        texture.as_image_copy(),
        texels,
        wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row,
            rows_per_image: Some(size.height),
        },
        size,
    );
}

/// The pictures are light work, and a laptop's discrete graphics would only drain its battery.
pub(in crate::app) fn graphics_options() -> egui_wgpu::WgpuConfiguration {
    let mut options = egui_wgpu::WgpuConfiguration::default();
    if let egui_wgpu::WgpuSetup::CreateNew(setup) = &mut options.wgpu_setup {
        setup.power_preference =
            wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::LowPower);
    }
    options
}
