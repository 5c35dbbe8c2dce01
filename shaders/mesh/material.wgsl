// A material's colours at a fragment.

//#include mesh/vertex.wgsl

fn texture_coordinates(uv: vec2f, slot: i32) -> vec2f {
    let transform = material.uv_transforms[slot];
    return transform.columns.xy * uv.x + transform.columns.zw * uv.y + transform.offset.xy;
}

// With its alpha.
fn base_colour(in: Fragment) -> vec4f {
    var colour = material.base_colour;
    //#if VERTEX_COLOURS
    colour = vec4f(in.colour.rgb + colour.rgb * (1.0 - in.colour.a), colour.a);
    //#endif
    //#if BASE_COLOUR_MAP
    colour *= textureSample(base_colour_map, base_colour_sampler, texture_coordinates(in.uv, BASE_COLOUR_SLOT));
    //#endif
    //#if ALPHA_MAP
    colour.a *= textureSample(alpha_map, alpha_sampler, texture_coordinates(in.uv, ALPHA_SLOT)).a;
    //#endif
    return colour;
}

// What reflects ambient light. A vertex colour tints the material's own, as far as its fourth channel says.
fn ambient_colour(in: Fragment, albedo: vec3f) -> vec3f {
    var own = material.ambient_colour.rgb;
    //#if VERTEX_COLOURS
    own *= in.colour.rgb + (1.0 - in.colour.a);
    //#endif
    return albedo * material.ambient_scale.rgb + own;
}

fn specular_colour(in: Fragment) -> vec3f {
    var colour = material.specular;
    //#if SPECULAR_MAP
    colour *= textureSample(specular_map, specular_sampler, texture_coordinates(in.uv, SPECULAR_SLOT)).rgb;
    //#endif
    return colour;
}

fn emissive_colour(in: Fragment) -> vec3f {
    var colour = vec3f(0.0);
    //#if EMISSIVE
    colour = material.emissive;
    //#endif
    //#if EMISSIVE_MAP
    colour *= textureSample(emissive_map, emissive_sampler, texture_coordinates(in.uv, EMISSIVE_SLOT)).rgb;
    //#endif
    return colour;
}
