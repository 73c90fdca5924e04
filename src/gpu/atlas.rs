//! The image that holds every pattern, and the copies that fill it.

use ash::vk::{self, ImageLayout};
use glam::UVec2;

use super::Checked;
use super::atlas_layout::{AtlasLimits, Pages, Place};
use super::barrier::{Access, Commands};
use super::factory::{Factory, all_subresources, sharing};
use super::staging::Upload;
use crate::Result;
use crate::abi::patterns::{ImageLevels, ImagePage, ImageRecord};
use crate::abi::store::Pair;
use crate::sprites::Image;

const FORMAT: vk::Format = vk::Format::R8G8B8A8_SRGB;
const USAGE: vk::ImageUsageFlags =
    vk::ImageUsageFlags::from_raw(vk::ImageUsageFlags::SAMPLED.as_raw() | vk::ImageUsageFlags::TRANSFER_DST.as_raw());

/// # Safety
/// The device belongs to the instance.
pub(super) unsafe fn limits(
    instance: &ash::Instance,
    device: vk::PhysicalDevice,
    mip_chains: bool,
) -> Result<AtlasLimits> {
    let (kind, tiling, flags) = (vk::ImageType::TYPE_2D, vk::ImageTiling::OPTIMAL, vk::ImageCreateFlags::empty());
    // SAFETY: as the caller promises.
    let found =
        unsafe { instance.get_physical_device_image_format_properties(device, FORMAT, kind, tiling, USAGE, flags) };
    let found = found.or_cannot("sample sRGB images")?;
    // An image's record has 16 bits for each coordinate, and for its page.
    Ok(AtlasLimits {
        side: found.max_extent.width.min(found.max_extent.height).min(u16::MAX.into()),
        pages: found.max_array_layers.min(u16::MAX.into()),
        bytes: found.max_resource_size,
        mip_chains,
    })
}

#[derive(Clone, Copy, Default)]
pub(super) struct Atlas {
    image: vk::Image,
    pub(super) view: vk::ImageView,
}

impl Atlas {
    /// # Safety
    /// The pages are within the device's [`limits`], and the queue families are its own, and all different.
    pub(super) unsafe fn new(factory: &mut Factory<'_>, pages: Pages, families: &[u32]) -> Result<Self> {
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(FORMAT)
            .extent(vk::Extent3D { width: pages.size.x, height: pages.size.y, depth: 1 })
            .mip_levels(pages.last_level + 1)
            .array_layers(pages.count)
            .samples(vk::SampleCountFlags::TYPE_1)
            .sharing_mode(sharing(families))
            .queue_family_indices(families)
            .usage(USAGE);
        let (kind, aspect) = (vk::ImageViewType::TYPE_2D_ARRAY, vk::ImageAspectFlags::COLOR);
        // SAFETY: as the caller promises.
        let (image, view) = unsafe { factory.image("texsprite's pattern atlas", &info, kind, aspect)? };
        Ok(Self { image, view })
    }

    /// Copies texels in, and leaves the atlas ready for lookups. If it `is_new`, it is cleared first.
    ///
    /// # Safety
    /// The commands are recording, and the copies lie within `staging` and the atlas.
    pub(super) unsafe fn record(
        &self,
        commands: Commands<'_>,
        is_new: bool,
        staging: vk::Buffer,
        copies: &[vk::BufferImageCopy],
    ) {
        let (read, written) = (ImageLayout::SHADER_READ_ONLY_OPTIMAL, ImageLayout::TRANSFER_DST_OPTIMAL);
        let before = if is_new { ImageLayout::UNDEFINED } else { read };
        // SAFETY: the image is in the layout that this function left it in, unless it is new.
        unsafe {
            commands.transition(self.image, Access::LOOKUP.in_layout(before), Access::TRANSFER.in_layout(written));
            if is_new {
                let (clear, all) = (vk::ClearColorValue::default(), all_subresources(vk::ImageAspectFlags::COLOR));
                commands.device.cmd_clear_color_image(commands.buffer, self.image, written, &clear, &[all]);
                commands.barrier(Access::TRANSFER, Access::TRANSFER);
            }
            if !copies.is_empty() {
                commands.device.cmd_copy_buffer_to_image(commands.buffer, staging, self.image, written, copies);
            }
            commands.transition(self.image, Access::TRANSFER.in_layout(written), Access::LOOKUP.in_layout(read));
        }
    }
}

/// The entry of the pattern table for an image at a place.
pub(super) fn image_record(image: &Image, place: Place) -> ImageRecord {
    let levels = ImageLevels {
        last: image.last_level.into(),
        last_chained: place.last_chained,
        flags: image.flags.bits(),
        slices: image.depth.into(),
    };
    ImageRecord {
        corner: Pair::word(place.corner.into()),
        size: Pair::word(image.slice.into()),
        page: ImagePage { page: place.page, strength: half::f16::from_f32(image.strength).to_bits().into() }.pack(),
        levels: levels.pack(),
    }
}

/// Stages every level of an image for its place in the atlas.
pub(super) fn stage<'a>(image: &'a Image, place: Place, upload: &mut Upload<'a>) -> Vec<vk::BufferImageCopy> {
    let copy = |(level, (size, texels)): (u32, (UVec2, &'a [[u8; 4]]))| {
        let (atlas_level, corner) = place.of_level(image.extent, level);
        let page = vk::ImageSubresourceLayers::default()
            .aspect_mask(vk::ImageAspectFlags::COLOR)
            .mip_level(atlas_level)
            .base_array_layer(place.page)
            .layer_count(1);
        vk::BufferImageCopy::default()
            .buffer_offset(upload.push(texels.as_flattened()))
            .image_subresource(page)
            .image_offset(vk::Offset3D { x: corner.x as i32, y: corner.y as i32, z: 0 })
            .image_extent(vk::Extent3D { width: size.x, height: size.y, depth: 1 })
    };
    (0..).zip(image.levels()).map(copy).collect()
}
