//! Colour octrees: making, painting, undoing and saving them.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::call::{Growable, Out, Outcome, TexspriteResult, call, invalid, match_enum, read, slice, stale, write};
use super::context::{Context, TexspriteContext, find, register, with};
use super::layer::{TexspriteLayer, add_layer};
use super::mesh::TexspriteMesh;
use super::parts::{TexspriteParts, TexspriteSeparateParts, separate_parts};
use super::texture::{TexspriteImage, picture};
use crate::octree::{Edit, Fill, Marble, OctreeFilter, OctreeLayer, OctreeOptions, Stroke};

/// What a stroke changed, until it is released or its layer is removed.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteEdit {
    pub id: u64,
}

/// How an octree's samples become a pixel's colour.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteOctreeFilter {
    Nearest = 0,
    Trilinear = 1,
    Mipmap = 2,
}

impl From<OctreeFilter> for TexspriteOctreeFilter {
    fn from(filter: OctreeFilter) -> Self {
        match filter {
            OctreeFilter::Nearest => Self::Nearest,
            OctreeFilter::Trilinear => Self::Trilinear,
            OctreeFilter::Mipmap => Self::Mipmap,
        }
    }
}

/// What a new octree holds.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteFill {
    /// `color`.
    Color = 0,
    /// `color` with veins of `vein`.
    Marble = 1,
    /// `texture`, by the mesh's UVs.
    Texture = 2,
    /// The mesh's vertex colours.
    Mesh = 3,
    /// `paint`, which texsprite_octree_save wrote. It has its own resolution and separate_backs.
    Paint = 4,
}

/// A colour octree. docs/octrees.md has each option's meaning, range and default.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct TexspriteOctreeDesc {
    pub struct_size: u32,
    pub resolution: u32,
    pub mesh: TexspriteMesh,
    /// In bytes. The device's own limit holds too.
    pub memory_limit: u64,
    /// A TexspriteOctreeFilter and a TexspriteFill.
    pub filter: u32,
    pub fill: u32,
    /// Linear RGBA with straight alpha. Default: clear.
    pub color: [f32; 4],
    pub vein: [f32; 4],
    pub veins: f32,
    pub turbulence: f32,
    pub texture: TexspriteImage,
    pub paint: *const u8,
    pub paint_size: usize,
    pub seed: u32,
    pub separate_backs: bool,
    /// Zero.
    pub reserved: [u8; 3],
    /// It keeps to these. Default: all.
    pub parts: TexspriteParts,
    /// A TexspriteSeparateParts.
    pub separate_parts: u32,
    /// Zero. It fills the struct out, so that any later member changes its size.
    pub more_reserved: u32,
}

impl Default for TexspriteOctreeDesc {
    fn default() -> Self {
        let (options, marble) = (OctreeOptions::new(256), Marble::default());
        Self {
            struct_size: 0,
            resolution: options.resolution,
            mesh: TexspriteMesh::default(),
            memory_limit: options.memory_limit,
            filter: TexspriteOctreeFilter::from(options.filter) as u32,
            fill: TexspriteFill::Color as u32,
            color: [0.0; 4],
            vein: marble.vein.into(),
            veins: marble.veins,
            turbulence: marble.turbulence,
            texture: TexspriteImage::default(),
            paint: std::ptr::null(),
            paint_size: 0,
            seed: marble.seed,
            separate_backs: options.separate_backs,
            reserved: [0; _],
            parts: TexspriteParts::default(),
            separate_parts: TexspriteSeparateParts::Automatic as u32,
            more_reserved: 0,
        }
    }
}

// SAFETY: it holds numbers, flags and pointers that may be null.
unsafe impl Growable for TexspriteOctreeDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, parts);
}

/// One dab of a round brush, as docs/octrees.md describes it.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteStrokeDesc {
    pub struct_size: u32,
    pub center: [f32; 3],
    pub radius: f32,
    pub color: [f32; 4],
    pub falloff: f32,
    pub opacity: f32,
    /// Zero paints every side.
    pub facing: [f32; 3],
    /// Zero refines nothing.
    pub resolution: u32,
    pub erase: bool,
    /// Zero.
    pub reserved: [u8; 3],
    /// It keeps to these. Default: all.
    pub parts: TexspriteParts,
    /// Paints only the surface that is joined to its centre within its ball.
    pub connected: bool,
    /// Zero. It fills the struct out, so that any later member changes its size.
    pub more_reserved: [u8; 7],
}

// SAFETY: it holds numbers and a flag.
unsafe impl Growable for TexspriteStrokeDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, parts);
}

/// A direction, unless it is zero.
pub(super) fn facing(vector: [f32; 3]) -> Option<Vec3> {
    Some(Vec3::from(vector)).filter(|&vector| vector != Vec3::ZERO)
}

/// Options whose memory limit is within the room that the device has left.
pub(super) fn options(context: &Context, resolution: u32, memory_limit: u64, filter: u32) -> Outcome<OctreeOptions> {
    let filter = match_enum!("filter", filter, TexspriteOctreeFilter {
        Nearest => OctreeFilter::Nearest,
        Trilinear => OctreeFilter::Trilinear,
        Mipmap => OctreeFilter::Mipmap,
    })?;
    let memory_limit = memory_limit.min(context.room());
    Ok(OctreeOptions { filter, memory_limit, ..OctreeOptions::new(resolution) })
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_octree_desc_init(desc: *mut TexspriteOctreeDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteOctreeDesc::default()) })
}

