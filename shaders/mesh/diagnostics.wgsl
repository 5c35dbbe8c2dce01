// Colours that tell something about a surface, in place of its own.

//#include mesh/vertex.wgsl

const BACK_FACE_COLOUR = vec3f(0.85, 0.08, 0.3);
const FACING_AWAY_TINT = vec3f(0.16, 0.42, 1.0);
const OUTSIDE_TINT = vec3f(1.0, 0.16, 0.13);

fn checker(uv: vec2f, centre_uv: vec2f) -> vec3f {
    // A square wave averaged over the pixel, so that distant squares fade instead of shimmering.
    let cell = uv * 8.0;
    let width = fwidth(centre_uv * 8.0) + 1e-4;
    let wave = 2.0 * (abs(fract(cell - width / 2.0) - 0.5) - abs(fract(cell + width / 2.0) - 0.5)) / width / 2.0;
    let hue = vec3f(0.25 + 0.6 * fract(uv), 0.55);
    return mix(hue * 0.22, mix(hue, vec3f(0.9), 0.55), 0.5 + 0.5 * wave.x * wave.y);
}

// Marks what the inspected camera clips, and what faces away from it.
fn observer_tint(colour: vec3f, position: vec3f, front: bool) -> vec3f {
    let clip = frame.inspected_clip_from_world * vec4f(position, 1.0);
    let outside = any(abs(clip.xy) > clip.ww) || clip.z < 0.0 || clip.z > clip.w;
    let grey = 0.25 + 0.6 * luminance(colour);
    var tinted = colour;
    //#if TRIANGLES
    // The determinant's sign says whether that camera sees the same side of the face as this one.
    let same_side = dot(clip.xyw, cross(dpdy(clip.xyw), dpdx(clip.xyw))) > 0.0;
    tinted = mix(colour, FACING_AWAY_TINT * grey, select(frame.back_tint, 0.0, same_side == front));
    //#endif
    return mix(tinted, OUTSIDE_TINT * grey, select(0.0, frame.outside_tint, outside));
}

fn diagnostic_albedo(own: vec3f, in: Fragment, front: bool) -> vec3f {
    var albedo = own;
    //#if CHECKER
    albedo = checker(in.uv, uv_at_centre(in));
    //#endif
    //#if MARK_BACK_FACES
    albedo = select(BACK_FACE_COLOUR, albedo, front);
    //#endif
    //#if OBSERVER
    albedo = observer_tint(albedo, in.position, front);
    //#endif
    return albedo;
}

// 0 at the near plane and 1 at the far one.
fn linear_depth(position: vec3f) -> f32 {
    return saturate((view_distance(position) - frame.near) / (frame.far - frame.near));
}
