//! Blue-noise points on a mesh, by dart throwing with a shrinking radius.

use glam::{DVec3, IVec3, Vec3};
use hashbrown::HashMap;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::Mesh;
use crate::Result;
use crate::base::error::ensure;
use crate::base::progress;

/// The first spacing, in units of √(area / count). Random packing jams at 0.83.
const FIRST_SPACING: f64 = 0.82;
/// What the spacing is multiplied by after each round of darts.
const SHRINK: f64 = 0.97;
const NONE: u32 = u32::MAX;

/// A point on a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfacePoint {
    /// Where it is.
    pub position: Vec3,
    /// The interpolated unit normal there.
    pub normal: Vec3,
    /// The part that it is on. Default: 0.
    pub part: u32,
    /// Whether it is on the back of its triangle. The normal is that of the back then. Default: false.
    pub back: bool,
}

impl SurfacePoint {
    /// A point that you found yourself, in the rest pose.
    pub fn new(position: Vec3, normal: Vec3) -> Self {
        Self { position, normal: normal.normalize_or_zero(), part: 0, back: false }
    }

    /// A point of a triangle's front, or the same on its back.
    pub(crate) fn on_side(self, back: bool) -> Self {
        Self { normal: if back { -self.normal } else { self.normal }, back, ..self }
    }
}

impl Mesh {
    /// Exactly `count` points, spread evenly by area and kept apart. The same seed gives the same
    /// points. The two sides of a thin wall are spread independently.
    pub fn spread_points(&self, count: usize, seed: u64) -> Result<Vec<SurfacePoint>> {
        if let Some(splats) = self.splats() {
            return splats.spread_points(count, seed);
        }
        let mut area = 0.0;
        let running_area: Vec<f64> = (0..self.triangles.len())
            .map(|triangle| {
                area += self.area_vector(triangle).length();
                area
            })
            .collect();
        ensure!(area > 0.0, "the mesh has no area to spread points on");

        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut spacing = FIRST_SPACING * (area / self.overlap / count.max(1) as f64).sqrt();
        let mut darts = Darts::new(self.bounds.min.as_dvec3(), spacing);
        while darts.points.len() < count {
            progress::report("spreading points", darts.points.len() as f32 / count as f32);
            let draw = |number: usize| (number, [(); 3].map(|()| random.random::<f64>()));
            let mut round: Vec<_> = (0..(2 * count).max(1000)).map(draw).collect();
            // Most land too near a point of an earlier round. In the triangles' order, the cache finds that out.
            round.sort_unstable_by_key(|(_, [pick, ..])| pick.to_bits());
            let land = |(number, [pick, s, t]): (usize, [f64; 3])| {
                let triangle = running_area.partition_point(|&sum| sum <= pick * area).min(running_area.len() - 1);
                Some((number, self.point_in(triangle, s, t))).filter(|(_, dart)| darts.has_room(*dart, spacing))
            };
            let mut hopeful: Vec<_> = round.into_iter().filter_map(land).collect();
            hopeful.sort_unstable_by_key(|(number, _)| *number);
            for (_, dart) in hopeful {
                darts.throw(dart, spacing);
                if darts.points.len() == count {
                    break;
                }
            }
            spacing *= SHRINK;
        }
        Ok(darts.points)
    }

    /// The area-weighted mean normal within `radius` of a point, on that point's side of the mesh.
    pub fn mean_normal(&self, point: SurfacePoint, radius: f32) -> Vec3 {
        if let Some(splats) = self.splats() {
            return splats.mean_normal(point, radius);
        }
        let (center, radius) = (point.position.as_dvec3(), f64::from(radius));
        // The point's own normal decides where triangles are larger than the radius.
        let mut sum = point.normal.as_dvec3() * (0.1 * radius * radius);
        self.for_triangles_near(center, radius, |triangle| {
            let distance = center.distance(self.corners(triangle).iter().sum::<DVec3>() / 3.0);
            let normal = self.corner_normals()[triangle].iter().sum::<Vec3>() / 3.0;
            if distance < radius && normal.dot(point.normal) > 0.0 {
                let area = self.area_vector(triangle).length().min(radius * radius);
                sum += normal.as_dvec3() * area * (1.0 - distance / radius);
            }
        });
        sum.try_normalize().map_or(point.normal, |normal| normal.as_vec3())
    }

