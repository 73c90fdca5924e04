//! Creating the common Vulkan objects.

use std::ptr::NonNull;

use ash::vk;

use super::objects::{Buffer, Objects, Owned};
use super::{Checked, DeviceAllocator, MemoryLimits, MemoryRequest, MemoryUsage, Specialization};
use crate::{Error, Result};

/// What every pipeline of one owner is made with.
#[derive(Clone, Copy, Default)]
pub struct PipelineOptions {
    pub cache: vk::PipelineCache,
    pub flags: vk::PipelineCreateFlags,
}

/// Creates objects, and collects them for one owner.
pub struct Factory<'a> {
    pub device: &'a ash::Device,
    pub(crate) allocator: &'a mut dyn DeviceAllocator,
    pub objects: Objects,
}

impl<'a> Factory<'a> {
    /// Runs `make`, and returns its result with the owner of all that it made. If it fails, all of
    /// that is destroyed, so `make` must not submit anything that is still pending when it returns.
    pub(crate) fn all_or_nothing<T>(
        device: &'a ash::Device,
        allocator: &'a mut dyn DeviceAllocator,
        make: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Owned<T>> {
        let mut factory = Self { device, allocator, objects: Objects::default() };
        match make(&mut factory) {
            Ok(value) => Ok(Owned { value, objects: factory.objects }),
            Err(error) => {
                // SAFETY: they were made just now from this device and allocator, and are unused.
                unsafe { factory.objects.destroy(device, factory.allocator) };
                Err(error)
            }
        }
    }

    pub fn buffer(
        &mut self,
        name: &str,
        size: usize,
        usage: vk::BufferUsageFlags,
        location: MemoryUsage,
    ) -> Result<Buffer> {
        // SAFETY: it is for one queue family.
        unsafe { self.shared_buffer(name, size, usage, location, &[]) }
    }

    /// A buffer in the host's own memory, for the device to copy from.
    pub(crate) fn staging_buffer(&mut self, name: &str, size: usize, limits: MemoryLimits) -> Result<Buffer> {
        limits.check(name, size)?;
        let info = vk::BufferCreateInfo::default().size(size as u64).usage(vk::BufferUsageFlags::TRANSFER_SRC);
        // SAFETY: it is for one queue family, and the types are among those that the buffer allows.
        unsafe { self.buffer_in(name, info, MemoryUsage::Upload, |types| limits.for_staging(types)) }
    }

    /// A buffer that the queues of several families use.
    ///
    /// # Safety
    /// The families are the device's, and all different.
    pub(super) unsafe fn shared_buffer(
        &mut self,
        name: &str,
        size: usize,
        usage: vk::BufferUsageFlags,
        location: MemoryUsage,
        families: &[u32],
    ) -> Result<Buffer> {
        let info = vk::BufferCreateInfo::default()
            .size(size as u64)
            .usage(usage)
            .sharing_mode(sharing(families))
            .queue_family_indices(families);
        // SAFETY: as the caller promises.
        unsafe { self.buffer_in(name, info, location, std::convert::identity) }
    }

    /// # Safety
    /// `info` is valid, though its size may be 0. `choose_types` returns some of the memory types that it is given.
    unsafe fn buffer_in(
        &mut self,
        name: &str,
        info: vk::BufferCreateInfo<'_>,
        location: MemoryUsage,
        choose_types: impl FnOnce(u32) -> u32,
    ) -> Result<Buffer> {
        let (size, info) = (info.size as usize, info.size(info.size.max(1)));
        // SAFETY: the size is not zero, and the memory that is bound meets the buffer's needs.
        unsafe {
            let handle = self.objects.keep(self.device.create_buffer(&info, self.allocator.host_callbacks()), name)?;
            let mut needs = self.device.get_buffer_memory_requirements(handle);
            needs.memory_type_bits = choose_types(needs.memory_type_bits);
            let device_address = info.usage.contains(vk::BufferUsageFlags::SHADER_DEVICE_ADDRESS);
            let request = MemoryRequest { name, requirements: needs, usage: location, linear: true, device_address };
            let (memory, offset, mapped) = self.memory(&request)?;
            self.device.bind_buffer_memory(handle, memory, offset).or_cannot("bind a buffer's memory")?;
            Ok(Buffer { handle, size, mapped })
        }
    }

    /// An image in device memory, and a view of all of it.
    ///
    /// # Safety
    /// `info` describes an optimally tiled image that the device supports, and the view suits it.
    pub(crate) unsafe fn image(
        &mut self,
        name: &str,
        info: &vk::ImageCreateInfo<'_>,
        view_type: vk::ImageViewType,
        aspect: vk::ImageAspectFlags,
    ) -> Result<(vk::Image, vk::ImageView)> {
        // SAFETY: the caller vouches for `info`, and the memory that is bound meets the image's needs.
        unsafe {
            let image = self.objects.keep(self.device.create_image(info, self.allocator.host_callbacks()), name)?;
            let (requirements, usage) = (self.device.get_image_memory_requirements(image), MemoryUsage::Device);
            let request = MemoryRequest { name, requirements, usage, linear: false, device_address: false };
            let (memory, offset, _) = self.memory(&request)?;
            self.device.bind_image_memory(image, memory, offset).or_cannot("bind an image's memory")?;
            Ok((image, self.view(image, info, view_type, all_subresources(aspect))?))
        }
    }

    /// # Safety
    /// The image was made from `info`, and the view suits it.
    pub(crate) unsafe fn view(
        &mut self,
        image: vk::Image,
        info: &vk::ImageCreateInfo<'_>,
        view_type: vk::ImageViewType,
        part: vk::ImageSubresourceRange,
    ) -> Result<vk::ImageView> {
        let view = vk::ImageViewCreateInfo::default()
            .image(image)
            .view_type(view_type)
            .format(info.format)
            .subresource_range(part);
        // SAFETY: as the caller promises.
        self.objects
            .keep(unsafe { self.device.create_image_view(&view, self.allocator.host_callbacks()) }, "an image view")
    }

    /// # Safety
    /// The set layouts are alive, and all of it is within the device's limits.
    pub unsafe fn pipeline_layout(
        &mut self,
        sets: &[vk::DescriptorSetLayout],
        push_constants: Option<vk::PushConstantRange>,
    ) -> Result<vk::PipelineLayout> {
        let info =
            vk::PipelineLayoutCreateInfo::default().set_layouts(sets).push_constant_ranges(push_constants.as_slice());
        // SAFETY: as the caller promises.
        self.objects.keep(
            unsafe { self.device.create_pipeline_layout(&info, self.allocator.host_callbacks()) },
            "a pipeline layout",
        )
    }

    /// # Safety
    /// `spirv` is a valid compute shader for this device and layout.
    pub unsafe fn compute_pipeline(
        &mut self,
        options: PipelineOptions,
        layout: vk::PipelineLayout,
        spirv: &[u8],
        constants: &Specialization,
    ) -> Result<vk::Pipeline> {
        let stage = vk::PipelineShaderStageCreateInfo::default().stage(vk::ShaderStageFlags::COMPUTE);
        let info = constants.info();
        // SAFETY: as the caller promises.
        let made = unsafe {
            let stage = stage.name(c"main").module(self.shader(spirv, constants)?).specialization_info(&info);
            let info = vk::ComputePipelineCreateInfo::default().flags(options.flags).stage(stage).layout(layout);
            self.device.create_compute_pipelines(options.cache, &[info], self.allocator.host_callbacks())
        };
        self.objects.keep(made.map(|pipelines| pipelines[0]).map_err(|(_, code)| code), "a compute pipeline")
    }

    /// A module in which the constant for features is frozen. Its pipeline stage still needs the other constants.
    ///
    /// # Safety
    /// `spirv` is a valid module for this device.
    pub(crate) unsafe fn shader(&mut self, spirv: &[u8], constants: &Specialization) -> Result<vk::ShaderModule> {
        let words = constants.freeze(&spirv_words(spirv)?)?;
        let info = vk::ShaderModuleCreateInfo::default().code(&words);
        // SAFETY: as the caller promises.
        self.objects.keep(
            unsafe { self.device.create_shader_module(&info, self.allocator.host_callbacks()) },
            "a shader module",
        )
    }

    fn memory(&mut self, request: &MemoryRequest<'_>) -> Result<(vk::DeviceMemory, u64, Option<NonNull<u8>>)> {
        let MemoryRequest { name, requirements, usage, .. } = *request;
        let block = self.allocator.allocate(request).map_err(|cause| {
            let action = format!("allocate {} bytes for {name} ({cause})", requirements.size);
            Error::failed(&action, vk::Result::ERROR_OUT_OF_DEVICE_MEMORY)
        })?;
        let (memory, offset, mapped) = (block.memory, block.offset, block.mapped);
        self.objects.keep_memory(block, requirements.size);
        if usage.is_mapped() && mapped.is_none() {
            return Err(Error::Invalid(format!("the allocator gave memory for {name} that is not mapped")));
        }
        Ok((memory, offset, mapped))
    }
}

/// The range of push constants that holds a `T`.
pub fn push_constants_of<T>(stages: vk::ShaderStageFlags) -> vk::PushConstantRange {
    vk::PushConstantRange::default().stage_flags(stages).size(size_of::<T>() as u32)
}

/// A 2D image with one layer and one sample.
pub(crate) fn image_2d(
    format: vk::Format,
    size: glam::UVec2,
    levels: u32,
    usage: vk::ImageUsageFlags,
) -> vk::ImageCreateInfo<'static> {
    vk::ImageCreateInfo::default()
        .image_type(vk::ImageType::TYPE_2D)
        .format(format)
        .extent(vk::Extent3D { width: size.x, height: size.y, depth: 1 })
        .mip_levels(levels)
        .array_layers(1)
        .samples(vk::SampleCountFlags::TYPE_1)
        .usage(usage)
}

/// One level of such an image's colour.
pub(crate) fn color_level(level: u32) -> vk::ImageSubresourceLayers {
    vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).mip_level(level).layer_count(1)
}

/// Every level and layer of an image.
pub(crate) fn all_subresources(aspect: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange::default()
        .aspect_mask(aspect)
        .level_count(vk::REMAINING_MIP_LEVELS)
        .layer_count(vk::REMAINING_ARRAY_LAYERS)
}

/// How a resource for the queues of these families is shared.
pub(super) fn sharing(families: &[u32]) -> vk::SharingMode {
    if families.len() > 1 { vk::SharingMode::CONCURRENT } else { vk::SharingMode::EXCLUSIVE }
}

pub(crate) fn spirv_words(spirv: &[u8]) -> Result<Vec<u32>> {
    ash::util::read_spv(&mut std::io::Cursor::new(spirv))
        .map_err(|error| Error::Invalid(format!("the shader is not SPIR-V: {error}")))
}
