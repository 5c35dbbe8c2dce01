//! Keyframe animation.

#[derive(Debug, Default)]
pub struct Clip {
    /// May be empty.
    pub name: String,
    pub channels: Vec<Channel>,
}

/// One property of one node, over time.
#[derive(Debug)]
pub struct Channel {
    pub node: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// In seconds: at least one, finite, and never descending.
    pub times: Vec<f32>,
    /// The same number of finite components for each time. A cubic curve has three sets: the tangent in, the value, and
    /// the tangent out.
    pub values: Vec<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    Translation,
    /// A quaternion: x, y, z, w.
    Rotation,
    Scale,
    /// One for each morph target of the node's mesh.
    MorphWeights,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolation {
    Step,
    Linear,
    /// A cubic Hermite spline.
    Cubic,
}

impl Clip {
    /// In seconds, from 0 to the last keyframe.
    pub fn duration(&self) -> f64 {
        let last = self.channels.iter().filter_map(|channel| channel.times.last()).copied().fold(0.0, f32::max);
        // By way of the shortest decimal, so that 0.7 is reported as 0.7.
        last.to_string().parse().unwrap_or(last.into())
    }
}