    /// The point with these weights of the second and third corners. Two uniform numbers give a
    /// uniform point.
    pub(crate) fn point_in(&self, triangle: usize, s: f64, t: f64) -> SurfacePoint {
        let (s, t) = if s + t > 1.0 + 1e-6 { (1.0 - s, 1.0 - t) } else { (s, t) };
        let mix = |[a, b, c]: [DVec3; 3]| (a + (b - a) * s + (c - a) * t).as_vec3();
        let normals = self.corner_normals()[triangle];
        SurfacePoint {
            position: mix(self.corners(triangle)),
            normal: mix(normals.map(|normal| normal.as_dvec3())).normalize_or(normals[0]),
            part: self.part_of(triangle),
            back: false,
        }
    }
}

/// The accepted points, chained into the cells of a hashed grid.
struct Darts {
    origin: DVec3,
    cell: f64,
    first_in_cell: HashMap<IVec3, u32>,
    next: Vec<u32>,
    points: Vec<SurfacePoint>,
}

impl Darts {
    fn new(origin: DVec3, spacing: f64) -> Self {
        Self { origin, cell: 2.0 * spacing, first_in_cell: HashMap::new(), next: Vec::new(), points: Vec::new() }
    }

    fn throw(&mut self, dart: SurfacePoint, spacing: f64) {
        if self.has_room(dart, spacing) {
            let home = self.in_cells(dart).floor().as_ivec3();
            self.next.push(self.first_in_cell.insert(home, self.points.len() as u32).unwrap_or(NONE));
            self.points.push(dart);
        }
    }

    fn in_cells(&self, dart: SurfacePoint) -> DVec3 {
        (dart.position.as_dvec3() - self.origin) / self.cell
    }

    fn has_room(&self, dart: SurfacePoint, spacing: f64) -> bool {
        // Far from the origin several darts can round to one float. They must get in eventually.
        let spacing = if spacing < self.cell / 64.0 { 0.0 } else { spacing };
        let at = self.in_cells(dart);
        let home = at.floor().as_ivec3();
        // Cells are two spacings wide, so only the nearer neighbour on each axis can matter.
        let toward = (at.fract_gl() - 0.5).signum().as_ivec3();
        for corner in 0..8 {
            let cell = home.wrapping_add(toward * (IVec3::new(corner, corner >> 1, corner >> 2) & 1));
            let mut index = self.first_in_cell.get(&cell).copied().unwrap_or(NONE);
            while let Some(other) = self.points.get(index as usize) {
                let distance = f64::from(other.position.distance(dart.position));
                if distance < spacing && other.normal.dot(dart.normal) > -0.5 {
                    return false;
                }
                index = self.next[index as usize];
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_keep_apart_and_leave_no_holes() {
        let sphere = Mesh::builtin("sphere").unwrap();
        let points = sphere.spread_points(1000, 3).unwrap();
        let unit = (sphere.area() / 1000.0).sqrt() as f32;
        let nearest = |from: Vec3| {
            let distances = points.iter().map(|point| point.position.distance(from));
            distances.filter(|&distance| distance > 0.0).fold(f32::MAX, f32::min) / unit
        };
        assert_eq!(points.len(), 1000);
        // White noise would give about 0.02 and 1.6.
        assert!(points.iter().all(|point| nearest(point.position) > 0.65));
        assert!(sphere.positions().iter().all(|&vertex| nearest(vertex) < 1.1));
        assert_eq!(points, sphere.spread_points(1000, 3).unwrap());
        assert_ne!(points, sphere.spread_points(1000, 4).unwrap());
    }

    #[test]
    fn a_mesh_without_area_is_refused() {
        let line = Mesh::new(vec![Vec3::ZERO, Vec3::X], vec![[0, 1, 1]]).unwrap();
        assert!(line.spread_points(1, 0).unwrap_err().to_string().contains("no area"));
    }
}
