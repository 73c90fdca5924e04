//! The tables that the animation and stretch passes read.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3};
use hashbrown::HashMap;

use super::entry::Entry;
use super::vectors::LeafVectors;
use super::{Sprite, SpriteRecord};
use crate::base::pool::{Contents, Pool};
use crate::surface::Mesh;

/// The most that a rigid sprite is enlarged or shrunk. It is `MAX_STRETCH` in stretch.comp.
const MAX_STRETCH: f32 = 1.6;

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
    pub(crate) rest: SpriteRecord,
    pub(crate) axis: [f32; 3],
    /// With [`RESTYLES`] and [`CUSTOM`] in its top bits.
    pub(crate) slot: u32,
    pub(crate) travel: [f32; 2],
    pub(crate) swell: f32,
    /// Of the pulse and the oscillation, as 16-bit fractions.
    pub(crate) phases: [u16; 2],
    /// Cycles in a second: of the spin, the pulse, the oscillation and the flipbook.
    pub(crate) rates: [[u32; 4]; 2],
    // What follows is a cache line that is read only under RESTYLES.
    /// Where the flipbook's frames start, how many they are, and its phase as a 32-bit fraction.
    pub(crate) flipbook: [u32; 4],
    pub(crate) start: [u32; 4],
    /// The lifetime's span, which is negative without one, and its two fades.
    pub(crate) seconds: [f32; 4],
    pub(crate) parameters: [f32; 4],
}

/// The animation may change the sprite's pattern or tint.
const RESTYLES: u32 = 1 << 31;
const CUSTOM: u32 = 1 << 30;

impl AnimationRecord {
    fn new(entry: &Entry, frames: u32) -> Self {
        let animation = &entry.sprite.animation;
        let count = entry.frames.len().max(1) as f64;
        let (flip_rate, flip_phase) =
            animation.flipbook.map_or((0.0, 0.0), |flip| (flip.frames_per_second, flip.phase));
        let rates = [
            animation.spin_degrees_per_second / 360.0,
            animation.pulse.hertz,
            animation.oscillation.hertz,
            flip_rate / count,
        ];
        // A little is added, so that a time that is exactly a frame's start is not rounded to the one before.
        let flip_phase = fixed((f64::from(flip_phase) + 1e-3) / count)[0];
        let restyles = animation.lifetime.is_some() || animation.flipbook.is_some() || animation.custom.is_some();
        let [low, high] = fixed(animation.lifetime.map_or(0.0, |life| life.start));
        Self {
            rest: entry.record(),
            axis: entry.sprite.n.normalize().into(),
            slot: entry.id.slot | if restyles { RESTYLES } else { 0 } | animation.custom.map_or(0, |_| CUSTOM),
            travel: animation.oscillation.amplitude.into(),
            swell: animation.pulse.amplitude,
            phases: [animation.pulse.phase, animation.oscillation.phase]
                .map(|phase| (f64::from(phase) * 65536.0).round() as i64 as u16),
            rates: bytemuck::cast(rates.map(fixed)),
            flipbook: [frames, entry.frames.len() as u32, flip_phase, 0],
            start: [low, high, 0, 0],
            seconds: animation.lifetime.map_or([-1.0; 4], |life| [life.seconds, life.fade_in, life.fade_out, 0.0]),
            parameters: animation.custom.map_or([0.0; 4], |custom| custom.parameters),
        }
    }
}

/// `Anchors` in glsl/passes/records.glsl: four points of the surface round a rigid sprite's centre.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct AnchorRecord {
    /// Toward +l, −l, +h and −h: three vertices, and the last two's weights as 16-bit fractions.
    pub(crate) points: [[u32; 4]; 4],
    /// At rest, from the second point to the first.
    pub(crate) along_l: [f32; 3],
    pub(crate) slot: u32,
    /// And from the fourth to the third.
    pub(crate) along_h: [f32; 3],
    pub(crate) unused: u32,
}

impl AnchorRecord {
    /// The most that the stretch pass enlarges a sprite along `n`. It works in the surface's plane,
    /// which is foreshortened if `n` is oblique.
    pub(super) fn most_stretch(&self, n: Vec3) -> f32 {
        let normal =
            Vec3::from(self.along_l).normalize().cross(Vec3::from(self.along_h).normalize()).normalize_or_zero();
        MAX_STRETCH / normal.dot(n.normalize()).abs().max(0.25)
    }

