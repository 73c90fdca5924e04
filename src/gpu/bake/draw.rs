//! Drawing a mesh's triangles in UV space.

use std::borrow::Cow;
use std::ops::Range;

use ash::vk::{self, BufferUsageFlags, DescriptorType, Handle, ImageLayout, PipelineStageFlags, ShaderStageFlags};
use glam::{Vec2, Vec4};

use super::desc::{Bake, BakeDesc};
use super::push_pull::FORMATS;
use crate::abi::bake::{
    BAKE_SET, BAKE_TILES_PER_AXIS, BAKE_VERTICES_PER_TRIANGLE, BakeBinding, BakeConstants, TriangleAttribute,
};
use crate::abi::renderer::MATERIAL_SET;
use crate::base::color::premultiply;
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::descriptors::{Resource, by_binding};
use crate::gpu::factory::{Factory, image_2d};
use crate::gpu::objects::Buffer;
use crate::gpu::passes::SamplingShader;
use crate::gpu::raster::{Raster, band};
use crate::gpu::{MemoryUsage, Store};
use crate::surface::{BakedFace, Face, Mesh};
use crate::{Error, Result};

/// Every triangle has the attributes before its colour. The others are stored only if a shader reads them.
const BASIC_ATTRIBUTES: usize = TriangleAttribute::Color as usize;
const ALL_ATTRIBUTES: usize = TriangleAttribute::Part as usize + 1;
/// The depth buffer only orders distances of under two texels, so 16 bits are plenty. Every device has this format.
const DEPTH_FORMAT: vk::Format = vk::Format::D16_UNORM;
const VERTEX_SHADER: &[u8] = crate::gpu::spirv!("bake.vert");
const FRAGMENT_SHADER: SamplingShader =
    SamplingShader { plain: crate::gpu::spirv!("bake.frag"), compressed: crate::gpu::spirv!("bake.frag.compressed") };
/// The host's own set takes the place of the renderer's materials.
const HOST_SET: u32 = MATERIAL_SET;

/// The renderer's materials, to bake over.
#[derive(Clone, Copy)]
pub(crate) struct BaseMaterials {
    pub(crate) layout: vk::DescriptorSetLayout,
    /// Whether they read the mesh's own vertex colours or UVs.
    pub(crate) reads_attributes: bool,
}

pub(super) struct Draw {
    size: u32,
    attribute_count: u32,
    repeats: bool,
    triangle_count: usize,
    constants: vk::Buffer,
    triangles: Buffer,
    /// Holds the triangles until the first bake has copied them.
    staging: Option<vk::Buffer>,
    set: vk::DescriptorSet,
    layout: vk::PipelineLayout,
    render_pass: vk::RenderPass,
    framebuffer: vk::Framebuffer,
    pipeline: vk::Pipeline,
}

impl Draw {
    /// # Safety
    /// As for `BakePasses::new`, and the views have the size and [`FORMATS`].
    pub(super) unsafe fn new(
        factory: &mut Factory<'_>,
        store: &Store,
        desc: &BakeDesc<'_>,
        [values, weights]: [vk::ImageView; 2],
        base: Option<BaseMaterials>,
    ) -> Result<Self> {
        let needs_all = desc.mesh.has_uvs()
            || desc.mesh.part_table.count > 1
            || base.is_some_and(|base| base.reads_attributes)
            || desc.faces.is_some_and(|faces| faces.iter().any(|own| own.face.back));
        let attribute_count = if needs_all { ALL_ATTRIBUTES } else { BASIC_ATTRIBUTES };
        let count = desc.uvs.corners().len();
        let most = store.limits.max_storage_buffer_range as usize / (attribute_count * size_of::<[Vec4; 3]>());
        if count > most {
            return Err(Error::Limit(format!("the mesh has {count} triangles, but this device can bake {most}")));
        }
        let faces: Cow<'_, [BakedFace]> = match desc.faces {
            Some(faces) => faces.into(),
            None => (0..)
                .zip(desc.uvs.tangents(desc.mesh)?)
                .map(|(triangle, own)| BakedFace::front(triangle, own))
                .collect(),
        };
        let of_face =
            |(face, uvs): (&BakedFace, &[Vec2; 3])| attributes(desc.mesh, face, uvs).into_iter().take(attribute_count);
        let records: Vec<[Vec4; 3]> = faces.iter().zip(desc.uvs.corners()).flat_map(of_face).collect();
        let bytes = bytemuck::cast_slice(&records);
        let usage = BufferUsageFlags::STORAGE_BUFFER | BufferUsageFlags::TRANSFER_DST;
        let mut staging = factory.staging_buffer("a bake's staging", bytes.len(), store.memory_limits)?;
        let triangles = factory.buffer("a bake's triangles", bytes.len(), usage, MemoryUsage::Device)?;
        let constants =
            factory.buffer("a bake's constants", size_of::<BakeConstants>(), usage, MemoryUsage::Device)?.handle;
        let set_layout = factory
            .set_layout(&[DescriptorType::STORAGE_BUFFER; 2], ShaderStageFlags::VERTEX | ShaderStageFlags::FRAGMENT)?;
        let sets: Vec<_> = [store.descriptor_set_layout(), set_layout.handle]
            .into_iter()
            .chain(base.map(|base| base.layout))
            .chain(Some(desc.host_set_layout).filter(|layout| !layout.is_null()))
            .collect();
        let resources = by_binding([
            (BakeBinding::Constants as u32, Resource::whole_buffer(constants)),
            (BakeBinding::Triangles as u32, Resource::whole_buffer(triangles.handle)),
        ]);
        let (size, depth) = ([desc.size; 2].into(), vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT);

