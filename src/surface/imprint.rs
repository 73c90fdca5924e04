//! Where a sprite or some paint lies on a mesh, and how fine it is. A bake chooses its textures by these.

use crate::abi::store::Feature;

pub(crate) struct Imprint {
    /// The triangles on whose fronts it may show, and those on whose backs it may.
    pub(crate) fronts: Vec<usize>,
    pub(crate) backs: Vec<usize>,
    /// The side of the texels that show it well, in the rest pose.
    pub(crate) texel: f32,
    /// That of the coarsest in which it can still be made out. None for paint, and for all but one segment of a ribbon.
    pub(crate) coarsest_texel: Option<f32>,
    /// What it needs of the lookup.
    pub(crate) features: Feature,
    /// Whether it is on the front of a two-sided triangle whose back can be seen, and stays clean.
    pub(crate) spares_a_back: bool,
}
