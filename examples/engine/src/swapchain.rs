//! The window's images, and the render pass that draws to them.

use texsprite::ash::{self, khr, vk};
use winit::dpi::PhysicalSize;

use crate::Result;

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
        let attachments = [vk::AttachmentDescription::default()
            .format(format.format)
            .samples(vk::SampleCountFlags::TYPE_1)
            .load_op(vk::AttachmentLoadOp::CLEAR)
            .stencil_load_op(vk::AttachmentLoadOp::DONT_CARE)
            .final_layout(vk::ImageLayout::PRESENT_SRC_KHR)];
        let color = [vk::AttachmentReference { attachment: 0, layout: vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL }];
        let subpass = [vk::SubpassDescription::default().color_attachments(&color)];
        let acquired = [vk::SubpassDependency::default()
            .src_subpass(vk::SUBPASS_EXTERNAL)
            .src_stage_mask(vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT)
            .dst_stage_mask(vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT)
            .dst_access_mask(vk::AccessFlags::COLOR_ATTACHMENT_WRITE)];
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
        })
    }

    /// The next image, with its framebuffer and extent. None while the window is hidden or changing.
    ///
    /// # Safety
    /// The device is its own, and the semaphore is not in use.
    pub unsafe fn acquire(
        &mut self,
        device: &ash::Device,
        size: PhysicalSize<u32>,
        acquired: vk::Semaphore,
    ) -> Result<Option<(u32, vk::Framebuffer, vk::Extent2D)>> {
        // SAFETY: as the caller promises.
        unsafe {
            if self.size != Some(size) && !self.rebuild(device, size)? {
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
    unsafe fn rebuild(&mut self, device: &ash::Device, size: PhysicalSize<u32>) -> Result<bool> {
        // SAFETY: the device is idle before anything is destroyed, and what is made suits the surface.
        unsafe {
            let offer = self.surface.0.get_physical_device_surface_capabilities(self.physical, self.surface.1)?;
            let own = vk::Extent2D { width: size.width, height: size.height };
            let extent = if offer.current_extent.width == u32::MAX { own } else { offer.current_extent };
            if extent.width == 0 || extent.height == 0 {
                return Ok(false);
            }
            device.device_wait_idle()?;
            self.release(device);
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
            for image in self.functions.get_swapchain_images(self.handle)? {
                let whole = vk::ImageSubresourceRange::default()
                    .aspect_mask(vk::ImageAspectFlags::COLOR)
                    .level_count(1)
                    .layer_count(1);
                let info = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D);
                let view = [device.create_image_view(&info.format(self.format.format).subresource_range(whole), None)?];
                let info =
                    vk::FramebufferCreateInfo::default().render_pass(self.render_pass).attachments(&view).layers(1);
                let framebuffer = device.create_framebuffer(&info.width(extent.width).height(extent.height), None)?;
                self.images.push((view[0], framebuffer, device.create_semaphore(&Default::default(), None)?));
            }
            Ok(true)
        }
    }

    /// # Safety
    /// The device is its own, and idle.
    unsafe fn release(&mut self, device: &ash::Device) {
        // SAFETY: as the caller promises.
        unsafe {
            for (view, framebuffer, drawn) in self.images.drain(..) {
                device.destroy_semaphore(drawn, None);
                device.destroy_framebuffer(framebuffer, None);
                device.destroy_image_view(view, None);
            }
            self.functions.destroy_swapchain(std::mem::take(&mut self.handle), None);
        }
    }

    /// # Safety
    /// The device is its own, and idle.
    pub unsafe fn destroy(&mut self, device: &ash::Device) {
        // SAFETY: as the caller promises.
        unsafe {
            self.release(device);
            device.destroy_render_pass(self.render_pass, None);
            self.surface.0.destroy_surface(self.surface.1, None);
        }
    }
}
