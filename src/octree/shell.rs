//! The octree round a surface: an N³-tree with a brick at each node, and what of it has changed.

use std::ops::Range;

use glam::{DVec3, UVec3, Vec3};
use hashbrown::HashSet;

use super::brick::{Brick, HEADER, Key, LINKS, Shape, Site, octant};
use super::forest::Forest;
use super::jumps::JumpTable;
use super::{OctreePool, OctreeStats};
use crate::abi::octree::OctreeLevels;
use crate::abi::tree::ADDRESS_BITS;
use crate::base::pool::{Contents, PerPool, Pool};
use crate::base::ranges::RangeAllocator;
use crate::base::serial;
use crate::surface::{Bounds, Changes};
use crate::tree::{Cell, Cube, Domain, Node, NodeSize, Tree};

/// The brick of level `l` hangs at depth `l`, so the first two nodes have one child each, and the
/// chapter's root is the third.
#[derive(Clone, Debug)]
pub(crate) struct Shell {
    pub(crate) domain: Domain,
    /// The level that covers the whole surface. Those above it are averages, and those below it local.
    pub(crate) base: u32,
    pub(super) forest: Forest,
    /// The nodes of all its trees. A leaf's payload is its brick's first word.
    tree: Tree,
    roots: Vec<Node>,
    /// The same for each node: the chapter's LOD pool.
    node_bricks: Pool<u32>,
    /// Starts with an empty brick, which stands for every missing one.
    words: Pool<u32>,
    /// Beside the words that are values.
    sites: Vec<Site>,
    room: RangeAllocator,
    /// For each tree, the cell that leads to its root, and then its table.
    jumps: Pool<u32>,
    jump_tables: Vec<JumpTable>,
    /// As the header's `part_trees` describes.
    part_trees: Pool<[u32; 2]>,
    bricks_at_level: [usize; ADDRESS_BITS as usize],
    samples: usize,
    /// Bricks whose averages are out of date on the device.
    stale: HashSet<Key>,
    /// The nodes that the next update averages, and each level's part of that list.
    list: Pool<u32>,
    lists: Vec<(u32, Range<usize>)>,
    /// Where edits have changed its look since the last upload.
    pub(crate) changes: Changes,
    /// Names the contents as of the last upload.
    version: u64,
}

impl Shell {
    pub(super) fn new(domain: Domain, base: u32, forest: Forest) -> Self {
        let mut tree = Tree::new(NodeSize::Two);
        let roots = [Tree::ROOT].into_iter().chain((1..forest.len()).map(|_| tree.allocate(Cube::ROOT))).collect();
        let mut shell = Self {
            domain,
            base,
            forest,
            tree,
            roots,
            node_bricks: Pool::default(),
            words: Pool::default(),
            sites: Vec::new(),
            room: RangeAllocator::default(),
            jumps: Pool::default(),
            jump_tables: Vec::new(),
            part_trees: Pool::default(),
            bricks_at_level: [0; _],
            samples: 0,
            stale: HashSet::new(),
            list: Pool::default(),
            lists: Vec::new(),
            changes: Changes::default(),
            version: serial(),
        };
        shell.words.write(shell.room.allocate(HEADER));
        shell.node_bricks.write(0..shell.roots.len());
        shell
    }

    /// Ends the build. No cell down to the table's level changes afterwards.
    pub(super) fn finish(&mut self) {
        let whole = JumpTable::whole(self.base);
        for (tree, root) in (0..).zip(self.roots.clone()) {
            let keys = self.keys_in(tree, |key| key.level <= whole.level);
            let table = if self.forest.is_separate { JumpTable::of_part(self.base, &keys) } else { whole };
            self.jumps.set(self.jumps.len(), Cell::Child(root).encode());
            let table = JumpTable { start: self.jumps.len(), ..table };
            self.jumps.write(table.words()).fill(Cell::Empty.encode());
            for key in keys.into_iter().filter(|key| key.level == table.level) {
                self.jumps.set(table.word(key), self.cell(key).encode());
            }
            self.jump_tables.push(table);
        }
        self.list_part_trees();
        self.mark_clean();
        self.stale = HashSet::new();
    }

    /// None if it lies on only one part.
    pub(crate) fn has_separate_parts(&self) -> Option<bool> {
        (self.forest.parts.len() > 1).then_some(self.forest.is_separate)
    }

    /// Where the first tree's jump table starts in its pool.
    pub(crate) fn first_jump(&self) -> u32 {
        self.jump_tables[0].start as u32
    }

    pub(crate) fn levels(&self, tree: u32) -> OctreeLevels {
        let JumpTable { level, bits, .. } = self.jump_tables[tree as usize];
        OctreeLevels { base: self.base, finest: self.finest(), jump: level, jump_bits: bits }
    }

    /// How many parts the table of their trees has: none, unless a lookup needs the point's part.
    pub(crate) fn part_count(&self) -> usize {
        self.part_trees.len()
    }

    /// Brings that table up to date, which has the finest level in it.
    fn list_part_trees(&mut self) {
        let is_current =
            self.part_trees.last().is_some_and(|last| OctreeLevels::unpack(last[1]).finest == self.finest());
        if self.forest.depends_on_part() && !is_current {
            for &part in &self.forest.parts {
                let tree = self.forest.tree_of(part).unwrap_or(0);
                let offset = self.jump_tables[tree as usize].start as u32 - self.first_jump();
                self.part_trees.set(part as usize, [offset, self.levels(tree).pack()]);
            }
        }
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
        (0..key.level).rev().fold(Cell::Child(self.roots[key.tree as usize]), |cell, shift| match cell {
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
    pub(super) fn value(&self, tree: u32, level: u32, sample: UVec3, normal: Vec3) -> Option<u32> {
        let (key, number) = Key::of_sample(tree, level, sample);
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
        // A lookup interpolates from one cell further.
        let corner =
            |cells: f64| self.domain.origin + ((4.0 * key.at.as_dvec3() + cells) * self.cell_side(key.level)).as_vec3();
        self.changes.add(Bounds { min: corner(-1.0), max: corner(5.0) });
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
        (0..key.level).rev().fold((self.roots[key.tree as usize], Cube::ROOT), |(node, cube), shift| {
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
        (0..self.forest.len()).flat_map(|tree| self.keys_in(tree, &wanted)).collect()
    }

    /// The same in one tree.
    pub(super) fn keys_in(&self, tree: u32, wanted: impl Fn(Key) -> bool) -> Vec<Key> {
        let (mut keys, mut pending) = (Vec::new(), vec![(Key::root(tree), Cell::Child(self.roots[tree as usize]))]);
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
        self.tree.used_bytes()
            + size_of::<u32>() * (self.room.used() + self.tree.node_count() + self.jumps.len())
            + size_of_val(&*self.part_trees)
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
        self.list_part_trees();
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
            self.part_trees.contents(OctreePool::PartTrees),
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
        self.part_trees.mark_clean();
        for pool in [&mut self.node_bricks, &mut self.words, &mut self.jumps, &mut self.list] {
            pool.mark_clean();
        }
        self.stale.clear();
        self.changes = Changes::default();
    }
}
