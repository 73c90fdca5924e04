//! What a mesh's own file says that it looks like: vertex colours and materials.
// Only the file readers make any.
#![cfg_attr(not(feature = "io"), allow(dead_code))]

use std::path::PathBuf;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4};
use hashbrown::HashSet;

use crate::Picture;
use crate::abi::renderer::MaterialMap;
use crate::base::color::MAX_COMPONENT;

const MAX_WARNINGS: usize = 32;

#[derive(Debug, Default)]
pub(crate) struct Look {
    /// For each vertex, or for none: linear, with straight alpha.
    pub(crate) colors: Vec<Vec4>,
    /// Likewise: two sets of UVs.
    pub(crate) uvs: Vec<Vec4>,
    /// For each triangle, or for none: the first set, where a vertex has no single one.
    pub(crate) corner_uvs: Vec<[Vec2; 3]>,
    /// For each vertex, or for none: glTF's tangent, with the bitangent's sign in w. Zero where the file has none, but
    /// for a w of −1 where the slopes of the normal map are to be turned round.
    pub(crate) tangents: Vec<Vec4>,
    /// For each vertex of a glTF that is read as its specification says: its normal at rest, or zero if it is shaded flat.
    pub(crate) vertex_normals: Vec<Vec3>,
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
        self.materials.get(self.material_number(triangle)?)
    }

    /// Its place among [`Self::materials`].
    pub(crate) fn material_number(&self, triangle: usize) -> Option<usize> {
        self.runs.get(self.runs.partition_point(|run| run.0 <= triangle))?.1
    }

    pub(crate) fn is_single_sided(&self, triangle: usize) -> bool {
        self.material_of(triangle).is_some_and(|material| material.single_sided)
    }

    /// For triangles whose backs become their fronts. A back shows the opposite of the whole mapped normal.
    pub(crate) fn turn_normal_maps(&mut self, triangles: &[[u32; 3]], turned: &[u32], vertex_count: usize) {
        let is_mapped = |triangle: &&u32| {
            let material = self.material_of(**triangle as usize);
            material.is_some_and(|material| material.maps[MaterialMap::Normal as usize].is_some())
        };
        let vertices: HashSet<u32> = turned.iter().filter(is_mapped).flat_map(|&own| triangles[own as usize]).collect();
        for vertex in vertices {
            self.tangents.resize(vertex_count, Vec4::ZERO);
            let tangent = &mut self.tangents[vertex as usize];
            *tangent = if *tangent == Vec4::ZERO { Vec4::NEG_W } else { -*tangent };
        }
    }

    /// Adds a warning, unless it is there already or there are too many to read.
    pub(crate) fn warn(&mut self, warning: String) {
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Material {
    pub(crate) color: Vec4,
    pub(crate) emission: Vec3,
    pub(crate) emission_strength: f32,
    pub(crate) alpha: Alpha,
    pub(crate) roughness: f32,
    pub(crate) metalness: f32,
    pub(crate) occlusion_strength: f32,
    pub(crate) normal_scale: f32,
    /// Colour, metal and roughness, occlusion, normals and emission, as base.glsl binds them.
    pub(crate) maps: [Option<Texture>; 5],
    /// Whether the backs of its triangles are not drawn.
    pub(crate) single_sided: bool,
    /// Whether its colour is shown without light.
    pub(crate) unlit: bool,
    /// Whether a clip may change the alpha under which it has holes.
    pub(crate) has_cutoff: bool,
    /// Its index in a glTF, by which clips animate it.
    pub(crate) file_index: Option<usize>,
}

/// What a clip may animate of a material.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MaterialProperty {
    Color,
    Emission,
    EmissionStrength,
    AlphaCutoff,
    Roughness,
    Metalness,
    OcclusionStrength,
    NormalScale,
    /// Each of these has the index of a map.
    UvOffset(usize),
    UvRotation(usize),
    UvScale(usize),
}

impl MaterialProperty {
    /// How many numbers a value has.
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Color => 4,
            Self::Emission => 3,
            Self::UvOffset(_) | Self::UvScale(_) => 2,
            _ => 1,
        }
    }
}

impl Material {
    /// Sets a property to a value of its width, within the range that can be drawn.
    pub(crate) fn set(&mut self, property: MaterialProperty, value: &[f32]) {
        const MAX_NORMAL_SCALE: f32 = 16.0;
        let mut transform = |map: usize, change: &dyn Fn(&mut UvTransform)| {
            self.maps[map].iter_mut().for_each(|texture| change(&mut texture.transform));
        };
        match property {
            MaterialProperty::UvOffset(map) => transform(map, &|own| own.offset = Vec2::from_slice(value)),
            MaterialProperty::UvRotation(map) => transform(map, &|own| own.radians = value[0]),
            MaterialProperty::UvScale(map) => transform(map, &|own| own.scale = Vec2::from_slice(value)),
            MaterialProperty::Color => self.color = Vec4::from_slice(value).clamp(Vec4::ZERO, Vec4::ONE),
            MaterialProperty::Emission => self.emission = Vec3::from_slice(value).clamp(Vec3::ZERO, Vec3::ONE),
            MaterialProperty::EmissionStrength => self.emission_strength = value[0].clamp(0.0, MAX_COMPONENT),
            MaterialProperty::AlphaCutoff if !self.has_cutoff => {}
            MaterialProperty::AlphaCutoff => self.alpha = Alpha::Mask(value[0].max(f32::MIN_POSITIVE)),
            MaterialProperty::Roughness => self.roughness = value[0].clamp(0.0, 1.0),
            MaterialProperty::Metalness => self.metalness = value[0].clamp(0.0, 1.0),
            MaterialProperty::OcclusionStrength => self.occlusion_strength = value[0].clamp(0.0, 1.0),
            MaterialProperty::NormalScale => self.normal_scale = value[0].clamp(-MAX_NORMAL_SCALE, MAX_NORMAL_SCALE),
        }
    }
}

impl Default for Material {
    /// A white dielectric.
    fn default() -> Self {
        Self {
            color: Vec4::ONE,
            emission: Vec3::ZERO,
            emission_strength: 1.0,
            alpha: Alpha::Opaque,
            roughness: 0.5,
            metalness: 0.0,
            occlusion_strength: 1.0,
            normal_scale: 1.0,
            maps: Default::default(),
            single_sided: false,
            unlit: false,
            has_cutoff: false,
            file_index: None,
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
    pub(crate) transform: UvTransform,
}

/// As KHR_texture_transform has it: a scale, then a counter-clockwise turn, then an offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct UvTransform {
    pub(crate) scale: Vec2,
    pub(crate) radians: f32,
    pub(crate) offset: Vec2,
}

impl UvTransform {
    pub(crate) const IDENTITY: Self = Self { scale: Vec2::ONE, radians: 0.0, offset: Vec2::ZERO };

    pub(crate) fn matrix(self) -> Affine2 {
        // V points down, so a counter-clockwise turn has a negative angle.
        Affine2::from_scale_angle_translation(self.scale, -self.radians, self.offset)
    }
}

impl Texture {
    /// Repeating and trilinear.
    pub(crate) fn new(picture: Arc<Picture>) -> Self {
        Self { picture, sampling: Sampling::default(), second_set: false, transform: UvTransform::IDENTITY }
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
