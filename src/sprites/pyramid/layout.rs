//! Laying out the leaves whose sprites have changed: each one splits, or gets its list and its tiles.

use super::cells::{CHILDREN, Content, Leaf, Node, Place, Reached};
use super::list::list_words;
use super::member::{Flags, Member};
use super::members::{MAX_SCANNED, Members};
use super::outliers::Outliers;
use super::packed::Packed;
use super::rule::{Counts, bits, children_near, min_pixel};
use super::surface::{LeafSurface, SpritePlanes, touches};
use super::{Allowance, Pyramid};
use crate::abi::pyramid::{CellKind, CellLink, LINK_TARGET_BITS, NEVER_AVERAGED};
use crate::base::parallel;
use crate::sprites::table::Table;
use crate::tree::NodeSize;

/// Up to this many leaves are planned together, before the memory is checked again.
const BATCH: usize = 4096;
/// A batch also ends once its leaves have this many sprites in all, since splitting may copy each eight times.
const BATCH_SPRITES: usize = 1 << 20;
/// No list takes more blocks than this.
const MAX_LIST_BLOCKS: usize = 16;
/// Layout stops at this block, so that the last batch cannot pass the greatest one that a link can hold.
const MAX_BLOCK: usize = (1 << LINK_TARGET_BITS) - MAX_LIST_BLOCKS * BATCH;
/// Beyond the allowance, the cells may take this much of the CPU's memory for each sprite. Ordinary layers need a
/// fraction of it. Thin lines across many large sprites would need gigabytes.
const HOST_BYTES_PER_SPRITE: usize = 512;
/// In a layer of this many sprites, new cells keep theirs packed.
const MIN_PACKED_LAYER: usize = 100_000;
/// The fixed cost of planning a leaf, as the number of sprites that take as long.
const LEAF_COST: usize = 32;
/// A leaf's surface is cached if rasterizing it visited this many triangles. So the cache's size follows the mesh's.
const MIN_CACHED_TRIANGLES: usize = 64;

/// What is to become of a leaf.
enum Plan {
    Split(SplitPlan),
    Stay(LeafPlan),
}

struct SplitPlan {
    counts: Counts,
    on_surface: u8,
    children: [Members; CHILDREN],
    outliers: Members,
}

struct LeafPlan {
    /// None if it keeps its tiles.
    surface: Option<LeafSurface>,
    /// New planes for it to keep.
    planes: Option<Box<SpritePlanes>>,
    /// Empty if it has no list.
    list: Vec<u32>,
    averages_start: u32,
    flags: Flags,
    is_coarse: bool,
}

impl Pyramid {
    /// Lays out some leaves, and then the nodes above them. Returns false if the levels have outgrown the allowance, and
    /// must then be dropped.
    pub(super) fn lay_out(&mut self, table: &Table, cells: Reached, allowance: Allowance) -> bool {
        let Reached { mut leaves, mut nodes } = cells;
        // One level at a time, so that the depth at which the memory runs out tells which depth fits.
        while !leaves.is_empty() {
            let level = std::mem::take(&mut leaves);
            let mut rest = &level[..];
            while !rest.is_empty() {
                let sprites = |&index: &usize| self.leaf(index).map_or(0, |leaf| leaf.members.len());
                let batch;
                (batch, rest) =
                    rest.split_at(parallel::batch_length(rest.iter().take(BATCH).map(sprites), BATCH_SPRITES));
                let cost = batch.iter().map(|&index| self.planning_cost(index)).sum();
                let plans = parallel::map(batch, cost, |&index| {
                    self.leaf(index).map(|leaf| self.plan(table, self.cells.states[index].place, leaf))
                });
                for (&index, plan) in batch.iter().zip(plans) {
                    match plan {
                        Some(Plan::Stay(plan)) => self.finish_leaf(index, plan),
                        Some(Plan::Split(plan)) => {
                            leaves.extend(self.split(index, plan));
                            nodes.push(index);
                        }
                        None => {}
                    }
                }
                if !self.fits(table, allowance) {
                    return false;
                }
            }
        }
        nodes.into_iter().rev().for_each(|index| self.finish_node(index));
        self.fits(table, allowance)
    }

