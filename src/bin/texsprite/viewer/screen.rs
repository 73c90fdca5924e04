//! The window's frames: the scene's picture, and the panels over it.

use std::sync::{Arc, Mutex};

use egui::{ClippedPrimitive, TexturesDelta};
use egui_ash_renderer::allocator::GpuAllocator;
use egui_ash_renderer::{Options, RenderMode};
use texsprite::Result;
use texsprite::ash::prelude::VkResult;
use texsprite::ash::vk::{self, AccessFlags, ImageLayout, PipelineStageFlags};
use texsprite::ash::{self, khr};
use texsprite::glam::UVec2;
use texsprite::render::Device;
use winit::window::Window;

use super::errors::cannot;
use super::swapchain::{Image, Swapchain, WHOLE};
use super::textures::Textures;

const IN_FLIGHT: usize = 2;

/// An image that is ready for transfers to read, with its size and its place in the window.
#[derive(Clone, Copy)]
pub struct Picture {
    pub image: vk::Image,
    pub size: UVec2,
    pub corner: UVec2,
}

#[derive(Clone, Copy, Default)]
struct Frame {
    commands: vk::CommandBuffer,
    acquired: vk::Semaphore,
    done: vk::Fence,
}

pub struct Screen<'d> {
    device: &'d Device,
    panels: egui_ash_renderer::Renderer<GpuAllocator>,
    textures: Textures,
    swapchain: Swapchain<'d>,
    pool: vk::CommandPool,
    /// The next is the first.
    frames: [Frame; IN_FLIGHT],
}

impl<'d> Screen<'d> {
    /// # Safety
    /// The surface is the device's, which it takes over. Only this thread uses the device.
    pub unsafe fn new(device: &'d Device, surfaces: khr::surface::Instance, surface: vk::SurfaceKHR) -> Result<Self> {
        // SAFETY: as the caller promises, and dropping `Self` idles the device first.
        let swapchain = unsafe { Swapchain::new(device, surfaces, surface) }?;
        let panels = egui_ash_renderer::Renderer::with_gpu_allocator(
            Arc::new(Mutex::new(device.allocator()?)),
            device.store_desc().device.clone(),
            RenderMode::RenderPass(swapchain.render_pass),
            Options { in_flight_frames: IN_FLIGHT, srgb_framebuffer: true, ..Options::default() },
        );
        let (panels, (textures, pool, frames)) = (panels.map_err(cannot("prepare the panels"))?, Default::default());
        let mut screen = Self { device, panels, textures, swapchain, pool, frames };
        screen.make_frames().map_err(cannot("prepare the window's frames")).map(|()| screen)
    }

    fn raw(&self) -> &'d ash::Device {
        self.device.store_desc().device
    }

    fn make_frames(&mut self) -> VkResult<()> {
        let (device, flags) = (self.raw(), vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(self.device.queue_family()).flags(flags);
        // SAFETY: the family is the device's. Each object is kept as soon as it is made.
        unsafe {
            self.pool = device.create_command_pool(&info, None)?;
            for frame in &mut self.frames {
                let request = vk::CommandBufferAllocateInfo::default().command_pool(self.pool).command_buffer_count(1);
                frame.commands = device.allocate_command_buffers(&request)?[0];
                frame.acquired = device.create_semaphore(&Default::default(), None)?;
                frame.done =
                    device.create_fence(&vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED), None)?;
            }
        }
        Ok(())
    }

    /// Of a texture.
    pub fn largest_side(&self) -> usize {
        let desc = self.device.store_desc();
        // SAFETY: the handles are the device's.
        unsafe { desc.instance.get_physical_device_properties(desc.physical_device) }.limits.max_image_dimension2_d
            as usize
    }

    /// Sets textures now, and frees those that the last frame no longer showed. Few frames have either.
    pub fn update_textures(&mut self, delta: &mut TexturesDelta) -> Result<()> {
        let (set, free) = (std::mem::take(&mut delta.set), std::mem::take(&mut delta.free));
        let expired = self.textures.expire(free);
        if !set.is_empty() || !expired.is_empty() {
            // SAFETY: only this thread uses the device.
            unsafe { self.raw().device_wait_idle() }.map_err(cannot("finish a frame"))?;
        }
        expired.into_iter().try_for_each(|id| self.panels.free_texture(id)).map_err(cannot("free a texture"))?;
        for (id, deltas) in set {
            if let Some(whole) = self.textures.apply(id, deltas) {
                self.panels
                    .set_texture(self.device.queue(), self.pool, id, &whole)
                    .map_err(cannot("upload a texture"))?;
            }
        }
        Ok(())
    }

    /// Draws a frame. False if it must be done again.
    pub fn draw(
        &mut self,
        window: &Window,
        picture: Option<Picture>,
        (shapes, scale): (&[ClippedPrimitive], f32),
    ) -> Result<bool> {
        let (device, queue, Frame { commands, acquired, done }) = (self.raw(), self.device.queue(), self.frames[0]);
        // SAFETY: the frame's objects, and the panels' buffers for it, are free once its fence is signalled.
        // The stage idles the device before it destroys a picture.
        unsafe {
            device.wait_for_fences(&[done], true, u64::MAX).map_err(cannot("finish a frame"))?;
            let Some(image) = self.swapchain.acquire(UVec2::from(<[u32; 2]>::from(window.inner_size())), acquired)?
            else {
                return Ok(false);
            };
            let once = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
            device.begin_command_buffer(commands, &once).map_err(cannot("begin a frame"))?;
            fill(device, commands, image, picture);
            let pass = vk::RenderPassBeginInfo::default().render_pass(self.swapchain.render_pass);
            let pass = pass.framebuffer(image.framebuffer).render_area(image.extent.into());
            device.cmd_begin_render_pass(commands, &pass, vk::SubpassContents::INLINE);
            self.panels.cmd_draw(commands, image.extent, scale, shapes).map_err(cannot("draw the panels"))?;
            device.cmd_end_render_pass(commands);
            device.end_command_buffer(commands).map_err(cannot("record a frame"))?;

            let (waits, stages, buffers, signals) =
                ([acquired], [PipelineStageFlags::TRANSFER], [commands], [image.drawn]);
            let batch = vk::SubmitInfo::default().wait_semaphores(&waits).wait_dst_stage_mask(&stages);
            let batch = batch.command_buffers(&buffers).signal_semaphores(&signals);
            device.reset_fences(&[done]).map_err(cannot("reset a fence"))?;
            device.queue_submit(queue, &[batch], done).map_err(cannot("submit a frame"))?;
            // In step with the panels' own ring, which turns only when there are shapes.
            self.frames.rotate_left(usize::from(!shapes.is_empty()));
            // No earlier: Wayland then holds back every redraw until something is presented.
            window.pre_present_notify();
            let shown = self.swapchain.present(queue, image)?;
            self.device.check().map(|()| shown)
        }
    }
}

