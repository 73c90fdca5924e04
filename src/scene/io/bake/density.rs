//! How many texels some faces need.

use glam::{Vec2, Vec4Swizzles};

use super::options::BakeOptions;
use super::survey::Survey;
use crate::scene::Scene;
use crate::surface::{Face, Material, Mesh, typical_span};

/// Vertex colours get this many texels along a typical triangle.
const TEXELS_PER_TRIANGLE: f64 = 4.0;
/// A surface with nothing fine on it gets this many along the root of the whole model's area.
const PLAIN_TEXELS: f64 = 64.0;
/// Some slivers have UVs that are squeezed. They get texels at most this many times as fine as the rest of their part.
const MAX_FINER_THAN_PART: f32 = 2.0;

/// Faces of one part that get texels of one size.
pub(super) struct Region {
    pub(super) faces: Vec<Face>,
    /// The side of those, in the pose in which the part is largest.
    pub(super) texel: f32,
    /// In that pose.
    pub(super) area: f64,
}

impl Region {
    pub(super) fn texel_count(&self) -> f64 {
        self.area / f64::from(self.texel).powi(2)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Density<'a> {
    pub(super) scene: &'a Scene,
    pub(super) survey: &'a Survey,
    pub(super) options: &'a BakeOptions,
    /// The side of the texels of a surface with nothing fine on it.
    plain_texel: f32,
}

impl<'a> Density<'a> {
    pub(super) fn new(scene: &'a Scene, survey: &'a Survey, options: &'a BakeOptions) -> Self {
        let area: f64 = (0..survey.needs.len()).map(|triangle| survey.seen_area(&scene.mesh, triangle)).sum();
        Self { scene, survey, options, plain_texel: (area.sqrt() / PLAIN_TEXELS) as f32 }
    }

    pub(super) fn mesh(&self) -> &'a Mesh {
        &self.scene.mesh
    }

    /// That of a triangle, unless the scene puts something else in its place.
    pub(super) fn material(&self, triangle: usize) -> Option<&'a Material> {
        self.mesh().look.material_of(triangle).filter(|_| self.scene.base_color.is_none())
    }

    pub(super) fn has_vertex_colors(&self, faces: &[Face]) -> bool {
        let (mesh, vertices) = (self.mesh(), faces.iter().flat_map(|face| self.mesh().triangles()[face.triangle]));
        let mut colors = vertices.filter_map(|vertex| mesh.look.colors.get(vertex as usize));
        self.scene.base_color.is_none() && colors.any(|&color| color != glam::Vec4::ONE)
    }

    /// With `new_uvs`, they must hold the model's own textures too. There is at least one face.
    pub(super) fn region(&self, faces: Vec<Face>, new_uvs: bool) -> Region {
        let (mesh, triangles) = (self.mesh(), || faces.iter().map(|face| face.triangle));
        let area: f64 = triangles().map(|triangle| self.survey.seen_area(mesh, triangle)).sum();
        let rest_area: f64 = triangles().map(|triangle| mesh.area_vector(triangle).length()).sum();
        let of_layers = triangles().map(|triangle| self.survey.needs[triangle].texel).fold(f32::INFINITY, f32::min);
        let mut texel = self.plain_texel.min(of_layers * (area / rest_area).sqrt() as f32);
        if new_uvs {
            let part = &self.survey.parts[mesh.part_of(faces[0].triangle) as usize];
            let of_part = self.own_texel(&Vec::from_iter(part.iter().map(|&triangle| Face { triangle, back: false })));
            texel = texel.min(self.own_texel(&faces).max(of_part / MAX_FINER_THAN_PART));
        }
        if self.has_vertex_colors(&faces) {
            texel = texel.min(((area / faces.len() as f64).sqrt() / TEXELS_PER_TRIANGLE) as f32);
        }
        // No texture could have finer texels than these.
        let finest = self.plain_texel * f32::EPSILON.sqrt() / 8.0;
        Region { texel: self.options.texel_size.unwrap_or(texel).max(finest).max(f32::MIN_POSITIVE), faces, area }
    }

    /// The side of a typical texel of the finest of the model's own maps, on some faces of one part in its largest pose.
    pub(super) fn own_texel(&self, faces: &[Face]) -> f32 {
        let maps = self.material(faces[0].triangle).into_iter().flat_map(|material| material.maps.iter().flatten());
        let texels = maps.map(|map| {
            let (transform, size) = (map.transform.matrix(), map.picture.size().as_vec2());
            let in_texels =
                |uv: glam::Vec4| transform.transform_point2(if map.second_set { uv.zw() } else { uv.xy() }) * size;
            let uvs: Vec<[Vec2; 3]> = faces.iter().map(|face| self.mesh().uvs(face.triangle).map(in_texels)).collect();
            typical_span(faces.iter().map(|face| self.survey.seen_area(self.mesh(), face.triangle)).zip(&uvs))
        });
        texels.fold(f32::INFINITY, f32::min)
    }
}
