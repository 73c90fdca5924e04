//! Packing an animation as its pass reads it: one record, and optional ones only for a sprite that uses them.

use bytemuck::Pod;
use glam::Vec2;

use super::entry::Entry;
use super::{Animation, Flipbook};
use crate::abi::animation::{AnimationRecord, AnimationTarget, FadeRecord, FlipbookRecord, NO_LIFETIME, WavesRecord};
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
    /// Returns the record, whose `extras` the caller must set, and its optional records. `frames` is where its flipbook
    /// lies in the pool of frames.
    pub(super) fn new(entry: &Entry, frames: u32) -> (Self, Vec<Quad>) {
        let animation = &entry.look.model.animation;
        let waves = WavesRecord::new(animation);
        let flipbook =
            animation.flipbook.map(|flipbook| FlipbookRecord::new(flipbook, frames, entry.look.frames.len()));
        let fade = FadeRecord::new(animation, entry.record());
        let custom = animation.custom.map(|custom| custom.parameters);
        let target = AnimationTarget {
            slot: entry.id.slot,
            has_waves: waves.is_some(),
            has_flipbook: flipbook.is_some(),
            has_fade: fade.is_some(),
            custom: custom.is_some(),
        };
        let spin = fixed_point(animation.spin_degrees_per_second / 360.0);
        let extras = [quads(&waves), quads(&flipbook), quads(&fade), quads(&custom)].concat();
        (Self { spin, target: target.pack(), extras: 0 }, extras)
    }

    /// Whether it may change its sprite's pattern or tint.
    pub(super) fn has_style(&self) -> bool {
        let target = AnimationTarget::unpack(self.target);
        target.has_flipbook || target.has_fade
    }

    /// Its optional records, given their pool.
    pub(super) fn extras<'a>(&self, pool: &'a [Quad]) -> &'a [Quad] {
        let AnimationTarget { has_waves, has_flipbook, has_fade, custom, .. } = AnimationTarget::unpack(self.target);
        let length = usize::from(has_waves) * quads_of::<WavesRecord>()
            + usize::from(has_flipbook) * quads_of::<FlipbookRecord>()
            + usize::from(has_fade) * quads_of::<FadeRecord>()
            + usize::from(custom);
        &pool[self.extras as usize..][..length]
    }

    /// Where its flipbook lies in the pool of frames, if it has one. `pool` is that of the optional records.
    pub(super) fn frames(&self, pool: &[Quad]) -> Option<u32> {
        let target = AnimationTarget::unpack(self.target);
        let place = usize::from(target.has_waves) * quads_of::<WavesRecord>();
        target.has_flipbook.then(|| bytemuck::cast::<Quad, FlipbookRecord>(self.extras(pool)[place]).frames)
    }
}

fn quads<T: Pod>(record: &Option<T>) -> &[Quad] {
    bytemuck::cast_slice(record.as_slice())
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

impl Flipbook {
    /// Which of its `count` frames shows at a time.
    pub(super) fn frame_at(&self, time: f64, count: usize) -> usize {
        let frames = self.frames_per_second * time + f64::from(self.phase) + FRAME_NUDGE;
        frames.floor().rem_euclid(count as f64) as usize
    }
}

impl FlipbookRecord {
    fn new(flipbook: Flipbook, frames: u32, count: usize) -> Self {
        let [phase, _whole_runs] = fixed_point((f64::from(flipbook.phase) + FRAME_NUDGE) / count as f64);
        Self { frames, phase, rate: fixed_point(flipbook.frames_per_second / count as f64) }
    }
}

impl FadeRecord {
    fn new(&Animation { lifetime, custom, .. }: &Animation, at_rest: SpriteRecord) -> Option<Self> {
        (lifetime.is_some() || custom.is_some()).then(|| Self {
            facing: at_rest.facing,
            pattern: at_rest.pattern,
            tint: at_rest.tint,
            start: fixed_point(lifetime.map_or(0.0, |life| life.start)),
            fades: lifetime.map_or([0.0; 2], |life| [life.fade_in, life.fade_out]),
            seconds: lifetime.map_or(NO_LIFETIME, |life| life.seconds),
            padding: 0,
            more_padding: [0; 2],
        })
    }
}
