//! Texture sprites (Lefebvre, Hornus and Neyret, All-Purpose Texture Sprites, sections 5 to 7).
//!
//! A [`Pattern`] is an image. A [`Sprite`] places one on a surface. A [`SpriteLayer`] holds any
//! number of sprites in an N³-tree. All of it is plain data, which [`crate::gpu`] uploads.
#![forbid(unsafe_code)]

mod artwork;
mod index;
mod layer;
mod options;
mod pattern;
mod pattern_set;
mod record;
mod scatter;
mod sprite;
mod table;
mod vectors;
mod volume;

pub use layer::{LayerStats, Placed, SpriteLayer};
pub use options::{Blend, LayerOptions, Overflow};
pub use pattern::Pattern;
pub use pattern_set::{PatternId, Patterns};
pub(crate) use record::SpriteRecord;
pub use scatter::Scatter;
pub use sprite::Sprite;
pub use table::SpriteId;

pub use crate::tree::NodeSize;
