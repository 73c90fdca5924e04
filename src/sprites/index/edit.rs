//! Changing one sprite's place in the index: leaves split as it comes, and merge as it goes.

use super::{Crowd, Index, OnLimit};
use crate::sprites::Overflow;
use crate::sprites::entry::Entry;
use crate::sprites::table::Table;
use crate::sprites::volume::Volume;
use crate::tree::{Cell, Cube, Node, Tree};

/// One sprite comes, goes or moves. The table already holds every other sprite.
struct Change<'a> {
    table: &'a Table,
    slot: u32,
    before: Option<&'a Volume>,
    after: Option<&'a Entry>,
    /// Whether it joins leaves that do not hold it yet.
    joins_new_leaves: bool,
}

impl Index {
    /// Takes the sprite in `slot` out of the cells of `before`, and puts it in those of `after`.
    /// Leaves that end up as they were are not written.
    pub(in crate::sprites) fn replace(
        &mut self,
        table: &Table,
        slot: u32,
        before: Option<&Volume>,
        after: Option<&Entry>,
    ) {
        self.apply(Tree::ROOT, Cube::ROOT, &Change { table, slot, before, after, joins_new_leaves: true });
    }

    /// Moves a sprite to its new rank in the leaves that hold it.
    pub(in crate::sprites) fn reorder(&mut self, table: &Table, entry: &Entry) {
        let change = Change { table, slot: entry.id.slot, before: None, after: Some(entry), joins_new_leaves: false };
        self.apply(Tree::ROOT, Cube::ROOT, &change);
    }

    /// The first crowd that adding `entry` would cause, not counting the slots in `absent`.
    pub(in crate::sprites) fn crowd_with<'a>(
        &self,
        table: &'a Table,
        entry: &'a Entry,
        absent: &[u32],
    ) -> Option<Crowd<'a>> {
        let mut pending = vec![(Tree::ROOT, Cube::ROOT)];
        let mut crowd = None;
        while let (None, Some((node, cube))) = (&crowd, pending.pop()) {
            entry.volume.for_cells(&self.rule.grid(cube), |index| {
                let cube = self.rule.child(cube, index);
                match self.tree.cell(node, index) {
                    Cell::Child(child) => pending.push((child, cube)),
                    Cell::Leaf(leaf) if crowd.is_none() => {
                        let stays = |slot: &u32| *slot != entry.id.slot && !absent.contains(slot);
                        let others = self.vectors.slots(leaf).filter(stays).filter_map(|slot| table.at(slot));
                        crowd = self.rule.crowd(cube, others.chain([entry]).collect());
                    }
                    _ => {}
                }
            });
        }
        crowd
    }

    fn apply(&mut self, node: Node, cube: Cube, change: &Change<'_>) {
        let grid = self.rule.grid(cube);
        let (mut left, mut entered) = (Vec::new(), Vec::new());
        if let Some(volume) = change.before {
            volume.for_cells(&grid, |index| left.push(index));
        }
        if let Some(entry) = change.after {
            entry.volume.for_cells(&grid, |index| entered.push(index));
        }
        let only_left = left.iter().filter(|index| entered.binary_search(index).is_err());
        for &index in only_left.chain(&entered) {
            let change = Change {
                before: if left.binary_search(&index).is_ok() { change.before } else { None },
                after: if entered.binary_search(&index).is_ok() { change.after } else { None },
                ..*change
            };
            let cell = self.changed_cell(self.tree.cell(node, index), self.rule.child(cube, index), &change);
            self.tree.set(node, index, cell);
        }
    }

    fn changed_cell(&mut self, cell: Cell, cube: Cube, change: &Change<'_>) -> Cell {
        match cell {
            Cell::OffSurface => cell,
            Cell::Empty if !change.joins_new_leaves => cell,
            Cell::Leaf(leaf)
                if !change.joins_new_leaves && self.vectors.slots(leaf).all(|slot| slot != change.slot) =>
            {
                cell
            }
            Cell::Empty => self.make_cell(cube, { change.after }.as_mut_slice(), OnLimit::KeepLeaves),
            Cell::Leaf(leaf) => {
                let others = self.vectors.slots(leaf).filter(|&slot| slot != change.slot);
                let mut sprites: Vec<&Entry> = others.filter_map(|slot| change.table.at(slot)).collect();
                if let Some(entry) = change.after {
                    sprites.insert(sprites.partition_point(|other| other.rank() < entry.rank()), entry);
                }
                // Released last, so that a vector that did not change is found again in place.
                let cell = self.make_cell(cube, &mut sprites, OnLimit::KeepLeaves);
                self.vectors.release(leaf);
                cell
            }
            Cell::Child(node) => {
                self.apply(node, cube, change);
                // Only a sprite that leaves can make room for a merge.
                if change.before.is_some() { self.merge(node, cube, change).unwrap_or(cell) } else { cell }
            }
        }
    }

    /// Turns a node of leaves back into one leaf, if that leaf would not split.
    fn merge(&mut self, node: Node, cube: Cube, change: &Change<'_>) -> Option<Cell> {
        let mut leaves = Vec::new();
        for cell in self.tree.cells(node) {
            match cell {
                Cell::Child(_) => return None,
                Cell::Leaf(leaf) => leaves.push(leaf),
                Cell::Empty | Cell::OffSurface => {}
            }
        }
        let mut sprites: Vec<&Entry> = Vec::new();
        for &leaf in &leaves {
            sprites.extend(self.vectors.slots(leaf).filter_map(|slot| change.table.at(slot)));
            sprites.sort_by_key(|entry| entry.rank());
            sprites.dedup_by_key(|entry| entry.id);
            let may_grow = self.rule.options.overflow == Overflow::Grow;
            if self.rule.overfull(&sprites) && (!may_grow || self.rule.splits(cube, &sprites)) {
                return None;
            }
        }
        if self.rule.splits(cube, &sprites) {
            return None;
        }
        let cell = self.make_cell(cube, &mut sprites, OnLimit::KeepLeaves);
        leaves.into_iter().for_each(|leaf| self.vectors.release(leaf));
        self.tree.free(node, cube);
        Some(cell)
    }
}
