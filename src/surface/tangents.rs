//! MikkTSpace, the tangents in which glTF and most engines read a normal map.

use glam::{Vec2, Vec3, Vec4};

/// A corner of a triangle.
#[derive(Clone, Copy)]
pub(crate) struct TangentCorner {
    pub(crate) position: Vec3,
    pub(crate) normal: Vec3,
    /// With v pointing down.
    pub(crate) uv: Vec2,
}

/// A unit tangent at each corner, with the bitangent's sign in w as glTF has it.
pub(crate) fn mikktspace(triangles: &[[TangentCorner; 3]]) -> Vec<[Vec4; 3]> {
    let any = |corner: TangentCorner| corner.normal.normalize_or(Vec3::Z).any_orthonormal_vector().extend(1.0);
    let mut geometry = Geometry { triangles, tangents: triangles.iter().map(|corners| corners.map(any)).collect() };
    // It has no way to fail yet. A corner that it leaves out keeps the tangent above.
    bevy_mikktspace::generate_tangents(&mut geometry).ok();
    geometry.tangents
}

struct Geometry<'a> {
    triangles: &'a [[TangentCorner; 3]],
    tangents: Vec<[Vec4; 3]>,
}

impl bevy_mikktspace::Geometry for Geometry<'_> {
    fn num_faces(&self) -> usize {
        self.triangles.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.triangles[face][corner].position.into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.triangles[face][corner].normal.into()
    }

    /// MikkTSpace's v points up.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let uv = self.triangles[face][corner].uv;
        [uv.x, 1.0 - uv.y]
    }

    fn set_tangent(&mut self, space: Option<bevy_mikktspace::TangentSpace>, face: usize, corner: usize) {
        let Some(tangent) = space.map(|space| Vec4::from(space.tangent_encoded())) else { return };
        if let Some(along) = tangent.truncate().reject_from(self.triangles[face][corner].normal).try_normalize() {
            self.tangents[face][corner] = along.extend(tangent.w);
        }
    }
}
