//! Making pipelines. They last as long as the device.

use texsprite::ash;
use texsprite::ash::vk::{self, ShaderStageFlags};

use super::gpu::Gpu;
use crate::Result;

/// # Safety
/// The SPIR-V is valid, here and below.
unsafe fn shader(
    gpu: &mut Gpu,
    stage: ShaderStageFlags,
    spirv: &[u8],
) -> Result<vk::PipelineShaderStageCreateInfo<'static>> {
    let code = ash::util::read_spv(&mut std::io::Cursor::new(spirv))?;
    // SAFETY: as the caller promises.
    unsafe {
        let module = gpu.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None)?;
        gpu.on_drop(move |device, _| device.destroy_shader_module(module, None));
        Ok(vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main"))
    }
}

fn keep(
    gpu: &mut Gpu,
    made: std::result::Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)>,
) -> Result<vk::Pipeline> {
    let pipeline = made.map_err(|(_, code)| code)?[0];
    // SAFETY: the device is idle then.
    gpu.on_drop(move |device, _| unsafe { device.destroy_pipeline(pipeline, None) });
    Ok(pipeline)
}

/// # Safety
/// The shader matches the layout.
pub unsafe fn compute(gpu: &mut Gpu, layout: vk::PipelineLayout, spirv: &[u8]) -> Result<vk::Pipeline> {
    // SAFETY: as the caller promises.
    unsafe {
        let info = vk::ComputePipelineCreateInfo::default().stage(shader(gpu, ShaderStageFlags::COMPUTE, spirv)?);
        keep(gpu, gpu.device.create_compute_pipelines(vk::PipelineCache::null(), &[info.layout(layout)], None))
    }
}

/// # Safety
/// The shaders match the layout.
pub unsafe fn graphics(
    gpu: &mut Gpu,
    layout: vk::PipelineLayout,
    [vertex, fragment]: [&[u8]; 2],
    constants: &vk::SpecializationInfo<'_>,
) -> Result<vk::Pipeline> {
    let input = vk::PipelineVertexInputStateCreateInfo::default();
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
    let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
    let raster = vk::PipelineRasterizationStateCreateInfo::default().cull_mode(vk::CullModeFlags::BACK).line_width(1.0);
    let samples = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
    let depth = vk::PipelineDepthStencilStateCreateInfo::default().depth_test_enable(true).depth_write_enable(true);
    let depth = depth.depth_compare_op(vk::CompareOp::LESS);
    let written = [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA)];
    let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&written);
    let dynamic = vk::PipelineDynamicStateCreateInfo::default()
        .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
    // SAFETY: as the caller promises.
    unsafe {
        let stages = [
            shader(gpu, ShaderStageFlags::VERTEX, vertex)?,
            shader(gpu, ShaderStageFlags::FRAGMENT, fragment)?.specialization_info(constants),
        ];
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(layout)
            .render_pass(gpu.swapchain.render_pass);
        keep(gpu, gpu.device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None))
    }
}
