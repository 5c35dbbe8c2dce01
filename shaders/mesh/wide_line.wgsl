// A wide segment: a strip of triangles in the shape of a capsule, whose round ends fill the joints of a polyline.

//#include mesh/uniforms.wgsl

// `BufferChunk::draw` draws twice this many.
//#if FINE_LINE_CAPS
const CORNERS_PER_CAP = 16u;
//#else
const CORNERS_PER_CAP = 4u;
//#endif

fn clip_from_model(model_position: vec3f) -> vec4f {
    var position = instance.world_from_model * vec4f(model_position, 1.0);
    //#if OBSERVER
    position = frame.stage_from_world * position;
    //#endif
    return frame.clip_from_view * (frame.view_from_world * position);
}

// How far along the segment a corner's end lies, once that is cut at the near and far planes. The hardware's clipping
// is not enough: a strip that passes behind the eye is twisted, and its triangles fan out.
fn place_of_end(start_position: vec3f, end_position: vec3f, corner: u32) -> f32 {
    let start = clip_from_model(start_position);
    let end = clip_from_model(end_position);
    let start_inside = vec2f(start.z, start.w - start.z);
    let end_inside = vec2f(end.z, end.w - end.z);
    let crosses = (start_inside < vec2f(0.0)) != (end_inside < vec2f(0.0));
    let crossing = start_inside / select(vec2f(1.0), start_inside - end_inside, crosses);
    if corner < CORNERS_PER_CAP {
        let enters = select(vec2f(0.0), select(vec2f(0.0), crossing, crosses), start_inside < vec2f(0.0));
        return max(enters.x, enters.y);
    }
    let leaves = select(vec2f(1.0), select(vec2f(1.0), crossing, crosses), end_inside < vec2f(0.0));
    return min(leaves.x, leaves.y);
}

// In NDC, from the end that the corner belongs to. The strip zigzags from the tip of one cap to that of the other.
fn capsule_offset(start_position: vec3f, end_position: vec3f, corner: u32) -> vec2f {
    let start = clip_from_model(start_position);
    let end = clip_from_model(end_position);
    // With no division by w, this holds even where one end is behind the eye.
    let heading = (end.xy * start.w - start.xy * end.w) / frame.line_radius;
    let longest = max(abs(heading.x), abs(heading.y));
    var along = vec2f(1.0, 0.0);
    if longest > 1e-30 {
        along = normalize(heading / longest);
    }
    let across = vec2f(-along.y, along.x) * (f32(corner & 1u) * 2.0 - 1.0);

    // The last pair of one cap and the first of the other both lie square to the segment.
    let steps = f32(corner / 2u) + select(0.5, -0.5, corner >= CORNERS_PER_CAP);
    let angle = radians(180.0) * steps / f32(CORNERS_PER_CAP - 1u);
    return (across * sin(angle) - along * cos(angle)) * frame.line_radius;
}
