//! Which of a brick's samples a surface needs (1.3.3 of the chapter), and where it is nearest to each.

use glam::{DVec3, Vec3};

use super::Shell;
use super::brick::{Axis, Brick, Key, Shape, Site};
use super::forest::Forest;
use crate::surface::{Mesh, nearest_to_origin, triangle_meets_cube};

/// The nearest point to a sample, on one side.
#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub(super) triangle: u32,
    /// Of the triangle's corners.
    pub(super) weights: Vec3,
    /// From the sample to the point, in cells.
    pub(super) offset: Vec3,
    site: Site,
}

/// A mesh in a shell's coordinates.
pub(super) struct Surveyor<'a> {
    mesh: &'a Mesh,
    origin: DVec3,
    /// The domain's side, and how far rounding may take a shader's position, as a share of it.
    side: f64,
    rounding: f64,
    signs: &'static [f32],
}

impl<'a> Surveyor<'a> {
    pub(super) fn new(mesh: &'a Mesh, shell: &Shell, separate_backs: bool) -> Self {
        let (origin, side) = (shell.domain.origin.as_dvec3(), shell.cell_side(0));
        let rounding = (origin.abs().max_element() / side + 1.0) * f64::from(f32::EPSILON);
        Self { mesh, origin, side, rounding, signs: if separate_backs { &[1.0, -1.0] } else { &[1.0] } }
    }

    /// The triangles that have any area.
    pub(super) fn all(&self) -> Vec<u32> {
        (0..self.mesh.triangles().len() as u32).filter(|&triangle| self.mesh.has_area(triangle as usize)).collect()
    }

    /// Those of a brick's own tree that meet the enlarged boxes of its samples.
    pub(super) fn of_brick(&self, forest: &Forest, key: Key) -> Vec<u32> {
        let (center, reach) = self.box_round(key);
        let own_part = forest.is_separate.then(|| forest.parts[key.tree as usize]);
        let own_box = own_part.and_then(|part| self.mesh.part_box(part));
        if own_box.is_some_and(|[low, high]| (center.clamp(low, high) - center).abs().max_element() > reach) {
            return Vec::new();
        }
        let is_own = |part: u32| own_part.map_or_else(|| forest.tree_of(part) == Some(key.tree), |own| own == part);
        self.touching(key, &self.near_among(center, reach, |triangle| is_own(self.mesh.part_of(triangle))))
    }

    /// Those of any tree that may meet them.
    #[cfg(feature = "packed-files")]
    pub(super) fn near_brick(&self, key: Key) -> Vec<u32> {
        let (center, reach) = self.box_round(key);
        self.near(center, reach)
    }

    /// A brick's centre, and how far along each axis the enlarged boxes of its samples can reach from that.
    fn box_round(&self, key: Key) -> (DVec3, f64) {
        let cell = self.side / f64::from(1u32 << key.level);
        (self.origin + key.center() * cell, 3.0 * cell)
    }

    /// Those that may be within `reach` of a point.
    pub(super) fn near(&self, center: DVec3, reach: f64) -> Vec<u32> {
        self.near_among(center, reach, |_| true)
    }

    fn near_among(&self, center: DVec3, reach: f64, is_wanted: impl Fn(usize) -> bool) -> Vec<u32> {
        let mut found = Vec::new();
        self.mesh
            .for_triangles_near(center, reach, |triangle| found.extend(is_wanted(triangle).then_some(triangle as u32)));
        found.retain(|&triangle| self.mesh.has_area(triangle as usize));
        found.sort_unstable();
        found
    }

    fn corners(&self, level: u32, triangle: u32) -> [DVec3; 3] {
        let scale = f64::from(1u32 << level) / self.side;
        self.mesh.corners(triangle as usize).map(|corner| (corner - self.origin) * scale)
    }

    /// Half the side of a sample's enlarged box, which reaches to its neighbours.
    fn reach(&self, level: u32) -> f64 {
        1.0 + (self.rounding * f64::from(1u32 << level)).min(0.25)
    }

    /// Those of some triangles that meet the enlarged boxes of a brick's samples.
    pub(super) fn touching(&self, key: Key, triangles: &[u32]) -> Vec<u32> {
        let meets = |triangle: &u32| {
            triangle_meets_cube(self.corners(key.level, *triangle), key.center(), 1.5 + self.reach(key.level))
        };
        triangles.iter().copied().filter(|_| key.is_inside()).filter(meets).collect()
    }

    /// What parts the sides of some triangles.
    pub(super) fn axis(&self, triangles: &[u32]) -> Axis {
        let facing =
            |&triangle: &u32| self.mesh.corner_normals()[triangle as usize].iter().sum::<Vec3>().normalize_or_zero();
        Axis::parting(triangles.iter().map(facing).flat_map(|normal| self.signs.iter().map(move |&sign| normal * sign)))
    }

    /// The brick that those triangles need, without its values, and the point behind each value.
    pub(super) fn survey(&self, key: Key, triangles: &[u32]) -> (Brick, Vec<Hit>) {
        let normals = |triangle: u32| self.mesh.corner_normals()[triangle as usize];
        let axis = self.axis(triangles);
        let (reach, first) = (self.reach(key.level), key.at.as_dvec3() * 4.0 + 0.5);
        let mut nearest = [[None::<Hit>; 2]; 64];
        for &triangle in triangles {
            let [a, b, c] = self.corners(key.level, triangle).map(|corner| corner - first);
            let plane = (b - a).cross(c - a);
            let slab = reach * plane.abs().element_sum();
            let low = (a.min(b).min(c) - reach).ceil().max(DVec3::ZERO).as_uvec3();
            let end = (a.max(b).max(c) + reach + 1.0).min(DVec3::splat(4.0)).as_uvec3();
            let rows = (low.z..end.z).flat_map(|z| (low.y..end.y).map(move |y| 4 * y + 16 * z));
            for sample in rows.flat_map(|row| row + low.x..row + end.x) {
                let at = Key::ROOT.sample(sample).as_dvec3();
                if plane.dot(at - a).abs() > slab {
                    continue;
                }
                let Some((offset, weights)) = nearest_to_origin([a, b, c].map(|corner| (corner - at).as_vec3())) else {
                    continue;
                };
                let [u, v, w] = normals(triangle);
                let own = (u * weights.x + v * weights.y + w * weights.z).normalize_or(u);
                for normal in self.signs.iter().map(|&sign| own * sign) {
                    let site = Site::new(normal, -offset.dot(normal));
                    let best = &mut nearest[sample as usize][axis.side(site.normal())];
                    if best.is_none_or(|best| offset.length_squared() < best.offset.length_squared())
                        && (offset.abs().max_element() < 1.0 || triangle_meets_cube([a, b, c], at, reach))
                    {
                        *best = Some(Hit { triangle, weights, offset, site });
                    }
                }
            }
        }
        let (mut mask, mut hits) = (0, Vec::with_capacity(64));
        for (sample, sides) in nearest.iter().enumerate() {
            if let Some(any) = sides[0].or(sides[1]) {
                mask |= 1 << sample;
                hits.extend(sides[..axis.sides()].iter().map(|own| own.unwrap_or(any)));
            }
        }
        let sites = hits.iter().map(|hit| hit.site).collect();
        (Brick { shape: Shape { mask, axis }, sites, ..Brick::default() }, hits)
    }
}
