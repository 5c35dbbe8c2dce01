// The vertex shader of every pass over meshes, so that they all agree on where a surface lies.

//#include common/colour.wgsl
//#include common/maths.wgsl
//#include mesh/uniforms.wgsl
//#include mesh/wide_line.wgsl
//#if GOURAUD
//#include mesh/vertex_light.wgsl
//#endif

struct Vertex {
    @location(0) position: vec3f,
    // As in geometry/packed_normal.rs.
    @location(1) normal: i32,
    //#if TANGENTS
    @location(10) tangent: vec4f,
    //#endif
    //#if UVS
    @location(2) uv: vec2f,
    //#if SECOND_UVS
    @location(8) second_uv: vec2f,
    //#endif
    //#endif
    //#if VERTEX_COLOURS
    @location(3) colour: vec4f,
    //#endif
    //#if POINT_SPRITES || WIDE_LINES
    @builtin(vertex_index) corner: u32,
    //#endif
    //#if WIDE_LINES
    @location(4) end_position: vec3f,
    //#if UVS
    @location(5) end_uv: vec2f,
    //#if SECOND_UVS
    @location(9) end_second_uv: vec2f,
    //#endif
    //#endif
    //#if VERTEX_COLOURS
    @location(6) end_colour: vec4f,
    //#endif
    //#else
    //#if INSTANCED
    // The fields of `Instance`: two matrices by their columns, and then the bits of the rest.
    @location(4) model_x: vec4f,
    @location(5) model_y: vec4f,
    @location(6) model_z: vec4f,
    @location(7) model_w: vec4f,
    @location(11) normal_x: vec3f,
    @location(12) normal_y: vec3f,
    @location(13) normal_z: vec3f,
    @location(14) mesh_unit_and_part_id: vec2u,
    //#endif
    //#endif
}

struct Fragment {
    @builtin(position) @invariant clip: vec4f,
    @location(0) position: vec3f,
    //#if MULTISAMPLED
    // A triangle may cover samples but not the pixel's centre. A value taken there would be extrapolated.
    //#if NORMALS
    @location(1) @interpolate(perspective, centroid) normal: vec3f,
    //#endif
    //#if UVS
    @location(2) @interpolate(perspective, centroid) uv: vec2f,
    @location(8) centre_uv: vec2f,
    //#if SECOND_UVS
    @location(6) @interpolate(perspective, centroid) second_uv: vec2f,
    @location(7) centre_second_uv: vec2f,
    //#endif
    //#endif
    //#if VERTEX_COLOURS
    @location(3) @interpolate(perspective, centroid) colour: vec4f,
    //#endif
    //#else
    //#if NORMALS
    @location(1) normal: vec3f,
    //#endif
    //#if UVS
    @location(2) uv: vec2f,
    //#if SECOND_UVS
    @location(6) second_uv: vec2f,
    //#endif
    //#endif
    //#if VERTEX_COLOURS
    @location(3) colour: vec4f,
    //#endif
    //#endif
    //#if TANGENTS
    // w is the sign of the bitangent. It is nearer 0 where a corner has no tangent.
    @location(9) @interpolate(perspective, centroid) tangent: vec4f,
    //#endif
    //#if POINT_SPRITES
    // From the middle of the sprite, -1 to 1.
    @location(4) offset: vec2f,
    //#endif
    //#if SECTION
    // Above the section plane. Taken within the triangle, since a value from past its edge could be anything.
    @location(5) @interpolate(perspective, centroid) section_height: f32,
    //#endif
    //#if AFFINE
    @location(10) @interpolate(perspective, centroid) clip_w: f32,
    //#endif
    //#if GOURAUD
    // The rows of `vertex_light`.
    @location(11) @interpolate(perspective, centroid) red_light: vec4f,
    @location(12) @interpolate(perspective, centroid) green_light: vec4f,
    @location(13) @interpolate(perspective, centroid) blue_light: vec4f,
    //#endif
    //#if TRANSMISSION || PART_IDS
    @location(14) @interpolate(flat, either) mesh_unit_and_part_id: vec2u,
    //#endif
}

// The attributes that affine interpolation bends. Those taken at the pixel's centre have a factor of their own.
fn scale_attributes(given: Fragment, factor: f32, centre_factor: f32) -> Fragment {
    var scaled = given;
    //#if NORMALS
    scaled.normal *= factor;
    //#endif
    //#if UVS
    scaled.uv *= factor;
    //#if SECOND_UVS
    scaled.second_uv *= factor;
    //#endif
    //#if MULTISAMPLED
    scaled.centre_uv *= centre_factor;
    //#if SECOND_UVS
    scaled.centre_second_uv *= centre_factor;
    //#endif
    //#endif
    //#endif
    //#if VERTEX_COLOURS
    scaled.colour *= factor;
    //#endif
    //#if GOURAUD
    scaled.red_light *= factor;
    scaled.green_light *= factor;
    scaled.blue_light *= factor;
    //#endif
    return scaled;
}

// GLES cannot switch perspective correction off. Multiplying by w at the vertices, and dividing here, cancels it.
fn interpolated(given: Fragment) -> Fragment {
    //#if AFFINE
    return scale_attributes(given, 1.0 / given.clip_w, given.clip.w);
    //#else
    return given;
    //#endif
}

//#if UVS
// For derivatives, which need points that are evenly spaced.
fn uv_at_centre(in: Fragment) -> vec2f {
    //#if MULTISAMPLED
    return in.centre_uv;
    //#else
    return in.uv;
    //#endif
}

