// A material's colours at a fragment.

//#include mesh/cutout.wgsl

fn texture_coordinates(uv: vec2f, slot: i32) -> vec2f {
    let transform = material.uv_transforms[slot];
    return transform.columns.xy * uv.x + transform.columns.zw * uv.y + transform.offset;
}

//#if UVS
// Where a fragment lies in a slot's image.
fn map_place(in: Fragment, slot: i32) -> vec2f {
    var uv = in.uv;
    //#if SECOND_UVS
    uv = select(uv, in.second_uv, material.uv_transforms[slot].uv_set == 1u);
    //#endif
    return texture_coordinates(uv, slot);
}

// The same at the pixel's centre, for derivatives.
fn map_place_at_centre(in: Fragment, slot: i32) -> vec2f {
    var uv = uv_at_centre(in);
    //#if SECOND_UVS
    uv = select(uv, second_uv_at_centre(in), material.uv_transforms[slot].uv_set == 1u);
    //#endif
    return texture_coordinates(uv, slot);
}

fn sample_map(map: texture_2d<f32>, map_sampler: sampler, in: Fragment, slot: i32) -> vec4f {
    let place = map_place(in, slot);
    //#if MULTISAMPLED
    let centre = map_place_at_centre(in, slot);
    return textureSampleGrad(map, map_sampler, place, dpdx(centre), dpdy(centre));
    //#else
    return textureSample(map, map_sampler, place);
    //#endif
}

// For a map whose alpha is the surface's.
fn sample_with_alpha(map: texture_2d<f32>, map_sampler: sampler, in: Fragment, slot: i32) -> vec4f {
    var texel = sample_map(map, map_sampler, in, slot);
    //#if CUTOUT
    texel.a = cutout_cover(texel.a, map_place_at_centre(in, slot) * vec2f(textureDimensions(map)));
    //#endif
    return texel;
}
//#endif

//#if VERTEX_COLOURS
fn with_vertex_colour(own: vec4f, vertex: vec4f) -> vec4f {
    //#if MULTIPLY_COLOURS
    var alpha = vertex.a;
    //#if CUTOUT
    // Interpolating an alpha of 1 may give slightly less.
    alpha = step(material.least_vertex_alpha, alpha + 1e-5);
    //#endif
    return own * vec4f(vertex.rgb, alpha);
    //#else
    return vec4f(vertex.rgb + own.rgb * (1.0 - vertex.a), own.a);
    //#endif
}
//#endif

// With its alpha. That of a cut-out is the share of the pixel's samples that it covers.
fn base_colour(in: Fragment) -> vec4f {
    var colour = material.base_colour;
    //#if TRANSMISSION
    colour.a = material.glass.opacity;
    //#endif
    //#if VERTEX_COLOURS
    colour = with_vertex_colour(colour, in.colour);
    //#endif
    //#if BASE_COLOUR_MAP
    colour *= sample_with_alpha(base_colour_map, base_colour_sampler, in, BASE_COLOUR_SLOT);
    //#endif
    //#if ALPHA_MAP
    colour.a *= sample_with_alpha(alpha_map, alpha_sampler, in, ALPHA_SLOT).a;
    //#endif
    //#if CUTOUT
    colour.a = whole_samples(in, colour.a);
    //#endif
    return colour;
}

// What reflects ambient light. A vertex colour tints the material's own, as far as its fourth channel says.
fn ambient_colour(in: Fragment, albedo: vec3f) -> vec3f {
    var own = material.ambient_colour;
    //#if VERTEX_COLOURS
    own *= in.colour.rgb + (1.0 - in.colour.a);
    //#endif
    return albedo * material.ambient_scale + own;
}

fn specular_colour(in: Fragment) -> vec3f {
    var colour = material.specular;
    //#if SPECULAR_MAP
    colour *= sample_map(specular_map, specular_sampler, in, SPECULAR_SLOT).rgb;
    //#endif
    return colour;
}

// The share of its surroundings that a fragment can see, as far as the material knows.
fn mapped_openness(in: Fragment) -> f32 {
    //#if OCCLUSION_MAP
    let texel = sample_map(occlusion_map, occlusion_sampler, in, OCCLUSION_SLOT);
    return mix(1.0, texel.r, material.physical.occlusion_strength);
    //#else
    return 1.0;
    //#endif
}

fn emissive_colour(in: Fragment) -> vec3f {
    var colour = vec3f(0.0);
    //#if EMISSIVE
    colour = material.emissive;
    //#endif
    //#if EMISSIVE_MAP
    colour *= sample_map(emissive_map, emissive_sampler, in, EMISSIVE_SLOT).rgb;
    //#endif
    return colour;
}
