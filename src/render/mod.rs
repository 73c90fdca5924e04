//! The built-in offscreen renderer: one host of [`crate::gpu`], through the same calls as any other.

mod device;
mod geometry;
mod instance;
mod pipeline;
mod queue;
mod renderer;
mod target;
mod texture;
mod view;

pub use device::{Device, DeviceOptions};
pub use instance::{DeviceInfo, DeviceKind};
pub use renderer::{FrameStats, RenderOptions, Renderer};

#[cfg(test)]
mod layout_tests;