    fn fits(&self, table: &Table, allowance: Allowance) -> bool {
        let fits_device =
            self.used_bytes(allowance.has_maps) <= allowance.bytes && self.cells.last_block() <= MAX_BLOCK;
        let fits_host = self.cells.host_bytes() <= allowance.bytes.saturating_add(HOST_BYTES_PER_SPRITE * table.len());
        // A root that has no children takes next to nothing, and cannot take less.
        fits_device && fits_host || self.cells.depth() == 0
    }

    /// As for [`parallel::map`].
    fn planning_cost(&self, index: usize) -> usize {
        let (Some(leaf), place @ Place { cube, .. }) = (self.leaf(index), self.cells.states[index].place) else {
            return 0;
        };
        if leaf.on_surface.is_some() {
            return LEAF_COST + leaf.members.len().min(MAX_SCANNED);
        }
        // A new leaf rasterizes its part of the mesh, which is about a quarter of its parent's.
        let mesh = self.rule.surface.as_ref().filter(|_| cube.depth() > 0 && !self.surface_cache.contains_key(&place));
        let triangles = mesh.map_or(0, |mesh| mesh.triangles().len() as u64 >> (2 * cube.depth()));
        LEAF_COST + leaf.members.len() + triangles as usize
    }

    fn leaf(&self, index: usize) -> Option<&Leaf> {
        match &self.cells.states[index].content {
            Content::Leaf(leaf) => Some(leaf),
            Content::Node(_) => None,
        }
    }

    fn plan(&self, table: &Table, place @ Place { cube, part }: Place, leaf: &Leaf) -> Plan {
        let (rule, members, summary) = (&self.rule, &leaf.members, leaf.members.summary());
        let (grid, load) = (rule.grid(cube), rule.load(cube, summary));
        let entry = |member: Member| table.at(member.slot);
        let triangles = rule.surface_of(part);
        let mesh_touches = || triangles.is_none_or(|triangles| touches(triangles, &grid, rule.tolerance));
        if rule.splits(cube, load) && leaf.on_surface.unwrap_or_else(mesh_touches) {
            let counts = rule.counts(cube, members.iter());
            let is_touched = |child: &usize| {
                let grid = rule.grid(cube.child(NodeSize::Two, *child));
                triangles.is_none_or(|triangles| touches(triangles, &grid, rule.tolerance))
            };
            let on_surface = (0..CHILDREN).filter(is_touched).fold(0, |mask, child| mask | 1 << child);
            let (mut children, mut outliers) = (<[Vec<Member>; CHILDREN]>::default(), Vec::new());
            members.iter().for_each(|member| {
                let near = entry(member).map_or(0, |entry| children_near(&grid, &entry.volume())) & on_surface;
                bits(near).for_each(|child| children[child].push(member));
                if near == 0 {
                    outliers.push(member);
                }
            });
            let keep = |members: Vec<Member>| match table.len() >= MIN_PACKED_LAYER && !members.is_empty() {
                true => Members::Packed(Packed::new(&members)),
                false => Members::Scanned(members),
            };
            return Plan::Split(SplitPlan {
                counts,
                on_surface,
                children: children.map(keep),
                outliers: keep(outliers),
            });
        }

        let (was_laid_out, mut planes) = (leaf.on_surface.is_some(), None);
        let surface = match (triangles, &leaf.planes) {
            (Some(_), _) if was_laid_out => None,
            _ if cube.depth() == 0 => Some(LeafSurface { touches: true, ..LeafSurface::default() }),
            (Some(triangles), _) => {
                let cached = self.surface_cache.get(&place).cloned();
                Some(cached.unwrap_or_else(|| LeafSurface::of_mesh(triangles, &grid, rule.tolerance)))
            }
            (None, Some(kept)) => Some(kept.surface()),
            (None, None) => {
                let flat = members.iter().filter(|member| !member.flags.fills_space);
                let new = SpritePlanes::new(flat.filter_map(entry), &grid);
                let surface = new.surface();
                planes = (was_laid_out && new.is_worth_keeping(summary.count)).then(|| Box::new(new));
                Some(surface)
            }
        };
        let on_surface = surface.as_ref().map_or(leaf.on_surface == Some(true), |surface| surface.touches);
        let listed = on_surface && rule.is_listed(cube, load);
        let min_pixel = min_pixel(&rule.options, summary.narrowest);
        Plan::Stay(LeafPlan {
            surface,
            planes,
            list: if listed {
                list_words(&grid, members.iter().filter_map(entry), summary.narrowest, min_pixel)
            } else {
                Vec::new()
            },
            averages_start: rule.averages_start(cube, listed, summary),
            flags: summary.flags,
            is_coarse: on_surface && rule.wants_split(cube, load),
        })
    }

