//! Patch textures: preparing, saving and showing them.

use std::sync::Arc;

use super::call::{Growable, Out, Outcome, TexspriteResult, call, invalid, match_enum, read, slice, stale, write};
use super::context::{Context, TexspriteContext, find, register, with};
use super::layer::{TexspriteLayer, add_layer};
use super::mesh::TexspriteMesh;
use super::parts::TexspriteParts;
use super::texture::{TexspriteImage, picture};
use crate::patches::{Mapping, PatchFilter, PatchLayer, PatchOptions, PatchSet, Preparation, Sample};

/// A tile with its patches and their contents, which any number of layers may share.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspritePatchSet {
    pub id: u64,
}

/// How a patch texture's texels become a pixel's colour.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspritePatchFilter {
    Nearest = 0,
    Bilinear = 1,
    Trilinear = 2,
    Anisotropic = 3,
}

impl From<PatchFilter> for TexspritePatchFilter {
    fn from(filter: PatchFilter) -> Self {
        match filter {
            PatchFilter::Nearest => Self::Nearest,
            PatchFilter::Bilinear => Self::Bilinear,
            PatchFilter::Trilinear => Self::Trilinear,
            PatchFilter::Anisotropic => Self::Anisotropic,
        }
    }
}

/// Where a point is in a patch texture. The first is by UVs if the mesh has any.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteMapping {
    Automatic = 0,
    Uv = 1,
    Triplanar = 2,
}

/// Exactly one of `color`, `tiles` and `file`. docs/patch-textures.md has each member's meaning and range.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspritePatchSetDesc {
    pub struct_size: u32,
    pub seed: u32,
    /// A photograph with any maps of its size, and how it is cut up.
    pub color: TexspriteImage,
    pub normal: TexspriteImage,
    pub roughness: TexspriteImage,
    pub patches: u32,
    pub contents: u32,
    /// The colours of square tiles.
    pub tiles: *const TexspriteImage,
    pub tile_count: usize,
    /// What texsprite_patch_set_save gave, or a patch file's bytes.
    pub file: *const u8,
    pub file_size: usize,
}

// SAFETY: it holds numbers, and pointers that may be null.
unsafe impl Growable for TexspritePatchSetDesc {}

/// A patch set on a mesh. The same page has each option's meaning, range and default.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspritePatchLayerDesc {
    pub struct_size: u32,
    pub seed: u32,
    pub set: TexspritePatchSet,
    pub mesh: TexspriteMesh,
    /// In bytes. The device's own limit holds too.
    pub memory_limit: u64,
    pub repeat: [f32; 2],
    /// A TexspriteMapping and a TexspritePatchFilter.
    pub mapping: u32,
    pub filter: u32,
    pub taps: u32,
    pub blend_width: u32,
    pub distant_error: f32,
    /// Zero.
    pub reserved: u32,
    /// It keeps to these. Default: all.
    pub parts: TexspriteParts,
}

// SAFETY: it holds numbers.
unsafe impl Growable for TexspritePatchLayerDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, parts);
}

fn options(context: &Context, desc: &TexspritePatchLayerDesc) -> Outcome<PatchOptions> {
    let &TexspritePatchLayerDesc { seed, taps, blend_width, distant_error, .. } = desc;
    let mapping = match_enum!("mapping", desc.mapping, TexspriteMapping {
        Automatic => None,
        Uv => Some(Mapping::Uv),
        Triplanar => Some(Mapping::Triplanar),
    })?;
    let filter = match_enum!("filter", desc.filter, TexspritePatchFilter {
        Nearest => PatchFilter::Nearest,
        Bilinear => PatchFilter::Bilinear,
        Trilinear => PatchFilter::Trilinear,
        Anisotropic => PatchFilter::Anisotropic,
    })?;
    Ok(PatchOptions {
        repeat: desc.repeat.into(),
        mapping,
        filter,
        memory_limit: desc.memory_limit.min(context.room()),
        seed,
        taps,
        blend_width,
        distant_error,
        parts: desc.parts.into(),
    })
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_patch_set_desc_init(
    desc: *mut TexspritePatchSetDesc,
    size: usize,
) -> TexspriteResult {
    let Preparation { patches, contents, .. } = Preparation::default();
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspritePatchSetDesc { patches, contents, ..Default::default() }) })
}

