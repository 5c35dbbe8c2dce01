//! The value of a channel between its keyframes, as in appendix C of the glTF 2.0 specification.

use glam::DQuat;

use super::clip::{Channel, Interpolation, Property};

/// The sets of components in a cubic keyframe.
const TANGENT_IN: usize = 0;
const VALUE: usize = 1;
const TANGENT_OUT: usize = 2;

/// Held before the first keyframe and after the last. A rotation is not yet normalised.
pub fn value_at(channel: &Channel, seconds: f64) -> Vec<f64> {
    let keys = Keyframes::of(channel);
    // Times are stored as `f32`, so 0.1 seconds must count as having reached a keyframe at 0.1.
    let reached = channel.times.partition_point(|&time| time <= seconds as f32);
    let Some(before) = reached.checked_sub(1) else { return keys.value(0) };
    if reached == channel.times.len() {
        return keys.value(before);
    }
    let start = f64::from(channel.times[before]);
    let span = f64::from(channel.times[reached]) - start;
    let share = ((seconds - start) / span).clamp(0.0, 1.0);
    match (channel.interpolation, channel.property) {
        (Interpolation::Step, _) => keys.value(before),
        (Interpolation::Linear, Property::Rotation) => {
            // glam's slerp takes the shorter way round.
            rotation_of(&keys.value(before)).slerp(rotation_of(&keys.value(reached)), share).to_array().into()
        }
        (Interpolation::Linear, _) => {
            keys.value(before).iter().zip(keys.value(reached)).map(|(from, to)| from + (to - from) * share).collect()
        }
        (Interpolation::Cubic, _) => keys.hermite(before, span, share),
    }
}

/// A unit quaternion, or no rotation where the components give none.
pub fn rotation_of(components: &[f64]) -> DQuat {
    let Ok(components) = components.try_into() else { return DQuat::IDENTITY };
    glam::DVec4::from_array(components).try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4)
}

struct Keyframes<'a> {
    values: &'a [f32],
    /// Of components, in each keyframe.
    sets: usize,
    components: usize,
}

impl<'a> Keyframes<'a> {
    fn of(channel: &'a Channel) -> Self {
        let sets = if channel.interpolation == Interpolation::Cubic { 3 } else { 1 };
        Self { values: &channel.values, sets, components: channel.values.len() / (channel.times.len() * sets).max(1) }
    }

    fn set(&self, key: usize, set: usize) -> &[f32] {
        &self.values[(key * self.sets + set) * self.components..][..self.components]
    }

    fn value(&self, key: usize) -> Vec<f64> {
        let set = if self.sets == 1 { 0 } else { VALUE };
        self.set(key, set).iter().copied().map(f64::from).collect()
    }

    /// At the share `t` of the `span` seconds from `key` to the next.
    fn hermite(&self, key: usize, span: f64, t: f64) -> Vec<f64> {
        let squared = t * t;
        let cubed = squared * t;
        let terms = [
            (self.set(key, VALUE), 2.0 * cubed - 3.0 * squared + 1.0),
            (self.set(key, TANGENT_OUT), (cubed - 2.0 * squared + t) * span),
            (self.set(key + 1, VALUE), 3.0 * squared - 2.0 * cubed),
            (self.set(key + 1, TANGENT_IN), (cubed - squared) * span),
        ];
        let component = |index: usize| terms.iter().map(|(set, weight)| f64::from(set[index]) * weight).sum();
        (0..self.components).map(component).collect()
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;

    fn channel(property: Property, interpolation: Interpolation, times: &[f32], values: &[f32]) -> Channel {
        Channel { target: 0, property, interpolation, times: times.into(), values: values.into() }
    }

    fn weight(interpolation: Interpolation, times: &[f32], values: &[f32], seconds: f64) -> f64 {
        value_at(&channel(Property::MorphWeights, interpolation, times, values), seconds)[0]
    }

    #[test]
    fn a_line_is_held_at_its_ends() {
        for (seconds, expected) in [(-5.0, 2.0), (1.0, 2.0), (1.5, 3.0), (3.0, 6.0), (3.5, 3.0), (1e99, 0.0)] {
            assert_eq!(weight(Interpolation::Linear, &[1.0, 3.0, 4.0], &[2.0, 6.0, 0.0], seconds), expected);
        }
    }

    #[test]
    fn a_step_is_taken_at_its_time_as_that_is_written() {
        for (seconds, expected) in [(0.0999, 1.0), (0.1, 2.0), (0.6999, 2.0), (0.7, 3.0)] {
            assert_eq!(weight(Interpolation::Step, &[0.0, 0.1, 0.7], &[1.0, 2.0, 3.0], seconds), expected);
        }
    }

    #[test]
    fn two_keyframes_at_one_time_make_a_jump() {
        let at = |seconds| weight(Interpolation::Linear, &[0.0, 1.0, 1.0, 2.0], &[0.0, 1.0, 5.0, 7.0], seconds);
        assert_eq!([0.5, 1.0, 1.5].map(at), [0.5, 5.0, 6.0]);
    }

    #[test]
    fn a_cubic_scales_its_tangents_by_the_time_between_keyframes() {
        // These keyframes lie on t³, whose slope is 3t². The 99s are the unused tangents at the ends.
        let at = |seconds| weight(Interpolation::Cubic, &[1.0, 3.0], &[99.0, 1.0, 3.0, 27.0, 27.0, 99.0], seconds);
        assert_eq!([0.0, 1.5, 2.0, 4.0].map(at), [1.0, 3.375, 8.0, 27.0]);
    }

    #[test]
    fn a_rotation_takes_the_shorter_way_at_an_even_pace() {
        // A quarter turn about Z, with the sign that would lead the long way round, and not of unit length.
        let turn = channel(Property::Rotation, Interpolation::Linear, &[0.0, 3.0], &[0., 0., 0., 1., 0., 0., -2., -2.]);
        let turned = rotation_of(&value_at(&turn, 1.0)) * DVec3::X;
        assert!(turned.abs_diff_eq(DVec3::new(0.75f64.sqrt(), 0.5, 0.0), 1e-12), "{turned}");
        assert_eq!(rotation_of(&[0.0; 4]), DQuat::IDENTITY);
    }
}
