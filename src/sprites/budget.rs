//! Limits on the number of sprites, and the report of those that a layer has removed.

use super::{SpriteId, check_time};
use crate::Result;

/// A limit on the sprites of a layer or of a group of layers. Each update evicts those that are too many: first any that
/// have expired, then those of least [`crate::sprites::Sprite::importance`], and among equals the oldest.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// How many sprites stay.
    pub max_sprites: usize,
    /// How long an evicted sprite takes to fade out, before it is removed. Up to `max_sprites` may be fading besides those
    /// that stay, and beyond that the faintest go at once. With 0, there are never more than `max_sprites`. Default: 1.
    pub fade_seconds: f32,
}

/// Why a layer has removed a sprite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RemovalCause {
    /// Its lifetime has ended.
    Expired,
    /// A budget has evicted it.
    Evicted,
}

/// A sprite that a layer has removed by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Removed {
    /// Its handle, which is stale now.
    pub id: SpriteId,
    /// Its tag.
    pub tag: u32,
    /// Why it went.
    pub cause: RemovalCause,
}

impl Budget {
    /// A budget whose evicted sprites fade out in a second.
    pub fn new(max_sprites: usize) -> Self {
        Self { max_sprites, fade_seconds: 1.0 }
    }

    pub(crate) fn check(&self) -> Result<()> {
        Ok(check_time("fade_seconds", self.fade_seconds.into())?)
    }
}

/// What a layer does by itself as time passes.
#[derive(Clone, Debug, Default)]
pub(super) struct Upkeep {
    pub(super) budget: Option<Budget>,
    pub(super) removes_expired: bool,
    pub(super) removed: Vec<Removed>,
}
