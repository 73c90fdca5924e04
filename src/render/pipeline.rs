//! The forward pass: its constants, and its pipelines for front and for back faces.

use std::mem::offset_of;

use ash::vk::{self, ShaderStageFlags, VertexInputRate};

use super::geometry::{Paint, Vertex};
use super::materials::{self, own_look};
use super::model::Model;
use super::target::Target;
use super::view::{FrameConstants, InstanceConstants, View};
use super::{RenderOptions, clusters};
use crate::base::error::ensure;
use crate::gpu::MemoryUsage;
use crate::gpu::barrier::Commands;
use crate::gpu::descriptors::Resource;
use crate::gpu::objects::{Buffer, Maker};
use crate::gpu::raster::Raster;
use crate::gpu::{Specialization, Store};
use crate::scene::{Scene, Shading};
use crate::sprites::{Blend, Features};
use crate::surface::Alpha;
use crate::{Layer, LayerKind, Result};

/// A shader in its full form and its bare one.
macro_rules! forms {
    ($name:literal) => {
        [
            include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".spv")),
            include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".bare.spv")),
        ]
    };
}

const VERTEX_SHADER: [&[u8]; 2] = forms!("mesh.vert");
const FRAGMENT_SHADER: [&[u8]; 2] = forms!("forward.frag");
const STAGES: ShaderStageFlags =
    ShaderStageFlags::from_raw(ShaderStageFlags::VERTEX.as_raw() | ShaderStageFlags::FRAGMENT.as_raw());

/// With fewer pixels than this for each sprite, those on a framed mesh are under ten pixels wide.
const DENSE_PIXELS: u64 = 12;

// The `constant_id`s of glsl/include/texsprite/renderer/frame.glsl.
const LIT: u32 = 210;
const LAYER_COUNT: u32 = 211;
const COLORED: u32 = 212;
const MAPPED: u32 = 213;
const MULTISAMPLED: u32 = 214;
const SLICED: u32 = 215;
const CUT: u32 = 216;

/// What of a scene the pipelines are built for.
#[derive(Clone, PartialEq)]
pub(super) struct Variant {
    pub(super) lit: bool,
    dense: bool,
    filtered: bool,
    sliced: bool,
    /// Whether the mesh's own look is drawn, and whether that has vertex colours, maps and holes.
    look: Option<[bool; 3]>,
    painted: bool,
    pub(super) features: Features,
    blends: Vec<Blend>,
    kinds: Vec<LayerKind>,
    /// Whether it is blended over what is there, by each instance's share.
    fades: bool,
    /// Whether the fragment shader is not the renderer's own.
    pub(super) foreign: bool,
}

impl Variant {
    pub(super) fn new(scene: &Scene, options: &RenderOptions, filtered: bool) -> Self {
        let most = scene.sprite_layers().map(|layer| layer.stats().sprites).max().unwrap_or(0);
        let features: Features = scene.layers.iter().map(Layer::features).collect();
        let lit = scene.shading == Shading::Pbr && scene.slicing.is_none();
        Self {
            lit,
            dense: most as u64 * DENSE_PIXELS > options.size.as_u64vec2().element_product(),
            filtered,
            sliced: scene.slicing.is_some(),
            look: own_look(scene).map(|look| {
                let mapped = look.materials.iter().any(|material| material.maps.iter().any(Option::is_some));
                [!look.colors.is_empty(), mapped, look.materials.iter().any(|material| material.alpha != Alpha::Opaque)]
            }),
            // A host's own shader may show any channel, lit or not.
            features: if lit || matches!(options.fragment_shader, Some((_, None))) {
                features
            } else {
                features.color_only()
            },
            blends: scene.sprite_layers().map(|layer| layer.options().blend).collect(),
            kinds: scene.layers.iter().map(Layer::kind).collect(),
            painted: materials::is_painted(scene),
            fades: false,
            foreign: options.fragment_shader.is_some(),
        }
    }

    /// The same with every channel, for a bake.
    pub(super) fn whole(self, scene: &Scene) -> Self {
        Self { features: scene.layers.iter().map(Layer::features).collect(), ..self }
    }

