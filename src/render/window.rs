//! What the editor's window needs of a device and a renderer. It is no part of the library's interface.

use std::ffi::c_char;

use ash::prelude::VkResult;
use ash::{khr, vk};
use glam::UVec2;
use gpu_allocator::vulkan::Allocator;

use super::instance::Instance;
use super::target::Target;
use super::view::Sample;
use super::{Device, DeviceOptions, FrameStats, Renderer};
use crate::gpu::Checked;
use crate::gpu::objects::Maker;
use crate::scene::Scene;
use crate::{Error, Picture, Result};

#[doc(hidden)]
impl Device {
    /// Opens a device that can present to the surface, which the caller destroys before the device.
    ///
    /// # Safety
    /// `extensions` are those that `make_surface` needs, and it makes a surface of the instance.
    pub unsafe fn for_window(
        options: &DeviceOptions,
        extensions: &[*const c_char],
        make_surface: impl FnOnce(&ash::Entry, &ash::Instance) -> VkResult<vk::SurfaceKHR>,
    ) -> Result<(Self, khr::surface::Instance, vk::SurfaceKHR)> {
        let instance = Instance::new(options.validate, extensions)?;
        let mut adapters = instance.adapters()?;
        let functions = khr::surface::Instance::new(&instance.entry, &instance.raw);
        let surface = make_surface(&instance.entry, &instance.raw).or_cannot("draw to the window")?;
        for adapter in &mut adapters {
            // SAFETY: the device, its family and the surface are all this instance's.
            let presents =
                unsafe { functions.get_physical_device_surface_support(adapter.handle, adapter.queue_family, surface) };
            adapter.info.usable &= presents == Ok(true) && instance.offers(adapter.handle, khr::swapchain::NAME);
        }
        match Self::open(&instance, adapters, options, &[khr::swapchain::NAME]) {
            Ok(finish) => Ok((finish(instance), functions, surface)),
            Err(error) => {
                // SAFETY: nothing uses it.
                unsafe { functions.destroy_surface(surface, None) };
                Err(Error::vulkan(format!("nothing can draw to the window: {error}")))
            }
        }
    }

    /// The one queue, for a thread that no renderer's call runs beside.
    pub fn queue(&self) -> vk::Queue {
        *self.lock_queue()
    }

    pub fn new_allocator(&self) -> Result<Allocator> {
        self.allocator()
    }

    /// Fails if validation has said anything since the last check.
    pub fn check(&self) -> Result<()> {
        self.instance.log.check()
    }
}

#[doc(hidden)]
impl Renderer<'_> {
    /// Starts a frame after the last one is done, and does not wait for it.
    pub fn submit(&mut self, scene: &mut Scene) -> Result<()> {
        self.submit_sample(scene, Sample::new(0, 1))
    }

    /// Waits for that frame, if there is one.
    pub fn finish(&mut self) -> Result<Option<FrameStats>> {
        self.finish_frame()
    }

    /// One of the samples that [`Self::render`] averages.
    pub fn render_one(&mut self, scene: &mut Scene, index: u32) -> Result<Picture> {
        self.render_sample(scene, index)
    }

    /// The sRGB image that frames leave ready for transfers to read, and its size.
    pub fn image(&self) -> (vk::Image, UVec2) {
        (self.target.color, self.target.size)
    }

    /// Draws to a new image from now on.
    ///
    /// # Safety
    /// No pending command of the caller's reads the old one.
    pub unsafe fn resize(&mut self, size: UVec2) -> Result<()> {
        self.finish_frame()?;
        let (device, msaa) = (self.device, self.options.msaa);
        let make = |maker: &mut Maker<'_>| Target::new(device, maker, size, msaa);
        let (target, objects) = Maker::all_or_nothing(&device.raw, &mut self.allocator, make)?;
        (self.target, self.options.size) = (target, size);
        // SAFETY: as the caller promises, and our own frame is done.
        unsafe { std::mem::replace(&mut self.target_objects, objects).destroy(&device.raw, &mut self.allocator) };
        Ok(())
    }
}
