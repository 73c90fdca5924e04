//! Drawing a mesh's triangles in UV space.

use std::ops::Range;

use ash::vk::{self, BufferUsageFlags, DescriptorType, ImageLayout, PipelineStageFlags, ShaderStageFlags};
use bytemuck::{Pod, Zeroable};
use glam::Vec4;

use super::push_pull::FORMATS;
use super::{Bake, BakeDesc};
use crate::base::color::premultiply;
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::descriptors::Resource;
use crate::gpu::objects::{Buffer, Maker, flat_image};
use crate::gpu::raster::Raster;
use crate::gpu::{MemoryUsage, Store};
use crate::{Error, Result};

pub(super) const MAX_LAYERS: usize = 256;
/// It orders distances of under two texels, so 16 bits are plenty, and every device has it.
const DEPTH_FORMAT: vk::Format = vk::Format::D16_UNORM;
const VERTEX_SHADER: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/bake.vert.spv"));
const FRAGMENT_SHADER: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/bake.frag.spv"));

/// `TexspriteBake` in glsl/include/texsprite/bake/triangles.glsl.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct BakeConstants {
    pub(crate) color: [f32; 4],
    pub(crate) roughness: f32,
    pub(crate) metalness: f32,
    pub(crate) distance: f32,
    pub(crate) mask: u32,
    pub(crate) channel: u32,
    pub(crate) count: u32,
    pub(crate) size: f32,
    pub(crate) form: u32,
    pub(crate) layers: [u32; MAX_LAYERS],
}

/// Materials to bake over, as a third set.
#[derive(Clone, Copy)]
pub(crate) struct Base {
    pub(crate) layout: vk::DescriptorSetLayout,
    /// Whether they read the mesh's own vertex colours or UVs.
    pub(crate) painted: bool,
}

pub(super) struct Draw {
    size: u32,
    parts: u32,
    repeats: bool,
    triangle_count: usize,
    constants: vk::Buffer,
    triangles: Buffer,
    /// Until the first bake has copied it.
    staging: Option<vk::Buffer>,
    set: vk::DescriptorSet,
    layout: vk::PipelineLayout,
    render_pass: vk::RenderPass,
    framebuffer: vk::Framebuffer,
    pipeline: vk::Pipeline,
}

impl Draw {
    /// # Safety
    /// As for `Oven::new`, and the views have the size and [`FORMATS`].
    pub(super) unsafe fn new(
        maker: &mut Maker<'_>,
        store: &Store,
        desc: &BakeDesc<'_>,
        [values, weights]: [vk::ImageView; 2],
        base: Option<Base>,
    ) -> Result<Self> {
        let (parts, count) = (
            if desc.mesh.has_uvs() || base.is_some_and(|base| base.painted) { 4 } else { 2 },
            desc.mesh.triangles().len(),
        );
        let most = store.limits.max_storage_buffer_range as usize / (parts * size_of::<[Vec4; 3]>());
        if count > most {
            return Err(Error::Limit(format!("the mesh has {count} triangles, but this device can bake {most}")));
        }
        let records: Vec<[Vec4; 3]> =
            (0..count).flat_map(|triangle| record(desc, triangle).into_iter().take(parts)).collect();
        let (bytes, usage) =
            (bytemuck::cast_slice(&records), BufferUsageFlags::STORAGE_BUFFER | BufferUsageFlags::TRANSFER_DST);
        let mut staging =
            maker.buffer("a bake's staging", bytes.len(), BufferUsageFlags::TRANSFER_SRC, MemoryUsage::Upload)?;
        let triangles = maker.buffer("a bake's triangles", bytes.len(), usage, MemoryUsage::Device)?;
        let constants =
            maker.buffer("a bake's constants", size_of::<BakeConstants>(), usage, MemoryUsage::Device)?.handle;
        let set_layout = maker
            .set_layout(&[DescriptorType::STORAGE_BUFFER; 2], ShaderStageFlags::VERTEX | ShaderStageFlags::FRAGMENT)?;
        let sets: Vec<_> = [store.descriptor_set_layout(), set_layout.handle]
            .into_iter()
            .chain(base.map(|base| base.layout))
            .collect();
        let all = |buffer| Resource::Buffer(vk::DescriptorBufferInfo::default().buffer(buffer).range(vk::WHOLE_SIZE));
        let (size, depth) = ([desc.size; 2].into(), vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT);

        // SAFETY: as the caller promises, the staging buffer is new, and the rest matches the shaders.
        unsafe {
            staging.bytes().copy_from_slice(bytes);
            let info = flat_image(DEPTH_FORMAT, size, 1, depth);
            let depth =
                maker.image("a bake's distances", &info, vk::ImageViewType::TYPE_2D, vk::ImageAspectFlags::DEPTH)?.1;
            let (render_pass, layout) = (render_pass(maker)?, maker.pipeline_layout(&sets, Default::default())?);
            let specialization = desc.specialization.clone().unwrap_or_else(|| store.specialization());
            let raster = Raster {
                shaders: [
                    maker.shader(VERTEX_SHADER, &specialization)?,
                    maker.shader(desc.fragment_shader.unwrap_or(FRAGMENT_SHADER), &specialization)?,
                ],
                constants: &specialization,
                input: Default::default(),
                size,
                samples: vk::SampleCountFlags::TYPE_1,
                cull: vk::CullModeFlags::NONE,
                depth: vk::CompareOp::LESS,
                attachments: &[vk::PipelineColorBlendAttachmentState::default()
                    .color_write_mask(vk::ColorComponentFlags::RGBA); 2],
                dynamic: &[],
            };
            Ok(Self {
                size: desc.size,
                parts: parts as u32,
                repeats: desc.uvs.repeats(),
                triangle_count: count,
                constants,
                triangles,
                staging: Some(staging.handle),
                set: maker.set(set_layout, &[constants, triangles.handle].map(all))?,
                layout,
                render_pass,
                framebuffer: maker.framebuffer(render_pass, &[values, weights, depth], size)?,
                pipeline: raster.pipeline(maker, store.passes.cache, layout, render_pass)?,
            })
        }
    }

