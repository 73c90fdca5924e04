//! The C interface. cbindgen makes include/texsprite.h from this folder, comments and all.
//!
//! Every function has one contract, which the header's preamble states: a pointer is null or valid
//! for what its type and count say, and Vulkan handles are alive and belong together.
#![allow(clippy::missing_safety_doc)]

mod bake;
mod budget;
mod cache;
mod call;
mod context;
mod coverage;
mod features;
mod frame;
mod gpu_sprites;
mod handles;
mod hit;
mod includes;
mod layer;
mod liquid;
mod mark;
mod memory;
mod mesh;
mod octree;
mod parts;
mod patches;
mod pattern;
mod queries;
mod ribbon;
mod scatter;
mod specialization;
mod sprite;
mod sprite_desc;
mod sprite_file;
#[cfg(test)]
mod tests;
mod text;
mod texture;
mod threads;
mod timer;
mod version;
