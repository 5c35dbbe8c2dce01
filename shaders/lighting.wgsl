// What mesh.wgsl is given, and how it lights a surface.
//
// On the GPU, the world's origin is moved to the camera's target and its unit is the scene's radius. The CPU does that
// in f64, so f32 serves for a model of any size at any place.

struct Light {
    // A direction toward the light where w is 0.
    position: vec4f,
    colour: vec3f,
    // The squared distance at which a point light has this colour.
    reach: f32,
    // 1 where it makes highlights, else 0.
    specular: vec4f,
}

struct Frame {
    view_from_world: mat4x4f,
    clip_from_view: mat4x4f,
    // The inspector's: to the stage on show, its inverse transpose, and to the inspected camera's clip space.
    stage_from_world: mat4x4f,
    stage_plane_from_world: mat4x4f,
    inspected_clip_from_world: mat4x4f,
    // A direction in parallel projections, where w is 0.
    eye: vec4f,
    // The up direction, and the ambient light from there.
    sky: vec4f,
    section: vec4f,
    // Half a point's size, in NDC.
    sprite: vec2f,
    near: f32,
    far: f32,
    // One of this space's units, in the file's.
    unit: f32,
    // How far from its centre the stage is drawn, and how strongly it is tinted.
    stage_reach: f32,
    outside_tint: f32,
    back_tint: f32,
    lights: array<Light, 8>,
}

struct Placement {
    world_from_model: mat4x4f,
    normal_matrix: mat3x3f,
    // The colour of edges and marks, premultiplied.
    ink: vec4f,
}

struct Material {
    // Alpha is the opacity.
    diffuse: vec4f,
    ambient: vec4f,
    ambient_scale: vec4f,
    specular: vec3f,
    shininess: f32,
    emissive: vec3f,
    bump_strength: f32,
    // The UV scale and offset of each map.
    mapping: array<vec4f, 5>,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<uniform> placement: Placement;
@group(1) @binding(0) var<uniform> material: Material;

// A light as it arrives at a surface.
struct Beam {
    to_light: vec3f,
    colour: vec3f,
    facing: f32,
}

fn beam(light: Light, position: vec3f, normal: vec3f) -> Beam {
    var to_light = light.position.xyz;
    var colour = light.colour;
    //#if POINT_LIGHTS
    to_light -= position * light.position.w;
    colour *= mix(1.0, light.reach / max(dot(to_light, to_light), 1e-12), light.position.w);
    to_light = unit(to_light);
    //#endif
    return Beam(to_light, colour, max(dot(normal, to_light), 0.0));
}

// It fades near the terminator, where it would otherwise end in a hard edge.
fn highlight(lit: Beam, normal: vec3f, to_eye: vec3f) -> vec3f {
    let halfway = unit(lit.to_light + to_eye);
    return lit.colour * (pow(max(dot(normal, halfway), 1e-6), material.shininess) * min(lit.facing * 4.0, 1.0));
}

fn other_light(light: Light, albedo: vec3f, gloss: vec3f, position: vec3f, normal: vec3f, to_eye: vec3f) -> vec3f {
    let lit = beam(light, position, normal);
    var colour = albedo * lit.colour * lit.facing;
    //#if MORE_SPECULAR
    colour += gloss * highlight(lit, normal, to_eye) * light.specular.x;
    //#endif
    return colour;
}

fn blinn_phong(albedo: vec3f, ambient: vec3f, gloss: vec3f, position: vec3f, normal: vec3f, to_eye: vec3f) -> vec3f {
    let key = beam(frame.lights[0], position, normal);
    var colour = ambient * (frame.sky.w * (0.7 + 0.3 * dot(normal, frame.sky.xyz))) + albedo * key.colour * key.facing;
    //#if SPECULAR
    colour += gloss * highlight(key, normal, to_eye) * frame.lights[0].specular.x;
    //#endif
    // Written out, so that the usual three lights need no loop.
    //#if SECOND_LIGHT
    colour += other_light(frame.lights[1], albedo, gloss, position, normal, to_eye);
    //#endif
    //#if THIRD_LIGHT
    colour += other_light(frame.lights[2], albedo, gloss, position, normal, to_eye);
    //#endif
    //#if MORE_LIGHTS
    for (var index = 3; index < 8; index++) {
        colour += other_light(frame.lights[index], albedo, gloss, position, normal, to_eye);
    }
    //#endif
    return colour;
}
