//! The engine's own textures: a BC7 badge, and a screen that is drawn again in every frame.

use texsprite::ash::{self, vk};
use texsprite::glam::UVec2;
use texsprite::sprites::BlockFormat;

use super::gpu::Gpu;
use super::memory::all_levels;
use super::screen::{SCREEN_FORMAT, SCREEN_SIZE, Screen};
use crate::Result;

/// Their places in the shader's array.
pub const BADGE: u32 = 0;
pub const SCREEN: u32 = 1;

/// Its MIP levels, from the largest on.
pub const BADGE_BLOCKS: &[u8] = include_bytes!("../../badge.bc7");
pub const BADGE_SIZE: UVec2 = UVec2::splat(128);
pub const BADGE_LEVELS: u32 = 8;

pub struct Textures {
    pub descriptors: [vk::DescriptorImageInfo; 2],
    badge: vk::Image,
    staging: vk::Buffer,
    screen: Screen,
    is_uploaded: bool,
}

impl Textures {
    pub fn new(gpu: &mut Gpu) -> Result<Self> {
        let bc7 = vk::Format::BC7_SRGB_BLOCK;
        // SAFETY: each call is given live objects that the ones before it made.
        unsafe {
            if gpu.instance.get_physical_device_format_properties(gpu.physical, bc7).optimal_tiling_features.is_empty()
            {
                return Err("the device cannot sample BC7 textures".into());
            }
            let (badge, badge_view) = gpu.texture(bc7, BADGE_SIZE, BADGE_LEVELS, vk::ImageUsageFlags::TRANSFER_DST)?;
            let (_, screen_view) = gpu.texture(SCREEN_FORMAT, SCREEN_SIZE, 1, vk::ImageUsageFlags::COLOR_ATTACHMENT)?;
            let info = vk::SamplerCreateInfo::default().mag_filter(vk::Filter::LINEAR).min_filter(vk::Filter::LINEAR);
            let sampler = gpu
                .device
                .create_sampler(&info.mipmap_mode(vk::SamplerMipmapMode::LINEAR).max_lod(vk::LOD_CLAMP_NONE), None)?;
            gpu.on_drop(move |device, _| device.destroy_sampler(sampler, None));
            let image_layout = vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL;
            let descriptors = [badge_view, screen_view].map(|image_view| vk::DescriptorImageInfo {
                sampler,
                image_view,
                image_layout,
            });
            let (staging, screen) = (gpu.buffer(BADGE_BLOCKS)?, Screen::new(gpu, screen_view)?);
            Ok(Self { descriptors, badge, staging, screen, is_uploaded: false })
        }
    }

    /// Makes both ready for this frame's fragment shaders.
    ///
    /// # Safety
    /// The commands are recording, outside a render pass.
    pub unsafe fn update(&mut self, device: &ash::Device, commands: vk::CommandBuffer, seconds: f64) {
        // SAFETY: as the caller promises.
        unsafe {
            if !std::mem::replace(&mut self.is_uploaded, true) {
                self.upload_badge(device, commands);
            }
            self.screen.draw(device, commands, seconds);
        }
    }

    /// # Safety
    /// As for [`Self::update`].
    unsafe fn upload_badge(&self, device: &ash::Device, commands: vk::CommandBuffer) {
        let (image, written, mut offset) = (self.badge, vk::ImageLayout::TRANSFER_DST_OPTIMAL, 0);
        let copy = |level: u32| {
            let part = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).mip_level(level);
            let copy = vk::BufferImageCopy::default().buffer_offset(offset).image_subresource(part.layer_count(1));
            offset += BlockFormat::Bc7.level_bytes(BADGE_SIZE >> level) as u64;
            copy.image_extent(vk::Extent3D { width: BADGE_SIZE.x >> level, height: BADGE_SIZE.y >> level, depth: 1 })
        };
        let copies: Vec<vk::BufferImageCopy> = (0..BADGE_LEVELS).map(copy).collect();
        let change =
            vk::ImageMemoryBarrier::default().image(image).subresource_range(all_levels(vk::ImageAspectFlags::COLOR));
        let before = change.new_layout(written).dst_access_mask(vk::AccessFlags::TRANSFER_WRITE);
        let after = change.old_layout(written).new_layout(vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL);
        let after =
            after.src_access_mask(vk::AccessFlags::TRANSFER_WRITE).dst_access_mask(vk::AccessFlags::SHADER_READ);
        let (transfer, fragment) = (vk::PipelineStageFlags::TRANSFER, vk::PipelineStageFlags::FRAGMENT_SHADER);
        // SAFETY: as the caller promises, and the staging buffer has every level.
        unsafe {
            device.cmd_pipeline_barrier(commands, transfer, transfer, Default::default(), &[], &[], &[before]);
            device.cmd_copy_buffer_to_image(commands, self.staging, image, written, &copies);
            device.cmd_pipeline_barrier(commands, transfer, fragment, Default::default(), &[], &[], &[after]);
        }
    }
}
