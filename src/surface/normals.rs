//! A mesh's normals: those that it is given, or else computed ones.

use glam::Vec3;

use super::Mesh;
use crate::Result;
use crate::base::error::ensure;

/// cos 50°. Faces that meet at a sharper angle keep their own normals, so that the two sides of a
/// thin slab are told apart, and a 45° chamfer or a coarse cylinder is still smooth.
const CREASE_COSINE: f32 = 0.643;

/// Round a vertex with more faces than this, a corner is compared with only so many of them.
const MAX_FAN: usize = 256;

impl Mesh {
    /// Gives the normals at each triangle's three corners. Where one is zero or not finite, and
    /// without this call, they are computed: smooth, but for creases sharper than 50°.
    pub fn with_corner_normals(mut self, mut normals: Vec<[Vec3; 3]>) -> Result<Self> {
        ensure!(
            normals.len() == self.triangles.len(),
            "there are normals for {} triangles, but the mesh has {}",
            normals.len(),
            self.triangles.len()
        );
        for (triangle, corners) in normals.iter_mut().enumerate() {
            for (corner, normal) in corners.iter_mut().enumerate() {
                *normal = normal.try_normalize().unwrap_or_else(|| self.corner_normals()[triangle][corner]);
            }
        }
        self.corner_normals = normals.into();
        Ok(self)
    }

    /// The unit normals at each triangle's corners.
    pub fn corner_normals(&self) -> &[[Vec3; 3]] {
        self.corner_normals.get_or_init(|| creased(self))
    }
}

/// For each corner, the angle-weighted mean normal of the nearly parallel faces at its position.
fn creased(mesh: &Mesh) -> Vec<[Vec3; 3]> {
    let count = mesh.triangles.len();
    let faces: Vec<Vec3> = (0..count).map(|face| mesh.area_vector(face).normalize_or_zero().as_vec3()).collect();

    // Positions are compared, not indices: files repeat a vertex at UV seams, and STL everywhere.
    // Adding zero makes −0 equal to 0.
    let key = |vertex: u32| (mesh.positions[vertex as usize] + 0.0).to_array().map(f32::to_bits);
    let mut corners = Vec::with_capacity(3 * count);
    for (face, vertices) in mesh.triangles.iter().enumerate() {
        let points = mesh.corners(face);
        for corner in 0..3 {
            let [u, v] = [1, 2].map(|step| points[(corner + step) % 3] - points[corner]);
            let angle = u.cross(v).length().atan2(u.dot(v)) as f32;
            corners.push((key(vertices[corner]), face as u32, corner as u8, angle));
        }
    }
    corners.sort_unstable_by_key(|&(position, face, corner, _)| (position, face, corner));

    let mut normals = vec![[Vec3::Z; 3]; count];
    for fan in corners.chunk_by(|a, b| a.0 == b.0).flat_map(|fan| fan.chunks(MAX_FAN)) {
        for &(_, face, corner, _) in fan {
            let own = faces[face as usize];
            let sum: Vec3 = fan
                .iter()
                .map(|&(_, other, _, angle)| (faces[other as usize], angle))
                .filter(|(normal, _)| normal.dot(own) > CREASE_COSINE)
                .map(|(normal, angle)| normal * angle)
                .sum();
            normals[face as usize][usize::from(corner)] = sum.normalize_or(own.normalize_or(Vec3::Z));
        }
    }
    normals
}

#[cfg(test)]
mod tests {
    use super::*;

    fn without_normals(name: &str) -> Mesh {
        let mesh = Mesh::builtin(name).unwrap();
        Mesh::new(mesh.positions, mesh.triangles).unwrap()
    }

    #[test]
    fn a_cube_is_faceted_and_a_sphere_is_smooth() {
        let cube = without_normals("cube");
        for (face, normals) in cube.corner_normals().iter().enumerate() {
            let flat = cube.area_vector(face).normalize().as_vec3();
            assert!(normals.iter().all(|normal| normal.abs_diff_eq(flat, 1e-6)));
        }
        let sphere = without_normals("sphere");
        for (face, normals) in sphere.corner_normals().iter().enumerate() {
            for (normal, corner) in normals.iter().zip(sphere.corners(face)) {
                assert!(normal.dot(corner.as_vec3()) > 0.9995);
            }
        }
    }
}
