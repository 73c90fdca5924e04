//! The cells that are known, the places in the atlas that their tiles hold, and the table that a shader finds them by.

use std::cmp::Reverse;
use std::ops::{Index, IndexMut};

use smallvec::SmallVec;

use super::cell::Cell;
use super::sheets::Sheets;
use super::table::Table;
use crate::abi::cache::{CACHE_TILE_SIDE, CachePlace, CacheState};

/// The shape of the atlas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pages {
    /// In texels. It is a power of two, so that a texture coordinate is exact.
    pub(crate) side: u32,
    pub(crate) count: u32,
}

impl Pages {
    fn tiles_in_row(self) -> u32 {
        self.side / CACHE_TILE_SIDE
    }

    pub(crate) fn places(self) -> usize {
        (self.count * self.tiles_in_row().pow(2)) as usize
    }

    /// A table that is at most half full keeps searches short.
    pub(crate) fn table_length(self) -> usize {
        (2 * self.places()).next_power_of_two()
    }

    fn place(self, number: u32) -> CachePlace {
        let row = self.tiles_in_row();
        CachePlace { x: number % row, y: number / row % row, page: number / (row * row), guide_x: 0, guide_y: 0 }
    }
}

/// A cell's part of the atlas.
pub(super) struct Tiles {
    /// One for each sheet, and then those of their guides.
    pub(super) places: SmallVec<[CachePlace; 1]>,
    /// As in a `CacheState`.
    pub(super) fade: u32,
    /// Whether the table has it.
    pub(super) is_listed: bool,
    /// Whether it was filled while a layer lacked a pattern or its MIP levels.
    pub(super) is_provisional: bool,
}

pub(super) struct Node {
    pub(super) cell: Cell,
    /// None until it has been split.
    pub(super) children: Option<Box<[NodeId]>>,
    /// None until it has been rasterized.
    pub(super) sheets: Option<Sheets>,
    pub(super) tiles: Option<Tiles>,
    /// The last update that wanted it, and the last that left it wanted and without tiles, or gave it them late.
    pub(super) wanted_at: u64,
    pub(super) missed_at: u64,
    /// The last update in which a shader's request for it came back, and the finest level of those.
    pub(super) requested: Option<(u64, f32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NodeId(u32);

pub(super) struct Residency {
    nodes: Vec<Option<Node>>,
    free_nodes: Vec<NodeId>,
    pub(super) pages: Pages,
    free_places: Vec<CachePlace>,
    pub(super) table: Table,
    /// Nodes that had tiles, each with when it was last wanted. The least recently wanted is at the end, after its parent.
    victims: Vec<(u64, Reverse<u32>, NodeId)>,
}

impl Index<NodeId> for Residency {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        self.nodes[id.0 as usize].as_ref().unwrap_or_else(|| unreachable!("nothing keeps the id of a removed node"))
    }
}

impl IndexMut<NodeId> for Residency {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        self.nodes[id.0 as usize].as_mut().unwrap_or_else(|| unreachable!("nothing keeps the id of a removed node"))
    }
}

impl Residency {
    pub(super) fn new(pages: Pages) -> Self {
        Self {
            nodes: Vec::new(),
            free_nodes: Vec::new(),
            pages,
            free_places: (0..pages.places() as u32).rev().map(|number| pages.place(number)).collect(),
            table: Table::new(pages.table_length()),
            victims: Vec::new(),
        }
    }

    pub(super) fn used_places(&self) -> usize {
        self.pages.places() - self.free_places.len()
    }

    pub(super) fn add(&mut self, cell: Cell) -> NodeId {
        let id = self.free_nodes.pop().unwrap_or_else(|| {
            self.nodes.push(None);
            NodeId(self.nodes.len() as u32 - 1)
        });
        let node =
            Node { cell, children: None, sheets: None, tiles: None, wanted_at: 0, missed_at: 0, requested: None };
        self.nodes[id.0 as usize] = Some(node);
        id
    }

