// A model's triangles, lines and points. It follows lighting.wgsl.

//#if MAPS
@group(2) @binding(0) var diffuse_map: texture_2d<f32>;
@group(2) @binding(1) var diffuse_sampler: sampler;
@group(2) @binding(2) var specular_map: texture_2d<f32>;
@group(2) @binding(3) var specular_sampler: sampler;
@group(2) @binding(4) var emissive_map: texture_2d<f32>;
@group(2) @binding(5) var emissive_sampler: sampler;
@group(2) @binding(6) var alpha_map: texture_2d<f32>;
@group(2) @binding(7) var alpha_sampler: sampler;
@group(2) @binding(8) var normal_map: texture_2d<f32>;
@group(2) @binding(9) var normal_sampler: sampler;
//#endif

struct Vertex {
    @location(0) position: vec3f,
    // Three signed 10-bit fields.
    @location(1) normal: i32,
    //#if UVS
    @location(2) uv: vec2f,
    //#endif
    //#if COLOURS
    @location(3) colour: vec4f,
    //#endif
    //#if SPRITE
    @builtin(vertex_index) corner: u32,
    //#endif
}

struct Fragment {
    // Invariant, so that passes over the same surface agree on its depth.
    @builtin(position) @invariant clip: vec4f,
    @location(0) position: vec3f,
    //#if NORMALS
    @location(1) normal: vec3f,
    //#endif
    //#if UVS
    @location(2) uv: vec2f,
    //#endif
    //#if COLOURS
    @location(3) colour: vec4f,
    //#endif
    //#if SPRITE
    @location(4) offset: vec2f,
    //#endif
}

@vertex
fn vertex_main(vertex: Vertex) -> Fragment {
    var out: Fragment;
    var position = placement.world_from_model * vec4f(vertex.position, 1.0);
    out.position = position.xyz;
    //#if NORMALS
    let fields = vec3i(vertex.normal << 22u, vertex.normal << 12u, vertex.normal << 2u) >> vec3u(22u);
    out.normal = unit(placement.normal_matrix * vec3f(fields));
    //#endif
    //#if OBSERVER
    // Still homogeneous: dividing here would tear whatever crosses the plane of the inspected eye.
    position = frame.stage_from_world * position;
    //#endif
    out.clip = frame.clip_from_view * (frame.view_from_world * position);
    //#if SPRITE
    out.offset = vec2f(f32(vertex.corner & 1u), f32(vertex.corner >> 1u)) * 2.0 - 1.0;
    out.clip += vec4f(out.offset * frame.sprite * out.clip.w, 0.0, 0.0);
    //#endif
    //#if UVS
    out.uv = vertex.uv;
    //#endif
    //#if COLOURS
    out.colour = vec4f(linear_from_srgb(vertex.colour.rgb), vertex.colour.a);
    //#endif
    return out;
}

fn mapped(uv: vec2f, mapping: vec4f) -> vec2f {
    return uv * mapping.xy + mapping.zw;
}

fn distance_of(position: vec3f) -> f32 {
    return -(frame.view_from_world * vec4f(position, 1.0)).z;
}

// The diffuse colour and alpha.
fn base_colour(in: Fragment) -> vec4f {
    var colour = material.diffuse;
    //#if COLOURS
    colour = vec4f(in.colour.rgb + colour.rgb * (1.0 - in.colour.a), colour.a);
    //#endif
    //#if DIFFUSE_MAP
    colour *= textureSample(diffuse_map, diffuse_sampler, mapped(in.uv, material.mapping[0]));
    //#endif
    //#if ALPHA_MAP
    colour.a *= textureSample(alpha_map, alpha_sampler, mapped(in.uv, material.mapping[3])).a;
    //#endif
    return colour;
}

fn is_cut_away(in: Fragment, alpha: f32) -> bool {
    var cut = false;
    //#if CUTOUT
    cut |= alpha < 0.5;
    //#endif
    //#if SOLID_ONLY
    cut |= alpha < 0.98;
    //#endif
    //#if BLEND
    cut |= alpha < 0.01;
    //#endif
    //#if SECTION
    cut |= dot(frame.section, vec4f(in.position, 1.0)) > 0.0;
    //#endif
    //#if SPRITE
    cut |= dot(in.offset, in.offset) > 1.0;
    //#endif
    //#if OBSERVER
    // What is near the inspected eye's plane is flung toward infinity by the divide.
    let staged = frame.stage_from_world * vec4f(in.position, 1.0);
    cut |= any(abs(staged.xyz) > vec3f(frame.stage_reach * staged.w));
    //#endif
    return cut;
}

// Tilts a normal by a tangent-space one. The tangents come from screen derivatives, so meshes need none of their own.
fn bumped(normal: vec3f, texel: vec3f, position: vec3f, uv: vec2f) -> vec3f {
    let across = cross(dpdy(position), normal);
    let down = cross(normal, dpdx(position));
    let side = sign(dot(across, dpdx(position)));
    let tangent = unit(across * dpdx(uv.x) + down * dpdy(uv.x)) * side;
    let bitangent = -unit(across * dpdx(uv.y) + down * dpdy(uv.y)) * side;
    let tilt = texel * 2.0 - 1.0;
    return unit((tangent * tilt.x + bitangent * tilt.y) * material.bump_strength + normal * max(tilt.z, 0.05));
}

