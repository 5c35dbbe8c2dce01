// Counts, in the stencil buffer, the faces that lie beyond the section plane along each line of sight.

//#include mesh/vertex.wgsl

@fragment
fn fragment_main(in: Fragment) {
    //#if SECTION
    if (in.section_height > 0.0) == (frame.eye_section_height > 0.0) {
        discard;
    }
    //#endif
}
