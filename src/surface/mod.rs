//! Triangles: the surface that sprites lie on, with its normals and evenly spread points.
#![forbid(unsafe_code)]

mod changes;
mod closest;
mod cloud;
mod connected;
mod hit;
#[cfg(feature = "io")]
mod imprint;
mod look;
mod mesh_parts;
mod nearby;
mod normals;
mod overlap;
mod own_colors;
mod parts;
mod pieces;
mod rays;
mod region;
mod sampling;
mod shapes;
mod slivers;
mod strata;
mod tangents;
#[cfg(feature = "unwrap")]
mod unwrap;
mod uv_map;

use std::sync::{Arc, OnceLock};

pub(crate) use changes::Changes;
pub(crate) use closest::nearest_to_origin;
use glam::{DVec3, Vec2, Vec3, Vec4};
pub use hit::{Aim, Hit, Placement};
pub(crate) use hit::{Contact, PlacedMesh, check_reach, check_transform};
#[cfg(feature = "io")]
pub(crate) use imprint::Imprint;
#[cfg(feature = "io")]
pub(crate) use look::UvTransform;
pub(crate) use look::{Alpha, Look, Material, MaterialProperty, Sampling, Texture, Wrapping};
pub(crate) use nearby::Nearby;
pub(crate) use overlap::{segment_in_cube, triangle_in_cube, triangle_meets_cube};
pub(crate) use own_colors::OwnColors;
use parry3d::bounding_volume::Aabb;
use parry3d::partitioning::{Bvh, BvhBuildStrategy};
use parts::PartBoxes;
pub use parts::{PartKind, PartName, Parts};
pub(crate) use parts::{PartSet, PartTable, allows};
pub(crate) use region::Region;
pub use sampling::SurfacePoint;
use slivers::Slivers;
pub(crate) use slivers::{Capsule, Piece};
#[cfg(feature = "io")]
pub(crate) use tangents::{TangentCorner, mikktspace};
#[cfg(feature = "io")]
pub(crate) use unwrap::unwrap;
pub use uv_map::UvMap;
pub(crate) use uv_map::{BakedFace, Face};
#[cfg(feature = "io")]
pub(crate) use uv_map::{texture_span, typical_span};

use crate::Result;
use crate::base::error::ensure;

/// No coordinate or length may pass this, so that a product of two still fits a float.
pub(crate) const MAX_COORDINATE: f32 = 1e15;
/// The most points in a cloud. Their discs take about 2.5 GB.
const MAX_POINTS: usize = 1 << 23;

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The corner with the least coordinates.
    pub min: Vec3,
    /// The corner with the greatest coordinates.
    pub max: Vec3,
}

impl Bounds {
    pub(crate) fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        let none = Self { min: Vec3::MAX, max: Vec3::MIN };
        points.into_iter().fold(none, |bounds, point| Self { min: bounds.min.min(point), max: bounds.max.max(point) })
    }

    pub(crate) fn check(&self) -> Result<()> {
        let Self { min, max } = *self;
        ensure!(
            is_coordinate(min) && is_coordinate(max) && min.cmple(max).all(),
            "the bounds from {min} to {max} are not a finite box"
        );
        Ok(())
    }

    pub(crate) fn contains(&self, other: Self) -> bool {
        self.min.cmple(other.min).all() && other.max.cmple(self.max).all()
    }

    pub(crate) fn meets(&self, other: Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    pub(crate) fn corners(&self) -> [Vec3; 8] {
        std::array::from_fn(|bits| {
            Vec3::select(glam::BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0), self.max, self.min)
        })
    }

    /// The middle of the box.
    pub fn center(&self) -> Vec3 {
        (self.min + self.max) / 2.0
    }

    /// The distance between opposite corners.
    pub fn diagonal(&self) -> f32 {
        self.min.distance(self.max)
    }
}

