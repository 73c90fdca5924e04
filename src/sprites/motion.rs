//! The tables that the animation and stretch passes read.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3};
use hashbrown::HashMap;

use super::Sprite;
use super::animation_records::{AnimationRecord, Quad};
use super::entry::Entry;
use super::vectors::LeafVectors;
use crate::base::pool::{Contents, Pool};
use crate::base::ranges::RangeAllocator;
use crate::surface::Mesh;

/// The most that a rigid sprite is enlarged or shrunk. It is `MAX_STRETCH` in stretch.comp.
const MAX_STRETCH: f32 = 1.6;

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
    fn get(&self, slot: u32) -> Option<T> {
        self.places.get(&slot).map(|&place| self.pool[place])
    }

    /// Sets or removes a sprite's record.
    fn replace(&mut self, slot: u32, record: Option<T>) {
        match (self.places.get(&slot).copied(), record) {
            (Some(place), Some(record)) => self.pool.set(place, record),
            (None, Some(record)) => {
                self.places.insert(slot, self.slots.len());
                self.pool.set(self.slots.len(), record);
                self.slots.push(slot);
            }
            (Some(place), None) => {
                self.places.remove(&slot);
                self.slots.swap_remove(place);
                if let Some(&moved) = self.slots.get(place) {
                    self.places.insert(moved, place);
                    self.pool.set(place, self.pool[self.slots.len()]);
                }
            }
            (None, None) => {}
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Motion {
    animations: Dense<AnimationRecord>,
    extras: Pool<Quad>,
    room: RangeAllocator,
    frames: LeafVectors,
    anchors: Dense<AnchorRecord>,
    pose: Pool<[f32; 4]>,
    /// How many animations may change a pattern or a tint.
    pub(super) restyling: usize,
}

impl Motion {
    /// Notes what is now in `slot`. Returns whether what was there before was animated.
    pub(super) fn replace(&mut self, slot: u32, entry: Option<&Entry>) -> bool {
        let new = entry.filter(|entry| entry.moves()).map(|entry| {
            let frames = if entry.frames.is_empty() { 0 } else { self.frames.acquire(entry.frames.iter().copied()) };
            AnimationRecord::new(entry, frames)
        });
        let old = self.animations.get(slot);
        if let Some(old) = old {
            old.frames(&self.extras).into_iter().for_each(|frames| self.frames.release(frames));
            self.room.free(old.extras());
            self.restyling -= usize::from(old.restyles());
        }
        let record = new.map(|(record, extras)| {
            let place = self.room.allocate(extras.len());
            if !extras.is_empty() {
                self.extras.write(place.clone()).copy_from_slice(&extras);
            }
            self.restyling += usize::from(record.restyles());
            AnimationRecord { extras: place.start as u32, ..record }
        });
        self.animations.replace(slot, record);
        self.anchors.replace(
            slot,
            entry.and_then(|entry| entry.anchors.as_deref()).map(|&anchors| AnchorRecord { slot, ..anchors }),
        );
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
            + self.room.used() * size_of::<Quad>()
            + self.frames.used_bytes()
            + self.anchors.slots.len() * size_of::<AnchorRecord>()
            + size_of_val(&*self.pose)
    }

    pub(super) fn contents(&self) -> [Contents<'_>; 5] {
        [
            self.animations.pool.contents(),
            self.extras.contents(),
            self.frames.contents(),
            self.anchors.pool.contents(),
            self.pose.contents(),
        ]
    }

    pub(super) fn mark_clean(&mut self) {
        self.animations.pool.mark_clean();
        self.extras.mark_clean();
        self.frames.mark_clean();
        self.anchors.pool.mark_clean();
        self.pose.mark_clean();
    }
}
