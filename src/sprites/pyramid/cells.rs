//! The cells of the MIP levels: their two words on the device, and what the CPU keeps beside them.

use std::ops::Range;

use super::list::Lists;
use super::member::{Flags, Member};
use super::members::Members;
use super::outliers::Outliers;
use super::rule::{Counts, MAX_DEPTH};
use super::surface::SpritePlanes;
use crate::abi::pyramid::{CellLink, CellTiles, PART_ROOTS_CELL};
use crate::base::pool::{Contents, Pool, PoolId};
use crate::tree::{Cube, NodeSize};

/// A node has this many children, which fill one block.
pub(super) const CHILDREN: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Leaf {
    pub(super) members: Members,
    /// In a layer in bounds, the planes of a pile of sprites, kept from one edit to the next.
    pub(super) planes: Option<Box<SpritePlanes>>,
    /// The blocks of its list.
    pub(super) list: Range<usize>,
    /// Whether the mesh touches it. None until it has its tiles.
    pub(super) on_surface: Option<bool>,
    /// Whether only the budget keeps it from splitting.
    pub(super) is_coarse: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) first_child: usize,
    pub(super) counts: Counts,
    /// A bit for each child that the surface touches. The others hold no sprites.
    pub(super) on_surface: u8,
    pub(super) outliers: Outliers,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Leaf(Leaf),
    Node(Box<Node>),
}

/// Which cell something is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) cube: Cube,
    /// The part whose root it is under, or none for the root that the other parts share.
    pub(super) part: Option<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub(super) place: Place,
    pub(super) content: Content,
    /// Those of all the sprites that can reach it.
    pub(super) flags: Flags,
}

impl Cell {
    fn empty(place: Place) -> Self {
        Self { place, content: Content::Leaf(Leaf::default()), flags: Flags::default() }
    }
}

/// The cells that a batch of edits has reached.
#[derive(Default)]
pub(super) struct Reached {
    pub(super) leaves: Vec<usize>,
    /// Each comes after its parent.
    pub(super) nodes: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Cells {
    /// A [`CellLink`] and a [`CellTiles`] for each.
    words: Pool<[u32; 2]>,
    pub(super) states: Vec<Cell>,
    /// The first cell of each block that is not in use.
    free: Vec<usize>,
    nodes_at_depth: [usize; MAX_DEPTH as usize],
    pub(super) lists: Lists,
    pub(super) coarse_leaves: usize,
    /// The sum of all leaves' numbers of sprites.
    pub(super) member_count: usize,
}

impl Cells {
    /// The root of the parts that no sprite keeps to.
    pub(super) const ROOT: usize = 0;

    /// Only a root, which is a leaf with these sprites. It has the first block to itself.
    pub(super) fn new(members: Vec<Member>) -> Self {
        let mut words = Pool::default();
        words.write(0..CHILDREN);
        let states = vec![Cell::empty(Place { cube: Cube::ROOT, part: None }); CHILDREN];
        let (free, lists) = (Vec::new(), Lists::default());
        let mut cells = Self { words, states, free, nodes_at_depth: [0; _], lists, coarse_leaves: 0, member_count: 0 };
        cells.make_leaf(Self::ROOT, Members::Scanned(members));
        cells
    }

    /// The depth of the deepest leaf.
    pub(super) fn depth(&self) -> u32 {
        self.nodes_at_depth.iter().take_while(|&&count| count > 0).count() as u32
    }

    pub(super) fn tiles(&self, index: usize) -> CellTiles {
        CellTiles::unpack(self.words[index][1])
    }

    pub(super) fn set_words(&mut self, index: usize, link: CellLink, tiles: CellTiles) {
        self.words.update(index, [link.pack(), tiles.pack()]);
    }

    /// Gives sprites to a cell that is an empty leaf.
    pub(super) fn make_leaf(&mut self, index: usize, members: Members) {
        self.member_count += members.len();
        self.states[index].content = Content::Leaf(Leaf { members, ..Leaf::default() });
    }

    /// Frees a leaf's list, and takes its sprites.
    pub(super) fn clear_leaf(&mut self, leaf: Leaf) -> Members {
        self.member_count -= leaf.members.len();
        self.lists.free(leaf.list);
        self.coarse_leaves -= usize::from(leaf.is_coarse);
        leaf.members
    }

    /// Takes a cell's content, and leaves it an empty leaf. Its words stay as they are.
    pub(super) fn take(&mut self, index: usize) -> Content {
        std::mem::replace(&mut self.states[index].content, Content::Leaf(Leaf::default()))
    }

    /// Makes a part's root, as a leaf with these sprites. It has a block to itself.
    pub(super) fn add_root(&mut self, part: u32, members: Vec<Member>) -> usize {
        let root = self.allocate(Place { cube: Cube::ROOT, part: Some(part) });
        self.make_leaf(root, Members::Scanned(members));
        root
    }

    /// Frees such a root, which holds nothing any more.
    pub(super) fn free_root(&mut self, root: usize) {
        self.free.push(root);
    }

    /// Says where the table of the parts' roots is.
    pub(super) fn set_part_roots(&mut self, block: usize, length: usize) {
        self.words.update(PART_ROOTS_CELL as usize, [block as u32, length as u32]);
    }

    /// A block of empty leaves. Returns the first.
    fn allocate(&mut self, place: Place) -> usize {
        let first = self.free.pop().unwrap_or(self.states.len());
        self.states.resize(self.states.len().max(first + CHILDREN), Cell::empty(place));
        self.states[first..first + CHILDREN].fill(Cell::empty(place));
        self.words.write(first..first + CHILDREN).fill([0; 2]);
        first
    }

    /// Makes the children of a node, as leaves with these sprites. Returns the first.
    pub(super) fn add_children(&mut self, place @ Place { cube, .. }: Place, members: [Members; CHILDREN]) -> usize {
        let first = self.allocate(place);
        for (child, members) in members.into_iter().enumerate() {
            self.states[first + child].place.cube = cube.child(NodeSize::Two, child);
            self.make_leaf(first + child, members);
        }
        self.nodes_at_depth[cube.depth() as usize] += 1;
        first
    }

    /// Frees the block of a node's children, which hold nothing any more.
    pub(super) fn free_children(&mut self, cube: Cube, first: usize) {
        self.free.push(first);
        self.nodes_at_depth[cube.depth() as usize] -= 1;
    }

    /// The greatest block that a link has named, in either pool.
    pub(super) fn last_block(&self) -> usize {
        self.lists.end().max(self.words.len() / CHILDREN)
    }

    pub(super) fn used_bytes(&self) -> usize {
        (self.words.len() - CHILDREN * self.free.len()) * size_of::<[u32; 2]>() + self.lists.used_bytes()
    }

    /// About how much of the CPU's memory is in use.
    pub(super) fn host_bytes(&self) -> usize {
        (self.states.len() - CHILDREN * self.free.len()) * size_of::<Cell>() + self.member_count * size_of::<Member>()
    }

    pub(super) fn contents(&self, id: impl Into<PoolId>) -> Contents<'_> {
        self.words.contents(id).merging()
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.words.shrink_to_fit();
        self.states.shrink_to_fit();
    }

    pub(super) fn mark_clean(&mut self) {
        self.words.mark_clean();
        self.lists.mark_clean();
    }
}

impl Node {
    pub(super) fn children(&self) -> Range<usize> {
        self.first_child..self.first_child + CHILDREN
    }
}
