//! DebugNames for objects and passes, which RenderDoc and the validation layers show.

use std::ffi::CString;

use ash::vk;

/// Gives those names. It does nothing without `VK_EXT_debug_utils`.
#[derive(Clone, Default)]
pub(crate) struct DebugNames(Option<ash::ext::debug_utils::Device>);

impl DebugNames {
    /// # Safety
    /// The instance has the extension enabled, and the device is its own.
    pub(super) unsafe fn new(instance: &ash::Instance, device: &ash::Device) -> Self {
        Self(Some(ash::ext::debug_utils::Device::new(instance, device)))
    }

    /// # Safety
    /// The object is alive, and no other thread uses it.
    pub(super) unsafe fn object(&self, handle: impl vk::Handle, name: &str) {
        if let Some(utils) = &self.0 {
            let name = label(name);
            // SAFETY: as the caller promises. A failure only leaves the object without a name.
            let _ = unsafe {
                utils.set_debug_utils_object_name(
                    &vk::DebugUtilsObjectNameInfoEXT::default().object_handle(handle).object_name(&name),
                )
            };
        }
    }

    /// Wraps the commands that `record` records in a debug label.
    ///
    /// # Safety
    /// `commands` is recording.
    pub(super) unsafe fn pass(&self, commands: vk::CommandBuffer, name: &str, record: impl FnOnce()) {
        let Some(utils) = &self.0 else { return record() };
        // SAFETY: as the caller promises.
        unsafe {
            utils.cmd_begin_debug_utils_label(commands, &vk::DebugUtilsLabelEXT::default().label_name(&label(name)));
            record();
            utils.cmd_end_debug_utils_label(commands);
        }
    }
}

fn label(name: &str) -> CString {
    CString::new(format!("texsprite {name}")).unwrap_or_default()
}
