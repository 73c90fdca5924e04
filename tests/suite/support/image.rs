//! An image of the test host's own, which it can read back.

use texsprite::ash::{self, vk};
use texsprite::gpu_allocator::MemoryLocation;
use texsprite::gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};

use super::host::Host;

pub struct Image<'d> {
    device: &'d ash::Device,
    pub image: vk::Image,
    buffer: vk::Buffer,
    memory: [Allocation; 2],
    sides: Vec<u32>,
}

impl<'d> Host<'d> {
    /// A square sRGB one.
    pub fn image(&mut self, side: u32, levels: u32) -> Image<'d> {
        let (device, sides) = (self.device, (0..levels).map(|level| side >> level).collect::<Vec<_>>());
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(vk::Format::R8G8B8A8_SRGB)
            .extent(vk::Extent3D { width: side, height: side, depth: 1 })
            .mip_levels(levels)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(
                vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST | vk::ImageUsageFlags::TRANSFER_SRC,
            );
        let bytes =
            vk::BufferCreateInfo::default().size(8 * u64::from(side * side)).usage(vk::BufferUsageFlags::TRANSFER_DST);
        // SAFETY: plain creation calls on a live device, which the validation layers check.
        unsafe {
            let (image, buffer) =
                (device.create_image(&info, None).unwrap(), device.create_buffer(&bytes, None).unwrap());
            let needs = [
                (device.get_image_memory_requirements(image), false),
                (device.get_buffer_memory_requirements(buffer), true),
            ];
            let memory = needs.map(|(requirements, linear)| {
                let location = if linear { MemoryLocation::GpuToCpu } else { MemoryLocation::GpuOnly };
                let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
                self.allocator
                    .inner
                    .allocate(&AllocationCreateDesc {
                        name: "image",
                        requirements,
                        location,
                        linear,
                        allocation_scheme,
                    })
                    .unwrap()
            });
            device.bind_image_memory(image, memory[0].memory(), memory[0].offset()).unwrap();
            device.bind_buffer_memory(buffer, memory[1].memory(), memory[1].offset()).unwrap();
            Image { device, image, buffer, memory, sides }
        }
    }

    /// After [`Host::flush`].
    pub fn free_image(&mut self, Image { image, buffer, memory, .. }: Image<'_>) {
        // SAFETY: the queue is idle.
        unsafe {
            self.device.destroy_image(image, None);
            self.device.destroy_buffer(buffer, None);
        }
        memory.into_iter().for_each(|memory| self.allocator.inner.free(memory).unwrap());
    }
}

impl Image<'_> {
    /// Copies all levels out of an image that is ready for shaders.
    pub fn record_copy(&self, commands: vk::CommandBuffer) {
        let (color, read, mut offset) = (vk::ImageAspectFlags::COLOR, vk::ImageLayout::TRANSFER_SRC_OPTIMAL, 0);
        let copy = |(&side, level): (&u32, u32)| {
            offset += 4 * u64::from(side * side);
            vk::BufferImageCopy::default()
                .buffer_offset(offset - 4 * u64::from(side * side))
                .image_subresource(
                    vk::ImageSubresourceLayers::default().aspect_mask(color).mip_level(level).layer_count(1),
                )
                .image_extent(vk::Extent3D { width: side, height: side, depth: 1 })
        };
        let copies: Vec<_> = self.sides.iter().zip(0..).map(copy).collect();
        let change = vk::ImageMemoryBarrier::default()
            .image(self.image)
            .subresource_range(
                vk::ImageSubresourceRange::default().aspect_mask(color).level_count(copies.len() as u32).layer_count(1),
            )
            .old_layout(vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL)
            .new_layout(read)
            .dst_access_mask(vk::AccessFlags::TRANSFER_READ);
        let (stage, access) = (vk::PipelineStageFlags::TRANSFER, vk::AccessFlags::TRANSFER_WRITE);
        let written =
            vk::MemoryBarrier::default().src_access_mask(access).dst_access_mask(access | vk::AccessFlags::HOST_READ);
        // SAFETY: the commands are recording, and the buffer holds every level.
        unsafe {
            self.device.cmd_pipeline_barrier(
                commands,
                vk::PipelineStageFlags::FRAGMENT_SHADER,
                stage,
                Default::default(),
                &[],
                &[],
                &[change],
            );
            self.device.cmd_copy_image_to_buffer(commands, self.image, read, self.buffer, &copies);
            self.device.cmd_pipeline_barrier(
                commands,
                stage,
                stage | vk::PipelineStageFlags::HOST,
                Default::default(),
                &[written],
                &[],
                &[],
            );
        }
    }

    /// Of the last copy that has run, level after level.
    pub fn texels(&self) -> Vec<[u8; 4]> {
        self.memory[1].mapped_slice().unwrap().as_chunks().0
            [..self.sides.iter().map(|side| side * side).sum::<u32>() as usize]
            .to_vec()
    }
}

/// A set whose one binding samples an image, for fragment shaders. Drop it while the device is idle.
pub struct SampledSet<'d> {
    device: &'d ash::Device,
    pub layout: vk::DescriptorSetLayout,
    pub handle: vk::DescriptorSet,
    pool: vk::DescriptorPool,
    descriptor: vk::DescriptorImageInfo,
}

impl<'d> Image<'d> {
    pub fn descriptor_set(&self) -> SampledSet<'d> {
        let (device, ty) = (self.device, vk::DescriptorType::COMBINED_IMAGE_SAMPLER);
        let part =
            vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::COLOR).level_count(1).layer_count(1);
        let view = vk::ImageViewCreateInfo::default().image(self.image).view_type(vk::ImageViewType::TYPE_2D);
        let sampler = vk::SamplerCreateInfo::default().mag_filter(vk::Filter::LINEAR).min_filter(vk::Filter::LINEAR);
        let binding = vk::DescriptorSetLayoutBinding::default().descriptor_type(ty).descriptor_count(1);
        let (bindings, sizes) = (
            [binding.stage_flags(vk::ShaderStageFlags::FRAGMENT)],
            [vk::DescriptorPoolSize { ty, descriptor_count: 1 }],
        );
        // SAFETY: plain creation calls on a live device, which the validation layers check.
        unsafe {
            let descriptor = vk::DescriptorImageInfo {
                sampler: device.create_sampler(&sampler, None).unwrap(),
                image_view: device
                    .create_image_view(&view.format(vk::Format::R8G8B8A8_SRGB).subresource_range(part), None)
                    .unwrap(),
                image_layout: vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL,
            };
            let layout = device
                .create_descriptor_set_layout(&vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings), None)
                .unwrap();
            let pool = device
                .create_descriptor_pool(&vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes), None)
                .unwrap();
            let handle = device
                .allocate_descriptor_sets(
                    &vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&[layout]),
                )
                .unwrap()[0];
            device.update_descriptor_sets(
                &[vk::WriteDescriptorSet::default().dst_set(handle).descriptor_type(ty).image_info(&[descriptor])],
                &[],
            );
            SampledSet { device, layout, handle, pool, descriptor }
        }
    }
}

impl Drop for SampledSet<'_> {
    fn drop(&mut self) {
        // SAFETY: the device is idle.
        unsafe {
            self.device.destroy_descriptor_pool(self.pool, None);
            self.device.destroy_descriptor_set_layout(self.layout, None);
            self.device.destroy_image_view(self.descriptor.image_view, None);
            self.device.destroy_sampler(self.descriptor.sampler, None);
        }
    }
}
