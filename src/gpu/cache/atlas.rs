//! The images, buffers and descriptor sets of a surface cache. They are made anew when it gains a plane.

use ash::vk::{self, BufferUsageFlags, DescriptorType, ImageUsageFlags};
use glam::UVec2;

use super::feedback::Feedback;
use super::format::{CONSTANTS_BYTES, Format, WORK_BYTES};
use crate::Result;
use crate::abi::cache::CacheBinding;
use crate::abi::cache_fill::CacheFillBinding;
use crate::abi::store::QUAD_BYTES;
use crate::cache::Pages;
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::descriptors::{Resource, SetLayout, by_binding};
use crate::gpu::factory::{Factory, all_subresources, image_2d, sharing};
use crate::gpu::{MemoryUsage, Store};

/// Those of the set that a host's shader reads.
pub const BINDINGS: &[DescriptorType] = &by_binding([
    (CacheBinding::Constants as u32, DescriptorType::STORAGE_BUFFER),
    (CacheBinding::Table as u32, DescriptorType::UNIFORM_TEXEL_BUFFER),
    (CacheBinding::Colors as u32, DescriptorType::COMBINED_IMAGE_SAMPLER),
    (CacheBinding::Guides as u32, DescriptorType::COMBINED_IMAGE_SAMPLER),
    (CacheBinding::Maps as u32, DescriptorType::COMBINED_IMAGE_SAMPLER),
    (CacheBinding::Feedback as u32, DescriptorType::STORAGE_BUFFER),
]);
const FILL_BINDINGS: &[DescriptorType] = &by_binding([
    (CacheFillBinding::Work as u32, DescriptorType::STORAGE_BUFFER),
    (CacheFillBinding::Bytes as u32, DescriptorType::STORAGE_IMAGE),
    (CacheFillBinding::Halves as u32, DescriptorType::STORAGE_IMAGE),
]);

/// What lasts as long as the cache.
#[derive(Clone, Copy)]
pub(super) struct Layouts {
    pub(super) lookup: SetLayout,
    pub(super) fill: SetLayout,
    sampler: vk::Sampler,
}

impl Layouts {
    pub(super) fn new(factory: &mut Factory<'_>, store: &Store) -> Result<Self> {
        let clamp = vk::SamplerAddressMode::CLAMP_TO_EDGE;
        let info = vk::SamplerCreateInfo::default().mag_filter(vk::Filter::LINEAR).min_filter(vk::Filter::LINEAR);
        let info = info.address_mode_u(clamp).address_mode_v(clamp);
        // SAFETY: it asks for no feature.
        let sampler = unsafe { factory.device.create_sampler(&info, factory.allocator.host_callbacks()) };
        Ok(Self {
            sampler: factory.objects.keep(sampler, "a sampler")?,
            lookup: factory.set_layout(BINDINGS, store.lookup_stages.shaders)?,
            fill: factory.set_layout(FILL_BINDINGS, vk::ShaderStageFlags::COMPUTE)?,
        })
    }
}

pub(super) struct Atlas {
    pub(super) format: Format,
    pub(super) pages: Pages,
    /// Until an update has given them their layout, in which they stay.
    new_images: Option<[vk::Image; 2]>,
    pub(super) constants: vk::Buffer,
    pub(super) table: vk::Buffer,
    pub(super) work: vk::Buffer,
    pub(super) feedback: Feedback,
    /// What [`BINDINGS`] point to.
    pub(super) resources: [Resource; BINDINGS.len()],
    pub(super) set: vk::DescriptorSet,
    pub(super) fill_set: vk::DescriptorSet,
}

