//! The contract between the CPU and the shaders: every struct, bit field, enum number, specialization constant,
//! binding and constant that both sides use.
//!
//! Each file here has a twin in glsl/include/texsprite/abi, which `cargo run -p generate-shaders` writes. That program
//! compiles these same files, so they use nothing else of this crate.
//!
//! Addresses in the store's buffer are counted in *words* of 4 bytes, *quads* of 16 or *blocks* of 64.
#![forbid(unsafe_code)]

#[macro_use]
mod declare;

pub(crate) mod animation;
pub(crate) mod bake;
pub(crate) mod cache;
pub(crate) mod cache_fill;
pub(crate) mod coverage;
pub(crate) mod liquid;
pub(crate) mod octree;
pub(crate) mod parts;
pub(crate) mod passes;
pub(crate) mod patches;
pub(crate) mod patterns;
pub(crate) mod pyramid;
pub(crate) mod queue;
pub(crate) mod renderer;
pub(crate) mod spawn;
pub(crate) mod sprites;
pub(crate) mod store;
pub(crate) mod tree;
// tool.rs is compiled into the `texsprite` command only.
