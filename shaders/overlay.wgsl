// Lines, dots and fills that the CPU has already projected.

//#include common/colour.wgsl

struct Vertex {
    // In NDC. The depth may lie past the near or far plane.
    @location(0) position: vec3f,
    // Pixels from the middle of the line or dot, then its half width.
    @location(1) offset: vec3f,
    @location(2) colour: vec4f,
}

struct Fragment {
    @builtin(position) clip: vec4f,
    @location(0) offset_and_depth: vec4f,
    @location(1) colour: vec4f,
}

struct Output {
    @location(0) colour: vec4f,
    @builtin(frag_depth) depth: f32,
}

@vertex
fn vertex_main(vertex: Vertex) -> Fragment {
    let colour = vec4f(linear_from_srgb(vertex.colour.rgb), vertex.colour.a);
    return Fragment(vec4f(vertex.position.xy, 0.5, 1.0), vec4f(vertex.offset, vertex.position.z), colour);
}

// The planes hug the model, so a grid reaches past them. Clamping its depth keeps it whole and still in order.
@fragment
fn fragment_main(in: Fragment) -> Output {
    let alpha = in.colour.a * saturate(in.offset_and_depth.z + 0.5 - length(in.offset_and_depth.xy));
    return Output(vec4f(in.colour.rgb * alpha, alpha), saturate(in.offset_and_depth.w));
}
