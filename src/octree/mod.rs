//! Octree textures (Lefebvre, Hornus and Neyret, Octree Textures on the GPU, "the chapter").
//!
//! An [`OctreeLayer`] stores colour in the cells that a surface touches, and a [`Stroke`] paints it.
//! A [`LiquidLayer`] runs liquid over the same cells. Both are plain data, which [`crate::gpu`] uploads.
#![forbid(unsafe_code)]

mod brick;
mod build;
mod color;
#[cfg(feature = "packed-files")]
mod file;
mod fill;
mod forest;
#[cfg(feature = "io")]
mod imprints;
mod jumps;
mod layer;
mod liquid;
mod marble;
mod options;
mod pools;
mod refine;
mod shell;
mod stroke;
mod survey;

pub use fill::Fill;
#[cfg(feature = "io")]
pub(crate) use layer::Origin;
pub use layer::{Edit, OctreeLayer};
pub(crate) use liquid::LiquidProgress;
pub use liquid::{Liquid, LiquidLayer, Pour};
pub use marble::Marble;
pub use options::{OctreeOptions, OctreeStats};
pub(crate) use pools::OctreePool;
pub(crate) use shell::Shell;
pub use stroke::Stroke;

pub use crate::abi::octree::OctreeFilter;
