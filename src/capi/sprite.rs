//! Sprites and their animations.

use glam::{Vec2, Vec3};

use super::call::{Growable, Out, Outcome, TexspriteResult, call, invalid, match_enum, null, read, write};
use super::context::{Context, TexspriteContext, find, with};
use super::layer::TexspriteLayer;
use super::parts::TexspriteParts;
use super::pattern::{TexspriteFlipbook, TexspritePattern};
use crate::sprites::{
    Animation, CustomAnimation, Fit, Flipbook, Lifetime, Projector, Sprite, SpriteId, SpriteLayer, Wave, facing_axes,
};

/// A sprite in one layer. It holds until the sprite is removed, whatever else is edited.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteSprite {
    pub id: u64,
}

/// What a sprite's `projector_parameters` begin with: nothing, the distance, the radius, the radius,
/// the most sub-sprites or 0 for 16, and whatever your own GLSL function takes.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteProjector {
    Parallel = 0,
    Perspective = 1,
    Cylindrical = 2,
    Spherical = 3,
    Surface = 4,
    Custom = 5,
}

/// What has become of a sprite's wish to follow the surface.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteFit {
    /// It has another projector.
    None = 0,
    /// It is bent along the surface.
    Follows = 1,
    /// It is bent along the broad shape of the surface, and lies over the detail as a parallel sprite would.
    Smoothed = 2,
    /// It is projected in parallel: no fit was good enough, or there is no surface within n of its centre.
    Parallel = 3,
}

/// A sprite in the rest pose. docs/scenes.md and docs/animation.md have each member's meaning and range.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteSpriteDesc {
    pub struct_size: u32,
    pub pattern: TexspritePattern,
    /// The middle, and half extents to the right, to the top and out of the surface.
    pub center: [f32; 3],
    pub l: [f32; 3],
    pub h: [f32; 3],
    pub n: [f32; 3],
    pub order: i32,
    /// Linear, with straight alpha. Default: white.
    pub tint: [f32; 4],
    /// A TexspriteProjector.
    pub projector: u32,
    pub projector_parameters: [f32; 4],
    /// Start and end, in degrees and in the units of TexspritePoint.distance. Default: 0 and 0, which is none.
    pub angle_fade: [f32; 2],
    pub distance_fade: [f32; 2],
    /// Above and below, as shares of n.
    pub depth_fade: [f32; 2],
    /// Default: every bit, and the whole pattern.
    pub mask: u32,
    pub region: [f32; 4],
    pub tag: u32,

    /// Animations combine freely. Each is off by default, where all its members are 0.
    pub spin_degrees_per_second: f64,
    pub pulse_hertz: f64,
    pub pulse_amplitude: f32,
    pub pulse_phase: f32,
    pub oscillation_hertz: f64,
    pub oscillation_amplitude: [f32; 2],
    pub oscillation_phase: f32,
    pub lifetime_start: f64,
    pub lifetime_seconds: f32,
    pub lifetime_fade_in: f32,
    pub lifetime_fade_out: f32,
    pub flipbook: TexspriteFlipbook,
    pub flipbook_frames_per_second: f64,
    pub flipbook_phase: f32,
    /// For the context's animation_shader. The reach is from 1 to 16.
    pub custom_parameters: [f32; 4],
    pub custom_reach: f32,

    /// It keeps to these. Default: all.
    pub parts: TexspriteParts,
    /// How many times the pattern repeats along l and along h. Default: 0 and 0, which is once each.
    pub tiling: [f32; 2],
}

// SAFETY: it holds numbers.
unsafe impl Growable for TexspriteSpriteDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, parts);
}