    /// What draws this one's baked textures.
    pub(super) fn baked(&self) -> Self {
        let look = Some([false, true, self.look.unwrap_or_default()[2]]);
        Self {
            look,
            features: Features::default(),
            blends: Vec::new(),
            kinds: Vec::new(),
            painted: true,
            fades: true,
            ..*self
        }
    }

    /// Whether some sprites show only from some distances, or through some masks.
    pub(super) fn is_selective(&self) -> bool {
        self.features.meets(Features::SELECTIVE)
    }

    /// Whether it needs code of the host's.
    pub(super) fn is_custom(&self) -> bool {
        self.features.meets(Features::HOSTED) || self.blends.contains(&Blend::Custom)
    }

    pub(super) fn constants(&self, store: &Store) -> Specialization {
        let [colored, mapped, cut] = self.look.unwrap_or_default();
        store
            .specialization()
            .only_blends(self.blends.iter().copied())
            .filtered(self.filtered)
            .only_features(self.features)
            .only_kinds(self.kinds.iter().copied())
            .dense(self.dense)
            .with(LIT, self.lit.into())
            .with(COLORED, colored.into())
            .with(MAPPED, mapped.into())
            .with(CUT, cut.into())
            .with(SLICED, self.sliced.into())
            .with(LAYER_COUNT, self.kinds.len() as u32)
    }
}

pub(super) struct Forward {
    pub(super) variant: Variant,
    pub(super) layout: vk::PipelineLayout,
    buffer: Buffer,
    frame_set: vk::DescriptorSet,
    pipelines: [vk::Pipeline; 2],
}

impl Forward {
    pub(super) fn new(
        maker: &mut Maker<'_>,
        store: &Store,
        target: &Target,
        options: &RenderOptions,
        variant: Variant,
    ) -> Result<Self> {
        ensure!(
            options.fragment_shader.is_some() || !variant.is_custom(),
            "the scene has a custom projector or blend, so the renderer needs your fragment shader"
        );
        let multisampled = target.samples != vk::SampleCountFlags::TYPE_1;
        let (full, bare) = options.fragment_shader.unwrap_or((FRAGMENT_SHADER[0], Some(FRAGMENT_SHADER[1])));
        let bare = bare.filter(|_| !multisampled && !variant.sliced && !variant.painted);
        // Where none is needed, one paint stands for all the vertices.
        let rate = if variant.painted { VertexInputRate::VERTEX } else { VertexInputRate::INSTANCE };
        let paint = bare.is_none().then_some(rate);
        let constants = variant.constants(store).with(MULTISAMPLED, multisampled.into());
        let constants = options.constants.iter().fold(constants, |constants, &(id, value)| constants.with(id, value));

        let usage = vk::BufferUsageFlags::UNIFORM_BUFFER;
        let buffer = maker.buffer("the frame's constants", size_of::<FrameConstants>(), usage, MemoryUsage::Upload)?;
        let list = Resource::Buffer(vk::DescriptorBufferInfo::default().buffer(buffer.handle).range(vk::WHOLE_SIZE));
        let set_layout = maker.set_layout(&[vk::DescriptorType::UNIFORM_BUFFER], ShaderStageFlags::FRAGMENT)?;
        let mut sets = vec![store.descriptor_set_layout(), set_layout.handle, materials::set_layout(maker)?.handle];
        sets.extend(options.clustering.map(|_| clusters::set_layout(maker)).transpose()?.map(|layout| layout.handle));

        // SAFETY: the shaders are ours or vouched for, and match this layout.
        unsafe {
            let frame_set = maker.set(set_layout, &[list])?;
            let layout = maker.pipeline_layout(&sets, (STAGES, size_of::<InstanceConstants>()))?;
            let (vertex, color) = (
                maker.shader(VERTEX_SHADER[usize::from(bare.is_some())], &constants)?,
                maker.shader(bare.unwrap_or(full), &constants)?,
            );
            let [front, back] = [vk::CullModeFlags::BACK, vk::CullModeFlags::FRONT]
                .map(|cull| pipeline(maker, target, layout, [vertex, color], &constants, (cull, paint, variant.fades)));
            let pipelines = [front?, back?];
            Ok(Self { variant, layout, buffer, frame_set, pipelines })
        }
    }

