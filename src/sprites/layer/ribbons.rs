//! A layer's ribbons, and their edits.

use std::ops::Range;
use std::sync::Arc;

use super::SpriteLayer;
use crate::base::error::ensure;
use crate::base::serial;
use crate::sprites::entry::Entry;
use crate::sprites::pattern_summary::PatternSummary;
use crate::sprites::ribbon::curve::{Curve, MAX_SEGMENTS, too_long};
use crate::sprites::ribbon::joint::{Joint, first_within_reach, set_cuts};
use crate::sprites::ribbon::laid::Laid;
use crate::sprites::ribbon::segment::{Place, segment};
use crate::sprites::{Overflow, Patterns, Ribbon, RibbonId, RibbonPoint};
use crate::{Error, Result};

/// The most segments in all the ribbons of a layer. Each takes about a kilobyte.
const MAX_LAYER_SEGMENTS: usize = 1 << 20;
/// A new last point changes the two spans before it. The tangent at the start of those needs one point more.
const POINTS_NEAR_END: usize = 4;

impl SpriteLayer {
    /// Adds a ribbon, above the ribbons of the same order. The layer's overflow policy must be [`Overflow::Grow`]. Budgets
    /// and zones leave ribbons alone.
    pub fn insert_ribbon(&mut self, patterns: &Patterns, ribbon: Ribbon) -> Result<RibbonId> {
        let id = RibbonId(serial());
        self.lay_ribbon(patterns, id, ribbon).map(|()| id)
    }

    /// Changes anything about a ribbon. It keeps its handle, and its place among those of equal order.
    pub fn update_ribbon(&mut self, patterns: &Patterns, id: RibbonId, ribbon: Ribbon) -> Result<()> {
        self.ribbon(id)?;
        self.lay_ribbon(patterns, id, ribbon)
    }

    /// Takes a ribbon out, and returns it.
    pub fn remove_ribbon(&mut self, id: RibbonId) -> Result<Ribbon> {
        let mut laid = self.ribbons.laid.remove(&id).ok_or(Error::StaleHandle)?;
        let all = 0..laid.slots.len();
        self.replace_segments(&mut laid.slots, all, Vec::new());
        self.table.pattern_uses.replace(&laid.patterns, &[]);
        Ok(laid.ribbon)
    }

    /// Undoes a removal: the ribbon has its handle again, and its place among those of equal order.
    pub fn restore_ribbon(&mut self, patterns: &Patterns, id: RibbonId, ribbon: Ribbon) -> Result<()> {
        ensure!(self.ribbon(id).is_err(), "the ribbon cannot be restored: it is still in the layer");
        self.lay_ribbon(patterns, id, ribbon)
    }

    /// The ribbon behind a handle.
    pub fn ribbon(&self, id: RibbonId) -> Result<&Ribbon> {
        self.ribbons.laid.get(&id).map(|laid| &laid.ribbon).ok_or(Error::StaleHandle)
    }

    /// Every ribbon, from the earliest on.
    pub fn ribbons(&self) -> impl ExactSizeIterator<Item = (RibbonId, &Ribbon)> {
        self.ribbons.laid.iter().map(|(id, laid)| (*id, &laid.ribbon))
    }

