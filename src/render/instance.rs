//! The Vulkan instance, its validation log, and the devices that it offers.

use std::ffi::{CStr, c_void};
use std::sync::{Arc, Mutex, PoisonError};

use ash::vk::{self, DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as MessageType};

use super::loader::{load_vulkan, no_driver, no_validation_layer};
use crate::gpu::{Checked, is_lavapipe};
use crate::{Error, Result};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

/// What a device is, from the most preferred to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DeviceKind {
    /// A GPU with memory of its own.
    Discrete,
    /// A GPU that shares the host's memory.
    Integrated,
    /// A GPU behind a hypervisor, or one that does not say.
    Other,
    /// A driver that runs on the CPU. Its times say little about a GPU's.
    Software,
}

/// One device that Vulkan offers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// Its place in Vulkan's list.
    pub index: usize,
    /// Its own name.
    pub name: String,
    /// Its driver's name and version.
    pub driver: String,
    /// The Vulkan version that it has: major, minor, patch.
    pub vulkan: [u32; 3],
    /// What it is.
    pub kind: DeviceKind,
    /// Whether the renderer can use it: it has Vulkan 1.1 and a graphics queue.
    pub usable: bool,
    /// The driver ends a shader's loops after this many iterations in all, if it does.
    pub loop_limit: Option<u32>,
}

/// A physical device, with the queue family that the renderer would use.
#[doc(hidden)]
pub struct Adapter {
    pub info: DeviceInfo,
    pub handle: vk::PhysicalDevice,
    pub queue_family: u32,
}

/// Validation messages and leaks.
#[derive(Default)]
pub(super) struct Log(Mutex<Vec<String>>);

impl Log {
    pub(super) fn push(&self, message: String) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(message);
    }

    /// Fails with the messages since the last call, if there are any.
    pub(super) fn check(&self) -> Result<()> {
        let messages = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        if messages.is_empty() { Ok(()) } else { Err(Error::Validation(messages)) }
    }
}

#[doc(hidden)]
pub struct Instance {
    pub raw: ash::Instance,
    pub(super) log: Arc<Log>,
    pub(super) debug_utils: bool,
    messenger: Option<(ash::ext::debug_utils::Instance, vk::DebugUtilsMessengerEXT)>,
    /// Keeps the loader in memory.
    pub entry: ash::Entry,
}

#[doc(hidden)]
impl Instance {
    /// `wanted` names the instance extensions to enable.
    pub fn new(validate: bool, wanted: &[&CStr]) -> Result<Self> {
        // SAFETY: `Self` keeps the loader for as long as it is used.
        let entry = unsafe { load_vulkan() }?;
        // SAFETY: it has no preconditions.
        let offered = unsafe { entry.enumerate_instance_extension_properties(None) }.unwrap_or_default();
        let mut extensions: Vec<_> = wanted.iter().map(|name| name.as_ptr()).collect();
        let (mut layers, mut flags) = (Vec::new(), vk::InstanceCreateFlags::empty());
        // Without this extension, the loader hides MoltenVK.
        if has_extension(&offered, ash::khr::portability_enumeration::NAME) {
            extensions.push(ash::khr::portability_enumeration::NAME.as_ptr());
            flags |= vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR;
        }
        if validate {
            layers.push(VALIDATION_LAYER.as_ptr());
            extensions.push(ash::ext::validation_features::NAME.as_ptr());
        }
        // RenderDoc offers this extension too, and then shows the objects' names.
        let debug_utils = validate || has_extension(&offered, ash::ext::debug_utils::NAME);
        if debug_utils {
            extensions.push(ash::ext::debug_utils::NAME.as_ptr());
        }

        let application =
            vk::ApplicationInfo::default().application_name(c"texsprite").api_version(vk::API_VERSION_1_1);
        let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
        let mut features = vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
        let mut info = vk::InstanceCreateInfo::default()
            .flags(flags)
            .application_info(&application)
            .enabled_layer_names(&layers)
            .enabled_extension_names(&extensions);
        if validate {
            info = info.push_next(&mut features);
        }
        // SAFETY: everything that `info` points to outlives the call.
        let raw = unsafe { entry.create_instance(&info, None) }.map_err(|code| match code {
            vk::Result::ERROR_LAYER_NOT_PRESENT => no_validation_layer(),
            _ => no_driver(format_args!("({code:?})")),
        })?;

        let utils = validate.then(|| ash::ext::debug_utils::Instance::new(&entry, &raw));
        let mut instance = Self { raw, log: Arc::default(), debug_utils, messenger: None, entry };
        if let Some(utils) = utils {
            let info = vk::DebugUtilsMessengerCreateInfoEXT::default()
                .message_severity(Severity::WARNING | Severity::ERROR)
                .message_type(MessageType::VALIDATION | MessageType::PERFORMANCE)
                .pfn_user_callback(Some(on_message))
                .user_data(Arc::as_ptr(&instance.log).cast_mut().cast());
            // SAFETY: the extension is enabled, and the log outlives the messenger.
            let messenger =
                unsafe { utils.create_debug_utils_messenger(&info, None) }.or_cannot("listen to validation")?;
            instance.messenger = Some((utils, messenger));
        }
        Ok(instance)
    }

