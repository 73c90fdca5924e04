//! Buffers and images, with their memory.

use texsprite::ash::{self, vk};
use texsprite::gpu_allocator::MemoryLocation;
use texsprite::gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator};

use crate::Result;

fn allocate(
    allocator: &mut Allocator,
    requirements: vk::MemoryRequirements,
    location: MemoryLocation,
) -> Result<Allocation> {
    let (linear, allocation_scheme) = (location != MemoryLocation::GpuOnly, AllocationScheme::GpuAllocatorManaged);
    Ok(allocator.allocate(&AllocationCreateDesc {
        name: "engine",
        requirements,
        location,
        linear,
        allocation_scheme,
    })?)
}

pub fn all_levels(aspect: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(vk::REMAINING_MIP_LEVELS).layer_count(1)
}

pub struct Buffer {
    pub handle: vk::Buffer,
    memory: Allocation,
}

impl Buffer {
    /// For shaders and copies to read.
    pub fn new(device: &ash::Device, allocator: &mut Allocator, bytes: &[u8]) -> Result<Self> {
        let usage = vk::BufferUsageFlags::STORAGE_BUFFER | vk::BufferUsageFlags::TRANSFER_SRC;
        // SAFETY: each call is given live objects that the ones before it made.
        unsafe {
            let handle =
                device.create_buffer(&vk::BufferCreateInfo::default().size(bytes.len() as u64).usage(usage), None)?;
            let mut memory =
                allocate(allocator, device.get_buffer_memory_requirements(handle), MemoryLocation::CpuToGpu)?;
            device.bind_buffer_memory(handle, memory.memory(), memory.offset())?;
            memory.mapped_slice_mut().ok_or("the buffer is not mapped")?[..bytes.len()].copy_from_slice(bytes);
            Ok(Self { handle, memory })
        }
    }

    /// # Safety
    /// The device and the allocator are its own, and it is not in use.
    pub unsafe fn destroy(self, device: &ash::Device, allocator: &mut Allocator) {
        // SAFETY: as the caller promises.
        unsafe { device.destroy_buffer(self.handle, None) };
        let _ = allocator.free(self.memory);
    }
}

pub struct Image {
    pub handle: vk::Image,
    pub view: vk::ImageView,
    memory: Allocation,
}

impl Image {
    pub fn new(
        device: &ash::Device,
        allocator: &mut Allocator,
        format: vk::Format,
        extent: vk::Extent2D,
        levels: u32,
        usage: vk::ImageUsageFlags,
    ) -> Result<Self> {
        let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(format).usage(usage);
        let info = info.extent(extent.into()).mip_levels(levels).array_layers(1).samples(vk::SampleCountFlags::TYPE_1);
        let is_depth = usage.contains(vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT);
        let whole = all_levels(if is_depth { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR });
        // SAFETY: each call is given live objects that the ones before it made.
        unsafe {
            let handle = device.create_image(&info, None)?;
            let memory = allocate(allocator, device.get_image_memory_requirements(handle), MemoryLocation::GpuOnly)?;
            device.bind_image_memory(handle, memory.memory(), memory.offset())?;
            let info = vk::ImageViewCreateInfo::default().image(handle).view_type(vk::ImageViewType::TYPE_2D);
            Ok(Self {
                handle,
                view: device.create_image_view(&info.format(format).subresource_range(whole), None)?,
                memory,
            })
        }
    }

    /// # Safety
    /// As for [`Buffer::destroy`].
    pub unsafe fn destroy(self, device: &ash::Device, allocator: &mut Allocator) {
        // SAFETY: as the caller promises.
        unsafe {
            device.destroy_image_view(self.view, None);
            device.destroy_image(self.handle, None);
        }
        let _ = allocator.free(self.memory);
    }
}
