//! The octree round a surface: an N³-tree with a brick at each node, and what of it has changed.

use std::ops::Range;

use glam::{DVec3, UVec3, Vec3};
use hashbrown::HashSet;

use super::brick::{Brick, HEADER, Key, LINKS, Shape, Site, octant};
use super::{OctreePool, OctreeStats};
use crate::abi::tree::ADDRESS_BITS;
use crate::base::pool::{Contents, PerPool, Pool};
use crate::base::ranges::RangeAllocator;
use crate::base::serial;
use crate::tree::{Cell, Cube, Domain, Node, NodeSize, Tree};

/// The deepest level that a table leads straight to. It has 32³ entries.
const MAX_JUMP_LEVEL: u32 = 7;

/// The brick of level `l` hangs at depth `l`, so the first two nodes have one child each, and the
/// chapter's root is the third.
#[derive(Clone, Debug)]
pub(crate) struct Shell {
    pub(crate) domain: Domain,
    /// The level that covers the whole surface. Those above it are averages, and those below it local.
    pub(crate) base: u32,
    /// A leaf's payload is its brick's first word.
    tree: Tree,
    /// The same for each node: the chapter's LOD pool.
    node_bricks: Pool<u32>,
    /// Starts with an empty brick, which stands for every missing one.
    words: Pool<u32>,
    /// Beside the words that are values.
    sites: Vec<Site>,
    room: RangeAllocator,
    jumps: Pool<u32>,
    bricks_at_level: [usize; ADDRESS_BITS as usize],
    samples: usize,
    /// Bricks whose averages are out of date on the device.
    stale: HashSet<Key>,
    /// The nodes that the next update averages, and each level's part of that list.
    list: Pool<u32>,
    lists: Vec<(u32, Range<usize>)>,
    /// Names the contents as of the last upload.
    version: u64,
}

impl Shell {
    pub(super) fn new(domain: Domain, base: u32) -> Self {
        let mut shell = Self {
            domain,
            base,
            tree: Tree::new(NodeSize::Two),
            node_bricks: Pool::default(),
            words: Pool::default(),
            sites: Vec::new(),
            room: RangeAllocator::default(),
            jumps: Pool::default(),
            bricks_at_level: [0; _],
            samples: 0,
            stale: HashSet::new(),
            list: Pool::default(),
            lists: Vec::new(),
            version: serial(),
        };
        shell.words.write(shell.room.allocate(HEADER));
        shell.node_bricks.set(0, 0);
        shell
    }

    /// Ends the build. No cell down to the table's level changes afterwards.
    pub(super) fn finish(&mut self) {
        let (level, side) = (self.jump_level(), 1 << (self.jump_level() - 2));
        for index in 0..side * side * side {
            let at = UVec3::new(index % side, index / side % side, index / side / side);
            self.jumps.set(index as usize, self.cell(Key { level, at }).encode());
        }
        self.mark_clean();
        self.stale = HashSet::new();
    }

    pub(crate) fn jump_level(&self) -> u32 {
        (self.base - 2).min(MAX_JUMP_LEVEL)
    }

    /// The deepest level that has a brick.
    pub(crate) fn finest(&self) -> u32 {
        self.bricks_at_level.iter().rposition(|&count| count > 0).unwrap_or(0) as u32
    }

    /// The side of a level's cells, in the rest pose.
    pub(super) fn cell_side(&self, level: u32) -> f64 {
        f64::from(1u32 << (ADDRESS_BITS - level)) / f64::from(self.domain.scale)
    }

    /// From the rest pose to a level's cells.
    pub(super) fn to_cells(&self, level: u32, position: Vec3) -> DVec3 {
        (position.as_dvec3() - self.domain.origin.as_dvec3()) / self.cell_side(level)
    }

    fn cell(&self, key: Key) -> Cell {
        (0..key.level).rev().fold(Cell::Child(Tree::ROOT), |cell, shift| match cell {
            Cell::Child(node) => self.tree.cell(node, Key { at: key.at >> shift, ..key }.index()),
            _ => Cell::Empty,
        })
    }

    fn start_in(&self, cell: Cell) -> usize {
        match cell {
            Cell::Child(node) => self.node_bricks[node.number(NodeSize::Two)] as usize,
            Cell::Leaf(start) => start as usize,
            Cell::Empty | Cell::OffSurface => 0,
        }
    }

