//! Meshes.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::call::{Growable, Out, Outcome, TexspriteResult, call, invalid, null, read, slice, stale, write};
use super::context::{TexspriteContext, register, with};
use crate::surface::Mesh;

/// A surface in its rest pose, which any number of layers may share.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteMesh {
    pub id: u64,
}

/// Triangles, which are copied. Without indices, the vertices are a point cloud.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteMeshDesc {
    pub struct_size: u32,
    /// Three floats for each vertex. Without normals, they are computed.
    pub positions: *const f32,
    pub normals: *const f32,
    pub vertex_count: usize,
    /// The bytes from one vertex to the next, in every array. Default: 0, which is tightly packed.
    pub vertex_stride: usize,
    /// Three for each triangle.
    pub indices: *const u32,
    pub index_count: usize,
    /// For octrees' fills, patch textures and baking: two floats for each vertex, with v pointing down; and four
    /// of linear colour. Both may be null, and have the same stride.
    pub uvs: *const f32,
    pub colors: *const f32,
    /// The number of each triangle's part, or of each point's in a cloud, which is under 2097152. Your shader must give each
    /// point the same, in TexspritePoint.part. Default: null, which makes all of them part 0.
    pub parts: *const u32,
}

// SAFETY: it holds numbers, and pointers that may be null.
unsafe impl Growable for TexspriteMeshDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, parts);
}

/// # Safety
/// The pointer is null, or has a `T` at each of `count` places that lie `stride` bytes apart.
pub(super) unsafe fn vectors<T>(name: &str, first: *const f32, count: usize, stride: usize) -> Outcome<Vec<T>> {
    let stride = if stride == 0 { size_of::<T>() } else { stride };
    if first.is_null() {
        return Err(null(name));
    }
    if stride < size_of::<T>() || u32::try_from(count).is_err() {
        return Err(invalid(format!("there cannot be {count} {name} at a stride of {stride} bytes")));
    }
    // SAFETY: as the caller promises.
    Ok((0..count).map(|index| unsafe { first.byte_add(index * stride).cast::<T>().read_unaligned() }).collect())
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_mesh_desc_init(desc: *mut TexspriteMeshDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteMeshDesc::default()) })
}

/// Adds a mesh. It stays on the CPU.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_mesh_add(
    context: TexspriteContext,
    desc: *const TexspriteMeshDesc,
    mesh: *mut TexspriteMesh,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let (desc, out) = (read("desc", desc)?, Out::new("mesh", mesh)?);
        let each = |name: &str, first: *const f32| vectors::<Vec3>(name, first, desc.vertex_count, desc.vertex_stride);
        let (triangles, []) = slice("indices", desc.indices, desc.index_count)?.as_chunks::<3>() else {
            return Err(invalid(format!("index_count is {}: it must be a multiple of 3", desc.index_count)));
        };
        let positions = each("positions", desc.positions)?;
        let mut made = match (!desc.normals.is_null()).then(|| each("normals", desc.normals)).transpose()? {
            None => Mesh::new(positions, triangles.to_vec())?,
            Some(normals) if triangles.is_empty() => Mesh::from_points(positions, normals)?,
            Some(normals) => {
                let made = Mesh::new(positions, triangles.to_vec())?;
                made.with_corner_normals(
                    triangles.iter().map(|corners| corners.map(|corner| normals[corner as usize])).collect(),
                )?
            }
        };
        if !desc.uvs.is_null() {
            let uvs = vectors::<Vec2>("uvs", desc.uvs, desc.vertex_count, desc.vertex_stride)?;
            made = made.with_corner_uvs(
                triangles.iter().map(|corners| corners.map(|corner| uvs[corner as usize])).collect(),
            )?;
        }
        if !desc.colors.is_null() {
            made = made.with_colors(vectors("colors", desc.colors, desc.vertex_count, desc.vertex_stride)?)?;
        }
        if !desc.parts.is_null() {
            let count = if triangles.is_empty() { desc.vertex_count } else { triangles.len() };
            made = made.with_parts(slice("parts", desc.parts, count)?.to_vec())?;
        }
        out.set(TexspriteMesh { id: register(&mut context.meshes, Arc::new(made)) });
        Ok(())
    })
}

/// Gives up a mesh's handle. Layers that are on it keep it.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_mesh_remove(context: TexspriteContext, mesh: TexspriteMesh) -> TexspriteResult {
    with(context, |context| context.meshes.remove(&mesh.id).map(drop).ok_or_else(|| stale("mesh")))
}
