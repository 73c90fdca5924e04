//! Vulkan objects that live and die together, and how the common ones are made.

use std::ptr::NonNull;

use ash::vk;

use super::debug::Names;
use super::freeze::freeze;
use super::{Checked, DeviceAllocator, MemoryBlock, MemoryRequest, MemoryUsage, Specialization};
use crate::{Error, Result};

macro_rules! objects {
    ($($kind:ident => $destroy:ident,)+) => {
        pub(crate) enum Object {
            /// With its size.
            Memory(MemoryBlock, u64),
            $($kind(vk::$kind),)+
        }

        $(impl From<vk::$kind> for Object {
            fn from(handle: vk::$kind) -> Self {
                Self::$kind(handle)
            }
        })+

        impl Object {
            /// # Safety
            /// As for [`Objects::name`].
            unsafe fn name(&self, names: &Names, name: &str) {
                match self {
                    // Others may have blocks in the same memory.
                    Self::Memory(..) => {}
                    // SAFETY: as the caller promises.
                    $(Self::$kind(handle) => unsafe { names.object(*handle, name) },)+
                }
            }

            /// # Safety
            /// As for [`Objects::destroy`].
            unsafe fn destroy(self, device: &ash::Device, allocator: &mut dyn DeviceAllocator) {
                match self {
                    // SAFETY: the caller says that it is this allocator's, and no longer in use.
                    Self::Memory(block, _) => unsafe { allocator.free(block) },
                    // SAFETY: the caller says that it is this device's, and no longer in use.
                    $(Self::$kind(handle) => unsafe { device.$destroy(handle, allocator.host_callbacks()) },)+
                }
            }
        }
    };
}

objects! {
    Buffer => destroy_buffer,
    BufferView => destroy_buffer_view,
    CommandPool => destroy_command_pool,
    DescriptorPool => destroy_descriptor_pool,
    DescriptorSetLayout => destroy_descriptor_set_layout,
    Fence => destroy_fence,
    Framebuffer => destroy_framebuffer,
    Image => destroy_image,
    ImageView => destroy_image_view,
    Pipeline => destroy_pipeline,
    PipelineLayout => destroy_pipeline_layout,
    QueryPool => destroy_query_pool,
    RenderPass => destroy_render_pass,
    Sampler => destroy_sampler,
    ShaderModule => destroy_shader_module,
}

/// The owner of some objects.
#[derive(Default)]
#[must_use = "its objects leak unless it is destroyed"]
pub(crate) struct Objects(Vec<Object>);

impl Objects {
    /// Takes over the object that a `create_*` call made.
    pub(crate) fn keep<T: Into<Object> + Copy>(&mut self, made: Result<T, vk::Result>, what: &str) -> Result<T> {
        let handle = made.or_cannot(&format!("create {what}"))?;
        self.0.push(handle.into());
        Ok(handle)
    }

    /// The bytes of device memory that the objects hold.
    pub(crate) fn bytes(&self) -> u64 {
        self.0.iter().map(|object| if let Object::Memory(_, size) = object { *size } else { 0 }).sum()
    }

    /// Gives all the objects one name.
    ///
    /// # Safety
    /// They are of the device that `names` is for.
    pub(super) unsafe fn name(&self, names: &Names, name: &str) {
        // SAFETY: they live as long as their owner, which no other thread has.
        self.0.iter().for_each(|object| unsafe { object.name(names, name) });
    }

    /// Destroys the objects, the newest first.
    ///
    /// # Safety
    /// They came from this device and allocator, and no pending command uses them.
    pub(crate) unsafe fn destroy(&mut self, device: &ash::Device, allocator: &mut dyn DeviceAllocator) {
        for object in self.0.drain(..).rev() {
            // SAFETY: as the caller promises.
            unsafe { object.destroy(device, allocator) };
        }
    }
}

/// A buffer that some [`Objects`] own.
#[derive(Clone, Copy)]
pub(crate) struct Buffer {
    pub(crate) handle: vk::Buffer,
    pub(crate) size: usize,
    mapped: Option<NonNull<u8>>,
}

// SAFETY: the mapping belongs to the device, not to a thread, and every access to it is `unsafe`.
unsafe impl Send for Buffer {}
// SAFETY: as above.
unsafe impl Sync for Buffer {}

impl Buffer {
    /// The contents of a buffer in host memory, which its allocator keeps mapped and coherent.
    ///
    /// # Safety
    /// The buffer is alive, and neither the device nor a copy of `self` uses it meanwhile.
    pub(crate) unsafe fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the mapping covers the whole buffer, and the caller rules out other access.
        self.mapped.map_or(&mut [], |start| unsafe { std::slice::from_raw_parts_mut(start.as_ptr(), self.size) })
    }
}

/// Makes objects for one owner.
pub(crate) struct Maker<'a> {
    pub(crate) device: &'a ash::Device,
    pub(crate) allocator: &'a mut dyn DeviceAllocator,
    pub(crate) objects: Objects,
}

impl<'a> Maker<'a> {
    /// Runs `make`, and returns its result with the owner of all that it made. If it fails, all of
    /// that is destroyed, so `make` must not submit anything that is still pending when it returns.
    pub(crate) fn all_or_nothing<T>(
        device: &'a ash::Device,
        allocator: &'a mut dyn DeviceAllocator,
        make: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Objects)> {
        let mut maker = Self { device, allocator, objects: Objects::default() };
        match make(&mut maker) {
            Ok(made) => Ok((made, maker.objects)),
            Err(error) => {
                // SAFETY: they were made just now from this device and allocator, and are unused.
                unsafe { maker.objects.destroy(device, maker.allocator) };
                Err(error)
            }
        }
    }

