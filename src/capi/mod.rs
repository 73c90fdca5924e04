//! The C interface. cbindgen makes include/texsprite.h from this folder, comments and all.
//!
//! Every function has one contract, which the header's preamble states: a pointer is null or valid
//! for what its type and count say, and Vulkan handles are alive and belong together.
#![allow(clippy::missing_safety_doc)]

mod bake;
mod call;
mod context;
mod features;
mod frame;
mod layer;
mod liquid;
mod memory;
mod mesh;
mod octree;
mod parts;
mod patches;
mod pattern;
mod specialization;
mod sprite;
#[cfg(test)]
mod tests;
mod texture;