/// Prepares or reads a set, which stays on the CPU. A photograph takes seconds, on all cores.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_patch_set_add(
    context: TexspriteContext,
    desc: *const TexspritePatchSetDesc,
    set: *mut TexspritePatchSet,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let (desc, out) = (read("desc", desc)?, Out::new("set", set)?);
        if desc.color.rgba.is_null() && !(desc.normal.rgba.is_null() && desc.roughness.rgba.is_null()) {
            return Err(invalid("normal and roughness go only with color".into()));
        }
        let made = match (
            picture("color", desc.color)?,
            slice("tiles", desc.tiles, desc.tile_count)?,
            slice("file", desc.file, desc.file_size)?,
        ) {
            (Some(color), [], []) => {
                let sample = Sample {
                    color,
                    normal: picture("normal", desc.normal)?,
                    roughness: picture("roughness", desc.roughness)?,
                };
                PatchSet::prepare(
                    &sample,
                    &Preparation { patches: desc.patches, contents: desc.contents, seed: desc.seed },
                    &|_| (),
                )?
            }
            (None, tiles @ [_, ..], []) => {
                let sample = |&tile: &TexspriteImage| {
                    picture("a tile", tile)?.map(Sample::from).ok_or_else(|| invalid("a tile is empty".into()))
                };
                PatchSet::from_tiles(&tiles.iter().map(sample).collect::<Outcome<Vec<_>>>()?)?
            }
            (None, [], bytes @ [_, ..]) => PatchSet::from_bytes(bytes)?,
            _ => return Err(invalid("a patch set needs exactly one of color, tiles and file".into())),
        };
        out.set(TexspritePatchSet { id: register(&mut context.patch_sets, Arc::new(made)) });
        Ok(())
    })
}

/// Gives up a set's handle. Layers that show it keep it.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_patch_set_remove(context: TexspriteContext, set: TexspritePatchSet) -> TexspriteResult {
    with(context, |context| context.patch_sets.remove(&set.id).map(drop).ok_or_else(|| stale("patch set")))
}

/// Gives the bytes of a patch file. They lie in the context until this thread saves anything again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_patch_set_save(
    context: TexspriteContext,
    set: TexspritePatchSet,
    bytes: *mut *const u8,
    size: *mut usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract, which also limits how long the answer is used.
    with(context, |context| unsafe {
        context.give(bytes, size, |context| Ok(find(&context.patch_sets, "patch set", set.id)?.to_bytes()))
    })
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_patch_layer_desc_init(
    desc: *mut TexspritePatchLayerDesc,
    size: usize,
) -> TexspriteResult {
    let PatchOptions { repeat, filter, taps, blend_width, distant_error, memory_limit, .. } = PatchOptions::default();
    let made = TexspritePatchLayerDesc {
        repeat: repeat.into(),
        filter: TexspritePatchFilter::from(filter) as u32,
        taps,
        blend_width,
        distant_error,
        memory_limit,
        ..Default::default()
    };
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, made) })
}

/// Prefilters a set, and adds it as texsprite_sprite_layer_add does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_patch_layer_add(
    context: TexspriteContext,
    desc: *const TexspritePatchLayerDesc,
    layer: *mut TexspriteLayer,
    index: *mut u32,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let desc = read("desc", desc)?;
        add_layer(context, layer, index, |context| {
            let (set, mesh) =
                (find(&context.patch_sets, "patch set", desc.set.id)?, find(&context.meshes, "mesh", desc.mesh.id)?);
            Ok(PatchLayer::new(set, &mesh, options(context, &desc)?)?.into())
        })
    })
}
