// How much of a light reaches a point: percentage-closer soft shadows (Fernando 2005) from an atlas of shadow maps.

//#include mesh/shadow_receiver.wgsl

//#if SHADOWS
struct ShadowMap {
    // To texels of the atlas, and reversed depth.
    atlas_from_world: mat4x4f,
    // Its inverse transpose.
    atlas_plane_from_world: mat4x4f,
    // Its dot product with a point is the distance beyond the near plane.
    near_plane: vec4f,
    // In texels.
    centre: vec2f,
    // From the near plane to the far one.
    depth_span: f32,
    // The width of a texel where w is 1.
    texel_width: f32,
}

struct Shadows {
    // In texels.
    half_map_size: f32,
    widest_filter: f32,
    bias: f32,
    padding: f32,
    // For each light, its first map and how many it has: 0, 1 or 6.
    lights: array<vec4u, 16>,
    maps: array<ShadowMap, 96>,
}

@group(3) @binding(14) var<uniform> shadows: Shadows;
@group(3) @binding(15) var shadow_depths: texture_depth_2d;
@group(3) @binding(16) var shadow_sampler: sampler_comparison;
// GL cannot read a depth texture except by comparison.
@group(3) @binding(17) var shadow_blockers: texture_2d<u32>;

// In texels. It is more than the √2 that a bilinear comparison reaches.
const NORMAL_OFFSET = 1.5;
// In texels. It hides their steps.
const NARROWEST_FILTER = 2.5;
// The cosine past which a receiver's plane is too steep to follow.
const MOST_GRAZING = 0.05;
const SEARCH_TAPS = 24.0;
const FEWEST_FILTER_TAPS = 16.0;
const MOST_FILTER_TAPS = 64.0;
// Turns by the golden angle. Taps lie on Vogel's spiral, which is even for any number of them.
const NEXT_TAP = mat2x2f(-0.7373689, 0.6754903, -0.6754903, -0.7373689);

// A point as one shadow map sees it.
struct ShadowLookup {
    texel: vec2f,
    depth: f32,
    // Of the receiver's plane, for each texel.
    depth_slope: vec2f,
    // From the map's near plane.
    distance: f32,
    depth_span: f32,
    texel_width: f32,
    // The tangent of the angle between the light and the receiver's normal.
    steepness: f32,
}

fn cube_face(direction: vec3f) -> u32 {
    let size = abs(direction);
    if size.x >= max(size.y, size.z) {
        return select(0u, 1u, direction.x < 0.0);
    }
    if size.y >= size.z {
        return select(2u, 3u, direction.y < 0.0);
    }
    return select(4u, 5u, direction.z < 0.0);
}

// In texels: the radius of the penumbra of a blocker this far above the receiver.
fn penumbra(light: Light, light_distance: f32, height: f32, lookup: ShadowLookup) -> f32 {
    let nearness = sqrt(light.reference_distance_squared) / max(light_distance - height, 1e-4);
    return height * tan(light.angular_radius) * select(1.0, nearness, light.position.w > 0.0) / lookup.texel_width;
}

// The mean height above the receiver of what hides the light. 0 if nothing is found.
fn blocker_height(lookup: ShadowLookup, radius: f32) -> f32 {
    let rounding = lookup.depth_span / 32768.0;
    let uphill = safe_normalize(vec3f(lookup.depth_slope, 0.0)).xy * lookup.steepness;
    var total = 0.0;
    var count = 0.0;
    var direction = vec2f(1.0, 0.0);
    for (var tap = 0.0; tap < SEARCH_TAPS; tap += 1.0) {
        let offset = direction * (radius * sqrt(tap / SEARCH_TAPS));
        let stored = textureLoad(shadow_blockers, vec2i(lookup.texel + offset), 0).r;
        let height = lookup.distance - (65535.0 - f32(stored)) / 65534.0 * lookup.depth_span;
        // A surface that curves toward the light is not its own blocker.
        let own_height = (max(dot(offset, uphill), 0.0) + 0.25 * length(offset)) * lookup.texel_width;
        if stored != 0u && height > own_height + rounding {
            total += height;
            count += 1.0;
        }
        direction = NEXT_TAP * direction;
    }
    return total / max(count, 1.0);
}

