// An alpha of 1, at the far end of the depth range.

@vertex
fn vertex_main(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    let place = vec2f(f32(corner & 1u), f32(corner >> 1u)) * 4.0 - 1.0;
    //#if REVERSED_DEPTH
    return vec4f(place, 0.0, 1.0);
    //#else
    return vec4f(place, 1.0, 1.0);
    //#endif
}

@fragment
fn fragment_main() -> @location(0) vec4f {
    return vec4f(1.0);
}
