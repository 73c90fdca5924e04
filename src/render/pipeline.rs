//! The forward pass: its pipelines for front and for back faces, and its draws.

use ash::vk::{self, ShaderStageFlags, VertexInputRate};

use super::geometry::VertexLayout;
use super::hook::{Hook, ShaderVariants};
use super::model::Model;
use super::target::Target;
use super::variant::Variant;
use super::view::View;
use super::{RenderOptions, materials};
use crate::Result;
use crate::abi::renderer::{FRAME_SET, FrameConstants, InstanceConstants, LIT, MATERIAL_SET, MULTISAMPLED};
use crate::base::error::ensure;
use crate::gpu::barrier::Commands;
use crate::gpu::cache::CACHE_BINDINGS;
use crate::gpu::descriptors::Resource;
use crate::gpu::factory::{Factory, push_constants_of};
use crate::gpu::objects::Buffer;
use crate::gpu::raster::Raster;
use crate::gpu::{MemoryUsage, Specialization, Store, spirv};

const VERTEX_SHADER: ShaderVariants =
    ShaderVariants { full: spirv!("mesh.vert"), minimal: spirv!("mesh.vert.minimal") };
const FRAGMENT_SHADER: ShaderVariants =
    ShaderVariants { full: spirv!("forward.frag"), minimal: spirv!("forward.frag.minimal") };
const CACHED_SHADER: ShaderVariants =
    ShaderVariants { full: spirv!("cached.frag"), minimal: spirv!("cached.frag.minimal") };
const STAGES: ShaderStageFlags =
    ShaderStageFlags::from_raw(ShaderStageFlags::VERTEX.as_raw() | ShaderStageFlags::FRAGMENT.as_raw());

/// What the pipelines depend on, besides the scene.
#[derive(Clone, Copy)]
pub(super) struct PipelineInputs<'a> {
    pub(super) store: &'a Store,
    pub(super) target: &'a Target,
    pub(super) options: &'a RenderOptions,
    pub(super) hook: Option<&'a Hook>,
}

impl PipelineInputs<'_> {
    fn is_multisampled(&self) -> bool {
        self.target.samples != vk::SampleCountFlags::TYPE_1
    }

    fn constants(&self, variant: &Variant) -> Specialization {
        let mut constants = variant.constants(self.store).with(MULTISAMPLED, self.is_multisampled().into());
        if let Some(Hook { shader, .. }) = self.hook {
            constants = constants.with(LIT, (variant.lit && !shader.unlit).into());
            for &(id, value) in &shader.constants {
                constants = constants.with(id, value);
            }
        }
        constants
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Faces {
    Front,
    Back,
}

/// What one draw shows.
pub(super) struct Draw<'a> {
    pub(super) model: &'a Model,
    pub(super) faces: Faces,
    /// For each instance, from 0 to 1. One with 0 is left out, and a variant that cross-fades blends by it.
    pub(super) weights: &'a [f32],
}

pub(super) struct Forward {
    pub(super) variant: Variant,
    pub(super) layout: vk::PipelineLayout,
    frame_constants: Buffer,
    frame_set: vk::DescriptorSet,
    /// The pipelines that draw triangles of each winding on the screen.
    pub(super) counter_clockwise: vk::Pipeline,
    clockwise: vk::Pipeline,
}

