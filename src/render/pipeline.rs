//! The forward pass: its constants, and its pipelines for front and for back faces.

use std::mem::offset_of;

use ash::vk::{self, ShaderStageFlags};
use bytemuck::{Pod, Zeroable};
use glam::UVec2;
use gpu_allocator::MemoryLocation;

use super::geometry::{Geometry, Vertex};
use super::queue::Submitter;
use super::target::Target;
use super::texture;
use crate::Result;
use crate::base::color::premultiply;
use crate::gpu::barrier::Commands;
use crate::gpu::descriptors::Resource;
use crate::gpu::objects::Maker;
use crate::gpu::{LayerId, Specialization, Store};
use crate::scene::{Camera, Projection, Scene, Shading};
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

/// `Frame` in glsl/passes/frame.glsl.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct FrameConstants {
    pub(super) to_clip: [f32; 16],
    pub(super) eye: [f32; 4],
    pub(super) base_color: [f32; 4],
    pub(super) background: [f32; 4],
    pub(super) center: [f32; 3],
    pub(super) size: f32,
}

impl FrameConstants {
    pub(super) fn new(scene: &Scene, size: UVec2) -> Self {
        let (bounds, aspect) = (scene.mesh.bounds(), f64::from(size.x) / f64::from(size.y));
        let camera = scene.camera.unwrap_or_else(|| Camera::framing(&scene.mesh, aspect as f32));
        let eye = match camera.projection {
            Projection::Perspective(_) => (camera.position - bounds.center()).extend(1.0),
            Projection::Orthographic(_) => (camera.axes().z_axis.as_vec3() * bounds.diagonal()).extend(0.0),
        };
        Self {
            to_clip: camera.to_clip(bounds, aspect).as_mat4().to_cols_array(),
            eye: eye.into(),
            base_color: premultiply(scene.base_color).into(),
            center: bounds.center().into(),
            size: bounds.diagonal(),
            background: premultiply(scene.background).into(),
        }
    }
}

/// What of a scene the pipelines are built for.
#[derive(Clone, PartialEq)]
pub(super) struct Variant {
    shading: Shading,
    dense: bool,
    layers: Vec<(LayerId, Blend)>,
}

impl Variant {
    pub(super) fn new(scene: &Scene, ids: &[LayerId], size: UVec2) -> Self {
        let most = scene.layers.iter().map(|layer| layer.stats().sprites).max().unwrap_or(0);
        let dense = most as u64 * DENSE_PIXELS > size.as_u64vec2().element_product();
        let blends = scene.layers.iter().map(|layer| layer.options().blend);
        Self { shading: scene.shading, dense, layers: ids.iter().copied().zip(blends).collect() }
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
    layer_set: vk::DescriptorSet,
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
            .only_blends(variant.layers.iter().map(|&(_, blend)| blend))
            .dense(variant.dense)
            .with(LIT, (variant.shading == Shading::Pbr).into())
            .with(LAYER_COUNT, variant.layers.len() as u32);
        let constants = fragment.constants.iter().fold(constants, |constants, &(id, value)| constants.with(id, value));

        let mut indices = [0u32; Scene::MAX_LAYERS];
        indices.iter_mut().zip(&variant.layers).for_each(|(index, (id, _))| *index = id.index());
        let usage = vk::BufferUsageFlags::UNIFORM_BUFFER;
        let mut buffer = maker.buffer("the list of layers", size_of_val(&indices), usage, MemoryLocation::CpuToGpu)?;
        let list = Resource::Buffer(vk::DescriptorBufferInfo::default().buffer(buffer.handle).range(vk::WHOLE_SIZE));
        let mut resources = vec![list];
        resources.extend(fragment.texture.as_ref().map(|image| texture::upload(image, maker, submitter)).transpose()?);
        let types = &[vk::DescriptorType::UNIFORM_BUFFER, vk::DescriptorType::COMBINED_IMAGE_SAMPLER];
        let set_layout = maker.set_layout(&types[..resources.len()], ShaderStageFlags::FRAGMENT)?;
        let sets = [store.descriptor_set_layout(), set_layout.handle];
        let push = [vk::PushConstantRange::default().stage_flags(STAGES).size(size_of::<FrameConstants>() as u32)];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&push);

        // SAFETY: the buffer is new, and the shaders are ours or vouched for, and match this layout.
        unsafe {
            buffer.bytes().copy_from_slice(bytemuck::bytes_of(&indices));
            let layer_set = maker.set(set_layout, &resources)?;
            let layout = maker.objects.keep(maker.device.create_pipeline_layout(&info, None), "a pipeline layout")?;
            let (vertex, color) = (maker.shader(VERTEX_SHADER)?, maker.shader(fragment.spirv)?);
            // Front faces go first, so that the depth test spares most back faces their shading.
            let [front, back] = [vk::CullModeFlags::BACK, vk::CullModeFlags::FRONT]
                .map(|cull| pipeline(maker, target, layout, [vertex, color], &constants, cull));
            let pipelines = [front?, back?];
            Ok(Self { variant, layout, layer_set, pipelines })
        }
    }

    /// # Safety
    /// The commands are in the target's pass, after an update of `store`.
    pub(super) unsafe fn draw(
        &self,
        commands: Commands<'_>,
        store: &Store,
        geometry: &Geometry,
        constants: &FrameConstants,
    ) {
        let (Commands { device, buffer }, graphics) = (commands, vk::PipelineBindPoint::GRAPHICS);
        // SAFETY: the sets and the constants match the layout.
        unsafe {
            device.cmd_bind_descriptor_sets(
                buffer,
                graphics,
                self.layout,
                0,
                &[store.descriptor_set(), self.layer_set],
                &[],
            );
            device.cmd_push_constants(buffer, self.layout, STAGES, 0, bytemuck::bytes_of(constants));
            for &pipeline in &self.pipelines {
                device.cmd_bind_pipeline(buffer, graphics, pipeline);
                geometry.draw(commands);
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

    let bindings = [vk::VertexInputBindingDescription::default().stride(size_of::<Vertex>() as u32)];
    let attributes = [(0, offset_of!(Vertex, position)), (1, offset_of!(Vertex, normal))].map(|(location, offset)| {
        vk::VertexInputAttributeDescription {
            location,
            binding: 0,
            format: vk::Format::R32G32B32_SFLOAT,
            offset: offset as u32,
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
