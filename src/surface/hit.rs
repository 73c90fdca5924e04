//! From a hit in the world to the rest pose, on one instance of a mesh.

use glam::{DMat3, DMat4, DVec3, Mat4, Vec3};

use super::{MAX_COORDINATE, Mesh, SurfacePoint, is_coordinate, nearest_to_origin};
use crate::Result;
use crate::base::error::ensure;

/// Barycentrics may be this far outside their triangle, as those of a ray tracer or a physics engine are.
const BARYCENTRIC_SLACK: f32 = 1e-3;

/// Where an instance of a mesh is in the world. Make it from its transform, and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placement<'a> {
    /// From the mesh to the world. It is affine, and may scale unevenly or mirror. Default: the identity.
    pub transform: Mat4,
    /// Where each vertex is now, before that transform. Default: none, which is at rest.
    pub pose: Option<&'a [Vec3]>,
}

impl From<Mat4> for Placement<'_> {
    fn from(transform: Mat4) -> Self {
        Self { transform, pose: None }
    }
}

/// What a game knows of a hit. Positions, directions and lengths are in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Aim {
    /// A point of the front of a triangle.
    Triangle {
        /// Its place in [`Mesh::triangles`].
        index: usize,
        /// The weights of its second and third corners, as Vulkan's ray queries give them.
        barycentrics: [f32; 2],
    },
    /// The first surface along a ray. It passes through backs that are not drawn.
    Ray {
        /// Where it starts.
        origin: Vec3,
        /// Of any length.
        direction: Vec3,
        /// How far it goes. It may be infinite.
        max_distance: f32,
    },
    /// The front of the surface that is nearest to a point, such as one from a simpler collision shape.
    Point {
        /// Where it is.
        position: Vec3,
        /// How far off the surface it may be. It may be infinite.
        max_distance: f32,
    },
    /// A blast, which marks every side that faces its centre. As a hit, it is the nearest point.
    Blast {
        /// Where it is.
        center: Vec3,
        /// How far it reaches.
        radius: f32,
    },
}

/// Where an [`Aim`] meets a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The place of its triangle in [`Mesh::triangles`].
    pub triangle: usize,
    /// The weights of that one's second and third corners.
    pub barycentrics: [f32; 2],
    /// In the rest pose, with the normal of the side that was met. Layers are asked about this.
    pub point: SurfacePoint,
    /// The same position in the world.
    pub position: Vec3,
    /// The same normal in the world.
    pub normal: Vec3,
    /// From the ray's origin or from the point, in the world. It is 0 for a triangle.
    pub distance: f32,
}

impl Mesh {
    /// Where an aim meets an instance, if it does. In a pose, a ray or a point is tested against every triangle.
    pub fn hit(&self, aim: Aim, placement: Placement<'_>) -> Result<Option<Hit>> {
        let placed = PlacedMesh::new(self.solid(), placement)?;
        Ok(placed.contact(aim)?.map(|contact| Hit {
            triangle: contact.triangle,
            barycentrics: [contact.weights.y, contact.weights.z],
            point: placed.rest_point(contact),
            position: placed.position(contact).as_vec3(),
            normal: placed.normal(contact).as_vec3(),
            distance: contact.distance as f32,
        }))
    }
}

pub(crate) fn check_transform(transform: Mat4) -> Result<()> {
    ensure!(
        transform.is_finite() && transform.as_dmat4().determinant().is_normal() && transform.row(3) == glam::Vec4::W,
        "the transform must be finite and affine, and must not flatten the mesh: its translation is its last column"
    );
    Ok(())
}

/// A point of a triangle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact {
    pub(crate) triangle: usize,
    /// Of its three corners.
    weights: Vec3,
    pub(crate) back: bool,
    /// As in a [`Hit`].
    pub(crate) distance: f64,
}

impl Contact {
    pub(crate) fn on_side(self, back: bool) -> Self {
        Self { back, ..self }
    }
}

/// An instance whose placement has been checked.
#[derive(Clone, Copy)]
pub(crate) struct PlacedMesh<'a> {
    pub(crate) mesh: &'a Mesh,
    pub(crate) transform: DMat4,
    pub(crate) pose: Option<&'a [Vec3]>,
}

impl<'a> PlacedMesh<'a> {
    pub(crate) fn new(mesh: &'a Mesh, Placement { transform, pose }: Placement<'a>) -> Result<Self> {
        check_transform(transform)?;
        pose.iter().try_for_each(|pose| mesh.check_pose(pose))?;
        Ok(Self { mesh, transform: transform.as_dmat4(), pose })
    }

