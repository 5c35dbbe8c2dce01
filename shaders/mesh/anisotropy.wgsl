// Brushed surfaces, whose GGX lobe is wider along one tangent.

//#include mesh/environment.wgsl
//#include mesh/microfacet.wgsl

// On each side of the normal.
const STRETCH_TAPS = 3;

struct Stretch {
    direction: vec3f,
    // The lobe's width along it.
    alpha: f32,
}

fn stretch_at(in: Fragment, point: ShadingPoint, lobe: Lobe) -> Stretch {
    var vector = material.physical.anisotropy;
    var uv = vec2f(0.0);
    //#if UVS
    uv = uv_at_centre(in);
    //#endif
    //#if ANISOTROPY_MAP
    let texel = sample_map(anisotropy_map, anisotropy_sampler, in, ANISOTROPY_SLOT).rgb;
    let turn = safe_normalize(vec3f(texel.rg * 2.0 - 1.0, 0.0)).xy * texel.b;
    vector = mat2x2f(turn, vec2f(-turn.y, turn.x)) * vector;
    uv = map_place_at_centre(in, ANISOTROPY_SLOT);
    //#endif
    let axes = tangent_frame(in, point, uv);
    let along = axes.tangent * vector.x + axes.bitangent * vector.y;
    let alpha = mix(lobe.roughness * lobe.roughness, 1.0, saturate(dot(along, along)));
    // With no tangent nothing is stretched, and any direction on the surface will do.
    let direction = along + cross(lobe.normal, vec3f(0.48, 0.6, 0.64)) * 1e-5;
    return Stretch(safe_normalize(direction), alpha);
}

// As `ggx_reflection`. The light's disc widens the lobe.
fn stretched_reflection(lobe: Lobe, stretch: Stretch, to_light: vec3f, angular_radius: f32) -> vec3f {
    let blur = length(vec2f(angular_radius, lobe.footprint)) / 2.0;
    let own_alphas = vec2f(stretch.alpha, lobe.roughness * lobe.roughness);
    let alphas = max(sqrt(own_alphas * own_alphas + blur * blur), vec2f(LEAST_ALPHA));
    let axes = mat3x3f(stretch.direction, cross(lobe.normal, stretch.direction), lobe.normal);
    let widths = vec3f(alphas, 1.0);

    let halfway = safe_normalize(to_light + lobe.to_eye);
    let unstretched = halfway * axes / widths;
    let squared = max(dot(unstretched, unstretched), 1e-6);
    let distribution = 1.0 / (PI * alphas.x * alphas.y * squared * squared);
    let n_dot_l = saturate(dot(lobe.normal, to_light));
    let masking = n_dot_l * length(lobe.to_eye * axes * widths);
    let shadowing = lobe.n_dot_v * length(to_light * axes * widths);
    let visibility = 0.5 / max(masking + shadowing, 1e-9);
    return schlick(lobe.fresnel, saturate(dot(halfway, lobe.to_eye))) * (PI * distribution * visibility * n_dot_l);
}

// The mean light in a row of round lobes, whose normals lean along the stretch as its microfacets do.
fn stretched_radiance(lobe: Lobe, stretch: Stretch) -> vec3f {
    let alpha = lobe.roughness * lobe.roughness;
    let spread = sqrt(max(stretch.alpha * stretch.alpha - alpha * alpha, 0.0));
    // Each is wide enough to meet the next.
    let roughness = sqrt(max(alpha, spread * 0.12));
    var sum = vec4f(0.0);
    for (var tap = -STRETCH_TAPS; tap <= STRETCH_TAPS; tap++) {
        let quantile = f32(tap) / (f32(STRETCH_TAPS) + 1.0);
        let normal = safe_normalize(lobe.normal + stretch.direction * spread * quantile / sqrt(1.0 - quantile * quantile));
        let mirrored = reflect(-lobe.to_eye, normal);
        let weight = saturate(dot(mirrored, lobe.normal)) + 1e-3;
        sum += vec4f(ambient_radiance(peak_direction(lobe.normal, mirrored, alpha), roughness), 1.0) * weight;
    }
    return sum.rgb / sum.a;
}
