//! A point cloud as a surface (section 6 of the report): a small disc at each point, which overlaps
//! its neighbours. Whatever works on triangles then works on points.

use std::collections::BinaryHeap;
use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DMat3, DVec3, Vec2, Vec3};
use hashbrown::{HashMap, HashSet};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Look, Mesh};

/// How many neighbours give a point its size and its normal.
const NEIGHBOURS: usize = 8;
/// A disc's radius over the distance to the last of them. Among random points, holes are then rare.
const RADIUS: f32 = 0.85;
/// A disc is a hexagon.
const CORNERS: u32 = 6;
const FAN: [[u32; 3]; 4] = [[0, 2, 4], [0, 1, 2], [2, 3, 4], [4, 5, 0]];

impl Mesh {
    /// A point cloud's discs.
    pub(crate) fn splats(&self) -> Option<&Arc<Self>> {
        self.is_cloud().then(|| self.splats.get_or_init(|| Arc::new(splats(self))))
    }

    /// The same surface, with triangles.
    pub(crate) fn solid(&self) -> &Self {
        self.splats().map_or(self, Arc::as_ref)
    }

    /// The total area of the triangles, or an estimate of a point cloud's.
    pub fn area(&self) -> f64 {
        let solid = self.solid();
        (0..solid.triangles.len()).map(|triangle| solid.area_vector(triangle).length()).sum::<f64>() / solid.overlap
    }
}

fn splats(cloud: &Mesh) -> Mesh {
    // Scanners pile the points that they missed in one place. Adding zero makes −0 equal to 0.
    let (mut places, mut seen) = (HashMap::new(), HashSet::new());
    // The first point in each place, and for each disc its point and its place. Parts that coincide each get a disc.
    let (mut firsts, mut kept, mut place_of) = (Vec::new(), Vec::new(), Vec::new());
    for (index, &position) in cloud.positions.iter().enumerate() {
        let place = *places.entry((position + 0.0).to_array().map(f32::to_bits)).or_insert_with(|| {
            firsts.push(index);
            firsts.len() - 1
        });
        if seen.insert((place, cloud.part_of(index))) {
            kept.push(index);
            place_of.push(place);
        }
    }
    let points: &Vec<Vec3> = &firsts.iter().map(|&index| cloud.positions[index]).collect();
    let neighbours = neighbours(points);
    let reach =
        |(point, near): (&Vec3, &Vec<u32>)| near.last().map_or(0.0, |&last| point.distance(points[last as usize]));
    let reaches: Vec<f32> = points.iter().zip(&neighbours).map(reach).collect();
    // A stray point must not become a plate, nor any disc be lost in its own rounding.
    let usual = *reaches.clone().select_nth_unstable_by(points.len() * 3 / 4, f32::total_cmp).1;
    let usual = usual.min(0.2 * cloud.bounds.diagonal());
    let limited = |(reach, point): (f32, &Vec3)| {
        reach.clamp(0.1 * usual, (3.0 * usual).min(0.2 * cloud.bounds.diagonal())).max(2e-6 * point.length()).max(1e-10)
    };
    let reaches: Vec<f32> = reaches.into_iter().zip(points).map(limited).collect();
    let given = |index: usize| cloud.point_normals.get(firsts[index]).and_then(|normal| normal.try_normalize());
    let normals = normals(points, given, &neighbours);

    let disc = |index: usize| {
        let (across, _) = normals[index].any_orthonormal_pair();
        let (axes, center) =
            ([across, normals[index].cross(across)].map(|axis| axis * (RADIUS * reaches[index])), points[index]);
        (0..CORNERS).map(move |corner| {
            let Vec2 { x, y } = Vec2::from_angle(TAU * corner as f32 / CORNERS as f32);
            center + axes[0] * x + axes[1] * y
        })
    };
    let positions: Vec<Vec3> = place_of.iter().copied().flat_map(disc).collect();
    let fan = |index: u32| FAN.map(|triangle| triangle.map(|corner| CORNERS * index + corner));
    let mut mesh = Mesh::unchecked(positions, (0..kept.len() as u32).flat_map(fan).collect());
    mesh.corner_normals =
        place_of.iter().flat_map(|&place| [[normals[place]; 3]; FAN.len()]).collect::<Vec<_>>().into();
    let colors = kept
        .iter()
        .filter_map(|&index| cloud.look.colors.get(index))
        .flat_map(|&color| [color; CORNERS as usize])
        .collect();
    mesh.look = Look { colors, ..Look::default() };
    mesh.parts = kept.iter().filter_map(|&index| cloud.parts.get(index)).flat_map(|&part| [part; FAN.len()]).collect();
    (mesh.part_table, mesh.has_hosts_parts) = (cloud.part_table.clone(), cloud.has_hosts_parts);
    // Each point's neighbourhood holds that many points' worth of surface.
    let area: f64 = place_of.iter().map(|&place| f64::from(PI * reaches[place].powi(2)) / NEIGHBOURS as f64).sum();
    mesh.overlap = (mesh.area() / area).max(1.0);
    mesh
}

