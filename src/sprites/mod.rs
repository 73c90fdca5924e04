//! Texture sprites (Lefebvre, Hornus and Neyret, All-Purpose Texture Sprites, sections 5 to 7).
//!
//! A [`Pattern`] is a set of images. A [`Sprite`] places one on a surface. A [`SpriteLayer`] holds any
//! number of sprites in an N³-tree. All of it is plain data, which [`crate::gpu`] uploads.
#![forbid(unsafe_code)]

mod anchors;
mod animation;
mod animation_records;
mod budget;
mod centers;
mod clip;
mod details;
mod details_table;
mod entry;
mod eviction;
mod features;
mod gpu_layer;
mod id;
mod index;
mod lapping;
mod layer;
mod locate;
mod look;
mod mark;
mod motion;
mod narrowest;
mod options;
mod pattern;
mod pattern_summary;
mod pools;
mod projector;
mod pyramid;
mod record;
mod ribbon;
mod scatter;
mod shared_looks;
mod sprite;
pub(crate) mod stored;
mod table;
mod timeline;
mod vectors;
mod volume;
mod wrap;

#[cfg(feature = "packed-files")]
pub(crate) mod file;

pub(crate) use animation::check_time;
pub use animation::{Animation, CustomAnimation, Flipbook, Lifetime, Wave};
pub(crate) use animation_records::fixed_point;
pub use budget::{Budget, RemovalCause, Removed};
pub use features::Features;
pub(crate) use gpu_layer::GpuSpritePool;
pub use gpu_layer::{GpuSpriteLayer, GpuSpriteOptions};
pub use id::{RibbonId, SpriteId};
pub use lapping::{Lapped, Lapping};
pub(crate) use layer::insert_batches;
pub use layer::{LayerStats, Placed, PreparedBatch, Sample, SpriteBatch, SpriteHit, SpriteLayer, Zone};
pub use mark::Mark;
pub(crate) use mark::Target;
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
#[cfg(feature = "text")]
pub use pattern::{Text, TextAlign};
pub(crate) use pools::SpritePool;
pub use projector::Projector;
pub(crate) use pyramid::{PyramidShape, QueueLengths};
pub(crate) use record::pack_direction;
pub use ribbon::{Ribbon, RibbonPoint};
pub use scatter::Scatter;
pub use sprite::Sprite;
#[cfg(feature = "capi")]
pub(crate) use sprite::facing_axes;

pub use wrap::Fit;

pub use crate::abi::patterns::AlphaMode;
pub use crate::abi::sprites::Blend;
pub use crate::tree::NodeSize;
