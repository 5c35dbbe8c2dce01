//! Keyframe animation.

use std::collections::HashMap;

#[derive(Clone, Debug, Default)]
pub struct Clip {
    /// May be empty.
    pub name: String,
    pub channels: Vec<Channel>,
}

/// One property of one node or material, over time.
#[derive(Clone, Debug)]
pub struct Channel {
    /// A node; or for a base colour, a material.
    pub target: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// In seconds: at least one, finite, and never descending.
    pub times: Vec<f32>,
    /// The same number of finite components for each time. A cubic curve has three sets: the tangent in, the value, and
    /// the tangent out.
    pub values: Vec<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    Translation,
    /// A quaternion: x, y, z, w.
    Rotation,
    Scale,
    /// One for each morph target of the node's mesh.
    MorphWeights,
    /// 0 hides the node, and all that lies under it.
    Visibility,
    /// Linear, with alpha.
    BaseColour,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolation {
    Step,
    Linear,
    /// A cubic Hermite spline.
    Cubic,
}

/// Which of a tree's clips play.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClipChoice {
    One(usize),
    /// Together. Where two move the same thing, the later wins.
    All,
}

impl ClipChoice {
    pub fn among(self, clips: &[Clip]) -> &[Clip] {
        match self {
            Self::One(index) => &clips[index..=index],
            Self::All => clips,
        }
    }
}

/// From the first keyframe to the last, in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TimeSpan {
    pub start: f64,
    pub end: f64,
}

impl TimeSpan {
    pub fn of(clips: &[Clip]) -> Self {
        let times = || channels_of(clips).map(|channel| &channel.times);
        let end = times().filter_map(|times| times.last()).copied().fold(0.0, f32::max);
        // A lone keyframe holds at all times, wherever it is put.
        let start = times().filter(|times| times.len() > 1).map(|times| times[0]).reduce(f32::min).unwrap_or(0.0);
        // By way of the shortest decimal, so that 0.7 is reported as 0.7.
        let widened = |time: f32| time.to_string().parse().unwrap_or(time.into());
        Self { start: widened(start.max(0.0)), end: widened(end) }
    }

    pub fn union(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn length(self) -> f64 {
        self.end - self.start
    }

    pub fn clamp(self, time: f64) -> f64 {
        time.clamp(self.start, self.end)
    }

    /// Where a time past the end falls in a loop.
    pub fn wrap(self, time: f64) -> f64 {
        if time < self.end || self.length() == 0.0 {
            self.clamp(time)
        } else {
            self.start + (time - self.start) % self.length()
        }
    }
}

pub fn channels_of(clips: &[Clip]) -> impl Iterator<Item = &Channel> + Clone {
    clips.iter().flat_map(|clip| &clip.channels)
}

pub fn node_channels_of(clips: &[Clip]) -> impl Iterator<Item = &Channel> {
    channels_of(clips).filter(|channel| channel.property != Property::BaseColour)
}

/// Whether there are several, and no two move the same thing. Blender writes such a clip for each object.
pub fn are_parts_of_one(clips: &[Clip]) -> bool {
    let mut movers = HashMap::new();
    let mut is_only_mover =
        |index, channel: &Channel| *movers.entry((channel.target, channel.property)).or_insert(index) == index;
    clips.len() > 1
        && clips
            .iter()
            .enumerate()
            .all(|(index, clip)| clip.channels.iter().all(|channel| is_only_mover(index, channel)))
}