impl Context {
    fn sprite(&self, desc: &TexspriteSpriteDesc) -> Outcome<Sprite> {
        let [center, l, h, n] = [desc.center, desc.l, desc.h, desc.n].map(Vec3::from);
        let parameters @ [first, ..] = desc.projector_parameters;
        let projector = match_enum!("projector", desc.projector, TexspriteProjector {
            Parallel => Projector::Parallel,
            Perspective => Projector::Perspective { distance: first },
            Cylindrical => Projector::Cylindrical { radius: first },
            Spherical => Projector::Spherical { radius: first },
            Surface => if first == 0.0 { Projector::SURFACE } else { Projector::Surface { sub_sprites: first as u32 } },
            Custom => Projector::Custom { parameters },
        })?;
        let lifetime =
            Lifetime::new(desc.lifetime_start, desc.lifetime_seconds, desc.lifetime_fade_in, desc.lifetime_fade_out);
        let frames =
            (desc.flipbook.id != 0).then(|| find(&self.flipbook_ids, "flipbook", desc.flipbook.id)).transpose()?;
        let custom = CustomAnimation::new(desc.custom_parameters.into(), desc.custom_reach);
        Ok(Sprite {
            order: desc.order,
            tint: desc.tint.into(),
            projector,
            angle_fade: Some(desc.angle_fade).filter(|&fade| fade != [0.0; 2]),
            distance_fade: Some(desc.distance_fade).filter(|&fade| fade != [0.0; 2]),
            depth_fade: desc.depth_fade,
            mask: desc.mask,
            region: desc.region,
            tag: desc.tag,
            tiling: if desc.tiling == [0.0; 2] { [1.0; 2] } else { desc.tiling },
            parts: desc.parts.into(),
            animation: Animation {
                spin_degrees_per_second: desc.spin_degrees_per_second,
                pulse: Wave::new(desc.pulse_amplitude, desc.pulse_hertz, desc.pulse_phase),
                oscillation: Wave::new(
                    Vec2::from(desc.oscillation_amplitude),
                    desc.oscillation_hertz,
                    desc.oscillation_phase,
                ),
                lifetime: Some(lifetime).filter(|&lifetime| lifetime != Lifetime::new(0.0, 0.0, 0.0, 0.0)),
                flipbook: frames
                    .map(|frames| Flipbook::new(frames, desc.flipbook_frames_per_second, desc.flipbook_phase)),
                custom: Some(custom).filter(|&custom| custom != CustomAnimation::new(Default::default(), 0.0)),
            },
            ..Sprite::new(find(&self.pattern_ids, "pattern", desc.pattern.id)?, center, l, h, n)
        })
    }

    fn discard(&mut self, sprites: Vec<SpriteId>) {
        for sprite in sprites {
            self.sprite_ids.remove(&sprite.number());
            self.discarded.push_back(sprite.number());
        }
    }
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_desc_init(desc: *mut TexspriteSpriteDesc, size: usize) -> TexspriteResult {
    let plain = TexspriteSpriteDesc { tint: [1.0; 4], mask: u32::MAX, region: Sprite::WHOLE, ..Default::default() };
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, plain) })
}

/// Sets center, l, h and n for a square sprite `size` wide and as deep, which faces along `normal`.
/// Its top is toward +y, and then turned counter-clockwise by `radians`. Both vectors are three floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_desc_face(
    desc: *mut TexspriteSpriteDesc,
    center: *const f32,
    normal: *const f32,
    size: f32,
    radians: f32,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe {
        let vector =
            |name: &str, first: *const f32| first.cast::<[f32; 3]>().as_ref().copied().ok_or_else(|| null(name));
        let (old, center) = (read("desc", desc)?, vector("center", center)?);
        let [l, h, n] = facing_axes(vector("normal", normal)?.into(), size, radians).map(Vec3::into);
        write("desc", desc, old.struct_size as usize, TexspriteSpriteDesc { center, l, h, n, ..old })
    })
}

/// Adds a sprite, above those of the same order. `sprite` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_add(
    context: TexspriteContext,
    layer: TexspriteLayer,
    desc: *const TexspriteSpriteDesc,
    sprite: *mut TexspriteSprite,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (desc, out) = unsafe { (read("desc", desc)?, Out::new("sprite", sprite)) };
        let (layer, made) = (find(&context.layer_ids, "layer", layer.id)?, context.sprite(&desc)?);
        let placed = context.layers.edit(layer)?.as_sprites_mut()?.insert(&context.patterns, made)?;
        context.sprite_ids.insert(placed.id.number(), (layer, placed.id));
        context.discard(placed.discarded);
        out.into_iter().for_each(|out| out.set(TexspriteSprite { id: placed.id.number() }));
        Ok(())
    })
}