    /// A brick's first word, or 0.
    fn start(&self, key: Key) -> usize {
        if key.is_inside() { self.start_in(self.cell(key)) } else { 0 }
    }

    fn shape_at(&self, start: usize) -> Shape {
        Shape::decode(&self.words[start + LINKS..])
    }

    /// The value that a surface with this normal has at a sample.
    pub(super) fn value(&self, level: u32, sample: UVec3, normal: Vec3) -> Option<u32> {
        let (key, number) = Key::of_sample(level, sample);
        let start = self.start(key);
        Some(self.words[start + HEADER + self.shape_at(start).find(number, normal)?])
    }

    pub(super) fn shape(&self, key: Key) -> Option<Shape> {
        Some(self.start(key)).filter(|&start| start > 0).map(|start| self.shape_at(start))
    }

    pub(super) fn get(&self, key: Key) -> Option<Brick> {
        let start = Some(self.start(key)).filter(|&start| start > 0)?;
        let shape = self.shape_at(start);
        let (values, picks) = (start + HEADER..start + HEADER + shape.len(), self.words[start] as usize);
        Some(Brick {
            shape,
            picks: self.words[values.end.next_multiple_of(4)..][..picks].to_vec(),
            values: self.words[values.clone()].to_vec(),
            sites: self.sites[values].to_vec(),
        })
    }

    /// Replaces a brick, and returns the old one. One that has children cannot be taken away.
    pub(super) fn put(&mut self, key: Key, brick: Option<&Brick>) -> Option<Brick> {
        let (old, old_start) = (self.get(key), self.start(key));
        let [before, after] = [old.as_ref(), brick].map(|brick| brick.map_or(0, Brick::words));
        let [lost, gained] = [old.as_ref(), brick].map(|brick| brick.map_or(0, |brick| brick.values.len()));
        let count = &mut self.bricks_at_level[key.level as usize];
        *count = *count + usize::from(after > 0) - usize::from(before > 0);
        self.samples = self.samples + gained - lost;

        let mut start = old_start;
        if before != after {
            self.room.free(old_start..old_start + before);
            start = self.room.allocate(after).start;
            self.hang(key, start);
            self.link(key, start);
        }
        if let Some(brick) = brick {
            let links: [u32; LINKS] = std::array::from_fn(|link| match link {
                0 => brick.picks.len() as u32,
                _ if before == after => self.words[start + link],
                _ => self.start(key.moved(octant(link).as_ivec3())) as u32,
            });
            let (slices, padding) = (brick.shape.encode(), &[0; 3][..gained.next_multiple_of(4) - gained]);
            let words = [&links[..], &slices, &brick.values, padding, &brick.picks].into_iter().flatten();
            self.words.write(start..start + after).iter_mut().zip(words).for_each(|(place, word)| *place = *word);
            self.sites.resize(self.words.len(), Site::default());
            self.sites[start + HEADER..][..gained].copy_from_slice(&brick.sites);
        }
        // A new shell is averaged whole.
        let mut above = Some(key).filter(|_| !self.jumps.is_empty());
        while let Some(key) = above.filter(|&key| self.stale.insert(key)) {
            above = key.parent();
        }
        old
    }

    /// Points the bricks before this one to it.
    fn link(&mut self, key: Key, start: usize) {
        for link in 1..LINKS {
            let neighbour = self.start(key.moved(-octant(link).as_ivec3()));
            if neighbour > 0 {
                self.words.set(neighbour + link, start as u32);
            }
        }
    }

    /// Points the tree to a brick's first word, making and freeing nodes as needed.
    fn hang(&mut self, key: Key, start: usize) {
        let leaf = if start == 0 { Cell::Empty } else { Cell::Leaf(start as u32) };
        match (self.cell(key), key.parent()) {
            (Cell::Child(node), _) => self.node_bricks.set(node.number(NodeSize::Two), start as u32),
            (_, None) => {}
            (_, Some(parent)) => {
                let (node, cube) = self.node(parent);
                self.tree.set(node, key.index(), leaf);
                if let Some(above) = parent.parent().filter(|_| self.tree.cells(node).all(|cell| cell == Cell::Empty)) {
                    let (own, above) = (self.start_in(Cell::Child(node)) as u32, self.node(above).0);
                    self.tree.set(above, parent.index(), Cell::Leaf(own));
                    self.tree.free(node, cube);
                }
            }
        }
    }

