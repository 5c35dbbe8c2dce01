// The vertex shader of every pass over meshes, so that they all agree on where a surface lies.

//#include common/colour.wgsl
//#include common/maths.wgsl
//#include mesh/uniforms.wgsl

struct Vertex {
    @location(0) position: vec3f,
    // Three signed 10-bit fields.
    @location(1) normal: i32,
    //#if UVS
    @location(2) uv: vec2f,
    //#endif
    //#if VERTEX_COLOURS
    @location(3) colour: vec4f,
    //#endif
    //#if POINT_SPRITES
    @builtin(vertex_index) corner: u32,
    //#endif
}

struct Fragment {
    @builtin(position) @invariant clip: vec4f,
    @location(0) position: vec3f,
    //#if NORMALS
    @location(1) normal: vec3f,
    //#endif
    //#if UVS
    @location(2) uv: vec2f,
    //#endif
    //#if VERTEX_COLOURS
    @location(3) colour: vec4f,
    //#endif
    //#if POINT_SPRITES
    // From the middle of the sprite, -1 to 1.
    @location(4) offset: vec2f,
    //#endif
    //#if SECTION
    // Above the section plane. Taken within the triangle, since a value from past its edge could be anything.
    @location(5) @interpolate(perspective, centroid) section_height: f32,
    //#endif
}

fn unpack_normal(packed: i32) -> vec3f {
    return vec3f(vec3i(packed << 22u, packed << 12u, packed << 2u) >> vec3u(22u));
}

@vertex
fn vertex_main(vertex: Vertex) -> Fragment {
    var out: Fragment;
    var position = instance.world_from_model * vec4f(vertex.position, 1.0);
    out.position = position.xyz;
    //#if SECTION
    out.section_height = dot(frame.section, position);
    //#endif
    //#if OBSERVER
    // Still homogeneous: dividing here would tear whatever crosses the plane of the inspected eye.
    position = frame.stage_from_world * position;
    //#endif
    out.clip = frame.clip_from_view * (frame.view_from_world * position);
    //#if NO_DEPTH_CLIP
    out.clip.z = out.clip.w / 2.0;
    //#endif
    //#if POINT_SPRITES
    out.offset = vec2f(f32(vertex.corner & 1u), f32(vertex.corner >> 1u)) * 2.0 - 1.0;
    out.clip += vec4f(out.offset * frame.point_radius * out.clip.w, 0.0, 0.0);
    //#endif
    //#if NORMALS
    out.normal = safe_normalize(instance.normal_matrix * unpack_normal(vertex.normal));
    //#endif
    //#if UVS
    out.uv = vertex.uv;
    //#endif
    //#if VERTEX_COLOURS
    out.colour = vec4f(linear_from_srgb(vertex.colour.rgb), vertex.colour.a);
    //#endif
    return out;
}
