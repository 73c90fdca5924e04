//! The window's images, and the render pass that draws the panels over them.

use texsprite::ash::prelude::VkResult;
use texsprite::ash::{self, khr, vk};
use texsprite::glam::UVec2;
use texsprite::render::Device;
use texsprite::{Error, Result};

use super::errors::cannot;

/// The scene's picture is copied in, which a window's own pipeline could only make slower.
const USAGE: vk::ImageUsageFlags = vk::ImageUsageFlags::from_raw(
    vk::ImageUsageFlags::COLOR_ATTACHMENT.as_raw() | vk::ImageUsageFlags::TRANSFER_DST.as_raw(),
);

pub const WHOLE: vk::ImageSubresourceRange = vk::ImageSubresourceRange {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    base_mip_level: 0,
    level_count: 1,
    base_array_layer: 0,
    layer_count: 1,
};

#[derive(Clone, Copy, Default)]
pub struct Image {
    pub index: u32,
    pub handle: vk::Image,
    pub extent: vk::Extent2D,
    view: vk::ImageView,
    pub framebuffer: vk::Framebuffer,
    /// What its presentation waits for. That is over only when the image is acquired again, so each has its own.
    pub drawn: vk::Semaphore,
}

pub struct Swapchain<'d> {
    /// It takes an image from transfers, and leaves it ready to present.
    pub render_pass: vk::RenderPass,
    device: &'d ash::Device,
    physical: vk::PhysicalDevice,
    surfaces: khr::surface::Instance,
    surface: vk::SurfaceKHR,
    format: vk::SurfaceFormatKHR,
    functions: khr::swapchain::Device,
    handle: vk::SwapchainKHR,
    images: Vec<Image>,
    /// The window's size that it was made for, or none if it must be made again.
    size: Option<UVec2>,
}

impl<'d> Swapchain<'d> {
    /// # Safety
    /// The surface is the device's, which it takes over. It is dropped while the device is idle.
    pub unsafe fn new(device: &'d Device, surfaces: khr::surface::Instance, surface: vk::SurfaceKHR) -> Result<Self> {
        let desc = device.store_desc();
        let (render_pass, format, handle, images, size) = Default::default();
        let (device, physical, functions) =
            (desc.device, desc.physical_device, khr::swapchain::Device::new(desc.instance, desc.device));
        let mut own =
            Self { render_pass, device, physical, surfaces, surface, format, functions, handle, images, size };

        // SAFETY: as the caller promises.
        let formats = unsafe { own.surfaces.get_physical_device_surface_formats(physical, surface) };
        let suits = |offer: &vk::SurfaceFormatKHR| {
            [vk::Format::B8G8R8A8_SRGB, vk::Format::R8G8B8A8_SRGB].contains(&offer.format)
                && offer.color_space == vk::ColorSpaceKHR::SRGB_NONLINEAR
        };
        let format = formats.map_err(cannot("list the window's formats"))?.into_iter().find(suits);
        own.format = format.ok_or_else(|| Error::vulkan("the window offers no 8-bit sRGB format".into()))?;

        let attachments = [vk::AttachmentDescription::default()
            .format(own.format.format)
            .samples(vk::SampleCountFlags::TYPE_1)
            .load_op(vk::AttachmentLoadOp::LOAD)
            .stencil_load_op(vk::AttachmentLoadOp::DONT_CARE)
            .stencil_store_op(vk::AttachmentStoreOp::DONT_CARE)
            .initial_layout(vk::ImageLayout::TRANSFER_DST_OPTIMAL)
            .final_layout(vk::ImageLayout::PRESENT_SRC_KHR)];
        let color = [vk::AttachmentReference { attachment: 0, layout: vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL }];
        let subpasses = [vk::SubpassDescription::default().color_attachments(&color)];
        let after_transfers = [vk::SubpassDependency::default()
            .src_subpass(vk::SUBPASS_EXTERNAL)
            .src_stage_mask(vk::PipelineStageFlags::TRANSFER)
            .src_access_mask(vk::AccessFlags::TRANSFER_WRITE)
            .dst_stage_mask(vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT)
            .dst_access_mask(vk::AccessFlags::COLOR_ATTACHMENT_READ | vk::AccessFlags::COLOR_ATTACHMENT_WRITE)];
        let info = vk::RenderPassCreateInfo::default()
            .attachments(&attachments)
            .subpasses(&subpasses)
            .dependencies(&after_transfers);
        // SAFETY: the reference is within the attachments.
        own.render_pass = unsafe { device.create_render_pass(&info, None) }.map_err(cannot("create a render pass"))?;
        Ok(own)
    }

