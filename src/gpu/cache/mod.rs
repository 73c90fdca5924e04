//! The surface cache on the device. src/cache decides what it holds.

mod atlas;
mod batches;
mod desc;
mod feedback;
mod format;
mod passes;
mod stack;
mod surface_cache;
mod update;

pub use atlas::BINDINGS as CACHE_BINDINGS;
pub use desc::{CacheDesc, CacheStats, CacheView, SurfaceId};
pub use surface_cache::SurfaceCache;