    /// None if the sprite is not on the mesh, or so far over its edge that nothing can be measured.
    pub(super) fn new(sprite: &Sprite, mesh: &Mesh) -> Option<Self> {
        let reach = (sprite.l.abs() + sprite.h.abs() + sprite.n.abs()).length();
        let (mut points, mut at) = ([[0; 4]; 4], [DVec3::ZERO; 4]);
        for (index, side) in [sprite.l, -sprite.l, sprite.h, -sprite.h].into_iter().enumerate() {
            let (triangle, weights) = mesh.closest(sprite.center + side / 2.0, sprite.n, reach)?;
            let ([a, b, c], [s, t]) =
                (mesh.triangles()[triangle], [weights.y, weights.z].map(|weight| (weight * 65535.0) as u32));
            points[index] = [a, b, c, s | t << 16];
            let [a, b, c] = mesh.corners(triangle);
            at[index] = a + ((b - a) * f64::from(s) + (c - a) * f64::from(t)) / 65535.0;
        }
        let [along_l, along_h] = [at[0] - at[1], at[2] - at[3]].map(|chord| chord.as_vec3());
        let measurable = along_l.cross(along_h).length() > 0.01 * sprite.l.cross(sprite.h).length();
        measurable.then_some(Self { points, along_l: along_l.into(), slot: 0, along_h: along_h.into(), unused: 0 })
    }
}

/// Records for some of the sprites, with no gaps, so that one dispatch covers them.
#[derive(Clone, Debug)]
struct Dense<T> {
    pool: Pool<T>,
    slots: Vec<u32>,
    places: HashMap<u32, usize>,
}

impl<T> Default for Dense<T> {
    fn default() -> Self {
        Self { pool: Pool::default(), slots: Vec::new(), places: HashMap::new() }
    }
}

impl<T: Pod> Dense<T> {
    /// Sets or removes a sprite's record, and returns the one that it had.
    fn replace(&mut self, slot: u32, record: Option<T>) -> Option<T> {
        let old = self.places.get(&slot).map(|&place| (place, self.pool[place]));
        match (old, record) {
            (Some((place, _)), Some(record)) => self.pool.set(place, record),
            (None, Some(record)) => {
                self.places.insert(slot, self.slots.len());
                self.pool.set(self.slots.len(), record);
                self.slots.push(slot);
            }
            (Some((place, _)), None) => {
                self.places.remove(&slot);
                self.slots.swap_remove(place);
                if let Some(&moved) = self.slots.get(place) {
                    self.places.insert(moved, place);
                    self.pool.set(place, self.pool[self.slots.len()]);
                }
            }
            (None, None) => {}
        }
        old.map(|(_, record)| record)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Motion {
    animations: Dense<AnimationRecord>,
    frames: LeafVectors,
    anchors: Dense<AnchorRecord>,
    pose: Pool<[f32; 4]>,
    /// How many animations have [`RESTYLES`].
    pub(super) restyling: usize,
}

impl Motion {
    /// Notes what is now in `slot`. Returns whether what was there before was animated.
    pub(super) fn replace(&mut self, slot: u32, entry: Option<&Entry>) -> bool {
        let record = entry.filter(|entry| entry.moves()).map(|entry| {
            let frames = if entry.frames.is_empty() { 0 } else { self.frames.acquire(entry.frames.iter().copied()) };
            AnimationRecord::new(entry, frames)
        });
        self.anchors.replace(
            slot,
            entry.and_then(|entry| entry.anchors.as_deref()).map(|&anchors| AnchorRecord { slot, ..anchors }),
        );
        let old = self.animations.replace(slot, record);
        let restyles =
            |record: Option<AnimationRecord>| usize::from(record.is_some_and(|record| record.slot & RESTYLES != 0));
        self.restyling = self.restyling + restyles(record) - restyles(old);
        if let Some(old) = old.filter(|old| old.flipbook[1] > 0) {
            self.frames.release(old.flipbook[0]);
        }
        old.is_some()
    }

    pub(super) fn set_pose(&mut self, positions: &[Vec3]) {
        let padded = || positions.iter().map(|position| position.extend(0.0).to_array());
        if !self.pose.iter().copied().eq(padded()) {
            self.pose.write(0..positions.len()).iter_mut().zip(padded()).for_each(|(old, new)| *old = new);
        }
    }

    pub(super) fn animated(&self) -> usize {
        self.animations.slots.len()
    }

    /// How many sprites the stretch pass has to do: none before there is a pose.
    pub(super) fn anchored(&self) -> usize {
        if self.pose.is_empty() { 0 } else { self.anchors.slots.len() }
    }

    pub(super) fn used_bytes(&self) -> usize {
        self.animated() * size_of::<AnimationRecord>()
            + self.frames.used_bytes()
            + self.anchors.slots.len() * size_of::<AnchorRecord>()
            + size_of_val(&*self.pose)
    }

    pub(super) fn contents(&self) -> [Contents<'_>; 4] {
        [self.animations.pool.contents(), self.frames.contents(), self.anchors.pool.contents(), self.pose.contents()]
    }

    pub(super) fn mark_clean(&mut self) {
        self.animations.pool.mark_clean();
        self.frames.mark_clean();
        self.anchors.pool.mark_clean();
        self.pose.mark_clean();
    }
}
