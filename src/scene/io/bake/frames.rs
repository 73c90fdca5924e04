//! The normals and tangents of a set's faces: in their primitive's own space for the file, and in the rest pose for the bake.

use glam::{Vec2, Vec3, Vec4};

use crate::scene::io::glb::{FileFace, FilePrimitive};
use crate::surface::{Face, Mesh, TangentCorner, mikktspace};

/// Faces of one part, which may be turned round for the file.
#[derive(Clone, Copy)]
pub(super) struct PartFaces<'a> {
    pub(super) mesh: &'a Mesh,
    pub(super) primitive: &'a FilePrimitive,
    /// The part's triangles.
    pub(super) triangles: &'a [usize],
    pub(super) faces: &'a [Face],
    /// Whether each face is to be the front of a triangle in the file. Otherwise each keeps the winding that it has there.
    pub(super) makes_fronts: bool,
}

impl PartFaces<'_> {
    /// For each face: what the file gets, and its tangents in the rest pose. `uvs` has one entry for each face. With
    /// `is_own`, they are those that any tangents in the file go with.
    pub(super) fn frames(&self, uvs: &[[Vec2; 3]], is_own: bool) -> Vec<(FileFace, [Vec4; 3])> {
        let (primitive, mut faces): (_, Vec<_>) =
            (self.primitive, self.faces.iter().zip(uvs).map(|(face, uvs)| self.face(*face, uvs)).collect());
        let corners = |(face, ..): &(FileFace, _, _)| {
            [0, 1, 2].map(|corner| TangentCorner {
                position: primitive.position(face.vertices[corner]),
                normal: face.normals[corner],
                uv: face.uvs[corner],
            })
        };
        let tangents: Vec<[Vec4; 3]> = if is_own && primitive.has_tangents() {
            faces.iter().map(|(face, ..)| face.vertices.map(|vertex| primitive.tangent(vertex))).collect()
        } else {
            mikktspace(&Vec::from_iter(faces.iter().map(corners)))
        };
        faces.iter_mut().zip(tangents).for_each(|((face, ..), tangents)| face.tangents = tangents);

        let in_rest_pose = |(face, mesh_corners, shows_back): (FileFace, [usize; 3], bool)| {
            let mut tangents = [Vec4::ZERO; 3];
            for corner in 0..3 {
                let (own, to_rest) = (face.tangents[corner], primitive.to_rest(face.vertices[corner]));
                let tangent =
                    (to_rest * own.truncate()).normalize_or_zero().extend(own.w * to_rest.determinant().signum());
                // A back shows the opposite of the whole mapped normal.
                tangents[mesh_corners[corner]] = if shows_back { -tangent } else { tangent };
            }
            (face, tangents)
        };
        faces.into_iter().map(in_rest_pose).collect()
    }

    /// A face without its tangents, the mesh's corner for each of its own, and whether it is the back of the file's triangle.
    fn face(&self, Face { triangle, back }: Face, uvs: &[Vec2; 3]) -> (FileFace, [usize; 3], bool) {
        let (primitive, number) = (self.primitive, self.triangles.partition_point(|&own| own < triangle));
        let (mut vertices, mut corners) =
            (primitive.triangles[number], if primitive.is_reversed[number] { [0, 2, 1] } else { [0, 1, 2] });
        let [a, b, c] = vertices.map(|vertex| primitive.position(vertex));
        let (wound, outward) = ((b - a).cross(c - a), if back { -1.0 } else { 1.0 });
        // The normals of the side that is baked, in the primitive's space.
        let baked = [0, 1, 2].map(|corner| {
            let normal = self.mesh.corner_normals()[triangle][corners[corner]] * outward;
            (primitive.to_rest(vertices[corner]).transpose() * normal).normalize_or(Vec3::Z)
        });
        let toward_front = baked.iter().sum::<Vec3>().dot(wound).signum();
        let mut normals =
            [0, 1, 2].map(|corner| primitive.normal(vertices[corner]).unwrap_or(baked[corner] * toward_front));
        let shows_back = (0..3).map(|corner| normals[corner].dot(baked[corner])).sum::<f32>() < 0.0;

        let is_turned = self.makes_fronts && shows_back;
        if is_turned {
            normals = normals.map(|normal| -normal);
        }
        if self.makes_fronts && toward_front < 0.0 {
            vertices.swap(1, 2);
            corners.swap(1, 2);
            normals.swap(1, 2);
        }
        let face = FileFace {
            number,
            vertices,
            is_turned,
            uvs: corners.map(|corner| uvs[corner]),
            normals,
            tangents: [Vec4::ZERO; 3],
        };
        (face, corners, shows_back && !is_turned)
    }
}
