//! Choosing and owning a Vulkan device.

use std::ffi::CStr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ash::vk;
use gpu_allocator::AllocationSizes;
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};

use super::DeviceInfo;
use super::instance::{Adapter, Instance};
use crate::gpu::{Checked, MemoryLimits, StatisticsReader, StoreDesc, is_lavapipe};
use crate::{Error, Result};

/// The sizes of the blocks that an allocator takes from Vulkan. They are small, since each renderer has its own.
const DEVICE_BLOCK_BYTES: u64 = 32 << 20;
const HOST_BLOCK_BYTES: u64 = 16 << 20;

/// Which device to use, and how. Start from the default, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// A device's index, or part of its name in any case. Default: the variable `TEXSPRITE_DEVICE`,
    /// and without that a discrete GPU before an integrated one before a software driver.
    pub select: Option<String>,
    /// Runs the validation layers with synchronization checks, and makes any message an error.
    /// Default: whether the variable `TEXSPRITE_VALIDATE` is set to something other than 0.
    pub validate: bool,
}

impl Default for DeviceOptions {
    fn default() -> Self {
        let variable = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
        Self {
            select: variable("TEXSPRITE_DEVICE"),
            validate: variable("TEXSPRITE_VALIDATE").is_some_and(|value| value != "0"),
        }
    }
}

impl DeviceOptions {
    /// The device that these options pick from a list.
    pub fn choose<'a>(&self, devices: &'a [DeviceInfo]) -> Result<&'a DeviceInfo> {
        let wanted = |device: &&DeviceInfo| match &self.select {
            None => true,
            Some(text) => match text.parse::<usize>() {
                Ok(index) => index == device.index,
                Err(_) => format!("{} {}", device.name, device.driver)
                    .to_lowercase()
                    .contains(&text.to_lowercase().replace("lavapipe", "llvmpipe")),
            },
        };
        devices.iter().filter(|device| device.usable).filter(wanted).min_by_key(|device| device.kind).ok_or_else(|| {
            let asked = self.select.as_ref().map_or(String::new(), |text| format!(" matches {text:?} and"));
            let all: Vec<String> = devices.iter().map(|device| format!("{} {}", device.index, device.name)).collect();
            Error::vulkan(format!("no device{asked} has Vulkan 1.1 with graphics. There are: {}", all.join("; ")))
        })
    }
}

/// A Vulkan device with one queue, for renderers to share.
pub struct Device {
    pub(super) raw: ash::Device,
    pub(super) adapter: Adapter,
    pub(super) limits: vk::PhysicalDeviceLimits,
    /// Whether the features `samplerAnisotropy` and `pipelineStatisticsQuery` are enabled.
    anisotropy: bool,
    pub(super) statistics: bool,
    shader_statistics: Option<StatisticsReader>,
    pub(super) memory_limits: MemoryLimits,
    /// For the pipelines of all its renderers.
    pipeline_cache: vk::PipelineCache,
    queue: Mutex<vk::Queue>,
    pub(super) instance: Arc<Instance>,
}

impl Device {
    /// The devices that Vulkan offers.
    pub fn list() -> Result<Vec<DeviceInfo>> {
        Ok(Instance::new(false, &[])?.adapters()?.into_iter().map(|adapter| adapter.info).collect())
    }

    /// Opens a device.
    pub fn new(options: &DeviceOptions) -> Result<Self> {
        let instance = Instance::new(options.validate, &[])?;
        let adapters = instance.adapters()?;
        // SAFETY: the adapters are the instance's, and no extension is asked for.
        unsafe { Self::open(Arc::new(instance), adapters, options, &[]) }
    }

