// The opaque and translucent passes: a model's triangles, lines and points, shaded.

//#include common/heat.wgsl
//#include common/tone_map.wgsl
//#include mesh/blinn_phong.wgsl
//#include mesh/diagnostics.wgsl
//#include mesh/discard.wgsl
//#if PBR
//#include mesh/pbr.wgsl
//#endif

//#if OCCLUSION
@group(3) @binding(0) var occlusion: texture_2d<f32>;
//#endif

// The share of its surroundings that a fragment can see.
fn openness(in: Fragment) -> f32 {
    //#if OCCLUSION
    return textureLoad(occlusion, vec2u(in.clip.xy), 0).r;
    //#else
    return 1.0;
    //#endif
}

// What leaves a lit surface, before tone mapping. Occlusion dims only the ambient light.
fn radiance(in: Fragment, albedo: vec3f) -> vec3f {
    let point = shading_point(in);
    let open = min(openness(in), mapped_openness(in));
    //#if PBR
    let surface = physical_surface(in, albedo, point);
    let reflected = pbr(surface, point, open);
    return reflected.diffuse + reflected.glossy + emissive_colour(in) * surface.through_coat;
    //#else
    let ambient_albedo = ambient_colour(in, albedo) * open;
    //#if GOURAUD
    return gouraud(in, albedo, ambient_albedo, specular_colour(in), point) + emissive_colour(in);
    //#else
    return blinn_phong(albedo, ambient_albedo, specular_colour(in), point) + emissive_colour(in);
    //#endif
    //#endif
}

fn displayed(light: vec3f, alpha: f32) -> vec3f {
    //#if PBR
    //#if BLEND
    let colour = tone_map_translucent(light, alpha);
    //#else
    let colour = tone_map(light);
    //#endif
    //#else
    let colour = tone_map(light);
    //#endif
    return colour;
}

// Of the level nearest to where one texel of the colour texture spans one pixel. Grey with no such texture.
fn mip_level_colour(in: Fragment) -> vec3f {
    //#if BASE_COLOUR_MAP
    let size = vec2f(textureDimensions(base_colour_map));
    let place = map_place_at_centre(in, BASE_COLOUR_SLOT) * size;
    let texels_per_pixel = max(length(dpdx(place)), length(dpdy(place)));
    let last_level = floor(log2(max(size.x, size.y) + 0.5));
    return heat_colour(u32(min(log2(max(texels_per_pixel, 1.0)) + 0.5, last_level)));
    //#else
    return linear_from_srgb(vec3f(128.0 / 255.0));
    //#endif
}

// At most one of these features is on. With none, the surface is unlit.
fn shade(in: Fragment, albedo: vec3f, alpha: f32) -> vec3f {
    var colour = albedo * openness(in);
    //#if LIT
    colour = displayed(radiance(in, albedo) * frame.exposure, alpha);
    //#endif
    //#if SHOW_EMISSIVE
    colour += emissive_colour(in);
    //#endif
    //#if SHOW_NORMALS
    colour = linear_from_srgb(shading_point(in).normal * 0.5 + 0.5);
    //#endif
    //#if SHOW_MIP_LEVEL
    colour = mip_level_colour(in);
    //#endif
    //#if SHOW_DEPTH
    colour = linear_from_srgb(vec3f(1.0 - 0.9 * linear_depth(in.position)));
    //#endif
    return colour;
}

@fragment
fn fragment_main(given: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    is_back_face = !front;
    let in = interpolated(given);
    let base = base_colour(in);
    var colour = shade(in, diagnostic_albedo(base.rgb, in, front), base.a);
    //#if DEPTH_CUE
    let bulk = frame.bulk_distances;
    let depth = (view_distance(in.position) - bulk.x) / max(bulk.y - bulk.x, 1e-20);
    colour *= mix(1.7, 0.16, smoothstep(0.1, 0.65, depth));
    //#endif
    //#if LIT
    //#else
    colour = saturate(colour);
    //#endif
    discard_if_removed(in, base.a);
    //#if BLEND
    return vec4f(colour * base.a, base.a);
    //#else
    var alpha = 1.0;
    //#if CUTOUT
    // For alpha-to-coverage. With one sample, what is left has an alpha of 1.
    alpha = base.a;
    //#endif
    return vec4f(colour, alpha);
    //#endif
}
