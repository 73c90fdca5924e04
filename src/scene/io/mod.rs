//! Files: scenes, meshes and images.

mod animation;
mod any_case;
mod bake;
mod bounded;
mod budget;
mod color;
mod defaults;
mod document;
mod either;
mod files;
mod format;
mod glb;
mod images;
mod layer;
mod liquid;
mod loading;
mod mesh;
mod mistakes;
mod octree;
mod octree_options;
mod parts;
mod patch_source;
mod patches;
mod pattern;
mod pattern_source;
mod placement;
mod projector;
mod relaxed;
mod ribbon;
#[cfg(test)]
mod schema;
mod source;
mod sprite;
mod sprite_layer;
mod text_source;
mod warnings;

pub(crate) use bake::ModelBake;
pub use bake::{BakeOptions, BakedModel, TextureSet};
pub use document::{Discarded, Document};
pub use files::{read_text, replace_file, write_atomically};
pub use loading::{Loading, MeshRules};
pub use patch_source::{PatchSource, Photograph};
pub use pattern_source::PatternSource;
pub use source::Source;
pub use text_source::TextSource;