    /// Opens one of `adapters` with the `wanted` extensions. `VK_KHR_buffer_device_address` gets its feature too.
    ///
    /// # Safety
    /// The adapters are the instance's, and those that are usable have the extensions.
    #[doc(hidden)]
    pub unsafe fn open(
        instance: Arc<Instance>,
        mut adapters: Vec<Adapter>,
        options: &DeviceOptions,
        wanted: &[&CStr],
    ) -> Result<Self> {
        let infos: Vec<DeviceInfo> = adapters.iter().map(|adapter| adapter.info.clone()).collect();
        let adapter = adapters.swap_remove(options.choose(&infos)?.index);

        let mut extensions: Vec<_> = wanted.iter().copied().map(CStr::as_ptr).collect();
        // Vulkan requires this one wherever it is offered.
        let is_subset = instance.offers(adapter.handle, ash::khr::portability_subset::NAME);
        let mut subset = vk::PhysicalDevicePortabilitySubsetFeaturesKHR::default();
        if is_subset {
            extensions.push(ash::khr::portability_subset::NAME.as_ptr());
        }
        // A device that has this extension also has its one feature.
        let describes_shaders = instance.offers(adapter.handle, ash::khr::pipeline_executable_properties::NAME);
        let mut shader_info =
            vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default().pipeline_executable_info(true);
        if describes_shaders {
            extensions.push(ash::khr::pipeline_executable_properties::NAME.as_ptr());
        }
        let mut addresses = vk::PhysicalDeviceBufferDeviceAddressFeatures::default().buffer_device_address(true);
        let queues =
            [vk::DeviceQueueCreateInfo::default().queue_family_index(adapter.queue_family).queue_priorities(&[1.0])];
        // SAFETY: the physical device is this instance's, and has all that is asked of it.
        unsafe {
            let offered = instance.raw.get_physical_device_features(adapter.handle);
            let [anisotropy, statistics] =
                [offered.sampler_anisotropy, offered.pipeline_statistics_query].map(|on| on == vk::TRUE);
            let features = vk::PhysicalDeviceFeatures::default()
                .sampler_anisotropy(anisotropy)
                .pipeline_statistics_query(statistics);
            let mut info = vk::DeviceCreateInfo::default()
                .queue_create_infos(&queues)
                .enabled_features(&features)
                .enabled_extension_names(&extensions);
            if describes_shaders {
                info = info.push_next(&mut shader_info);
            }
            if wanted.contains(&ash::khr::buffer_device_address::NAME) {
                info = info.push_next(&mut addresses);
            }
            // What such a device can do of ordinary Vulkan is off unless it is asked for.
            if is_subset {
                let mut all = vk::PhysicalDeviceFeatures2::default().push_next(&mut subset);
                instance.raw.get_physical_device_features2(adapter.handle, &mut all);
                info = info.push_next(&mut subset);
            }
            let raw = instance
                .raw
                .create_device(adapter.handle, &info, None)
                .or_cannot(&format!("open {}", adapter.info.name))?;
            let memory_limits = MemoryLimits::of(&instance.raw, adapter.handle);
            let mut device = Self {
                limits: memory_limits.apply(instance.raw.get_physical_device_properties(adapter.handle).limits),
                anisotropy,
                statistics,
                shader_statistics: describes_shaders.then(|| StatisticsReader::new(&instance.raw, &raw)),
                memory_limits,
                pipeline_cache: vk::PipelineCache::null(),
                queue: Mutex::new(raw.get_device_queue(adapter.queue_family, 0)),
                raw,
                adapter,
                instance,
            };
            device.pipeline_cache =
                device.raw.create_pipeline_cache(&Default::default(), None).or_cannot("create a pipeline cache")?;
            Ok(device)
        }
    }

    /// Which device this is.
    pub fn info(&self) -> &DeviceInfo {
        &self.adapter.info
    }

