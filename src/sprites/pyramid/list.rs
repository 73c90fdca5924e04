//! The lists of the leaves that have few sprites: see [`ListRecord`].

use std::ops::Range;

use glam::DVec3;
use smallvec::SmallVec;

use super::rule::half_side_with_margin;
use crate::abi::pyramid::{LIST_LENGTH, LIST_MASKS, LIST_SLABS, ListRecord};
use crate::abi::sprites::LAST_ENTRY;
use crate::abi::store::{BLOCK_BYTES, WORD_BYTES};
use crate::base::pool::{Contents, Pool, PoolId};
use crate::base::ranges::RangeAllocator;
use crate::sprites::entry::Entry;
use crate::tree::Grid;

pub(super) const BLOCK_WORDS: usize = BLOCK_BYTES / WORD_BYTES;
const SLABS: usize = LIST_SLABS as usize;

/// A cell's list as the device reads it, padded to whole blocks. There must be at least one sprite.
pub(super) fn list_words<'a>(
    grid: &Grid,
    sprites: impl Iterator<Item = &'a Entry>,
    narrowest: f32,
    min_pixel: f32,
) -> Vec<u32> {
    let mut sprites: SmallVec<[_; LIST_LENGTH as usize]> = sprites.map(|entry| (entry.rank(), entry)).collect();
    sprites.sort_unstable_by_key(|&(rank, _)| rank);
    // What lies outside the cell would only make the slabs coarser.
    let (low, high) = (grid.center() - half_side_with_margin(grid), grid.center() + half_side_with_margin(grid));
    let bounds = |entry: &Entry| {
        let (min, max) = entry.volume().bounds();
        [min.clamp(low, high) - grid.rounding, max.clamp(low, high) + grid.rounding]
    };
    let boxes: SmallVec<[_; LIST_LENGTH as usize]> = sprites.iter().map(|&(_, entry)| bounds(entry)).collect();
    let [min, max] = boxes.iter().fold([DVec3::MAX, DVec3::MIN], |all, one| [all[0].min(one[0]), all[1].max(one[1])]);
    // Rounded outward, and then used as the shader has them.
    let corner = min.as_vec3().map(f32::next_down);
    let slabs_per_unit = (SLABS as f64 / (max - corner.as_dvec3())).as_vec3().map(f32::next_down);

    let mut masks = [[[0u32; SLABS]; 2]; 3];
    for (number, corners) in boxes.iter().enumerate() {
        for (end, point) in corners.iter().enumerate() {
            let slabs = ((point - corner.as_dvec3()) * slabs_per_unit.as_dvec3()).as_uvec3();
            (0..3).for_each(|axis| masks[axis][end][(slabs[axis] as usize).min(SLABS - 1)] |= 1 << number);
        }
    }
    for [begun, not_ended] in &mut masks {
        for slab in 1..SLABS {
            begun[slab] |= begun[slab - 1];
            not_ended[SLABS - 1 - slab] |= not_ended[SLABS - slab];
        }
    }

    let record = ListRecord { corner: corner.into(), min_pixel, slabs_per_unit: slabs_per_unit.into(), narrowest };
    let length = size_of::<ListRecord>() / WORD_BYTES + LIST_MASKS as usize + sprites.len();
    let mut words: Vec<u32> = Vec::with_capacity(length.next_multiple_of(BLOCK_WORDS));
    words.extend_from_slice(bytemuck::cast_slice(&[record]));
    words.extend_from_slice(bytemuck::cast_slice(&masks));
    words.extend(sprites.iter().map(|(_, entry)| entry.id.slot));
    words[length - 1] |= LAST_ENTRY;
    words.resize(length.next_multiple_of(BLOCK_WORDS), 0);
    words
}

#[derive(Clone, Debug, Default)]
pub(super) struct Lists {
    words: Pool<u32>,
    blocks: RangeAllocator,
}

impl Lists {
    /// Stores a list, or none, in place of the one in `blocks`. Returns its blocks. An equal list is not written again.
    pub(super) fn replace(&mut self, mut blocks: Range<usize>, words: &[u32]) -> Range<usize> {
        if blocks.len() * BLOCK_WORDS != words.len() {
            self.free(blocks);
            blocks = self.blocks.allocate(words.len() / BLOCK_WORDS);
        }
        let place = blocks.start * BLOCK_WORDS..blocks.end * BLOCK_WORDS;
        if self.words.get(place.clone()) != Some(words) {
            self.words.write(place).copy_from_slice(words);
        }
        blocks
    }

    /// Changes one word of what starts at `block`.
    pub(super) fn set_word(&mut self, block: usize, offset: usize, word: u32) {
        self.words.set(block * BLOCK_WORDS + offset, word);
    }

    pub(super) fn free(&mut self, blocks: Range<usize>) {
        self.blocks.free(blocks);
    }

    /// The block after the last one in use.
    pub(super) fn end(&self) -> usize {
        self.blocks.end()
    }

    pub(super) fn used_bytes(&self) -> usize {
        self.blocks.used() * BLOCK_BYTES
    }

    pub(super) fn contents(&self, id: impl Into<PoolId>) -> Contents<'_> {
        self.words.contents(id).merging()
    }

    pub(super) fn mark_clean(&mut self) {
        self.words.mark_clean();
    }
}
