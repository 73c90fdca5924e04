//! What a host asks of the store for a layer whose sprites its shaders spawn.

use ash::vk;

use super::factory::Factory;
use super::objects::Owned;
use super::sprite_queue::SpriteQueue;
use super::{DeviceAllocator, LayerId, Store};
use crate::sprites::GpuSpriteLayer;
use crate::{Error, Result};

/// How a [`GpuSpriteLayer`] stood after one update.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GpuSpriteStats {
    /// The number of that update's frame, or 0 if none is done yet.
    pub frame: u64,
    /// How much of its capacity is in use. A sprite that the queue had room for takes a place even if it is refused.
    pub sprites: u32,
    /// How many sprites it has refused since it was made or cleared. They found the queue full, or were too large, flat,
    /// not finite, outside the layer or of a style that it lacks.
    pub refused: u32,
    /// The cells that have more sprites than `max_overlap`, and so hide their oldest.
    pub crowded_cells: u32,
}

impl Store {
    /// The storage buffer that glsl/include/texsprite/spawn.glsl appends a layer's sprites to. The first call makes it, and it
    /// lasts until the layer is removed. Shaders may spawn from the layer's next update that succeeds on, and need no barrier
    /// against updates or lookups.
    ///
    /// # Safety
    /// The allocator is this store's.
    pub unsafe fn sprite_queue(
        &mut self,
        allocator: &mut dyn DeviceAllocator,
        id: LayerId,
        layer: &GpuSpriteLayer,
    ) -> Result<vk::DescriptorBufferInfo> {
        let size = layer.queue_bytes();
        self.layers.get(&id).ok_or(Error::StaleHandle)?;
        if !self.queues.contains_key(&id) {
            self.check_gpu_sprites(layer)?;
            // SAFETY: the families were checked.
            let make = |factory: &mut Factory<'_>| unsafe {
                SpriteQueue::new(factory, size, &self.families, self.host_usage())
            };
            let made: Owned<SpriteQueue> = self.create("queue of sprites", allocator, make)?;
            self.queues.insert(id, made);
        }
        let queue = &self.queues[&id].value;
        queue.check_size(size)?;
        Ok(vk::DescriptorBufferInfo { buffer: queue.buffer, offset: 0, range: size as u64 })
    }

    /// How a layer with such a queue stood after the last frame that [`Self::frames_done`] has covered. It never waits.
    pub fn gpu_sprite_stats(&self, id: LayerId) -> Result<GpuSpriteStats> {
        self.layers.get(&id).ok_or(Error::StaleHandle)?;
        let latest = self.queues.get(&id).and_then(|queue| queue.value.states.latest);
        Ok(latest.map_or_else(GpuSpriteStats::default, |(frame, state)| GpuSpriteStats {
            frame,
            sprites: state.sprite_count,
            refused: state.refused,
            crowded_cells: state.crowded_cells,
        }))
    }

    /// Its memory holds a copy of its queue, so that fits if this does.
    pub(crate) fn check_gpu_sprites(&self, layer: &GpuSpriteLayer) -> Result<()> {
        self.check_storage_range("a layer of spawned sprites with this capacity", layer.structure_bytes())
    }

    pub(super) fn check_storage_range(&self, what: &str, bytes: usize) -> Result<()> {
        let limit = self.limits.max_storage_buffer_range as usize;
        if bytes > limit {
            let (needed, limit) = (bytes.div_ceil(1 << 20), limit >> 20);
            return Err(Error::Limit(format!(
                "{what} would take {needed} MiB, but this device lets a shader use only {limit} MiB of a storage buffer"
            )));
        }
        Ok(())
    }
}