    /// Continues a ribbon to a point, as a tyre track is in every frame. While its last span is shorter than its width, the
    /// point takes the place of the last one. With a repeated pattern only the end is laid again, so the cost does not grow
    /// with the ribbon's length.
    pub fn extend_ribbon(&mut self, patterns: &Patterns, id: RibbonId, point: RibbonPoint) -> Result<()> {
        point.check()?;
        let &Laid { ref ribbon, ref joints, first_number, .. } =
            self.ribbons.laid.get(&id).ok_or(Error::StaleHandle)?;
        let ends_short = ribbon
            .points
            .last_chunk()
            .is_some_and(|[before, last]| before.position.distance(last.position) < last.width);
        let kept = ribbon.points.len() - usize::from(ends_short);
        if kept < POINTS_NEAR_END || ribbon.repeat.is_none() {
            let mut longer = Ribbon { points: [&ribbon.points[..kept], &[point]].concat(), ..ribbon.clone() };
            let end = joints.last().map_or(0.0, |last| last.distance);
            let dropped = excess(ribbon, joints, end);
            longer.points.drain(..dropped.points);
            if dropped.joints > 0 {
                longer.offset = offset_at(ribbon, joints[dropped.joints].distance);
            }
            return self.lay_ribbon(patterns, id, longer);
        }

        let near_end = [&ribbon.points[kept + 1 - POINTS_NEAR_END..kept], &[point]].concat();
        let mut own_points = (0..joints.len()).rev().filter(|&number| joints[number].is_point);
        let relaid = own_points.nth(1 + usize::from(ends_short)).unwrap_or(0);
        // The planes near the new joints change too, and those in turn depend on the joints before them.
        let recut = first_within_reach(joints, relaid).max(1).min(relaid);
        let copied = first_within_reach(joints, recut);
        let mut tail = joints[copied..relaid].to_vec();
        tail.extend(self.with_curve(ribbon, |curve| curve.joints(&near_end, 1, joints[relaid].distance))?);
        set_cuts(&mut tail, recut - copied);
        if copied + tail.len() > MAX_SEGMENTS {
            return Err(too_long());
        }
        let (first_segment, ends) = (recut.saturating_sub(1), [joints[0].distance, tail[tail.len() - 1].distance]);
        let place = Place { ends, number: first_number + first_segment, is_first: first_segment == 0, is_last: true };
        let new_end = self.segments(patterns, id, ribbon, &tail[first_segment - copied..], place)?;

        // Only what this call leaves as it is can be dropped.
        let dropped = excess(ribbon, &joints[..first_segment], ends[1]);
        let number = first_number + dropped.joints;
        let start = Place { ends: [joints[dropped.joints].distance, ends[1]], number, is_first: true, is_last: false };
        let first_pair = if dropped.joints > 0 { &joints[dropped.joints..][..2] } else { &[] };
        let new_start = self.segments(patterns, id, ribbon, first_pair, start)?;

        let mut laid = self.ribbons.laid.remove(&id).ok_or(Error::StaleHandle)?;
        let old_end = first_segment..laid.slots.len();
        self.replace_segments(&mut laid.slots, old_end, new_end);
        laid.joints.splice(copied.., tail);
        laid.ribbon.points.splice(kept.., [point]);
        if dropped.joints > 0 {
            self.replace_segments(&mut laid.slots, 0..dropped.joints + 1, new_start);
            laid.joints.drain(..dropped.joints);
            laid.ribbon.points.drain(..dropped.points);
            (laid.ribbon.offset, laid.first_number) = (offset_at(&laid.ribbon, start.ends[0]), number);
        }
        self.ribbons.laid.insert(id, laid);
        Ok(())
    }

    /// Puts a ribbon in the layer, in place of any that has this handle.
    fn lay_ribbon(&mut self, patterns: &Patterns, id: RibbonId, ribbon: Ribbon) -> Result<()> {
        ribbon.check()?;
        ensure!(self.options().overflow == Overflow::Grow, "a ribbon needs a layer whose overflow policy is grow");
        let mut joints = self.with_curve(&ribbon, |curve| curve.joints(&ribbon.points, 0, ribbon.offset.into()))?;
        set_cuts(&mut joints, 0);
        let ends = [joints.first(), joints.last()].map(|end| end.map_or(0.0, |joint| joint.distance));
        let entries =
            self.segments(patterns, id, &ribbon, &joints, Place { ends, number: 0, is_first: true, is_last: true })?;
        let mut used = PatternSummary::new(patterns, ribbon.sprite.pattern_key())?.frames.into_vec();
        used.push(ribbon.sprite.pattern.index);
        used.sort_unstable();
        used.dedup();

        let (mut slots, used_before) =
            self.ribbons.laid.remove(&id).map(|old| (old.slots, old.patterns)).unwrap_or_default();
        let all = 0..slots.len();
        self.adopt(patterns);
        self.replace_segments(&mut slots, all, entries);
        self.table.pattern_uses.replace(&used_before, &used);
        self.ribbons.laid.insert(id, Laid { ribbon, joints, slots, first_number: 0, patterns: used });
        Ok(())
    }

