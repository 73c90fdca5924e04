//! Which parts of the lookup some sprites need.

use std::ops::{BitOr, BitOrAssign};

/// The parts of the lookup that some sprites need, beyond colour and parallel projection. A shader
/// that is specialized to them pays for no other. Join those of several layers with `|`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Features(u16);

// glsl/include/texsprite/store.glsl has the same bits.
impl Features {
    pub(crate) const NORMALS: Self = Self(1);
    pub(crate) const ORM: Self = Self(2);
    pub(crate) const EMISSION: Self = Self(4);
    /// Colour at less than full strength.
    pub(crate) const FAINT: Self = Self(8);
    pub(crate) const VOLUMES: Self = Self(16);
    pub(crate) const DETAILS: Self = Self(32);
    pub(crate) const REGIONS: Self = Self(64);
    pub(crate) const CURVES: Self = Self(128);
    pub(crate) const WRAPS: Self = Self(256);
    /// The host's projector.
    pub(crate) const HOSTED: Self = Self(512);
    /// Sprites that show for some points only, so that an average cannot always stand in for them.
    pub(crate) const SELECTIVE: Self = Self(1024);

    const MAPS: Self = Self(Self::NORMALS.0 | Self::ORM.0 | Self::EMISSION.0);

    /// The same, for a shader that uses nothing of the material but its colour.
    #[must_use]
    pub fn color_only(self) -> Self {
        Self(self.0 & !Self::MAPS.0)
    }

    /// Whether it has any of `other`.
    pub(crate) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether the tree's averages hold more than colour.
    pub(crate) fn widens_averages(self) -> bool {
        self.meets(Self::MAPS | Self::SELECTIVE)
    }

    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::default() }
    }

    pub(crate) fn bits(self) -> u32 {
        self.0.into()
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

/// How many sprites have each feature.
#[derive(Clone, Debug, Default)]
pub(super) struct Census([u32; 16]);

impl Census {
    pub(super) fn replace(&mut self, before: Features, after: Features) {
        for (bit, count) in self.0.iter_mut().enumerate().filter(|_| before != after) {
            *count = *count + (after.bits() >> bit & 1) - (before.bits() >> bit & 1);
        }
    }

    pub(super) fn features(&self) -> Features {
        self.0.iter().enumerate().map(|(bit, &count)| Features(1 << bit).when(count > 0)).collect()
    }
}
