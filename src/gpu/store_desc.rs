//! What a host tells a store about its device.

use std::ffi::CStr;

use ash::vk;

use super::arena::FIRST_HEADROOM_DIVISOR;
use super::filter_budget::FilterBudget;
use super::{Anisotropy, MemoryLimits, Reads, is_lavapipe};
use crate::Result;
use crate::base::error::ensure;
use crate::sprites::DEFAULT_FILTER_BUDGET;

/// No device lets a shader read more than 4 GiB, and a `usize` of 32 bits holds this.
const MAX_FILTER_BUDGET: u64 = u32::MAX as u64;

/// The host's device, and choices about it. Start from [`Self::new`], and set fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct StoreDesc<'a> {
    /// An instance of Vulkan 1.1 or later.
    pub instance: &'a ash::Instance,
    /// The device's physical device.
    pub physical_device: vk::PhysicalDevice,
    /// The device, which must outlive the store.
    pub device: &'a ash::Device,
    /// Whether the device was created with the feature `samplerAnisotropy`. Default: false.
    pub sampler_anisotropy_enabled: bool,
    /// Default: none, which is [`Anisotropy::Sampler`] if `sampler_anisotropy_enabled` is set and the driver is not lavapipe.
    pub anisotropy: Option<Anisotropy>,
    /// Default: none, which is [`Reads::Texels`] on lavapipe and [`Reads::Storage`] elsewhere.
    pub reads: Option<Reads>,
    /// SPIR-V of the host's own animation pass, built on glsl/include/texsprite/animate.glsl.
    pub animation_shader: Option<&'a [u8]>,
    /// For the store's pipelines: see [`super::Store::make_pipelines`]. It must outlive the store. Default: null.
    pub pipeline_cache: vk::PipelineCache,
    /// Whether the instance has `VK_EXT_debug_utils` enabled. Objects and passes are then named.
    /// Default: false.
    pub debug_utils_enabled: bool,
    /// The families of the queues that update and look up, if they are more than one. Default: none.
    pub queue_families: &'a [u32],
    /// Flags for every pipeline that the store makes, such as `CAPTURE_STATISTICS_KHR`. Default: none.
    pub pipeline_flags: vk::PipelineCreateFlags,
    /// The bytes that the MIP levels of all layers of sprites may take together. A layer that finds too little left goes
    /// without its finest levels, and [`super::UpdateStats::coarse_layers`] says so. They never get more than half
    /// of the room that the device leaves beside the rest of the store. Default: none, which is [`DEFAULT_FILTER_BUDGET`].
    pub filter_budget: Option<u64>,
    /// Keeps compressed patterns compressed on the device, in each format that it has. The store's set then has eight more
    /// combined image samplers, and every shader that looks sprites up must define `TEXSPRITE_COMPRESSED_PATTERNS`.
    /// Otherwise such patterns are decoded as they are uploaded. Default: false.
    pub compressed_patterns: bool,
    /// The shader stages in which you look layers up or spawn sprites, with their features enabled. The store's set is for
    /// these besides the fragment and compute stages, and its barriers wait for no others. Default: none, with which its set
    /// is for those two, and its barriers cover every stage, as a set of your own may need.
    pub lookup_stages: Option<vk::ShaderStageFlags>,
    /// Gives the store's buffer and its queues of sprites the usage `SHADER_DEVICE_ADDRESS`, which both pointers in shaders
    /// and descriptor buffers need: see [`super::Store::handles`]. The device must have the feature `bufferDeviceAddress`
    /// enabled, and the allocator must heed [`super::MemoryRequest::device_address`]. gpu-allocator does if it was created
    /// with `buffer_device_address`. Default: false.
    pub buffer_device_address: bool,
    /// Whether a store with compressed patterns decodes them after all. Default: none, which leaves it to the driver.
    pub(crate) decodes_patterns: Option<bool>,
}

impl<'a> StoreDesc<'a> {
    /// The defaults for a device.
    pub fn new(instance: &'a ash::Instance, physical_device: vk::PhysicalDevice, device: &'a ash::Device) -> Self {
        Self {
            instance,
            physical_device,
            device,
            sampler_anisotropy_enabled: false,
            anisotropy: None,
            reads: None,
            animation_shader: None,
            pipeline_cache: vk::PipelineCache::null(),
            debug_utils_enabled: false,
            queue_families: &[],
            pipeline_flags: vk::PipelineCreateFlags::empty(),
            filter_budget: None,
            compressed_patterns: false,
            lookup_stages: None,
            buffer_device_address: false,
            decodes_patterns: None,
        }
    }

