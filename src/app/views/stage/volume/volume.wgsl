// The box, seen along parallel rays: the field as a cloud, three slices through it, and the objects.
// Places are shares of the box, from 0 to 1 along each axis.

struct View {
    // The picture's corner and size, in pixels.
    rect: vec4f,
    // How the place moves from the picture's centre to its right edge, and to its top edge.
    right: vec4f,
    up: vec4f,
    // How it moves along a ray, over the length of the box's diagonal.
    ahead: vec4f,
    // Where each slice lies; negative for none. The fourth is the cloud's density.
    slices: vec4f,
    // The first is 1 for the sequential map.
    map_row: vec4f,
}

@group(0) @binding(0) var<uniform> view: View;
// Red is the position on the colour scale, green the nearness to metal, and blue that to matter.
// Indexed z, y, x.
@group(0) @binding(2) var field: texture_3d<f32>;

const SAMPLES_PER_DIAGONAL = 72.0;
const METAL = vec3f(0.62, 0.64, 0.68);
const MATTER = vec3f(0.25, 0.72, 0.68);

fn sample_at(place: vec3f) -> vec4f {
    let shape = vec3f(textureDimensions(field));
    return textureSampleLevel(field, smoothly, (place.zyx * (shape - 1.0) + 0.5) / shape, 0.0);
}

fn magnitude(position: f32) -> f32 {
    return mix(abs(2.0 * position - 1.0), position, view.map_row.x);
}

fn behind(front: vec4f, colour: vec3f, opacity: f32) -> vec4f {
    return front + (1.0 - front.a) * opacity * vec4f(colour, 1.0);
}

// How brightly the surface in one channel is lit.
fn light(place: vec3f, channel: i32) -> f32 {
    let reach = 1.5 / vec3f(textureDimensions(field)).zyx;
    let slope = vec3f(
        (sample_at(place + vec3f(reach.x, 0.0, 0.0)) - sample_at(place - vec3f(reach.x, 0.0, 0.0)))[channel],
        (sample_at(place + vec3f(0.0, reach.y, 0.0)) - sample_at(place - vec3f(0.0, reach.y, 0.0)))[channel],
        (sample_at(place + vec3f(0.0, 0.0, reach.z)) - sample_at(place - vec3f(0.0, 0.0, reach.z)))[channel],
    );
    return 0.55 + 0.45 * abs(dot(slope, vec3f(0.3, 0.5, 0.81))) / max(length(slope), 1e-4);
}

@fragment
fn shade(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let across = 2.0 * (pixel.xy - view.rect.xy) / view.rect.zw - 1.0;
    let origin = 0.5 + across.x * view.right.xyz - across.y * view.up.xyz;
    let ahead = select(view.ahead.xyz, vec3f(1e-6), abs(view.ahead.xyz) < vec3f(1e-6));
    let low = -origin / ahead;
    let high = (1.0 - origin) / ahead;
    let entries = min(low, high);
    let exits = max(low, high);
    let entry = max(entries.x, max(entries.y, entries.z));
    let exit = min(exits.x, min(exits.y, exits.z));
    if entry >= exit {
        return vec4f(0.0);
    }

    let crossings = select((clamp(view.slices.xyz, vec3f(1e-3), vec3f(0.999)) - origin) / ahead, vec3f(1e9), view.slices.xyz < vec3f(0.0));
    let count = ceil(max((exit - entry) * SAMPLES_PER_DIAGONAL, 4.0));
    let stride = (exit - entry) / count;
    var seen = vec4f(0.0);
    var was_metal = sample_at(origin + entry * ahead).g > 0.5;
    var was_matter = false;
    for (var index = 0.0; index < count && seen.a < 0.98; index += 1.0) {
        let start = entry + index * stride;
        let place = origin + (start + 0.5 * stride) * ahead;
        let here = sample_at(place);
        if (here.g > 0.5) != was_metal {
            was_metal = !was_metal;
            seen = behind(seen, METAL * light(place, 1), 0.3);
        }
        if (here.b > 0.5) != was_matter {
            was_matter = !was_matter;
            seen = behind(seen, MATTER * light(place, 2), 0.22);
        }
        let strength = magnitude(here.r);
        seen = behind(seen, colour_at(here.r, view.map_row.x), 1.0 - exp(-view.slices.w * strength * strength * stride));
        for (var axis = 0; axis < 3; axis++) {
            if crossings[axis] >= start && crossings[axis] < start + stride {
                let cut = sample_at(origin + crossings[axis] * ahead);
                let colour = select(colour_at(cut.r, view.map_row.x), 0.6 * METAL, cut.g > 0.7);
                seen = behind(seen, colour * (0.86 + 0.07 * f32(axis)), 0.55 + 0.4 * saturate(2.0 * magnitude(cut.r)));
            }
        }
    }
    return for_target(seen);
}