    /// The Vulkan handles, for making a [`crate::gpu::Store`] of one's own.
    pub fn store_desc(&self) -> StoreDesc<'_> {
        StoreDesc {
            sampler_anisotropy_enabled: self.anisotropy,
            debug_utils_enabled: self.instance.debug_utils,
            pipeline_cache: self.pipeline_cache,
            ..StoreDesc::new(&self.instance.raw, self.adapter.handle, &self.raw)
        }
    }

    /// As [`StoreDesc::capacity`].
    pub fn capacity(&self) -> u64 {
        // SAFETY: the handles are this device's.
        unsafe { self.store_desc().capacity() }
    }

    /// The family of the device's one queue.
    pub fn queue_family(&self) -> u32 {
        self.adapter.queue_family
    }

    /// Closes the device, and fails if validation reported anything, such as a leak. Dropping it
    /// closes it too, but reports nothing.
    pub fn close(self) -> Result<()> {
        let log = self.instance.log.clone();
        drop(self);
        log.check()
    }

    /// Whether a sampler's anisotropy is enabled, and works.
    pub(super) fn samples_anisotropically(&self) -> bool {
        // SAFETY: the physical device is the instance's.
        self.anisotropy
            && !is_lavapipe(&unsafe { self.instance.raw.get_physical_device_properties(self.adapter.handle) })
    }

    /// What reads shader statistics, if the driver has them.
    #[doc(hidden)]
    pub fn statistics_reader(&self) -> Option<&StatisticsReader> {
        self.shader_statistics.as_ref()
    }

    /// The flags that a pipeline needs for that.
    #[doc(hidden)]
    pub fn statistics_flags(&self) -> vk::PipelineCreateFlags {
        if self.shader_statistics.is_some() {
            vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR
        } else {
            Default::default()
        }
    }

    /// A new allocator for this device.
    #[doc(hidden)]
    pub fn allocator(&self) -> Result<Allocator> {
        let desc = AllocatorCreateDesc {
            instance: self.instance.raw.clone(),
            device: self.raw.clone(),
            physical_device: self.adapter.handle,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: AllocationSizes::new(DEVICE_BLOCK_BYTES, HOST_BLOCK_BYTES),
        };
        Allocator::new(&desc).map_err(|error| Error::vulkan(format!("cannot create a memory allocator: {error}")))
    }

    pub(super) fn lock_queue(&self) -> MutexGuard<'_, vk::Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// # Safety
    /// The commands are ready to run, and the fence is neither signalled nor in use.
    pub(super) unsafe fn submit(&self, commands: vk::CommandBuffer, fence: vk::Fence) -> Result<()> {
        let queue = self.lock_queue();
        let batch = vk::SubmitInfo::default().command_buffers(std::slice::from_ref(&commands));
        // SAFETY: as the caller promises, and the lock keeps other threads off the queue.
        unsafe { self.raw.queue_submit(*queue, &[batch], fence) }.or_cannot("submit a frame")
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: renderers borrow the device, so they are gone, and they wait for all that they submit.
        unsafe {
            self.raw.destroy_pipeline_cache(self.pipeline_cache, None);
            self.raw.destroy_device(None);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::DeviceKind;

    #[test]
    fn a_real_gpu_is_preferred_unless_another_is_named() {
        let kinds = [DeviceKind::Software, DeviceKind::Integrated, DeviceKind::Discrete, DeviceKind::Discrete];
        let info = |(index, kind)| DeviceInfo {
            index,
            name: format!("{kind:?}"),
            driver: String::new(),
            vulkan: [1, 1, 0],
            kind,
            usable: index != 2,
            loop_limit: None,
        };
        let devices: Vec<_> = kinds.into_iter().enumerate().map(info).collect();
        let choose = |select: Option<&str>| {
            DeviceOptions { select: select.map(String::from), validate: false }.choose(&devices).map(|info| info.index)
        };
        assert_eq!([None, Some("1"), Some("SOFT")].map(|select| choose(select).unwrap()), [3, 1, 0]);
        assert!(choose(Some("2")).is_err(), "device 2 is not usable");
        assert!(choose(Some("voodoo")).is_err(), "no device has that name");
    }
}
