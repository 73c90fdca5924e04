//! Sprites that are unpacked only as they are used, so that millions are never all in memory in their full form.

use super::Sprite;
use crate::Result;

pub(crate) trait StoredSprites: std::fmt::Debug + Sync {
    fn len(&self) -> usize;

    /// `number` is under the length.
    fn get(&self, number: usize) -> Result<Sprite>;
}