        // SAFETY: as the caller promises, the staging buffer is new, and the rest matches the shaders.
        unsafe {
            staging.bytes().copy_from_slice(bytes);
            let info = image_2d(DEPTH_FORMAT, size, 1, depth);
            let depth =
                factory.image("a bake's distances", &info, vk::ImageViewType::TYPE_2D, vk::ImageAspectFlags::DEPTH)?.1;
            let (render_pass, layout) = (render_pass(factory)?, factory.pipeline_layout(&sets, None)?);
            let specialization = desc.specialization.clone().unwrap_or_else(|| store.specialization());
            let fragment_shader = desc.fragment_shader.unwrap_or(FRAGMENT_SHADER.for_store(store.compressed_patterns));
            let raster = Raster {
                vertex_shader: factory.shader(VERTEX_SHADER, &specialization)?,
                fragment_shader: factory.shader(fragment_shader, &specialization)?,
                constants: &specialization,
                input: Default::default(),
                size,
                samples: vk::SampleCountFlags::TYPE_1,
                cull: vk::CullModeFlags::NONE,
                depth: vk::CompareOp::LESS,
                attachments: &[vk::PipelineColorBlendAttachmentState::default()
                    .color_write_mask(vk::ColorComponentFlags::RGBA); 2],
                dynamic: &[vk::DynamicState::SCISSOR],
            };
            Ok(Self {
                size: desc.size,
                attribute_count: attribute_count as u32,
                repeats: desc.uvs.repeats(),
                triangle_count: count,
                constants,
                triangles,
                staging: Some(staging.handle),
                set: factory.set(set_layout, &resources)?,
                layout,
                render_pass,
                framebuffer: factory.framebuffer(render_pass, &[values, weights, depth], size)?,
                pipeline: raster.pipeline(factory, store.passes.options, layout, render_pass)?,
            })
        }
    }

    /// Uploads what a bake's draws read.
    ///
    /// # Safety
    /// As for `BakePasses::record`, and the bake was checked.
    pub(super) unsafe fn begin(&mut self, commands: Commands<'_>, bake: &Bake<'_>) {
        let Commands { device, buffer, .. } = commands;
        let constants = BakeConstants {
            color: premultiply(bake.base_color).into(),
            roughness: bake.roughness,
            metalness: bake.metalness,
            distance: bake.distance,
            mask: bake.mask,
            channel: bake.channel as u32,
            layer_count: bake.layers.len() as u32,
            size: self.size as f32,
            attribute_count: self.attribute_count,
            repeats: self.repeats.into(),
            padding: 0,
            more_padding: [0; _],
            layers: std::array::from_fn(|index| bake.layers.get(index).map_or(0, |id| id.index())),
        };
        let reads = Access::of(
            &[PipelineStageFlags::VERTEX_SHADER, PipelineStageFlags::FRAGMENT_SHADER],
            &[vk::AccessFlags::SHADER_READ],
        );
        // SAFETY: as the caller promises. The constants travel in the command buffer, so frames in flight keep theirs.
        unsafe {
            commands.barrier(reads.and(Access::TRANSFER), Access::TRANSFER);
            if let Some(staging) = self.staging.take() {
                device.cmd_copy_buffer(
                    buffer,
                    staging,
                    self.triangles.handle,
                    &[vk::BufferCopy::default().size(self.triangles.size as u64)],
                );
            }
            device.cmd_update_buffer(buffer, self.constants, 0, bytemuck::bytes_of(&constants));
            commands.barrier(Access::TRANSFER, reads);
        }
    }

    /// Draws some rows of the texture.
    ///
    /// # Safety
    /// As for [`Self::begin`], which came before it.
    pub(super) unsafe fn record(
        &self,
        commands: Commands<'_>,
        store: &Store,
        host_set: vk::DescriptorSet,
        rows: Range<u32>,
        runs: &[(Range<usize>, vk::DescriptorSet)],
    ) {
        let (Commands { device, buffer, .. }, graphics) = (commands, vk::PipelineBindPoint::GRAPHICS);
        let area = band(self.size, rows);
        let furthest = vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: 1.0, stencil: 0 } };
        let clears = [Default::default(), Default::default(), furthest];
        let begin = vk::RenderPassBeginInfo::default()
            .render_pass(self.render_pass)
            .framebuffer(self.framebuffer)
            .render_area(area)
            .clear_values(&clears);
        // SAFETY: as the caller promises.
        unsafe {
            device.cmd_begin_render_pass(buffer, &begin, vk::SubpassContents::INLINE);
            device.cmd_bind_pipeline(buffer, graphics, self.pipeline);
            device.cmd_set_scissor(buffer, 0, &[area]);
            device.cmd_bind_descriptor_sets(buffer, graphics, self.layout, 0, &[store.descriptor_set()], &[]);
            device.cmd_bind_descriptor_sets(buffer, graphics, self.layout, BAKE_SET, &[self.set], &[]);
            if !host_set.is_null() {
                device.cmd_bind_descriptor_sets(buffer, graphics, self.layout, HOST_SET, &[host_set], &[]);
            }
            let tiles = if self.repeats { BAKE_TILES_PER_AXIS.pow(2) } else { 1 };
            let draw = |triangles: &Range<usize>| {
                let [first, count] =
                    [triangles.start, triangles.len()].map(|own| BAKE_VERTICES_PER_TRIANGLE * own as u32);
                device.cmd_draw(buffer, count, tiles, first, 0)
            };
            for (triangles, set) in runs {
                device.cmd_bind_descriptor_sets(buffer, graphics, self.layout, MATERIAL_SET, &[*set], &[]);
                draw(triangles);
            }
            if runs.is_empty() {
                draw(&(0..self.triangle_count));
            }
            device.cmd_end_render_pass(buffer);
        }
    }
}

