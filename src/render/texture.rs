//! Ordinary MIP-mapped textures, each uploaded once.

use std::collections::HashMap;
use std::sync::Arc;

use ash::vk::{self, ImageLayout, ImageUsageFlags};
use glam::UVec2;

use super::queue::Submitter;
use crate::gpu::barrier::Access;
use crate::gpu::descriptors::Resource;
use crate::gpu::factory::{Factory, all_subresources, color_level, image_2d};
use crate::surface::{Sampling, Texture, Wrapping};
use crate::{Error, Picture, Result};

const MAX_ANISOTROPY: f32 = 16.0;

pub(super) struct Textures<'d> {
    submitter: Submitter<'d>,
    /// By an image's address and whether it is sRGB. The images outlive this map, so no address is reused.
    views: HashMap<(*const Picture, bool), vk::ImageView>,
    samplers: HashMap<Sampling, vk::Sampler>,
}

impl<'d> Textures<'d> {
    pub(super) fn new(submitter: Submitter<'d>) -> Self {
        Self { submitter, views: HashMap::new(), samplers: HashMap::new() }
    }

    /// A texture as a descriptor. `srgb` says that it holds colour.
    pub(super) fn get(&mut self, factory: &mut Factory<'_>, texture: &Texture, srgb: bool) -> Result<Resource> {
        let key = (Arc::as_ptr(&texture.picture), srgb);
        let image_view =
            self.views.get(&key).copied().map_or_else(|| self.upload(factory, &texture.picture, srgb), Ok)?;
        self.views.insert(key, image_view);
        self.sampled(factory, image_view, texture.sampling)
    }

    /// Any image as a descriptor.
    pub(super) fn sampled(
        &mut self,
        factory: &mut Factory<'_>,
        image_view: vk::ImageView,
        sampling: Sampling,
    ) -> Result<Resource> {
        let sampler = self.samplers.get(&sampling).copied().map_or_else(|| self.sampler(factory, sampling), Ok)?;
        self.samplers.insert(sampling, sampler);
        Ok(Resource::Image(vk::DescriptorImageInfo {
            sampler,
            image_view,
            image_layout: ImageLayout::SHADER_READ_ONLY_OPTIMAL,
        }))
    }

    fn sampler(&self, factory: &mut Factory<'_>, sampling: Sampling) -> Result<vk::Sampler> {
        let [u, v] = sampling.wrap.map(|wrap| match wrap {
            Wrapping::Repeat => vk::SamplerAddressMode::REPEAT,
            Wrapping::Mirror => vk::SamplerAddressMode::MIRRORED_REPEAT,
            Wrapping::Clamp => vk::SamplerAddressMode::CLAMP_TO_EDGE,
        });
        let info = vk::SamplerCreateInfo::default()
            .mag_filter(if sampling.nearest { vk::Filter::NEAREST } else { vk::Filter::LINEAR })
            .min_filter(vk::Filter::LINEAR)
            .mipmap_mode(vk::SamplerMipmapMode::LINEAR)
            .address_mode_u(u)
            .address_mode_v(v)
            .anisotropy_enable(sampling.anisotropic && self.submitter.device.samples_anisotropically())
            .max_anisotropy(self.submitter.device.limits.max_sampler_anisotropy.min(MAX_ANISOTROPY))
            .max_lod(vk::LOD_CLAMP_NONE);
        // SAFETY: anisotropy is on only if the feature is, and within the device's limit.
        factory.objects.keep(unsafe { factory.device.create_sampler(&info, None) }, "a sampler")
    }

    fn upload(&self, factory: &mut Factory<'_>, picture: &Picture, srgb: bool) -> Result<vk::ImageView> {
        let (size, most) = (picture.size(), self.submitter.device.limits.max_image_dimension2_d);
        if size.max_element() > most || size.min_element() == 0 {
            return Err(Error::Limit(format!(
                "the mesh has a {}×{} texture, but this device allows a side of 1 to {most}",
                size.x, size.y
            )));
        }
        let format = if srgb { vk::Format::R8G8B8A8_SRGB } else { vk::Format::R8G8B8A8_UNORM };
        let levels = size.max_element().ilog2() + 1;
        let info = image_2d(
            format,
            size,
            levels,
            ImageUsageFlags::SAMPLED | ImageUsageFlags::TRANSFER_SRC | ImageUsageFlags::TRANSFER_DST,
        );
        let corners = |level: u32| {
            let far = (size >> level).max(UVec2::ONE).as_ivec2();
            [vk::Offset3D::default(), vk::Offset3D { x: far.x, y: far.y, z: 1 }]
        };
        let (written, copied) = (ImageLayout::TRANSFER_DST_OPTIMAL, ImageLayout::TRANSFER_SRC_OPTIMAL);
        // SAFETY: every device can sample and blit both formats, and each copy fills exactly one level.
        unsafe {
            let (image, view) =
                factory.image("a texture", &info, vk::ImageViewType::TYPE_2D, vk::ImageAspectFlags::COLOR)?;
            self.submitter.upload(factory, picture.pixels().as_flattened(), |commands, staging| {
                commands.transition(
                    image,
                    Access::LOOKUP.in_layout(ImageLayout::UNDEFINED),
                    Access::TRANSFER.in_layout(written),
                );
                let all = vk::BufferImageCopy::default().image_subresource(color_level(0)).image_extent(info.extent);
                commands.device.cmd_copy_buffer_to_image(commands.buffer, staging, image, written, &[all]);
                for level in 0..levels {
                    let done = all_subresources(vk::ImageAspectFlags::COLOR).base_mip_level(level).level_count(1);
                    commands.transition_part(
                        image,
                        done,
                        Access::TRANSFER.in_layout(written),
                        Access::TRANSFER.in_layout(copied),
                    );
                    if level + 1 < levels {
                        let blit = vk::ImageBlit::default()
                            .src_subresource(color_level(level))
                            .src_offsets(corners(level))
                            .dst_subresource(color_level(level + 1))
                            .dst_offsets(corners(level + 1));
                        commands.device.cmd_blit_image(
                            commands.buffer,
                            image,
                            copied,
                            image,
                            written,
                            &[blit],
                            vk::Filter::LINEAR,
                        );
                    }
                }
                commands.transition(
                    image,
                    Access::TRANSFER.in_layout(copied),
                    Access::LOOKUP.in_layout(ImageLayout::SHADER_READ_ONLY_OPTIMAL),
                );
            })?;
            Ok(view)
        }
    }
}
