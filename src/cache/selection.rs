//! Choosing the cells that an update wants, from those that are missed most down, until the atlas is full.
//!
//! A cell's *need* is by how many steps of a level its parent is too coarse for some pixel in it. With a bias of so many steps,
//! a shader reads just the cells whose need is greater. So when the atlas is full, the need that was reached becomes the
//! bias, and the whole view is coarser by the same amount.

use std::collections::BTreeMap;
use std::ops::Range;

use super::demand::Demand;
use super::geometry::Geometry;
use super::residency::{NodeId, Residency};
use super::sheets::Sheets;
use super::texel_set::TEXELS;
use crate::abi::cache::CACHE_LEVEL_STEPS;
use crate::base::parallel;

/// The fronts of every surface are wanted up to this level, which is 26 texels across, even if no view shows them.
const BASE_LEVEL: f32 = 3.0;
/// A shader's request holds for this many updates.
pub(super) const REQUEST_UPDATES: u64 = 16;
/// A level is wanted this much sooner than by a shader, whose derivatives are not exact.
const LEVEL_MARGIN: f32 = 0.05;
/// Rasterizing a cell takes about as long as this many triangles do.
const CELL_COST: usize = 500;

pub(super) struct Surface {
    pub(super) geometry: Geometry,
    /// Its cells of level 0.
    pub(super) roots: Vec<NodeId>,
    /// Whether a tile may hold only one part near any texel.
    pub(super) separates_parts: bool,
}

#[derive(Clone)]
struct Candidate {
    id: NodeId,
    /// Those that want it, in [`Selection::view_lists`].
    views: Range<usize>,
    /// Whether its parent was missed before this update.
    follows_miss: bool,
}

pub(super) struct Selection<'a> {
    pub(super) nodes: &'a mut Residency,
    pub(super) surfaces: &'a BTreeMap<u32, Surface>,
    pub(super) demands: &'a [Demand<'a>],
    pub(super) level_offset: f32,
    pub(super) update: u64,
    /// No cell with this need or less is wanted.
    pub(super) min_bias: u32,
    /// The lookups that may still be spent on filling.
    pub(super) lookups_left: u64,
}

#[derive(Default)]
pub(super) struct Selected {
    pub(super) wanted: Vec<NodeId>,
    /// Those of them that are to get tiles now, each with whether it has been missed.
    pub(super) admitted: Vec<(NodeId, bool)>,
    /// How many others have none.
    pub(super) waiting: usize,
    /// The places that all of them take. A cell that has not been rasterized counts as one.
    pub(super) places: usize,
    pub(super) bias: u32,
    pub(super) lookups_left: u64,
}

/// The candidates of each need.
#[derive(Default)]
struct Queue {
    by_need: BTreeMap<u32, Vec<Candidate>>,
    view_lists: Vec<u32>,
}

