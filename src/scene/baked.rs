//! A scene's composite as ordinary textures.

use glam::Vec3;

use crate::Picture;

/// Which maps are baked besides the colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BakedMaps {
    pub(crate) normal: bool,
    pub(crate) orm: bool,
    pub(crate) emission: bool,
}

impl BakedMaps {
    pub(crate) const ALL: Self = Self { normal: true, orm: true, emission: true };
}

/// What `Renderer::bake` makes: the parts of a glTF material. Each map has all its MIP levels, from
/// the finest on, and is empty where the whole surface has one value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Baked {
    /// sRGB, with straight alpha. It is never empty.
    pub color: Vec<Picture>,
    /// In the tangent space of [`crate::surface::UvMap::tangents`], with green pointing up.
    pub normal: Vec<Picture>,
    /// Occlusion, roughness and metalness, which are linear.
    pub orm: Vec<Picture>,
    /// What multiplies those three, or stands for them.
    pub orm_factor: Vec3,
    /// sRGB.
    pub emission: Vec<Picture>,
    /// What multiplies that, or stands for it. It may be above 1.
    pub emission_factor: Vec3,
}
