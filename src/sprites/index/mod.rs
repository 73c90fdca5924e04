//! The tree and the leaf vectors together: which sprites each cell holds (section 5.2).

mod edit;
mod rule;
mod slabs;

use glam::Vec3;
pub(super) use rule::{Crowd, Rule};
use smallvec::SmallVec;

use super::entry::Entry;
use super::vectors::{LeafVectors, SlabMasks};
use crate::base::{parallel, progress};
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

/// Up to this many nodes are planned together, on all cores.
const BATCH: usize = 512;
/// A batch also ends once its nodes have this many sprites in all, since each may go into every one of a node's cells.
const BATCH_SPRITES: usize = 1 << 19;
/// Finding the surface in a node takes about as long as this many of its sprites do.
const NODE_COST: usize = 100;

/// A new node, whose cells are still empty.
struct Unfilled<'a> {
    node: Node,
    cube: Cube,
    sprites: Vec<&'a Entry>,
    /// The fraction of the whole build that lies in it.
    weight: f32,
}

/// What a cell is to be.
enum Plan<'a> {
    Ready(Cell),
    Leaf(Option<SlabMasks>, SmallVec<[u32; 8]>),
    Node(Vec<&'a Entry>),
}

impl Plan<'_> {
    fn sprite_count(&self) -> usize {
        match self {
            Self::Ready(_) => 0,
            Self::Leaf(_, slots) => slots.len(),
            Self::Node(sprites) => sprites.len(),
        }
    }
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
        let root = Unfilled { node: Tree::ROOT, cube: Cube::ROOT, sprites: sprites.to_vec(), weight: 1.0 };
        index.fill(vec![root], OnLimit::Abandon);
        index.check_room()?;
        index.tree.shrink_to_fit();
        index.vectors.shrink_to_fit();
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

    /// Makes all the cells of new nodes, and of those that they need in turn.
    fn fill(&mut self, mut unfilled: Vec<Unfilled<'_>>, on_limit: OnLimit) {
        while !unfilled.is_empty() && (on_limit == OnLimit::KeepLeaves || self.used_bytes() <= MAX_BYTES) {
            let sizes = unfilled.iter().rev().take(BATCH).map(|node| node.sprites.len());
            let batch = unfilled.split_off(unfilled.len() - parallel::batch_length(sizes, BATCH_SPRITES));
            let cost = batch.iter().map(|node| NODE_COST + node.sprites.len()).sum();
            let plans = parallel::map(&batch, cost, |node| {
                let cells = self.rule.distribute(node.cube, &node.sprites).into_iter().enumerate();
                Vec::from_iter(cells.map(|(index, sprites)| match sprites {
                    Some(sprites) => self.plan(self.rule.child(node.cube, index), sprites),
                    None => Plan::Ready(Cell::OffSurface),
                }))
            });
            for (Unfilled { node, cube, weight, .. }, plans) in batch.into_iter().zip(plans) {
                let (first_child, planned) = (unfilled.len(), plans.iter().map(Plan::sprite_count).sum::<usize>());
                for (index, plan) in plans.into_iter().enumerate() {
                    let cell = self.carry_out(plan, self.rule.child(cube, index), &mut unfilled);
                    self.tree.set(node, index, cell);
                }
                for child in &mut unfilled[first_child..] {
                    child.weight = weight * child.sprites.len() as f32 / planned as f32;
                }
            }
            if on_limit == OnLimit::Abandon {
                progress::report("building the tree", 1.0 - unfilled.iter().map(|node| node.weight).sum::<f32>());
            }
        }
    }

    /// A leaf for `sprites`, or a subtree if they are too many.
    fn make_cell(&mut self, cube: Cube, sprites: Vec<&Entry>) -> Cell {
        let mut unfilled = Vec::new();
        let cell = self.carry_out(self.plan(cube, sprites), cube, &mut unfilled);
        self.fill(unfilled, OnLimit::KeepLeaves);
        cell
    }

    fn plan<'a>(&self, cube: Cube, mut sprites: Vec<&'a Entry>) -> Plan<'a> {
        if sprites.is_empty() {
            Plan::Ready(Cell::Empty)
        } else if self.rule.splits(cube, &sprites) && self.used_bytes() <= MAX_BYTES {
            Plan::Node(sprites)
        } else {
            sprites.sort_unstable_by_key(|entry| entry.rank());
            Plan::Leaf(slabs::masks(&self.rule, cube, &sprites), sprites.iter().map(|entry| entry.id.slot).collect())
        }
    }

    /// A new node is added to `unfilled`.
    fn carry_out<'a>(&mut self, plan: Plan<'a>, cube: Cube, unfilled: &mut Vec<Unfilled<'a>>) -> Cell {
        match plan {
            Plan::Ready(cell) => cell,
            Plan::Leaf(masks, slots) => Cell::Leaf(self.vectors.acquire(masks, slots.iter().copied())),
            Plan::Node(sprites) => {
                let node = self.tree.allocate(cube);
                unfilled.push(Unfilled { node, cube, sprites, weight: 0.0 });
                Cell::Child(node)
            }
        }
    }
}