// Weights fall to 0 at the rim, so taps come and go without a step as the radius changes.
fn filtered_visibility(lookup: ShadowLookup, radius: f32) -> f32 {
    let taps = clamp(radius * 5.0, FEWEST_FILTER_TAPS, MOST_FILTER_TAPS);
    let texel_size = 1.0 / vec2f(textureDimensions(shadow_blockers));
    var lit = 0.0;
    var total = 0.0;
    var direction = vec2f(1.0, 0.0);
    for (var tap = 0.5; tap < taps; tap += 1.0) {
        let offset = direction * (radius * sqrt(tap / taps));
        let weight = 1.0 - tap / taps;
        // Beyond the far plane, whatever the map holds is in the way.
        let depth = max(lookup.depth + max(dot(offset, lookup.depth_slope), 0.0), 0.0);
        lit += weight * textureSampleCompareLevel(shadow_depths, shadow_sampler, (lookup.texel + offset) * texel_size, depth);
        total += weight;
        direction = NEXT_TAP * direction;
    }
    return lit / total;
}

fn mapped_visibility(light: Light, position: vec3f, receiver: Receiver) -> f32 {
    let maps = shadows.lights[light.index];
    let light_offset = light.position.xyz - position * light.position.w;
    let to_light = safe_normalize(light_offset);
    let bias = shadows.bias;

    // Near the terminator, flat faces would shadow the smooth surface that they stand for.
    let face_cosine = dot(receiver.face_normal, to_light);
    let smoothing = (1.0 - smoothstep(0.1, 0.4, face_cosine)) * min(bias, 1.0);
    var place = position + receiver.normal * (receiver.bulge * smoothing);
    let facing = select(receiver.face_normal, receiver.normal, face_cosine < MOST_GRAZING);
    let normal = safe_normalize(facing + to_light * max(MOST_GRAZING - dot(facing, to_light), 0.0));

    let map = shadows.maps[maps.x + select(0u, cube_face(place - light.position.xyz), maps.y > 1u)];
    let texel_width = map.texel_width * (map.atlas_from_world * vec4f(place, 1.0)).w;
    place += receiver.face_normal * (texel_width * NORMAL_OFFSET * bias);
    let projected = map.atlas_from_world * vec4f(place, 1.0);
    let texel = projected.xyz / projected.w;
    let room = shadows.half_map_size - max(abs(texel.x - map.centre.x), abs(texel.y - map.centre.y)) - 1.0;
    if projected.w <= 0.0 || room <= 0.0 {
        return 1.0;
    }

    let plane = map.atlas_plane_from_world * vec4f(normal, -dot(normal, place));
    let cosine = max(dot(normal, to_light), MOST_GRAZING);
    var lookup: ShadowLookup;
    lookup.texel = texel.xy;
    lookup.depth = texel.z;
    lookup.depth_slope = -plane.xy / plane.z * min(bias, 1.0);
    lookup.distance = dot(map.near_plane, vec4f(place, 1.0));
    lookup.depth_span = map.depth_span;
    lookup.texel_width = texel_width;
    lookup.steepness = sqrt(max(1.0 - cosine * cosine, 0.0)) / cosine;

    let light_distance = length(light_offset);
    let widest = min(penumbra(light, light_distance, max(lookup.distance, 0.0), lookup), shadows.widest_filter);
    let height = blocker_height(lookup, min(widest, room));
    let radius = min(penumbra(light, light_distance, height, lookup), widest);
    // With no bias, a single comparison shows the acne texel by texel.
    return filtered_visibility(lookup, min(max(radius, NARROWEST_FILTER * min(bias, 1.0)), room));
}
//#endif

// From 0 in full shadow to 1.
fn receiver_visibility(light: Light, position: vec3f, receiver: Receiver) -> f32 {
    //#if SHADOWS
    if shadows.lights[light.index].y > 0u {
        return mapped_visibility(light, position, receiver);
    }
    //#endif
    return 1.0;
}

// The same for a flat surface, which may lie outside the world's bounds. `light` is one of the frame's.
fn light_visibility(light: Light, position: vec3f, normal: vec3f) -> f32 {
    return receiver_visibility(light, position, Receiver(normal, normal, 0.0));
}
