//! The tree and the leaf vectors together: which sprites each cell holds (section 5.2).

mod edit;
mod rule;
mod slabs;

use glam::Vec3;
pub(super) use rule::{Crowd, Rule};

use super::entry::Entry;
use super::vectors::LeafVectors;
use crate::tree::{Cell, Cube, Node, Tree};
use crate::{Error, Result};

/// It is far under what a pointer can address, so that no single edit can go from under it to beyond that.
const MAX_BYTES: usize = 1 << 30;

/// What to do once the tree has passed [`MAX_BYTES`].
#[derive(Clone, Copy, PartialEq)]
enum OnLimit {
    /// Stop at once. The tree is incomplete, and must be dropped.
    Abandon,
    /// Stop splitting. The tree is correct, with longer leaves.
    KeepLeaves,
}

#[derive(Clone, Debug)]
pub(super) struct Index {
    pub(super) rule: Rule,
    pub(super) tree: Tree,
    pub(super) vectors: LeafVectors,
}

impl Index {
    /// Builds the index of `sprites`. It is fastest if they are in the order of their slots.
    pub(super) fn build(rule: Rule, sprites: &[&Entry]) -> Result<Self> {
        let mut index = Self { tree: Tree::new(rule.options.node_size), vectors: LeafVectors::default(), rule };
        index.fill(Tree::ROOT, Cube::ROOT, sprites, OnLimit::Abandon);
        index.check_room()?;
        Ok(index)
    }

    pub(super) fn used_bytes(&self) -> usize {
        self.tree.used_bytes() + self.vectors.used_bytes()
    }

    pub(super) fn check_room(&self) -> Result<()> {
        if self.used_bytes() > MAX_BYTES {
            return Err(Error::Limit(format!("a layer's tree may take at most {} GiB", MAX_BYTES >> 30)));
        }
        Ok(())
    }

    /// The slots in the leaf that holds `point`, from the top sprite down.
    pub(super) fn slots_at(&self, point: Vec3) -> impl Iterator<Item = u32> {
        let leaf = self.rule.domain.address(point).and_then(|address| self.tree.lookup(address));
        leaf.into_iter().flat_map(|leaf| self.vectors.slots(leaf))
    }

    /// Makes all the cells of a new node.
    fn fill(&mut self, node: Node, cube: Cube, sprites: &[&Entry], on_limit: OnLimit) {
        for (index, in_cell) in self.rule.distribute(cube, sprites).into_iter().enumerate() {
            let cell = match in_cell {
                Some(_) if on_limit == OnLimit::Abandon && self.used_bytes() > MAX_BYTES => return,
                Some(mut sprites) => self.make_cell(self.rule.child(cube, index), &mut sprites, on_limit),
                None => Cell::OffSurface,
            };
            self.tree.set(node, index, cell);
        }
    }

    /// A leaf for `sprites`, or a subtree if they are too many.
    fn make_cell(&mut self, cube: Cube, sprites: &mut [&Entry], on_limit: OnLimit) -> Cell {
        if sprites.is_empty() {
            Cell::Empty
        } else if self.rule.splits(cube, sprites) && self.used_bytes() <= MAX_BYTES {
            let node = self.tree.allocate(cube);
            self.fill(node, cube, sprites, on_limit);
            Cell::Child(node)
        } else {
            sprites.sort_unstable_by_key(|entry| entry.rank());
            let slabs = slabs::masks(&self.rule, cube, sprites);
            Cell::Leaf(self.vectors.acquire(slabs, sprites.iter().map(|entry| entry.id.slot)))
        }
    }
}
