//! A render target with bars that rise and fall. They are drawn as clears, which need no pipeline.

use texsprite::ash::{self, vk};
use texsprite::glam::UVec2;

use super::gpu::Gpu;
use crate::Result;

pub const SCREEN_FORMAT: vk::Format = vk::Format::R8G8B8A8_SRGB;
pub const SCREEN_SIZE: UVec2 = UVec2::new(100, 64);
const BARS: u32 = 8;
/// In texels.
const BAR_WIDTH: u32 = 8;
const GAP: u32 = 4;

pub struct Screen {
    render_pass: vk::RenderPass,
    framebuffer: vk::Framebuffer,
}

impl Screen {
    /// # Safety
    /// The view is of a colour attachment with this module's format and size.
    pub unsafe fn new(gpu: &mut Gpu, view: vk::ImageView) -> Result<Self> {
        let device = &gpu.device;
        let attachment =
            vk::AttachmentDescription::default().format(SCREEN_FORMAT).samples(vk::SampleCountFlags::TYPE_1);
        let attachments =
            [attachment.load_op(vk::AttachmentLoadOp::CLEAR).final_layout(vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL)];
        let colors = [vk::AttachmentReference { attachment: 0, layout: vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL }];
        let subpasses = [vk::SubpassDescription::default().color_attachments(&colors)];
        let (sampling, drawing) =
            (vk::PipelineStageFlags::FRAGMENT_SHADER, vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT);
        let (between, write) = (vk::SubpassDependency::default(), vk::AccessFlags::COLOR_ATTACHMENT_WRITE);
        // After the last frame's lookups, and before this one's.
        let dependencies = [
            between
                .src_subpass(vk::SUBPASS_EXTERNAL)
                .src_stage_mask(sampling)
                .dst_stage_mask(drawing)
                .dst_access_mask(write),
            between
                .dst_subpass(vk::SUBPASS_EXTERNAL)
                .src_stage_mask(drawing)
                .src_access_mask(write)
                .dst_stage_mask(sampling)
                .dst_access_mask(vk::AccessFlags::SHADER_READ),
        ];
        let info = vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses);
        // SAFETY: as the caller promises.
        unsafe {
            let (render_pass, views) = (device.create_render_pass(&info.dependencies(&dependencies), None)?, [view]);
            let info = vk::FramebufferCreateInfo::default().render_pass(render_pass).attachments(&views).layers(1);
            let framebuffer = device.create_framebuffer(&info.width(SCREEN_SIZE.x).height(SCREEN_SIZE.y), None)?;
            gpu.on_drop(move |device, _| {
                device.destroy_framebuffer(framebuffer, None);
                device.destroy_render_pass(render_pass, None);
            });
            Ok(Self { render_pass, framebuffer })
        }
    }

    /// # Safety
    /// The commands are recording, outside a render pass.
    pub unsafe fn draw(&self, device: &ash::Device, commands: vk::CommandBuffer, seconds: f64) {
        let color = |float32: [f32; 4]| vk::ClearValue { color: vk::ClearColorValue { float32 } };
        let bar = |number: u32| {
            let level = 0.5 + 0.4 * (1.5 * seconds + 0.35 * f64::from(number)).sin();
            let height = (level * f64::from(SCREEN_SIZE.y - 2 * GAP)) as u32;
            let offset =
                vk::Offset2D { x: (GAP + number * (BAR_WIDTH + GAP)) as i32, y: (SCREEN_SIZE.y - GAP - height) as i32 };
            vk::ClearRect {
                rect: vk::Rect2D { offset, extent: vk::Extent2D { width: BAR_WIDTH, height } },
                base_array_layer: 0,
                layer_count: 1,
            }
        };
        let green = vk::ClearAttachment::default()
            .aspect_mask(vk::ImageAspectFlags::COLOR)
            .clear_value(color([0.02, 0.9, 0.1, 1.0]));
        let (dark, whole) =
            ([color([0.0, 0.01, 0.005, 1.0])], vk::Extent2D { width: SCREEN_SIZE.x, height: SCREEN_SIZE.y });
        let begin = vk::RenderPassBeginInfo::default().render_pass(self.render_pass).framebuffer(self.framebuffer);
        // SAFETY: as the caller promises, and every bar is within the target.
        unsafe {
            device.cmd_begin_render_pass(
                commands,
                &begin.render_area(whole.into()).clear_values(&dark),
                vk::SubpassContents::INLINE,
            );
            device.cmd_clear_attachments(commands, &[green], &Vec::from_iter((0..BARS).map(bar)));
            device.cmd_end_render_pass(commands);
        }
    }
}
