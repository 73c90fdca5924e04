//! Passing a batch of edits down the cells of the MIP levels. Nodes that are left with few sprites merge on the way.

use super::Pyramid;
use super::cells::{CHILDREN, Cells, Content, Leaf};
use super::rule::{Member, bits, children_near};
use crate::sprites::table::Table;
use crate::sprites::volume::Volume;

/// A sprite comes or goes. One that changes does both.
#[derive(Clone, Copy)]
struct Change<'a> {
    member: Member,
    volume: &'a Volume,
    comes: bool,
}

/// The cells that a batch has reached.
#[derive(Default)]
struct Reached {
    leaves: Vec<usize>,
    nodes: Vec<usize>,
}

impl Pyramid {
    /// Gives the cells their current sprites. Returns the leaves and the nodes that must be laid out again.
    pub(super) fn apply_pending(&mut self, table: &Table) -> (Vec<usize>, Vec<usize>) {
        let mut pending = std::mem::take(&mut self.pending);
        let mut changes = Vec::with_capacity(2 * pending.slots.len());
        for (slot, before) in &pending.slots {
            if let Some(volume) = before {
                let member = Member { slot: *slot, width: self.rule.width(volume), moves: false };
                changes.push(Change { member, volume, comes: false });
            }
            if let Some(entry) = table.at(*slot) {
                changes.push(Change { member: self.rule.member(entry), volume: &entry.volume, comes: true });
            }
        }
        let mut reached = Reached::default();
        self.apply(Cells::ROOT, &changes, &pending, &mut reached);
        pending.clear();
        self.pending = pending;
        (reached.leaves, reached.nodes)
    }

    fn apply(&mut self, index: usize, changes: &[Change<'_>], pending: &Pending, reached: &mut Reached) {
        if changes.is_empty() {
            return;
        }
        let cube = self.cells.states[index].cube;
        let members =
            |comes: bool| changes.iter().filter(move |change| change.comes == comes).map(|change| change.member);
        if let Content::Node(node) = &mut self.cells.states[index].content {
            let [came, went] = [true, false].map(|comes| self.rule.counts(cube, members(comes)));
            node.counts.all = node.counts.all + came.all - went.all;
            node.counts.small = node.counts.small + came.small - went.small;
            if !self.rule.splits(cube, node.counts) {
                self.merge(index);
            }
        }
        match &mut self.cells.states[index].content {
            Content::Leaf(leaf) => {
                leaf.members.retain(|member| !pending.has(member.slot));
                leaf.members.extend(members(true));
                reached.leaves.push(index);
            }
            Content::Node(node) => {
                let grid = self.rule.grid(cube);
                let mut of_child: [Vec<Change<'_>>; CHILDREN] = Default::default();
                node.strays.retain(|member| !pending.has(member.slot));
                for &change in changes {
                    let children = children_near(&grid, change.volume);
                    bits(children).for_each(|child| of_child[child].push(change));
                    if children == 0 && change.comes {
                        node.strays.push(change.member);
                    }
                }
                reached.nodes.push(index);
                for (child, changes) in node.children().zip(of_child) {
                    self.apply(child, &changes, pending, reached);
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
        self.cells.states[index].content = Content::Leaf(Leaf { members, ..Leaf::default() });
    }

    /// Frees all that lies under a cell, and collects its sprites. The cell keeps its own tiles.
    fn dissolve(&mut self, index: usize, members: &mut Vec<Member>) {
        match self.cells.take(index) {
            Content::Leaf(leaf) => members.extend(self.cells.clear_leaf(leaf)),
            Content::Node(node) => {
                for child in node.children() {
                    self.dissolve(child, members);
                    self.tiles.free(self.cells.tiles(child));
                }
                self.cells.free_children(self.cells.states[index].cube, node.first_child);
                members.extend(node.strays);
            }
        }
    }
}

/// The slots that were edited since the last update.
#[derive(Clone, Debug, Default)]
pub(super) struct Pending {
    /// Each with the volume that it had then.
    slots: Vec<(u32, Option<Volume>)>,
    /// For every slot, whether it is among them.
    flags: Vec<bool>,
}

impl Pending {
    pub(super) fn note(&mut self, slot: u32, before: Option<&Volume>) {
        self.flags.resize(self.flags.len().max(slot as usize + 1), false);
        if !std::mem::replace(&mut self.flags[slot as usize], true) {
            self.slots.push((slot, before.copied()));
        }
    }

    fn has(&self, slot: u32) -> bool {
        self.flags.get(slot as usize) == Some(&true)
    }

    fn clear(&mut self) {
        self.slots.drain(..).for_each(|(slot, _)| self.flags[slot as usize] = false);
    }
}
