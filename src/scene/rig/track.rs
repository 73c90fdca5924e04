//! Keyframes, interpolated as the glTF 2.0 specification's Appendix C defines.

use glam::{Quat, Vec3};

use super::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scene) enum Property {
    Translation,
    Rotation,
    Scale,
    Weights,
    /// That of one morph target.
    Weight(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scene) enum Interpolation {
    Step,
    Linear,
    /// Each key has an in-tangent, a value and an out-tangent.
    CubicSpline,
}

/// One property of one node over time.
#[derive(Clone, Debug)]
pub(in crate::scene) struct Track {
    pub(in crate::scene) node: usize,
    pub(in crate::scene) property: Property,
    pub(in crate::scene) keys: Keys,
}

/// A value over time.
#[derive(Clone, Debug)]
pub(in crate::scene) struct Keys {
    pub(in crate::scene) interpolation: Interpolation,
    /// Whether the values are quaternions.
    pub(in crate::scene) is_rotation: bool,
    /// At least one, and never falling.
    pub(in crate::scene) times: Vec<f32>,
    /// The same number for each key.
    pub(in crate::scene) values: Vec<f32>,
}

impl Track {
    pub(super) fn apply(&self, time: f64, node: &mut Node) {
        let value = self.keys.sample(time);
        match self.property {
            Property::Translation => node.translation = Vec3::from_slice(&value),
            Property::Rotation => node.rotation = unit(&value),
            Property::Scale => node.scale = Vec3::from_slice(&value),
            Property::Weights => node.weights = value,
            Property::Weight(target) => {
                node.weights.resize(node.weights.len().max(target + 1), 0.0);
                node.weights[target] = value[0];
            }
        }
    }
}

impl Keys {
    /// Before the first key and after the last, the value holds.
    pub(super) fn sample(&self, time: f64) -> Vec<f32> {
        let parts = if self.interpolation == Interpolation::CubicSpline { 3 } else { 1 };
        let width = self.values.len() / (self.times.len() * parts);
        let part = |key: usize, part: usize| &self.values[(key * parts + part) * width..][..width];
        // Rounded as the keys are, so that a time that is a key's finds that key.
        let next = self.times.partition_point(|&key| key <= time as f32);
        let (key, before) = (next.saturating_sub(1), part(next.saturating_sub(1), parts / 2));
        if next == 0 || next == self.times.len() {
            return before.to_vec();
        }
        let (span, after) = (self.times[next] - self.times[key], part(next, parts / 2));
        let t = ((time - f64::from(self.times[key])) as f32 / span).clamp(0.0, 1.0);
        match self.interpolation {
            Interpolation::Step => before.to_vec(),
            Interpolation::Linear if self.is_rotation => unit(before).slerp(unit(after), t).to_array().to_vec(),
            Interpolation::Linear => before.iter().zip(after).map(|(a, b)| a + (b - a) * t).collect(),
            Interpolation::CubicSpline => {
                let (leaving, arriving, s) = (part(key, 2), part(next, 0), 1.0 - t);
                let hermite = |i: usize| {
                    s * s * ((1.0 + 2.0 * t) * before[i] + t * span * leaving[i])
                        + t * t * ((1.0 + 2.0 * s) * after[i] - s * span * arriving[i])
                };
                (0..width).map(hermite).collect()
            }
        }
    }
}

pub(in crate::scene) fn unit(quaternion: &[f32]) -> Quat {
    Quat::from_vec4(glam::Vec4::from_slice(quaternion).normalize_or(glam::Vec4::W))
}
