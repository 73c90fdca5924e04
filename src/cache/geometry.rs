//! A cached surface's mesh, and the directions from which tiles hold each of its triangles.

use std::sync::Arc;

use glam::Vec3;

use super::grid::{Grid, TileFrame};
use crate::abi::cache_fill::CacheTriangle;
use crate::surface::Mesh;

/// A shader's normal is rounded, so it may choose an axis that the triangle faces this much less than its best.
const TIE: f32 = 0.04;
/// Where rounding leaves the triangle's normal in doubt, the shader goes by the shading normal, for an axis within this.
const SHADING_TIE: f32 = 0.25;
/// A tile goes on over triangles that face it at least this much. Its border then has the real surface, and there is no seam
/// where the axis changes.
const MIN_FACING: f32 = 0.25;

/// A bit for each `direction` of a `CacheKeyY`.
#[derive(Clone, Copy, Default)]
pub(super) struct Directions {
    /// Those whose tiles the triangle's own pixels may read. Such a tile *owns* it.
    pub(super) owning: u8,
    /// Those whose tiles may hold it.
    pub(super) holding: u8,
}

pub(crate) struct Geometry {
    pub(super) mesh: Arc<Mesh>,
    pub(super) grid: Grid,
    /// The unit normal of each triangle's front.
    pub(super) normals: Vec<Vec3>,
    pub(super) directions: Vec<Directions>,
}

impl Geometry {
    pub(crate) fn new(mesh: Arc<Mesh>) -> Self {
        let mesh = mesh.splats().cloned().unwrap_or(mesh);
        let front = |triangle: usize| mesh.front(triangle).normalize_or_zero().as_vec3();
        let normals: Vec<Vec3> = (0..mesh.triangles().len()).map(front).collect();
        let directions = normals.iter().zip(mesh.corner_normals()).map(|(&face, &own)| directions(face, own)).collect();
        Self { grid: Grid::new(mesh.bounds()), mesh, normals, directions }
    }

    /// A triangle as the pass that fills a tile reads it.
    pub(super) fn record(&self, frame: &TileFrame, triangle: usize) -> CacheTriangle {
        let (corners, uvs) = (frame.in_tile(self.mesh.corners(triangle)), self.mesh.uvs(triangle));
        let normals = self.mesh.corner_normals()[triangle];
        CacheTriangle {
            corners: [0, 1, 2].map(|corner| corners[corner].as_vec3().extend(uvs[corner].x).into()),
            normals: [0, 1, 2].map(|corner| normals[corner].extend(uvs[corner].y).into()),
            part: self.mesh.part_of(triangle),
            ..bytemuck::Zeroable::zeroed()
        }
    }
}

/// The shader turns the triangle's normal to the side of the shading normal, which may differ between its corners.
fn directions(face: Vec3, corner_normals: [Vec3; 3]) -> Directions {
    let (mut directions, best) = (Directions::default(), face.abs().max_element());
    for shading in corner_normals {
        let face = if face.dot(shading) < 0.0 { -face } else { face };
        for axis in (0..3).filter(|&axis| face[axis].abs() >= MIN_FACING) {
            let bit = 1 << (axis + if face[axis] < 0.0 { 3 } else { 0 });
            let tie = if shading.abs().max_position() == axis { SHADING_TIE } else { TIE };
            directions.holding |= bit;
            if face[axis].abs() >= best - tie {
                directions.owning |= bit;
            }
        }
    }
    directions
}
