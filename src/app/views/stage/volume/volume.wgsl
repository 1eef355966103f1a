// The box, seen along parallel rays: lit isosurfaces of both signs, the shown plane, and the objects.
// Places are shares of the box, from 0 to 1 along each axis.

struct View {
    // The picture's corner and size, in pixels.
    rect: vec4f,
    // How the place moves from the picture's centre to its right edge, and to its top edge.
    right: vec4f,
    up: vec4f,
    // How it moves along a ray, over the length of the box's diagonal.
    ahead: vec4f,
    // The box's sides, and the isosurfaces' share of the scale, which is 0 for none.
    size: vec3f,
    level: f32,
    // The shown plane's unit normal, and its place along that.
    normal: vec3f,
    plane: f32,
    map_row: f32,
    // 1 if the scale starts at zero.
    is_magnitude: f32,
    // 1 if the field in front of the plane is cut away, and 1 if the plane is coloured.
    is_cut: f32,
    shows_plane: f32,
}

@group(0) @binding(0) var<uniform> view: View;
// Red is the field over the scale's limit, green the nearness to metal, and blue that to matter.
// Indexed z, y, x.
@group(0) @binding(2) var field: texture_3d<f32>;

const SAMPLES_PER_DIAGONAL = 96.0;
const METAL = vec3f(0.70, 0.72, 0.77);
const GLASS = vec3f(0.35, 0.85, 0.78);

fn sample_at(place: vec3f) -> vec4f {
    let shape = vec3f(textureDimensions(field));
    return textureSampleLevel(field, smoothly, (place.zyx * (shape - 1.0) + 0.5) / shape, 0.0);
}

fn colour_of(value: f32) -> vec3f {
    return colour_at(mix(0.5 + 0.5 * value, value, view.is_magnitude), view.map_row);
}

fn behind(front: vec4f, colour: vec3f, opacity: f32) -> vec4f {
    return front + (1.0 - front.a) * opacity * vec4f(colour, 1.0);
}

// The colour of the surface in one channel under a lamp above and left of the eye, and how
// nearly it is seen edge on.
fn lit(colour: vec3f, place: vec3f, channel: i32) -> vec4f {
    let reach = 1.0 / (vec3f(textureDimensions(field)).zyx - 1.0);
    let slope = vec3f(
        (sample_at(place + vec3f(reach.x, 0.0, 0.0)) - sample_at(place - vec3f(reach.x, 0.0, 0.0)))[channel],
        (sample_at(place + vec3f(0.0, reach.y, 0.0)) - sample_at(place - vec3f(0.0, reach.y, 0.0)))[channel],
        (sample_at(place + vec3f(0.0, 0.0, reach.z)) - sample_at(place - vec3f(0.0, 0.0, reach.z)))[channel],
    ) / (reach * view.size);
    let eye = -normalize(view.ahead.xyz * view.size);
    let lamp = normalize(eye + 0.7 * normalize(view.up.xyz * view.size) - 0.45 * normalize(view.right.xyz * view.size));
    let either = slope / max(length(slope), 1e-20);
    let normal = select(either, -either, dot(either, eye) < 0.0);
    let gleam = pow(saturate(dot(normal, normalize(lamp + eye))), 40.0);
    return vec4f(saturate(colour * (0.35 + 0.7 * saturate(dot(normal, lamp))) + 0.4 * gleam), 1.0 - dot(normal, eye));
}

@fragment
fn shade(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let across = 2.0 * (pixel.xy - view.rect.xy) / view.rect.zw - 1.0;
    let origin = 0.5 + across.x * view.right.xyz - across.y * view.up.xyz;
    let ahead = select(view.ahead.xyz, vec3f(1e-6), abs(view.ahead.xyz) < vec3f(1e-6));
    let entries = min(-origin / ahead, (1.0 - origin) / ahead);
    let exits = max(-origin / ahead, (1.0 - origin) / ahead);
    let entry = max(entries.x, max(entries.y, entries.z));
    let exit = min(exits.x, min(exits.y, exits.z));
    if entry >= exit {
        return vec4f(0.0);
    }

    let crossing = (clamp(view.plane, 1e-3, 0.999) - dot(origin, view.normal)) / dot(ahead, view.normal);
    let count = ceil(max((exit - entry) * SAMPLES_PER_DIAGONAL, 4.0));
    let stride = (exit - entry) / count;
    var seen = vec4f(0.0);
    var before = sample_at(origin + entry * ahead);
    // Metal that the walls cut is the wall of a cavity, and must not hide it.
    let opacity_of_metal = select(1.0, 0.22, before.g > 0.5);
    for (var index = 0.0; index < count && seen.a < 0.98; index += 1.0) {
        let start = entry + index * stride;
        let here = sample_at(origin + (start + stride) * ahead);
        if (here.g > 0.5) != (before.g > 0.5) {
            let depth = start + stride * (0.5 - before.g) / (here.g - before.g);
            let is_in_front = view.is_cut > 0.5 && depth < crossing;
            let opacity = select(1.0, select(opacity_of_metal, 0.08, is_in_front), before.g > 0.5);
            seen = behind(seen, lit(METAL, origin + depth * ahead, 1).rgb, opacity);
        }
        if (here.b > 0.5) != (before.b > 0.5) {
            let glass = lit(GLASS, origin + (start + stride * (0.5 - before.b) / (here.b - before.b)) * ahead, 2);
            seen = behind(seen, glass.rgb, 0.16 + 0.55 * glass.a * glass.a);
        }
        if index == floor((crossing - entry) / stride) && view.shows_plane > 0.5 {
            let value = sample_at(origin + crossing * ahead).r;
            // Where the field is weak, what lies behind shows through.
            seen = behind(seen, colour_of(value), 0.92 * smoothstep(0.25, 1.0, abs(value) / max(view.level, 0.08)));
        }
        for (var sign = -1.0; sign < 2.0 && view.level > 0.0; sign += 2.0) {
            let level = sign * view.level;
            if (here.r > level) != (before.r > level) {
                let depth = start + stride * (level - before.r) / (here.r - before.r);
                if view.is_cut < 0.5 || depth > crossing {
                    let surface = lit(colour_of(0.65 * sign), origin + depth * ahead, 0);
                    seen = behind(seen, surface.rgb, 0.72 + 0.28 * surface.a);
                }
            }
        }
        before = here;
    }
    return for_target(seen);
}
