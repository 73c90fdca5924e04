//! The forward pass: its constants, and its pipelines for front and for back faces.

use std::mem::offset_of;

use ash::vk::{self, ShaderStageFlags};
use glam::UVec2;
use gpu_allocator::MemoryLocation;

use super::geometry::{Geometry, Vertex};
use super::queue::Submitter;
use super::target::Target;
use super::texture;
use super::view::{FrameConstants, InstanceConstants, View};
use crate::Result;
use crate::gpu::barrier::Commands;
use crate::gpu::descriptors::Resource;
use crate::gpu::objects::{Buffer, Maker};
use crate::gpu::{Specialization, Store};
use crate::scene::{Scene, Shading};
use crate::sprites::{Blend, Pattern};

const VERTEX_SHADER: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/mesh.vert.spv"));
pub(super) const FRAGMENT_SHADER: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/forward.frag.spv"));
const STAGES: ShaderStageFlags =
    ShaderStageFlags::from_raw(ShaderStageFlags::VERTEX.as_raw() | ShaderStageFlags::FRAGMENT.as_raw());

/// With fewer pixels than this for each sprite, those on a framed mesh are under ten pixels wide.
const DENSE_PIXELS: u64 = 12;

// The `constant_id`s of glsl/passes/forward.glsl.
const LIT: u32 = 0;
const LAYER_COUNT: u32 = 1;

/// What of a scene the pipelines are built for.
#[derive(Clone, PartialEq)]
pub(super) struct Variant {
    shading: Shading,
    dense: bool,
    filtered: bool,
    bumps: bool,
    blends: Vec<Blend>,
}

impl Variant {
    pub(super) fn new(scene: &Scene, size: UVec2, filtered: bool) -> Self {
        let most = scene.layers.iter().map(|layer| layer.stats().sprites).max().unwrap_or(0);
        Self {
            shading: scene.shading,
            dense: most as u64 * DENSE_PIXELS > size.as_u64vec2().element_product(),
            filtered,
            bumps: scene.shading == Shading::Pbr && scene.patterns.iter().any(|(_, pattern)| pattern.bumps().is_some()),
            blends: scene.layers.iter().map(|layer| layer.options().blend).collect(),
        }
    }
}

/// A fragment shader built on glsl/passes/forward.glsl, with its own constants.
#[derive(Clone)]
pub(super) struct Fragment {
    pub(super) spirv: &'static [u8],
    pub(super) constants: Vec<(u32, u32)>,
    /// An ordinary texture for binding 1 of set 1, whose sides are powers of two.
    pub(super) texture: Option<Pattern>,
}

pub(super) struct Forward {
    pub(super) variant: Variant,
    layout: vk::PipelineLayout,
    buffer: Buffer,
    frame_set: vk::DescriptorSet,
    pipelines: [vk::Pipeline; 2],
}

impl Forward {
    pub(super) fn new(
        maker: &mut Maker<'_>,
        submitter: Submitter<'_>,
        store: &Store,
        target: &Target,
        fragment: &Fragment,
        variant: Variant,
    ) -> Result<Self> {
        let constants = store
            .specialization()
            .only_blends(variant.blends.iter().copied())
            .filtered(variant.filtered)
            .bumps(variant.bumps)
            .dense(variant.dense)
            .with(LIT, (variant.shading == Shading::Pbr).into())
            .with(LAYER_COUNT, variant.blends.len() as u32);
        let constants = fragment.constants.iter().fold(constants, |constants, &(id, value)| constants.with(id, value));

        let usage = vk::BufferUsageFlags::UNIFORM_BUFFER;
        let buffer =
            maker.buffer("the frame's constants", size_of::<FrameConstants>(), usage, MemoryLocation::CpuToGpu)?;
        let list = Resource::Buffer(vk::DescriptorBufferInfo::default().buffer(buffer.handle).range(vk::WHOLE_SIZE));
        let mut resources = vec![list];
        resources.extend(fragment.texture.as_ref().map(|image| texture::upload(image, maker, submitter)).transpose()?);
        let types = &[vk::DescriptorType::UNIFORM_BUFFER, vk::DescriptorType::COMBINED_IMAGE_SAMPLER];
        let set_layout = maker.set_layout(&types[..resources.len()], ShaderStageFlags::FRAGMENT)?;
        let sets = [store.descriptor_set_layout(), set_layout.handle];
        let push = [vk::PushConstantRange::default().stage_flags(STAGES).size(size_of::<InstanceConstants>() as u32)];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&push);

