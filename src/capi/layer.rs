//! Layers of any kind, and the making of those that hold sprites.

use std::sync::Arc;

use super::call::{Growable, Out, Outcome, TexspriteResult, call, invalid, match_enum, read, write};
use super::context::{Context, TexspriteContext, find, register, with};
use super::features::{TexspriteFeature, from_bits, to_bits};
use super::mesh::{TexspriteMesh, vectors};
use super::parts::TexspriteParts;
use crate::sprites::{Blend, LayerOptions, Overflow, SpriteLayer};
use crate::surface::{Bounds, Mesh};
use crate::{Layer, LayerSettings};

/// Sprites that share one tree and one blend, or a colour octree, a liquid or a patch texture.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteLayer {
    pub id: u64,
}

/// How a layer's sprites combine. The last is by your own GLSL functions.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteBlend {
    Over = 0,
    Add = 1,
    Multiply = 2,
    Blobby = 3,
    Voronoi = 4,
    Custom = 5,
}

/// What happens where too many sprites overlap. See texsprite_take_discarded for the last.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteOverflow {
    Grow = 0,
    Refuse = 1,
    DiscardWeakest = 2,
}

/// A layer's surface and options. docs/scenes.md has each option's meaning, range and default.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct TexspriteSpriteLayerDesc {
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
    /// Zero.
    pub reserved: [u8; 5],
    /// TexspriteFeature flags: what its sprites may use. Adding one that needs another is an error that names it. A shader
    /// that is specialized to the layer has no code for the rest. Default: all.
    pub features: u32,
    /// Zero.
    pub more_reserved: u32,
    /// It keeps to these. Default: all.
    pub parts: TexspriteParts,
}

impl Default for TexspriteSpriteLayerDesc {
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
            features: TexspriteFeature::All as u32,
            more_reserved: 0,
            parts: TexspriteParts::default(),
        }
    }
}

// SAFETY: it holds numbers and flags.
unsafe impl Growable for TexspriteSpriteLayerDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, features);
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_layer_desc_init(
    desc: *mut TexspriteSpriteLayerDesc,
    size: usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteSpriteLayerDesc::default()) })
}

/// Adds an empty layer of sprites. From the next update that succeeds, a shader may pass `index` to texsprite_lookup.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_layer_add(
    context: TexspriteContext,
    desc: *const TexspriteSpriteLayerDesc,
    layer: *mut TexspriteLayer,
    index: *mut u32,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let desc = read("desc", desc)?;
        let overflow = match_enum!("overflow", desc.overflow, TexspriteOverflow {
            Grow => Overflow::Grow,
            Refuse => Overflow::Refuse,
            DiscardWeakest => Overflow::DiscardWeakest,
        })?;
        let options = LayerOptions {
            blend: blend(desc.blend)?,
            overflow,
            node_size: desc.node_size.try_into()?,
            max_overlap: desc.max_overlap,
            outline_margin: desc.outline_margin,
            surface_tolerance: desc.surface_tolerance,
            filter: desc.filter,
            rigid: desc.rigid,
            two_sided: desc.two_sided,
            features: from_bits("features", desc.features)?,
            parts: desc.parts.into(),
        };
        let made = match Space::new(context, desc.mesh, [desc.bounds_min, desc.bounds_max])? {
            Space::Bounds(bounds) => SpriteLayer::in_bounds(bounds, options)?,
            Space::Surface(mesh) => SpriteLayer::on_surface(mesh, options)?,
        };
        add_layer(context, layer, index, |_| Ok(made.into()))
    })
}

pub(super) fn blend(number: u32) -> Outcome<Blend> {
    match_enum!("blend", number, TexspriteBlend {
        Over => Blend::Over,
        Add => Blend::Add,
        Multiply => Blend::Multiply,
        Blobby => Blend::Blobby,
        Voronoi => Blend::Voronoi,
        Custom => Blend::Custom,
    })
}

/// Where a layer of sprites is looked up.
pub(super) enum Space {
    Surface(Arc<Mesh>),
    Bounds(Bounds),
}

