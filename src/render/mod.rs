//! The built-in offscreen renderer: one host of [`crate::gpu`], through the same calls as any other.

mod bake;
mod bake_passes;
mod cached;
mod controls;
mod device;
mod far;
mod frame;
mod geometry;
#[doc(hidden)]
pub mod hook;
mod instance;
mod loader;
mod materials;
mod measure_shader;
mod model;
mod options;
mod pacer;
mod pipeline;
mod precompile;
mod queue;
mod renderer;
mod resources;
mod statistics;
mod surface_cache;
mod target;
mod texture;
mod update;
mod variant;
mod vertices;
mod view;

pub use device::{Device, DeviceOptions};
pub use instance::{DeviceInfo, DeviceKind};
pub use loader::load_vulkan;
pub use options::{FarBake, RenderOptions};
#[cfg(all(test, feature = "capi"))]
pub(crate) use queue::Submitter;
pub use renderer::{FrameStats, Renderer};