impl Atlas {
    /// # Safety
    /// The factory and the layouts are for the store's device, whose limits the pages are within.
    pub(super) unsafe fn new(
        factory: &mut Factory<'_>,
        store: &Store,
        layouts: Layouts,
        (format, pages): (Format, Pages),
        has_feedback: bool,
    ) -> Result<Self> {
        let families = &store.families[..];
        // An image without planes is still bound, so it has one texel.
        let image_info = |texel_format: vk::Format, planes: u32| {
            let side = UVec2::splat(if planes > 0 { pages.side } else { 1 });
            let info = image_2d(texel_format, side, 1, ImageUsageFlags::SAMPLED | ImageUsageFlags::STORAGE);
            info.array_layers((planes * pages.count).max(1))
                .sharing_mode(sharing(families))
                .queue_family_indices(families)
        };
        let (array, color) = (vk::ImageViewType::TYPE_2D_ARRAY, vk::ImageAspectFlags::COLOR);
        // SAFETY: as the caller promises. Every device can sample and store both formats, and sample sRGB. The families were
        // checked, and the resources are in the order of their bindings.
        unsafe {
            let info =
                image_info(vk::Format::R8G8B8A8_UNORM, format.byte_planes).flags(vk::ImageCreateFlags::MUTABLE_FORMAT);
            let (byte_image, bytes) = factory.image("texsprite's cache", &info, array, color)?;
            let info = image_info(vk::Format::R16G16B16A16_SFLOAT, format.half_planes);
            let (half_image, halves) = factory.image("texsprite's cache", &info, array, color)?;
            let mut only_sampled = vk::ImageViewUsageCreateInfo::default().usage(ImageUsageFlags::SAMPLED);
            let info =
                vk::ImageViewCreateInfo::default().image(byte_image).view_type(array).push_next(&mut only_sampled);
            let info = info.format(vk::Format::R8G8B8A8_SRGB).subresource_range(all_subresources(color));
            let srgb = factory.device.create_image_view(&info, factory.allocator.host_callbacks());
            let srgb = factory.objects.keep(srgb, "an image view")?;

            let mut buffer = |name: &str, size: usize, usage: BufferUsageFlags| {
                let made = factory.shared_buffer(
                    name,
                    size,
                    usage | BufferUsageFlags::TRANSFER_DST,
                    MemoryUsage::Device,
                    families,
                );
                made.map(|buffer| buffer.handle)
            };
            let constants = buffer("texsprite's cache constants", CONSTANTS_BYTES, BufferUsageFlags::STORAGE_BUFFER)?;
            let work = buffer("texsprite's cache work", WORK_BYTES, BufferUsageFlags::STORAGE_BUFFER)?;
            let table_bytes = pages.table_length() * QUAD_BYTES;
            let table = buffer("texsprite's cache table", table_bytes, BufferUsageFlags::UNIFORM_TEXEL_BUFFER)?;
            let info = vk::BufferViewCreateInfo::default().buffer(table).format(vk::Format::R32G32B32A32_UINT);
            let entries =
                factory.device.create_buffer_view(&info.range(vk::WHOLE_SIZE), factory.allocator.host_callbacks());
            let entries = factory.objects.keep(entries, "a buffer view")?;
            let feedback = Feedback::new(factory, pages, has_feedback, families)?;

            let image = |image_view: vk::ImageView| {
                let image_layout = vk::ImageLayout::GENERAL;
                Resource::Image(vk::DescriptorImageInfo { sampler: layouts.sampler, image_view, image_layout })
            };
            let [colors, guides] = if format.is_bright() { [halves; 2] } else { [srgb, bytes] };
            let resources = by_binding([
                (CacheBinding::Constants as u32, Resource::whole_buffer(constants)),
                (CacheBinding::Table as u32, Resource::Texels(entries)),
                (CacheBinding::Colors as u32, image(colors)),
                (CacheBinding::Guides as u32, image(guides)),
                (CacheBinding::Maps as u32, image(halves)),
                (CacheBinding::Feedback as u32, Resource::whole_buffer(feedback.buffer)),
            ]);
            let for_filling = by_binding([
                (CacheFillBinding::Work as u32, Resource::whole_buffer(work)),
                (CacheFillBinding::Bytes as u32, image(bytes)),
                (CacheFillBinding::Halves as u32, image(halves)),
            ]);
            let (set, fill_set) = (factory.set(layouts.lookup, &resources)?, factory.set(layouts.fill, &for_filling)?);
            let new_images = Some([byte_image, half_image]);
            Ok(Self { format, pages, new_images, constants, table, work, feedback, resources, set, fill_set })
        }
    }

    /// Gives the images their layout, the first time.
    ///
    /// # Safety
    /// The commands are recording, and will be submitted.
    pub(super) unsafe fn prepare(&mut self, commands: Commands<'_>) {
        let ready = Access::PASS.and(Access::LOOKUP).in_layout(vk::ImageLayout::GENERAL);
        for image in self.new_images.take().into_iter().flatten() {
            // SAFETY: as the caller promises, and the image is new.
            unsafe { commands.transition(image, Access::PASS.in_layout(vk::ImageLayout::UNDEFINED), ready) };
        }
    }
}
