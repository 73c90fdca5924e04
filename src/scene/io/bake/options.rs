//! What a user may say about the bake of a model.

use crate::Result;
use crate::base::error::ensure;
use crate::base::mistake::within;

pub(super) const MAX_SIZE: u32 = 8192;

/// How a model is baked. Start from the default, and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BakeOptions {
    /// The side of every texture, from 1 to 8192. Default: none, which gives each set the size that it needs.
    pub size: Option<u32>,
    /// The side of a texel on the model, in the pose in which each part is largest. Default: none, which is as fine as the
    /// layers and the model's own textures are.
    pub texel_size: Option<f32>,
    /// No size that is chosen passes this, unless the model's own texture does. Default: 4096.
    pub max_size: u32,
    /// Whether every set gets new UVs, even if the model's own would do. Default: false.
    pub unwrap: bool,
    /// Whether the whole model is one set, whose images are then kept in [`super::TextureSet::images`]. Default: false.
    pub one_texture: bool,
}

impl Default for BakeOptions {
    fn default() -> Self {
        Self { size: None, texel_size: None, max_size: 4096, unwrap: false, one_texture: false }
    }
}

impl BakeOptions {
    pub(super) fn check(&self) -> Result<()> {
        within("size", self.size.unwrap_or(1), 1..=MAX_SIZE)?;
        within("max_size", self.max_size, 1..=MAX_SIZE)?;
        let texel = self.texel_size.unwrap_or(1.0);
        ensure!(texel.is_normal() && texel > 0.0, "texel_size is {texel}: it must be a length above 0");
        ensure!(self.size.is_none() || self.texel_size.is_none(), "size and texel_size cannot go together");
        Ok(())
    }
}
