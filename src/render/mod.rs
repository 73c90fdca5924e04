//! The built-in offscreen renderer: one host of [`crate::gpu`], through the same calls as any other.

mod bake;
mod cached;
mod controls;
mod device;
mod far;
mod frame;
mod geometry;
#[doc(hidden)]
pub mod hook;
mod instance;
mod materials;
mod model;
mod options;
mod pipeline;
mod queue;
mod renderer;
mod resources;
mod statistics;
mod target;
mod texture;
mod variant;
mod view;

pub use device::{Device, DeviceOptions};
pub use instance::{DeviceInfo, DeviceKind};
pub use options::{FarBake, RenderOptions};
pub use renderer::{FrameStats, Renderer};
