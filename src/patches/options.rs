//! How a patch texture lies on a mesh, and how it is filtered.

use std::str::FromStr;

use glam::Vec2;

use crate::abi::patches::PatchFilter;
use crate::base::mistake::{Mistake, require, within};
use crate::surface::Parts;
use crate::{Error, Result};

impl PatchFilter {
    pub(crate) const ALL: [Self; 4] = [Self::Nearest, Self::Bilinear, Self::Trilinear, Self::Anisotropic];

    /// As a scene file writes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nearest => "nearest",
            Self::Bilinear => "bilinear",
            Self::Trilinear => "trilinear",
            Self::Anisotropic => "anisotropic",
        }
    }
}

impl FromStr for PatchFilter {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|filter| filter.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            Error::Invalid(format!("filter is {name:?}: it must be nearest, bilinear, trilinear or anisotropic"))
        })
    }
}

/// Where a point is in the texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mapping {
    /// At its UV.
    Uv,
    /// Along each axis of the rest pose, blended by its normal. The longest side of the mesh's bounds is
    /// one unit of UV.
    Triplanar,
}

/// How a patch texture is shown. Start from the default, and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PatchOptions {
    /// Tiles in one unit of UV, each from 10⁻⁶ to 10⁶. Default: 1.
    pub repeat: Vec2,
    /// Chooses the contents. Default: 0.
    pub seed: u32,
    /// Default: none, which is by UVs if the mesh has any.
    pub mapping: Option<Mapping>,
    /// Default: anisotropic.
    pub filter: PatchFilter,
    /// Maximum anisotropy, from 1 to 16. Default: 16.
    pub taps: u32,
    /// Texels to each side of a border over which contents are blended, from 0 to 32. Default: 4.
    pub blend_width: u32,
    /// From the first MIP level at which it misses by no more than this, the contents' mean stands in for
    /// them. It is the root mean square, from 0 to 1: of colour over the texture's brightness, and of
    /// each map as it is. Default: 0.005.
    pub distant_error: f32,
    /// The most bytes that the layer may take on the device, up to 4·10⁹. Default: 512·10⁶.
    pub memory_limit: u64,
    /// It shows only on these parts of the mesh. Default: all.
    pub parts: Parts,
}

impl Default for PatchOptions {
    fn default() -> Self {
        Self {
            repeat: Vec2::ONE,
            seed: 0,
            mapping: None,
            filter: PatchFilter::default(),
            taps: 16,
            blend_width: 4,
            distant_error: 0.005,
            memory_limit: 512_000_000,
            parts: Parts::ALL,
        }
    }
}

impl PatchOptions {
    pub(crate) fn check(&self) -> Result<(), Mistake> {
        let fits = self.repeat.cmpge(Vec2::splat(1e-6)).all() && self.repeat.cmple(Vec2::splat(1e6)).all();
        require!(fits, "repeat", "is {}: each part must be from 1e-6 to 1e6", self.repeat);
        within("taps", self.taps, 1..=16)?;
        within("blend_width", self.blend_width, 0..=32)?;
        within("distant_error", self.distant_error, 0.0..=1.0)?;
        within("memory_limit", self.memory_limit, 1..=4_000_000_000)
    }
}
