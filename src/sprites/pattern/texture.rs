//! What can take the place of a plain picture in a pattern.

use glam::UVec2;

use super::compressed::{CompressedPicture, check_level_count};
use super::hdr::HdrPicture;
use super::image::checked_size;
use crate::abi::patterns::AlphaMode;
use crate::base::error::ensure;
use crate::{Picture, Result};

/// The largest side that any device allows a texture, and that the pattern table holds.
const MAX_HOST_SIDE: u32 = 1 << 15;

/// A map that is not a plain [`Picture`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Texture {
    /// It stays compressed in a store that has `StoreDesc::compressed_patterns`.
    Compressed(CompressedPicture),
    /// The host's shader samples it.
    Host(HostTexture),
    /// For emission alone.
    Hdr(HdrPicture),
}

impl Texture {
    /// Width and height.
    pub fn size(&self) -> UVec2 {
        match self {
            Self::Compressed(picture) => picture.size(),
            Self::Host(texture) => texture.size,
            Self::Hdr(picture) => picture.size(),
        }
    }
}

impl From<CompressedPicture> for Texture {
    fn from(picture: CompressedPicture) -> Self {
        Self::Compressed(picture)
    }
}

impl From<HostTexture> for Texture {
    fn from(texture: HostTexture) -> Self {
        Self::Host(texture)
    }
}

impl From<HdrPicture> for Texture {
    fn from(picture: HdrPicture) -> Self {
        Self::Hdr(picture)
    }
}

/// A texture that the host owns, and that its shader samples in `texsprite_custom_texture`. Start from [`Self::new`], and
/// set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HostTexture {
    /// What that function is given, such as an index into a bindless array.
    pub number: u32,
    /// Width and height, from 1 to 32768.
    pub size: UVec2,
    /// How many MIP levels it has.
    pub level_count: u32,
    /// What its alpha means, where it is a pattern's colour or mask. Default: straight.
    pub alpha: AlphaMode,
    /// A small copy, such as its MIP level of 16×16, from which the tree's MIP levels are made. Without one they never
    /// replace its sprites. That suits a texture that keeps changing, but a crowd of tiny sprites is then slow, and
    /// flickers. Default: none.
    pub stand_in: Option<Picture>,
}

impl HostTexture {
    /// The defaults for a texture.
    pub fn new(number: u32, size: UVec2, level_count: u32) -> Self {
        Self { number, size, level_count, alpha: AlphaMode::default(), stand_in: None }
    }

    pub(super) fn check(&self) -> Result<()> {
        let UVec2 { x: width, y: height } = self.size;
        ensure!(
            self.size.min_element() > 0 && self.size.max_element() <= MAX_HOST_SIDE,
            "the host's texture is {width}×{height}: a side must be from 1 to {MAX_HOST_SIDE}"
        );
        self.stand_in.iter().try_for_each(|picture| checked_size(picture.size()).map(drop))?;
        check_level_count(self.size, self.level_count)
    }
}

/// Each takes the place of the picture with the same name in [`super::Maps`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`Maps` says what each is")]
pub struct Textures {
    pub color: Option<Texture>,
    pub normal: Option<Texture>,
    pub orm: Option<Texture>,
    pub emission: Option<Texture>,
    pub hole: Option<Texture>,
    pub parallax: Option<Texture>,
}