/// Each point's nearest, in order.
fn neighbours(points: &[Vec3]) -> Vec<Vec<u32>> {
    let place = |point: Vec3| point.as_dvec3().to_array();
    let tree = RTree::bulk_load(
        points.iter().zip(0u32..).map(|(&point, index)| GeomWithData::new(place(point), index)).collect(),
    );
    let nearest = |&point: &Vec3| {
        tree.nearest_neighbor_iter(place(point)).skip(1).take(NEIGHBOURS).map(|found| found.data).collect()
    };
    points.iter().map(nearest).collect()
}

/// The given normals, and for the rest those of planes fitted to the neighbours. These take their
/// side from one another, across the flattest joins first (Hoppe and others, 1992), and in the end
/// from the given ones or from the point furthest out.
fn normals(points: &[Vec3], given: impl Fn(usize) -> Option<Vec3>, neighbours: &[Vec<u32>]) -> Vec<Vec3> {
    let center = (points.iter().map(|point| point.as_dvec3()).sum::<DVec3>() / points.len() as f64).as_vec3();
    let fitted = |index: usize| given(index).unwrap_or_else(|| plane_normal(points, index, &neighbours[index]));
    let mut normals: Vec<Vec3> = (0..points.len()).map(fitted).collect();

    let mut joins = neighbours.to_vec();
    for (index, near) in (0..).zip(neighbours) {
        near.iter()
            .filter(|&&other| !neighbours[other as usize].contains(&index))
            .for_each(|&other| joins[other as usize].push(index));
    }
    let mut starts: Vec<usize> = (0..points.len()).collect();
    starts.sort_by_cached_key(|&index| (given(index).is_none(), !points[index].distance(center).to_bits()));
    let mut done = vec![false; points.len()];
    for start in starts {
        // In a flat cloud no side is outward, and the one toward +z is taken.
        let outward = (points[start] - center).normalize_or_zero() + Vec3::new(0.01, 0.02, 0.04);
        let mut pending = BinaryHeap::from([(0, start, normals[start].dot(outward) < 0.0)]);
        while let Some((_, index, flips)) = pending.pop() {
            if !std::mem::replace(&mut done[index], true) {
                normals[index] *= if flips && given(index).is_none() { -1.0 } else { 1.0 };
                for other in joins[index].iter().map(|&other| other as usize).filter(|&other| !done[other]) {
                    // A neighbour that lies along the normal is on the far side of a thin part.
                    let across = (points[other] - points[index]).normalize_or_zero().dot(normals[index]).abs();
                    let cosine = normals[index].dot(normals[other]);
                    pending.push((((cosine.abs() + 2.0 - 2.0 * across) * 1e6) as u32, other, cosine < 0.0));
                }
            }
        }
    }
    normals
}

/// The direction in which some points spread least: the one that their covariance's adjugate stretches most.
fn plane_normal(points: &[Vec3], index: usize, near: &[u32]) -> Vec3 {
    let offsets = || near.iter().map(|&other| (points[other as usize] - points[index]).as_dvec3()).chain([DVec3::ZERO]);
    let mean = offsets().sum::<DVec3>() / (near.len() + 1) as f64;
    let outer = |at: DVec3| DMat3::from_cols(at * at.x, at * at.y, at * at.z);
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = offsets().map(|offset| outer(offset - mean)).sum();
    let mut power = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    for _ in 0..4 {
        power /= power.diagonal().element_sum();
        power *= power;
    }
    power.col(power.diagonal().max_position()).as_vec3().normalize_or(Vec3::Z)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_of_a_torus_get_its_outward_normals_and_its_area() {
        let torus = Mesh::builtin("torus").unwrap();
        let points = torus.spread_points(4000, 1).unwrap();
        let cloud = Mesh::new(points.iter().map(|point| point.position).collect(), Vec::new()).unwrap();
        for (point, normals) in points.iter().zip(cloud.solid().corner_normals().iter().step_by(FAN.len())) {
            assert!(point.normal.dot(normals[0]) > 0.98);
        }
        assert!((cloud.area() / torus.area() - 1.0).abs() < 0.15, "{}", cloud.area() / torus.area());
    }

    #[test]
    fn a_pile_or_a_stray_point_leaves_the_other_discs_as_they_are() {
        let grid = || (0..400).map(|number| Vec3::new((number % 20) as f32, (number / 20) as f32, 50.0));
        let area = |more: Vec<Vec3>| Mesh::new(grid().chain(more).collect(), Vec::new()).unwrap().area();
        assert!(
            [vec![Vec3::ZERO; 400], vec![Vec3::X * 1e5]].into_iter().all(|more| area(more) < 1.05 * area(Vec::new()))
        );
    }

    #[test]
    fn one_point_a_pile_and_a_line_still_make_discs() {
        for points in [vec![Vec3::ZERO], vec![Vec3::ONE; 5000], (0..50).map(|x| Vec3::X * x as f32).collect()] {
            let cloud = Mesh::new(points, Vec::new()).unwrap();
            assert!(cloud.area() > 0.0 && cloud.solid().positions().iter().all(|corner| corner.is_finite()));
        }
    }
}
