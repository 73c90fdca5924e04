//! The boxes round a mesh's parts.

use glam::{DVec3, Vec3};
use hashbrown::HashMap;
use parry3d::bounding_volume::Aabb;
use parry3d::partitioning::{Bvh, BvhBuildStrategy};

/// Where the parts that have triangles lie.
#[derive(Debug)]
pub(crate) struct PartBoxes {
    /// Each part, in order, with the corners of the box round it.
    boxes: Vec<(u32, [DVec3; 2])>,
    bvh: Bvh,
}

impl PartBoxes {
    /// `in_unit_box` maps a point to the space that the hierarchy is searched in.
    pub(crate) fn new(triangles: impl Iterator<Item = (u32, [DVec3; 3])>, in_unit_box: impl Fn(DVec3) -> Vec3) -> Self {
        let mut boxes = HashMap::new();
        for (part, [a, b, c]) in triangles {
            let [min, max] = boxes.entry(part).or_insert([a; 2]);
            (*min, *max) = (min.min(a).min(b).min(c), max.max(a).max(b).max(c));
        }
        let mut boxes = Vec::from_iter(boxes);
        boxes.sort_unstable_by_key(|&(part, _)| part);
        let leaves = boxes.iter().map(|&(_, [min, max])| Aabb::new(in_unit_box(min), in_unit_box(max)));
        Self { bvh: Bvh::from_iter(BvhBuildStrategy::Binned, leaves.enumerate()), boxes }
    }

    pub(crate) fn of(&self, part: u32) -> Option<[DVec3; 2]> {
        self.boxes.binary_search_by_key(&part, |&(own, _)| own).ok().map(|index| self.boxes[index].1)
    }

    pub(crate) fn meeting(&self, query: &Aabb) -> Vec<u32> {
        self.bvh.intersect_aabb(query).map(|leaf| self.boxes[leaf as usize].0).collect()
    }
}
