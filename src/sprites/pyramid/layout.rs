//! Laying out the leaves whose sprites have changed: each one splits, or gets its list and its tiles.

use super::cells::{CHILDREN, Cells, Content, Leaf, Node};
use super::list::list_words;
use super::rule::{Counts, Member, bits, children_near, min_pixel};
use super::surface::{LeafSurface, touches};
use super::{Allowance, Pyramid};
use crate::abi::pyramid::{CellKind, CellLink, LINK_TARGET_BITS};
use crate::base::parallel;
use crate::sprites::table::Table;
use crate::tree::Cube;

/// This many leaves are planned together, before the memory is checked again.
const BATCH: usize = 4096;
/// No batch that starts under this block can pass those that a link can name. A list takes under 16.
const MAX_BLOCK: usize = (1 << LINK_TARGET_BITS) - 16 * BATCH;
/// Planning a leaf takes about as long as this many of its sprites add to that.
const LEAF_COST: usize = 32;
/// A leaf's surface is remembered if it had to look at this many triangles. So the memory for that follows the mesh's.
const REMEMBERED_COST: usize = 64;

/// What is to become of a leaf.
enum Plan {
    Split { counts: Counts, children: [Vec<Member>; CHILDREN], strays: Vec<Member> },
    Stay(LeafPlan),
}

struct LeafPlan {
    /// None if it keeps its tiles.
    surface: Option<LeafSurface>,
    /// Empty if it has no list.
    list: Vec<u32>,
    takeover: u32,
    animated: bool,
    is_coarse: bool,
}

impl Pyramid {
    /// Lays out `leaves`, and then the `nodes` above them. Returns false if the levels have outgrown the allowance, and
    /// must then be dropped.
    pub(super) fn lay_out(
        &mut self,
        table: &Table,
        mut leaves: Vec<usize>,
        mut nodes: Vec<usize>,
        allowance: Allowance,
    ) -> bool {
        // A root that has no children takes next to nothing, and cannot take less.
        let fits = |own: &Self| {
            own.used_bytes(allowance.has_maps) <= allowance.bytes && own.cells.last_block() <= MAX_BLOCK
                || own.cells.depth() == 0
        };
        // One level at a time, so that the depth at which the memory runs out tells which depth fits.
        while !leaves.is_empty() {
            for batch in std::mem::take(&mut leaves).chunks(BATCH) {
                let cost =
                    batch.iter().map(|&index| LEAF_COST + self.leaf(index).map_or(0, |leaf| leaf.members.len())).sum();
                let plans = parallel::map(batch, cost, |&index| {
                    self.leaf(index).map(|leaf| self.plan(table, self.cells.states[index].cube, leaf))
                });
                for (&index, plan) in batch.iter().zip(plans) {
                    match plan {
                        Some(Plan::Stay(plan)) => self.finish_leaf(index, plan),
                        Some(Plan::Split { counts, children, strays }) => {
                            leaves.extend(self.split(index, counts, children, strays));
                            nodes.push(index);
                        }
                        None => {}
                    }
                }
                if !fits(self) {
                    return false;
                }
            }
        }
        // Each node came after its parent.
        nodes.into_iter().rev().for_each(|index| self.finish_node(index));
        fits(self)
    }

    fn leaf(&self, index: usize) -> Option<&Leaf> {
        match &self.cells.states[index].content {
            Content::Leaf(leaf) => Some(leaf),
            Content::Node(_) => None,
        }
    }

