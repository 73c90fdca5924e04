//! Changing one sprite's place in the index: leaves split as it comes, and merge as it goes.

use smallvec::SmallVec;

use super::{Crowd, Index};
use crate::sprites::Overflow;
use crate::sprites::entry::Entry;
use crate::sprites::table::Table;
use crate::sprites::volume::Volume;
use crate::tree::{Cell, Cube, Node, Tree};

/// A leaf vector with more entries than this, and than O_max, is edited in place. It is too long for slab masks.
const MIN_PILE: usize = 8;

/// One sprite comes, goes or moves. The table already holds every other sprite.
struct Change<'a> {
    table: &'a Table,
    slot: u32,
    before: Option<&'a Volume>,
    after: Option<&'a Entry>,
    /// Whether it joins leaves that do not hold it yet.
    joins_new_leaves: bool,
}

/// Some of a node's cells, in order.
type CellList = SmallVec<[usize; 32]>;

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
            entry.volume().for_cells(
                &self.rule.grid(cube),
                |_| true,
                |index| {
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
                },
            );
        }
        crowd
    }

    fn apply(&mut self, node: Node, cube: Cube, change: &Change<'_>) {
        let grid = self.rule.grid(cube);
        let (mut left, mut entered) = (CellList::new(), CellList::new());
        let on_surface = |index: usize| self.tree.cell(node, index) != Cell::OffSurface;
        if let Some(volume) = change.before {
            volume.for_cells(&grid, on_surface, |index| left.push(index));
        }
        if let Some(entry) = change.after {
            entry.volume().for_cells(&grid, on_surface, |index| entered.push(index));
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
            Cell::Empty => self.make_cell(cube, Vec::from_iter(change.after)),
            Cell::Leaf(leaf) if self.stays_a_pile(leaf, cube, change) => Cell::Leaf(self.changed_pile(leaf, change)),
            Cell::Leaf(leaf) => {
                let others = self.vectors.slots(leaf).filter(|&slot| slot != change.slot);
                let mut sprites: Vec<&Entry> = others.filter_map(|slot| change.table.at(slot)).collect();
                if let Some(entry) = change.after {
                    sprites.insert(sprites.partition_point(|other| other.rank() < entry.rank()), entry);
                }
                // Released last, so that a vector that did not change is found again in place.
                let cell = self.make_cell(cube, sprites);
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

    /// Whether a leaf is overfull before and after a change, which cannot make it split, and may be edited in place.
    fn stays_a_pile(&self, leaf: u32, cube: Cube, change: &Change<'_>) -> bool {
        self.vectors.is_longer(leaf, MIN_PILE.max(self.rule.options.max_overlap as usize) + 1)
            && change.after.is_none_or(|entry| !self.rule.may_cause_split(cube, entry))
            && self.vectors.may_open(leaf)
    }

    fn changed_pile(&mut self, leaf: u32, change: &Change<'_>) -> u32 {
        let entries = self.vectors.entries(leaf);
        let was_near = change.before.is_some() || !change.joins_new_leaves;
        let old_place = if was_near { entries.find(change.slot) } else { None };
        let is_above = |slot: u32| change.table.at(slot).map(Entry::rank) < change.after.map(Entry::rank);
        let keeps_place = |place: usize| {
            place.checked_sub(1).and_then(|above| entries.get(above)).is_none_or(is_above)
                && !entries.get(place + 1).is_some_and(is_above)
        };
        let is_unchanged =
            if change.after.is_some() { old_place.is_some_and(keeps_place) } else { old_place.is_none() };
        if is_unchanged {
            return leaf;
        }
        let mut pile = self.vectors.open(leaf);
        if let Some(place) = old_place {
            pile.remove(place);
        }
        if change.after.is_some() {
            pile.insert(pile.entries().partition_point(is_above), change.slot);
        }
        pile.close()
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
        // A few of the sprites usually show that it would, so each round looks at twice as many as the one before.
        let mut entries = leaves
            .iter()
            .flat_map(|&leaf| self.vectors.slots(leaf))
            .filter_map(|slot| change.table.at(slot))
            .peekable();
        let (mut sprites, mut round) = (Vec::<&Entry>::new(), self.rule.options.max_overlap as usize + 1);
        while entries.peek().is_some() {
            sprites.extend(entries.by_ref().take(round));
            sprites.sort_unstable_by_key(|entry| entry.id.slot);
            sprites.dedup_by_key(|entry| entry.id.slot);
            let may_grow = self.rule.options.overflow == Overflow::Grow;
            if self.rule.splits(cube, &sprites) || self.rule.overfull(&sprites) && !may_grow {
                return None;
            }
            round = round.saturating_mul(2);
        }
        drop(entries);
        let cell = self.make_cell(cube, sprites);
        leaves.into_iter().for_each(|leaf| self.vectors.release(leaf));
        self.tree.free(node, cube);
        Some(cell)
    }
}
