//! Which of a mesh's parts each of an octree layer's trees lies on.
//!
//! All trees have the same domain. There is one, unless the layer keeps its parts apart: then each has its own, down from the
//! root, so that not even the coarsest MIP level mixes two.

use std::sync::Arc;

use super::OctreeOptions;
use crate::Result;
use crate::base::error::ensure;
use crate::surface::{Mesh, PartSet, allows};

#[derive(Clone, Debug)]
pub(super) struct Forest {
    /// Those that the layer keeps to.
    pub(super) layer_parts: Option<Arc<PartSet>>,
    /// The layer's parts that have any area, in order.
    pub(super) parts: Vec<u32>,
    /// Whether each of those has a tree.
    pub(super) is_separate: bool,
}

impl Forest {
    pub(super) fn new(mesh: &Mesh, options: &OctreeOptions) -> Result<Self> {
        let layer_parts = mesh.resolve(options.parts)?;
        let mut has_area = vec![false; mesh.part_table.count as usize];
        for triangle in (0..mesh.triangles().len()).filter(|&triangle| mesh.has_area(triangle)) {
            has_area[mesh.part_of(triangle) as usize] = true;
        }
        let parts: Vec<u32> = (0..mesh.part_table.count)
            .filter(|&part| has_area[part as usize] && allows(layer_parts.as_deref(), part))
            .collect();
        let what = if layer_parts.is_some() { "those parts have" } else { "the mesh has" };
        ensure!(!parts.is_empty(), "{what} no area to build an octree round");
        let is_separate = parts.len() > 1 && options.separate_parts.unwrap_or(mesh.has_hosts_parts);
        Ok(Self { layer_parts, parts, is_separate })
    }

    pub(super) fn len(&self) -> u32 {
        if self.is_separate { self.parts.len() as u32 } else { 1 }
    }

    /// Whether a lookup needs the point's part.
    pub(super) fn depends_on_part(&self) -> bool {
        self.is_separate || self.layer_parts.is_some()
    }

    /// None if the layer is not on that part.
    pub(super) fn tree_of(&self, part: u32) -> Option<u32> {
        if self.is_separate {
            self.parts.binary_search(&part).ok().map(|tree| tree as u32)
        } else {
            allows(self.layer_parts.as_deref(), part).then_some(0)
        }
    }

    /// Each tree that any of some triangles with area are in, with those triangles in their order.
    pub(super) fn split(&self, mesh: &Mesh, triangles: impl IntoIterator<Item = u32>) -> Vec<(u32, Vec<u32>)> {
        let with_tree = |triangle: u32| Some((self.tree_of(mesh.part_of(triangle as usize))?, triangle));
        let mut sorted: Vec<(u32, u32)> = triangles.into_iter().filter_map(with_tree).collect();
        sorted.sort_by_key(|&(tree, _)| tree);
        sorted.chunk_by(|a, b| a.0 == b.0).map(|own| (own[0].0, own.iter().map(|pair| pair.1).collect())).collect()
    }

    /// Fails if a tree lies on parts both in and outside a set.
    pub(super) fn check_can_keep_to(&self, set: &PartSet) -> Result<()> {
        let inside = self.parts.iter().filter(|&&part| set.contains(part)).count();
        ensure!(inside > 0, "none of the stroke's parts is among its layer's");
        ensure!(
            self.is_separate || inside == self.parts.len(),
            "the stroke keeps to some parts, but the layer's parts share one tree: set its separate_parts"
        );
        Ok(())
    }
}
