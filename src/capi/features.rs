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
    /// Sprites that repeat their pattern. It includes fades, which those below do not.
    Tiling = 8192,
    Nearest = 16384,
    /// Occlusion, roughness and metalness of different strengths. It includes ORM.
    OrmStrengths = 32768,
    Parallax = 65536,
    Holes = 131072,
    /// Patterns with compressed blocks, or with one of your own textures.
    Compressed = 262144,
    HostTextures = 524288,
    /// It includes fades. One that repeats its pattern needs tiling too.
    Ribbons = 1048576,
    /// Text, and other patterns whose alpha is a distance field.
    DistanceFields = 2097152,
    /// Layers of any kind with less than full opacity.
    LayerOpacity = 4194304,
    /// Every feature, also those of later versions.
    All = 0x7fff_ffff,
}

const FEATURES: [(TexspriteFeature, Features); 23] = [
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
    (TexspriteFeature::Tiling, Features::TILING),
    (TexspriteFeature::Nearest, Features::NEAREST),
    (TexspriteFeature::OrmStrengths, Features::ORM_STRENGTHS),
    (TexspriteFeature::Parallax, Features::PARALLAX),
    (TexspriteFeature::Holes, Features::HOLES),
    (TexspriteFeature::Compressed, Features::COMPRESSED),
    (TexspriteFeature::HostTextures, Features::HOST_TEXTURES),
    (TexspriteFeature::Ribbons, Features::RIBBONS),
    (TexspriteFeature::DistanceFields, Features::DISTANCE_FIELDS),
    (TexspriteFeature::LayerOpacity, Features::LAYER_OPACITY),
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
    // A host that takes the fades or ORM out of `All` may not know of the later flags that would bring them back.
    let without = |later: u32| features(bits & !later);
    let needing_fades =
        TexspriteFeature::Parts as u32 | TexspriteFeature::Tiling as u32 | TexspriteFeature::Ribbons as u32;
    let needing_orm = TexspriteFeature::OrmStrengths as u32;
    let unknown = [(needing_fades, Features::FADES), (needing_orm, Features::ORM)]
        .into_iter()
        .filter(|&(later, included)| bits & LAST_BIT != 0 && !without(later).contains(included));
    Ok(without(unknown.map(|(later, _)| later).sum()))
}

pub(super) fn to_bits(features: Features) -> u32 {
    FEATURES.iter().filter(|(_, own)| features.contains(*own)).map(|(flag, _)| *flag as u32).sum()
}
