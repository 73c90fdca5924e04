//! A set of a tile's texels. A texel's number is x plus y times the tile's side.

use crate::abi::cache::CACHE_TILE_SIDE;

pub(super) const SIDE: usize = CACHE_TILE_SIDE as usize;
pub(super) const TEXELS: usize = SIDE * SIDE;
const WHOLE_ROW: u64 = (1 << SIDE) - 1;

/// A bit for each texel of each row.
#[derive(Clone, Copy)]
pub(super) struct TexelSet([u64; SIDE]);

impl TexelSet {
    pub(super) const EMPTY: Self = Self([0; SIDE]);

    #[inline]
    pub(super) fn insert(&mut self, texel: usize) {
        self.0[texel / SIDE] |= 1 << (texel % SIDE);
    }

    #[inline]
    pub(super) fn contains(&self, texel: usize) -> bool {
        self.0[texel / SIDE] >> (texel % SIDE) & 1 != 0
    }

    pub(super) fn len(&self) -> u32 {
        self.0.iter().map(|row| row.count_ones()).sum()
    }

    pub(super) fn union(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|y| self.0[y] | other.0[y]))
    }

    pub(super) fn intersection(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|y| self.0[y] & other.0[y]))
    }

    pub(super) fn difference(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|y| self.0[y] & !other.0[y]))
    }

    pub(super) fn complement(&self) -> Self {
        Self(self.0.map(|row| !row & WHOLE_ROW))
    }

    /// With each texel's eight neighbours.
    pub(super) fn dilated(&self) -> Self {
        Self(std::array::from_fn(|y| {
            let row = self.0[y.saturating_sub(1)] | self.0[y] | self.0[(y + 1).min(SIDE - 1)];
            (row << 1 | row | row >> 1) & WHOLE_ROW
        }))
    }

    pub(super) fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (y, mut row) in self.0.into_iter().enumerate() {
            while row != 0 {
                visit(y * SIDE + row.trailing_zeros() as usize);
                row &= row - 1;
            }
        }
    }

    /// The neighbours of a texel that are not in the set, with the step to each. Those across an edge come first.
    #[inline]
    pub(super) fn for_missing_neighbors(&self, texel: usize, mut visit: impl FnMut(usize, [i32; 2])) {
        const STEPS: [[i32; 2]; 8] = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, 1], [1, -1], [-1, -1]];
        let (x, y) = (texel % SIDE, texel / SIDE);
        // Three bits of each of three rows. What lies outside the tile is not missing.
        let missing =
            [y.wrapping_sub(1), y, y + 1].map(|y| self.0.get(y).map_or(0, |row| (!row & WHOLE_ROW) << 1 >> x & 7));
        if missing != [0; 3] {
            for step @ [dx, dy] in STEPS {
                if missing[(dy + 1) as usize] >> (dx + 1) & 1 != 0 {
                    visit(texel.wrapping_add_signed((dx + dy * SIDE as i32) as isize), step);
                }
            }
        }
    }
}
