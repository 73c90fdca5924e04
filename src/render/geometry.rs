//! A mesh in device memory.

use std::mem::offset_of;
use std::ops::Range;

use ash::vk::{self, AccessFlags, BufferUsageFlags, PipelineStageFlags};
use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};

use super::queue::Submitter;
use super::vertices::{Indexed, Source, Vertex, indexed, posed_vertices};
use crate::Result;
use crate::abi::renderer::VertexInput;
use crate::gpu::MemoryUsage;
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::factory::Factory;
use crate::gpu::objects::Buffer;
use crate::scene::PosedLook;
use crate::surface::{Bounds, Mesh};

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Attributes {
    color: [f32; 4],
    /// Two sets.
    uvs: [f32; 4],
    tangent: [f32; 4],
    part: u32,
}

// The vertex buffers' bindings.
const REST: u32 = 0;
const POSED: u32 = 1;
const ATTRIBUTES: u32 = 2;

/// How a pipeline reads a [`Geometry`].
pub(super) struct VertexLayout {
    bindings: Vec<vk::VertexInputBindingDescription>,
    inputs: Vec<vk::VertexInputAttributeDescription>,
}

impl VertexLayout {
    /// `attribute_rate` is none for a shader that has no inputs for colours, UVs, tangents and parts.
    pub(super) fn new(attribute_rate: Option<vk::VertexInputRate>) -> Self {
        let binding = |binding: u32, stride: usize, input_rate: vk::VertexInputRate| {
            vk::VertexInputBindingDescription { binding, stride: stride as u32, input_rate }
        };
        let input = |input: VertexInput, binding: u32, format: vk::Format, offset: usize| {
            vk::VertexInputAttributeDescription { location: input as u32, binding, format, offset: offset as u32 }
        };
        let (vec3, vec4) = (vk::Format::R32G32B32_SFLOAT, vk::Format::R32G32B32A32_SFLOAT);
        let mut bindings =
            [REST, POSED].map(|own| binding(own, size_of::<Vertex>(), vk::VertexInputRate::VERTEX)).to_vec();
        let mut inputs = vec![
            input(VertexInput::RestPosition, REST, vec3, offset_of!(Vertex, position)),
            input(VertexInput::RestNormal, REST, vec3, offset_of!(Vertex, normal)),
            input(VertexInput::Position, POSED, vec3, offset_of!(Vertex, position)),
            input(VertexInput::Normal, POSED, vec3, offset_of!(Vertex, normal)),
        ];
        if let Some(rate) = attribute_rate {
            bindings.push(binding(ATTRIBUTES, size_of::<Attributes>(), rate));
            inputs.push(input(VertexInput::Color, ATTRIBUTES, vec4, offset_of!(Attributes, color)));
            inputs.push(input(VertexInput::Uvs, ATTRIBUTES, vec4, offset_of!(Attributes, uvs)));
            inputs.push(input(VertexInput::Tangent, ATTRIBUTES, vec4, offset_of!(Attributes, tangent)));
            inputs.push(input(VertexInput::Part, ATTRIBUTES, vk::Format::R32_UINT, offset_of!(Attributes, part)));
        }
        Self { bindings, inputs }
    }

    pub(super) fn info(&self) -> vk::PipelineVertexInputStateCreateInfo<'_> {
        vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&self.bindings)
            .vertex_attribute_descriptions(&self.inputs)
    }
}

/// What is uploaded of a mesh, besides its rest pose.
#[derive(Clone, Copy)]
pub(super) struct GeometryDesc<'a> {
    pub(super) deforms: bool,
    /// Whether each vertex has its own colour, UVs, tangent and part.
    pub(super) has_attributes: bool,
    /// UVs for each triangle's corners, which replace the vertices' own.
    pub(super) uvs: Option<&'a [[Vec2; 3]]>,
}

pub(super) struct Geometry {
    bounds: Bounds,
    /// The vertices, then their attributes or one set for all, then the indices.
    buffer: vk::Buffer,
    attribute_offset: u64,
    index_offset: u64,
    vertices: Vec<Vertex>,
    /// Rewritten for each pose, in a mesh that deforms.
    posed: Option<Posed>,
}

struct Posed {
    /// The vertices, and then the indices, which a mirroring pose winds the other way.
    buffer: Buffer,
    sources: Vec<Source>,
    indices: Vec<u32>,
}