        // SAFETY: the shaders are ours or vouched for, and match this layout.
        unsafe {
            let frame_set = maker.set(set_layout, &resources)?;
            let layout = maker.objects.keep(maker.device.create_pipeline_layout(&info, None), "a pipeline layout")?;
            let (vertex, color) = (maker.shader(VERTEX_SHADER)?, maker.shader(fragment.spirv)?);
            // Front faces go first, so that the depth test spares most back faces their shading.
            let [front, back] = [vk::CullModeFlags::BACK, vk::CullModeFlags::FRONT]
                .map(|cull| pipeline(maker, target, layout, [vertex, color], &constants, cull));
            let pipelines = [front?, back?];
            Ok(Self { variant, layout, buffer, frame_set, pipelines })
        }
    }

    /// # Safety
    /// The commands are in the target's pass, after an update of `store`, and no frame is in flight.
    pub(super) unsafe fn draw(&mut self, commands: Commands<'_>, store: &Store, geometry: &Geometry, view: &View) {
        let (Commands { device, buffer }, graphics) = (commands, vk::PipelineBindPoint::GRAPHICS);
        // SAFETY: the sets and the constants match the layout.
        unsafe {
            device.cmd_bind_descriptor_sets(
                buffer,
                graphics,
                self.layout,
                0,
                &[store.descriptor_set(), self.frame_set],
                &[],
            );
            self.buffer.bytes().copy_from_slice(bytemuck::bytes_of(&view.frame));
            for faces in 0..2 {
                for instance in &view.instances {
                    device.cmd_bind_pipeline(buffer, graphics, self.pipelines[faces ^ instance.mirrored as usize]);
                    device.cmd_push_constants(buffer, self.layout, STAGES, 0, bytemuck::bytes_of(instance));
                    geometry.draw(commands);
                }
            }
        }
    }
}

/// # Safety
/// The shaders match `layout` and [`Vertex`].
unsafe fn pipeline(
    maker: &mut Maker<'_>,
    target: &Target,
    layout: vk::PipelineLayout,
    [vertex, fragment]: [vk::ShaderModule; 2],
    constants: &Specialization,
    cull: vk::CullModeFlags,
) -> Result<vk::Pipeline> {
    let stage = |stage, module| vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main");
    let constants = constants.info();
    let stages = [
        stage(ShaderStageFlags::VERTEX, vertex),
        stage(ShaderStageFlags::FRAGMENT, fragment).specialization_info(&constants),
    ];

    // The rest pose, and the present one.
    let bindings = [0, 1].map(|binding| {
        vk::VertexInputBindingDescription::default().binding(binding).stride(size_of::<Vertex>() as u32)
    });
    let attributes = [0, 1, 2, 3].map(|location| {
        let offset = if location % 2 == 0 { offset_of!(Vertex, position) } else { offset_of!(Vertex, normal) } as u32;
        vk::VertexInputAttributeDescription {
            location,
            binding: location / 2,
            format: vk::Format::R32G32B32_SFLOAT,
            offset,
        }
    });
    let input = vk::PipelineVertexInputStateCreateInfo::default()
        .vertex_binding_descriptions(&bindings)
        .vertex_attribute_descriptions(&attributes);
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
    let viewports = [vk::Viewport::default().width(target.size.x as f32).height(target.size.y as f32).max_depth(1.0)];
    let scissors = [target.area()];
    let viewport = vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
    let raster = vk::PipelineRasterizationStateCreateInfo::default()
        .front_face(vk::FrontFace::COUNTER_CLOCKWISE)
        .cull_mode(cull)
        .line_width(1.0);
    let samples = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
    let depth = vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(true)
        .depth_write_enable(true)
        .depth_compare_op(vk::CompareOp::GREATER_OR_EQUAL);
    let attachments =
        [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA)];
    let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&attachments);
    let info = vk::GraphicsPipelineCreateInfo::default()
        .stages(&stages)
        .vertex_input_state(&input)
        .input_assembly_state(&assembly)
        .viewport_state(&viewport)
        .rasterization_state(&raster)
        .multisample_state(&samples)
        .depth_stencil_state(&depth)
        .color_blend_state(&blend)
        .layout(layout)
        .render_pass(target.render_pass);
    // SAFETY: as the caller promises, and all that `info` points to outlives the call.
    let made = unsafe { maker.device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None) };
    maker.objects.keep(made.map(|pipelines| pipelines[0]).map_err(|(_, code)| code), "a pipeline")
}
