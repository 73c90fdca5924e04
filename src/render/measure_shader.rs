//! Compiling a fragment shader only to read its statistics, for examples/shader_stats. It is no part of the library's
//! interface.

use ash::vk::{self, DescriptorType, ShaderStageFlags};
use glam::UVec2;

use super::{Device, materials};
use crate::abi::renderer::{InstanceConstants, LAYER_COUNT, LIT};
use crate::gpu::factory::{Factory, PipelineOptions, push_constants_of};
use crate::gpu::raster::{Raster, cleared};
use crate::gpu::{STORE_BINDINGS, ShaderStatistics, Specialization};
use crate::{Error, Result};

#[doc(hidden)]
impl Device {
    /// The statistics of the second of two shaders. One that is built on renderer.glsl is lit, and has one layer. No
    /// image is made.
    ///
    /// # Safety
    /// They are a valid vertex shader with no inputs and a fragment shader, which suit the renderer's sets, with
    /// `hook_bindings` in the hook's.
    pub unsafe fn fragment_statistics(
        &self,
        [vertex_shader, fragment_shader]: [&[u8]; 2],
        constants: &Specialization,
        hook_bindings: &'static [DescriptorType],
    ) -> Result<ShaderStatistics> {
        let missing = || Error::vulkan("the driver has no statistics for a fragment shader".into());
        let (reader, mut allocator) = (self.statistics_reader().ok_or_else(missing)?, self.allocator()?);
        let (constants, stages) = (constants.clone().with(LIT, 1).with(LAYER_COUNT, 1), ShaderStageFlags::ALL_GRAPHICS);
        let (samples, layout) = (vk::SampleCountFlags::TYPE_1, vk::ImageLayout::GENERAL);
        let color = cleared(vk::Format::R16G16B16A16_SFLOAT, samples, vk::AttachmentStoreOp::STORE, layout);
        let outputs = [vk::AttachmentReference { attachment: 0, layout }];
        // SAFETY: as the caller promises. The objects are destroyed unused.
        unsafe {
            let mut made = Factory::all_or_nothing(&self.raw, &mut allocator, |factory| {
                let sets = [
                    factory.set_layout(STORE_BINDINGS, stages)?,
                    factory.set_layout(&[DescriptorType::UNIFORM_BUFFER], stages)?,
                    materials::set_layout(factory)?,
                    factory.set_layout(hook_bindings, stages)?,
                ];
                let push_constants = Some(push_constants_of::<InstanceConstants>(stages));
                let layout = factory.pipeline_layout(&sets.map(|set| set.handle), push_constants)?;
                let pass =
                    factory.render_pass(&[color], vk::SubpassDescription::default().color_attachments(&outputs))?;
                let raster = Raster {
                    vertex_shader: factory.shader(vertex_shader, &constants)?,
                    fragment_shader: factory.shader(fragment_shader, &constants)?,
                    constants: &constants,
                    input: Default::default(),
                    size: UVec2::ONE,
                    samples,
                    cull: vk::CullModeFlags::NONE,
                    depth: vk::CompareOp::ALWAYS,
                    attachments: &[vk::PipelineColorBlendAttachmentState::default()
                        .color_write_mask(vk::ColorComponentFlags::RGBA)],
                    dynamic: &[],
                };
                let options = PipelineOptions { flags: self.statistics_flags(), ..Default::default() };
                reader.read(raster.pipeline(factory, options, layout, pass)?)
            })?;
            made.objects.destroy(&self.raw, &mut allocator);
            made.value.into_iter().find(|shader| shader.stages == ShaderStageFlags::FRAGMENT).ok_or_else(missing)
        }
    }
}
