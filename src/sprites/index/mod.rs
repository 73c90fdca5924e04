//! The tree and the leaf vectors together: which sprites each cell holds (section 5.2).

mod edit;
mod rule;

use glam::Vec3;
pub(super) use rule::{Crowd, Rule};

use super::entry::Entry;
use super::vectors::LeafVectors;
use crate::tree::{Cell, Cube, Node, Tree};
use crate::{Error, Result};

/// Far under what a pointer can address, so that no single edit can cross the rest.
const MAX_BYTES: usize = 1 << 30;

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
        index.fill(Tree::ROOT, Cube::ROOT, sprites, true);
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
        leaf.into_iter().flat_map(|start| self.vectors.slots(start))
    }

    /// With `gives_up`, it stops once the tree is too large, which is then of no use.
    fn fill(&mut self, node: Node, cube: Cube, sprites: &[&Entry], gives_up: bool) {
        for (index, share) in self.rule.distribute(cube, sprites).into_iter().enumerate() {
            let cell = match share {
                Some(_) if gives_up && self.used_bytes() > MAX_BYTES => return,
                Some(mut sprites) => self.make_cell(self.rule.child(cube, index), &mut sprites, gives_up),
                None => Cell::OffSurface,
            };
            self.tree.set(node, index, cell);
        }
    }

    /// A leaf for `sprites`, or a subtree if they are too many.
    fn make_cell(&mut self, cube: Cube, sprites: &mut [&Entry], gives_up: bool) -> Cell {
        if sprites.is_empty() {
            Cell::Empty
        } else if self.rule.splits(cube, sprites) && self.used_bytes() <= MAX_BYTES {
            let node = self.tree.allocate(cube);
            self.fill(node, cube, sprites, gives_up);
            Cell::Child(node)
        } else {
            sprites.sort_unstable_by_key(|entry| entry.rank());
            Cell::Leaf(self.vectors.acquire(sprites.iter().map(|entry| entry.id.slot)))
        }
    }
}