    /// The most bytes that all of a store's layers can take on this device.
    ///
    /// # Safety
    /// The handles are valid and belong together.
    pub unsafe fn capacity(&self) -> u64 {
        // SAFETY: as the caller promises.
        let Ok((properties, memory)) = (unsafe { self.properties() }) else { return 0 };
        let bytes = self.reads_on(&properties).capacity(&properties.limits, memory);
        // Each pool is allocated with some headroom.
        (bytes / (FIRST_HEADROOM_DIVISOR + 1) * FIRST_HEADROOM_DIVISOR) as u64
    }

    /// The device's properties, with its limits lowered to what it can allocate. It fails without Vulkan 1.1.
    ///
    /// # Safety
    /// The handles are valid and belong together.
    pub(super) unsafe fn properties(&self) -> Result<(vk::PhysicalDeviceProperties, MemoryLimits)> {
        // SAFETY: as the caller promises, and Vulkan 1.1 is used only after it was found.
        unsafe {
            let mut properties = self.instance.get_physical_device_properties(self.physical_device);
            ensure!(
                properties.api_version >= vk::API_VERSION_1_1,
                "the device has only Vulkan 1.0, and texsprite needs 1.1"
            );
            // An instance cannot be asked for its version, but its devices then lack the functions of later ones.
            ensure!(
                self.instance.get_device_proc_addr(self.device.handle(), c"vkTrimCommandPool".as_ptr()).is_some(),
                "the instance was created for Vulkan 1.0, and texsprite needs 1.1: set apiVersion in its VkApplicationInfo"
            );
            let memory = MemoryLimits::of(self.instance, self.physical_device);
            properties.limits = memory.apply(properties.limits);
            Ok((properties, memory))
        }
    }

    /// Vulkan's function for a buffer's address, if the buffers are to have one.
    ///
    /// # Safety
    /// The handles are valid and belong together.
    pub(super) unsafe fn get_buffer_address(&self) -> Result<Option<vk::PFN_vkGetBufferDeviceAddress>> {
        if !self.buffer_device_address {
            return Ok(None);
        }
        let names = [c"vkGetBufferDeviceAddressKHR", c"vkGetBufferDeviceAddress"];
        // SAFETY: as the caller promises.
        let load = |name: &CStr| unsafe { self.instance.get_device_proc_addr(self.device.handle(), name.as_ptr()) };
        let found = names.into_iter().find_map(load);
        ensure!(
            found.is_some(),
            "buffer_device_address needs a device that was created for Vulkan 1.2, or with VK_KHR_buffer_device_address"
        );
        // SAFETY: a function of either name has this type.
        Ok(unsafe { std::mem::transmute::<vk::PFN_vkVoidFunction, Option<vk::PFN_vkGetBufferDeviceAddress>>(found) })
    }

    pub(super) fn filter_budget_on(
        &self,
        properties: &vk::PhysicalDeviceProperties,
        memory: MemoryLimits,
    ) -> FilterBudget {
        let limit = self.filter_budget.unwrap_or(DEFAULT_FILTER_BUDGET).min(MAX_FILTER_BUDGET) as usize;
        FilterBudget::new(limit, self.reads_on(properties).capacity(&properties.limits, memory))
    }

    /// SwiftShader unpacks a compressed image only before a draw, so the pass that averages sprites would read zeros.
    pub(super) fn decodes_patterns_on(&self, properties: &vk::PhysicalDeviceProperties) -> bool {
        const GOOGLE: u32 = 0x1ae0;
        let is_swiftshader = properties.vendor_id == GOOGLE && properties.device_type == vk::PhysicalDeviceType::CPU;
        !self.compressed_patterns || self.decodes_patterns.unwrap_or(is_swiftshader)
    }

    pub(super) fn reads_on(&self, properties: &vk::PhysicalDeviceProperties) -> Reads {
        self.reads.unwrap_or(if is_lavapipe(properties) { Reads::Texels } else { Reads::Storage })
    }
}
