// One triangle that covers the target, at the far plane.

// In clip space, with a w of 1.
fn far_plane_corner(index: u32) -> vec4f {
    let ndc = vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
    var far = 1.0;
    //#if REVERSED_DEPTH
    far = 0.0;
    //#endif
    return vec4f(ndc, far, 1.0);
}