/// Builds a colour octree round a mesh, and adds it as texsprite_sprite_layer_add does. One that would not fit
/// is refused before the work.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_octree_add(
    context: TexspriteContext,
    desc: *const TexspriteOctreeDesc,
    layer: *mut TexspriteLayer,
    index: *mut u32,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let desc = read("desc", desc)?;
        add_layer(context, layer, index, |context| {
            let (mesh, own) = (
                find(&context.meshes, "mesh", desc.mesh.id)?,
                options(context, desc.resolution, desc.memory_limit, desc.filter)?,
            );
            let options = OctreeOptions {
                separate_backs: desc.separate_backs,
                parts: desc.parts.into(),
                separate_parts: separate_parts(desc.separate_parts)?,
                ..own
            };
            let TexspriteOctreeDesc { color, vein, veins, turbulence, seed, .. } = desc;
            let fill = match_enum!("fill", desc.fill, TexspriteFill {
                Color => Some(Fill::Color(color.into())),
                Marble => Some(Fill::Marble(Marble { stone: color.into(), vein: vein.into(), veins, turbulence, seed })),
                Texture => {
                    let texture = picture("texture", desc.texture)?.ok_or_else(|| invalid("texture is empty".into()))?;
                    Some(Fill::Texture(Arc::new(texture)))
                },
                Mesh => Some(Fill::Mesh),
                Paint => None,
            })?;
            let Some(fill) = fill else {
                return Ok(OctreeLayer::from_bytes(mesh, slice("paint", desc.paint, desc.paint_size)?, options)?.into());
            };
            Ok(OctreeLayer::new(mesh, options, fill)?.into())
        })
    })
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_stroke_desc_init(desc: *mut TexspriteStrokeDesc, size: usize) -> TexspriteResult {
    let Stroke { color, falloff, opacity, .. } = Stroke::new(Vec3::ZERO, 0.0, Vec4::ONE);
    // SAFETY: the interface's contract.
    call(|| unsafe {
        write("desc", desc, size, TexspriteStrokeDesc { color: color.into(), falloff, opacity, ..Default::default() })
    })
}

/// Lays a stroke. `edit` may be null if it will not be undone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_octree_paint(
    context: TexspriteContext,
    layer: TexspriteLayer,
    desc: *const TexspriteStrokeDesc,
    edit: *mut TexspriteEdit,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (desc, out) = unsafe { (read("desc", desc)?, Out::new("edit", edit).ok()) };
        let stroke = Stroke {
            falloff: desc.falloff,
            opacity: desc.opacity,
            erase: desc.erase,
            parts: desc.parts.into(),
            connected: desc.connected,
            facing: facing(desc.facing),
            resolution: Some(desc.resolution).filter(|&resolution| resolution > 0),
            ..Stroke::new(desc.center.into(), desc.radius, desc.color.into())
        };
        let id = find(&context.layer_ids, "layer", layer.id)?;
        let made = context.layers.edit(id)?.as_octree_mut()?.paint(&stroke)?;
        if let Some(out) = out {
            out.set(TexspriteEdit { id: register(&mut context.edits, (id, made)) });
        }
        Ok(())
    })
}

fn turn(
    context: TexspriteContext,
    edit: TexspriteEdit,
    act: fn(&mut OctreeLayer, &mut Edit) -> crate::Result<()>,
) -> TexspriteResult {
    with(context, |context| {
        let (layer, edit) = context.edits.get_mut(&edit.id).ok_or_else(|| stale("edit"))?;
        Ok(act(context.layers.edit(*layer)?.as_octree_mut()?, edit)?)
    })
}

/// Takes back its layer's latest edit that stands, bit for bit.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_edit_undo(context: TexspriteContext, edit: TexspriteEdit) -> TexspriteResult {
    turn(context, edit, OctreeLayer::undo)
}

/// Makes the edit that was last undone again.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_edit_redo(context: TexspriteContext, edit: TexspriteEdit) -> TexspriteResult {
    turn(context, edit, OctreeLayer::redo)
}

/// Frees an edit's memory. The paint stays as it is.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_edit_release(context: TexspriteContext, edit: TexspriteEdit) -> TexspriteResult {
    with(context, |context| context.edits.remove(&edit.id).map(drop).ok_or_else(|| stale("edit")))
}

/// Gives the bytes of a paint file. They lie in the context until this thread saves anything again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_octree_save(
    context: TexspriteContext,
    layer: TexspriteLayer,
    bytes: *mut *const u8,
    size: *mut usize,
) -> TexspriteResult {
    let make = |context: &Context| {
        Ok(context.layers.get(find(&context.layer_ids, "layer", layer.id)?)?.as_octree()?.to_bytes())
    };
    // SAFETY: the interface's contract, which also limits how long the answer is used.
    with(context, |context| unsafe { context.give(bytes, size, make) })
}
