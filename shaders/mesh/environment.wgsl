// The light from all around.

//#include mesh/uniforms.wgsl

// What a white matt surface with this normal reflects.
fn ambient_irradiance(normal: vec3f) -> vec3f {
    return vec3f(frame.ambient * (0.7 + 0.3 * dot(normal, frame.up)));
}

// The mean radiance over a GGX lobe about a direction. The roughness is perceptual.
fn ambient_radiance(direction: vec3f, roughness: f32) -> vec3f {
    return ambient_irradiance(direction);
}
