//! Asking a layer what it has, and what it shows.

use glam::Mat4;

use super::call::{Growable, ListOut, Outcome, TexspriteResult, call, invalid, match_enum, null, read, write};
use super::context::{TexspriteContext, find, with};
use super::hit::TexspriteSurfacePoint;
use super::layer::TexspriteLayer;
use super::sprite::TexspriteSprite;
use crate::Layer;
use crate::base::color::premultiply;
use crate::sprites::{SpriteId, SpriteLayer, Zone, check_time};
use crate::surface::Bounds;

#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteShape {
    /// The points within `radius` of `center`.
    Ball = 0,
    /// Those between `min` and `max`.
    Box = 1,
}

/// A ball or a box.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteZoneDesc {
    pub struct_size: u32,
    /// A TexspriteShape, which says which members count.
    pub shape: u32,
    pub center: [f32; 3],
    pub radius: f32,
    pub min: [f32; 3],
    pub max: [f32; 3],
    /// From the rest pose to the space that those are in, column by column: an instance's transform, if they are in the
    /// world. Default: the identity.
    pub transform: [f32; 16],
}

// SAFETY: it holds numbers.
unsafe impl Growable for TexspriteZoneDesc {}

/// What a layer shows at one point.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteSample {
    pub struct_size: u32,
    /// The tag of the top sprite that is at least half opaque there, and that sprite. Both are 0 if there is none.
    pub tag: u32,
    pub sprite: TexspriteSprite,
    /// Linear and premultiplied. Under multiply, it is the factor.
    pub color: [f32; 4],
}

// SAFETY: it holds numbers.
unsafe impl Growable for TexspriteSample {}

/// The sprites in a zone, or all if there is none.
///
/// # Safety
/// The interface's contract.
unsafe fn sprites_in(layer: &SpriteLayer, zone: *const TexspriteZoneDesc) -> Outcome<Vec<SpriteId>> {
    if zone.is_null() {
        return Ok(layer.ids().collect());
    }
    // SAFETY: as the caller promises.
    let desc = unsafe { read("zone", zone) }?;
    let zone = match_enum!("shape", desc.shape, TexspriteShape {
        Ball => Zone::ball(desc.center.into(), desc.radius),
        Box => Zone::bounds(Bounds { min: desc.min.into(), max: desc.max.into() }),
    })?;
    Ok(layer.sprites_in(&zone.in_space_of(Mat4::from_cols_array(&desc.transform)))?)
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_zone_desc_init(desc: *mut TexspriteZoneDesc, size: usize) -> TexspriteResult {
    let at_rest = TexspriteZoneDesc { transform: Mat4::IDENTITY.to_cols_array(), ..Default::default() };
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, at_rest) })
}

/// Lists a layer's sprites whose centres are in a zone, or all of them if `zone` is null, from the bottom one up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_layer_list_sprites(
    context: TexspriteContext,
    layer: TexspriteLayer,
    zone: *const TexspriteZoneDesc,
    sprites: *mut TexspriteSprite,
    count: *mut usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let (out, (_, layer)) = (ListOut::new(sprites, count)?, context.sprite_layer(layer.id)?);
        out.set(sprites_in(layer, zone)?.into_iter().map(Into::into));
        Ok(())
    })
}

/// Removes those sprites, and lists the handles that they had. All of them go, however few fit the list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_layer_remove_sprites(
    context: TexspriteContext,
    layer: TexspriteLayer,
    zone: *const TexspriteZoneDesc,
    sprites: *mut TexspriteSprite,
    count: *mut usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let out = ListOut::new(sprites, count)?;
        let layer = context.layers.edit(find(&context.layer_ids, "layer", layer.id)?)?.as_sprites_mut()?;
        let found = sprites_in(layer, zone)?;
        for &id in &found {
            layer.remove(id)?;
            context.sprite_ids.remove(&id.number());
        }
        out.set(found.into_iter().map(Into::into));
        Ok(())
    })
}

/// Says what a layer of sprites or an octree shows at a point from near, at a time. `size` is sizeof *sample.
/// docs/games.md says what plays no part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_layer_sample(
    context: TexspriteContext,
    layer: TexspriteLayer,
    point: *const TexspriteSurfacePoint,
    time: f64,
    sample: *mut TexspriteSample,
    size: usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let point = (*point.as_ref().ok_or_else(|| null("point"))?).into();
        check_time("the time", time).map_err(crate::Error::from)?;
        let found = match context.layers.get(find(&context.layer_ids, "layer", layer.id)?)? {
            Layer::Sprites(layer) => {
                let found = layer.sample(&context.patterns, point, time);
                let sprite = found.sprite.map(Into::into).unwrap_or_default();
                TexspriteSample { struct_size: 0, tag: found.tag, sprite, color: found.color.into() }
            }
            Layer::Octree(layer) => TexspriteSample {
                color: premultiply(layer.color_on(point).unwrap_or_default()).into(),
                ..Default::default()
            },
            other => {
                return Err(invalid(format!("the layer's kind is {}, not sprites or octree", other.kind().name())));
            }
        };
        write("sample", sample, size, found)
    })
}
