//! Meshes, and the layers on them.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::call::{Growable, Out, Outcome, TexspriteResult, call, choice, invalid, null, read, slice, stale, write};
use super::context::{Context, TexspriteContext, find, register, with};
use crate::Layer;
use crate::sprites::{Blend, LayerOptions, Overflow, SpriteLayer};
use crate::surface::{Bounds, Mesh};

/// A surface in its rest pose, which any number of layers may share.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteMesh {
    pub id: u64,
}

/// Sprites that share one tree and one blend, or a colour octree, a liquid or a patch texture.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteLayer {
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
}

// SAFETY: it holds numbers, and pointers that may be null.
unsafe impl Growable for TexspriteMeshDesc {}

/// How a layer's sprites combine. The last is by your own GLSL functions.
#[repr(C)]
#[allow(dead_code)]
pub enum TexspriteBlend {
    Over,
    Add,
    Multiply,
    Blobby,
    Voronoi,
    Custom,
}

/// What happens where too many sprites overlap. See texsprite_take_discarded for the last.
#[repr(C)]
#[allow(dead_code)]
pub enum TexspriteOverflow {
    Grow,
    Refuse,
    DiscardWeakest,
}

/// A layer's surface and options. docs/scenes.md has each option's meaning, range and default.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct TexspriteLayerDesc {
    pub struct_size: u32,
    /// Without a mesh, the layer fills the box between the two corners, which takes more memory.
    pub mesh: TexspriteMesh,
    pub bounds_min: [f32; 3],
    pub bounds_max: [f32; 3],
    /// A TexspriteBlend and a TexspriteOverflow.
    pub blend: u32,
    pub overflow: u32,
    pub node_size: u32,
    pub max_overlap: u32,
    pub outline_margin: f32,
    pub surface_tolerance: f32,
    pub filter: bool,
    pub rigid: bool,
    pub two_sided: bool,
    /// Zero. It fills the struct out, so that any later member changes its size.
    pub reserved: [u8; 5],
}

impl Default for TexspriteLayerDesc {
    fn default() -> Self {
        let LayerOptions {
            node_size, max_overlap, outline_margin, surface_tolerance, filter, rigid, two_sided, ..
        } = LayerOptions::default();
        Self {
            struct_size: 0,
            mesh: TexspriteMesh::default(),
            bounds_min: [0.0; 3],
            bounds_max: [0.0; 3],
            blend: TexspriteBlend::Over as u32,
            overflow: TexspriteOverflow::Grow as u32,
            node_size: node_size.side(),
            max_overlap,
            outline_margin,
            surface_tolerance,
            filter,
            rigid,
            two_sided,
            reserved: [0; _],
        }
    }
}

// SAFETY: it holds numbers and flags.
unsafe impl Growable for TexspriteLayerDesc {}

/// # Safety
/// The pointer is null, or has a `T` at each of `count` places that lie `stride` bytes apart.
unsafe fn vectors<T>(name: &str, first: *const f32, count: usize, stride: usize) -> Outcome<Vec<T>> {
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
        out.set(TexspriteMesh { id: register(&mut context.meshes, Arc::new(made)) });
        Ok(())
    })
}

/// Gives up a mesh's handle. Layers that are on it keep it.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_mesh_remove(context: TexspriteContext, mesh: TexspriteMesh) -> TexspriteResult {
    with(context, |context| context.meshes.remove(&mesh.id).map(drop).ok_or_else(|| stale("mesh")))
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_layer_desc_init(desc: *mut TexspriteLayerDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteLayerDesc::default()) })
}

/// Adds an empty layer of sprites. From the next update that succeeds, a shader may pass `index` to texsprite_lookup.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_layer_add(
    context: TexspriteContext,
    desc: *const TexspriteLayerDesc,
    layer: *mut TexspriteLayer,
    index: *mut u32,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let desc = read("desc", desc)?;
        let options = LayerOptions {
            blend: choice("blend", desc.blend, &[Blend::ALL, &[Blend::Custom]].concat())?,
            overflow: choice("overflow", desc.overflow, &[Overflow::Grow, Overflow::Refuse, Overflow::DiscardWeakest])?,
            node_size: desc.node_size.try_into()?,
            max_overlap: desc.max_overlap,
            outline_margin: desc.outline_margin,
            surface_tolerance: desc.surface_tolerance,
            filter: desc.filter,
            rigid: desc.rigid,
            two_sided: desc.two_sided,
        };
        let made = match desc.mesh.id {
            0 if desc.bounds_min == desc.bounds_max => return Err(invalid("a layer needs a mesh, or bounds".into())),
            0 => SpriteLayer::in_bounds(Bounds { min: desc.bounds_min.into(), max: desc.bounds_max.into() }, options)?,
            id => SpriteLayer::on_surface(find(&context.meshes, "mesh", id)?, options)?,
        };
        add_layer(context, layer, index, |_| Ok(made.into()))
    })
}

/// Makes a layer, unless there is nowhere to give its handle and index.
///
/// # Safety
/// The pointers are null, or can be written to.
pub(super) unsafe fn add_layer(
    context: &mut Context,
    layer: *mut TexspriteLayer,
    index: *mut u32,
    make: impl FnOnce(&Context) -> Outcome<Layer>,
) -> Outcome {
    // SAFETY: as the caller promises.
    let (layer, index) = unsafe { (Out::new("layer", layer)?, Out::new("index", index)?) };
    let made = make(context)?;
    let id = context.layers.insert(&mut context.store, made);
    layer.set(TexspriteLayer { id: register(&mut context.layer_ids, id) });
    index.set(id.index());
    Ok(())
}

/// Removes a layer with its sprites or edits. Commands recorded before the next update may still look it up.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_layer_remove(context: TexspriteContext, layer: TexspriteLayer) -> TexspriteResult {
    with(context, |context| {
        let id = find(&context.layer_ids, "layer", layer.id)?;
        let removed = context.layers.remove(&mut context.store, id)?;
        context.edits.retain(|_, (owner, _)| *owner != id);
        context.layer_ids.remove(&layer.id);
        for (id, _) in removed.as_sprites().into_iter().flat_map(SpriteLayer::sprites) {
            context.sprite_ids.remove(&id.number());
        }
        Ok(())
    })
}

/// Tells a rigid layer where its mesh's vertices are now. A `stride` of 0 is 12 bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_layer_set_pose(
    context: TexspriteContext,
    layer: TexspriteLayer,
    positions: *const f32,
    count: usize,
    stride: usize,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let positions = unsafe { vectors("positions", positions, count, stride) }?;
        Ok(context.layers.edit(find(&context.layer_ids, "layer", layer.id)?)?.as_sprites_mut()?.set_pose(&positions)?)
    })
}
