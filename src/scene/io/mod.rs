//! Files: scenes, meshes and images.

mod animation;
mod document;
mod files;
mod format;
mod glb;
mod images;
mod mesh;
mod octree;
mod pattern;
mod source;
mod sprite;

pub use document::Document;
pub use files::write_atomically;
pub use pattern::PatternSource;
pub use source::Source;
