//! The engine's own textures: a BC7 badge, and a screen that is drawn again in every frame.

use texsprite::ash::{self, vk};
use texsprite::glam::UVec2;
use texsprite::gpu_allocator::MemoryLocation;
use texsprite::gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};
use texsprite::sprites::BlockFormat;

use crate::Result;
use crate::gpu::Gpu;
use crate::screen::{SCREEN_FORMAT, SCREEN_SIZE, Screen};

/// Their places in the shader's array.
pub const BADGE: u32 = 0;
pub const SCREEN: u32 = 1;

/// Its MIP levels, from the largest on.
pub const BADGE_BLOCKS: &[u8] = include_bytes!("../badge.bc7");
pub const BADGE_SIZE: UVec2 = UVec2::splat(128);
pub const BADGE_LEVELS: u32 = 8;

pub struct Textures {
    pub layout: vk::DescriptorSetLayout,
    pub set: vk::DescriptorSet,
    pool: vk::DescriptorPool,
    sampler: vk::Sampler,
    images: [(vk::Image, vk::ImageView); 2],
    staging: vk::Buffer,
    memory: Vec<Allocation>,
    screen: Screen,
    is_uploaded: bool,
}

fn allocate(gpu: &mut Gpu, requirements: vk::MemoryRequirements, location: MemoryLocation) -> Result<Allocation> {
    let (linear, allocation_scheme) = (location != MemoryLocation::GpuOnly, AllocationScheme::GpuAllocatorManaged);
    Ok(gpu.allocator.allocate(&AllocationCreateDesc {
        name: "textures",
        requirements,
        location,
        linear,
        allocation_scheme,
    })?)
}

fn extent(size: UVec2) -> vk::Extent3D {
    vk::Extent3D { width: size.x, height: size.y, depth: 1 }
}

fn all_levels() -> vk::ImageSubresourceRange {
    let color = vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::COLOR);
    color.level_count(vk::REMAINING_MIP_LEVELS).layer_count(1)
}

impl Textures {
    pub fn new(gpu: &mut Gpu) -> Result<Self> {
        let (device, mut memory, badge_format) = (gpu.device.clone(), Vec::new(), vk::Format::BC7_SRGB_BLOCK);
        // SAFETY: each call is given live objects that the ones before it made.
        unsafe {
            if gpu
                .instance
                .get_physical_device_format_properties(gpu.physical, badge_format)
                .optimal_tiling_features
                .is_empty()
            {
                return Err("the device cannot sample BC7 textures".into());
            }
            let mut image = |format: vk::Format, size: UVec2, levels: u32, usage: vk::ImageUsageFlags| -> Result<_> {
                let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(format);
                let info =
                    info.extent(extent(size)).mip_levels(levels).array_layers(1).samples(vk::SampleCountFlags::TYPE_1);
                let image = device.create_image(&info.usage(usage | vk::ImageUsageFlags::SAMPLED), None)?;
                let own = memory.push_mut(allocate(
                    gpu,
                    device.get_image_memory_requirements(image),
                    MemoryLocation::GpuOnly,
                )?);
                device.bind_image_memory(image, own.memory(), own.offset())?;
                let view = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D);
                Ok((image, device.create_image_view(&view.format(format).subresource_range(all_levels()), None)?))
            };
            let images = [
                image(badge_format, BADGE_SIZE, BADGE_LEVELS, vk::ImageUsageFlags::TRANSFER_DST)?,
                image(SCREEN_FORMAT, SCREEN_SIZE, 1, vk::ImageUsageFlags::COLOR_ATTACHMENT)?,
            ];
            let info = vk::BufferCreateInfo::default()
                .size(BADGE_BLOCKS.len() as u64)
                .usage(vk::BufferUsageFlags::TRANSFER_SRC);
            let staging = device.create_buffer(&info, None)?;
            let own = memory.push_mut(allocate(
                gpu,
                device.get_buffer_memory_requirements(staging),
                MemoryLocation::CpuToGpu,
            )?);
            device.bind_buffer_memory(staging, own.memory(), own.offset())?;
            own.mapped_slice_mut().ok_or("staging is not mapped")?[..BADGE_BLOCKS.len()].copy_from_slice(BADGE_BLOCKS);

            let info = vk::SamplerCreateInfo::default().mag_filter(vk::Filter::LINEAR).min_filter(vk::Filter::LINEAR);
            let sampler = device
                .create_sampler(&info.mipmap_mode(vk::SamplerMipmapMode::LINEAR).max_lod(vk::LOD_CLAMP_NONE), None)?;
            let (ty, descriptor_count) = (vk::DescriptorType::COMBINED_IMAGE_SAMPLER, images.len() as u32);
            let binding =
                vk::DescriptorSetLayoutBinding::default().descriptor_type(ty).descriptor_count(descriptor_count);
            let bindings = [binding.stage_flags(vk::ShaderStageFlags::FRAGMENT)];
            let layout = device.create_descriptor_set_layout(
                &vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings),
                None,
            )?;
            let (sizes, layouts) = ([vk::DescriptorPoolSize { ty, descriptor_count }], [layout]);
            let pool = device.create_descriptor_pool(
                &vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes),
                None,
            )?;
            let set = device.allocate_descriptor_sets(
                &vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&layouts),
            )?[0];
            let image_layout = vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL;
            let infos = images.map(|(_, image_view)| vk::DescriptorImageInfo { sampler, image_view, image_layout });
            device.update_descriptor_sets(
                &[vk::WriteDescriptorSet::default().dst_set(set).descriptor_type(ty).image_info(&infos)],
                &[],
            );
            let screen = Screen::new(&device, images[SCREEN as usize].1)?;
            Ok(Self { layout, set, pool, sampler, images, staging, memory, screen, is_uploaded: false })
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
        let (image, written, mut offset) = (self.images[BADGE as usize].0, vk::ImageLayout::TRANSFER_DST_OPTIMAL, 0);
        let copy = |level: u32| {
            let part = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).mip_level(level);
            let copy = vk::BufferImageCopy::default().buffer_offset(offset).image_subresource(part.layer_count(1));
            offset += BlockFormat::Bc7.level_bytes(BADGE_SIZE >> level) as u64;
            copy.image_extent(extent(BADGE_SIZE >> level))
        };
        let copies: Vec<vk::BufferImageCopy> = (0..BADGE_LEVELS).map(copy).collect();
        let change = vk::ImageMemoryBarrier::default().image(image).subresource_range(all_levels());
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

    /// # Safety
    /// The device is its own, and idle.
    pub unsafe fn destroy(&mut self, gpu: &mut Gpu) {
        let device = &gpu.device;
        // SAFETY: as the caller promises.
        unsafe {
            self.screen.destroy(device);
            device.destroy_descriptor_pool(self.pool, None);
            device.destroy_descriptor_set_layout(self.layout, None);
            device.destroy_sampler(self.sampler, None);
            device.destroy_buffer(self.staging, None);
            for (image, view) in self.images {
                device.destroy_image_view(view, None);
                device.destroy_image(image, None);
            }
        }
        self.memory.drain(..).for_each(|memory| drop(gpu.allocator.free(memory)));
    }
}
