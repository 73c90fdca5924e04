//! Passing a batch of edits down the cells of the MIP levels. Nodes that are left with few sprites merge on the way.

use std::sync::Arc;

use super::Pyramid;
use super::cells::{CHILDREN, Cells, Content, Reached};
use super::change::Change;
use super::member::{Flags, Member};
use super::members::Members;
use super::part_roots::RootPlan;
use super::rule::{bits, children_near};
use crate::sprites::entry::{Entry, Extent};
use crate::sprites::table::Table;

impl Pyramid {
    /// Gives the cells their current sprites. Returns those that must be laid out again, or none if the parts' roots would
    /// hold too many, and the levels must be dropped.
    pub(super) fn apply_pending(&mut self, table: &Table) -> Option<Reached> {
        let mut pending = std::mem::take(&mut self.pending);
        let mut changes = Vec::with_capacity(2 * pending.slots.len());
        for (slot, before) in &pending.slots {
            if let Some(Extent { volume, parts }) = before {
                let member = Member { slot: *slot, width: self.rule.width(volume), flags: Flags::default() };
                changes.push(Change { member, volume: *volume, parts: parts.as_deref(), added: None });
            }
            changes.extend(table.at(*slot).map(|entry| self.addition(entry)));
        }
        let mut reached = Reached::default();
        self.apply_to_parts(table, &changes, &mut reached)?;
        changes.retain(|change| change.parts.is_none());
        self.apply(Cells::ROOT, &changes, &mut reached);
        pending.clear();
        self.pending = pending;
        Some(reached)
    }

    pub(super) fn addition<'a>(&self, entry: &'a Entry) -> Change<'a> {
        let parts = entry.parts().map(Arc::as_ref);
        Change { member: self.rule.member(entry), volume: entry.volume(), parts, added: Some(entry) }
    }

    /// Makes, changes and frees the roots of the parts that some sprite keeps to. Fails as [`Self::apply_pending`] does.
    pub(super) fn apply_to_parts(
        &mut self,
        table: &Table,
        changes: &[Change<'_>],
        reached: &mut Reached,
    ) -> Option<()> {
        for (part, plan) in self.part_roots.plan(&self.rule, table, changes)? {
            match plan {
                RootPlan::Make { members, own_sprites } => {
                    let root = self.cells.add_root(part, members);
                    self.part_roots.set(&mut self.cells, part, root, own_sprites);
                    reached.leaves.push(root);
                }
                RootPlan::Change { root, changes, own_sprites } => {
                    self.part_roots.set(&mut self.cells, part, root, own_sprites);
                    self.apply(root, &changes, reached);
                }
                RootPlan::Free { root } => {
                    self.dissolve(root, &mut Vec::new());
                    self.cells.free_root(root);
                    self.part_roots.remove(&mut self.cells, part);
                }
            }
        }
        Some(())
    }

    fn apply(&mut self, index: usize, changes: &[Change<'_>], reached: &mut Reached) {
        if changes.is_empty() {
            return;
        }
        let cube = self.cells.states[index].place.cube;
        if let Content::Node(node) = &mut self.cells.states[index].content {
            let [added, removed] = [true, false].map(|is_added| {
                let changes = changes.iter().filter(|change| change.added.is_some() == is_added);
                self.rule.counts(cube, changes.map(|change| change.member))
            });
            node.counts.all = node.counts.all + added.all - removed.all;
            node.counts.small = node.counts.small + added.small - removed.small;
            if !self.rule.splits(cube, node.counts.load()) {
                self.merge(index);
            }
        }
        match &mut self.cells.states[index].content {
            Content::Leaf(leaf) => {
                self.cells.member_count -= leaf.members.len();
                changes.iter().for_each(|change| change.apply_to(&mut leaf.members));
                self.cells.member_count += leaf.members.len();
                if let Some(planes) = &mut leaf.planes {
                    for change in changes {
                        match change.added {
                            Some(entry) if !change.member.flags.fills_space => planes.add(entry),
                            Some(_) => {}
                            None => planes.remove(change.member.slot),
                        }
                    }
                }
                leaf.planes.take_if(|planes| !planes.is_worth_keeping(leaf.members.len()));
                reached.leaves.push(index);
            }
            Content::Node(node) => {
                let grid = self.rule.grid(cube);
                let mut of_child: [Vec<Change<'_>>; CHILDREN] = Default::default();
                for &change in changes {
                    let children = children_near(&grid, &change.volume) & node.on_surface;
                    bits(children).for_each(|child| of_child[child].push(change));
                    match (children, change.added) {
                        (0, Some(_)) => node.outliers.insert(change.member),
                        (0, None) => node.outliers.remove(change.member.slot, change.member.width),
                        _ => {}
                    }
                }
                reached.nodes.push(index);
                for (child, changes) in node.children().zip(of_child) {
                    self.apply(child, &changes, reached);
                }
            }
        }
    }

    /// Makes a node a leaf with the sprites of all its descendants.
    fn merge(&mut self, index: usize) {
        let mut members = Vec::new();
        self.dissolve(index, &mut members);
        members.sort_unstable_by_key(|member| member.slot);
        members.dedup_by_key(|member| member.slot);
        self.cells.make_leaf(index, Members::Scanned(members));
    }

    /// Frees all that lies under a cell, and collects its sprites. The cell keeps its own tiles.
    fn dissolve(&mut self, index: usize, members: &mut Vec<Member>) {
        match self.cells.take(index) {
            Content::Leaf(leaf) => members.extend(self.cells.clear_leaf(leaf).iter()),
            Content::Node(node) => {
                for child in node.children() {
                    self.dissolve(child, members);
                    self.tiles.free(self.cells.tiles(child));
                }
                self.cells.free_children(self.cells.states[index].place.cube, node.first_child);
                members.extend(node.outliers.iter());
            }
        }
    }
}
