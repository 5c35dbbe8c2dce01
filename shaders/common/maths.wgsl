// Unlike `normalize`, this is defined for zero.
fn safe_normalize(direction: vec3f) -> vec3f {
    return direction * inverseSqrt(max(dot(direction, direction), 1e-36));
}