    pub(crate) fn contact(&self, aim: Aim) -> Result<Option<Contact>> {
        match aim {
            Aim::Triangle { index, barycentrics: [s, t] } => {
                let (count, weights) = (self.mesh.triangles.len(), Vec3::new(1.0 - s - t, s, t));
                ensure!(index < count, "there is no triangle {index}: the mesh has {count}");
                ensure!(
                    weights.cmpge(Vec3::splat(-BARYCENTRIC_SLACK)).all(),
                    "the barycentrics {s} and {t} are outside the triangle: each must be at least 0, and their sum at most 1"
                );
                let weights = weights.max(Vec3::ZERO);
                Ok(Some(Contact {
                    triangle: index,
                    weights: weights / weights.element_sum(),
                    back: false,
                    distance: 0.0,
                }))
            }
            Aim::Ray { origin, direction, max_distance } => {
                check_reach(origin, max_distance)?;
                let along = direction.as_dvec3().try_normalize();
                let along =
                    along.ok_or_else(|| crate::Error::Invalid(format!("the ray's direction is {direction}")))?;
                Ok(self.cast(origin.as_dvec3(), along).filter(|contact| contact.distance <= f64::from(max_distance)))
            }
            Aim::Point { position, max_distance: reach } | Aim::Blast { center: position, radius: reach } => {
                check_reach(position, reach)?;
                let position = position.as_dvec3();
                // No search need go further than any one corner, which bounds an infinite reach.
                let any = (0..self.mesh.triangles.len()).find(|&triangle| self.mesh.has_area(triangle));
                let enough = any.map_or(0.0, |triangle| 2.0 * self.corners(triangle)[0].distance(position));
                let reach = f64::from(reach).min(enough.max(f64::from(self.mesh.bounds.diagonal()) * f64::EPSILON));
                Ok(self.contacts_within(position, reach).into_iter().next())
            }
        }
    }

    fn cast(&self, origin: DVec3, direction: DVec3) -> Option<Contact> {
        let sees_back = |triangle: usize| self.front(triangle).dot(direction) > 0.0;
        let is_drawn = |triangle: usize| !self.mesh.look.is_single_sided(triangle) || !sees_back(triangle);
        let to_mesh = self.transform.inverse();
        let (start, along) = (to_mesh.transform_point3(origin), to_mesh.transform_vector3(direction));
        let (triangle, weights, distance) = self.mesh.cast(self.pose, start, along, is_drawn)?;
        Some(Contact { triangle, weights, back: sees_back(triangle), distance })
    }

    /// The nearest point of each triangle that comes within `reach` of a point of the world, from the nearest on.
    pub(crate) fn contacts_within(&self, center: DVec3, reach: f64) -> Vec<Contact> {
        let mut found = Vec::new();
        let mut visit = |triangle: usize| {
            let corners @ [a, b, c] = self.corners(triangle).map(|corner| (corner - center) / reach);
            let is_far = a.min(b).min(c).max_element() > 1.0 || a.max(b).max(c).min_element() < -1.0;
            if !is_far
                && self.mesh.has_area(triangle)
                && let Some((_, weights)) = nearest_to_origin(corners.map(|corner| corner.as_vec3()))
            {
                let distance = (DMat3::from_cols(a, b, c) * weights.as_dvec3()).length() * reach;
                found.extend((distance <= reach).then_some(Contact { triangle, weights, back: false, distance }));
            }
        };
        if self.pose.is_some() {
            (0..self.mesh.triangles.len()).for_each(visit);
        } else {
            let to_mesh = self.transform.inverse();
            let half = to_mesh.abs().transform_vector3(DVec3::splat(reach)).max_element();
            self.mesh.for_triangles_near(to_mesh.transform_point3(center), half, &mut visit);
        }
        found.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance).then(a.triangle.cmp(&b.triangle)));
        found
    }

    /// A triangle's corners in the world.
    pub(crate) fn corners(&self, triangle: usize) -> [DVec3; 3] {
        let positions = self.pose.unwrap_or(&self.mesh.positions);
        self.mesh.triangles[triangle].map(|corner| self.transform.transform_point3(positions[corner as usize].into()))
    }

    /// How the pose turns and stretches a triangle, with its normal.
    pub(crate) fn deformation(&self, triangle: usize) -> DMat3 {
        self.pose.map_or(DMat3::IDENTITY, |pose| DMat3::from_mat4(self.mesh.posing(pose, triangle)))
    }

    fn normal_in_world(&self, triangle: usize, normal: DVec3) -> DVec3 {
        let to_world = DMat3::from_mat4(self.transform) * self.deformation(triangle);
        (to_world.inverse().transpose() * normal).normalize_or_zero()
    }

    /// The unit normal of a triangle's own front, in the world.
    pub(crate) fn front(&self, triangle: usize) -> DVec3 {
        self.normal_in_world(triangle, self.mesh.front(triangle))
    }

    pub(crate) fn rest_point(&self, Contact { triangle, weights, back, .. }: Contact) -> SurfacePoint {
        self.mesh.point_in(triangle, weights.y.into(), weights.z.into()).on_side(back)
    }

    /// In the world.
    pub(crate) fn position(&self, contact: Contact) -> DVec3 {
        let [a, b, c] = self.corners(contact.triangle);
        a + (b - a) * f64::from(contact.weights.y) + (c - a) * f64::from(contact.weights.z)
    }

    /// The interpolated unit normal of the side that was met, in the world.
    pub(crate) fn normal(&self, contact: Contact) -> DVec3 {
        self.normal_in_world(contact.triangle, self.rest_point(contact).normal.as_dvec3())
    }
}

pub(crate) fn check_reach(from: Vec3, reach: f32) -> Result<()> {
    ensure!(is_coordinate(from), "the aim is from {from}: it must hold numbers within ±{MAX_COORDINATE:e}");
    ensure!(reach > 0.0, "the aim reaches {reach} far: that must be above 0");
    Ok(())
}
