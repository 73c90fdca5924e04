//! The handles of sprites and ribbons.

use crate::base::serial;

/// A sprite in one layer. It holds until the sprite is removed, whatever else is edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SpriteId {
    /// Unique in the process, and higher for a later sprite. The segments of a ribbon share their ribbon's.
    pub(super) serial: u64,
    pub(super) slot: u32,
    pub(super) is_segment: bool,
    /// A segment's running number along its ribbon, in the three bytes that are left.
    segment_number: [u8; 3],
}

impl SpriteId {
    /// For a new sprite.
    pub(super) fn new(slot: u32) -> Self {
        Self { serial: serial(), slot, is_segment: false, segment_number: [0; 3] }
    }

    /// The ribbon that it is a segment of, if any. Only a query of what shows at a point gives such a handle.
    pub fn ribbon(self) -> Option<RibbonId> {
        self.is_segment.then_some(RibbonId(self.serial))
    }

    /// Sorts the sprites and the segments of one order from the bottom up: ribbons under sprites, and later above earlier.
    pub(super) fn height(self) -> u64 {
        const ABOVE_RIBBONS: u64 = 1 << 63;
        let [low, middle, high] = self.segment_number;
        let number = u64::from(u32::from_le_bytes([low, middle, high, 0]));
        if self.is_segment {
            self.serial << (8 * self.segment_number.len()) | number
        } else {
            ABOVE_RIBBONS | self.serial
        }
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
    /// That of a segment which has no slot yet.
    pub(super) fn segment(self, number: usize) -> SpriteId {
        let [low, middle, high, ..] = number.to_le_bytes();
        SpriteId { serial: self.0, slot: 0, is_segment: true, segment_number: [low, middle, high] }
    }
}
