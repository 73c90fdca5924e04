//! What the MIP levels keep of one sprite.

use std::ops::BitOr;

/// A sprite of a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Member {
    pub(super) slot: u32,
    pub(super) width: f32,
    pub(super) flags: Flags,
}

/// What holds for a sprite, or for any of the sprites that can reach a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Flags {
    /// The averages change with time.
    pub(super) moves: bool,
    /// It has a 3D pattern and no surface to be averaged over, because its layer is in bounds.
    pub(super) fills_space: bool,
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { moves: self.moves || other.moves, fills_space: self.fills_space || other.fills_space }
    }
}