    fn with_curve<T>(&self, ribbon: &Ribbon, work: impl FnOnce(Curve<'_>) -> Result<T>) -> Result<T> {
        let mesh = self.surface().map(Arc::as_ref);
        let parts = ribbon.sprite.parts.resolve(mesh.map(|mesh| &*mesh.part_table))?.or(self.parts.clone());
        work(Curve { ribbon, mesh, parts: parts.as_deref(), two_sided: self.options().two_sided })
    }

    /// The entries between some joints, which have no slots yet. `place` is that of all of them together.
    fn segments(
        &self,
        patterns: &Patterns,
        id: RibbonId,
        ribbon: &Ribbon,
        joints: &[Joint],
        place: Place,
    ) -> Result<Vec<Entry>> {
        self.check_edit(patterns, joints.len())?;
        if self.ribbons.segment_count + joints.len() > MAX_LAYER_SEGMENTS {
            return Err(Error::Limit(format!("a layer's ribbons may have {MAX_LAYER_SEGMENTS} segments in all")));
        }
        let summary = PatternSummary::new(patterns, ribbon.sprite.pattern_key())?;
        let entry = |(number, &pair): (usize, &[Joint; 2])| {
            let (is_first, is_last) = (place.is_first && number == 0, place.is_last && number + 2 == joints.len());
            let (sprite, record) = segment(ribbon, pair, Place { is_first, is_last, ..place });
            Entry::with_segment(
                id.segment(place.number + number),
                sprite,
                Some(record.into()),
                &summary,
                self.context(),
                None,
            )
            .map_err(|error| error.within("a segment of the ribbon"))
        };
        joints.array_windows().enumerate().map(entry).collect()
    }

    /// If a segment is in a slot, this moves it to another.
    pub(super) fn move_segment_from(&mut self, slot: u32) {
        let Some(mut entry) = self.table.at(slot).filter(|entry| entry.id.is_segment).cloned() else { return };
        let new_slot = self.table.vacant_slots().next().unwrap_or_default();
        if let Some(laid) = entry.id.ribbon().and_then(|id| self.ribbons.laid.get_mut(&id)) {
            laid.slots.iter_mut().filter(|own| **own == slot).for_each(|own| *own = new_slot);
        }
        entry.id.slot = new_slot;
        self.table.store(entry);
        self.reindex(new_slot, None);
        self.vacate(slot);
    }

    /// Puts new segments in the place of a range of a ribbon's. They take over the old ones' slots, as far as those go.
    fn replace_segments(&mut self, slots: &mut Vec<u32>, old: Range<usize>, entries: Vec<Entry>) {
        self.ribbons.segment_count = self.ribbons.segment_count + entries.len() - old.len();
        let (mut reused, mut filled) = (slots[old.clone()].iter().copied(), Vec::new());
        for mut entry in entries {
            let slot = reused.next().or_else(|| self.table.vacant_slots().next()).unwrap_or_default();
            entry.id.slot = slot;
            match self.table.at(slot).map(Entry::extent) {
                Some(before) if before == entry.extent() => self.update_in_place(entry),
                before => {
                    self.table.store(entry);
                    self.reindex(slot, before);
                }
            }
            filled.push(slot);
        }
        reused.rev().for_each(|slot| drop(self.vacate(slot)));
        slots.splice(old, filled);
    }
}

/// The offset that keeps a ribbon's pattern in place, if the ribbon starts at this distance.
fn offset_at(ribbon: &Ribbon, distance: f64) -> f32 {
    ribbon.repeat.map_or(ribbon.offset, |repeat| (distance % f64::from(repeat)) as f32)
}

/// How much of a ribbon's start is to be dropped.
#[derive(Default)]
struct Excess {
    points: usize,
    joints: usize,
}

/// The most of some first joints that a ribbon can do without, if it ends at the distance `end`.
fn excess(ribbon: &Ribbon, joints: &[Joint], end: f64) -> Excess {
    let Some(length) = ribbon.max_length.map(f64::from) else { return Excess::default() };
    let starts = joints.iter().enumerate().take_while(|(_, joint)| end - joint.distance >= length);
    let last = starts.filter(|(_, joint)| joint.is_point).enumerate().last();
    last.map_or(Excess::default(), |(points, (joints, _))| Excess { points, joints })
}
