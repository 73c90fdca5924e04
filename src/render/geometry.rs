//! A mesh in device memory.

use std::mem::offset_of;
use std::ops::Range;

use ash::vk::{self, AccessFlags, BufferUsageFlags, PipelineStageFlags};
use bytemuck::{Pod, Zeroable};
use glam::{Mat3, Vec2, Vec3, Vec4};
use hashbrown::HashMap;

use super::queue::Submitter;
use crate::Result;
use crate::abi::renderer::VertexInput;
use crate::gpu::MemoryUsage;
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::factory::Factory;
use crate::gpu::objects::Buffer;
use crate::surface::{Bounds, Mesh};

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Vertex {
    /// Relative to the centre of the mesh's bounds.
    position: Vec3,
    normal: Vec3,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Attributes {
    color: [f32; 4],
    /// Two sets.
    uvs: [f32; 4],
}

/// Vertices that shared a position at rest have come apart when they are this fraction of the mesh's diagonal apart.
const SEPARATED: f32 = 1e-5;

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
    /// `attribute_rate` is none for a shader that has no inputs for colours and UVs.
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
    /// Whether each vertex has its own colour and UVs.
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
    buffer: Buffer,
    sources: Vec<Source>,
    indices: Vec<u32>,
}

/// Where one of the uploaded vertices came from.
#[derive(Clone, Copy)]
struct Source {
    /// Its index in the mesh.
    mesh_vertex: u32,
    /// The first uploaded vertex that has the same position and normal at rest.
    first_alike: u32,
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
        let attributes_of = |vertex: usize, mesh_vertex: u32| {
            let own = |list: &[Vec4]| list.get(mesh_vertex as usize).copied();
            let uvs = given_uvs.get(vertex).map(|uv| uv.extend(0.0).extend(0.0)).or(own(&mesh.look.uvs));
            Attributes {
                color: own(&mesh.look.colors).unwrap_or(Vec4::ONE).into(),
                uvs: uvs.unwrap_or_default().into(),
            }
        };
        let attributes: Vec<Attributes> = if has_attributes {
            sources.iter().enumerate().map(|(vertex, source)| attributes_of(vertex, source.mesh_vertex)).collect()
        } else {
            vec![attributes_of(0, 0)]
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
            let usage = BufferUsageFlags::VERTEX_BUFFER;
            let buffer = factory.buffer("the posed mesh", attribute_offset as usize, usage, MemoryUsage::Upload)?;
            posed = Some(Posed { buffer, sources, indices });
        }
        Ok(Self { bounds: mesh.bounds(), buffer, attribute_offset, index_offset, vertices, posed })
    }

    /// Moves the vertices. Each normal turns as the triangles round it do, whatever moved them.
    ///
    /// # Safety
    /// No frame is in flight.
    pub(super) unsafe fn pose(&mut self, positions: &[Vec3]) {
        let Some(Posed { buffer, sources, indices }) = &mut self.posed else { return };
        let center = self.bounds.center();
        let moved =
            |source: &Source| Vertex { position: positions[source.mesh_vertex as usize] - center, normal: Vec3::ZERO };
        let mut posed: Vec<Vertex> = sources.iter().map(moved).collect();
        let axes = |vertices: &[Vertex], corners: [usize; 3]| {
            let [a, b, c] = corners.map(|corner| vertices[corner].position);
            let (u, w) = ((b - a).normalize_or_zero(), (c - a).normalize_or_zero());
            let normal = u.cross(w).normalize_or_zero();
            Mat3::from_cols(u, normal.cross(u), normal)
        };
        // Vertices that were one at rest share a normal for as long as they stay together.
        let together = |(vertex, &Source { first_alike: first, .. }): (usize, &Source)| {
            let apart =
                posed[vertex].position.distance(posed[first as usize].position) > SEPARATED * self.bounds.diagonal();
            if apart { vertex } else { first as usize }
        };
        let owners: Vec<usize> = sources.iter().enumerate().map(together).collect();
        for corners in indices.as_chunks::<3>().0.iter().map(|corners| corners.map(|corner| corner as usize)) {
            let turn = axes(&posed, corners) * axes(&self.vertices, corners).transpose();
            corners.into_iter().for_each(|corner| posed[owners[corner]].normal += turn * self.vertices[corner].normal);
        }
        for (vertex, owner) in owners.into_iter().enumerate() {
            posed[vertex].normal = posed[owner].normal.normalize_or(self.vertices[vertex].normal);
        }
        // SAFETY: as the caller promises.
        unsafe { buffer.bytes() }.copy_from_slice(bytemuck::cast_slice(&posed));
    }

    /// # Safety
    /// The commands are in a render pass, with a pipeline for a [`VertexLayout`] and all that it reads bound.
    /// The triangles are among the mesh's.
    pub(super) unsafe fn draw(&self, commands: Commands<'_>, triangles: &Range<usize>) {
        let posed = self.posed.as_ref().map_or(self.buffer, |posed| posed.buffer.handle);
        // SAFETY: as the caller promises, and every index is in range.
        unsafe {
            commands.device.cmd_bind_vertex_buffers(
                commands.buffer,
                REST,
                &[self.buffer, posed, self.buffer],
                &[0, 0, self.attribute_offset],
            );
            commands.device.cmd_bind_index_buffer(
                commands.buffer,
                self.buffer,
                self.index_offset,
                vk::IndexType::UINT32,
            );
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

struct Indexed {
    vertices: Vec<Vertex>,
    /// Empty if equal vertices were merged.
    sources: Vec<Source>,
    /// Each vertex's UV, if any were given.
    given_uvs: Vec<Vec2>,
    indices: Vec<u32>,
}

/// One vertex for each distinct corner. With `keep_apart`, the mesh's vertices are not merged even if they are equal.
fn indexed(mesh: &Mesh, keep_apart: bool, uvs: Option<&[[Vec2; 3]]>) -> Indexed {
    let center = mesh.bounds().center();
    let (mut vertices, mut indices) = (Vec::new(), Vec::with_capacity(3 * mesh.triangles().len()));
    let (mut known, mut first, mut sources, mut given_uvs) = (HashMap::new(), HashMap::new(), Vec::new(), Vec::new());
    for (triangle, (corners, normals)) in mesh.triangles().iter().zip(mesh.corner_normals()).enumerate() {
        let side = mesh.area_vector(triangle).dot(normals.iter().sum::<Vec3>().as_dvec3());
        // Wound so that the front is the side that the normals are on.
        for place in if side < 0.0 { [0, 2, 1] } else { [0, 1, 2] } {
            let corner = corners[place];
            let vertex = Vertex { position: mesh.positions()[corner as usize] - center, normal: normals[place] };
            let (bits, next): ([u32; 6], u32) = (bytemuck::cast(vertex), vertices.len() as u32);
            let uv = uvs.map(|uvs| uvs[triangle][place]);
            indices.push(
                *known.entry((bits, keep_apart.then_some(corner), uv.map(bytemuck::cast::<_, u64>))).or_insert_with(
                    || {
                        given_uvs.extend(uv);
                        vertices.push(vertex);
                        if keep_apart {
                            sources
                                .push(Source { mesh_vertex: corner, first_alike: *first.entry(bits).or_insert(next) });
                        }
                        next
                    },
                ),
            );
        }
    }
    Indexed { vertices, sources, given_uvs, indices }
}
