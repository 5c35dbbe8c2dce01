// The mean of each square block of a picture's pixels, which are in linear light with premultiplied alpha.

//#include common/fullscreen.wgsl

struct Blocks {
    // Where the block of the target's top left pixel would begin.
    offset: vec2i,
    side: i32,
    padding: i32,
}

@group(0) @binding(0) var<uniform> blocks: Blocks;
@group(0) @binding(1) var source: texture_2d<f32>;

@fragment
fn fragment_main(in: ScreenPoint) -> @location(0) vec4f {
    let corner = vec2i(in.pixel.xy) * blocks.side + blocks.offset;
    var sum = vec4f(0.0);
    for (var y = 0; y < blocks.side; y++) {
        for (var x = 0; x < blocks.side; x++) {
            sum += textureLoad(source, corner + vec2i(x, y), 0);
        }
    }
    return sum / f32(blocks.side * blocks.side);
}
