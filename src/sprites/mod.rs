//! Texture sprites (Lefebvre, Hornus and Neyret, All-Purpose Texture Sprites, sections 5 to 7).
//!
//! A [`Pattern`] is an image. A [`Sprite`] places one on a surface. A [`SpriteLayer`] holds any
//! number of sprites in an N³-tree. All of it is plain data, which [`crate::gpu`] uploads.
#![forbid(unsafe_code)]

mod animation;
mod artwork;
mod index;
mod layer;
mod motion;
mod options;
mod pattern;
mod pattern_set;
pub(crate) mod pyramid;
mod record;
mod scatter;
mod sprite;
mod table;
mod vectors;
mod volume;

pub(crate) use animation::check_time;
pub use animation::{Animation, Custom, Flipbook, Lifetime, Wave};
pub(crate) use layer::mirror::{PARTS, Part};
pub use layer::{LayerStats, Placed, SpriteLayer};
pub(crate) use motion::fixed;
#[cfg(test)]
pub(crate) use motion::{AnchorRecord, AnimationRecord};
pub use options::{Blend, LayerOptions, Overflow};
pub use pattern::Pattern;
pub use pattern_set::{FlipbookId, PatternId, Patterns};
pub(crate) use record::SpriteRecord;
pub use scatter::Scatter;
pub use sprite::Sprite;
pub use table::SpriteId;

pub use crate::tree::NodeSize;
