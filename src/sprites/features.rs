//! Which parts of the lookup some sprites need.

use std::ops::{BitOr, BitOrAssign};
use std::str::FromStr;

use crate::abi::store::{FIRST_KIND_BIT, Feature};
use crate::base::error::ensure;
use crate::{Error, LayerSettings, Result};

/// The parts of the lookup that some sprites need, beyond colour and parallel projection. A shader
/// that is specialized to them pays for no other. Join those of several layers with `|`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Features(pub(crate) Feature);

impl Features {
    /// Colour and parallel projection alone. Tints and animation need no feature.
    pub const NONE: Self = Self(Feature::empty());
    /// Patterns with a normal map.
    pub const NORMALS: Self = Self(Feature::NORMALS);
    /// Patterns with occlusion, roughness or metalness.
    pub const ORM: Self = Self(Feature::ORM);
    /// Patterns with an emission map.
    pub const EMISSION: Self = Self(Feature::EMISSION);
    /// Patterns with no colour, or with a `color_strength` under 1.
    pub const COLOR_STRENGTH: Self = Self(Feature::COLOR_STRENGTH);
    /// Angle fades, depth fades and tags. Each of the features below includes this one.
    pub const FADES: Self = Self(Feature::DETAILS);
    /// 3D patterns.
    pub const VOLUMES: Self = Self::with_details(Feature::VOLUMES);
    /// Sprites that show a rectangle of their pattern.
    pub const REGIONS: Self = Self::with_details(Feature::REGIONS);
    /// Masks and distance fades.
    pub const MASKS: Self = Self::with_details(Feature::CONDITIONAL_VISIBILITY);
    /// The perspective, cylindrical and spherical projectors.
    pub const CURVED_PROJECTORS: Self = Self::with_details(Feature::CURVED_PROJECTORS);
    /// Sprites that follow the surface.
    pub const SURFACE_PROJECTOR: Self = Self::with_details(Feature::SURFACE_PROJECTOR);
    /// The host's own projector. It includes [`Self::MASKS`].
    pub const CUSTOM_PROJECTOR: Self =
        Self::with_details(Feature::CUSTOM_PROJECTOR.union(Feature::CONDITIONAL_VISIBILITY));
    /// Layers of any kind that keep to some parts, and octrees that keep parts apart.
    pub const LAYER_PARTS: Self = Self(Feature::PARTS);
    /// Sprites that keep to some parts. It includes [`Self::LAYER_PARTS`] and [`Self::FADES`].
    pub const PARTS: Self = Self::with_details(Feature::PARTS);
    /// Sprites that repeat their pattern. It includes [`Self::FADES`].
    pub const TILING: Self = Self::with_details(Feature::TILING);
    /// Ribbons. It includes [`Self::FADES`]. One that repeats its pattern needs [`Self::TILING`] too.
    pub const RIBBONS: Self = Self::with_details(Feature::RIBBONS);
    /// Patterns with the nearest filter. This and those below do not include [`Self::FADES`].
    pub const NEAREST: Self = Self(Feature::NEAREST);
    /// Patterns whose occlusion, roughness and metalness differ in strength. It includes [`Self::ORM`].
    pub const ORM_STRENGTHS: Self = Self(Feature::ORM_STRENGTHS.union(Feature::ORM));
    /// Patterns with parallax.
    pub const PARALLAX: Self = Self(Feature::PARALLAX);
    /// Patterns that cut a hole in the surface.
    pub const HOLES: Self = Self(Feature::HOLES);
    /// Patterns with a compressed picture.
    pub const COMPRESSED: Self = Self(Feature::COMPRESSED);
    /// Patterns with one of the host's textures.
    pub const HOST_TEXTURES: Self = Self(Feature::HOST_TEXTURES);
    /// Text, and other patterns whose alpha is a distance field.
    pub const DISTANCE_FIELDS: Self = Self(Feature::DISTANCE_FIELDS);
    /// Layers of any kind that are hidden, or have less than full opacity.
    pub const LAYER_OPACITY: Self = Self(Feature::LAYER_OPACITY);
    /// Every feature.
    pub const ALL: Self = Self(Feature::all());