impl Geometry {
    /// Uploads the mesh, and waits for that.
    pub(super) fn new(
        mesh: &Mesh,
        GeometryDesc { deforms, has_attributes, uvs }: GeometryDesc<'_>,
        factory: &mut Factory<'_>,
        submitter: Submitter<'_>,
    ) -> Result<Self> {
        let Indexed { vertices, sources, given_uvs, indices } = indexed(mesh, deforms || has_attributes, uvs);
        let attributes_of = |vertex: usize, Source { mesh_vertex, part, .. }: Source| {
            let own = |list: &[Vec4]| list.get(mesh_vertex as usize).copied();
            let uvs = given_uvs.get(vertex).map(|uv| uv.extend(0.0).extend(0.0)).or(own(&mesh.look.uvs));
            Attributes {
                color: own(&mesh.look.colors).unwrap_or(Vec4::ONE).into(),
                uvs: uvs.unwrap_or_default().into(),
                tangent: own(&mesh.look.tangents).unwrap_or_default().into(),
                part,
            }
        };
        let attributes: Vec<Attributes> = if has_attributes {
            sources.iter().enumerate().map(|(vertex, source)| attributes_of(vertex, *source)).collect()
        } else {
            vec![attributes_of(0, Source::default())]
        };
        let bytes = [
            bytemuck::cast_slice::<_, u8>(&vertices),
            bytemuck::cast_slice(&attributes),
            bytemuck::cast_slice(&indices),
        ]
        .concat();
        let usage = BufferUsageFlags::VERTEX_BUFFER | BufferUsageFlags::INDEX_BUFFER | BufferUsageFlags::TRANSFER_DST;
        let buffer = factory.buffer("the mesh", bytes.len(), usage, MemoryUsage::Device)?.handle;

        let drawn = Access::of(
            &[PipelineStageFlags::VERTEX_INPUT],
            &[AccessFlags::VERTEX_ATTRIBUTE_READ, AccessFlags::INDEX_READ],
        );
        // SAFETY: the buffer is new, and as large as the copy.
        unsafe {
            submitter.upload(factory, &bytes, |commands, staging| {
                let all = vk::BufferCopy::default().size(bytes.len() as u64);
                commands.device.cmd_copy_buffer(commands.buffer, staging, buffer, &[all]);
                commands.barrier(Access::TRANSFER, drawn);
            })?;
        }
        let attribute_offset = size_of_val(vertices.as_slice()) as u64;
        let index_offset = attribute_offset + size_of_val(attributes.as_slice()) as u64;
        let mut posed = None;
        if deforms {
            let usage = BufferUsageFlags::VERTEX_BUFFER | BufferUsageFlags::INDEX_BUFFER;
            let size = size_of_val(vertices.as_slice()) + size_of_val(indices.as_slice());
            let buffer = factory.buffer("the posed mesh", size, usage, MemoryUsage::Upload)?;
            posed = Some(Posed { buffer, sources, indices });
        }
        Ok(Self { bounds: mesh.bounds(), buffer, attribute_offset, index_offset, vertices, posed })
    }

    /// Moves the vertices.
    ///
    /// # Safety
    /// No frame is in flight.
    pub(super) unsafe fn pose(&mut self, positions: &[Vec3], look: &PosedLook) {
        let Some(Posed { buffer, sources, indices }) = &mut self.posed else { return };
        let posed = posed_vertices(&self.vertices, sources, indices, self.bounds, positions, look);
        let wound = |&[a, b, c]: &[u32; 3]| {
            if look.is_mirrored(sources[a as usize].mesh_vertex) { [a, c, b] } else { [a, b, c] }
        };
        let triangles: Vec<[u32; 3]> = indices.as_chunks().0.iter().map(wound).collect();
        // SAFETY: as the caller promises.
        let (for_vertices, for_indices) = unsafe { buffer.bytes() }.split_at_mut(size_of_val(posed.as_slice()));
        for_vertices.copy_from_slice(bytemuck::cast_slice(&posed));
        for_indices.copy_from_slice(bytemuck::cast_slice(&triangles));
    }

    /// # Safety
    /// The commands are in a render pass, with a pipeline for a [`VertexLayout`] and all that it reads bound.
    /// The triangles are among the mesh's.
    pub(super) unsafe fn draw(&self, commands: Commands<'_>, triangles: &Range<usize>) {
        // The posed indices follow vertices of the same size as those that the attributes follow.
        let (posed, index_offset) = self
            .posed
            .as_ref()
            .map_or((self.buffer, self.index_offset), |posed| (posed.buffer.handle, self.attribute_offset));
        // SAFETY: as the caller promises, and every index is in range.
        unsafe {
            commands.device.cmd_bind_vertex_buffers(
                commands.buffer,
                REST,
                &[self.buffer, posed, self.buffer],
                &[0, 0, self.attribute_offset],
            );
            commands.device.cmd_bind_index_buffer(commands.buffer, posed, index_offset, vk::IndexType::UINT32);
            commands.device.cmd_draw_indexed(
                commands.buffer,
                3 * triangles.len() as u32,
                1,
                3 * triangles.start as u32,
                0,
                0,
            );
        }
    }
}
