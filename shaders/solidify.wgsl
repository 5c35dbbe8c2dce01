// An alpha of 1, at the far end of the depth range.

//#include common/far_plane.wgsl

@vertex
fn vertex_main(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return far_plane_corner(corner);
}

@fragment
fn fragment_main() -> @location(0) vec4f {
    return vec4f(1.0);
}
