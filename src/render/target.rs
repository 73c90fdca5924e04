//! The offscreen colour and depth images, their render pass, and reading the image back.

use std::ops::Range;

use ash::vk::{self, ImageLayout, ImageUsageFlags, SampleCountFlags};
use glam::{UVec2, Vec4};

use super::Device;
use super::queue::Submitter;
use crate::base::color::{decode_straight, encode_straight, premultiply, straighten};
use crate::base::error::ensure;
use crate::gpu::MemoryUsage;
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::factory::{Factory, color_level, image_2d};
use crate::gpu::objects::Buffer;
use crate::gpu::raster::{band, cleared};
use crate::{Error, Picture, Result};

/// 8192². With several samples a pixel, a software driver then takes 2 GiB.
const MAX_PIXELS: u64 = 1 << 26;

const COLOR_FORMAT: vk::Format = vk::Format::R8G8B8A8_SRGB;

pub(super) struct Target {
    pub(super) size: UVec2,
    /// With more than one sample, the images hold premultiplied colour, so that it can be averaged.
    pub(super) samples: SampleCountFlags,
    pub(super) render_pass: vk::RenderPass,
    /// The same, but it keeps the rows that it does not draw.
    later_pass: vk::RenderPass,
    framebuffer: vk::Framebuffer,
    pub(super) color: vk::Image,
    readback: Buffer,
}

impl Target {
    pub(super) fn new(device: &Device, factory: &mut Factory<'_>, size: UVec2, msaa: u32) -> Result<Self> {
        ensure!(size.min_element() > 0, "a {}×{} picture has no pixels", size.x, size.y);
        let limits = &device.limits;
        let most = limits.max_framebuffer_width.min(limits.max_framebuffer_height).min(limits.max_image_dimension2_d);
        if size.max_element() > most {
            return Err(Error::Limit(format!(
                "a {}×{} picture is too large: this device allows a side of {most}",
                size.x, size.y
            )));
        }
        if size.as_u64vec2().element_product() * u64::from(msaa.max(2) / 2) > MAX_PIXELS {
            return Err(Error::Limit(format!(
                "a {}×{} picture is too large: the limit is {MAX_PIXELS} pixels, and twice as many MSAA samples",
                size.x, size.y
            )));
        }

        let offered = (limits.framebuffer_color_sample_counts & limits.framebuffer_depth_sample_counts).as_raw();
        let counts: Vec<u32> = (0..=SampleCountFlags::TYPE_64.as_raw().ilog2())
            .map(|bit| 1 << bit)
            .filter(|count| offered & count != 0)
            .collect();
        ensure!(counts.contains(&msaa), "msaa is {msaa}: on this device it must be one of {counts:?}");

        let depth_format = depth_format(device);
        let (samples, single) = (SampleCountFlags::from_raw(msaa), SampleCountFlags::TYPE_1);
        let mut image = |name, format, usage, aspect, samples| {
            let info = image_2d(format, size, 1, usage).samples(samples);
            // SAFETY: the device can draw to both formats, and the size is within its limits.
            unsafe { factory.image(name, &info, vk::ImageViewType::TYPE_2D, aspect) }
        };
        let color_usage = ImageUsageFlags::COLOR_ATTACHMENT | ImageUsageFlags::TRANSFER_SRC;
        let (color, color_view) =
            image("the colour target", COLOR_FORMAT, color_usage, vk::ImageAspectFlags::COLOR, single)?;
        let (_, depth_view) = image(
            "the depth buffer",
            depth_format,
            ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT,
            vk::ImageAspectFlags::DEPTH,
            samples,
        )?;

        let mut views = vec![color_view, depth_view];
        if samples != single {
            let usage = ImageUsageFlags::COLOR_ATTACHMENT;
            views[0] =
                image("the multisampled colour target", COLOR_FORMAT, usage, vk::ImageAspectFlags::COLOR, samples)?.1;
            views.push(color_view);
        }

        let later_pass = render_pass(factory, depth_format, samples, ImageLayout::TRANSFER_SRC_OPTIMAL)?;
        let render_pass = render_pass(factory, depth_format, samples, ImageLayout::UNDEFINED)?;
        // SAFETY: the views match the render pass's attachments.
        let framebuffer = unsafe { factory.framebuffer(render_pass, &views, size) }?;
        let bytes = 4 * size.x as usize * size.y as usize;
        let readback =
            factory.buffer("the readback buffer", bytes, vk::BufferUsageFlags::TRANSFER_DST, MemoryUsage::Readback)?;
        Ok(Self { size, samples, render_pass, later_pass, framebuffer, color, readback })
    }

