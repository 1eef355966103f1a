// A slice in filled colour, with contour lines one pixel wide at any zoom.

struct View {
    // The picture's corner and size, in pixels.
    rect: vec4f,
    // The shares of the slice at its left, right, bottom and top.
    seen: vec4f,
    map_row: f32,
    transposed: f32,
    // Zero for no lines.
    line_width: f32,
    // 1 if the scale starts at zero.
    is_magnitude: f32,
}

@group(0) @binding(0) var<uniform> view: View;
// Values over the scale's limit.
@group(0) @binding(2) var field: texture_2d<f32>;

const CONTOUR_SPACING = 0.2;

fn value_at(shares: vec2f) -> f32 {
    let last = vec2f(textureDimensions(field)) - 1.0;
    let place = saturate(shares) * last;
    let before = min(floor(place), last - 1.0);
    let towards = place - before;
    let corner = vec2i(before);
    let below = mix(textureLoad(field, corner, 0).r, textureLoad(field, corner + vec2i(1, 0), 0).r, towards.x);
    let above = mix(textureLoad(field, corner + vec2i(0, 1), 0).r, textureLoad(field, corner + vec2i(1, 1), 0).r, towards.x);
    return mix(below, above, towards.y);
}

@fragment
fn shade(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let share = (pixel.xy - view.rect.xy) / view.rect.zw;
    let seen = vec2f(mix(view.seen.x, view.seen.y, share.x), mix(view.seen.w, view.seen.z, share.y));
    let signed_value = value_at(mix(seen, seen.yx, view.transposed));
    // Only a difference of magnitudes can be negative on their scale.
    let value = mix(signed_value, abs(signed_value), view.is_magnitude);
    let fill = colour_at(mix(0.5 + 0.5 * value, value, view.is_magnitude), view.map_row);

    let level = value / CONTOUR_SPACING;
    let nearest = round(level);
    let slope = length(vec2f(dpdx(level), dpdy(level)));
    // A line at zero would trace round-off, and one at the limit would speckle the peaks.
    let is_drawn = view.line_width > 0.0 && nearest != 0.0 && abs(nearest) * CONTOUR_SPACING < 0.99 && slope > 1e-5;
    let coverage = saturate(0.5 + 0.5 * view.line_width - abs(level - nearest) / max(slope, 1e-5));
    // Lines fade where they would crowd into a smear.
    let strength = select(0.0, 0.5 * coverage * saturate(2.0 - 4.0 * slope), is_drawn);
    return for_target(vec4f(mix(fill, vec3f(select(1.0, 0.1, view.map_row == 0.0)), strength), 1.0));
}
