//! The tables that the animation and stretch passes read.

use bytemuck::Pod;
use glam::Vec3;
use hashbrown::HashMap;

use super::SpritePool;
use super::entry::Entry;
use crate::abi::animation::{AnchorRecord, AnimationRecord, MoverRecord};
use crate::abi::store::Quad;
use crate::base::interned::Interned;
use crate::base::pool::{Contents, Pool};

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
    movers: PackedRecords<MoverRecord>,
    in_place: PackedRecords<AnimationRecord>,
    extras: Interned<Quad>,
    /// Each flipbook's number of frames, and then their image indices.
    frames: Interned<u32>,
    anchors: PackedRecords<AnchorRecord>,
    pose: Pool<[f32; 4]>,
    /// How many animations may change a pattern or a tint.
    pub(super) styled: usize,
}

impl Motion {
    /// Notes what is now in `slot`. Returns whether what was there before was animated.
    pub(super) fn replace(&mut self, slot: u32, entry: Option<&Entry>) -> bool {
        let old = self.in_place.get(slot).or(self.movers.get(slot).map(|mover| bytemuck::cast(mover.animation)));
        let new = entry.filter(|entry| entry.moves()).map(|entry| (entry, self.acquire(entry)));
        old.into_iter().for_each(|old| self.release(old));
        let is_stationary = |(entry, _): &(&Entry, AnimationRecord)| {
            entry.look.anchors.is_none() && entry.look.model.animation.keeps_place()
        };
        let mover = |(entry, record): (&Entry, AnimationRecord)| MoverRecord {
            rows: entry.record().rows,
            animation: bytemuck::cast(record),
        };
        self.in_place.replace(slot, new.filter(is_stationary).map(|(_, record)| record));
        self.movers.replace(slot, new.filter(|new| !is_stationary(new)).map(mover));
        self.anchors.replace(
            slot,
            new.and_then(|(entry, _)| entry.look.anchors.as_deref()).map(|&anchors| AnchorRecord { slot, ..anchors }),
        );
        old.is_some()
    }

    /// Stores what a sprite's animation may share with others.
    fn acquire(&mut self, entry: &Entry) -> AnimationRecord {
        let count = entry.look.frames.len() as u32;
        let frames = if count == 0 { 0 } else { self.frames.acquire(&[&[count], &entry.look.frames[..]].concat()) };
        let (record, extras) = AnimationRecord::new(entry, frames as u32);
        self.styled += usize::from(record.has_style());
        AnimationRecord { extras: self.extras.acquire(&extras) as u32, ..record }
    }

    fn release(&mut self, record: AnimationRecord) {
        if let Some(frames) = record.frames(&self.extras) {
            self.frames.release(frames as usize, 1 + self.frames[frames as usize] as usize);
        }
        self.extras.release(record.extras as usize, record.extras(&self.extras).len());
        self.styled -= usize::from(record.has_style());
    }

    pub(super) fn set_pose(&mut self, positions: &[Vec3]) {
        let padded = || positions.iter().map(|position| position.extend(0.0).to_array());
        if !self.pose.iter().copied().eq(padded()) {
            self.pose.write(0..positions.len()).iter_mut().zip(padded()).for_each(|(old, new)| *old = new);
        }
    }

    #[cfg(feature = "packed-files")]
    pub(super) fn pose(&self) -> Vec<Vec3> {
        self.pose.iter().map(|position| Vec3::from_slice(position)).collect()
    }

    pub(super) fn animated(&self) -> usize {
        self.movers() + self.in_place.slots.len()
    }

    /// The slots of those.
    pub(super) fn slots(&self) -> impl Iterator<Item = u32> {
        self.movers.slots.iter().chain(&self.in_place.slots).copied()
    }

    /// How many of those have rows that change.
    pub(super) fn movers(&self) -> usize {
        self.movers.slots.len()
    }

    /// How many sprites the stretch pass has to do: none before there is a pose.
    pub(super) fn anchored(&self) -> usize {
        if self.pose.is_empty() { 0 } else { self.anchors.slots.len() }
    }

    /// Whether the animations or their pose were edited since the last upload.
    pub(super) fn changes(&self) -> MotionChanges {
        MotionChanges {
            animations: self.movers.pool.is_dirty() || self.in_place.pool.is_dirty(),
            pose: self.pose.is_dirty(),
        }
    }

    pub(super) fn used_bytes(&self) -> usize {
        self.movers() * size_of::<MoverRecord>()
            + self.in_place.slots.len() * size_of::<AnimationRecord>()
            + self.extras.used_bytes()
            + self.frames.used_bytes()
            + self.anchors.slots.len() * size_of::<AnchorRecord>()
            + size_of_val(&*self.pose)
    }

    pub(super) fn contents(&self) -> [Contents<'_>; 6] {
        [
            self.movers.pool.contents(SpritePool::Movers).merging(),
            self.in_place.pool.contents(SpritePool::InPlaceAnimations).merging(),
            self.extras.contents(SpritePool::AnimationExtras).merging(),
            self.frames.contents(SpritePool::FlipbookFrames),
            self.anchors.pool.contents(SpritePool::Anchors),
            self.pose.contents(SpritePool::Pose),
        ]
    }

    pub(super) fn mark_clean(&mut self) {
        self.movers.pool.mark_clean();
        self.in_place.pool.mark_clean();
        self.extras.mark_clean();
        self.frames.mark_clean();
        self.anchors.pool.mark_clean();
        self.pose.mark_clean();
    }
}
