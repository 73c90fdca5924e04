//! Ribbons: a pattern laid along a curve on the surface.

use super::call::{Growable, ListOut, Out, Outcome, TexspriteResult, call, null, read, slice, write};
use super::context::{Context, TexspriteContext, find, with};
use super::layer::TexspriteLayer;
use super::sprite_desc::TexspriteSpriteDesc;
use crate::sprites::{Patterns, Ribbon, RibbonId, RibbonPoint, SpriteLayer};

/// A ribbon in one layer. Where it shows, texsprite_layer_sample gives a sprite with the same id.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteRibbon {
    pub id: u64,
}

/// A point that a ribbon passes through, in the rest pose.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteRibbonPoint {
    pub position: [f32; 3],
    /// Out of the surface, on the side that the ribbon is on.
    pub normal: [f32; 3],
    pub width: f32,
}

impl From<&TexspriteRibbonPoint> for RibbonPoint {
    fn from(point: &TexspriteRibbonPoint) -> Self {
        Self::new(point.position.into(), point.normal.into(), point.width)
    }
}

/// A road line, a seam or a tyre track. docs/ribbons-and-text.md has each member's meaning and range.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteRibbonDesc {
    pub struct_size: u32,
    /// Its pattern, tint, order, fades, parts and so on. The center, l, h and n are ignored.
    pub sprite: *const TexspriteSpriteDesc,
    /// With fewer than two, nothing shows.
    pub points: *const TexspriteRibbonPoint,
    pub point_count: usize,
    /// The length after which the pattern repeats. Default: 0, which stretches it over the whole ribbon.
    pub repeat: f32,
    /// How far into a repeated pattern the ribbon starts, as a length.
    pub offset: f32,
    /// How deep it reaches, half of it on each side of the curve. Default: 0, which is its width.
    pub depth: f32,
    /// As it is extended, its first points are dropped while the rest is at least this long. Default: 0, which is never.
    pub max_length: f32,
    /// Whether it curves through its points. Otherwise it has a mitred corner at each. Default: true.
    pub smooth: bool,
    /// Whether the pattern is mirrored, so that its top is on the right. Default: false.
    pub flipped: bool,
    /// Zero.
    pub reserved: [u8; 6],
}

// SAFETY: it holds numbers, a flag, and pointers that may be null.
unsafe impl Growable for TexspriteRibbonDesc {}

impl Context {
    /// # Safety
    /// The interface's contract.
    unsafe fn ribbon(&self, desc: *const TexspriteRibbonDesc) -> Outcome<Ribbon> {
        // SAFETY: as the caller promises.
        unsafe {
            let desc = read("desc", desc)?;
            let [repeat, depth, max_length] =
                [desc.repeat, desc.depth, desc.max_length].map(|own| (own != 0.0).then_some(own));
            Ok(Ribbon {
                sprite: self.sprite(&read("the ribbon's sprite", desc.sprite)?)?,
                points: slice("points", desc.points, desc.point_count)?.iter().map(RibbonPoint::from).collect(),
                repeat,
                offset: desc.offset,
                depth,
                smooth: desc.smooth,
                flipped: desc.flipped,
                max_length,
            })
        }
    }

    fn layer_to_edit(&mut self, layer: TexspriteLayer) -> Outcome<(&mut SpriteLayer, &Patterns)> {
        Ok((self.layers.edit(find(&self.layer_ids, "layer", layer.id)?)?.as_sprites_mut()?, &self.patterns))
    }
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_ribbon_desc_init(desc: *mut TexspriteRibbonDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteRibbonDesc { smooth: true, ..Default::default() }) })
}

/// Adds a ribbon to a layer of sprites whose overflow policy is to grow. Budgets and zones leave ribbons alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_ribbon_add(
    context: TexspriteContext,
    layer: TexspriteLayer,
    desc: *const TexspriteRibbonDesc,
    ribbon: *mut TexspriteRibbon,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (made, out) = unsafe { (context.ribbon(desc)?, Out::new("ribbon", ribbon)?) };
        let (layer, patterns) = context.layer_to_edit(layer)?;
        out.set(TexspriteRibbon { id: layer.insert_ribbon(patterns, made)?.0 });
        Ok(())
    })
}

/// Changes anything about a ribbon. It keeps its handle, and its place among those of equal order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_ribbon_update(
    context: TexspriteContext,
    layer: TexspriteLayer,
    ribbon: TexspriteRibbon,
    desc: *const TexspriteRibbonDesc,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let made = unsafe { context.ribbon(desc) }?;
        let (layer, patterns) = context.layer_to_edit(layer)?;
        Ok(layer.update_ribbon(patterns, RibbonId(ribbon.id), made)?)
    })
}

/// Continues a ribbon to a point, as a tyre track is in every frame. While its last span is shorter than its width, the point
/// takes the place of the last one. With a repeated pattern, the cost does not grow with the ribbon's length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_ribbon_extend(
    context: TexspriteContext,
    layer: TexspriteLayer,
    ribbon: TexspriteRibbon,
    point: *const TexspriteRibbonPoint,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let point = unsafe { point.as_ref() }.ok_or_else(|| null("point"))?;
        let (layer, patterns) = context.layer_to_edit(layer)?;
        Ok(layer.extend_ribbon(patterns, RibbonId(ribbon.id), point.into())?)
    })
}

/// Takes a ribbon out.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_ribbon_remove(
    context: TexspriteContext,
    layer: TexspriteLayer,
    ribbon: TexspriteRibbon,
) -> TexspriteResult {
    with(context, |context| Ok(context.layer_to_edit(layer)?.0.remove_ribbon(RibbonId(ribbon.id)).map(drop)?))
}

/// `points` and `count` are a list of a ribbon's points as they are now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_ribbon_get_points(
    context: TexspriteContext,
    layer: TexspriteLayer,
    ribbon: TexspriteRibbon,
    points: *mut TexspriteRibbonPoint,
    count: *mut usize,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (out, (_, layer)) = (unsafe { ListOut::new(points, count) }?, context.sprite_layer(layer.id)?);
        let point = |own: &RibbonPoint| TexspriteRibbonPoint {
            position: own.position.into(),
            normal: own.normal.into(),
            width: own.width,
        };
        out.set(layer.ribbon(RibbonId(ribbon.id))?.points.iter().map(point));
        Ok(())
    })
}

/// `ribbons` and `count` are a list of a layer's ribbons, from the earliest on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_layer_list_ribbons(
    context: TexspriteContext,
    layer: TexspriteLayer,
    ribbons: *mut TexspriteRibbon,
    count: *mut usize,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (out, (_, layer)) = (unsafe { ListOut::new(ribbons, count) }?, context.sprite_layer(layer.id)?);
        out.set(layer.ribbons().map(|(id, _)| TexspriteRibbon { id: id.0 }));
        Ok(())
    })
}