impl Selection<'_> {
    pub(super) fn run(mut self) -> Selected {
        let (mut selected, mut queue) = (Selected { bias: self.min_bias, ..Selected::default() }, Queue::default());
        let mut views: Vec<u32> = (0..self.demands.len() as u32).collect();
        let surface_of = |view: &u32| self.demands[*view as usize].surface();
        views.sort_by_key(surface_of);
        for (&index, surface) in self.surfaces {
            let range = views.partition_point(|view| surface_of(view) < index)
                ..views.partition_point(|view| surface_of(view) <= index);
            let roots = surface.roots.iter().map(|&id| Candidate { id, views: range.clone(), follows_miss: false });
            queue.by_need.entry(u32::MAX).or_default().extend(roots);
        }
        queue.view_lists = views;
        while let Some((need, candidates)) = queue.by_need.pop_last() {
            if !self.accept(&candidates, need == u32::MAX, &mut selected) {
                selected.bias = need;
                break;
            }
            if need > CACHE_LEVEL_STEPS + self.min_bias {
                self.split(&candidates);
                candidates.iter().for_each(|parent| self.add_children(parent, need, &mut queue));
            }
        }
        Selected { lookups_left: self.lookups_left, ..selected }
    }

    fn places(&self, candidates: &[Candidate]) -> usize {
        candidates.iter().map(|own| self.nodes[own.id].sheets.as_ref().map_or(1, Sheets::places)).sum()
    }

    /// Wants all of some candidates, unless they do not fit. The roots fit, and never wait.
    fn accept(&mut self, candidates: &[Candidate], are_roots: bool, selected: &mut Selected) -> bool {
        let room = self.nodes.pages.places().saturating_sub(selected.places);
        let missing: Vec<NodeId> =
            candidates.iter().map(|own| own.id).filter(|&id| self.nodes[id].tiles.is_none()).collect();
        let mut admitted = 0;
        while admitted < missing.len() && (are_roots || self.lookups_left > 0 && self.places(candidates) <= room) {
            let count = if are_roots { u64::MAX } else { self.lookups_left.div_ceil(TEXELS as u64) };
            let batch = &missing[admitted..][..count.min((missing.len() - admitted) as u64) as usize];
            self.rasterize(batch);
            for &id in batch {
                if are_roots || self.lookups_left > 0 {
                    // An empty cell counts for something too, so that the work of finding such cells is bounded.
                    let lookups = self.nodes[id].sheets.as_ref().map_or(0, Sheets::lookups).max(1);
                    (self.lookups_left, admitted) = (self.lookups_left.saturating_sub(lookups), admitted + 1);
                }
            }
        }
        let places = self.places(candidates);
        if places > room && !are_roots {
            return false;
        }
        selected.places += places;
        for &Candidate { id, follows_miss, .. } in candidates {
            let node = &mut self.nodes[id];
            if node.tiles.is_none() {
                let was_missed = follows_miss || node.missed_at != 0 && node.missed_at + 1 == self.update;
                if admitted > 0 {
                    admitted -= 1;
                    selected.admitted.push((id, was_missed));
                    node.missed_at = if was_missed { self.update } else { 0 };
                } else {
                    selected.waiting += 1;
                    node.missed_at = self.update;
                }
            }
            node.wanted_at = self.update;
            selected.wanted.push(id);
        }
        true
    }

    /// Does something for each of some nodes' cells, on all cores if it is worth that.
    fn for_cells<T: Send>(
        &self,
        ids: &[NodeId],
        work: impl Fn(&Surface, &super::cell::Cell) -> T + Sync + Send,
    ) -> Vec<T> {
        let (nodes, surfaces) = (&*self.nodes, self.surfaces);
        let cost = ids.iter().map(|&id| CELL_COST + nodes[id].cell.triangles.len()).sum();
        parallel::map(ids, cost, |&id| work(&surfaces[&nodes[id].cell.key.surface], &nodes[id].cell))
    }

    fn rasterize(&mut self, ids: &[NodeId]) {
        let ids: Vec<NodeId> = ids.iter().copied().filter(|&id| self.nodes[id].sheets.is_none()).collect();
        let all = self.for_cells(&ids, |surface, cell| Sheets::new(&surface.geometry, cell, surface.separates_parts));
        ids.into_iter().zip(all).for_each(|(id, sheets)| self.nodes[id].sheets = Some(sheets));
    }

    /// Finds the children of the candidates that have been rasterized. Those of the others would have to wait anyway.
    fn split(&mut self, candidates: &[Candidate]) {
        let is_due = |&id: &NodeId| {
            let node = &self.nodes[id];
            let last_level = self.surfaces[&node.cell.key.surface].geometry.grid.last_level;
            node.children.is_none() && node.sheets.is_some() && node.cell.key.level < last_level
        };
        let ids: Vec<NodeId> = candidates.iter().map(|own| own.id).filter(is_due).collect();
        for (&id, cells) in ids.iter().zip(self.for_cells(&ids, |surface, cell| cell.children(&surface.geometry))) {
            self.nodes[id].children = Some(cells.into_iter().map(|cell| self.nodes.add(cell)).collect());
        }
    }

    fn add_children(&self, parent: &Candidate, parent_need: u32, queue: &mut Queue) {
        let geometry = &self.surfaces[&self.nodes[parent.id].cell.key.surface].geometry;
        for &id in self.nodes.children(parent.id) {
            let (node, first_view) = (&self.nodes[id], queue.view_lists.len());
            let need_for = |level: f32| {
                // No level past the last is read, but with a bias those before it are.
                let level = level.min(2.0 * geometry.grid.last_level as f32);
                ((level + 1.0 - node.cell.key.level as f32) * CACHE_LEVEL_STEPS as f32).ceil() as u32
            };
            let request = node.requested.filter(|(update, _)| self.update - update < REQUEST_UPDATES);
            let request_need = request.map_or(0, |(_, level)| need_for(level));
            let mut need = request_need.max(if node.cell.key.back { 0 } else { need_for(BASE_LEVEL) });
            for place in parent.views.clone() {
                let view = queue.view_lists[place];
                let level = self.demands[view as usize].level(geometry, &node.cell) + self.level_offset + LEVEL_MARGIN;
                if need_for(level) > self.min_bias {
                    need = need.max(need_for(level));
                    queue.view_lists.push(view);
                }
            }
            let need = need.min(parent_need - CACHE_LEVEL_STEPS);
            if need > self.min_bias {
                // A shader asks for a tile only once it has missed it.
                let follows_miss = self.nodes[parent.id].missed_at == self.update || request_need >= need;
                let views = first_view..queue.view_lists.len();
                queue.by_need.entry(need).or_default().push(Candidate { id, views, follows_miss });
            }
        }
    }
}
