//! Render passes, and pipelines that draw triangles with a depth test.

use std::ops::Range;

use ash::vk::{self, ShaderStageFlags};
use glam::UVec2;

use super::Specialization;
use super::barrier::Access;
use super::factory::{Factory, PipelineOptions};
use crate::Result;

/// The state that differs between such pipelines.
#[derive(Clone, Copy)]
pub(crate) struct Raster<'a> {
    pub(crate) vertex_shader: vk::ShaderModule,
    pub(crate) fragment_shader: vk::ShaderModule,
    /// For the fragment shader.
    pub(crate) constants: &'a Specialization,
    pub(crate) input: vk::PipelineVertexInputStateCreateInfo<'a>,
    pub(crate) size: UVec2,
    pub(crate) samples: vk::SampleCountFlags,
    pub(crate) cull: vk::CullModeFlags,
    pub(crate) depth: vk::CompareOp,
    pub(crate) attachments: &'a [vk::PipelineColorBlendAttachmentState],
    pub(crate) dynamic: &'a [vk::DynamicState],
}

impl Raster<'_> {
    /// # Safety
    /// The shaders match the layout, the input and the pass.
    pub(crate) unsafe fn pipeline(
        &self,
        factory: &mut Factory<'_>,
        options: PipelineOptions,
        layout: vk::PipelineLayout,
        render_pass: vk::RenderPass,
    ) -> Result<vk::Pipeline> {
        let stage =
            |stage, module| vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main");
        let constants = self.constants.info();
        let stages = [
            stage(ShaderStageFlags::VERTEX, self.vertex_shader),
            stage(ShaderStageFlags::FRAGMENT, self.fragment_shader).specialization_info(&constants),
        ];
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewports = [vk::Viewport::default().width(self.size.x as f32).height(self.size.y as f32).max_depth(1.0)];
        let scissors = [vk::Extent2D { width: self.size.x, height: self.size.y }.into()];
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
        let raster = vk::PipelineRasterizationStateCreateInfo::default()
            .front_face(vk::FrontFace::COUNTER_CLOCKWISE)
            .cull_mode(self.cull)
            .depth_bias_enable(self.dynamic.contains(&vk::DynamicState::DEPTH_BIAS))
            .line_width(1.0);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(self.dynamic);
        let samples = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(self.samples);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(true)
            .depth_write_enable(true)
            .depth_compare_op(self.depth);
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(self.attachments);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .flags(options.flags)
            .stages(&stages)
            .vertex_input_state(&self.input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(layout)
            .render_pass(render_pass);
        // SAFETY: as the caller promises, and all that `info` points to outlives the call.
        let made = unsafe {
            factory.device.create_graphics_pipelines(options.cache, &[info], factory.allocator.host_callbacks())
        };
        factory.objects.keep(made.map(|pipelines| pipelines[0]).map_err(|(_, code)| code), "a pipeline")
    }
}

/// Some rows of an image of this width.
pub(crate) fn band(width: u32, rows: Range<u32>) -> vk::Rect2D {
    vk::Rect2D {
        offset: vk::Offset2D { x: 0, y: rows.start as i32 },
        extent: vk::Extent2D { width, height: rows.len() as u32 },
    }
}

/// An attachment that is cleared, and left in a layout.
pub(crate) fn cleared(
    format: vk::Format,
    samples: vk::SampleCountFlags,
    store: vk::AttachmentStoreOp,
    layout: vk::ImageLayout,
) -> vk::AttachmentDescription {
    vk::AttachmentDescription::default()
        .format(format)
        .samples(samples)
        .load_op(vk::AttachmentLoadOp::CLEAR)
        .store_op(store)
        .stencil_load_op(vk::AttachmentLoadOp::DONT_CARE)
        .stencil_store_op(vk::AttachmentStoreOp::DONT_CARE)
        .final_layout(layout)
}

impl Factory<'_> {
    /// One subpass, after earlier draws and transfers, and before later transfers and compute passes.
    ///
    /// # Safety
    /// Its references are within the attachments.
    pub(crate) unsafe fn render_pass(
        &mut self,
        attachments: &[vk::AttachmentDescription],
        subpass: vk::SubpassDescription<'_>,
    ) -> Result<vk::RenderPass> {
        let dependency = |from, before: Access, to, after: Access| {
            vk::SubpassDependency::default()
                .src_subpass(from)
                .src_stage_mask(before.stages)
                .src_access_mask(before.memory)
                .dst_subpass(to)
                .dst_stage_mask(after.stages)
                .dst_access_mask(after.memory)
        };
        let dependencies = [
            dependency(vk::SUBPASS_EXTERNAL, Access::DRAW.and(Access::TRANSFER), 0, Access::DRAW),
            dependency(0, Access::DRAW, vk::SUBPASS_EXTERNAL, Access::TRANSFER.and(Access::PASS)),
        ];
        let subpasses = [subpass];
        let info = vk::RenderPassCreateInfo::default()
            .attachments(attachments)
            .subpasses(&subpasses)
            .dependencies(&dependencies);
        // SAFETY: as the caller promises.
        self.objects
            .keep(unsafe { self.device.create_render_pass(&info, self.allocator.host_callbacks()) }, "a render pass")
    }

    /// # Safety
    /// The views have that size, and match the pass's attachments.
    pub(crate) unsafe fn framebuffer(
        &mut self,
        pass: vk::RenderPass,
        views: &[vk::ImageView],
        size: UVec2,
    ) -> Result<vk::Framebuffer> {
        let info = vk::FramebufferCreateInfo::default()
            .render_pass(pass)
            .attachments(views)
            .width(size.x)
            .height(size.y)
            .layers(1);
        // SAFETY: as the caller promises.
        self.objects
            .keep(unsafe { self.device.create_framebuffer(&info, self.allocator.host_callbacks()) }, "a framebuffer")
    }
}