/// A face's attributes, each for its three corners.
fn attributes(mesh: &Mesh, baked: &BakedFace, uvs: &[Vec2; 3]) -> [[Vec4; 3]; ALL_ATTRIBUTES] {
    let Face { triangle, back } = baked.face;
    let vertices = mesh.triangles()[triangle].map(|vertex| vertex as usize);
    let normals = mesh.corner_normals()[triangle].map(|normal| if back { -normal } else { normal });
    let mut attributes = [[Vec4::ZERO; 3]; ALL_ATTRIBUTES];
    attributes[TriangleAttribute::Position as usize] =
        [0, 1, 2].map(|corner| mesh.positions()[vertices[corner]].extend(uvs[corner].x));
    attributes[TriangleAttribute::Normal as usize] = [0, 1, 2].map(|corner| normals[corner].extend(uvs[corner].y));
    attributes[TriangleAttribute::BakedTangent as usize] = baked.tangents;
    attributes[TriangleAttribute::Color as usize] =
        vertices.map(|vertex| mesh.look.colors.get(vertex).copied().unwrap_or(Vec4::ONE));
    attributes[TriangleAttribute::Uvs as usize] = mesh.uvs(triangle);
    attributes[TriangleAttribute::Tangent as usize] = baked
        .base_tangents
        .unwrap_or(vertices.map(|vertex| mesh.look.tangents.get(vertex).copied().unwrap_or_default()));
    attributes[TriangleAttribute::Part as usize] = [Vec4::new(mesh.part_of(triangle) as f32, back.into(), 0.0, 0.0); 3];
    attributes
}

fn render_pass(factory: &mut Factory<'_>) -> Result<vk::RenderPass> {
    let attachment = |format: vk::Format, store: vk::AttachmentStoreOp, [before, after]: [ImageLayout; 2]| {
        crate::gpu::raster::cleared(format, vk::SampleCountFlags::TYPE_1, store, after).initial_layout(before)
    };
    let [values, weights] =
        FORMATS.map(|format| attachment(format, vk::AttachmentStoreOp::STORE, [ImageLayout::GENERAL; 2]));
    let tested = ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
    let attachments =
        [values, weights, attachment(DEPTH_FORMAT, vk::AttachmentStoreOp::DONT_CARE, [ImageLayout::UNDEFINED, tested])];
    let colors = [0, 1].map(|attachment| vk::AttachmentReference { attachment, layout: ImageLayout::GENERAL });
    let depth = vk::AttachmentReference { attachment: 2, layout: tested };
    let subpass = vk::SubpassDescription::default().color_attachments(&colors).depth_stencil_attachment(&depth);
    // SAFETY: the references are within the attachments.
    unsafe { factory.render_pass(&attachments, subpass) }
}
