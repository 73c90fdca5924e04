//! A mesh in device memory.

use std::sync::Arc;

use ash::vk::{self, AccessFlags, BufferUsageFlags, PipelineStageFlags};
use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use gpu_allocator::MemoryLocation;
use hashbrown::HashMap;

use super::queue::Submitter;
use crate::Result;
use crate::base::error::ensure;
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::objects::Maker;
use crate::surface::Mesh;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Vertex {
    /// Relative to the centre of the mesh's bounds.
    pub(super) position: Vec3,
    /// On the side that the winding makes the front.
    pub(super) normal: Vec3,
}

pub(super) struct Geometry {
    pub(super) mesh: Arc<Mesh>,
    /// Vertices, then indices.
    buffer: vk::Buffer,
    index_offset: u64,
    index_count: u32,
}

impl Geometry {
    /// Uploads the mesh, and waits for that.
    pub(super) fn new(mesh: &Arc<Mesh>, maker: &mut Maker<'_>, submitter: Submitter<'_>) -> Result<Self> {
        ensure!(!mesh.triangles().is_empty(), "the mesh has no triangles to draw");
        let (vertices, indices) = indexed(mesh);
        let bytes = [bytemuck::cast_slice::<_, u8>(&vertices), bytemuck::cast_slice(&indices)].concat();
        let usage = BufferUsageFlags::VERTEX_BUFFER | BufferUsageFlags::INDEX_BUFFER | BufferUsageFlags::TRANSFER_DST;
        let buffer = maker.buffer("the mesh", bytes.len(), usage, MemoryLocation::GpuOnly)?.handle;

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
        let index_offset = size_of_val(vertices.as_slice()) as u64;
        Ok(Self { mesh: mesh.clone(), buffer, index_offset, index_count: indices.len() as u32 })
    }

    /// # Safety
    /// The commands are in a render pass, with a pipeline for [`Vertex`] and all that it reads bound.
    pub(super) unsafe fn draw(&self, commands: Commands<'_>) {
        // SAFETY: as the caller promises, and every index is in range.
        unsafe {
            commands.device.cmd_bind_vertex_buffers(commands.buffer, 0, &[self.buffer], &[0]);
            commands.device.cmd_bind_index_buffer(
                commands.buffer,
                self.buffer,
                self.index_offset,
                vk::IndexType::UINT32,
            );
            commands.device.cmd_draw_indexed(commands.buffer, self.index_count, 1, 0, 0, 0);
        }
    }
}

/// One vertex for each distinct corner.
fn indexed(mesh: &Mesh) -> (Vec<Vertex>, Vec<u32>) {
    let center = mesh.bounds().center();
    let (mut vertices, mut indices) = (Vec::new(), Vec::with_capacity(3 * mesh.triangles().len()));
    let mut known: HashMap<[u32; 6], u32> = HashMap::new();
    for (triangle, (corners, normals)) in mesh.triangles().iter().zip(mesh.corner_normals()).enumerate() {
        let side = mesh.area_vector(triangle).dot(normals.iter().sum::<Vec3>().as_dvec3());
        for (&corner, &normal) in corners.iter().zip(normals) {
            let vertex = Vertex {
                position: mesh.positions()[corner as usize] - center,
                normal: if side < 0.0 { -normal } else { normal },
            };
            indices.push(*known.entry(bytemuck::cast(vertex)).or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() as u32 - 1
            }));
        }
    }
    (vertices, indices)
}