    /// # Safety
    /// As for `Oven::record`, and the bake was checked.
    pub(super) unsafe fn record(
        &mut self,
        commands: Commands<'_>,
        store: &Store,
        bake: &Bake<'_>,
        runs: &[(Range<usize>, vk::DescriptorSet)],
    ) {
        let (Commands { device, buffer, .. }, graphics) = (commands, vk::PipelineBindPoint::GRAPHICS);
        let constants = BakeConstants {
            color: premultiply(bake.base_color).into(),
            roughness: bake.roughness,
            metalness: bake.metalness,
            distance: bake.distance,
            mask: bake.mask,
            channel: bake.channel as u32,
            count: bake.layers.len() as u32,
            size: self.size as f32,
            form: self.parts | u32::from(self.repeats) << 8,
            layers: std::array::from_fn(|index| bake.layers.get(index).map_or(0, |id| id.index())),
        };
        let reads = Access(
            PipelineStageFlags::VERTEX_SHADER | PipelineStageFlags::FRAGMENT_SHADER,
            vk::AccessFlags::SHADER_READ,
        );
        let furthest = vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: 1.0, stencil: 0 } };
        let clears = [Default::default(), Default::default(), furthest];
        let begin = vk::RenderPassBeginInfo::default()
            .render_pass(self.render_pass)
            .framebuffer(self.framebuffer)
            .render_area(vk::Extent2D { width: self.size, height: self.size }.into())
            .clear_values(&clears);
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
            device.cmd_begin_render_pass(buffer, &begin, vk::SubpassContents::INLINE);
            device.cmd_bind_pipeline(buffer, graphics, self.pipeline);
            device.cmd_bind_descriptor_sets(buffer, graphics, self.layout, 0, &[store.descriptor_set(), self.set], &[]);
            let tiles = if self.repeats { 4 } else { 1 };
            let draw = |triangles: &Range<usize>| {
                device.cmd_draw(buffer, 6 * triangles.len() as u32, tiles, 6 * triangles.start as u32, 0)
            };
            for (triangles, set) in runs {
                device.cmd_bind_descriptor_sets(buffer, graphics, self.layout, 2, &[*set], &[]);
                draw(triangles);
            }
            if runs.is_empty() {
                draw(&(0..self.triangle_count));
            }
            device.cmd_end_render_pass(buffer);
        }
    }
}

/// A triangle's parts.
fn record(BakeDesc { mesh, uvs, .. }: &BakeDesc<'_>, triangle: usize) -> [[Vec4; 3]; 4] {
    let (vertices, normals, uvs) = (
        mesh.triangles()[triangle].map(|vertex| vertex as usize),
        mesh.corner_normals()[triangle],
        uvs.corners()[triangle],
    );
    [
        [0, 1, 2].map(|corner| mesh.positions()[vertices[corner]].extend(uvs[corner].x)),
        [0, 1, 2].map(|corner| normals[corner].extend(uvs[corner].y)),
        vertices.map(|vertex| mesh.look.colors.get(vertex).copied().unwrap_or(Vec4::ONE)),
        mesh.uvs(triangle),
    ]
}

fn render_pass(maker: &mut Maker<'_>) -> Result<vk::RenderPass> {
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
    unsafe { maker.render_pass(&attachments, subpass) }
}