fn checker(uv: vec2f) -> vec3f {
    // A square wave averaged over the pixel, so that distant squares fade instead of shimmering.
    let cell = uv * 8.0;
    let width = fwidth(cell) + 1e-4;
    let wave = 2.0 * (abs(fract(cell - width / 2.0) - 0.5) - abs(fract(cell + width / 2.0) - 0.5)) / width / 2.0;
    let hue = vec3f(0.25 + 0.6 * fract(uv), 0.55);
    return mix(hue * 0.22, mix(hue, vec3f(0.9), 0.55), 0.5 + 0.5 * wave.x * wave.y);
}

// Marks what the inspected camera clips, and what faces away from it.
fn tinted(colour: vec3f, position: vec3f, front: bool) -> vec3f {
    let clip = frame.inspected_clip_from_world * vec4f(position, 1.0);
    let outside = any(abs(clip.xy) > clip.ww) || clip.z < 0.0 || clip.z > clip.w;
    let grey = 0.25 + 0.6 * luminance(colour);
    var back = colour;
    //#if SURFACE
    // The determinant's sign says whether that camera sees the same side of the face as this one.
    let same_side = dot(clip.xyw, cross(dpdy(clip.xyw), dpdx(clip.xyw))) > 0.0;
    back = mix(colour, vec3f(0.16, 0.42, 1.0) * grey, select(frame.back_tint, 0.0, same_side == front));
    //#endif
    return mix(back, vec3f(1.0, 0.16, 0.13) * grey, select(0.0, frame.outside_tint, outside));
}

@fragment
fn fragment_main(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let base = base_colour(in);
    var albedo = base.rgb;
    var alpha = 1.0;
    //#if BLEND
    alpha = base.a;
    //#endif
    //#if CHECKER
    albedo = checker(in.uv);
    //#endif
    //#if BACK_FACES
    albedo = select(vec3f(0.85, 0.08, 0.3), albedo, front);
    //#endif
    //#if OBSERVER
    albedo = tinted(albedo, in.position, front);
    //#endif
    var colour = albedo;
    var glow = vec3f(0.0);
    //#if EMISSIVE
    glow = material.emissive;
    //#if EMISSIVE_MAP
    glow *= textureSample(emissive_map, emissive_sampler, mapped(in.uv, material.mapping[2])).rgb;
    //#endif
    // Unlit, a surface shows its diffuse colour; a lamp that has none shows its glow.
    colour = select(albedo, glow, all(material.diffuse.rgb == vec3f(0.0)));
    //#endif

    //#if LIT SHOW_NORMALS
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
    let to_eye = unit(frame.eye.xyz - position * frame.eye.w);
    var seen_side = to_eye;
    //#if SURFACE
    seen_side = cross(dpdy(position), dpdx(position));
    //#endif
    // Faces are two-sided. Going by the geometry, not the winding, also suits files whose normals point inward.
    normal = unit(select(normal * select(1.0, -1.0, dot(normal, seen_side) < 0.0), seen_side, all(normal == vec3f(0.0))));
    //#if NORMAL_MAP
    let bump_uv = mapped(in.uv, material.mapping[4]);
    normal = bumped(normal, textureSample(normal_map, normal_sampler, bump_uv).xyz, position, bump_uv);
    //#endif
    //#if LIT
    var gloss = material.specular;
    //#if SPECULAR_MAP
    gloss *= textureSample(specular_map, specular_sampler, mapped(in.uv, material.mapping[1])).rgb;
    //#endif
    let ambient = albedo * material.ambient_scale.rgb + material.ambient.rgb;
    colour = blinn_phong(albedo, ambient, gloss, position, normal, to_eye) + glow;
    //#endif
    //#if SHOW_NORMALS
    colour = linear_from_srgb(normal * 0.5 + 0.5);
    //#endif
    //#endif

    //#if SHOW_DEPTH FADE
    let depth = saturate((distance_of(in.position) - frame.near) / (frame.far - frame.near));
    //#endif
    //#if SHOW_DEPTH
    colour = linear_from_srgb(vec3f(1.0 - 0.9 * depth));
    //#endif
    //#if FADE
    // Points with neither normals nor colours would be one flat blot, so the farther ones are darker.
    colour *= mix(1.7, 0.16, smoothstep(0.1, 0.65, depth));
    //#endif
    //#if CAP
    // Through a cut, the inside of a solid is all that shows of its back faces; one flat colour reads as a cap.
    colour = select(vec3f(0.72, 0.2, 0.09), colour, front);
    //#endif
    var out = vec4f(saturate(colour) * alpha, alpha);
    //#if INK
    out = placement.ink;
    //#endif
    //#if CUTOUT SOLID_ONLY BLEND SECTION SPRITE OBSERVER
    if is_cut_away(in, base.a) {
        discard;
    }
    //#endif
    return out;
}

// An integer target is the one 32-bit kind that every back end can draw to and read back.
@fragment
fn distance_main(in: Fragment) -> @location(0) u32 {
    //#if CUTOUT BLEND SECTION SPRITE
    if is_cut_away(in, base_colour(in).a) {
        discard;
    }
    //#endif
    return bitcast<u32>(distance_of(in.position) * frame.unit);
}