/// Clears an acquired image, and copies the picture in.
///
/// # Safety
/// The commands are recording, and will wait for the image at the transfer stage.
unsafe fn fill(device: &ash::Device, commands: vk::CommandBuffer, image: Image, picture: Option<Picture>) {
    let (transfer, written) = (PipelineStageFlags::TRANSFER, ImageLayout::TRANSFER_DST_OPTIMAL);
    let barrier = |from: ImageLayout, access: AccessFlags| {
        let change = vk::ImageMemoryBarrier::default().image(image.handle).subresource_range(WHOLE);
        let change =
            change.src_queue_family_index(vk::QUEUE_FAMILY_IGNORED).dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED);
        let change = change
            .old_layout(from)
            .new_layout(written)
            .src_access_mask(access)
            .dst_access_mask(AccessFlags::TRANSFER_WRITE);
        // SAFETY: as the caller promises.
        unsafe { device.cmd_pipeline_barrier(commands, transfer, transfer, Default::default(), &[], &[], &[change]) };
    };
    barrier(ImageLayout::UNDEFINED, AccessFlags::empty());
    // The panels' own grey, since they may leave a pixel between them.
    let grey = vk::ClearColorValue { float32: [0.0135, 0.0135, 0.0135, 1.0] };
    // SAFETY: the image is in that layout.
    unsafe { device.cmd_clear_color_image(commands, image.handle, written, &grey, &[WHOLE]) };

    let Some(Picture { image: source, size, corner }) = picture else { return };
    let size = size.min(UVec2::new(image.extent.width, image.extent.height).saturating_sub(corner));
    let span =
        |low: UVec2| [(low, 0), (low + size, 1)].map(|(at, z)| vk::Offset3D { x: at.x as i32, y: at.y as i32, z });
    let level = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
    let blit = vk::ImageBlit {
        src_subresource: level,
        src_offsets: span(UVec2::ZERO),
        dst_subresource: level,
        dst_offsets: span(corner),
    };
    if size.min_element() > 0 {
        barrier(written, AccessFlags::TRANSFER_WRITE);
        // SAFETY: both spans are within their images, and every device can blit between 8-bit sRGB formats.
        unsafe {
            device.cmd_blit_image(
                commands,
                source,
                ImageLayout::TRANSFER_SRC_OPTIMAL,
                image.handle,
                written,
                &[blit],
                vk::Filter::NEAREST,
            )
        };
    }
}

impl Drop for Screen<'_> {
    fn drop(&mut self) {
        let device = self.raw();
        // SAFETY: after the wait nothing is in use, even on a lost device. Null handles are ignored.
        unsafe {
            device.device_wait_idle().ok();
            for Frame { acquired, done, .. } in self.frames {
                device.destroy_semaphore(acquired, None);
                device.destroy_fence(done, None);
            }
            device.destroy_command_pool(self.pool, None);
        }
    }
}