    /// Makes a leaf a node. Returns its children, which are leaves that still have to be laid out.
    fn split(&mut self, index: usize, plan: SplitPlan) -> std::ops::Range<usize> {
        if let Content::Leaf(leaf) = self.cells.take(index) {
            self.cells.clear_leaf(leaf);
        }
        let node = Node {
            first_child: self.cells.add_children(self.cells.states[index].place, plan.children),
            counts: plan.counts,
            on_surface: plan.on_surface,
            outliers: Outliers::new(plan.outliers),
        };
        let children = node.children();
        self.cells.states[index].content = Content::Node(node.into());
        children
    }

    fn finish_leaf(&mut self, index: usize, plan: LeafPlan) {
        let (place, mut tiles) = (self.cells.states[index].place, self.cells.tiles(index));
        let Content::Leaf(leaf) = &mut self.cells.states[index].content else { return };
        let are_new = plan.surface.is_some();
        if let Some(surface) = plan.surface {
            leaf.on_surface = Some(surface.touches);
            tiles = self.tiles.replace(tiles, place, surface.sides, &surface.tiles);
            if surface.triangles_visited >= MIN_CACHED_TRIANGLES {
                self.surface_cache.insert(place, surface);
            }
        }
        leaf.planes = plan.planes.or(leaf.planes.take());
        leaf.list = self.cells.lists.replace(leaf.list.clone(), &plan.list);
        self.cells.coarse_leaves = self.cells.coarse_leaves + usize::from(plan.is_coarse) - usize::from(leaf.is_coarse);
        leaf.is_coarse = plan.is_coarse;
        let kind = if plan.list.is_empty() { CellKind::Plain } else { CellKind::Listed };
        let link = CellLink { target: leaf.list.start as u32, averages_start: plan.averages_start, kind: kind as u32 };
        self.cells.states[index].flags = plan.flags;
        self.cells.set_words(index, link, tiles);
        self.tiles.touch(tiles, link, plan.flags.moves, are_new);
    }

    /// Gives a node a tile for each side that any of its children has one for.
    fn finish_node(&mut self, index: usize) {
        let Content::Node(node) = &self.cells.states[index].content else { return };
        let sides = node.children().fold(0, |sides, child| sides | self.cells.tiles(child).sides);
        // No lookup reads a level as coarse as the root's.
        let sides = if self.cells.states[index].place.cube.depth() == 0 { 0 } else { sides };
        let flags = node.children().fold(Flags::default(), |flags, child| flags | self.cells.states[child].flags);
        let link = CellLink {
            target: (node.first_child / CHILDREN) as u32,
            averages_start: if flags.fills_space { NEVER_AVERAGED } else { 0 },
            kind: CellKind::Node as u32,
        };
        let mut tiles = self.cells.tiles(index);
        let are_new = sides != tiles.sides;
        if are_new {
            tiles = self.tiles.replace(tiles, self.cells.states[index].place, sides, &[]);
        }
        self.cells.states[index].flags = flags;
        self.cells.set_words(index, link, tiles);
        self.tiles.touch(tiles, link, flags.moves, are_new);
    }
}
