// Where a fragment is and which way it faces, in the space that is being looked at.

//#include mesh/material.wgsl
//#include mesh/shadow_receiver.wgsl

// A cosine. Grass has normals that lie along its faces, and rounding must not flip those.
const CLEARLY_INWARD = -0.3;

// Each entry point that shades sets it first.
var<private> is_back_face: bool;

struct ShadingPoint {
    position: vec3f,
    normal: vec3f,
    to_eye: vec3f,
    receiver: Receiver,
}

// The directions of a normal map's red and green.
struct TangentFrame {
    tangent: vec3f,
    bitangent: vec3f,
}

// From screen derivatives (Schüler's cotangent frame), for meshes with no tangents of their own.
fn cotangent_frame(normal: vec3f, position: vec3f, uv: vec2f) -> TangentFrame {
    let across = cross(dpdy(position), normal);
    let down = cross(normal, dpdx(position));
    let side = sign(dot(across, dpdx(position)));
    let tangent = safe_normalize(across * dpdx(uv.x) + down * dpdy(uv.x)) * side;
    let bitangent = -safe_normalize(across * dpdx(uv.y) + down * dpdy(uv.y)) * side;
    return TangentFrame(tangent, bitangent);
}

// Turns a normal to the side that is seen. Going by the geometry, not the winding, suits files whose normals point inward.
fn face_forward(normal: vec3f, seen_side: vec3f) -> vec3f {
    //#if TRIANGLES
    let points_inward = dot(safe_normalize(normal), safe_normalize(seen_side)) < CLEARLY_INWARD;
    let is_turned = select(points_inward, is_back_face, material.trusts_normals == 1u);
    //#else
    let is_turned = dot(normal, seen_side) < 0.0;
    //#endif
    let is_missing = all(normal == vec3f(0.0));
    return safe_normalize(select(select(normal, -normal, is_turned), seen_side, is_missing));
}

// Before any normal map.
fn unmapped_point(in: Fragment) -> ShadingPoint {
    var position = in.position;
    var normal = vec3f(0.0);
    //#if NORMALS
    normal = in.normal;
    //#endif
    //#if OBSERVER
    normal = (frame.stage_plane_from_world * vec4f(normal, -dot(normal, position))).xyz;
    let staged = frame.stage_from_world * vec4f(position, 1.0);
    position = staged.xyz / staged.w;
    //#endif
    let to_eye = safe_normalize(frame.eye.xyz - position * frame.eye.w);
    //#if TRIANGLES
    normal = face_forward(normal, cross(dpdy(position), dpdx(position)));
    //#else
    normal = face_forward(normal, to_eye);
    //#endif
    return ShadingPoint(position, normal, to_eye, receiver_of(in, normal));
}

//#if NORMAL_MAP || CLEAR_COAT_NORMAL_MAP || ANISOTROPY
// The mesh's own, or else that in which `uv` runs.
fn tangent_frame(in: Fragment, point: ShadingPoint, uv: vec2f) -> TangentFrame {
    var axes = cotangent_frame(point.normal, point.position, uv);
    //#if TANGENTS
    if abs(in.tangent.w) > 0.99 {
        // Seen from behind, the whole frame is reversed, so that a bump is a dent.
        let side = sign(dot(point.normal, in.normal));
        let tangent = safe_normalize(in.tangent.xyz - point.normal * dot(point.normal, in.tangent.xyz));
        axes = TangentFrame(tangent * side, cross(point.normal, tangent) * sign(in.tangent.w));
    }
    //#endif
    return axes;
}
//#endif

//#if NORMAL_MAP || CLEAR_COAT_NORMAL_MAP
fn mapped_normal(in: Fragment, point: ShadingPoint, texel: vec3f, strength: f32, slot: i32) -> vec3f {
    let axes = tangent_frame(in, point, map_place_at_centre(in, slot));
    let tilt = texel * 2.0 - 1.0;
    let sideways = (axes.tangent * tilt.x + axes.bitangent * tilt.y) * strength;
    return safe_normalize(sideways + point.normal * max(tilt.z, 0.05));
}
//#endif

fn shading_point(in: Fragment) -> ShadingPoint {
    var point = unmapped_point(in);
    //#if NORMAL_MAP
    let texel = sample_map(normal_map, normal_sampler, in, NORMAL_SLOT).xyz;
    point.normal = mapped_normal(in, point, texel, material.normal_strength, NORMAL_SLOT);
    //#endif
    return point;
}
