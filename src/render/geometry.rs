//! A mesh in device memory.

use std::ops::Range;

use ash::vk::{self, AccessFlags, BufferUsageFlags, PipelineStageFlags};
use bytemuck::{Pod, Zeroable};
use glam::{Mat3, Vec2, Vec3, Vec4};
use hashbrown::HashMap;

use super::queue::Submitter;
use crate::Result;
use crate::gpu::MemoryUsage;
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::objects::{Buffer, Maker};
use crate::surface::{Bounds, Mesh};

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Vertex {
    /// Relative to the centre of the mesh's bounds.
    pub(super) position: Vec3,
    pub(super) normal: Vec3,
}

/// A vertex's colour, and its two sets of UVs.
pub(super) type Paint = [[f32; 4]; 2];

pub(super) struct Geometry {
    bounds: Bounds,
    /// Vertices, then their paint or one that stands for all, then indices.
    buffer: vk::Buffer,
    paint_offset: u64,
    index_offset: u64,
    vertices: Vec<Vertex>,
    /// Rewritten for each pose, in a mesh that deforms.
    posed: Option<Posed>,
}

struct Posed {
    buffer: Buffer,
    /// For each vertex, the mesh's vertex that it is, and the first that has its position and normal.
    sources: Vec<(u32, u32)>,
    indices: Vec<u32>,
}

impl Geometry {
    /// Uploads the mesh, with `uvs` in place of its vertices' if there are any, and waits for that.
    pub(super) fn new(
        mesh: &Mesh,
        (deforms, painted): (bool, bool),
        uvs: Option<&[[Vec2; 3]]>,
        maker: &mut Maker<'_>,
        submitter: Submitter<'_>,
    ) -> Result<Self> {
        let Indexed { vertices, sources, mapped, indices } = indexed(mesh, deforms || painted, uvs);
        let paint = |(vertex, source): (usize, u32)| {
            let of = |list: &[Vec4]| list.get(source as usize).copied();
            let uvs = mapped.get(vertex).map(|uv| uv.extend(0.0).extend(0.0)).or(of(&mesh.look.uvs));
            [of(&mesh.look.colors).unwrap_or(Vec4::ONE), uvs.unwrap_or_default()].map(Vec4::into)
        };
        let paint: Vec<Paint> = if painted {
            sources.iter().map(|source| source.0).enumerate().map(paint).collect()
        } else {
            vec![paint((0, 0))]
        };
        let bytes =
            [bytemuck::cast_slice::<_, u8>(&vertices), bytemuck::cast_slice(&paint), bytemuck::cast_slice(&indices)]
                .concat();
        let usage = BufferUsageFlags::VERTEX_BUFFER | BufferUsageFlags::INDEX_BUFFER | BufferUsageFlags::TRANSFER_DST;
        let buffer = maker.buffer("the mesh", bytes.len(), usage, MemoryUsage::Device)?.handle;

        let drawn =
            Access(PipelineStageFlags::VERTEX_INPUT, AccessFlags::VERTEX_ATTRIBUTE_READ | AccessFlags::INDEX_READ);
        // SAFETY: the buffer is new, and as large as the copy.
        unsafe {
            submitter.upload(maker, &bytes, |commands, staging| {
                let all = vk::BufferCopy::default().size(bytes.len() as u64);
                commands.device.cmd_copy_buffer(commands.buffer, staging, buffer, &[all]);
                commands.barrier(Access::TRANSFER, drawn);
            })?;
        }
        let paint_offset = size_of_val(vertices.as_slice()) as u64;
        let index_offset = paint_offset + size_of_val(paint.as_slice()) as u64;
        let posed = deforms.then(|| {
            maker.buffer("the posed mesh", paint_offset as usize, BufferUsageFlags::VERTEX_BUFFER, MemoryUsage::Upload)
        });
        let posed = posed.transpose()?.map(|buffer| Posed { buffer, sources, indices });
        Ok(Self { bounds: mesh.bounds(), buffer, paint_offset, index_offset, vertices, posed })
    }