    /// Draws the front or the back faces of the instances that have any of their `shares`.
    ///
    /// # Safety
    /// The commands are in the target's pass, after an update of `store`, and no frame is in flight.
    pub(super) unsafe fn draw(
        &mut self,
        commands: Commands<'_>,
        (store, model, view): (&Store, &Model, &View),
        back: bool,
        shares: &[f32],
    ) {
        let (Commands { device, buffer, .. }, graphics) = (commands, vk::PipelineBindPoint::GRAPHICS);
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
            // At a silhouette both faces have one depth but for rounding, and the front must win.
            device.cmd_set_depth_bias(buffer, 0.0, 0.0, -f32::from(back));
            for (instance, &share) in view.instances.iter().zip(shares).filter(|(_, share)| **share > 0.0) {
                device.cmd_set_blend_constants(buffer, &[share; 4]);
                device.cmd_bind_pipeline(
                    buffer,
                    graphics,
                    self.pipelines[usize::from(back) ^ instance.mirrored as usize],
                );
                device.cmd_push_constants(buffer, self.layout, STAGES, 0, bytemuck::bytes_of(instance));
                for (triangles, set) in &model.materials.runs {
                    device.cmd_bind_descriptor_sets(buffer, graphics, self.layout, 2, &[*set], &[]);
                    model.geometry.draw(commands, triangles);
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
    shaders: [vk::ShaderModule; 2],
    constants: &Specialization,
    (cull, paint, fades): (vk::CullModeFlags, Option<VertexInputRate>, bool),
) -> Result<vk::Pipeline> {
    // The rest pose, the present one, and the paint.
    let strides = [size_of::<Vertex>(), size_of::<Vertex>(), size_of::<Paint>()];
    let used = 2 + usize::from(paint.is_some());
    let bindings = [0, 1, 2].map(|binding| {
        vk::VertexInputBindingDescription::default()
            .binding(binding)
            .stride(strides[binding as usize] as u32)
            .input_rate(paint.filter(|_| binding == 2).unwrap_or(VertexInputRate::VERTEX))
    });
    let attributes = [0, 1, 2, 3, 4, 5].map(|location| {
        let (format, second) = match location {
            0..4 => (vk::Format::R32G32B32_SFLOAT, offset_of!(Vertex, normal)),
            _ => (vk::Format::R32G32B32A32_SFLOAT, size_of::<Paint>() / 2),
        };
        vk::VertexInputAttributeDescription {
            location,
            binding: location / 2,
            format,
            offset: location % 2 * second as u32,
        }
    });
    let input = vk::PipelineVertexInputStateCreateInfo::default()
        .vertex_binding_descriptions(&bindings[..used])
        .vertex_attribute_descriptions(&attributes[..2 * used]);
    let (factor, kept) = (vk::BlendFactor::CONSTANT_COLOR, vk::BlendFactor::ONE_MINUS_CONSTANT_COLOR);
    let attachment = vk::PipelineColorBlendAttachmentState::default()
        .color_write_mask(vk::ColorComponentFlags::RGBA)
        .blend_enable(fades)
        .src_color_blend_factor(factor)
        .dst_color_blend_factor(kept)
        .src_alpha_blend_factor(factor)
        .dst_alpha_blend_factor(kept);
    let raster = Raster {
        shaders,
        constants,
        input,
        size: target.size,
        samples: target.samples,
        cull,
        depth: vk::CompareOp::GREATER_OR_EQUAL,
        attachments: &[attachment],
        dynamic: &[
            vk::DynamicState::DEPTH_BIAS,
            vk::DynamicState::BLEND_CONSTANTS,
            vk::DynamicState::VIEWPORT,
            vk::DynamicState::SCISSOR,
        ],
    };
    // SAFETY: as the caller promises.
    unsafe { raster.pipeline(maker, vk::PipelineCache::null(), layout, target.render_pass) }
}