    pub(crate) fn buffer(
        &mut self,
        name: &str,
        size: usize,
        usage: vk::BufferUsageFlags,
        location: MemoryUsage,
    ) -> Result<Buffer> {
        // SAFETY: it is for one queue family.
        unsafe { self.shared_buffer(name, size, usage, location, &[]) }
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
            .size(size.max(1) as u64)
            .usage(usage)
            .sharing_mode(sharing(families))
            .queue_family_indices(families);
        // SAFETY: the size is not zero, and the memory that is bound meets the buffer's needs.
        unsafe {
            let handle = self.objects.keep(self.device.create_buffer(&info, self.allocator.host_callbacks()), name)?;
            let needs = self.device.get_buffer_memory_requirements(handle);
            let (memory, offset, mapped) = self.memory(name, needs, location, true)?;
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
            let needs = self.device.get_image_memory_requirements(image);
            let (memory, offset, _) = self.memory(name, needs, MemoryUsage::Device, false)?;
            self.device.bind_image_memory(image, memory, offset).or_cannot("bind an image's memory")?;
            Ok((image, self.view(image, info, view_type, whole(aspect))?))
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

    /// `push` is the stages and the bytes of its push constants, which may be none.
    ///
    /// # Safety
    /// The set layouts are alive, and all of it is within the device's limits.
    pub(crate) unsafe fn pipeline_layout(
        &mut self,
        sets: &[vk::DescriptorSetLayout],
        push: (vk::ShaderStageFlags, usize),
    ) -> Result<vk::PipelineLayout> {
        let range = (push.1 > 0).then(|| vk::PushConstantRange::default().stage_flags(push.0).size(push.1 as u32));
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(sets).push_constant_ranges(range.as_slice());
        // SAFETY: as the caller promises.
        self.objects.keep(
            unsafe { self.device.create_pipeline_layout(&info, self.allocator.host_callbacks()) },
            "a pipeline layout",
        )
    }

    /// # Safety
    /// `spirv` is a valid compute shader for this device and layout.
    pub(crate) unsafe fn compute_pipeline(
        &mut self,
        cache: vk::PipelineCache,
        layout: vk::PipelineLayout,
        spirv: &[u8],
        constants: &Specialization,
    ) -> Result<vk::Pipeline> {
        let (stage, info) =
            (vk::PipelineShaderStageCreateInfo::default().stage(vk::ShaderStageFlags::COMPUTE), constants.info());
        // SAFETY: as the caller promises.
        let made = unsafe {
            let stage = stage.name(c"main").module(self.shader(spirv, constants)?).specialization_info(&info);
            let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout);
            self.device.create_compute_pipelines(cache, &[info], self.allocator.host_callbacks())
        };
        self.objects.keep(made.map(|pipelines| pipelines[0]).map_err(|(_, code)| code), "a compute pipeline")
    }

    /// A shader with its features built in. Its stage still needs the other constants.
    ///
    /// # Safety
    /// `spirv` is a valid module for this device.
    pub(crate) unsafe fn shader(&mut self, spirv: &[u8], constants: &Specialization) -> Result<vk::ShaderModule> {
        let words = freeze(&spirv_words(spirv)?, constants);
        let info = vk::ShaderModuleCreateInfo::default().code(&words);
        // SAFETY: as the caller promises.
        self.objects.keep(
            unsafe { self.device.create_shader_module(&info, self.allocator.host_callbacks()) },
            "a shader module",
        )
    }

    fn memory(
        &mut self,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryUsage,
        linear: bool,
    ) -> Result<(vk::DeviceMemory, u64, Option<NonNull<u8>>)> {
        let block = self.allocator.allocate(&MemoryRequest { name, requirements, usage: location, linear }).map_err(
            |cause| {
                let action = format!("allocate {} bytes for {name} ({cause})", requirements.size);
                Error::failed(&action, vk::Result::ERROR_OUT_OF_DEVICE_MEMORY)
            },
        )?;
        let place = (block.memory, block.offset, block.mapped);
        self.objects.0.push(Object::Memory(block, requirements.size));
        if location != MemoryUsage::Device && place.2.is_none() {
            return Err(Error::Invalid(format!("the allocator gave memory for {name} that is not mapped")));
        }
        Ok(place)
    }
}

/// A 2D image with one layer and one sample.
pub(crate) fn flat_image(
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
pub(crate) fn level_of(level: u32) -> vk::ImageSubresourceLayers {
    vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).mip_level(level).layer_count(1)
}

/// Every level and layer of an image.
pub(crate) fn whole(aspect: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange::default()
        .aspect_mask(aspect)
        .level_count(vk::REMAINING_MIP_LEVELS)
        .layer_count(vk::REMAINING_ARRAY_LAYERS)
}

/// How a resource for the queues of these families is shared.
pub(super) fn sharing(families: &[u32]) -> vk::SharingMode {
    if families.len() > 1 { vk::SharingMode::CONCURRENT } else { vk::SharingMode::EXCLUSIVE }
}

pub(super) fn spirv_words(spirv: &[u8]) -> Result<Vec<u32>> {
    ash::util::read_spv(&mut std::io::Cursor::new(spirv))
        .map_err(|error| Error::Invalid(format!("the shader is not SPIR-V: {error}")))
}
