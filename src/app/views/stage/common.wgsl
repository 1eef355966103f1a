// The start of both shaders. Colours are sRGB, with alpha multiplied in.

@group(0) @binding(1) var maps: texture_2d<f32>;
@group(0) @binding(3) var smoothly: sampler;

// One triangle that covers the viewport.
@vertex
fn cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(f32(corner & 1u) * 4.0 - 1.0, f32(corner >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

// `position` runs from 0 at the bottom of the scale to 1 at its top.
fn colour_at(position: f32, row: f32) -> vec3f {
    let shades = f32(textureDimensions(maps).x);
    let place = vec2f((saturate(position) * (shades - 1.0) + 0.5) / shades, (row + 0.5) / f32(textureDimensions(maps).y));
    return textureSampleLevel(maps, smoothly, place, 0.0).rgb;
}

fn for_target(colour: vec4f) -> vec4f {
    if SRGB_TARGET {
        return vec4f(pow(colour.rgb, vec3f(2.2)), colour.a);
    }
    return colour;
}
