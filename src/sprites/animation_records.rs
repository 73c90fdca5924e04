//! Packing an animation as its pass reads it: one record, and optional ones only for a sprite that uses them.

use std::ops::Range;

use glam::Vec2;

use super::Animation;
use super::entry::Entry;
use crate::abi::animation::{AnimationRecord, AnimationTarget, NO_LIFETIME, StyleRecord, WavesRecord};
use crate::abi::sprites::SpriteRecord;
use crate::abi::store::{Pair, Quad, quads_of};

/// In frames. It is added to a flipbook's phase, so that a time that is exactly a frame's start is not rounded to the
/// frame before.
const FRAME_NUDGE: f64 = 1e-3;

/// A signed number in 32.32 fixed point, low word first.
pub(crate) fn fixed_point(value: f64) -> [u32; 2] {
    let bits = (value * 2f64.powi(32)).round() as i64;
    [bits as u32, (bits >> 32) as u32]
}

impl AnimationRecord {
    /// Returns the record, whose `extras` the caller must set, and its optional records. `first_frame` is where its
    /// flipbook lies in the pool of frames.
    pub(super) fn new(entry: &Entry, first_frame: u32) -> (Self, Vec<Quad>) {
        let (animation, at_rest) = (&entry.sprite.animation, entry.record());
        let waves = WavesRecord::new(animation);
        let style = StyleRecord::new(entry, at_rest, first_frame);
        let target = AnimationTarget {
            slot: entry.id.slot,
            has_waves: waves.is_some(),
            has_style: style.is_some(),
            custom: animation.custom.is_some(),
        };
        let spin = fixed_point(animation.spin_degrees_per_second / 360.0);
        let record = Self { rows: at_rest.rows, spin, target: target.pack(), extras: 0 };
        (record, [bytemuck::cast_slice(waves.as_slice()), bytemuck::cast_slice(style.as_slice())].concat())
    }

    /// Whether it may change its sprite's pattern or tint.
    pub(super) fn has_style(&self) -> bool {
        AnimationTarget::unpack(self.target).has_style
    }

    /// The quads that its optional records take in their pool.
    pub(super) fn extras(&self) -> Range<usize> {
        let AnimationTarget { has_waves, has_style, .. } = AnimationTarget::unpack(self.target);
        let waves = if has_waves { quads_of::<WavesRecord>() } else { 0 };
        let style = if has_style { quads_of::<StyleRecord>() } else { 0 };
        let start = self.extras as usize;
        start..start + waves + style
    }

    /// Where its flipbook's frames start, if it has one. `pool` is that of the optional records.
    pub(super) fn frames(&self, pool: &[Quad]) -> Option<u32> {
        if !self.has_style() {
            return None;
        }
        let quads = pool[self.extras()].last_chunk::<{ quads_of::<StyleRecord>() }>()?;
        let style: StyleRecord = bytemuck::cast(*quads);
        (style.frame_count > 0).then_some(style.first_frame)
    }
}

impl WavesRecord {
    fn new(&Animation { pulse, oscillation, .. }: &Animation) -> Option<Self> {
        if pulse.amplitude == 0.0 && oscillation.amplitude == Vec2::ZERO {
            return None;
        }
        // Whole cycles are dropped by the conversion to 16 bits.
        let fraction = |phase: f32| u32::from((f64::from(phase) * 2f64.powi(16)).round() as i64 as u16);
        Some(Self {
            oscillation_amplitude: oscillation.amplitude.into(),
            pulse_amplitude: pulse.amplitude,
            phases: Pair::word([pulse.phase, oscillation.phase].map(fraction)),
            pulse_rate: fixed_point(pulse.hertz),
            oscillation_rate: fixed_point(oscillation.hertz),
        })
    }
}

impl StyleRecord {
    fn new(entry: &Entry, at_rest: SpriteRecord, first_frame: u32) -> Option<Self> {
        let Animation { lifetime, flipbook, custom, .. } = entry.sprite.animation;
        if lifetime.is_none() && flipbook.is_none() && custom.is_none() {
            return None;
        }
        let frames = entry.frames.len().max(1) as f64;
        let (rate, phase) = flipbook.map_or((0.0, 0.0), |flipbook| (flipbook.frames_per_second, flipbook.phase));
        let [flipbook_phase, _whole_runs] = fixed_point((f64::from(phase) + FRAME_NUDGE) / frames);
        Some(Self {
            facing: at_rest.facing,
            pattern: at_rest.pattern,
            tint: at_rest.tint,
            first_frame,
            frame_count: entry.frames.len() as u32,
            flipbook_rate: fixed_point(rate / frames),
            start: fixed_point(lifetime.map_or(0.0, |life| life.start)),
            flipbook_phase,
            padding: 0,
            seconds: lifetime.map_or(NO_LIFETIME, |life| life.seconds),
            fades: lifetime.map_or([0.0; 2], |life| [life.fade_in, life.fade_out]),
            more_padding: 0,
            parameters: custom.map_or([0.0; 4], |custom| custom.parameters),
        })
    }
}