impl Forward {
    pub(super) fn new(factory: &mut Factory<'_>, inputs: PipelineInputs<'_>, variant: Variant) -> Result<Self> {
        let PipelineInputs { store, target, options, hook } = inputs;
        ensure!(
            options.fragment_shader.is_some() || hook.is_some() || !variant.is_custom(),
            "the scene has a custom projector or blend, or a texture of yours, so the renderer needs your fragment shader"
        );
        // A host's shader has no minimal variant.
        let minimal = options.fragment_shader.is_none()
            && !inputs.is_multisampled()
            && !variant.sliced
            && !variant.reads_attributes;
        let choose = |variants: ShaderVariants| if minimal { variants.minimal } else { variants.full };
        let is_cached = variant.cached_layers > 0;
        let variants = match hook {
            Some(hook) if is_cached => hook.shader.cached_variants.unwrap_or(CACHED_SHADER),
            Some(hook) => hook.shader.variants,
            None if is_cached => CACHED_SHADER,
            None => FRAGMENT_SHADER,
        };
        let fragment_shader = options.fragment_shader.unwrap_or(choose(variants));
        // A mesh whose attributes are not read has one set of them, for all its vertices.
        let attribute_rate = if variant.reads_attributes { VertexInputRate::VERTEX } else { VertexInputRate::INSTANCE };
        let vertices = VertexLayout::new(if minimal { None } else { Some(attribute_rate) });
        let constants = inputs.constants(&variant);

        let usage = vk::BufferUsageFlags::UNIFORM_BUFFER;
        let frame_constants =
            factory.buffer("the frame's constants", size_of::<FrameConstants>(), usage, MemoryUsage::Upload)?;
        let set_layout = factory.set_layout(&[vk::DescriptorType::UNIFORM_BUFFER], ShaderStageFlags::FRAGMENT)?;
        let mut sets = vec![store.descriptor_set_layout(), set_layout.handle, materials::set_layout(factory)?.handle];
        if is_cached {
            sets.push(
                factory.set_layout(CACHE_BINDINGS, ShaderStageFlags::FRAGMENT | ShaderStageFlags::COMPUTE)?.handle,
            );
        } else if let Some(Hook { pass: Some(pass), .. }) = hook {
            sets.push(pass.set_layout(factory)?.handle);
        }

        let (weight, remainder) = (vk::BlendFactor::CONSTANT_COLOR, vk::BlendFactor::ONE_MINUS_CONSTANT_COLOR);
        let attachment = vk::PipelineColorBlendAttachmentState::default()
            .color_write_mask(vk::ColorComponentFlags::RGBA)
            .blend_enable(variant.cross_fades)
            .src_color_blend_factor(weight)
            .dst_color_blend_factor(remainder)
            .src_alpha_blend_factor(weight)
            .dst_alpha_blend_factor(remainder);
        // SAFETY: the shaders are ours or vouched for, and match this layout and these vertices.
        unsafe {
            let frame_set = factory.set(set_layout, &[Resource::whole_buffer(frame_constants.handle)])?;
            let layout = factory.pipeline_layout(&sets, Some(push_constants_of::<InstanceConstants>(STAGES)))?;
            let raster = Raster {
                vertex_shader: factory.shader(choose(VERTEX_SHADER), &constants)?,
                fragment_shader: factory.shader(fragment_shader, &constants)?,
                constants: &constants,
                input: vertices.info(),
                size: target.size,
                samples: target.samples,
                cull: vk::CullModeFlags::NONE,
                depth: vk::CompareOp::GREATER_OR_EQUAL,
                attachments: &[attachment],
                dynamic: &[
                    vk::DynamicState::DEPTH_BIAS,
                    vk::DynamicState::BLEND_CONSTANTS,
                    vk::DynamicState::VIEWPORT,
                    vk::DynamicState::SCISSOR,
                ],
            };
            let mut culling = |cull: vk::CullModeFlags| {
                Raster { cull, ..raster }.pipeline(factory, store.pipeline_options(), layout, target.render_pass)
            };
            let counter_clockwise = culling(vk::CullModeFlags::BACK)?;
            let clockwise = culling(vk::CullModeFlags::FRONT)?;
            Ok(Self { variant, layout, frame_constants, frame_set, counter_clockwise, clockwise })
        }
    }

    /// # Safety
    /// The commands are in the target's pass, after an update of `store`, and no frame is in flight.
    pub(super) unsafe fn draw(&mut self, commands: Commands<'_>, store: &Store, view: &View, draw: Draw<'_>) {
        let Commands { device, buffer, .. } = commands;
        let graphics = vk::PipelineBindPoint::GRAPHICS;
        let back = draw.faces == Faces::Back;
        // SAFETY: the sets and the constants match the layout.
        unsafe {
            device.cmd_bind_descriptor_sets(buffer, graphics, self.layout, 0, &[store.descriptor_set()], &[]);
            device.cmd_bind_descriptor_sets(buffer, graphics, self.layout, FRAME_SET, &[self.frame_set], &[]);
            self.frame_constants.bytes().copy_from_slice(bytemuck::bytes_of(&view.frame));
            // At a silhouette both faces have the same depth but for rounding, and the front must win.
            device.cmd_set_depth_bias(buffer, 0.0, 0.0, if back { -1.0 } else { 0.0 });
            for (instance, &weight) in view.instances.iter().zip(draw.weights).filter(|(_, weight)| **weight > 0.0) {
                let mirrored = instance.mirrored != 0;
                let pipeline = if back == mirrored { self.counter_clockwise } else { self.clockwise };
                device.cmd_set_blend_constants(buffer, &[weight; 4]);
                device.cmd_bind_pipeline(buffer, graphics, pipeline);
                device.cmd_push_constants(buffer, self.layout, STAGES, 0, bytemuck::bytes_of(instance));
                for (triangles, set) in
                    if back { &draw.model.materials.two_sided_runs } else { &draw.model.materials.runs }
                {
                    device.cmd_bind_descriptor_sets(buffer, graphics, self.layout, MATERIAL_SET, &[*set], &[]);
                    draw.model.geometry.draw(commands, triangles);
                }
            }
        }
    }
}
