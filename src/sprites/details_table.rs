//! The details of a layer's sprites, as the device holds them.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;

use super::SpritePool;
use super::details::Details;
use crate::abi::sprites::TilingRecord;
use crate::abi::store::Quad;
use crate::base::pool::{Contents, Pool};
use crate::base::ranges::RangeAllocator;
use crate::surface::PartSet;

#[derive(Clone, Debug, Default)]
pub(super) struct DetailsTable {
    /// Where each slot's `DetailsRecord` is in `quads`, up to the last slot that has one.
    starts: Pool<u32>,
    quads: Pool<Quad>,
    ranges: RangeAllocator,
    places: HashMap<u32, Place>,
    /// The bits of each set of parts that needs any, and how many sprites keep to that set.
    part_bits: HashMap<Arc<PartSet>, (Range<usize>, usize)>,
}

/// What one sprite has in the pool.
#[derive(Clone, Debug, Default)]
struct Place {
    /// With the records of its tiling and of its parts, if it has any.
    quads: Range<usize>,
    parts: Option<Arc<PartSet>>,
    tiling: Option<TilingRecord>,
}

impl Place {
    /// How many quads come before the `DetailsRecord`.
    fn lead(&self) -> usize {
        usize::from(self.tiling.is_some()) + usize::from(self.parts.is_some())
    }

    fn details(&self) -> Range<usize> {
        self.quads.start + self.lead()..self.quads.end
    }
}

impl DetailsTable {
    /// An empty table, which starts with the parts that its layer keeps to.
    pub(super) fn new(layer_parts: Option<&PartSet>) -> Self {
        let mut table = Self::default();
        if let Some(parts) = layer_parts {
            table.store(&parts.quads());
        }
        table
    }

    /// Sets or removes the details of the sprite in `slot`. What did not change is not written.
    pub(super) fn replace(&mut self, slot: u32, details: Option<&Details>) {
        let (quads, parts) = details.map_or((&[][..], None), |details| (&details.quads, details.parts.clone()));
        let tiling = details.and_then(|details| details.tiling);
        let old = self.places.get(&slot).cloned().unwrap_or_default();
        if self.quads[old.details()] == *quads && old.parts == parts && old.tiling == tiling {
            return;
        }
        self.places.remove(&slot);
        // In this order, bits that both have stay where they are.
        let bits = parts.as_ref().map(|parts| self.acquire_bits(parts));
        old.parts.inspect(|parts| self.release_bits(parts));
        self.ranges.free(old.quads);
        if !quads.is_empty() {
            let mut place = Place { quads: 0..0, parts, tiling };
            place.quads = self.ranges.allocate(place.lead() + quads.len());
            if let Some(tiling) = tiling {
                self.quads.set(place.quads.start, bytemuck::cast(tiling));
            }
            if let Some((parts, bits)) = place.parts.as_ref().zip(bits) {
                let record = place.details().start - 1;
                self.quads.set(record, parts.record(bits as i32 - record as i32));
            }
            self.starts.set(slot as usize, place.details().start as u32);
            self.quads.write(place.details()).copy_from_slice(quads);
            self.places.insert(slot, place);
        }
    }

    fn store(&mut self, quads: &[Quad]) -> Range<usize> {
        let place = self.ranges.allocate(quads.len());
        self.quads.write(place.clone()).copy_from_slice(quads);
        place
    }

    /// Where a set's bits start, which have one more user. A set of one range needs none.
    fn acquire_bits(&mut self, parts: &Arc<PartSet>) -> usize {
        if parts.ranges().len() == 1 {
            return 0;
        }
        let (place, users) = self.part_bits.remove(parts).unwrap_or_else(|| (self.store(&parts.bits()), 0));
        self.part_bits.insert(parts.clone(), (place.clone(), users + 1));
        place.start
    }

    fn release_bits(&mut self, parts: &Arc<PartSet>) {
        match self.part_bits.remove(parts) {
            Some((place, 1)) => self.ranges.free(place),
            Some((place, users)) => drop(self.part_bits.insert(parts.clone(), (place, users - 1))),
            None => {}
        }
    }

    pub(super) fn used_bytes(&self) -> usize {
        self.ranges.used() * size_of::<Quad>() + if self.places.is_empty() { 0 } else { size_of_val(&*self.starts) }
    }

    pub(super) fn contents(&self) -> [Contents<'_>; 2] {
        [self.starts.contents(SpritePool::DetailStarts).merging(), self.quads.contents(SpritePool::Details).merging()]
    }

    pub(super) fn mark_clean(&mut self) {
        self.starts.mark_clean();
        self.quads.mark_clean();
    }
}
