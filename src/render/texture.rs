//! An ordinary MIP-mapped texture.

use ash::vk::{self, ImageLayout};

use super::queue::Submitter;
use crate::Result;
use crate::base::error::ensure;
use crate::gpu::barrier::Access;
use crate::gpu::descriptors::Resource;
use crate::gpu::objects::Maker;
use crate::sprites::Pattern;

/// Every Vulkan device allows this side.
const MAX_SIDE: u32 = 4096;

/// Uploads an image with its levels, and returns it with a repeating trilinear sampler.
pub(super) fn upload(texture: &Pattern, maker: &mut Maker<'_>, submitter: Submitter<'_>) -> Result<Resource> {
    let size = texture.size();
    // Vulkan rounds the sizes of levels down, and a pattern rounds them up.
    ensure!(
        size.to_array().iter().all(|side| side.is_power_of_two() && *side <= MAX_SIDE),
        "a texture's sides must be powers of two, up to {MAX_SIDE}"
    );
    let extent = |size: glam::UVec2| vk::Extent3D { width: size.x, height: size.y, depth: 1 };
    let (mut bytes, mut copies) = (Vec::new(), Vec::new());
    for (level, (size, texels)) in (0..).zip(texture.levels()) {
        let part = vk::ImageSubresourceLayers::default()
            .aspect_mask(vk::ImageAspectFlags::COLOR)
            .mip_level(level)
            .layer_count(1);
        copies.push(
            vk::BufferImageCopy::default()
                .buffer_offset(bytes.len() as u64)
                .image_subresource(part)
                .image_extent(extent(size)),
        );
        bytes.extend_from_slice(texels.as_flattened());
    }
    let info = vk::ImageCreateInfo::default()
        .image_type(vk::ImageType::TYPE_2D)
        .format(vk::Format::R8G8B8A8_SRGB)
        .extent(extent(size))
        .mip_levels(copies.len() as u32)
        .array_layers(1)
        .samples(vk::SampleCountFlags::TYPE_1)
        .usage(vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST);
    let sampler = vk::SamplerCreateInfo::default()
        .mag_filter(vk::Filter::LINEAR)
        .min_filter(vk::Filter::LINEAR)
        .mipmap_mode(vk::SamplerMipmapMode::LINEAR)
        .max_lod(vk::LOD_CLAMP_NONE);
    let (written, read) = (ImageLayout::TRANSFER_DST_OPTIMAL, ImageLayout::SHADER_READ_ONLY_OPTIMAL);
    // SAFETY: every device has this format at this size, and the copies fill exactly its levels.
    unsafe {
        let (image, image_view) =
            maker.image("a texture", &info, vk::ImageViewType::TYPE_2D, vk::ImageAspectFlags::COLOR)?;
        let sampler = maker.objects.keep(maker.device.create_sampler(&sampler, None), "a sampler")?;
        submitter.upload(maker, &bytes, |commands, staging| {
            commands.transition(image, (Access::LOOKUP, ImageLayout::UNDEFINED), (Access::TRANSFER, written));
            commands.device.cmd_copy_buffer_to_image(commands.buffer, staging, image, written, &copies);
            commands.transition(image, (Access::TRANSFER, written), (Access::LOOKUP, read));
        })?;
        Ok(Resource::Image(vk::DescriptorImageInfo { sampler, image_view, image_layout: read }))
    }
}
