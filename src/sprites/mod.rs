//! Texture sprites (Lefebvre, Hornus and Neyret, All-Purpose Texture Sprites, sections 5 to 7).
//!
//! A [`Pattern`] is a set of images. A [`Sprite`] places one on a surface. A [`SpriteLayer`] holds any
//! number of sprites in an N³-tree. All of it is plain data, which [`crate::gpu`] uploads.
#![forbid(unsafe_code)]

mod anchors;
mod animation;
mod animation_records;
mod clip;
mod details;
mod details_table;
mod entry;
mod features;
mod id;
mod index;
mod lapping;
mod layer;
mod motion;
mod narrowest;
mod options;
mod pattern;
mod pools;
mod projector;
mod pyramid;
mod record;
mod scatter;
mod sprite;
mod table;
mod vectors;
mod volume;
mod wrap;

pub(crate) use animation::check_time;
pub use animation::{Animation, CustomAnimation, Flipbook, Lifetime, Wave};
pub(crate) use animation_records::fixed_point;
pub use features::Features;
pub use id::SpriteId;
pub use lapping::{Lapped, Lapping};
pub use layer::{LayerStats, Placed, SpriteHit, SpriteLayer};
pub use options::{DEFAULT_FILTER_BUDGET, LayerOptions, Overflow};
#[cfg(feature = "io")]
pub(crate) use pattern::volume_texels;
pub(crate) use pattern::{BLOCK_SIDE, Encoding, Held, Image, Map, Rectangle, Source, last_level, level_size};
pub use pattern::{
    BlockFormat, CompressedPicture, Cutout, FlipbookId, HdrPicture, HostTexture, Maps, NormalConvention, Pattern,
    PatternFilter, PatternId, Patterns, Texture, Textures,
};
#[cfg(feature = "image-files")]
pub(crate) use pattern::{Role, check_level_count};
pub(crate) use pools::SpritePool;
pub use projector::Projector;
pub(crate) use pyramid::{PyramidShape, QueueLengths};
pub use scatter::Scatter;
pub use sprite::Sprite;
#[cfg(feature = "capi")]
pub(crate) use sprite::facing_axes;

pub use wrap::Fit;

pub use crate::abi::patterns::AlphaMode;
pub use crate::abi::sprites::Blend;
pub use crate::tree::NodeSize;