    /// The next image for a window of this size. None while the window is changing.
    ///
    /// # Safety
    /// The semaphore is not signalled, and nothing waits for it.
    pub unsafe fn acquire(&mut self, size: UVec2, acquired: vk::Semaphore) -> Result<Option<Image>> {
        if self.size != Some(size) && !self.rebuild(size)? {
            return Ok(None);
        }
        // Within a second, so that a compositor which holds every image cannot hang the editor.
        // SAFETY: as the caller promises.
        match unsafe { self.functions.acquire_next_image(self.handle, 1_000_000_000, acquired, vk::Fence::null()) } {
            Ok((index, _)) => Ok(Some(self.images[index as usize])),
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(None),
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                self.size = None;
                Ok(None)
            }
            Err(error) => Err(cannot("get the window's next image")(error)),
        }
    }

    /// False if it may not have been shown, or not as it should.
    ///
    /// # Safety
    /// The image was acquired, and a frame that signals its semaphore was submitted.
    pub unsafe fn present(&mut self, queue: vk::Queue, image: Image) -> Result<bool> {
        let (drawn, handle, index) = ([image.drawn], [self.handle], [image.index]);
        let info = vk::PresentInfoKHR::default().wait_semaphores(&drawn).swapchains(&handle).image_indices(&index);
        // SAFETY: as the caller promises.
        let presented = unsafe { self.functions.queue_present(queue, &info) };
        self.size = self.size.filter(|_| presented == Ok(false));
        match presented {
            // One that is only suboptimal was shown, and some systems say so for ever.
            Ok(_) => Ok(true),
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => Ok(false),
            Err(error) => Err(cannot("show a frame")(error)),
        }
    }

    /// False if the window has no pixels.
    fn rebuild(&mut self, size: UVec2) -> Result<bool> {
        // SAFETY: the surface is the device's.
        let offer = unsafe { self.surfaces.get_physical_device_surface_capabilities(self.physical, self.surface) };
        let offer = offer.map_err(cannot("measure the window"))?;
        let [current, least, most] = [offer.current_extent, offer.min_image_extent, offer.max_image_extent]
            .map(|own| UVec2::new(own.width, own.height));
        // On Wayland, the swapchain gives the window its size.
        let extent = if current.x == u32::MAX { size.max(least).min(most) } else { current };
        if extent.min_element() == 0 {
            return Ok(false);
        }
        if !offer.supported_usage_flags.contains(USAGE) {
            return Err(Error::vulkan("the window's images cannot be copied to".into()));
        }
        let (opaque, offered) = (vk::CompositeAlphaFlagsKHR::OPAQUE, offer.supported_composite_alpha);
        let first = vk::CompositeAlphaFlagsKHR::from_raw(offered.as_raw() & offered.as_raw().wrapping_neg());
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(self.surface)
            .min_image_count((offer.min_image_count + 1).min(offer.max_image_count.wrapping_sub(1).saturating_add(1)))
            .image_format(self.format.format)
            .image_color_space(self.format.color_space)
            .image_extent(vk::Extent2D { width: extent.x, height: extent.y })
            .image_array_layers(1)
            .image_usage(USAGE)
            .pre_transform(offer.current_transform)
            .composite_alpha(if offered.contains(opaque) { opaque } else { first })
            .present_mode(vk::PresentModeKHR::FIFO)
            .clipped(true)
            .old_swapchain(self.handle);
        // SAFETY: the old one is destroyed while the device is idle, and the new one suits the surface.
        unsafe {
            self.device.device_wait_idle().map_err(cannot("finish a frame"))?;
            let made = self.functions.create_swapchain(&info, None);
            self.release();
            self.handle = match made {
                Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => return Ok(false),
                made => made.map_err(cannot("create the window's images"))?,
            };
            self.adopt_images(info.image_extent).map_err(cannot("prepare the window's images"))?;
        }
        self.size = Some(size);
        Ok(true)
    }

    /// # Safety
    /// The swapchain is new, and has this extent.
    unsafe fn adopt_images(&mut self, extent: vk::Extent2D) -> VkResult<()> {
        // SAFETY: as the caller promises. Each object is kept as soon as it is made.
        unsafe {
            for (index, handle) in (0..).zip(self.functions.get_swapchain_images(self.handle)?) {
                let image = self.images.push_mut(Image { index, handle, extent, ..Image::default() });
                let info = vk::ImageViewCreateInfo::default().image(handle).view_type(vk::ImageViewType::TYPE_2D);
                image.view =
                    self.device.create_image_view(&info.format(self.format.format).subresource_range(WHOLE), None)?;
                let views = [image.view];
                let info =
                    vk::FramebufferCreateInfo::default().render_pass(self.render_pass).attachments(&views).layers(1);
                image.framebuffer =
                    self.device.create_framebuffer(&info.width(extent.width).height(extent.height), None)?;
                image.drawn = self.device.create_semaphore(&Default::default(), None)?;
            }
        }
        Ok(())
    }

    /// # Safety
    /// The device is idle.
    unsafe fn release(&mut self) {
        self.size = None;
        // SAFETY: as the caller promises. Null handles are ignored.
        unsafe {
            self.functions.destroy_swapchain(std::mem::take(&mut self.handle), None);
            for Image { view, framebuffer, drawn, .. } in self.images.drain(..) {
                self.device.destroy_semaphore(drawn, None);
                self.device.destroy_framebuffer(framebuffer, None);
                self.device.destroy_image_view(view, None);
            }
        }
    }
}

impl Drop for Swapchain<'_> {
    fn drop(&mut self) {
        // SAFETY: as the caller of `new` has promised.
        unsafe {
            self.release();
            self.device.destroy_render_pass(self.render_pass, None);
            self.surfaces.destroy_surface(self.surface, None);
        }
    }
}