/// Adds `count` sprites, all or none, and builds the layer's tree anew to suit them. For more than a
/// tenth of the layer it is the faster way. `sprites` gets as many handles, or may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_add_all(
    context: TexspriteContext,
    layer: TexspriteLayer,
    descs: *const TexspriteSpriteDesc,
    count: usize,
    sprites: *mut TexspriteSprite,
) -> TexspriteResult {
    // SAFETY: the interface's contract. The array's items are as long as the caller's header has them.
    with(context, |context| unsafe {
        if count > SpriteLayer::MAX_SPRITES {
            return Err(invalid(format!(
                "count is {count}: a layer holds at most {} sprites",
                SpriteLayer::MAX_SPRITES
            )));
        }
        let stride = if count > 0 { read("descs", descs)?.struct_size as usize } else { 0 };
        let made = (0..count).map(|index| context.sprite(&read("descs", descs.byte_add(index * stride))?));
        let (layer, made) = (find(&context.layer_ids, "layer", layer.id)?, made.collect::<Outcome<Vec<_>>>()?);
        let placed = context.layers.edit(layer)?.as_sprites_mut()?.insert_all(&context.patterns, &made)?;
        for (index, id) in placed.id.into_iter().enumerate() {
            context.sprite_ids.insert(id.number(), (layer, id));
            if !sprites.is_null() {
                sprites.add(index).write(TexspriteSprite { id: id.number() });
            }
        }
        context.discard(placed.discarded);
        Ok(())
    })
}

/// Changes anything about a sprite. It keeps its handle, and its place among those of equal order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_update(
    context: TexspriteContext,
    sprite: TexspriteSprite,
    desc: *const TexspriteSpriteDesc,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let ((layer, id), made) =
            (find(&context.sprite_ids, "sprite", sprite.id)?, context.sprite(&unsafe { read("desc", desc) }?)?);
        let placed = context.layers.edit(layer)?.as_sprites_mut()?.update(&context.patterns, id, made)?;
        context.discard(placed.discarded);
        Ok(())
    })
}

/// Gives a sprite's TexspriteFit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_get_fit(
    context: TexspriteContext,
    sprite: TexspriteSprite,
    fit: *mut u32,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (out, (layer, id)) = (unsafe { Out::new("fit", fit) }?, find(&context.sprite_ids, "sprite", sprite.id)?);
        out.set(match context.layers.get(layer)?.as_sprites()?.fit(id)? {
            None => TexspriteFit::None,
            Some(Fit::Follows) => TexspriteFit::Follows,
            Some(Fit::Smoothed) => TexspriteFit::Smoothed,
            Some(Fit::Parallel) => TexspriteFit::Parallel,
        } as u32);
        Ok(())
    })
}

/// Says whether any triangle of a sprite's parts is in its box. If not, it shows nowhere. Without a mesh, it always is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_touches_surface(
    context: TexspriteContext,
    sprite: TexspriteSprite,
    touches: *mut bool,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (out, (layer, id)) =
            (unsafe { Out::new("touches", touches) }?, find(&context.sprite_ids, "sprite", sprite.id)?);
        out.set(context.layers.get(layer)?.as_sprites()?.touches_surface(id)?);
        Ok(())
    })
}

/// Takes a sprite out.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_sprite_remove(context: TexspriteContext, sprite: TexspriteSprite) -> TexspriteResult {
    with(context, |context| {
        let (layer, id) = find(&context.sprite_ids, "sprite", sprite.id)?;
        context.layers.edit(layer)?.as_sprites_mut()?.remove(id)?;
        context.sprite_ids.remove(&sprite.id);
        Ok(())
    })
}

/// Gives the next sprite that a layer's overflow policy has removed, or a handle of 0 if there is
/// none. They are remembered until they are taken.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_take_discarded(
    context: TexspriteContext,
    sprite: *mut TexspriteSprite,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        unsafe { Out::new("sprite", sprite) }?.set(TexspriteSprite { id: context.discarded.pop_front().unwrap_or(0) });
        Ok(())
    })
}
