//! One sprite as the words of a file. The order of the fields is that of the file's columns, so it must never change.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use super::tables::Tables;
use crate::abi::store::WORD_BYTES;
use crate::sprites::{Animation, CustomAnimation, Flipbook, Lifetime, Projector, Sprite, Wave};

pub(super) const COLUMNS: usize = size_of::<Row>() / WORD_BYTES;
pub(super) const CENTER_COLUMNS: Range<usize> = 0..3;

// Which of its optional members a sprite has.
const ANGLE_FADE: u32 = 1;
const DISTANCE_FADE: u32 = 1 << 1;
const LIFETIME: u32 = 1 << 2;
const FLIPBOOK: u32 = 1 << 3;
const CUSTOM_ANIMATION: u32 = 1 << 4;

/// A double, low word first.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Double([u32; 2]);

impl From<f64> for Double {
    fn from(value: f64) -> Self {
        Self([value.to_bits() as u32, (value.to_bits() >> 32) as u32])
    }
}

impl From<Double> for f64 {
    fn from(Double([low, high]): Double) -> Self {
        Self::from_bits(u64::from(high) << 32 | u64::from(low))
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Row {
    center: [f32; 3],
    l: [f32; 3],
    h: [f32; 3],
    n: [f32; 3],
    /// These three are places in the file's tables.
    pattern: u32,
    flipbook: u32,
    parts: u32,
    optional_members: u32,
    order: i32,
    importance: i32,
    tag: u32,
    mask: u32,
    tint: [f32; 4],
    region: [f32; 4],
    tiling: [f32; 2],
    angle_fade: [f32; 2],
    depth_fade: [f32; 2],
    distance_fade: [f32; 2],
    projector: u32,
    projector_parameters: [f32; 4],
    spin_degrees_per_second: Double,
    pulse_amplitude: f32,
    pulse_hertz: Double,
    pulse_phase: f32,
    oscillation_amplitude: [f32; 2],
    oscillation_hertz: Double,
    oscillation_phase: f32,
    lifetime_start: Double,
    lifetime_seconds: f32,
    lifetime_fades: [f32; 2],
    flipbook_frames_per_second: Double,
    flipbook_phase: f32,
    custom_parameters: [f32; 4],
    custom_reach: f32,
}

impl Row {
    /// It adds what the sprite names to `tables`.
    pub(super) fn new(sprite: &Sprite, tables: &mut Tables) -> Self {
        // Without `..`, so that a new member cannot be forgotten.
        let Sprite {
            pattern,
            center,
            l,
            h,
            n,
            order,
            tint,
            animation: Animation { spin_degrees_per_second, pulse, oscillation, lifetime, flipbook, custom },
            projector,
            angle_fade,
            depth_fade,
            distance_fade,
            mask,
            region,
            tag,
            parts,
            tiling,
            importance,
        } = *sprite;
        let present = [
            (ANGLE_FADE, angle_fade.is_some()),
            (DISTANCE_FADE, distance_fade.is_some()),
            (LIFETIME, lifetime.is_some()),
            (FLIPBOOK, flipbook.is_some()),
            (CUSTOM_ANIMATION, custom.is_some()),
        ];
        let (projector, projector_parameters) = projector.to_numbers();
        let lifetime = lifetime.unwrap_or(Lifetime::new(0.0, 0.0, 0.0, 0.0));
        Self {
            center: center.into(),
            l: l.into(),
            h: h.into(),
            n: n.into(),
            pattern: tables.patterns.place_of(pattern),
            flipbook: flipbook.map_or(0, |flipbook| tables.flipbooks.place_of(flipbook.frames)),
            parts: tables.parts.place_of(parts),
            optional_members: present.iter().map(|&(bit, is_present)| bit * u32::from(is_present)).sum(),
            order,
            importance,
            tag,
            mask,
            tint: tint.into(),
            region,
            tiling,
            angle_fade: angle_fade.unwrap_or_default(),
            depth_fade,
            distance_fade: distance_fade.unwrap_or_default(),
            projector,
            projector_parameters,
            spin_degrees_per_second: spin_degrees_per_second.into(),
            pulse_amplitude: pulse.amplitude,
            pulse_hertz: pulse.hertz.into(),
            pulse_phase: pulse.phase,
            oscillation_amplitude: oscillation.amplitude.into(),
            oscillation_hertz: oscillation.hertz.into(),
            oscillation_phase: oscillation.phase,
            lifetime_start: lifetime.start.into(),
            lifetime_seconds: lifetime.seconds,
            lifetime_fades: [lifetime.fade_in, lifetime.fade_out],
            flipbook_frames_per_second: flipbook.map_or(0.0, |flipbook| flipbook.frames_per_second).into(),
            flipbook_phase: flipbook.map_or(0.0, |flipbook| flipbook.phase),
            custom_parameters: custom.map_or([0.0; 4], |custom| custom.parameters),
            custom_reach: custom.map_or(0.0, |custom| custom.reach),
        }
    }

    /// None if one of its numbers stands for nothing.
    pub(super) fn sprite(&self, tables: &Tables) -> Option<Sprite> {
        if self.optional_members >= CUSTOM_ANIMATION << 1 {
            return None;
        }
        let has = |bit: u32| self.optional_members & bit != 0;
        let frames = if has(FLIPBOOK) { Some(tables.flipbooks.at(self.flipbook)?) } else { None };
        let [fade_in, fade_out] = self.lifetime_fades;
        let oscillation = Vec2::from(self.oscillation_amplitude);
        Some(Sprite {
            pattern: tables.patterns.at(self.pattern)?,
            center: self.center.into(),
            l: self.l.into(),
            h: self.h.into(),
            n: self.n.into(),
            order: self.order,
            tint: self.tint.into(),
            animation: Animation {
                spin_degrees_per_second: self.spin_degrees_per_second.into(),
                pulse: Wave::new(self.pulse_amplitude, self.pulse_hertz.into(), self.pulse_phase),
                oscillation: Wave::new(oscillation, self.oscillation_hertz.into(), self.oscillation_phase),
                lifetime: has(LIFETIME)
                    .then(|| Lifetime::new(self.lifetime_start.into(), self.lifetime_seconds, fade_in, fade_out)),
                flipbook: frames
                    .map(|frames| Flipbook::new(frames, self.flipbook_frames_per_second.into(), self.flipbook_phase)),
                custom: has(CUSTOM_ANIMATION)
                    .then(|| CustomAnimation::new(self.custom_parameters.into(), self.custom_reach)),
            },
            projector: Projector::from_numbers(self.projector, self.projector_parameters)?,
            angle_fade: has(ANGLE_FADE).then_some(self.angle_fade),
            depth_fade: self.depth_fade,
            distance_fade: has(DISTANCE_FADE).then_some(self.distance_fade),
            mask: self.mask,
            region: self.region,
            tag: self.tag,
            parts: tables.parts.at(self.parts)?,
            tiling: self.tiling,
            importance: self.importance,
        })
    }
}
