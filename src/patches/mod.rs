//! Unbounded textures by content exchange (Lutz, Sauvage, Larue and Dischler, Anisotropic Filtering
//! for On-the-fly Patch-based Texturing, "the patch paper").
//!
//! A [`PatchSet`] is a photograph that has been made to tile and cut into patches, each with some
//! contents that fit it. A [`PatchLayer`] repeats it, with another choice of contents each time.
#![forbid(unsafe_code)]

mod atlas;
mod contents;
mod field;
#[cfg(feature = "packed-files")]
mod file;
mod layer;
mod options;
mod partition;
mod prefilter;
mod set;
mod tile;
mod tiling;

pub(crate) use layer::PatchPool;
pub use layer::{PatchLayer, PatchStats};
pub use options::{Mapping, PatchOptions};
pub use set::{PatchSet, Preparation};
pub use tile::Sample;

pub use crate::abi::patches::PatchFilter;
