//! A mesh in the making.

use earcut::Earcut;
use glam::{DVec3, Vec2, Vec3, Vec4};

use super::limits::check_counts;
use super::outward::inward_triangles;
use super::part_list::PartList;
use super::winding;
use crate::Result;
use crate::base::color::decode;
use crate::scene::io::MeshRules;
use crate::surface::{Look, Mesh, is_coordinate};

/// Ear clipping can take the square of this in time.
const MAX_CONCAVE_CORNERS: usize = 1 << 14;

/// This many of its own diagonals from the origin, a mesh has 15 bits of a float left.
const FAR: f64 = 256.0;

/// A polygon's corner: its vertex, and its normal or zero.
pub(super) type Corner = (u32, Vec3);

#[derive(Default)]
pub(super) struct Soup {
    pub(super) positions: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
    normals: Vec<[Vec3; 3]>,
    /// For each vertex, or for none. Only a point cloud uses them.
    pub(super) point_normals: Vec<Vec3>,
    pub(super) look: Look,
    pub(super) parts: PartList,
}

impl Soup {
    /// Adds a polygon, which may be concave, as two triangles fewer than it has corners.
    pub(super) fn polygon(&mut self, corners: &[Corner]) -> Result<(), String> {
        self.mapped_polygon(corners, &[])
    }

    /// The same, with a UV for each corner, whose v points up. All polygons have them, or none.
    pub(super) fn mapped_polygon(&mut self, corners: &[Corner], uvs: &[Vec2]) -> Result<(), String> {
        let count = self.positions.len();
        if let Some((vertex, _)) = corners.iter().find(|(vertex, _)| *vertex as usize >= count) {
            return Err(format!("a face uses vertex {vertex}, but there are only {count}"));
        }
        check_counts(count, self.triangles.len() + corners.len().saturating_sub(2))?;
        let mut ears = if corners.len() > 3 { self.clip_ears(corners)? } else { Vec::new() };
        if ears.is_empty() {
            ears.extend((2..corners.len()).flat_map(|last| [0, last - 1, last]));
        }
        // Ear clipping drops corners that add no area. They come back as triangles without any.
        ears.resize(3 * corners.len().saturating_sub(2), 0);
        for &ear in ears.as_chunks::<3>().0 {
            self.triangles.push(ear.map(|corner| corners[corner].0));
            self.normals.push(ear.map(|corner| corners[corner].1));
            if !uvs.is_empty() {
                self.look.corner_uvs.push(ear.map(|corner| uvs[corner].with_y(1.0 - uvs[corner].y)));
            }
        }
        Ok(())
    }

    /// Says that what is added from now on is of this part.
    pub(super) fn start_part(&mut self, part: u32) {
        self.parts.start(part, self.triangles.len(), self.positions.len());
    }

    pub(super) fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    /// Gives every vertex a colour from sRGB fractions, as OBJ and PLY files have them. Where any is
    /// over 2, they are out of 255.
    pub(super) fn set_srgb_colors(&mut self, colors: Vec<Vec3>) {
        let scale = if colors.iter().any(|color| color.max_element() > 2.0) { 255.0 } else { 1.0 };
        self.look.colors = colors.into_iter().map(|color| (color / scale).map(decode).extend(1.0)).collect();
    }

    /// The middle of a mesh that is so far out that floats would make it coarse, or else zero.
    pub(super) fn origin(&self) -> Vec3 {
        let (min, max) =
            self.positions.iter().fold((DVec3::MAX, DVec3::MIN), |(min, max), &at| (min.min(at), max.max(at)));
        let (center, diagonal) = (min.midpoint(max), min.distance(max));
        let far = diagonal > 0.0 && center.abs().max_element() > FAR * diagonal && is_coordinate(center.as_vec3());
        if far { center.as_vec3() } else { Vec3::ZERO }
    }

    /// The mesh, with its positions measured from `origin`.
    pub(super) fn into_mesh(mut self, origin: Vec3, rules: MeshRules) -> Result<Mesh> {
        let count = self.positions.len();
        let positions: Vec<Vec3> = self.positions.into_iter().map(|at| (at - origin.as_dvec3()).as_vec3()).collect();
        if !self.look.colors.is_empty() {
            self.look.colors.resize(count, Vec4::ONE);
        }
        for list in [&mut self.look.uvs, &mut self.look.tangents].into_iter().filter(|list| !list.is_empty()) {
            list.resize(count, Vec4::ZERO);
        }
        let (parts, names) = self.parts.finish(self.triangles.len(), count);
        let mut mesh = if self.triangles.is_empty() {
            self.point_normals.resize(count, Vec3::ZERO);
            Mesh::from_points(positions, self.point_normals)?
        } else {
            // The winding of a triangle that shows on one side says which, so it must stay.
            let is_fixed: Vec<bool> = (0..self.triangles.len()).map(|own| self.look.is_single_sided(own)).collect();
            winding::unify(&positions, &mut self.triangles, &mut self.normals, &mut self.look.corner_uvs, &is_fixed);
            if rules != MeshRules::Version1 && positions.iter().copied().all(is_coordinate) {
                let inward = inward_triangles(&positions, &self.triangles, |own| !is_fixed[own]);
                self.look.turn_normal_maps(&self.triangles, &inward, count);
                for triangle in inward {
                    let triangle = triangle as usize;
                    self.triangles[triangle].swap(1, 2);
                    let [a, b, c] = self.normals[triangle];
                    self.normals[triangle] = [-a, -c, -b];
                    self.look.corner_uvs.get_mut(triangle).into_iter().for_each(|uvs| uvs.swap(1, 2));
                }
            }
            Mesh::new(positions, self.triangles)?.with_corner_normals(self.normals)?
        };
        mesh.look = self.look;
        Ok(mesh.with_named_parts(parts, names))
    }

    /// Three corner numbers for each triangle, wound like the polygon. None if a fan will do.
    fn clip_ears(&self, corners: &[Corner]) -> Result<Vec<usize>, String> {
        let at = |corner: usize| self.positions[corners[corner].0 as usize];
        let area = |[a, b, c]: [usize; 3]| (at(b) - at(a)).cross(at(c) - at(a));
        let fan = || (2..corners.len()).map(|last| area([0, last - 1, last]));
        let Some(normal) = fan().sum::<DVec3>().try_normalize() else { return Ok(Vec::new()) };
        let mut ears = Vec::new();
        if fan().any(|area| area.dot(normal) < 0.0) {
            if corners.len() > MAX_CONCAVE_CORNERS {
                let count = corners.len();
                return Err(format!("a concave polygon has {count} corners, and the limit is {MAX_CONCAVE_CORNERS}"));
            }
            let (u, v) = normal.any_orthonormal_pair();
            let flat = (0..corners.len()).map(|corner| [u, v].map(|axis| axis.dot(at(corner) - at(0))));
            Earcut::new().earcut(flat, &[], &mut ears);
            for ear in ears.as_chunks_mut::<3>().0.iter_mut().filter(|ear| area(**ear).dot(normal) < 0.0) {
                ear.swap(1, 2);
            }
        }
        Ok(ears)
    }
}