//#if SECOND_UVS
fn second_uv_at_centre(in: Fragment) -> vec2f {
    //#if MULTISAMPLED
    return in.centre_second_uv;
    //#else
    return in.second_uv;
    //#endif
}
//#endif
//#endif

// The fields of its instance that a fragment reads. Each is 0 without its feature.
fn mesh_unit(in: Fragment) -> f32 {
    //#if TRANSMISSION
    return bitcast<f32>(in.mesh_unit_and_part_id.x);
    //#else
    return 0.0;
    //#endif
}

fn part_id(in: Fragment) -> u32 {
    //#if PART_IDS
    return in.mesh_unit_and_part_id.y;
    //#else
    return 0u;
    //#endif
}

fn unpack_normal(packed: i32) -> vec3f {
    //#if FINE_NORMALS
    if packed < 0 {
        let unfolded = vec2f(vec2i(packed << 17u, packed << 2u) >> vec2u(17u)) / 16383.0;
        let height = 1.0 - abs(unfolded.x) - abs(unfolded.y);
        return vec3f(unfolded + sign(unfolded) * min(height, 0.0), height);
    }
    //#endif
    return vec3f(vec3i(packed << 22u, packed << 12u, packed << 2u) >> vec3u(22u));
}

// A wide segment is given both its ends, and each corner takes the attributes of its own.
fn own_vertex(given: Vertex) -> Vertex {
    var vertex = given;
    //#if WIDE_LINES
    let place = place_of_end(given.position, given.end_position, given.corner);
    vertex.position = mix(given.position, given.end_position, place);
    //#if UVS
    vertex.uv = mix(given.uv, given.end_uv, place);
    //#if SECOND_UVS
    vertex.second_uv = mix(given.second_uv, given.end_second_uv, place);
    //#endif
    //#endif
    //#if VERTEX_COLOURS
    vertex.colour = mix(given.colour, given.end_colour, place);
    //#endif
    //#endif
    return vertex;
}

fn own_instance(vertex: Vertex) -> Instance {
    var own = instance;
    //#if WIDE_LINES
    //#else
    //#if INSTANCED
    own.world_from_model = mat4x4f(vertex.model_x, vertex.model_y, vertex.model_z, vertex.model_w);
    own.normal_matrix = mat3x3f(vertex.normal_x, vertex.normal_y, vertex.normal_z);
    own.mesh_unit = bitcast<f32>(vertex.mesh_unit_and_part_id.x);
    own.part_id = vertex.mesh_unit_and_part_id.y;
    //#endif
    //#endif
    return own;
}

@vertex
fn vertex_main(given: Vertex) -> Fragment {
    let vertex = own_vertex(given);
    let own = own_instance(given);
    var out: Fragment;
    var position = own.world_from_model * vec4f(vertex.position, 1.0);
    out.position = position.xyz;
    //#if TRANSMISSION || PART_IDS
    out.mesh_unit_and_part_id = vec2u(bitcast<u32>(own.mesh_unit), own.part_id);
    //#endif
    //#if SECTION
    out.section_height = dot(frame.section, position);
    //#endif
    //#if OBSERVER
    // Still homogeneous: dividing here would tear whatever crosses the plane of the inspected eye.
    position = frame.stage_from_world * position;
    //#endif
    out.clip = frame.clip_from_view * (frame.view_from_world * position);
    //#if WIDE_LINES
    out.clip += vec4f(capsule_offset(given.position, given.end_position, given.corner) * out.clip.w, 0.0, 0.0);
    //#endif
    //#if NO_DEPTH_CLIP
    out.clip.z = out.clip.w / 2.0;
    //#endif
    //#if POINT_SPRITES
    out.offset = vec2f(f32(vertex.corner & 1u), f32(vertex.corner >> 1u)) * 2.0 - 1.0;
    out.clip += vec4f(out.offset * frame.point_radius * out.clip.w, 0.0, 0.0);
    //#endif
    //#if NORMALS
    out.normal = safe_normalize(own.normal_matrix * unpack_normal(vertex.normal));
    //#endif
    //#if TANGENTS
    let matrix = own.world_from_model;
    let axes = mat3x3f(matrix[0].xyz, matrix[1].xyz, matrix[2].xyz);
    out.tangent = vec4f(safe_normalize(axes * vertex.tangent.xyz), vertex.tangent.w * sign(determinant(axes)));
    //#endif
    //#if UVS
    out.uv = vertex.uv;
    //#if SECOND_UVS
    out.second_uv = vertex.second_uv;
    //#endif
    //#if MULTISAMPLED
    out.centre_uv = vertex.uv;
    //#if SECOND_UVS
    out.centre_second_uv = vertex.second_uv;
    //#endif
    //#endif
    //#endif
    //#if VERTEX_COLOURS
    out.colour = vec4f(linear_from_srgb(vertex.colour.rgb), vertex.colour.a);
    //#if TWICE_ENCODED_COLOURS
    out.colour = vec4f(linear_from_srgb(out.colour.rgb), out.colour.a);
    //#endif
    //#endif
    //#if GOURAUD
    //#if NORMALS
    let light = transpose(vertex_light(out.position, out.normal));
    out.red_light = light[0];
    out.green_light = light[1];
    out.blue_light = light[2];
    //#endif
    //#endif
    //#if AFFINE
    out.clip_w = out.clip.w;
    out = scale_attributes(out, out.clip.w, out.clip.w);
    //#endif
    return out;
}