    /// Clears some rows of the images, and runs `draw` on them in the render pass.
    ///
    /// # Safety
    /// The commands are recording, and what `draw` records is valid in the pass. The rows above have been drawn.
    pub(super) unsafe fn pass(&self, commands: Commands<'_>, rows: Range<u32>, background: Vec4, draw: impl FnOnce()) {
        let background = if self.samples == SampleCountFlags::TYPE_1 { background } else { premultiply(background) };
        let clears = [
            vk::ClearValue { color: vk::ClearColorValue { float32: background.into() } },
            vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: 0.0, stencil: 0 } },
        ];
        let (pass, area) = (if rows.start == 0 { self.render_pass } else { self.later_pass }, band(self.size.x, rows));
        let begin = vk::RenderPassBeginInfo::default()
            .render_pass(pass)
            .framebuffer(self.framebuffer)
            .render_area(area)
            .clear_values(&clears);
        // SAFETY: as the caller promises.
        unsafe {
            commands.device.cmd_begin_render_pass(commands.buffer, &begin, vk::SubpassContents::INLINE);
            let viewport = vk::Viewport::default().width(self.size.x as f32).height(self.size.y as f32).max_depth(1.0);
            commands.device.cmd_set_viewport(commands.buffer, 0, &[viewport]);
            commands.device.cmd_set_scissor(commands.buffer, 0, &[area]);
            draw();
            commands.device.cmd_end_render_pass(commands.buffer);
        }
    }

    /// # Safety
    /// A pass has been submitted.
    pub(super) unsafe fn read(&mut self, submitter: Submitter<'_>) -> Result<Picture> {
        let all = vk::BufferImageCopy::default()
            .image_subresource(color_level(0))
            .image_extent(band(self.size.x, 0..self.size.y).extent.into());
        // SAFETY: a pass leaves the image in this layout, and the buffer is read after the copy is done.
        let pixels: &[[u8; 4]] = unsafe {
            submitter.run(|commands| {
                let layout = ImageLayout::TRANSFER_SRC_OPTIMAL;
                commands.barrier(Access::TRANSFER, Access::TRANSFER);
                commands.device.cmd_copy_image_to_buffer(
                    commands.buffer,
                    self.color,
                    layout,
                    self.readback.handle,
                    &[all],
                );
                commands.barrier(Access::TRANSFER, Access::HOST_READ);
                Ok(())
            })?;
            self.readback.bytes().as_chunks().0
        };
        let width = self.size.x as usize;
        Ok(Picture::from_fn(self.size, |x, y| {
            let pixel = pixels[y as usize * width + x as usize];
            let straight = self.samples == SampleCountFlags::TYPE_1 || pixel[3] == 255;
            if straight { pixel } else { encode_straight(straighten(decode_straight(pixel))) }
        }))
    }
}

/// A 32-bit float format, or else a 24-bit one. Vulkan guarantees one of the two.
fn depth_format(device: &Device) -> vk::Format {
    // SAFETY: the physical device is the instance's.
    let float = unsafe {
        device.instance.raw.get_physical_device_format_properties(device.adapter.handle, vk::Format::D32_SFLOAT)
    };
    let usable = float.optimal_tiling_features.contains(vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT);
    if usable { vk::Format::D32_SFLOAT } else { vk::Format::X8_D24_UNORM_PACK32 }
}

/// `before` is the layout that the colour image comes in.
fn render_pass(
    factory: &mut Factory<'_>,
    depth_format: vk::Format,
    samples: SampleCountFlags,
    before: ImageLayout,
) -> Result<vk::RenderPass> {
    let (kept, dropped) = (vk::AttachmentStoreOp::STORE, vk::AttachmentStoreOp::DONT_CARE);
    let output =
        cleared(COLOR_FORMAT, SampleCountFlags::TYPE_1, kept, ImageLayout::TRANSFER_SRC_OPTIMAL).initial_layout(before);
    let mut attachments =
        vec![output, cleared(depth_format, samples, dropped, ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL)];
    let color = [vk::AttachmentReference { attachment: 0, layout: ImageLayout::COLOR_ATTACHMENT_OPTIMAL }];
    let depth = vk::AttachmentReference { attachment: 1, layout: ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL };
    let resolved = [vk::AttachmentReference { attachment: 2, ..color[0] }];
    let mut subpass = vk::SubpassDescription::default().color_attachments(&color).depth_stencil_attachment(&depth);
    if samples != SampleCountFlags::TYPE_1 {
        attachments[0] = cleared(COLOR_FORMAT, samples, dropped, ImageLayout::COLOR_ATTACHMENT_OPTIMAL);
        attachments.push(output.load_op(vk::AttachmentLoadOp::DONT_CARE));
        subpass = subpass.resolve_attachments(&resolved);
    }
    // SAFETY: the references are within the attachments.
    unsafe { factory.render_pass(&attachments, subpass) }
}
