//! Files: scenes, meshes and images.

mod animation;
mod document;
mod files;
mod format;
mod images;
mod mesh;
mod source;

pub use document::Document;
pub use files::write_atomically;
pub use source::Source;
