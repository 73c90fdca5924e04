//! An animation as its pass reads it: one record, and extras only for a sprite that uses them.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use super::entry::Entry;
use super::{Animation, SpriteRecord};

/// Its extras have a [`StyleRecord`]: it may change the sprite's pattern or tint.
const RESTYLES: u32 = 1 << 31;
const CUSTOM: u32 = 1 << 30;
/// Its extras begin with a [`WavesRecord`].
const WAVES: u32 = 1 << 29;

pub(super) type Quad = [u32; 4];

/// A signed number in 32.32 fixed point, low word first. The product of two has an exact
/// fractional part, so a phase is as smooth after years as at the start.
pub(crate) fn fixed(value: f64) -> [u32; 2] {
    let bits = (value * 2f64.powi(32)).round() as i64;
    [bits as u32, (bits >> 32) as u32]
}

/// `TexspriteAnimation` in GLSL.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct AnimationRecord {
    /// Those of the sprite's record at rest.
    pub(crate) rows: [[f32; 4]; 3],
    /// Turns in a second.
    pub(crate) spin: [u32; 2],
    /// With [`RESTYLES`], [`CUSTOM`] and [`WAVES`] in its top bits.
    pub(crate) slot: u32,
    /// Where they start in their pool.
    pub(crate) extras: u32,
}

/// `TexspriteWaves` in GLSL: the pulse and the oscillation.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct WavesRecord {
    pub(crate) travel: [f32; 2],
    pub(crate) swell: f32,
    /// As 16-bit fractions.
    pub(crate) phases: [u16; 2],
    /// Cycles in a second.
    pub(crate) rates: [[u32; 2]; 2],
}

/// `TexspriteStyle` in GLSL: the flipbook, the lifetime and the custom animation.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct StyleRecord {
    /// What follows the rows in the sprite's record at rest.
    pub(crate) rest: Quad,
    /// Where the frames start, how many they are, and their cycles in a second.
    pub(crate) flipbook: Quad,
    /// The lifetime's start, and the flipbook's phase as a 32-bit fraction.
    pub(crate) start: Quad,
    /// The lifetime's span, which is negative without one, and its two fades.
    pub(crate) seconds: [f32; 4],
    pub(crate) parameters: [f32; 4],
}

impl AnimationRecord {
    /// The record, without a place for its extras, and those. `frames` is where its flipbook's start.
    pub(super) fn new(entry: &Entry, frames: u32) -> (Self, Vec<Quad>) {
        let (animation, rest) = (&entry.sprite.animation, entry.record());
        let (waves, style) = (WavesRecord::new(entry), StyleRecord::new(entry, rest, frames));
        let flags = waves.map_or(0, |_| WAVES) | style.map_or(0, |_| RESTYLES) | animation.custom.map_or(0, |_| CUSTOM);
        let record = Self {
            rows: rest.rows,
            spin: fixed(animation.spin_degrees_per_second / 360.0),
            slot: entry.id.slot | flags,
            extras: 0,
        };
        (record, [bytemuck::cast_slice(waves.as_slice()), bytemuck::cast_slice(style.as_slice())].concat())
    }

    pub(super) fn restyles(&self) -> bool {
        self.slot & RESTYLES != 0
    }

    /// What its extras take of their pool.
    pub(super) fn extras(&self) -> Range<usize> {
        let quads = |flag: u32, bytes: usize| if self.slot & flag == 0 { 0 } else { bytes / size_of::<Quad>() };
        let start = self.extras as usize;
        start..start + quads(WAVES, size_of::<WavesRecord>()) + quads(RESTYLES, size_of::<StyleRecord>())
    }

    /// Where its flipbook's frames start, if it has one.
    pub(super) fn frames(&self, pool: &[Quad]) -> Option<u32> {
        let extras = pool[self.extras()].last_chunk::<5>().filter(|_| self.restyles())?;
        let [start, count, ..] = bytemuck::cast::<_, StyleRecord>(*extras).flipbook;
        (count > 0).then_some(start)
    }
}

impl WavesRecord {
    fn new(entry: &Entry) -> Option<Self> {
        let Animation { pulse, oscillation, .. } = entry.sprite.animation;
        (pulse.amplitude != 0.0 || oscillation.amplitude != Vec2::ZERO).then(|| Self {
            travel: oscillation.amplitude.into(),
            swell: pulse.amplitude,
            phases: [pulse.phase, oscillation.phase].map(|phase| (f64::from(phase) * 65536.0).round() as i64 as u16),
            rates: [pulse.hertz, oscillation.hertz].map(fixed),
        })
    }
}

impl StyleRecord {
    fn new(entry: &Entry, rest: SpriteRecord, frames: u32) -> Option<Self> {
        let Animation { lifetime, flipbook, custom, .. } = entry.sprite.animation;
        if lifetime.is_none() && flipbook.is_none() && custom.is_none() {
            return None;
        }
        let count = entry.frames.len().max(1) as f64;
        let (rate, phase) = flipbook.map_or((0.0, 0.0), |flip| (flip.frames_per_second, flip.phase));
        // A little is added, so that a time that is exactly a frame's start is not rounded to the one before.
        let phase = fixed((f64::from(phase) + 1e-3) / count)[0];
        let (rate, start) = (fixed(rate / count), fixed(lifetime.map_or(0.0, |life| life.start)));
        Some(Self {
            rest: bytemuck::cast::<_, [Quad; 4]>(rest)[3],
            flipbook: [frames, entry.frames.len() as u32, rate[0], rate[1]],
            start: [start[0], start[1], phase, 0],
            seconds: lifetime.map_or([-1.0; 4], |life| [life.seconds, life.fade_in, life.fade_out, 0.0]),
            parameters: custom.map_or([0.0; 4], |custom| custom.parameters),
        })
    }
}
