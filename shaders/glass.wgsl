// Surfaces that transmit light. The nearest refracts a picture of what lies behind it; the rest blend into that picture.

//#include common/tone_map.wgsl
//#include mesh/diagnostics.wgsl
//#include mesh/discard.wgsl
//#include mesh/pbr.wgsl
//#if REFRACTION
//#include mesh/refraction.wgsl
//#endif

struct GlassPoint {
    // What it reflects and gives off, exposed.
    own: vec3f,
    // The share of the light from behind that comes through.
    transmittance: vec3f,
    thickness: f32,
    roughness: f32,
}

fn smallest_channel(colour: vec3f) -> f32 {
    return min(colour.r, min(colour.g, colour.b));
}

fn glass_point(in: Fragment, albedo: vec3f, point: ShadingPoint) -> GlassPoint {
    var transmission = material.glass.transmission;
    var thickness = material.glass.thickness * mesh_unit(in);
    //#if TRANSMISSION_MAP
    transmission *= sample_map(transmission_map, transmission_sampler, in, TRANSMISSION_SLOT).r;
    //#endif
    //#if THICKNESS_MAP
    thickness *= sample_map(thickness_map, thickness_sampler, in, THICKNESS_SLOT).g;
    //#endif
    let surface = physical_surface(in, albedo, point);
    let reflected = pbr(surface, point, mapped_openness(in));
    let own = reflected.diffuse * (1.0 - transmission) + reflected.glossy + emissive_colour(in) * surface.through_coat;
    let attenuation = exp(-material.glass.absorption * (thickness * frame.world_unit));
    let transmittance = surface.diffuse * transmission * attenuation;
    return GlassPoint(own * frame.exposure, transmittance, thickness, surface.specular.roughness);
}

//#if REFRACTION
// A curve's toe takes away faint reflections, which over a plain background are all that shows of clear glass.
fn tone_map_over_plain(light: vec3f, plain_share: f32) -> vec3f {
    const TOE = vec3f(0.08);
    let curved = tone_map(light);
    return mix(curved, max(curved, tone_map(light + TOE) - tone_map(TOE)), plain_share);
}

fn refracting(in: Fragment, point: ShadingPoint, glass: GlassPoint, cover: f32) -> vec4f {
    let behind = refracted_behind(in, point, glass.thickness, glass.roughness);
    var light = glass.own + behind.light * glass.transmittance;
    var plain = behind.plain * glass.transmittance;
    //#if SKIP_CLEAR_TEXELS
    let straight = straight_behind(in);
    light = mix(straight.light, light, cover);
    plain = mix(straight.plain, plain, cover);
    //#endif
    // A transparent background stands in the picture as white. What is left of it in every channel is see-through.
    let clear = smallest_channel(plain) * (1.0 - backdrop.background.a);
    let plain_share = behind.plain_share * largest_channel(glass.transmittance);
    let colour = saturate(tone_map_over_plain(light, plain_share) + plain - clear);
    return vec4f(colour, max(1.0 - clear, largest_channel(colour)));
}
//#endif

// Blending has one alpha for three channels. So one draw multiplies by the hue, and another dims and adds.
fn blending(glass: GlassPoint, cover: f32) -> vec4f {
    let transmittance = mix(vec3f(1.0), glass.transmittance, cover) + 1e-4;
    let clarity = largest_channel(transmittance);
    //#if GLASS_TINT
    return vec4f(transmittance / clarity, saturate(1.0 - clarity));
    //#else
    return vec4f(within_range(glass.own) * cover, saturate(1.0 - clarity));
    //#endif
}

// The nearest glass is not behind itself, and a volume's thickness has already counted its far side.
fn is_left_out(in: Fragment, front: bool) -> bool {
    //#if BEHIND_GLASS
    let distance = layer_distance(in);
    let is_nearest = distance <= nearest_glass_at(in) + fwidth(distance) + GLASS_TOLERANCE;
    return is_nearest | (!front & (material.glass.thickness > 0.0));
    //#else
    return false;
    //#endif
}

@fragment
fn fragment_main(given: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    is_back_face = !front;
    let in = interpolated(given);
    let base = base_colour(in);
    let point = shading_point(in);
    let glass = glass_point(in, diagnostic_albedo(base.rgb, in, front), point);
    var cover = 1.0;
    //#if SKIP_CLEAR_TEXELS
    cover = base.a;
    //#endif
    //#if REFRACTION
    let colour = refracting(in, point, glass, cover);
    //#else
    let colour = blending(glass, cover);
    //#endif
    let left_out = is_left_out(in, front);
    //#if OPAQUE_TEXELS_ONLY
    discard_if_removed(in, min(base.a, colour.a));
    //#else
    discard_if_removed(in, base.a);
    //#endif
    //#if BEHIND_GLASS
    if left_out {
        discard;
    }
    //#endif
    return colour;
}
