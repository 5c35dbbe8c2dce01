//! Ready-made looks: lights, surroundings and range, chosen together.

use crate::settings::{Background, Colour, Environment, Lighting, Picture, Settings, Shading, ToneMap};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LookPreset {
    Plain,
    Studio,
    Product,
    Sunny,
    Relief,
}

const SKY_BLUE: Colour = Colour::hex(0xb9d3ea);

impl LookPreset {
    pub const ALL: [Self; 5] = [Self::Plain, Self::Studio, Self::Product, Self::Sunny, Self::Relief];

    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "Plain",
            Self::Studio => "Studio",
            Self::Product => "Product",
            Self::Sunny => "Sunny",
            Self::Relief => "Relief",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Plain => "The defaults, which are quickest",
            Self::Studio => "Physical materials in the studio, with shadows",
            Self::Product => "The studio on white, with a shadow on the ground",
            Self::Sunny => "A warm sun that stays put as you orbit",
            Self::Relief => "One low light and long shadows, for scans and carvings",
        }
    }

    /// Leaves alone what is no part of a look, such as lines, the section and the pose.
    pub fn apply(self, settings: &mut Settings) {
        settings.lights.clear();
        settings.picture = self.laid_over(&settings.picture);
        settings.picture.grid = self == Self::Plain;
    }

    /// The grid does not count, since it has a key of its own.
    pub fn is_shown(self, settings: &Settings) -> bool {
        settings.lights.is_empty() && self.laid_over(&settings.picture) == settings.picture
    }

    fn laid_over(self, picture: &Picture) -> Picture {
        let look = self.look();
        Picture {
            shading: look.shading,
            lighting: look.lighting,
            occlusion: look.occlusion,
            tone_map: look.tone_map,
            exposure: look.exposure,
            environment: look.environment,
            environment_rotation: look.environment_rotation,
            environment_intensity: look.environment_intensity,
            skybox: look.skybox,
            shadows: look.shadows,
            shadow_bias: look.shadow_bias,
            ground: look.ground,
            background: look.background,
            ..picture.clone()
        }
    }

    fn look(self) -> Picture {
        let shadowed = Picture { shadows: true, occlusion: true, ..Picture::default() };
        let studio = Picture { shading: Shading::Pbr, environment: Some(Environment::Studio), ..shadowed.clone() };
        match self {
            Self::Plain => Picture::default(),
            Self::Studio => studio,
            Self::Product => Picture { ground: true, background: Background::Solid(Colour::WHITE), ..studio },
            Self::Sunny => Picture {
                lighting: Lighting::Sun,
                tone_map: Some(ToneMap::Neutral),
                exposure: 0.3,
                ground: true,
                background: Background::Solid(SKY_BLUE),
                ..shadowed
            },
            Self::Relief => Picture { lighting: Lighting::Raking, environment: Some(Environment::None), ..shadowed },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_preset_replaces_the_last_and_keeps_the_rest() {
        let mut settings = Settings::default();
        settings.picture.edges = true;
        for preset in LookPreset::ALL.into_iter().rev() {
            preset.apply(&mut settings);
            settings.validate().unwrap();
            let shown: Vec<_> = LookPreset::ALL.into_iter().filter(|other| other.is_shown(&settings)).collect();
            assert_eq!(shown, [preset]);
        }
        assert_eq!(settings.picture, Picture { edges: true, grid: true, ..Picture::default() });
    }
}
