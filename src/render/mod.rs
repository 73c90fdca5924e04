//! The built-in offscreen renderer: one host of [`crate::gpu`], through the same calls as any other.

mod bake;
mod clusters;
mod device;
mod far;
mod geometry;
mod instance;
mod materials;
mod model;
mod options;
mod pipeline;
mod queue;
mod renderer;
mod statistics;
mod target;
mod texture;
mod view;
#[cfg(feature = "viewer")]
mod window;

pub use device::{Device, DeviceOptions};
pub use instance::{DeviceInfo, DeviceKind};
pub use options::{FarBake, RenderOptions};
pub use renderer::{FrameStats, Renderer};

#[cfg(test)]
mod layout_tests;
