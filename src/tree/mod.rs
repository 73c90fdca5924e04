//! The N³-tree (Lefebvre, Hornus and Neyret, All-Purpose Texture Sprites, section 4).
//!
//! A node is N³ cells in one pool of 32-bit words. A pointer is an index into that pool, so the
//! pool grows without any being rewritten. What a leaf's payload means is up to the tree's user.
#![forbid(unsafe_code)]

mod node_size;
mod space;

use glam::UVec3;
pub use node_size::NodeSize;
pub(crate) use space::{Cube, Domain, Grid};

use crate::abi::tree::{ADDRESS_BITS, CHILD, FIRST_PAYLOAD, OFF_SURFACE};
use crate::base::pool::{Contents, Pool, PoolId};

/// A node, as the pool index of its first cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node(u32);

impl Node {
    /// Its place among the nodes of its tree.
    pub(crate) fn number(self, size: NodeSize) -> usize {
        self.0 as usize / size.cells()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cell {
    Empty,
    /// Empty for good, because the surface does not touch it.
    OffSurface,
    /// A payload below 2³¹ − 2.
    Leaf(u32),
    Child(Node),
}

impl Cell {
    pub(crate) fn encode(self) -> u32 {
        match self {
            Self::Empty => 0,
            Self::OffSurface => OFF_SURFACE,
            Self::Leaf(payload) => payload + FIRST_PAYLOAD,
            Self::Child(node) => node.0 | CHILD,
        }
    }

    fn decode(word: u32) -> Self {
        match word {
            0 => Self::Empty,
            OFF_SURFACE => Self::OffSurface,
            CHILD.. => Self::Child(Node(word - CHILD)),
            _ => Self::Leaf(word - FIRST_PAYLOAD),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    size: NodeSize,
    pool: Pool<u32>,
    free: Vec<Node>,
    nodes_at_depth: [u32; ADDRESS_BITS as usize],
}

impl Tree {
    pub(crate) const ROOT: Node = Node(0);

    /// A tree whose root has only empty cells.
    pub(crate) fn new(size: NodeSize) -> Self {
        let mut tree = Self { size, pool: Pool::default(), free: Vec::new(), nodes_at_depth: [0; _] };
        tree.allocate(Cube::ROOT);
        tree
    }

    /// A node of empty cells for `cube`, in the place of a freed one if there is any.
    pub(crate) fn allocate(&mut self, cube: Cube) -> Node {
        let node = self.free.pop().unwrap_or(Node(self.pool.len() as u32));
        let first = node.0 as usize;
        self.pool.write(first..first + self.size.cells()).fill(Cell::Empty.encode());
        self.nodes_at_depth[cube.depth() as usize] += 1;
        node
    }

    /// Frees a node that has no children, and that nothing points to any more.
    pub(crate) fn free(&mut self, node: Node, cube: Cube) {
        self.free.push(node);
        self.nodes_at_depth[cube.depth() as usize] -= 1;
    }

    pub(crate) fn cell(&self, node: Node, index: usize) -> Cell {
        Cell::decode(self.pool[node.0 as usize + index])
    }

    pub(crate) fn cells(&self, node: Node) -> impl Iterator<Item = Cell> {
        (0..self.size.cells()).map(move |index| self.cell(node, index))
    }

    pub(crate) fn set(&mut self, node: Node, index: usize, cell: Cell) {
        if self.cell(node, index) != cell {
            self.pool.set(node.0 as usize + index, cell.encode());
        }
    }

    /// The payload of the leaf that holds `address` (Figure 5, in integers).
    pub(crate) fn lookup(&self, address: UVec3) -> Option<u32> {
        let bits = self.size.bits();
        let (mut node, mut shift) = (Self::ROOT, ADDRESS_BITS);
        loop {
            shift -= bits;
            let at = (address >> shift) & (self.size.side() - 1);
            match self.cell(node, (at.x | at.y << bits | at.z << (2 * bits)) as usize) {
                Cell::Child(child) => node = child,
                Cell::Leaf(payload) => return Some(payload),
                Cell::Empty | Cell::OffSurface => return None,
            }
        }
    }

    /// The number of nodes on the longest path from the root.
    pub(crate) fn depth(&self) -> u32 {
        self.nodes_at_depth.iter().take_while(|&&count| count > 0).count() as u32
    }

    pub(crate) fn node_count(&self) -> usize {
        self.pool.len() / self.size.cells() - self.free.len()
    }

    pub(crate) fn used_bytes(&self) -> usize {
        self.node_count() * self.size.cells() * size_of::<u32>()
    }

    pub(crate) fn contents(&self, id: impl Into<PoolId>) -> Contents<'_> {
        self.pool.contents(id)
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.pool.shrink_to_fit();
    }

    pub(crate) fn mark_clean(&mut self) {
        self.pool.mark_clean();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_deepest_cells_are_told_apart() {
        for size in [NodeSize::Two, NodeSize::Four, NodeSize::Eight] {
            let mut tree = Tree::new(size);
            let (mut node, mut cube) = (Tree::ROOT, Cube::ROOT);
            let last = size.cells() - 1;
            for _ in 1..size.max_depth() {
                cube = cube.child(size, last);
                let child = tree.allocate(cube);
                tree.set(node, last, Cell::Child(child));
                node = child;
            }
            tree.set(node, last, Cell::Leaf(0));
            tree.set(node, last - 1, Cell::Leaf(7));

            let corner = UVec3::splat((1 << ADDRESS_BITS) - 1);
            assert_eq!(tree.depth(), size.max_depth());
            assert_eq!(tree.lookup(corner), Some(0));
            assert_eq!(tree.lookup(corner - UVec3::X), Some(7));
            assert_eq!(tree.lookup(corner - UVec3::Y), None);
        }
    }

    #[test]
    fn a_freed_node_is_reused_and_comes_back_empty() {
        let mut tree = Tree::new(NodeSize::Four);
        let cube = Cube::ROOT.child(NodeSize::Four, 0);
        let first = tree.allocate(cube);
        tree.set(first, 3, Cell::Leaf(1));
        tree.free(first, cube);
        assert_eq!((tree.node_count(), tree.depth()), (1, 1));
        assert_eq!(tree.allocate(cube), first);
        assert!(tree.cells(first).all(|cell| cell == Cell::Empty));
    }
}