    /// Every device, of which there is at least one.
    pub fn adapters(&self) -> Result<Vec<Adapter>> {
        // SAFETY: the instance is alive.
        let handles = unsafe { self.raw.enumerate_physical_devices() }.unwrap_or_default();
        if handles.is_empty() {
            return Err(no_driver(format_args!("with a device")));
        }
        Ok(handles.into_iter().enumerate().map(|(index, handle)| self.adapter(index, handle)).collect())
    }

    /// Whether one of its devices has an extension.
    pub fn offers(&self, device: vk::PhysicalDevice, extension: &CStr) -> bool {
        // SAFETY: the device is this instance's.
        has_extension(&unsafe { self.raw.enumerate_device_extension_properties(device) }.unwrap_or_default(), extension)
    }

    fn adapter(&self, index: usize, handle: vk::PhysicalDevice) -> Adapter {
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        // SAFETY: the device is this instance's, and is asked about its driver only if it can say.
        let (properties, families) = unsafe {
            let properties = self.raw.get_physical_device_properties(handle);
            if properties.api_version >= vk::API_VERSION_1_1 && self.offers(handle, ash::khr::driver_properties::NAME) {
                self.raw.get_physical_device_properties2(
                    handle,
                    &mut vk::PhysicalDeviceProperties2::default().push_next(&mut driver),
                );
            }
            (properties, self.raw.get_physical_device_queue_family_properties(handle))
        };
        let needed = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
        let family = families.iter().position(|family| family.queue_flags.contains(needed));
        let text = |text: Result<&CStr, _>| text.map(|text| text.to_string_lossy().into_owned()).unwrap_or_default();
        let version = properties.api_version;
        let info = DeviceInfo {
            index,
            name: text(properties.device_name_as_c_str()),
            driver: format!("{} {}", text(driver.driver_name_as_c_str()), text(driver.driver_info_as_c_str()))
                .trim()
                .to_owned(),
            vulkan: [vk::api_version_major(version), vk::api_version_minor(version), vk::api_version_patch(version)],
            kind: match properties.device_type {
                vk::PhysicalDeviceType::DISCRETE_GPU => DeviceKind::Discrete,
                vk::PhysicalDeviceType::INTEGRATED_GPU => DeviceKind::Integrated,
                vk::PhysicalDeviceType::CPU => DeviceKind::Software,
                _ => DeviceKind::Other,
            },
            usable: version >= vk::API_VERSION_1_1 && family.is_some(),
            loop_limit: is_lavapipe(&properties).then_some(u16::MAX.into()),
        };
        Adapter { info, handle, queue_family: family.unwrap_or_default() as u32 }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: a `Device` keeps its instance alive, so all devices are destroyed by now.
        unsafe {
            if let Some((utils, messenger)) = &self.messenger {
                utils.destroy_debug_utils_messenger(*messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}

fn has_extension(offered: &[vk::ExtensionProperties], name: &CStr) -> bool {
    offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

unsafe extern "system" fn on_message(
    _: Severity,
    _: MessageType,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    log: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: Vulkan passes valid data, and the pointer that the messenger was made with.
    let (message, log) = unsafe { ((*data).message_as_c_str(), &*log.cast::<Log>()) };
    log.push(message.unwrap_or_default().to_string_lossy().into_owned());
    vk::FALSE
}
