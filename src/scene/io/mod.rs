//! Files: scenes, meshes and images.

mod animation;
mod document;
mod files;
mod format;
mod glb;
mod images;
mod mesh;
mod octree;
mod patches;
mod pattern;
#[cfg(feature = "cli")]
mod snapshot;
mod source;
mod sprite;

pub use document::{Document, Loading};
pub use files::{read_text, write_atomically};
pub use patches::PatchSource;
pub use pattern::PatternSource;
pub use source::Source;
