//! The optional parts of the lookup, as flags.

use super::call::{Outcome, invalid};
use crate::sprites::Features;

/// What sprites may use beyond colour, parallel projection, tints and animation. Join them with |.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteFeature {
    Normals = 1,
    /// Occlusion, roughness or metalness.
    Orm = 2,
    Emission = 4,
    /// Patterns with no colour, or with a color_strength under 1.
    ColorStrength = 8,
    /// Angle fades, depth fades and tags. Each of the features below includes this one.
    Fades = 16,
    /// 3D patterns.
    Volumes = 32,
    Regions = 64,
    /// Masks and distance fades.
    Masks = 128,
    /// The perspective, cylindrical and spherical projectors.
    CurvedProjectors = 256,
    SurfaceProjector = 512,
    /// It includes masks.
    CustomProjector = 1024,
    /// Layers of any kind that keep to some parts, and octrees that keep parts apart. It does not include fades.
    LayerParts = 2048,
    /// Sprites that keep to some parts. It includes the one above.
    Parts = 4096,
    /// Every feature, also those of later versions.
    All = 0x7fff_ffff,
}

const FEATURES: [(TexspriteFeature, Features); 13] = [
    (TexspriteFeature::Normals, Features::NORMALS),
    (TexspriteFeature::Orm, Features::ORM),
    (TexspriteFeature::Emission, Features::EMISSION),
    (TexspriteFeature::ColorStrength, Features::COLOR_STRENGTH),
    (TexspriteFeature::Fades, Features::FADES),
    (TexspriteFeature::Volumes, Features::VOLUMES),
    (TexspriteFeature::Regions, Features::REGIONS),
    (TexspriteFeature::Masks, Features::MASKS),
    (TexspriteFeature::CurvedProjectors, Features::CURVED_PROJECTORS),
    (TexspriteFeature::SurfaceProjector, Features::SURFACE_PROJECTOR),
    (TexspriteFeature::CustomProjector, Features::CUSTOM_PROJECTOR),
    (TexspriteFeature::LayerParts, Features::LAYER_PARTS),
    (TexspriteFeature::Parts, Features::PARTS),
];

/// Only `All` has it.
const LAST_BIT: u32 = 1 << 30;

/// Bits that this version does not know are allowed, so that a host can take flags out of `All`.
pub(super) fn from_bits(name: &str, bits: u32) -> Outcome<Features> {
    if bits > TexspriteFeature::All as u32 {
        return Err(invalid(format!("{name} is {bits}, which is more than TEXSPRITE_FEATURE_ALL")));
    }
    let features = |bits: u32| -> Features {
        FEATURES.iter().filter(|(flag, _)| bits & *flag as u32 != 0).map(|(_, features)| *features).collect()
    };
    // A host that takes the fades out of `All` may not know of every flag that would bring them back.
    let (is_from_all, older) = (bits & LAST_BIT != 0, features(bits & !(TexspriteFeature::Parts as u32)));
    Ok(if is_from_all && !older.contains(Features::FADES) { older } else { features(bits) })
}

pub(super) fn to_bits(features: Features) -> u32 {
    FEATURES.iter().filter(|(_, own)| features.contains(*own)).map(|(flag, _)| *flag as u32).sum()
}
