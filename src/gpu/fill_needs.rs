//! What a surface cache needs in order to hold some layers.
#![forbid(unsafe_code)]

use super::Specialization;
use super::specialization::blend_bits;
use crate::LayerKind;
use crate::abi::store::{BLENDS, FEATURES, FIRST_KIND_BIT, Feature};
use crate::sprites::Blend;

/// The code that filling needs for some layers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct FillNeeds {
    /// As the specialization constants `FEATURES` and `BLENDS`.
    pub(super) features: u32,
    pub(super) blends: u32,
    /// Whether a colour may be above 1.
    pub(super) is_bright: bool,
}

impl FillNeeds {
    pub(super) fn of_kind(kind: LayerKind, features: Feature) -> Self {
        Self { features: 1 << FIRST_KIND_BIT << kind as u32 | features.bits(), ..Self::default() }
    }

    /// For any layer that can be cached, and that a shader with these constants can draw.
    pub(super) fn within(constants: &Specialization) -> Self {
        let blends = constants.bits(BLENDS) & blend_bits(Blend::ALL.iter().copied());
        let is_bright = blends & blend_bits([Blend::Add]) != 0;
        Self { features: constants.bits(FEATURES) & !Feature::LIVE_ONLY.bits(), blends, is_bright }
    }

    pub(super) fn union(self, other: Self) -> Self {
        let (features, blends) = (self.features | other.features, self.blends | other.blends);
        Self { features, blends, is_bright: self.is_bright || other.is_bright }
    }

    pub(super) fn color_only(self) -> Self {
        Self { features: self.features & !Feature::MAPS.bits(), ..self }
    }

    pub(super) fn has(self, features: Feature) -> bool {
        self.features & features.bits() != 0
    }

    /// Whether a pipeline that was made for these can fill layers with the others.
    pub(super) fn serves(self, other: Self) -> bool {
        other.features & !self.features == 0 && other.blends & !self.blends == 0
    }
}