/// A triangle mesh in its rest pose. It may be open, flat or wound either way.
///
/// Without triangles it is a point cloud, whose surface is a small disc at each point.
#[derive(Debug)]
pub struct Mesh {
    positions: Vec<Vec3>,
    triangles: Vec<[u32; 3]>,
    bounds: Bounds,
    corner_normals: OnceLock<Vec<[Vec3; 3]>>,
    bvh: OnceLock<Bvh>,
    slivers: OnceLock<Option<Slivers>>,
    pub(crate) look: Look,
    /// For each triangle, or each point of a cloud. Empty if all are part 0.
    parts: Vec<u32>,
    pub(crate) part_table: Arc<PartTable>,
    part_boxes: OnceLock<PartBoxes>,
    /// Whether the host gave it its parts, so that its shader gives each point one too.
    pub(crate) has_hosts_parts: bool,
    /// Of a point cloud: the normals that it was given, and its discs.
    point_normals: Vec<Vec3>,
    splats: OnceLock<Arc<Mesh>>,
    /// How many times the triangles cover the surface, which is more than once only for such discs.
    overlap: f64,
}

impl Mesh {
    /// A mesh of at least one vertex, with finite positions and indices in range.
    pub fn new(positions: Vec<Vec3>, triangles: Vec<[u32; 3]>) -> Result<Self> {
        ensure!(!positions.is_empty(), "the mesh has no vertices");
        Self::check_point_count(if triangles.is_empty() { positions.len() } else { 0 })?;
        for (index, &position) in positions.iter().enumerate() {
            ensure!(
                is_coordinate(position),
                "vertex {index} is at {position}: coordinates must be numbers within ±{MAX_COORDINATE:e}"
            );
        }
        for (index, triangle) in triangles.iter().enumerate() {
            ensure!(
                triangle.iter().all(|&vertex| (vertex as usize) < positions.len()),
                "triangle {index} uses vertices {triangle:?}, but there are only {}",
                positions.len()
            );
        }
        Ok(Self::unchecked(positions, triangles))
    }

    pub(crate) fn check_point_count(count: usize) -> Result<()> {
        if count > MAX_POINTS {
            return Err(crate::Error::Limit(format!(
                "the point cloud has {count} points, and the limit is {MAX_POINTS}"
            )));
        }
        Ok(())
    }

    fn unchecked(positions: Vec<Vec3>, triangles: Vec<[u32; 3]>) -> Self {
        Self {
            bounds: Bounds::around(positions.iter().copied()),
            positions,
            triangles,
            corner_normals: OnceLock::new(),
            bvh: OnceLock::new(),
            slivers: OnceLock::new(),
            look: Look::default(),
            parts: Vec::new(),
            part_table: PartTable::new(1, Vec::new()),
            part_boxes: OnceLock::new(),
            has_hosts_parts: false,
            point_normals: Vec::new(),
            splats: OnceLock::new(),
            overlap: 1.0,
        }
    }

    /// A point cloud with a normal for each point. Where one is zero or not finite, and in a cloud
    /// from [`Self::new`], it is estimated from the neighbours.
    pub fn from_points(positions: Vec<Vec3>, normals: Vec<Vec3>) -> Result<Self> {
        ensure!(normals.len() == positions.len(), "there are {} normals for {} points", normals.len(), positions.len());
        Ok(Self { point_normals: normals, ..Self::new(positions, Vec::new())? })
    }

    /// Gives the UVs at each triangle's three corners, with v pointing down as in glTF.
    pub fn with_corner_uvs(mut self, uvs: Vec<[Vec2; 3]>) -> Result<Self> {
        let (given, count) = (uvs.len(), self.triangles.len());
        ensure!(given == count, "there are UVs for {given} triangles, but the mesh has {count}");
        self.look.corner_uvs = uvs;
        Ok(self)
    }

    /// Gives each vertex a linear colour with straight alpha, from 0 to 1.
    pub fn with_colors(mut self, colors: Vec<Vec4>) -> Result<Self> {
        let (given, count) = (colors.len(), self.positions.len());
        ensure!(given == count, "there are {given} colours for {count} vertices");
        colors.iter().try_for_each(|&color| crate::base::color::check_fraction("a vertex's colour", color))?;
        // A cloud's discs take their colours when they are made.
        (self.look.colors, self.splats) = (colors, OnceLock::new());
        Ok(self)
    }

    /// The vertices.
    pub fn positions(&self) -> &[Vec3] {
        &self.positions
    }

