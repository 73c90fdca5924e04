//! Liquids: making them, pouring, and letting them run.

use super::call::{Growable, Outcome, TexspriteResult, call, read, write};
use super::context::{Context, TexspriteContext, find, with};
use super::layer::{TexspriteLayer, add_layer};
use super::mesh::TexspriteMesh;
use super::octree::{facing, options};
use super::parts::{TexspriteParts, separate_parts};
use crate::octree::{Liquid, LiquidLayer, OctreeOptions, Pour};

/// A liquid. docs/liquid.md has each option's meaning, range and default.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteLiquidDesc {
    pub struct_size: u32,
    pub resolution: u32,
    pub mesh: TexspriteMesh,
    /// In bytes. The device's own limit holds too.
    pub memory_limit: u64,
    /// A TexspriteOctreeFilter.
    pub filter: u32,
    /// From here on, texsprite_liquid_update can change them.
    pub color: [f32; 4],
    pub roughness: f32,
    pub gravity: [f32; 3],
    pub film: f32,
    pub tension: f32,
    pub evaporation: f32,
    /// It keeps to these. Default: all. texsprite_liquid_update changes neither this nor the next.
    pub parts: TexspriteParts,
    /// A TexspriteSeparateParts.
    pub separate_parts: u32,
    /// Zero. It fills the struct out, so that any later member changes its size.
    pub reserved: u32,
}

// SAFETY: it holds numbers.
unsafe impl Growable for TexspriteLiquidDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, parts);
}

impl TexspriteLiquidDesc {
    fn liquid(&self) -> Liquid {
        let Self { color, roughness, gravity, film, tension, evaporation, .. } = *self;
        Liquid {
            color: color.into(),
            roughness,
            gravity: gravity.into(),
            film,
            tension,
            evaporation,
            ..Liquid::default()
        }
    }
}

/// Liquid that is added within a ball, in each of the next `steps` steps.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspritePourDesc {
    pub struct_size: u32,
    pub center: [f32; 3],
    pub radius: f32,
    /// At the centre, in each step. Default: 1.
    pub depth: f32,
    /// Zero wets every side.
    pub facing: [f32; 3],
    /// Default: 1.
    pub steps: u32,
}

// SAFETY: it holds numbers.
unsafe impl Growable for TexspritePourDesc {}

fn liquid(context: &mut Context, layer: TexspriteLayer) -> Outcome<&mut LiquidLayer> {
    Ok(context.layers.edit(find(&context.layer_ids, "layer", layer.id)?)?.as_liquid_mut()?)
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_liquid_desc_init(desc: *mut TexspriteLiquidDesc, size: usize) -> TexspriteResult {
    let OctreeOptions { resolution, memory_limit, filter, .. } = OctreeOptions::new(128);
    let Liquid { color, roughness, gravity, film, tension, evaporation, .. } = Liquid::default();
    let (filter, color, gravity) =
        (super::octree::TexspriteOctreeFilter::from(filter) as u32, color.into(), gravity.into());
    let made = TexspriteLiquidDesc {
        resolution,
        memory_limit,
        filter,
        color,
        roughness,
        gravity,
        film,
        tension,
        evaporation,
        ..Default::default()
    };
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, made) })
}

/// Builds a dry surface, and adds it as texsprite_sprite_layer_add does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_liquid_add(
    context: TexspriteContext,
    desc: *const TexspriteLiquidDesc,
    layer: *mut TexspriteLayer,
    index: *mut u32,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let desc = read("desc", desc)?;
        add_layer(context, layer, index, |context| {
            let options = options(context, desc.resolution, desc.memory_limit, desc.filter)?;
            let options = OctreeOptions {
                parts: desc.parts.into(),
                separate_parts: separate_parts(desc.separate_parts)?,
                ..options
            };
            Ok(LiquidLayer::new(find(&context.meshes, "mesh", desc.mesh.id)?, options, desc.liquid())?.into())
        })
    })
}

/// Changes how a liquid looks, and how it moves from now on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_liquid_update(
    context: TexspriteContext,
    layer: TexspriteLayer,
    desc: *const TexspriteLiquidDesc,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| Ok(liquid(context, layer)?.set_liquid(unsafe { read("desc", desc) }?.liquid())?))
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_pour_desc_init(desc: *mut TexspritePourDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspritePourDesc { depth: 1.0, steps: 1, ..Default::default() }) })
}

/// Adds liquid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_liquid_pour(
    context: TexspriteContext,
    layer: TexspriteLayer,
    desc: *const TexspritePourDesc,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let desc = unsafe { read("desc", desc) }?;
        let pour = Pour {
            facing: facing(desc.facing),
            steps: desc.steps,
            ..Pour::new(desc.center.into(), desc.radius, desc.depth)
        };
        Ok(liquid(context, layer)?.pour(pour)?)
    })
}

/// Lets so many more steps pass, which the next update runs, as far as its work limit allows.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_liquid_advance(
    context: TexspriteContext,
    layer: TexspriteLayer,
    steps: u32,
) -> TexspriteResult {
    with(context, |context| Ok(liquid(context, layer)?.advance(steps)?))
}

/// Dries the surface, and ends every pour.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_liquid_clear(context: TexspriteContext, layer: TexspriteLayer) -> TexspriteResult {
    with(context, |context| liquid(context, layer).map(LiquidLayer::clear))
}