    /// Moves the vertices. Each normal turns as the triangles round it do, whatever moved them.
    ///
    /// # Safety
    /// No frame is in flight.
    pub(super) unsafe fn pose(&mut self, positions: &[Vec3]) {
        let Some(Posed { buffer, sources, indices }) = &mut self.posed else { return };
        let center = self.bounds.center();
        let moved =
            |&(source, _): &(u32, u32)| Vertex { position: positions[source as usize] - center, normal: Vec3::ZERO };
        let mut posed: Vec<Vertex> = sources.iter().map(moved).collect();
        let axes = |vertices: &[Vertex], corners: [usize; 3]| {
            let [a, b, c] = corners.map(|corner| vertices[corner].position);
            let (u, w) = ((b - a).normalize_or_zero(), (c - a).normalize_or_zero());
            let normal = u.cross(w).normalize_or_zero();
            Mat3::from_cols(u, normal.cross(u), normal)
        };
        // Vertices that were one at rest share a normal for as long as they stay together.
        let together = |(vertex, &(_, first)): (usize, &(u32, u32))| {
            let apart = posed[vertex].position.distance(posed[first as usize].position) > 1e-5 * self.bounds.diagonal();
            if apart { vertex } else { first as usize }
        };
        let homes: Vec<usize> = sources.iter().enumerate().map(together).collect();
        for corners in indices.as_chunks::<3>().0.iter().map(|corners| corners.map(|corner| corner as usize)) {
            let turn = axes(&posed, corners) * axes(&self.vertices, corners).transpose();
            corners.into_iter().for_each(|corner| posed[homes[corner]].normal += turn * self.vertices[corner].normal);
        }
        for (vertex, home) in homes.into_iter().enumerate() {
            posed[vertex].normal = posed[home].normal.normalize_or(self.vertices[vertex].normal);
        }
        // SAFETY: as the caller promises.
        unsafe { buffer.bytes() }.copy_from_slice(bytemuck::cast_slice(&posed));
    }

    /// # Safety
    /// The commands are in a render pass, with a pipeline for [`Vertex`] and all that it reads bound.
    /// The triangles are among the mesh's.
    pub(super) unsafe fn draw(&self, commands: Commands<'_>, triangles: &Range<usize>) {
        let posed = self.posed.as_ref().map_or(self.buffer, |posed| posed.buffer.handle);
        // SAFETY: as the caller promises, and every index is in range.
        unsafe {
            commands.device.cmd_bind_vertex_buffers(
                commands.buffer,
                0,
                &[self.buffer, posed, self.buffer],
                &[0, 0, self.paint_offset],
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
    /// As in [`Posed`], if vertices stay apart.
    sources: Vec<(u32, u32)>,
    /// Each vertex's UV, if any were given.
    mapped: Vec<Vec2>,
    indices: Vec<u32>,
}

/// One vertex for each distinct corner. Equal ones stay `apart` in a mesh that deforms or is painted.
fn indexed(mesh: &Mesh, apart: bool, uvs: Option<&[[Vec2; 3]]>) -> Indexed {
    let center = mesh.bounds().center();
    let (mut vertices, mut indices) = (Vec::new(), Vec::with_capacity(3 * mesh.triangles().len()));
    let (mut known, mut first, mut sources, mut mapped) = (HashMap::new(), HashMap::new(), Vec::new(), Vec::new());
    for (triangle, (corners, normals)) in mesh.triangles().iter().zip(mesh.corner_normals()).enumerate() {
        let side = mesh.area_vector(triangle).dot(normals.iter().sum::<Vec3>().as_dvec3());
        // Wound so that the front is the side that the normals are on.
        for place in if side < 0.0 { [0, 2, 1] } else { [0, 1, 2] } {
            let corner = corners[place];
            let vertex = Vertex { position: mesh.positions()[corner as usize] - center, normal: normals[place] };
            let (bits, next): ([u32; 6], u32) = (bytemuck::cast(vertex), vertices.len() as u32);
            let uv = uvs.map(|uvs| uvs[triangle][place]);
            indices.push(
                *known.entry((bits, apart.then_some(corner), uv.map(bytemuck::cast::<_, u64>))).or_insert_with(|| {
                    mapped.extend(uv);
                    vertices.push(vertex);
                    sources.extend(apart.then(|| (corner, *first.entry(bits).or_insert(next))));
                    next
                }),
            );
        }
    }
    Indexed { vertices, sources, mapped, indices }
}
