//! Layers on a Vulkan device that the host owns.
//!
//! Nothing here submits, waits or idles. A [`Store`] records into the host's command buffer, and
//! frees a resource only when the host says that the frames that used it are done. It needs
//! Vulkan 1.1 and no optional feature.

mod allocator;
mod arena;
mod atlas;
mod atlas_layout;
pub(crate) mod bake;
pub(crate) mod barrier;
mod debug;
pub(crate) mod descriptors;
mod frame;
mod freeze;
mod includes;
mod layers;
mod mirror;
pub(crate) mod objects;
pub(crate) mod passes;
pub(crate) mod raster;
mod schedule;
pub(crate) mod shared;
mod staging;
mod store;
mod timer;
mod tuning;
mod update;

pub use allocator::{DeviceAllocator, MemoryBlock, MemoryRequest, MemoryUsage};
use ash::vk;
pub use bake::{Bake, BakeDesc, Baker, Channel};
pub use frame::{Frame, UpdateStats};
pub use includes::GLSL_INCLUDES;
pub use layers::Layers;
pub use store::{LayerId, Memory, Store, StoreDesc};
pub use timer::{Timer, Timings};
pub(crate) use tuning::is_lavapipe;
pub use tuning::{Anisotropy, Reads, Specialization};

use crate::{Error, Result};

/// Turns a Vulkan result into ours.
pub(crate) trait Checked<T> {
    /// `action` completes "cannot …".
    fn or_cannot(self, action: &str) -> Result<T>;
}

impl<T> Checked<T> for Result<T, vk::Result> {
    fn or_cannot(self, action: &str) -> Result<T> {
        self.map_err(|code| Error::failed(action, code))
    }
}