    /// None if it has been removed. Its id may have gone to another node since.
    pub(super) fn get(&self, id: NodeId) -> Option<&Node> {
        self.nodes[id.0 as usize].as_ref()
    }

    pub(super) fn children(&self, id: NodeId) -> &[NodeId] {
        self[id].children.as_deref().unwrap_or_default()
    }

    /// Removes a node, with all below it.
    pub(super) fn remove(&mut self, id: NodeId) {
        self.remove_children(id);
        self.release(id);
        self.nodes[id.0 as usize] = None;
        self.free_nodes.push(id);
    }

    fn remove_children(&mut self, id: NodeId) {
        self[id].children.take().unwrap_or_default().into_iter().for_each(|child| self.remove(child));
    }

    /// Forgets what lies below the nodes that have no tiles, unless something there has. Returns whether anything at or
    /// below this node has tiles.
    pub(super) fn prune(&mut self, id: NodeId) -> bool {
        let mut has_tiles = self[id].tiles.is_some();
        for child in self.children(id).to_vec() {
            has_tiles |= self.prune(child);
        }
        if !has_tiles {
            self.remove_children(id);
        }
        has_tiles
    }

    /// Frees a node's tiles, if it has any.
    pub(super) fn release(&mut self, id: NodeId) {
        self.set_listed(id, false);
        let node = &mut self[id];
        if let Some(tiles) = node.tiles.take() {
            node.sheets = None;
            self.free_places.extend(tiles.places);
        }
    }

    /// Gives a rasterized node its tiles, in place of the least recently wanted ones if need be. Those that `update` wants
    /// must leave room for them.
    pub(super) fn allocate(&mut self, id: NodeId, fade: u32, update: u64) {
        let count = self[id].sheets.as_ref().map_or(0, Sheets::places);
        while self.free_places.len() < count {
            if self.victims.is_empty() {
                let unwanted = self.nodes.iter().zip(0..).filter_map(|(node, id)| Some((node.as_ref()?, NodeId(id))));
                let unwanted = unwanted.filter(|(node, _)| node.tiles.is_some() && node.wanted_at < update);
                self.victims = unwanted.map(|(node, id)| (node.wanted_at, Reverse(node.cell.key.level), id)).collect();
                self.victims.sort_unstable_by(|a, b| b.cmp(a));
            }
            let Some((wanted_at, _, victim)) = self.victims.pop() else { return };
            if self.get(victim).is_some_and(|node| node.wanted_at == wanted_at) {
                self.release(victim);
            }
        }
        let places = self.free_places.drain(self.free_places.len() - count..).collect();
        self[id].tiles = Some(Tiles { places, fade, is_listed: false, is_provisional: false });
    }

    /// Puts a node's tiles into the table as they are now, or takes them out.
    pub(super) fn set_listed(&mut self, id: NodeId, is_listed: bool) {
        let Some(Node { cell, sheets: Some(sheets), tiles: Some(tiles), .. }) = &mut self.nodes[id.0 as usize] else {
            return;
        };
        let (key @ [x, y, z], count) = (cell.key.words(), sheets.sheets.len());
        let entry = |sheet: usize| {
            let (guides, quarter) =
                (tiles.places.get(count + sheet / 4).copied().unwrap_or_default(), sheet as u32 % 4);
            let (has_guide, is_last_sheet, is_crowded) = (count > 1, sheet + 1 == count, sheets.is_crowded);
            let state =
                CacheState { z, fade: tiles.fade, has_guide, is_last_sheet, is_crowded, guide_page: guides.page };
            let (guide_x, guide_y) = (2 * guides.x + quarter % 2, 2 * guides.y + quarter / 2);
            [x, y, state.pack(), CachePlace { guide_x, guide_y, ..tiles.places[sheet] }.pack()]
        };
        if is_listed {
            self.table.set(key, (0..count).map(entry));
        } else if tiles.is_listed {
            self.table.remove(key);
        }
        tiles.is_listed = is_listed;
    }
}
