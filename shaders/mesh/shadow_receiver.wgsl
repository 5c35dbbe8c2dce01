// What a shadow lookup needs to know of the surface that it falls on.

//#include mesh/vertex.wgsl

// In scene radii.
const HIGHEST_BULGE = 0.05;

// Both normals are on the side that is seen.
struct Receiver {
    // Without any normal map.
    normal: vec3f,
    face_normal: vec3f,
    // How far the smooth surface that the normals describe lies above the flat face.
    bulge: f32,
}

// Between vertices on a sphere or a cylinder of radius r, the face lies r (1 - |n|) below it, for an interpolated n.
fn bulge_of(position: vec3f, interpolated: vec3f) -> f32 {
    let size = max(length(dpdx(position)), 1e-18);
    let across = dpdx(position) / size;
    let down = dpdy(position) / size;
    // How fast the normal turns along two perpendicular directions in the face.
    let turn_across = dpdx(interpolated) / size;
    let skew = dot(down, across);
    let turn_down = (dpdy(interpolated) / size - turn_across * skew) / max(length(down - across * skew), 1e-6);
    let curvature = sqrt(dot(turn_across, turn_across) + dot(turn_down, turn_down));
    let shortfall = max(1.0 - length(interpolated) - 1e-5, 0.0);
    // That sum makes a sphere's curvature √2 times too large.
    let bulge = min(1.5 * shortfall / max(curvature, 1e-3), HIGHEST_BULGE);
    return select(0.0, bulge, curvature > 1e-3);
}

fn receiver_of(in: Fragment, normal: vec3f) -> Receiver {
    var receiver = Receiver(normal, normal, 0.0);
    //#if SHADOWS
    //#if TRIANGLES
    receiver.face_normal = safe_normalize(cross(dpdy(in.position), dpdx(in.position)));
    //#if NORMALS
    receiver.bulge = bulge_of(in.position, in.normal);
    //#endif
    //#endif
    //#endif
    return receiver;
}
