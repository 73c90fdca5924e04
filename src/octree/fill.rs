//! What a new octree holds.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::brick::{Brick, Key};
use super::survey::Hit;
use super::{Marble, Shell, color};
use crate::base::color::{check_fraction, premultiply};
use crate::base::mistake::Mistake;
use crate::surface::{Mesh, OwnColors};
use crate::{Picture, Result};

/// What an octree is first filled with.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fill {
    /// Linear RGBA with straight alpha, from 0 to 1.
    Color(Vec4),
    /// Solid marble.
    Marble(Marble),
    /// The base colour of the mesh's own materials and textures, times its vertex colours.
    Mesh,
    /// A picture, laid on by the mesh's UVs.
    Texture(Arc<Picture>),
}

impl Default for Fill {
    /// Transparent.
    fn default() -> Self {
        Self::Color(Vec4::ZERO)
    }
}

impl Fill {
    pub(crate) fn check(&self, mesh: &Mesh) -> Result<(), Mistake> {
        match self {
            Self::Color(color) => check_fraction("fill", *color),
            Self::Marble(marble) => marble.check(),
            Self::Mesh if !mesh.has_colors() => {
                let message = "the mesh has no materials or vertex colours to fill with: give a texture";
                Err(Mistake::about("fill", message.into()))
            }
            Self::Mesh | Self::Texture(_) => Ok(()),
        }
    }
}

/// A fill that is ready for one mesh.
pub(super) enum Filler<'a> {
    Color(u32),
    /// With the cells along the mesh's longest side.
    Marble(Marble, f32),
    Own(Box<OwnColors<'a>>),
}

impl<'a> Filler<'a> {
    pub(super) fn new(fill: &Fill, mesh: &'a Mesh, resolution: u32) -> Result<Self> {
        fill.check(mesh)?;
        match fill {
            Fill::Color(own) => Ok(Self::Color(color::encode(premultiply(*own)))),
            Fill::Marble(marble) => Ok(Self::Marble(*marble, resolution as f32)),
            Fill::Mesh => Ok(Self::Own(OwnColors::new(mesh).into())),
            Fill::Texture(picture) => OwnColors::textured(mesh, picture).map(|own| Self::Own(own.into())),
        }
    }

    /// The values of a brick that was just surveyed.
    pub(super) fn values(&self, shell: &Shell, key: Key, brick: &Brick, hits: &[Hit]) -> Vec<u32> {
        let value = |(sample, hit): (u32, &Hit)| match self {
            Self::Color(word) => *word,
            Self::Marble(marble, cells) => {
                let at: Vec3 = key.sample(sample).as_vec3() + 0.5 + hit.offset;
                // Counted from the mesh's own corner, it is the same stone at any resolution.
                let corner = (((1u32 << key.level) as f32) - cells) / 3.0;
                color::encode(marble.color((at - corner) / *cells, 1.0 / cells))
            }
            Self::Own(own) => color::encode(own.at(hit.triangle as usize, hit.weights, shell.cell_side(key.level))),
        };
        brick.shape.owners().zip(hits).map(value).collect()
    }
}
