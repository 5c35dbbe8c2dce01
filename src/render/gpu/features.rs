//! The switches that shaders test with `//#if`.

bitflags::bitflags! {
    /// What a pipeline's shader is compiled with. A plain mesh pays for nothing that it does not use.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Features: u128 {
        // The primitive, and what its vertices carry.
        const TRIANGLES = 1 << 0;
        const POINT_SPRITES = 1 << 1;
        const NORMALS = 1 << 2;
        const UVS = 1 << 3;
        const VERTEX_COLOURS = 1 << 4;
        /// They multiply the base colour and its alpha, and do not replace it.
        const MULTIPLY_COLOURS = 1 << 5;
        const SECOND_UVS = 1 << 6;
        const TANGENTS = 1 << 7;
        /// Some normals may be packed in the finer of the two ways.
        const FINE_NORMALS = 1 << 8;
        /// Each instance's record comes from a vertex buffer, and not from a uniform.
        const INSTANCED = 1 << 9;
        /// Fragments know the id of their part.
        const PART_IDS = 1 << 10;
        /// The file's sRGB colours were encoded as if they were linear, and so are decoded twice.
        const TWICE_ENCODED_COLOURS = 1 << 11;
        /// Each segment is an instance, drawn as a strip of triangles.
        const WIDE_LINES = 1 << 12;
        /// Its round ends have more corners.
        const FINE_LINE_CAPS = 1 << 13;
        /// Attributes are interpolated with no perspective correction.
        const AFFINE = 1 << 15;

        // The textures that are sampled.
        const BASE_COLOUR_MAP = 1 << 16;
        const SPECULAR_MAP = 1 << 17;
        const EMISSIVE_MAP = 1 << 18;
        const ALPHA_MAP = 1 << 19;
        const NORMAL_MAP = 1 << 20;
        const METALLIC_ROUGHNESS_MAP = 1 << 21;
        const OCCLUSION_MAP = 1 << 22;
        const SPECULAR_STRENGTH_MAP = 1 << 23;
        const SPECULAR_TINT_MAP = 1 << 24;
        const CLEAR_COAT_MAP = 1 << 25;
        const CLEAR_COAT_ROUGHNESS_MAP = 1 << 26;
        const CLEAR_COAT_NORMAL_MAP = 1 << 27;
        const SHEEN_COLOUR_MAP = 1 << 28;
        const SHEEN_ROUGHNESS_MAP = 1 << 29;
        const IRIDESCENCE_MAP = 1 << 30;
        const IRIDESCENCE_THICKNESS_MAP = 1 << 31;
        const ANISOTROPY_MAP = 1 << 32;
        const ROUGHNESS_MAP = 1 << 38;
        const METALLIC_MAP = 1 << 39;

        // What alpha does.
        const CUTOUT = 1 << 40;
        const BLEND = 1 << 41;
        /// Keeps only the fully opaque texels of a translucent texture.
        const OPAQUE_TEXELS_ONLY = 1 << 42;

        /// Drops the fully clear texels of a translucent surface that is drawn as if opaque.
        const SKIP_CLEAR_TEXELS = 1 << 43;
        /// Keeps what lies behind the layer before.
        const PEEL = 1 << 44;
        /// Keeps what lies around one layer.
        const DEPTH_SLAB = 1 << 45;

        // Lighting.
        const LIT = 1 << 56;
        /// By the physical model, and not by Blinn-Phong.
        const PBR = 1 << 67;
        /// Blinn-Phong at the vertices.
        const GOURAUD = 1 << 55;
        const CLEAR_COAT = 1 << 68;
        const SHEEN = 1 << 69;
        const IRIDESCENCE = 1 << 72;
        const ANISOTROPY = 1 << 75;
        const SPECULAR_GLOSSINESS = 1 << 70;
        /// The pass has the table that `PBR` reads.
        const DFG_TABLE = 1 << 71;
        const EMISSIVE = 1 << 57;
        const SPECULAR = 1 << 58;
        /// Lights after the first make highlights too.
        const FILL_SPECULAR = 1 << 59;
        const POINT_LIGHTS = 1 << 60;
        /// Some have a cone or a range.
        const BOUNDED_LIGHTS = 1 << 77;
        const SHADOWS = 1 << 78;
        const SECOND_LIGHT = 1 << 61;
        const THIRD_LIGHT = 1 << 62;
        const MORE_LIGHTS = 1 << 63;
        const OCCLUSION = 1 << 64;
        const NEUTRAL_TONE_MAP = 1 << 65;
        const ACES_TONE_MAP = 1 << 66;
        const ENVIRONMENT = 1 << 73;
        /// It lights Blinn-Phong materials too.
        const PHONG_ENVIRONMENT = 1 << 74;

        // Glass.
        const TRANSMISSION = 1 << 82;
        const TRANSMISSION_MAP = 1 << 83;
        const THICKNESS_MAP = 1 << 84;
        /// The target is the picture of what lies behind the nearest glass, whose light is not tone mapped.
        const BEHIND_GLASS = 1 << 85;
        /// Gives only the hue that glass multiplies that picture by.
        const GLASS_TINT = 1 << 86;
        /// The pass reads that picture.
        const REFRACTION = 1 << 87;

        // What is shown in place of lighting.
        const SHOW_EMISSIVE = 1 << 88;
        const SHOW_NORMALS = 1 << 89;
        const SHOW_DEPTH = 1 << 90;
        const SHOW_MIP_LEVEL = 1 << 98;
        /// Darkens what is farther away.
        const DEPTH_CUE = 1 << 91;
        const CHECKER = 1 << 92;
        const MARK_BACK_FACES = 1 << 93;
        /// The unseen floor.
        const GROUND = 1 << 94;
        /// Edges turn light where their material is dark.
        const CONTRASTING_EDGES = 1 << 100;

        // The view.
        const SECTION = 1 << 104;
        /// The near and far planes clip nothing.
        const NO_DEPTH_CLIP = 1 << 105;
        /// The inspector's second camera.
        const OBSERVER = 1 << 106;
        /// The target has several samples in each pixel.
        const MULTISAMPLED = 1 << 112;
        /// The far plane is at a depth of 0.
        const REVERSED_DEPTH = 1 << 113;

        // The blit pass.
        const GREYSCALE = 1 << 120;
        const ENCODE_SRGB = 1 << 121;
    }
}
