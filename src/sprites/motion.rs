//! The tables that the animation and stretch passes read.

use bytemuck::Pod;
use glam::Vec3;
use hashbrown::HashMap;

use super::SpritePool;
use super::entry::Entry;
use super::vectors::LeafVectors;
use crate::abi::animation::{AnchorRecord, AnimationRecord};
use crate::abi::store::Quad;
use crate::base::pool::{Contents, Pool};
use crate::base::ranges::RangeAllocator;

/// Records for some of the sprites, with no gaps, so that one dispatch covers them.
#[derive(Clone, Debug)]
struct PackedRecords<T> {
    pool: Pool<T>,
    slots: Vec<u32>,
    places: HashMap<u32, usize>,
}

impl<T> Default for PackedRecords<T> {
    fn default() -> Self {
        Self { pool: Pool::default(), slots: Vec::new(), places: HashMap::new() }
    }
}

impl<T: Pod> PackedRecords<T> {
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

pub(crate) struct MotionChanges {
    pub(crate) animations: bool,
    pub(crate) pose: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Motion {
    animations: PackedRecords<AnimationRecord>,
    extras: Pool<Quad>,
    extra_ranges: RangeAllocator,
    /// The flipbooks' image indices. Equal lists are stored once, as leaf vectors are.
    frames: LeafVectors,
    anchors: PackedRecords<AnchorRecord>,
    pose: Pool<[f32; 4]>,
    /// How many animations may change a pattern or a tint.
    pub(super) styled: usize,
}

impl Motion {
    /// Notes what is now in `slot`. Returns whether what was there before was animated.
    pub(super) fn replace(&mut self, slot: u32, entry: Option<&Entry>) -> bool {
        let new = entry.filter(|entry| entry.moves()).map(|entry| {
            let frames =
                if entry.frames.is_empty() { 0 } else { self.frames.acquire(None, entry.frames.iter().copied()) };
            AnimationRecord::new(entry, frames)
        });
        let old = self.animations.get(slot);
        if let Some(old) = old {
            if let Some(frames) = old.frames(&self.extras) {
                self.frames.release(frames);
            }
            self.extra_ranges.free(old.extras());
            self.styled -= usize::from(old.has_style());
        }
        let record = new.map(|(record, extras)| {
            let place = self.extra_ranges.allocate(extras.len());
            if !extras.is_empty() {
                self.extras.write(place.clone()).copy_from_slice(&extras);
            }
            self.styled += usize::from(record.has_style());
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

    /// Whether the animations or their pose were edited since the last upload.
    pub(super) fn changes(&self) -> MotionChanges {
        MotionChanges { animations: self.animations.pool.is_dirty(), pose: self.pose.is_dirty() }
    }

    pub(super) fn used_bytes(&self) -> usize {
        self.animated() * size_of::<AnimationRecord>()
            + self.extra_ranges.used() * size_of::<Quad>()
            + self.frames.used_bytes()
            + self.anchors.slots.len() * size_of::<AnchorRecord>()
            + size_of_val(&*self.pose)
    }

    pub(super) fn contents(&self) -> [Contents<'_>; 5] {
        [
            self.animations.pool.contents(SpritePool::Animations),
            self.extras.contents(SpritePool::AnimationExtras),
            self.frames.contents(SpritePool::FlipbookFrames),
            self.anchors.pool.contents(SpritePool::Anchors),
            self.pose.contents(SpritePool::Pose),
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
