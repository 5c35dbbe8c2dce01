// What every pass over meshes is given.
//
// On the GPU, the world's origin is moved near the camera's target and its unit is the scene's radius. The CPU does that
// in f64, so f32 serves for a model of any size at any place.

//#include texture_slots

struct Light {
    // A direction toward the light where w is 0.
    position: vec4f,
    colour: vec3f,
    // The squared distance at which a point light has this colour.
    reference_distance_squared: f32,
    // 1 where it makes highlights, else 0.
    specular: vec4f,
    cone_axis: vec3f,
    // In radians.
    angular_radius: f32,
    // They take the cosine of the angle from the axis to 1 inside a spot light's cone, and to 0 at its edge.
    cone_scale: f32,
    cone_offset: f32,
    // 0 where it reaches any distance.
    inverse_range_squared: f32,
    // Its place among the frame's lights.
    index: u32,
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
    up: vec3f,
    // The strength of the ambient light from above.
    ambient: f32,
    section: vec4f,
    // In NDC.
    point_radius: vec2f,
    line_radius: vec2f,
    near: f32,
    far: f32,
    // One of this space's units, in the file's.
    unit: f32,
    // How far from its centre the stage is drawn, and how strongly it is tinted.
    stage_reach: f32,
    outside_tint: f32,
    back_tint: f32,
    // Positive where the eye is on the side that the section cuts away.
    eye_section_height: f32,
    light_count: u32,
    // What light is multiplied by before it is tone mapped.
    exposure: f32,
    // One of the GPU world's units, in the file's. Unlike `unit`, it holds for an observer too.
    world_unit: f32,
    // As `near` and `far`, before they were stretched to take in strays.
    bulk_distances: vec2f,
    // Premultiplied.
    edge_colour: vec4f,
    // Those past the count are black.
    lights: array<Light, 16>,
}

struct Instance {
    world_from_model: mat4x4f,
    normal_matrix: mat3x3f,
    // One of the mesh's own units, in this space's.
    mesh_unit: f32,
    // Only in the pass that writes it out.
    part_id: u32,
}

// An affine map from UVs to a texture's own coordinates.
struct UvTransform {
    columns: vec4f,
    offset: vec2f,
    // 1 for the second UVs.
    uv_set: u32,
    padding: u32,
}

struct Physical {
    // In the specular-glossiness model, f0 itself.
    specular_tint: vec3f,
    specular_strength: f32,
    sheen_colour: vec3f,
    sheen_roughness: f32,
    metallic: f32,
    roughness: f32,
    // What a dielectric reflects head on, by its index of refraction.
    f0: f32,
    occlusion_strength: f32,
    clear_coat: f32,
    clear_coat_roughness: f32,
    clear_coat_normal_strength: f32,
    iridescence: f32,
    // A direction in tangent space, as long as its strength.
    anisotropy: vec2f,
    // In nanometres, where its map is 0 and where that is 1.
    iridescence_thickness: vec2f,
    iridescence_ior: f32,
    padding: f32,
}

struct Glass {
    // The coefficients of the Beer-Lambert law, in the world's units.
    absorption: vec3f,
    transmission: f32,
    // In the mesh's own units. 0 for a thin wall.
    thickness: f32,
    ior: f32,
    // How much of the surface is there at all.
    opacity: f32,
    padding: f32,
}

struct Material {
    // Alpha is the opacity.
    base_colour: vec4f,
    ambient_scale: vec3f,
    // A cut-out has holes where its vertex colours have less alpha.
    least_vertex_alpha: f32,
    ambient_colour: vec3f,
    // 1 where normals are turned round on back faces alone.
    trusts_normals: u32,
    specular: vec3f,
    shininess: f32,
    emissive: vec3f,
    normal_strength: f32,
    physical: Physical,
    glass: Glass,
    uv_transforms: array<UvTransform, TEXTURE_SLOT_COUNT>,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<uniform> instance: Instance;
@group(1) @binding(0) var<uniform> material: Material;

// Along the view direction.
fn view_distance(position: vec3f) -> f32 {
    return -(frame.view_from_world * vec4f(position, 1.0)).z;
}
