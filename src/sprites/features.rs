//! Which parts of the lookup some sprites need.

use std::ops::{BitOr, BitOrAssign};

use crate::abi::store::{FIRST_KIND_BIT, Feature};

/// The parts of the lookup that some sprites need, beyond colour and parallel projection. A shader
/// that is specialized to them pays for no other. Join those of several layers with `|`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Features(pub(crate) Feature);

impl Features {
    /// The same, for a shader that uses nothing of the material but its colour.
    #[must_use]
    pub fn color_only(self) -> Self {
        Self(self.0 - Feature::MAPS)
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
