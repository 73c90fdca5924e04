//! Drawing the crate. It is convex, so culling takes the place of a depth buffer.

use texsprite::ash;
use texsprite::ash::vk::{self, ShaderStageFlags};

use crate::Result;
use crate::gpu::{Frame, Gpu};
use crate::world::World;

const SHADERS: [&[u8]; 3] = [
    include_bytes!(concat!(env!("OUT_DIR"), "/crate.vert.spv")),
    include_bytes!(concat!(env!("OUT_DIR"), "/crate.frag.spv")),
    include_bytes!(concat!(env!("OUT_DIR"), "/crate.frag.bindless.spv")),
];
/// The size of `Object` in the shaders.
const PUSHED: u32 = 92;

pub struct Pipeline {
    layout: vk::PipelineLayout,
    handle: vk::Pipeline,
}

impl Pipeline {
    /// `sets` are texsprite's and the engine's own, here and below.
    pub fn new(gpu: &Gpu, sets: [vk::DescriptorSetLayout; 2], constants: &vk::SpecializationInfo<'_>) -> Result<Self> {
        let device = &gpu.device;
        let push = [vk::PushConstantRange::default().stage_flags(ShaderStageFlags::ALL_GRAPHICS).size(PUSHED)];
        let layout = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&push);
        let input = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster =
            vk::PipelineRasterizationStateCreateInfo::default().cull_mode(vk::CullModeFlags::BACK).line_width(1.0);
        let samples =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let written =
            [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA)];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&written);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        // SAFETY: build.rs compiled the shaders, which match the layout.
        unsafe {
            let stage = |kind: ShaderStageFlags, spirv: &[u8]| -> Result<_> {
                let code = ash::util::read_spv(&mut std::io::Cursor::new(spirv))?;
                let module = device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None)?;
                Ok(vk::PipelineShaderStageCreateInfo::default().stage(kind).module(module).name(c"main"))
            };
            let stages = [
                stage(ShaderStageFlags::VERTEX, SHADERS[0])?,
                stage(ShaderStageFlags::FRAGMENT, SHADERS[if gpu.bindless { 2 } else { 1 }])?
                    .specialization_info(constants),
            ];
            let layout = device.create_pipeline_layout(&layout, None)?;
            let info = vk::GraphicsPipelineCreateInfo::default()
                .stages(&stages)
                .vertex_input_state(&input)
                .input_assembly_state(&assembly)
                .viewport_state(&viewport)
                .rasterization_state(&raster)
                .multisample_state(&samples)
                .color_blend_state(&blend)
                .dynamic_state(&dynamic)
                .layout(layout)
                .render_pass(gpu.swapchain.render_pass);
            let made = device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None);
            stages.iter().for_each(|stage| device.destroy_shader_module(stage.module, None));
            Ok(Self { layout, handle: made.map_err(|(_, code)| code)?[0] })
        }
    }

    pub fn draw(&self, gpu: &Gpu, frame: &Frame, sets: [vk::DescriptorSet; 2], world: &World, layer: u32) {
        let (device, commands, graphics) = (&gpu.device, frame.commands, vk::PipelineBindPoint::GRAPHICS);
        let clear = [vk::ClearValue { color: vk::ClearColorValue { float32: [0.018, 0.02, 0.026, 1.0] } }];
        let pass =
            vk::RenderPassBeginInfo::default().render_pass(gpu.swapchain.render_pass).framebuffer(frame.framebuffer);
        let floats = world.to_clip.to_cols_array().into_iter().chain(world.to_light.to_array());
        let eye = world.eye.to_array().into_iter().flat_map(f32::to_ne_bytes);
        let object: Vec<u8> = floats.flat_map(f32::to_ne_bytes).chain(layer.to_ne_bytes()).chain(eye).collect();
        let viewport = vk::Viewport::default().width(frame.extent.width as f32).height(frame.extent.height as f32);
        // SAFETY: the frame's commands are recording, and the set and the constants match the layout.
        unsafe {
            device.cmd_begin_render_pass(
                commands,
                &pass.render_area(frame.extent.into()).clear_values(&clear),
                vk::SubpassContents::INLINE,
            );
            device.cmd_bind_pipeline(commands, graphics, self.handle);
            device.cmd_set_viewport(commands, 0, &[viewport.max_depth(1.0)]);
            device.cmd_set_scissor(commands, 0, &[frame.extent.into()]);
            device.cmd_bind_descriptor_sets(commands, graphics, self.layout, 0, &sets, &[]);
            device.cmd_push_constants(commands, self.layout, ShaderStageFlags::ALL_GRAPHICS, 0, &object);
            device.cmd_draw(commands, 36, 1, 0, 0);
            device.cmd_end_render_pass(commands);
        }
    }

    /// # Safety
    /// The device is its own, and idle.
    pub unsafe fn destroy(&self, device: &ash::Device) {
        // SAFETY: as the caller promises.
        unsafe {
            device.destroy_pipeline(self.handle, None);
            device.destroy_pipeline_layout(self.layout, None);
        }
    }
}
