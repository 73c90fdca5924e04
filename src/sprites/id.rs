//! The handle of a sprite.

/// A sprite in one layer. It holds until the sprite is removed, whatever else is edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SpriteId {
    /// Unique in the process, and higher for a later sprite.
    pub(super) serial: u64,
    pub(super) slot: u32,
}

impl SpriteId {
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
