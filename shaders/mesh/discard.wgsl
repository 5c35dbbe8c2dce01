// The tests that remove a fragment.

//#include mesh/layers.wgsl

fn fails_alpha_test(alpha: f32) -> bool {
    var least = -1.0;
    //#if BLEND || SKIP_CLEAR_TEXELS || CUTOUT
    least = 0.01;
    //#endif
    //#if OPAQUE_TEXELS_ONLY
    least = 0.98;
    //#endif
    return alpha < least;
}

fn is_cut_away(in: Fragment) -> bool {
    var cut = false;
    //#if SECTION
    cut |= in.section_height > 0.0;
    //#endif
    //#if BEHIND_GLASS
    cut |= layer_distance(in) < nearest_glass_at(in) - GLASS_TOLERANCE;
    //#endif
    //#if POINT_SPRITES
    cut |= dot(in.offset, in.offset) > 1.0;
    //#endif
    //#if OBSERVER
    // What is near the inspected eye's plane is flung toward infinity by the divide.
    let staged = frame.stage_from_world * vec4f(in.position, 1.0);
    cut |= any(abs(staged.xyz) > vec3f(frame.stage_reach * staged.w));
    //#endif
    return cut;
}

// A shader that may discard loses the early depth test, so the statement is there only where it is needed.
fn discard_if_removed(in: Fragment, alpha: f32) {
    //#if CUTOUT || OPAQUE_TEXELS_ONLY || BLEND || SKIP_CLEAR_TEXELS || SECTION || POINT_SPRITES || OBSERVER || BEHIND_GLASS
    // With `||`, this could branch on a uniform alone, and lavapipe would then compile it again for every draw.
    if fails_alpha_test(alpha) | is_cut_away(in) | is_outside_slab(in) {
        discard;
    }
    //#endif
}