    fn plan(&self, table: &Table, cube: Cube, leaf: &Leaf) -> Plan {
        let (rule, members) = (&self.rule, &leaf.members);
        let (grid, counts) = (rule.grid(cube), rule.counts(cube, members.iter().copied()));
        let entries = || members.iter().filter_map(|member| table.at(member.slot));
        let mesh_touches = || rule.surface.as_ref().is_none_or(|mesh| touches(mesh, &grid, rule.tolerance));
        if rule.splits(cube, counts) && leaf.on_surface.unwrap_or_else(mesh_touches) {
            let (mut children, mut strays) = (<[Vec<Member>; CHILDREN]>::default(), Vec::new());
            for (&member, entry) in members.iter().zip(entries()) {
                let near = children_near(&grid, &entry.volume);
                bits(near).for_each(|child| children[child].push(member));
                if near == 0 {
                    strays.push(member);
                }
            }
            return Plan::Split { counts, children, strays };
        }

        let surface = match &rule.surface {
            Some(_) if leaf.on_surface.is_some() => None,
            _ if cube.depth() == 0 => Some(LeafSurface { touches: true, ..LeafSurface::default() }),
            Some(mesh) => Some(
                self.known_surfaces
                    .get(&cube)
                    .cloned()
                    .unwrap_or_else(|| LeafSurface::of_mesh(mesh, &grid, rule.tolerance)),
            ),
            None => Some(LeafSurface::of_sprites(entries(), &grid)),
        };
        let on_surface = surface.as_ref().map_or(leaf.on_surface == Some(true), |surface| surface.touches);
        let listed = on_surface && rule.is_listed(cube, counts);
        let narrowest = members.iter().map(|member| member.width).fold(f32::INFINITY, f32::min);
        Plan::Stay(LeafPlan {
            surface,
            list: if listed {
                list_words(&grid, entries(), narrowest, min_pixel(&rule.options, narrowest))
            } else {
                Vec::new()
            },
            takeover: rule.takeover(cube, listed, narrowest),
            animated: members.iter().any(|member| member.moves),
            is_coarse: on_surface && rule.wants_split(cube, counts),
        })
    }

    /// Makes a leaf a node. Returns its children, which are leaves that still have to be laid out.
    fn split(
        &mut self,
        index: usize,
        counts: Counts,
        children: [Vec<Member>; CHILDREN],
        strays: Vec<Member>,
    ) -> std::ops::Range<usize> {
        if let Content::Leaf(leaf) = self.cells.take(index) {
            self.cells.clear_leaf(leaf);
        }
        let node =
            Node { first_child: self.cells.add_children(self.cells.states[index].cube, children), counts, strays };
        let children = node.children();
        self.cells.states[index].content = Content::Node(node);
        children
    }

    fn finish_leaf(&mut self, index: usize, plan: LeafPlan) {
        let (cube, mut tiles) = (self.cells.states[index].cube, self.cells.tiles(index));
        let Content::Leaf(leaf) = &mut self.cells.states[index].content else { return };
        if let Some(surface) = plan.surface {
            leaf.on_surface = Some(surface.touches);
            tiles = self.tiles.replace(tiles, cube, surface.sides, &surface.tiles);
            if surface.cost >= REMEMBERED_COST {
                self.known_surfaces.insert(cube, surface);
            }
        }
        leaf.list = self.cells.lists.replace(leaf.list.clone(), &plan.list);
        self.cells.coarse_leaves = self.cells.coarse_leaves + usize::from(plan.is_coarse) - usize::from(leaf.is_coarse);
        leaf.is_coarse = plan.is_coarse;
        let kind = if plan.list.is_empty() { CellKind::Plain } else { CellKind::Listed };
        let link = CellLink { target: leaf.list.start as u32, takeover: plan.takeover, kind: kind as u32 };
        self.cells.states[index].animated = plan.animated;
        self.cells.set_words(index, link, tiles);
        self.tiles.touch(tiles, link, plan.animated);
    }

    /// Gives a node a tile for each side that any of its children has one for.
    fn finish_node(&mut self, index: usize) {
        let Content::Node(node) = &self.cells.states[index].content else { return };
        let sides = node.children().fold(0, |sides, child| sides | self.cells.tiles(child).sides);
        // No lookup reads a level as coarse as the root's.
        let sides = if index == Cells::ROOT { 0 } else { sides };
        let animated = node.children().any(|child| self.cells.states[child].animated);
        let (link, mut tiles) = (node.link(), self.cells.tiles(index));
        if sides != tiles.sides {
            tiles = self.tiles.replace(tiles, self.cells.states[index].cube, sides, &[]);
        }
        self.cells.states[index].animated = animated;
        self.cells.set_words(index, link, tiles);
        self.tiles.touch(tiles, link, animated);
    }
}
