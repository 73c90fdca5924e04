//! A smooth field of tangent directions, as near to one given direction as the surface allows.

use std::collections::BinaryHeap;

use glam::{Quat, Vec3};

use crate::Result;
use crate::surface::{Mesh, Nearby, SurfacePoint};

/// The field has this many points for each patch, and no fewer than [`MIN_POINTS`] in all.
const DENSITY: usize = 4;
const MIN_POINTS: usize = 500;
/// Rounds of smoothing.
const SWEEPS: usize = 30;
/// How hard the given direction pulls where it lies in the surface, against all the neighbours together.
const PULL: f32 = 0.15;
/// The weight of the neighbours when a point gets its first direction.
const FIRST_NEIGHBOUR_WEIGHT: f32 = 0.1;
/// Points get their first direction in the order of how much of the given one lies in the surface, up to this much.
const FULL_PRIORITY: f32 = 0.5;
/// A neighbour has no weight if the cosine between the normals is under this: it is on the other side of a wall.
const OTHER_SIDE_COSINE: f32 = -0.3;

pub(super) struct Field {
    points: Vec<SurfacePoint>,
    directions: Vec<Vec3>,
    nearby: Nearby,
    radius: f32,
}

impl Field {
    /// A field that is fine enough for this many patches. `wanted` has unit length.
    pub(super) fn new(mesh: &Mesh, wanted: Vec3, patches: usize, seed: u64) -> Result<Self> {
        let points = mesh.spread_points((DENSITY * patches).max(MIN_POINTS), seed)?;
        let radius = 2.0 * (mesh.area() / points.len() as f64).sqrt() as f32;
        let nearby = Nearby::new(points.iter().map(|point| point.position), radius);
        let mut field = Self { directions: vec![Vec3::ZERO; points.len()], points, nearby, radius };
        let neighbours: Vec<Vec<(usize, f32)>> = field.points.iter().map(|&point| field.near(point)).collect();
        let along = |point: &SurfacePoint| wanted.reject_from_normalized(point.normal);

        // Where the surface is perpendicular to the given direction, that defines no tangent. The field spreads in
        // from the surroundings instead.
        let priority = |index: usize| (along(&field.points[index]).length().min(FULL_PRIORITY) * 1e6) as u32;
        let priorities: Vec<u32> = (0..field.points.len()).map(priority).collect();
        let mut pending: BinaryHeap<(u32, usize)> = priorities.iter().copied().zip(0..).collect();
        while let Some((priority, index)) = pending.pop() {
            if field.directions[index] == Vec3::ZERO {
                let point = field.points[index];
                let sum = along(&point) * along(&point).length_squared()
                    + FIRST_NEIGHBOUR_WEIGHT * field.mean(point, &neighbours[index]);
                field.directions[index] = sum.normalize_or(point.normal.any_orthonormal_vector());
                let unset = neighbours[index].iter().filter(|(other, _)| field.directions[*other] == Vec3::ZERO);
                pending.extend(unset.map(|&(other, _)| (priority.saturating_sub(1).max(1), other)));
            }
        }
        for _ in 0..SWEEPS {
            for (index, near) in neighbours.iter().enumerate() {
                let point = field.points[index];
                let sum = field.mean(point, near) + PULL * along(&point) * along(&point).length_squared();
                field.directions[index] = sum.normalize_or(field.directions[index]);
            }
        }
        Ok(field)
    }

    /// The unit direction at a point, across its normal.
    pub(super) fn at(&self, point: SurfacePoint) -> Vec3 {
        self.mean(point, &self.near(point)).normalize_or(point.normal.any_orthonormal_vector())
    }

    /// The field's points round one, on its side of a wall, with weights that add up to 1.
    fn near(&self, point: SurfacePoint) -> Vec<(usize, f32)> {
        let mut near = Vec::new();
        self.nearby.for_within(point.position, self.radius, |index| {
            let other = self.points[index];
            let weight = (1.01 - other.position.distance(point.position) / self.radius)
                * (other.normal.dot(point.normal) - OTHER_SIDE_COSINE);
            if weight > 0.0 {
                near.push((index, weight));
            }
        });
        let total: f32 = near.iter().map(|(_, weight)| weight).sum();
        near.into_iter().map(|(index, weight)| (index, weight / total)).collect()
    }

    /// The weighted mean of their directions, each turned into the point's tangent plane.
    fn mean(&self, point: SurfacePoint, near: &[(usize, f32)]) -> Vec3 {
        let turned = |&(index, weight): &(usize, f32)| {
            Quat::from_rotation_arc(self.points[index].normal, point.normal) * self.directions[index] * weight
        };
        near.iter().map(turned).sum::<Vec3>().reject_from_normalized(point.normal)
    }
}
