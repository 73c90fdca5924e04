//! The tables that lead a lookup straight to a level of an octree, without a descent.

use std::ops::Range;

use glam::UVec3;

use super::brick::Key;

/// The deepest level that a table leads to. For a whole level, it has 32³ entries.
const MAX_JUMP_LEVEL: u32 = 7;
/// A part's table may have this many entries for each of its bricks at the table's level, and this many more.
const ENTRIES_PER_BRICK: usize = 64;
const MORE_ENTRIES: usize = 64;
/// A lookup may be this many bricks off a part without reading the table's other side.
const MARGIN: u32 = 1;

/// One tree's table.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct JumpTable {
    /// Where it starts in its pool, in words.
    pub(super) start: usize,
    pub(super) level: u32,
    /// It has 2 to this power entries along each side, and wraps round.
    pub(super) bits: u32,
}

impl JumpTable {
    /// The table for all of the domain, in a tree that has every level down to `base`.
    pub(super) fn whole(base: u32) -> Self {
        Self::whole_level((base - 2).min(MAX_JUMP_LEVEL))
    }

    fn whole_level(level: u32) -> Self {
        // A level has a quarter as many bricks along a side as it has samples.
        Self { start: 0, level, bits: level - 2 }
    }

    /// The deepest table that is not much larger than a part's tree. `keys` has its bricks down to the level of [`Self::whole`].
    pub(super) fn of_part(base: u32, keys: &[Key]) -> Self {
        let fitted = |level: u32| {
            let places = keys.iter().filter(|key| key.level == level).map(|key| key.at);
            let (min, max, count) =
                places.fold((UVec3::MAX, UVec3::ZERO, 0), |all, at| (all.0.min(at), all.1.max(at), all.2 + 1));
            let side = max.saturating_sub(min).max_element() + 1 + 2 * MARGIN;
            let table = Self { bits: side.next_power_of_two().ilog2().min(level - 2), ..Self::whole_level(level) };
            (table.words().len() <= ENTRIES_PER_BRICK * count + MORE_ENTRIES).then_some(table)
        };
        (2..=Self::whole(base).level).rev().find_map(fitted).unwrap_or(Self::whole_level(2))
    }

    pub(super) fn words(self) -> Range<usize> {
        self.start..self.start + (1 << (3 * self.bits))
    }

    /// The word for a brick of its level.
    pub(super) fn word(self, key: Key) -> usize {
        let at = key.at & ((1 << self.bits) - 1);
        self.start + (at.x | (at.y | at.z << self.bits) << self.bits) as usize
    }
}
