//! Rectangles of texels.

use glam::UVec2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rectangle {
    /// Its top left texel, and the one past its bottom right.
    pub(crate) min: UVec2,
    pub(crate) max: UVec2,
}

impl Rectangle {
    pub(crate) fn new(corner: UVec2, size: UVec2) -> Self {
        Self { min: corner, max: corner.saturating_add(size) }
    }

    pub(crate) fn size(self) -> UVec2 {
        self.max - self.min
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.min.cmplt(other.max).all() && other.min.cmplt(self.max).all()
    }

    /// The box round both.
    pub(crate) fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The texels that it touches in a MIP level.
    pub(crate) fn at_level(self, level: u32) -> Self {
        Self { min: self.min >> level, max: ((self.max - 1) >> level) + 1 }
    }

    /// The texels that it touches when its image of the size `from` is stretched to the size `to`.
    pub(crate) fn stretched(self, from: UVec2, to: UVec2) -> Self {
        Self { min: self.min * to / from, max: (self.max * to + from - 1) / from }
    }
}