    /// Each feature, with its name in scene files and what needs it.
    const NAMED: &[(Self, &str, &str)] = &[
        (Self::NORMALS, "normals", "a normal map"),
        (Self::ORM_STRENGTHS, "orm_strengths", "occlusion, roughness and metalness of different strengths"),
        (Self::ORM, "orm", "occlusion, roughness or metalness"),
        (Self::EMISSION, "emission", "an emission map"),
        (Self::COLOR_STRENGTH, "color_strength", "no colour, or a color_strength under 1"),
        (Self::NEAREST, "nearest", "the nearest filter"),
        (Self::PARALLAX, "parallax", "a pattern with parallax"),
        (Self::HOLES, "holes", "a pattern with a hole"),
        (Self::COMPRESSED, "compressed", "a compressed picture"),
        (Self::HOST_TEXTURES, "host_textures", "a texture of the host's"),
        (Self::DISTANCE_FIELDS, "distance_fields", "text or a distance field"),
        (Self::LAYER_OPACITY, "layer_opacity", "a layer's opacity"),
        (Self::RIBBONS, "ribbons", "a ribbon"),
        (Self::TILING, "tiling", "a pattern that repeats"),
        (Self::VOLUMES, "volumes", "a 3D pattern"),
        (Self::REGIONS, "regions", "a region"),
        (Self::CURVED_PROJECTORS, "curved_projectors", "a perspective, cylindrical or spherical projector"),
        (Self::SURFACE_PROJECTOR, "surface_projector", "the surface projector"),
        (Self::CUSTOM_PROJECTOR, "custom_projector", "a custom projector"),
        (Self::MASKS, "masks", "a mask or a distance fade"),
        (Self::PARTS, "parts", "parts of its own"),
        (Self::LAYER_PARTS, "layer_parts", "its layer's parts"),
        (Self::FADES, "fades", "an angle fade, a depth fade or a tag"),
    ];

    const fn with_details(feature: Feature) -> Self {
        Self(feature.union(Feature::DETAILS))
    }

    /// What a layer with these settings needs.
    pub(crate) fn of_settings(settings: &LayerSettings) -> Self {
        if settings.shown_opacity() < 1.0 { Self::LAYER_OPACITY } else { Self::NONE }
    }

    /// Whether it has all of `other`.
    pub fn contains(self, other: Self) -> bool {
        self.0.contains(other.0)
    }

    /// The names that scene files have for them.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        Self::NAMED.iter().filter(move |(feature, ..)| self.contains(*feature)).map(|(_, name, _)| *name)
    }

    /// Fails unless a layer with these features may hold a sprite that has the `needed` ones.
    pub(super) fn allow(self, needed: Self) -> Result<()> {
        let (mut granted, mut missing) = (self, Vec::new());
        for &(feature, name, cause) in Self::NAMED {
            if needed.contains(feature) && !granted.contains(feature) {
                missing.push(format!("the feature {name} (for {cause})"));
                granted |= feature;
            }
        }
        ensure!(
            missing.is_empty(),
            "the sprite needs {}, which the layer's features do not allow",
            missing.join(" and ")
        );
        Ok(())
    }

    /// The same, for a shader that uses nothing of the material but its colour.
    #[must_use]
    pub fn color_only(self) -> Self {
        Self(self.0 - Feature::MAPS)
    }
}

impl FromStr for Features {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::NAMED.iter().find(|(_, own, _)| own.eq_ignore_ascii_case(name)).map(|(feature, ..)| *feature);
        found.ok_or_else(|| {
            let known: Vec<&str> = Self::ALL.names().collect();
            Error::Invalid(format!("there is no feature {name:?}: there are {}", known.join(", ")))
        })
    }
}

impl BitOr for Features {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Features {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl FromIterator<Self> for Features {
    fn from_iter<I: IntoIterator<Item = Self>>(all: I) -> Self {
        all.into_iter().fold(Self::default(), BitOr::bitor)
    }
}

/// How many of a layer's sprites use each feature, indexed by the feature's bit.
#[derive(Clone, Debug, Default)]
pub(super) struct FeatureCounts([u32; FIRST_KIND_BIT as usize]);

impl FeatureCounts {
    /// Notes that one sprite's features have changed.
    pub(super) fn replace(&mut self, before: Feature, after: Feature) {
        for lost in before - after {
            self.0[lost.bits().ilog2() as usize] -= 1;
        }
        for gained in after - before {
            self.0[gained.bits().ilog2() as usize] += 1;
        }
    }

    /// The features that any sprite uses.
    pub(super) fn used(&self) -> Feature {
        Feature::all().iter().filter(|feature| self.0[feature.bits().ilog2() as usize] > 0).collect()
    }
}
