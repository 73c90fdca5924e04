//! The window's images, and the render pass that draws to them.

use texsprite::ash::{self, khr, vk};
use texsprite::gpu_allocator::vulkan::Allocator;
use winit::dpi::PhysicalSize;

use super::memory::{Image, all_levels};
use crate::Result;

/// Every device can draw to it.
const DEPTH_FORMAT: vk::Format = vk::Format::D16_UNORM;

pub struct Swapchain {
    pub render_pass: vk::RenderPass,
    physical: vk::PhysicalDevice,
    surface: (khr::surface::Instance, vk::SurfaceKHR),
    format: vk::SurfaceFormatKHR,
    functions: khr::swapchain::Device,
    handle: vk::SwapchainKHR,
    /// The window's size that it was made for, or none if it must be made again.
    size: Option<PhysicalSize<u32>>,
    extent: vk::Extent2D,
    /// Each image's view and framebuffer, and what its presentation waits for.
    images: Vec<(vk::ImageView, vk::Framebuffer, vk::Semaphore)>,
    depth: Option<Image>,
}

impl Swapchain {
    /// # Safety
    /// The objects are alive and belong together. It takes over the surface.
    pub unsafe fn new(
        instance: &ash::Instance,
        physical: vk::PhysicalDevice,
        device: &ash::Device,
        surface: (khr::surface::Instance, vk::SurfaceKHR),
    ) -> Result<Self> {
        // SAFETY: as the caller promises.
        let formats = unsafe { surface.0.get_physical_device_surface_formats(physical, surface.1) }?;
        let is_srgb = |format: &vk::SurfaceFormatKHR| {
            [vk::Format::B8G8R8A8_SRGB, vk::Format::R8G8B8A8_SRGB].contains(&format.format)
        };
        let format = formats.into_iter().find(is_srgb).ok_or("the window has no sRGB format")?;
        let cleared = vk::AttachmentDescription::default()
            .samples(vk::SampleCountFlags::TYPE_1)
            .load_op(vk::AttachmentLoadOp::CLEAR)
            .stencil_load_op(vk::AttachmentLoadOp::DONT_CARE);
        let color = [vk::AttachmentReference { attachment: 0, layout: vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL }];
        let depth =
            vk::AttachmentReference { attachment: 1, layout: vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL };
        let attachments = [
            cleared.format(format.format).final_layout(vk::ImageLayout::PRESENT_SRC_KHR),
            cleared.format(DEPTH_FORMAT).store_op(vk::AttachmentStoreOp::DONT_CARE).final_layout(depth.layout),
        ];
        let subpass = [vk::SubpassDescription::default().color_attachments(&color).depth_stencil_attachment(&depth)];
        let stages = vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT
            | vk::PipelineStageFlags::EARLY_FRAGMENT_TESTS
            | vk::PipelineStageFlags::LATE_FRAGMENT_TESTS;
        let writes = vk::AccessFlags::COLOR_ATTACHMENT_WRITE | vk::AccessFlags::DEPTH_STENCIL_ATTACHMENT_WRITE;
        // After the image is acquired, and after the last frame's use of the depth buffer.
        let acquired = [vk::SubpassDependency::default()
            .src_subpass(vk::SUBPASS_EXTERNAL)
            .src_stage_mask(stages)
            .src_access_mask(writes)
            .dst_stage_mask(stages)
            .dst_access_mask(writes)];
        let info =
            vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpass).dependencies(&acquired);
        Ok(Self {
            // SAFETY: the reference is within the attachments.
            render_pass: unsafe { device.create_render_pass(&info, None) }?,
            physical,
            surface,
            format,
            functions: khr::swapchain::Device::new(instance, device),
            handle: vk::SwapchainKHR::null(),
            size: None,
            extent: vk::Extent2D::default(),
            images: Vec::new(),
            depth: None,
        })
    }

    /// The next image, with its framebuffer and extent. None while the window is hidden or changing.
    ///
    /// # Safety
    /// The device is its own, and the semaphore is not in use.
    pub unsafe fn acquire(
        &mut self,
        device: &ash::Device,
        allocator: &mut Allocator,
        size: PhysicalSize<u32>,
        acquired: vk::Semaphore,
    ) -> Result<Option<(u32, vk::Framebuffer, vk::Extent2D)>> {
        // SAFETY: as the caller promises.
        unsafe {
            if self.size != Some(size) && !self.rebuild(device, allocator, size)? {
                return Ok(None);
            }
            match self.functions.acquire_next_image(self.handle, u64::MAX, acquired, vk::Fence::null()) {
                Ok((image, _)) => Ok(Some((image, self.images[image as usize].1, self.extent))),
                Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                    self.size = None;
                    Ok(None)
                }
                Err(error) => Err(error.into()),
            }
        }
    }

    /// What the frame that draws to an image must signal.
    pub fn drawn(&self, image: u32) -> vk::Semaphore {
        self.images[image as usize].2
    }

    /// # Safety
    /// The image was acquired, and its frame submitted.
    pub unsafe fn present(&mut self, queue: vk::Queue, image: u32) -> Result {
        let (drawn, handle, image) = ([self.drawn(image)], [self.handle], [image]);
        let info = vk::PresentInfoKHR::default().wait_semaphores(&drawn).swapchains(&handle).image_indices(&image);
        // SAFETY: as the caller promises.
        match unsafe { self.functions.queue_present(queue, &info) } {
            Ok(false) => {}
            Ok(true) | Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => self.size = None,
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }

    /// False if the window has no pixels.
    ///
    /// # Safety
    /// The device is its own.
    unsafe fn rebuild(
        &mut self,
        device: &ash::Device,
        allocator: &mut Allocator,
        size: PhysicalSize<u32>,
    ) -> Result<bool> {
        // SAFETY: the device is idle before anything is destroyed, and what is made suits the surface.
        unsafe {
            let offer = self.surface.0.get_physical_device_surface_capabilities(self.physical, self.surface.1)?;
            let own = vk::Extent2D { width: size.width, height: size.height };
            let extent = if offer.current_extent.width == u32::MAX { own } else { offer.current_extent };
            if extent.width == 0 || extent.height == 0 {
                return Ok(false);
            }
            device.device_wait_idle()?;
            self.release(device, allocator);
            let info = vk::SwapchainCreateInfoKHR::default()
                .surface(self.surface.1)
                .min_image_count(offer.min_image_count)
                .image_format(self.format.format)
                .image_color_space(self.format.color_space)
                .image_extent(extent)
                .image_array_layers(1)
                .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
                .pre_transform(offer.current_transform)
                .composite_alpha(vk::CompositeAlphaFlagsKHR::OPAQUE)
                .present_mode(vk::PresentModeKHR::FIFO);
            (self.handle, self.size, self.extent) = (self.functions.create_swapchain(&info, None)?, Some(size), extent);
            let usage = vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT;
            let depth = self.depth.insert(Image::new(device, allocator, DEPTH_FORMAT, extent, 1, usage)?).view;
            for image in self.functions.get_swapchain_images(self.handle)? {
                let whole = all_levels(vk::ImageAspectFlags::COLOR);
                let info = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D);
                let views =
                    [device.create_image_view(&info.format(self.format.format).subresource_range(whole), None)?, depth];
                let info =
                    vk::FramebufferCreateInfo::default().render_pass(self.render_pass).attachments(&views).layers(1);
                let framebuffer = device.create_framebuffer(&info.width(extent.width).height(extent.height), None)?;
                self.images.push((views[0], framebuffer, device.create_semaphore(&Default::default(), None)?));
            }
            Ok(true)
        }
    }

    /// # Safety
    /// The device is its own, and idle.
    unsafe fn release(&mut self, device: &ash::Device, allocator: &mut Allocator) {
        // SAFETY: as the caller promises.
        unsafe {
            for (view, framebuffer, drawn) in self.images.drain(..) {
                device.destroy_semaphore(drawn, None);
                device.destroy_framebuffer(framebuffer, None);
                device.destroy_image_view(view, None);
            }
            self.depth.take().into_iter().for_each(|depth| depth.destroy(device, allocator));
            self.functions.destroy_swapchain(std::mem::take(&mut self.handle), None);
        }
    }

    /// # Safety
    /// The device is its own, and idle.
    pub unsafe fn destroy(&mut self, device: &ash::Device, allocator: &mut Allocator) {
        // SAFETY: as the caller promises.
        unsafe {
            self.release(device, allocator);
            device.destroy_render_pass(self.render_pass, None);
            self.surface.0.destroy_surface(self.surface.1, None);
        }
    }
}
