//! Giving a mesh its parts, and asking about them.

use std::sync::{Arc, OnceLock};

use glam::DVec3;
use parry3d::bounding_volume::{Aabb, BoundingVolume};

use super::parts::{PartBoxes, PartName, PartSet, PartTable, Parts, allows};
use super::{Bounds, Mesh};
use crate::Result;
use crate::base::error::ensure;

/// Covers the rounding of a box in the unit box.
const BOX_ROUNDING: f32 = 1e-6;

impl Mesh {
    /// Gives each triangle, or each point of a cloud, the number of its part, which is under [`Parts::LIMIT`]. The host's
    /// shader must then give each point the same number, in `TexspritePoint::part`. Without this call, all are part 0.
    pub fn with_parts(self, parts: Vec<u32>) -> Result<Self> {
        let (count, what) =
            if self.is_cloud() { (self.positions.len(), "points") } else { (self.triangles.len(), "triangles") };
        ensure!(parts.len() == count, "there are parts for {} {what}, but the mesh has {count}", parts.len());
        let last = parts.iter().copied().max().unwrap_or(0);
        ensure!(last < Parts::LIMIT, "there is a part {last}: their numbers must be under {}", Parts::LIMIT);
        Ok(Self { has_hosts_parts: true, ..self.with_named_parts(parts, Vec::new()) })
    }

    pub(crate) fn with_named_parts(self, parts: Vec<u32>, names: Vec<PartName>) -> Self {
        let count = parts.iter().max().map_or(1, |last| last + 1);
        Self {
            parts: if count > 1 { parts } else { Vec::new() },
            part_table: PartTable::new(count, names),
            part_boxes: OnceLock::new(),
            splats: OnceLock::new(),
            ..self
        }
    }

    /// The part of a triangle, or of a point of a cloud. A file has one for each primitive of each node in a glTF, and for
    /// each combination of object, groups and material in an OBJ.
    pub fn part_of(&self, triangle: usize) -> u32 {
        self.parts.get(triangle).copied().unwrap_or(0)
    }

    /// The names that its file gives its parts, in alphabetical order.
    pub fn part_names(&self) -> &[PartName] {
        self.part_table.names()
    }

    /// The set of the parts with these numbers. The mesh keeps each different set for as long as it lives.
    pub fn parts(&self, parts: impl IntoIterator<Item = u32>) -> Result<Parts> {
        self.part_table.by_numbers(parts)
    }

    /// The set of the nodes (with their children), meshes, objects, groups and materials of these names. `#3` is the part
    /// with that number. The error for an unknown name gives the nearest one.
    pub fn parts_named(&self, names: impl IntoIterator<Item: AsRef<str>>) -> Result<Parts> {
        self.part_table.by_names(names.into_iter().map(|name| name.as_ref().to_owned()).collect())
    }

    /// Names that give a set again, or none if it is [`Parts::ALL`].
    #[doc(hidden)]
    pub fn names_of(&self, parts: Parts) -> Result<Option<Vec<String>>> {
        self.part_table.names_of(parts)
    }

    /// The numbers of the parts in a set, in order.
    #[doc(hidden)]
    pub fn numbers_of(&self, parts: Parts) -> Result<Vec<u32>> {
        Ok(self.resolve(parts)?.map_or_else(|| (0..self.part_table.count).collect(), |set| set.iter().collect()))
    }

    /// The parts behind a handle, or none for all.
    pub(crate) fn resolve(&self, parts: Parts) -> Result<Option<Arc<PartSet>>> {
        parts.resolve(Some(&self.part_table))
    }

    pub(crate) fn is_in(&self, parts: Option<&PartSet>, triangle: usize) -> bool {
        allows(parts, self.part_of(triangle))
    }

    /// The corners of the box round a part, if it has triangles.
    pub(crate) fn part_box(&self, part: u32) -> Option<[DVec3; 2]> {
        self.part_boxes().of(part)
    }

    /// The parts whose boxes meet this one, and perhaps some that miss it by a rounding.
    pub(crate) fn parts_meeting(&self, min: DVec3, max: DVec3) -> Vec<u32> {
        self.part_boxes().meeting(&Aabb::new(self.in_unit_box(min), self.in_unit_box(max)).loosened(BOX_ROUNDING))
    }

    fn part_boxes(&self) -> &PartBoxes {
        self.part_boxes.get_or_init(|| {
            let triangles = (0..self.triangles.len()).map(|triangle| (self.part_of(triangle), self.corners(triangle)));
            PartBoxes::new(triangles, |point| self.in_unit_box(point))
        })
    }

    /// A surface of other triangles, with this one's parts. Each has its corners, their normals, and its part.
    pub(crate) fn derived(&self, triangles: Vec<([glam::Vec3; 3], [glam::Vec3; 3], u32)>) -> Self {
        let positions: Vec<glam::Vec3> = triangles.iter().flat_map(|triangle| triangle.0).collect();
        let indices = (0..triangles.len() as u32).map(|number| [0, 1, 2].map(|corner| 3 * number + corner)).collect();
        let bounds = if positions.is_empty() { self.bounds } else { Bounds::around(positions.iter().copied()) };
        Self {
            bounds,
            corner_normals: Vec::from_iter(triangles.iter().map(|triangle| triangle.1)).into(),
            parts: triangles.iter().map(|triangle| triangle.2).collect(),
            part_table: self.part_table.clone(),
            overlap: self.overlap,
            ..Self::unchecked(positions, indices)
        }
    }
}