    /// The node at a place, made if it is not there.
    fn node(&mut self, key: Key) -> (Node, Cube) {
        (0..key.level).rev().fold((Tree::ROOT, Cube::ROOT), |(node, cube), shift| {
            let index = Key { at: key.at >> shift, ..key }.index();
            let (cell, cube) = (self.tree.cell(node, index), cube.child(NodeSize::Two, index));
            if let Cell::Child(child) = cell {
                return (child, cube);
            }
            let child = self.tree.allocate(cube);
            self.node_bricks.set(child.number(NodeSize::Two), self.start_in(cell) as u32);
            self.tree.set(node, index, Cell::Child(child));
            (child, cube)
        })
    }

    /// The bricks that `wanted` accepts with all above them, each before its children.
    pub(super) fn keys(&self, wanted: impl Fn(Key) -> bool) -> Vec<Key> {
        let (mut keys, mut pending) = (Vec::new(), vec![(Key::ROOT, Cell::Child(Tree::ROOT))]);
        while let Some((key, cell)) = pending.pop() {
            if self.start_in(cell) > 0 && wanted(key) {
                keys.push(key);
                if let Cell::Child(node) = cell {
                    pending.extend((0..8).rev().map(|index| (key.child(index), self.tree.cell(node, index))));
                }
            }
        }
        keys
    }

    pub(super) fn used_bytes(&self) -> usize {
        self.tree.used_bytes() + size_of::<u32>() * (self.room.used() + self.tree.node_count() + self.jumps.len())
    }

    pub(super) fn stats(&self) -> OctreeStats {
        OctreeStats {
            depth: self.finest(),
            nodes: self.tree.node_count(),
            samples: self.samples,
            liquid_cells: 0,
            structure_bytes: self.used_bytes(),
        }
    }

    /// Lists the nodes to average: all of them, or those that edits have touched.
    pub(crate) fn list_nodes(&mut self, all: bool) {
        if all && self.stale.is_empty() && self.list.len() == self.tree.node_count() {
            return;
        }
        let keys = if all { self.keys(|_| true) } else { self.stale.iter().copied().collect() };
        let node = |key: Key| match self.cell(key) {
            Cell::Child(node) => Some((key.level, node.number(NodeSize::Two) as u32)),
            _ => None,
        };
        let mut nodes: Vec<(u32, u32)> = keys.into_iter().filter_map(node).collect();
        nodes.sort_unstable();
        (self.list, self.lists) = Default::default();
        for part in nodes.chunk_by(|a, b| a.0 == b.0) {
            let range = self.list.len()..self.list.len() + part.len();
            self.list.write(range.clone()).iter_mut().zip(part).for_each(|(place, node)| *place = node.1);
            self.lists.push((part[0].0, range));
        }
    }

    /// Each level's part of that list.
    pub(crate) fn lists(&self) -> &[(u32, Range<usize>)] {
        &self.lists
    }

    pub(crate) fn pools(&self) -> PerPool<Contents<'_>> {
        PerPool::from_iter([
            self.tree.contents(OctreePool::Nodes),
            self.node_bricks.contents(OctreePool::NodeBricks),
            self.words.contents(OctreePool::Bricks),
            self.jumps.contents(OctreePool::Jumps),
            self.list.contents(OctreePool::WorkList),
        ])
    }

    pub(crate) fn version(&self) -> u64 {
        self.version
    }

    /// Gives the contents a new name, so that no store takes its copy to be current.
    pub(super) fn rename(&mut self) {
        self.version = serial();
    }

    /// Notes that the pools were uploaded and averaged as they are now.
    pub(crate) fn mark_clean(&mut self) {
        // The list is written anew for whichever store needs it.
        if self.pools().iter().any(|pool| pool.is_dirty() && pool.id != OctreePool::WorkList.into()) {
            self.rename();
        }
        self.tree.mark_clean();
        for pool in [&mut self.node_bricks, &mut self.words, &mut self.jumps, &mut self.list] {
            pool.mark_clean();
        }
        self.stale.clear();
    }
}
