//! Opening a device that can draw to a window.

use std::ffi::CStr;
use std::sync::Arc;

use texsprite::ash::{khr, vk};
use texsprite::render::hook::Instance;
use texsprite::render::{Device, DeviceOptions};
use texsprite::{Error, Result};
use winit::raw_window_handle::{RawDisplayHandle, RawWindowHandle};

use super::errors::cannot;

/// Returns the device, and the window's surface with its functions.
///
/// # Safety
/// The window outlives the surface, and the caller destroys the surface before the device.
pub unsafe fn open(
    options: &DeviceOptions,
    display: RawDisplayHandle,
    window: RawWindowHandle,
) -> Result<(Device, khr::surface::Instance, vk::SurfaceKHR)> {
    let names = ash_window::enumerate_required_extensions(display).map_err(cannot("draw to the window"))?;
    // SAFETY: they are static strings that end in a zero.
    let extensions: Vec<&CStr> = names.iter().map(|&name| unsafe { CStr::from_ptr(name) }).collect();
    let instance = Arc::new(Instance::new(options.validate, &extensions)?);
    let mut adapters = instance.adapters()?;
    let functions = khr::surface::Instance::new(&instance.entry, &instance.raw);
    // SAFETY: as the caller promises, and the instance has the extensions. The adapters and the surface are its own,
    // and it outlives the surface even if no device opens.
    unsafe {
        let surface = ash_window::create_surface(&instance.entry, &instance.raw, display, window, None)
            .map_err(cannot("draw to the window"))?;
        for adapter in &mut adapters {
            let presents = functions.get_physical_device_surface_support(adapter.handle, adapter.queue_family, surface);
            adapter.info.usable &= presents == Ok(true) && instance.offers(adapter.handle, khr::swapchain::NAME);
        }
        match Device::open(instance.clone(), adapters, options, &[khr::swapchain::NAME]) {
            Ok(device) => Ok((device, functions, surface)),
            Err(error) => {
                functions.destroy_surface(surface, None);
                Err(Error::vulkan(format!("nothing can draw to the window: {error}")))
            }
        }
    }
}
