//! The handles of sprites and ribbons.

use crate::base::serial;

/// A sprite in one layer. It holds until the sprite is removed, whatever else is edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SpriteId {
    /// Unique in the process, and higher for a later sprite. The segments of a ribbon share their ribbon's.
    pub(super) serial: u64,
    pub(super) slot: u32,
    pub(super) is_segment: bool,
}

impl SpriteId {
    /// For a new sprite.
    pub(super) fn new(slot: u32) -> Self {
        Self { serial: serial(), slot, is_segment: false }
    }

    /// The ribbon that it is a segment of, if any. Only a query of what shows at a point gives such a handle.
    pub fn ribbon(self) -> Option<RibbonId> {
        self.is_segment.then_some(RibbonId(self.serial))
    }

    /// Its index in the sprite parameter table.
    pub(crate) fn slot(self) -> u32 {
        self.slot
    }

    /// A number that no other sprite ever has, and that is never 0.
    #[cfg(feature = "capi")]
    pub(crate) fn number(self) -> u64 {
        self.serial
    }
}

/// A ribbon in one layer. It holds until the ribbon is removed, and is greater for a later ribbon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RibbonId(pub(crate) u64);

impl RibbonId {
    pub(super) fn segment(self, slot: u32) -> SpriteId {
        SpriteId { serial: self.0, slot, is_segment: true }
    }
}
