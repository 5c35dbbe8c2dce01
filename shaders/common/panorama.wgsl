// Looking up equirectangular maps. Their top is +Y, their middle is +X, and u grows toward +Z.

const FULL_TURN = 6.2831853;

fn panorama_uv(direction: vec3f) -> vec2f {
    // atan2 is undefined at the poles.
    let x = select(direction.x, 1e-9, abs(direction.x) < 1e-9);
    let polar = atan2(length(vec2f(x, direction.z)), select(direction.y, 1e-9, abs(direction.y) < 1e-9));
    return saturate(vec2f(atan2(direction.z, x) / FULL_TURN + 0.5, 2.0 * polar / FULL_TURN));
}

// The angle that a pixel covers. Unlike the derivatives of the UVs, it has no jump at the map's edge.
fn angular_footprint(direction: vec3f) -> f32 {
    return sqrt(length(dpdx(direction)) * length(dpdy(direction)));
}

// The mipmap level whose texels cover an angle.
fn panorama_lod(angle: f32, width: u32) -> f32 {
    return log2(max(angle * f32(width) / FULL_TURN, 1.0));
}