    /// Three indices into [`Self::positions`] for each triangle.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The box round all vertices.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Whether its file gave it materials or vertex colours.
    pub fn has_colors(&self) -> bool {
        !self.look.colors.is_empty() || !self.look.materials.is_empty()
    }

    /// Whether it has UVs.
    pub fn has_uvs(&self) -> bool {
        !self.is_cloud() && self.look.uvs.len() + self.look.corner_uvs.len() > 0
    }

    /// Both sets of UVs at a triangle's corners, or zeros.
    pub(crate) fn uvs(&self, triangle: usize) -> [Vec4; 3] {
        match self.look.corner_uvs.get(triangle) {
            Some(uvs) => uvs.map(|uv| uv.extend(0.0).extend(0.0)),
            None => {
                self.triangles[triangle].map(|vertex| self.look.uvs.get(vertex as usize).copied().unwrap_or_default())
            }
        }
    }

    /// What its file has that could not be used, such as a texture that is missing.
    pub fn warnings(&self) -> &[String] {
        &self.look.warnings
    }

    pub(crate) fn is_cloud(&self) -> bool {
        self.triangles.is_empty()
    }

    /// Checks that `positions` has a place for each vertex.
    pub(crate) fn check_pose(&self, positions: &[Vec3]) -> Result<()> {
        ensure!(!self.is_cloud(), "a point cloud cannot be posed");
        let count = self.positions.len();
        ensure!(positions.len() == count, "the pose has {} vertices, but the mesh has {count}", positions.len());
        ensure!(positions.iter().copied().all(is_coordinate), "the pose has a vertex that is not finite");
        Ok(())
    }

    pub(crate) fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|vertex| self.positions[vertex as usize].as_dvec3())
    }

    /// The normal that the winding gives, as long as the triangle's area.
    pub(crate) fn area_vector(&self, triangle: usize) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a) / 2.0
    }

    pub(crate) fn has_area(&self, triangle: usize) -> bool {
        self.area_vector(triangle) != DVec3::ZERO
    }

    /// The area vector, on the side that is the triangle's front: where its normals are, unless only one side of it is drawn.
    pub(crate) fn front(&self, triangle: usize) -> DVec3 {
        let area = self.area_vector(triangle);
        let is_turned = area.dot(self.corner_normals()[triangle].iter().sum::<Vec3>().as_dvec3()) < 0.0;
        if is_turned && !self.look.is_single_sided(triangle) { -area } else { area }
    }

    /// Calls `visit` with each triangle whose box meets a cube.
    pub(crate) fn for_triangles_near(&self, center: DVec3, half: f64, mut visit: impl FnMut(usize)) {
        self.bvh().intersect_aabb(&self.cube_in_unit_box(center, half)).for_each(|triangle| visit(triangle as usize));
    }

    fn cube_in_unit_box(&self, center: DVec3, half: f64) -> Aabb {
        Aabb::new(self.in_unit_box(center - half), self.in_unit_box(center + half))
    }

    /// The hierarchy lives in a unit box, where its cost function cannot overflow.
    fn in_unit_box(&self, point: DVec3) -> Vec3 {
        let scale = 1.0 / f64::from(self.bounds.diagonal()).max(f64::MIN_POSITIVE);
        ((point - self.bounds.min.as_dvec3()) * scale).as_vec3()
    }

    fn bvh(&self) -> &Bvh {
        self.bvh.get_or_init(|| self.bvh_of(0..self.triangles.len()))
    }

    /// The hierarchy of some triangles' boxes. Its leaves count them in the order given.
    fn bvh_of(&self, triangles: impl Iterator<Item = usize>) -> Bvh {
        let boxes = triangles.map(|triangle| {
            let [a, b, c] = self.corners(triangle);
            Aabb::new(self.in_unit_box(a.min(b).min(c)), self.in_unit_box(a.max(b).max(c)))
        });
        Bvh::from_iter(BvhBuildStrategy::Binned, boxes.enumerate())
    }
}

pub(crate) fn is_coordinate(vector: Vec3) -> bool {
    vector.abs().cmple(Vec3::splat(MAX_COORDINATE)).all()
}
