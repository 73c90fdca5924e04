//! Layers on a Vulkan device that the host owns.
//!
//! Nothing here submits, waits or idles. A [`Store`] records into the host's command buffer, and
//! frees a resource only when the host says that the frames that used it are done. It needs
//! Vulkan 1.1 and no optional feature.

mod allocator;
mod arena;
pub(crate) mod bake;
#[doc(hidden)]
pub(crate) mod barrier;
mod batches;
pub(crate) mod cache;
mod coverage;
mod debug;
#[doc(hidden)]
pub(crate) mod descriptors;
#[doc(hidden)]
pub(crate) mod factory;
mod fill_needs;
mod filter_budget;
mod frame;
mod freeze;
mod handles;
mod includes;
mod kinds;
mod layers;
mod memory_limits;
mod mirror;
#[doc(hidden)]
pub(crate) mod objects;
mod passes;
mod patterns;
pub(crate) mod raster;
mod readback;
mod shader_statistics;
mod spawning;
mod specialization;
mod spirv_module;
mod sprite_queue;
mod stages;
mod staging;
mod store;
mod store_desc;
mod timer;
mod update;
mod watching;
pub(crate) mod work;

pub use allocator::{DeviceAllocator, MemoryBlock, MemoryRequest, MemoryUsage};
pub use arena::TexelView;
use ash::vk;
pub use bake::{Bake, BakeDesc, Baker};
pub use cache::{CacheDesc, CacheStats, CacheView, SurfaceCache, SurfaceId};
pub use coverage::{Areas, Classes, Coverage, CoverageDesc};
pub use frame::{Frame, UpdateStats};
pub use handles::StoreHandles;
pub use includes::{GLSL_INCLUDES, HLSL_INCLUDES};
pub use layers::{GroupId, Layers};
pub(crate) use memory_limits::MemoryLimits;
#[doc(hidden)]
pub use shader_statistics::{ShaderStatistics, StatisticsReader};
pub use spawning::GpuSpriteStats;
pub(crate) use specialization::is_lavapipe;
pub use specialization::{Anisotropy, Reads, Specialization};
pub use spirv_module::check_shader;
pub(crate) use spirv_module::has_compressed_atlases;
pub(crate) use store::ALL_BINDINGS as STORE_BINDINGS;
pub use store::{LayerId, Memory, Store};
pub use store_desc::StoreDesc;
pub use timer::{Timer, Timings};
pub use work::DEFAULT_WORK_LIMIT;

pub use crate::abi::bake::Channel;
use crate::{Error, Result};

/// The SPIR-V that the build script compiled from a shader under glsl/.
macro_rules! spirv {
    ($name:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".spv"))
    };
}
pub(crate) use spirv;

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
