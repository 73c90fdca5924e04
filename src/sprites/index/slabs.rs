//! Slab masks, which spare a pixel the sprites of its leaf that are nowhere near it.
//!
//! A leaf may be many times as wide as its sprites. Splitting it down to their size would take a node for each level. The
//! masks take three words.

use glam::DVec3;

use super::Rule;
use crate::abi::sprites::SLAB_WORD_BITS_LOG2;
use crate::abi::tree::ADDRESS_BITS;
use crate::sprites::entry::Entry;
use crate::sprites::vectors::SlabMasks;
use crate::tree::Cube;

/// With more entries than this, a word would hold under four slabs.
const MAX_ENTRIES: usize = 8;
/// In a cell under this fraction of their width, most sprites fill most of the slabs.
const MIN_CELL: f64 = 0.6;
/// The masks are kept if they leave a pixel at most this fraction of the leaf's sprites. Otherwise they would only keep
/// equal vectors from being shared.
const MAX_KEPT_FRACTION: f64 = 0.8;

/// The masks of a leaf in `cube`, if it gains from them. `sprites` is in the order of its vector.
pub(super) fn masks(rule: &Rule, cube: Cube, sprites: &[&Entry]) -> Option<SlabMasks> {
    let shift = ADDRESS_BITS - cube.depth() * rule.options.node_size.bits();
    if sprites.len() > MAX_ENTRIES || shift < SLAB_WORD_BITS_LOG2 {
        return None;
    }
    let grid = rule.grid(cube);
    if sprites.iter().all(|entry| grid.side() < MIN_CELL * f64::from(entry.width)) {
        return None;
    }
    let bits_log2 = sprites.len().next_power_of_two().ilog2().max(1);
    let slabs = f64::from(u32::BITS >> bits_log2);
    let corner = grid.center() - grid.side() / 2.0;
    let slab_of =
        |point: DVec3| ((point - corner) * (slabs / grid.side())).floor().clamp(DVec3::ZERO, DVec3::splat(slabs - 1.0));

    let (mut words, mut kept) = ([0; 3], 0.0);
    for (number, entry) in sprites.iter().enumerate() {
        let (min, max) = entry.volume().bounds();
        let (first, last) = (slab_of(min - grid.rounding), slab_of(max + grid.rounding));
        for (axis, word) in words.iter_mut().enumerate() {
            for slab in first[axis] as u32..=last[axis] as u32 {
                *word |= 1 << ((slab << bits_log2) + number as u32);
            }
        }
        // Pixels lie on a surface, so the axis along which the sprite is thinnest rules few of them out.
        let fractions = (last - first + 1.0) / slabs;
        kept += fractions.element_product() / fractions.min_element();
    }
    (kept <= MAX_KEPT_FRACTION * sprites.len() as f64).then_some(SlabMasks { bits_log2, words })
}
