//! The Vulkan objects that a lookup reads, for a host that binds them in its own way.

use ash::vk;

use super::Store;
use super::arena::TexelView;
use super::patterns::AtlasUpdate;
use crate::Result;
use crate::base::error::ensure;

/// What [`Store::handles`] gives. The store owns all of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StoreHandles {
    /// It holds every layer. The first of [`Store::layout_bindings`] has it as a storage buffer.
    pub buffer: vk::Buffer,
    /// The bytes of it that such a descriptor covers.
    pub storage_range: u64,
    /// Its device address, or 0 without [`super::StoreDesc::buffer_device_address`].
    pub address: vk::DeviceAddress,
    /// The second binding: the buffer as words.
    pub words: TexelView,
    /// The third binding: the buffer as vectors of four words.
    pub quads: TexelView,
    /// The sampler of every atlas.
    pub sampler: vk::Sampler,
    /// 2D array views in the layout `SHADER_READ_ONLY_OPTIMAL`, by the numbers that `texsprite_custom_atlas_lod` is given.
    /// The first is the fourth binding. With compressed patterns, one follows for each of
    /// [`Store::compressed_layout_bindings`], and several may be the same.
    pub atlases: Vec<vk::ImageView>,
}

impl Store {
    /// What a lookup reads, for a host with device addresses, descriptor buffers or descriptor arrays of its own. It holds
    /// for this frame, and for later ones while [`Self::descriptor_version`] stays the same.
    pub fn handles(&self) -> Result<StoreHandles> {
        ensure!(self.descriptor_version > 0, "there are no handles before the first update");
        let (arena, atlases) = (&self.arena.value, self.atlases.views(&AtlasUpdate::default()));
        let address = self.get_buffer_address.map_or(0, |get_address| {
            // SAFETY: the host has said that the feature is enabled, and the buffer was made and bound for it.
            unsafe { get_address(self.device.handle(), &vk::BufferDeviceAddressInfo::default().buffer(arena.buffer)) }
        });
        Ok(StoreHandles {
            buffer: arena.buffer,
            storage_range: arena.storage(&self.limits).range,
            address,
            words: arena.words,
            quads: arena.quads,
            sampler: self.sampler,
            atlases: atlases[..if self.compressed_patterns { atlases.len() } else { 1 }].to_vec(),
        })
    }
}
