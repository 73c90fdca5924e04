//! The description of a sprite and its animations.

use glam::{Vec2, Vec3};

use super::call::{Growable, Outcome, TexspriteResult, call, match_enum, null, read, write};
use super::context::{Context, find, register};
use super::parts::TexspriteParts;
use super::pattern::{TexspriteFlipbook, TexspritePattern};
use crate::sprites::{
    Animation, CustomAnimation, Flipbook, FlipbookId, Lifetime, Projector, Sprite, Wave, facing_axes,
};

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

pub(super) fn projector(kind: u32, parameters @ [first, ..]: [f32; 4]) -> Outcome<Projector> {
    match_enum!("projector", kind, TexspriteProjector {
        Parallel => Projector::Parallel,
        Perspective => Projector::Perspective { distance: first },
        Cylindrical => Projector::Cylindrical { radius: first },
        Spherical => Projector::Spherical { radius: first },
        Surface => if first == 0.0 { Projector::SURFACE } else { Projector::Surface { sub_sprites: first as u32 } },
        Custom => Projector::Custom { parameters },
    })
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
    /// A budget evicts those with the least first.
    pub importance: i32,
    /// Zero.
    pub reserved: u32,
}

// SAFETY: it holds numbers.
unsafe impl Growable for TexspriteSpriteDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, parts);
}

impl Context {
    pub(super) fn sprite(&self, desc: &TexspriteSpriteDesc) -> Outcome<Sprite> {
        let [center, l, h, n] = [desc.center, desc.l, desc.h, desc.n].map(Vec3::from);
        let lifetime =
            Lifetime::new(desc.lifetime_start, desc.lifetime_seconds, desc.lifetime_fade_in, desc.lifetime_fade_out);
        let frames =
            (desc.flipbook.id != 0).then(|| find(&self.flipbook_ids, "flipbook", desc.flipbook.id)).transpose()?;
        let custom = CustomAnimation::new(desc.custom_parameters.into(), desc.custom_reach);
        Ok(Sprite {
            order: desc.order,
            tint: desc.tint.into(),
            projector: projector(desc.projector, desc.projector_parameters)?,
            angle_fade: Some(desc.angle_fade).filter(|&fade| fade != [0.0; 2]),
            distance_fade: Some(desc.distance_fade).filter(|&fade| fade != [0.0; 2]),
            depth_fade: desc.depth_fade,
            mask: desc.mask,
            region: desc.region,
            tag: desc.tag,
            importance: desc.importance,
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

    /// The description that gives a sprite again.
    pub(super) fn describe(&mut self, sprite: &Sprite) -> TexspriteSpriteDesc {
        let Animation { spin_degrees_per_second, pulse, oscillation, lifetime, flipbook, custom } = sprite.animation;
        let (projector, projector_parameters) = sprite.projector.to_numbers();
        let lifetime = lifetime.unwrap_or(Lifetime::new(0.0, 0.0, 0.0, 0.0));
        TexspriteSpriteDesc {
            struct_size: 0,
            pattern: TexspritePattern { id: self.pattern_handles.get(&sprite.pattern).copied().unwrap_or(0) },
            center: sprite.center.into(),
            l: sprite.l.into(),
            h: sprite.h.into(),
            n: sprite.n.into(),
            order: sprite.order,
            tint: sprite.tint.into(),
            projector,
            projector_parameters,
            angle_fade: sprite.angle_fade.unwrap_or_default(),
            distance_fade: sprite.distance_fade.unwrap_or_default(),
            depth_fade: sprite.depth_fade,
            mask: sprite.mask,
            region: sprite.region,
            tag: sprite.tag,
            spin_degrees_per_second,
            pulse_hertz: pulse.hertz,
            pulse_amplitude: pulse.amplitude,
            pulse_phase: pulse.phase,
            oscillation_hertz: oscillation.hertz,
            oscillation_amplitude: oscillation.amplitude.into(),
            oscillation_phase: oscillation.phase,
            lifetime_start: lifetime.start,
            lifetime_seconds: lifetime.seconds,
            lifetime_fade_in: lifetime.fade_in,
            lifetime_fade_out: lifetime.fade_out,
            flipbook: TexspriteFlipbook { id: flipbook.map_or(0, |flipbook| self.flipbook_handle(flipbook.frames)) },
            flipbook_frames_per_second: flipbook.map_or(0.0, |flipbook| flipbook.frames_per_second),
            flipbook_phase: flipbook.map_or(0.0, |flipbook| flipbook.phase),
            custom_parameters: custom.map_or([0.0; 4], |custom| custom.parameters),
            custom_reach: custom.map_or(0.0, |custom| custom.reach),
            parts: TexspriteParts { id: sprite.parts.to_bits() },
            tiling: sprite.tiling,
            importance: sprite.importance,
            reserved: 0,
        }
    }

    /// A flipbook that came from a file has none until it is asked for.
    fn flipbook_handle(&mut self, flipbook: FlipbookId) -> u64 {
        let known = self.flipbook_ids.iter().filter(|(_, own)| **own == flipbook).map(|(handle, _)| *handle).min();
        known.unwrap_or_else(|| register(&mut self.flipbook_ids, flipbook))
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
