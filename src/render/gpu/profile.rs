//! All that is done one way on a graphics card, and another on a software driver.

/// `card` or `software`, in place of what the device says of itself. Tests take both ways on one driver.
const PROFILE_VARIABLE: &str = "FRUSTA_PROFILE";

/// How a sampler chooses its mip level from the derivatives of UVs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LevelRule {
    /// By the longer of the steps across and down.
    Exact,
    /// Perhaps by the largest of the four derivatives alone.
    Rough,
    /// With anisotropic filtering, which is nearly free in hardware. llvmpipe is slow at it, and leaves specks.
    Anisotropic,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Profile {
    pub level_rule: LevelRule,
    /// As many triangles as the device draws while the CPU makes one draw call. So many are not worth a call to skip.
    pub triangles_per_call: usize,
    /// With fewer triangles in view, occlusion culling would take longer than drawing them all.
    pub fewest_triangles_to_occlude: usize,
    /// Whether triangles that cover no sample are left out on the CPU: see `render/software/`.
    pub culls_small_triangles: bool,
    /// The device works on the CPU's cores and in its memory. So a staging copy is waste, and a wait costs nothing.
    pub shares_cpu: bool,
    /// In the window the key light moves with the camera, and its map is drawn again for every frame.
    pub halves_window_shadow_maps: bool,
}

impl Profile {
    /// For a modest card, which draws a billion triangles a second. A call takes the CPU about a microsecond, and
    /// occlusion culling up to ten milliseconds.
    pub const CARD: Self = Self {
        level_rule: LevelRule::Anisotropic,
        triangles_per_call: 1024,
        fewest_triangles_to_occlude: 10_000_000,
        culls_small_triangles: false,
        shares_cpu: false,
        halves_window_shadow_maps: false,
    };

    pub const SOFTWARE: Self = Self {
        level_rule: LevelRule::Rough,
        triangles_per_call: 0,
        fewest_triangles_to_occlude: 0,
        culls_small_triangles: false,
        shares_cpu: true,
        halves_window_shadow_maps: true,
    };

    pub fn of(info: &wgpu::AdapterInfo) -> Self {
        let is_software = match std::env::var(PROFILE_VARIABLE).as_deref() {
            Ok("card") => false,
            Ok("software") => true,
            _ => info.device_type == wgpu::DeviceType::Cpu,
        };
        if !is_software {
            Self::CARD
        } else if info.name.starts_with("llvmpipe") {
            let culls_small_triangles = info.backend == wgpu::Backend::Vulkan;
            Self { level_rule: LevelRule::Exact, culls_small_triangles, ..Self::SOFTWARE }
        } else {
            Self::SOFTWARE
        }
    }
}
