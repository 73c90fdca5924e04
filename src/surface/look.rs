//! What a mesh's own file says that it looks like: vertex colours and materials.
// Only the file readers make any.
#![cfg_attr(not(feature = "io"), allow(dead_code))]

use std::path::PathBuf;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4};

use crate::Picture;

#[derive(Debug, Default)]
pub(crate) struct Look {
    /// For each vertex, or for none: linear, with straight alpha.
    pub(crate) colors: Vec<Vec4>,
    /// Likewise: two sets of UVs.
    pub(crate) uvs: Vec<Vec4>,
    /// For each triangle, or for none: the first set, where a vertex has no single one.
    pub(crate) corner_uvs: Vec<[Vec2; 3]>,
    pub(crate) materials: Vec<Material>,
    /// Where each run of triangles ends, and its material. Triangles past the last have none.
    pub(crate) runs: Vec<(usize, Option<usize>)>,
    /// What the file has that could not be used.
    pub(crate) warnings: Vec<String>,
    /// The other files that it names.
    pub(crate) files: Vec<PathBuf>,
}

impl Look {
    pub(crate) fn material_of(&self, triangle: usize) -> Option<&Material> {
        self.materials.get(self.runs.get(self.runs.partition_point(|run| run.0 <= triangle))?.1?)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Material {
    pub(crate) color: Vec4,
    pub(crate) emission: Vec3,
    pub(crate) alpha: Alpha,
    pub(crate) roughness: f32,
    pub(crate) metalness: f32,
    pub(crate) occlusion_strength: f32,
    pub(crate) normal_scale: f32,
    /// Colour, metal and roughness, occlusion, normals and emission, as base.glsl binds them.
    pub(crate) maps: [Option<Texture>; 5],
}

impl Default for Material {
    /// A white dielectric.
    fn default() -> Self {
        Self {
            color: Vec4::ONE,
            emission: Vec3::ZERO,
            alpha: Alpha::Opaque,
            roughness: 0.5,
            metalness: 0.0,
            occlusion_strength: 1.0,
            normal_scale: 1.0,
            maps: Default::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Alpha {
    Opaque,
    /// What has less than this, which is above 0, is a hole.
    Mask(f32),
    /// The background shows through.
    Kept,
}

#[derive(Clone, Debug)]
pub(crate) struct Texture {
    pub(crate) picture: Arc<Picture>,
    pub(crate) sampling: Sampling,
    /// Whether it reads the second set of UVs.
    pub(crate) second_set: bool,
    pub(crate) transform: Affine2,
}

impl Texture {
    /// Repeating and trilinear.
    pub(crate) fn new(picture: Arc<Picture>) -> Self {
        Self { picture, sampling: Sampling::default(), second_set: false, transform: Affine2::IDENTITY }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Sampling {
    pub(crate) wrap: [Wrapping; 2],
    /// When magnified.
    pub(crate) nearest: bool,
    pub(crate) anisotropic: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Wrapping {
    #[default]
    Repeat,
    Mirror,
    Clamp,
}
