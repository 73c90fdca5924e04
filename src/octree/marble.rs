//! Perlin's marble (An Image Synthesizer, 1985), as in section 9.1 of the report: layers of stone,
//! bent by turbulence.

use glam::{IVec3, Vec3, Vec4, vec3, vec4};

use super::brick::octant;
use crate::Result;
use crate::base::color::{check_fraction, premultiply};
use crate::base::mistake::{Mistake, within};
use crate::base::smoothstep;

/// A marble. Start from the default, and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marble {
    /// Linear RGBA with straight alpha, from 0 to 1. Default: nearly white.
    pub stone: Vec4,
    /// Likewise. Default: dark green.
    pub vein: Vec4,
    /// Veins along the mesh's longest side, from 0.01 to 1000. Default: 5.
    pub veins: f32,
    /// How far they wander, in gaps between them, from 0 to 100. Default: 1.
    pub turbulence: f32,
    /// Default: 0.
    pub seed: u32,
}

impl Default for Marble {
    fn default() -> Self {
        Self {
            stone: vec4(0.8, 0.79, 0.74, 1.0),
            vein: vec4(0.015, 0.06, 0.055, 1.0),
            veins: 5.0,
            turbulence: 1.0,
            seed: 0,
        }
    }
}

impl Marble {
    pub(crate) fn check(&self) -> Result<(), Mistake> {
        check_fraction("stone", self.stone)?;
        check_fraction("vein", self.vein)?;
        within("veins", self.veins, 0.01..=1000.0)?;
        within("turbulence", self.turbulence, 0.0..=100.0)
    }

    /// The premultiplied colour of a cell, where the mesh's longest side is 1.
    pub(super) fn color(&self, at: Vec3, cell: f32) -> Vec4 {
        let (at, cell) = (at * self.veins, cell * self.veins);
        let (mut turbulence, mut cloud) = (0.0, 0.0);
        // Octaves that the cells cannot hold would alias, so they fade out.
        for frequency in (0..7).map(|octave| 0.7 * 2.03f32.powi(octave)).take_while(|frequency| frequency * cell < 0.5)
        {
            let value = noise(at * frequency + frequency, self.seed) * smoothstep(0.5, 0.25, frequency * cell);
            (turbulence, cloud) = (turbulence + value.abs() / frequency, cloud + value / frequency.sqrt());
        }
        let phase = at.dot(vec3(0.62, 0.7, 0.35)) + self.turbulence * turbulence * 1.4;
        let distance = (phase.rem_euclid(1.0) - 0.5).abs();
        let width = (0.03 + 0.035 * cloud).max(0.008);
        let blurred = width.hypot(1.5 * cell);
        let core = width / blurred * (-(distance / blurred).powi(2)).exp();
        let halo = (0.62 + 0.3 * cloud).clamp(0.0, 0.9) * (1.0 - 2.0 * distance).powi(3);
        premultiply(self.stone).lerp(premultiply(self.vein), 1.0 - (1.0 - core) * (1.0 - halo))
    }
}

/// Gradient noise, from about −1 to 1. Stored scenes depend on its hash, so that must stay as it is.
pub(super) fn noise(at: Vec3, seed: u32) -> f32 {
    let (corner, within) = (at.floor().as_ivec3(), at - at.floor());
    let eased = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
    let term = |index: usize| {
        let step = octant(index).as_ivec3();
        let weight = (1.0 - (eased - step.as_vec3()).abs()).element_product();
        weight * gradient(corner + step, seed).dot(within - step.as_vec3())
    };
    (0..8).map(term).sum::<f32>() * 1.4
}

fn gradient(point: IVec3, seed: u32) -> Vec3 {
    let mix = |hash: u32, part: i32| {
        let hash = (hash ^ part as u32).wrapping_mul(0x9e37_79b1);
        hash ^ hash >> 15
    };
    let [_, x, y, z] =
        [point.x, point.y, point.z, 1].into_iter().fold(seed.wrapping_mul(0x85eb_ca6b), mix).to_le_bytes();
    Vec3::from([x, y, z].map(f32::from)) / 127.5 - 1.0
}
