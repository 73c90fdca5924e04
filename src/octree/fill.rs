//! What a new octree holds.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::brick::{Brick, Key};
use super::survey::Hit;
use super::{Marble, Shell, color};
use crate::base::color::{check_fraction, premultiply};
use crate::base::error::ensure;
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
    /// Clear.
    fn default() -> Self {
        Self::Color(Vec4::ZERO)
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
        match fill {
            Fill::Color(own) => check_fraction("fill", *own).map(|()| Self::Color(color::encode(premultiply(*own)))),
            Fill::Marble(marble) => marble.check().map(|()| Self::Marble(*marble, resolution as f32)),
            Fill::Mesh => {
                ensure!(mesh.has_colors(), "the mesh has no materials or vertex colours to fill with: give a texture");
                Ok(Self::Own(OwnColors::new(mesh).into()))
            }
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