impl Space {
    pub(super) fn new(context: &Context, mesh: TexspriteMesh, [min, max]: [[f32; 3]; 2]) -> Outcome<Self> {
        match mesh.id {
            0 if min == max => Err(invalid("a layer needs a mesh, or bounds".into())),
            0 => Ok(Self::Bounds(Bounds { min: min.into(), max: max.into() })),
            id => find(&context.meshes, "mesh", id).map(Self::Surface),
        }
    }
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
    let handle = register(&mut context.layer_ids, id);
    context.layer_handles.insert(id, handle);
    layer.set(TexspriteLayer { id: handle });
    index.set(id.index());
    Ok(())
}

/// Removes a layer with its sprites or edits. Commands recorded before the next update may still look it up.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_layer_remove(context: TexspriteContext, layer: TexspriteLayer) -> TexspriteResult {
    with(context, |context| {
        let id = find(&context.layer_ids, "layer", layer.id)?;
        context.forget_sprites_of(id)?;
        context.layers.remove(&mut context.store, id)?;
        context.edits.retain(|_, (owner, _)| *owner != id);
        context.layer_ids.remove(&layer.id);
        context.layer_handles.remove(&id);
        Ok(())
    })
}

/// Fades a layer of any kind as a whole, from 0 to 1. Under 1, it needs TEXSPRITE_FEATURE_LAYER_OPACITY.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_layer_set_opacity(
    context: TexspriteContext,
    layer: TexspriteLayer,
    opacity: f32,
) -> TexspriteResult {
    with(context, |context| {
        let layer = context.layers.edit(find(&context.layer_ids, "layer", layer.id)?)?;
        Ok(layer.set_settings(LayerSettings { opacity, ..layer.settings().clone() })?)
    })
}

/// Gives the TexspriteFeature flags that a layer's present contents need.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_layer_get_features(
    context: TexspriteContext,
    layer: TexspriteLayer,
    features: *mut u32,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let out = unsafe { Out::new("features", features) }?;
        out.set(to_bits(context.layers.get(find(&context.layer_ids, "layer", layer.id)?)?.features()));
        Ok(())
    })
}

/// Says whether the sprites' MIP levels matter where a pixel's shorter side is up to `pixel` long in the rest pose.
/// While they do not for any layer, a frame may clear `filter` and draw with TEXSPRITE_SPECIALIZE_UNFILTERED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_layer_needs_filter(
    context: TexspriteContext,
    layer: TexspriteLayer,
    pixel: f32,
    needed: *mut bool,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let out = unsafe { Out::new("needed", needed) }?;
        if pixel.is_nan() || pixel < 0.0 {
            return Err(invalid(format!("pixel is {pixel}: it must be a length, 0 or more")));
        }
        let layer = context.layers.get(find(&context.layer_ids, "layer", layer.id)?)?;
        out.set(layer.as_sprites().is_ok_and(|sprites| sprites.needs_filter(pixel)));
        Ok(())
    })
}

/// Lays out the MIP levels of a layer of sprites now, within `budget` bytes, so that a frame need not. A budget of 0 is
/// 512 MiB. An update cuts them down if they do not fit the context's own.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_layer_prepare_filter(
    context: TexspriteContext,
    layer: TexspriteLayer,
    budget: u64,
) -> TexspriteResult {
    with(context, |context| {
        let sprites = context.layers.edit(find(&context.layer_ids, "layer", layer.id)?)?.as_sprites_mut()?;
        sprites.prepare_filter_within(if budget == 0 { crate::sprites::DEFAULT_FILTER_BUDGET } else { budget });
        Ok(())
    })
}

/// Gives the bytes that the MIP levels of a layer of sprites take, as of when they were last laid out, and whether
/// they lack their finest levels because of the context's `filter_budget`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_layer_filter_memory(
    context: TexspriteContext,
    layer: TexspriteLayer,
    bytes: *mut u64,
    coarse: *mut bool,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (bytes, coarse) = unsafe { (Out::new("bytes", bytes)?, Out::new("coarse", coarse)?) };
        let stats = context.layers.get(find(&context.layer_ids, "layer", layer.id)?)?.as_sprites()?.stats();
        bytes.set(stats.filter_bytes as u64);
        coarse.set(stats.filter_is_coarse);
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
