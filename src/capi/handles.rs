//! The Vulkan objects that a lookup reads, for a host that binds them in its own way.

use ash::vk::{
    Buffer as VkBuffer, BufferView as VkBufferView, Format as VkFormat, ImageView as VkImageView, Sampler as VkSampler,
};

use super::call::{Growable, TexspriteResult, write};
use super::context::{TexspriteContext, with};
use crate::abi::patterns::AtlasFormat;
use crate::gpu::TexelView;

/// No context has more atlases than this.
pub const TEXSPRITE_MAX_ATLASES: usize = 16;
const _: () = assert!(AtlasFormat::ALL.len() <= TEXSPRITE_MAX_ATLASES);

/// The context's buffer as a uniform texel buffer, from its first byte on.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteTexelView {
    /// For a descriptor set.
    pub view: VkBufferView,
    /// These two are for a descriptor buffer, which needs no view. The range is in bytes.
    pub range: u64,
    pub format: VkFormat,
    /// Zero.
    pub reserved: u32,
}

/// What a lookup reads. The context owns all of it.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteHandles {
    pub struct_size: u32,
    /// 1, or 9 with compressed_patterns.
    pub atlas_count: u32,
    /// It holds every layer. The first binding of texsprite_get_layout_bindings has it as a storage buffer, with this range.
    pub buffer: VkBuffer,
    pub storage_range: u64,
    /// Its device address, or 0 without buffer_device_address.
    pub address: u64,
    /// The second and the third binding: the buffer as words, and as vectors of four words.
    pub words: TexspriteTexelView,
    pub quads: TexspriteTexelView,
    /// The sampler of every atlas.
    pub sampler: VkSampler,
    /// 2D array views in the layout SHADER_READ_ONLY_OPTIMAL, by the numbers that texsprite_custom_atlas_lod is given. The
    /// first is the fourth binding. The others are those of texsprite_get_compressed_layout_bindings, and several may be the
    /// same.
    pub atlases: [VkImageView; TEXSPRITE_MAX_ATLASES],
}

// SAFETY: it holds numbers and handles that may be null.
unsafe impl Growable for TexspriteHandles {}

/// Gives what a lookup reads, for a host with device addresses, descriptor buffers or descriptor arrays of its own. It holds
/// for this frame, and for later ones while the state's descriptor_version stays the same. It fails before the first update.
/// `size` is sizeof *handles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_get_handles(
    context: TexspriteContext,
    handles: *mut TexspriteHandles,
    size: usize,
) -> TexspriteResult {
    with(context, |context| {
        let own = context.store.handles()?;
        let texels = |TexelView { view, range, format }| TexspriteTexelView { view, range, format, reserved: 0 };
        let now = TexspriteHandles {
            struct_size: 0,
            atlas_count: own.atlases.len() as u32,
            buffer: own.buffer,
            storage_range: own.storage_range,
            address: own.address,
            words: texels(own.words),
            quads: texels(own.quads),
            sampler: own.sampler,
            atlases: std::array::from_fn(|index| own.atlases.get(index).copied().unwrap_or_default()),
        };
        // SAFETY: the interface's contract.
        unsafe { write("handles", handles, size, now) }
    })
}
