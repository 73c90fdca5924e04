//! How a point of the surface finds its place in a pattern (section 6 of the report).

use crate::Result;
use crate::base::mistake::{Mistake, require, within};
use crate::surface::MAX_COORDINATE;

/// The shape that a sprite's box is bent to. Its centre, and its size there, stay as they are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Projector {
    /// Straight along n.
    #[default]
    Parallel,
    /// From a point in front of the centre, as a slide projector does.
    Perspective {
        /// How far in front, in the mesh's units. Above 0.
        distance: f32,
    },
    /// Round an axis along h. l is an arc, so at π times the radius the sprite meets itself.
    Cylindrical {
        /// How far behind the centre the axis is. Negative for the inside of a pipe.
        radius: f32,
    },
    /// By longitude along l and latitude along h, which are both arcs.
    Spherical {
        /// How far behind the centre the sphere's is. Negative for the inside of a dome.
        radius: f32,
    },
    /// Along the layer's surface, over bends and sharp edges, as a sticker is pressed on. The library
    /// splits the sprite into sub-sprites, and the lookup mixes them without a seam.
    Surface {
        /// The most that it may use, from 1 to 64. Each costs time wherever the sprite shows.
        sub_sprites: u32,
    },
    /// Within the box, by the host's own GLSL function: see glsl/include/texsprite/custom.glsl.
    Custom {
        /// What the function is given.
        parameters: [f32; 4],
    },
}

impl Projector {
    /// [`Self::Surface`] with as many sub-sprites as a sticker needs.
    pub const SURFACE: Self = Self::Surface { sub_sprites: 16 };

    /// Its kind and its parameters, as sprite files and the C interface have them.
    #[cfg(feature = "packed-files")]
    pub(crate) fn to_numbers(self) -> (u32, [f32; 4]) {
        let only = |first: f32| [first, 0.0, 0.0, 0.0];
        match self {
            Self::Parallel => (0, only(0.0)),
            Self::Perspective { distance } => (1, only(distance)),
            Self::Cylindrical { radius } => (2, only(radius)),
            Self::Spherical { radius } => (3, only(radius)),
            Self::Surface { sub_sprites } => (4, only(sub_sprites as f32)),
            Self::Custom { parameters } => (5, parameters),
        }
    }

    #[cfg(feature = "packed-files")]
    pub(super) fn from_numbers(kind: u32, parameters @ [first, ..]: [f32; 4]) -> Option<Self> {
        match kind {
            0 => Some(Self::Parallel),
            1 => Some(Self::Perspective { distance: first }),
            2 => Some(Self::Cylindrical { radius: first }),
            3 => Some(Self::Spherical { radius: first }),
            4 => Some(Self::Surface { sub_sprites: first as u32 }),
            5 => Some(Self::Custom { parameters }),
            _ => None,
        }
    }

    pub(super) fn check(&self) -> Result<(), Mistake> {
        let least = MAX_COORDINATE.recip();
        match *self {
            Self::Parallel => {}
            Self::Perspective { distance } => require!(
                (least..=MAX_COORDINATE).contains(&distance),
                "distance",
                "is {distance}: it must be a length above 0"
            ),
            Self::Cylindrical { radius } | Self::Spherical { radius } => require!(
                (least..=MAX_COORDINATE).contains(&radius.abs()),
                "radius",
                "is {radius}: it must be a length other than 0"
            ),
            Self::Surface { sub_sprites } => within("sub_sprites", sub_sprites, 1..=64)?,
            Self::Custom { parameters } => require!(
                parameters.iter().all(|parameter| parameter.is_finite()),
                "parameters",
                "is {parameters:?}: it must hold numbers"
            ),
        }
        Ok(())
    }
}
