//! The tiles that a pass must compute, as the device reads them.

use crate::base::pool::{Contents, Pool, PoolId};

/// The place of a tile that is not in the list.
const ABSENT: u32 = u32::MAX;

/// Some tiles' indices, with no gaps and in no order.
#[derive(Clone, Debug, Default)]
pub(super) struct TileList {
    tiles: Pool<u32>,
    /// For every tile, its place among them.
    places: Vec<u32>,
}

impl TileList {
    pub(super) fn len(&self) -> usize {
        self.tiles.len()
    }

    /// Puts a tile in the list, or takes it out.
    pub(super) fn set(&mut self, tile: usize, listed: bool) {
        let place = self.places.get(tile).copied().unwrap_or(ABSENT);
        if listed && place == ABSENT {
            self.places.resize(self.places.len().max(tile + 1), ABSENT);
            self.places[tile] = self.tiles.len() as u32;
            self.tiles.set(self.tiles.len(), tile as u32);
        } else if !listed && place != ABSENT {
            if let Some(last) = self.tiles.pop().filter(|&last| last as usize != tile) {
                self.tiles.set(place as usize, last);
                self.places[last as usize] = place;
            }
            self.places[tile] = ABSENT;
        }
    }

    /// Takes out all but the first `length`.
    pub(super) fn truncate(&mut self, length: usize) {
        while self.tiles.len() > length
            && let Some(tile) = self.tiles.pop()
        {
            self.places[tile as usize] = ABSENT;
        }
    }

    pub(super) fn contents(&self, id: impl Into<PoolId>) -> Contents<'_> {
        self.tiles.contents(id).merging()
    }

    pub(super) fn mark_clean(&mut self) {
        self.tiles.mark_clean();
    }
}

/// The tiles of leaves, which are averaged, and those of the nodes above them, which are reduced afterwards.
#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    pub(super) leaves: TileList,
    pub(super) nodes: TileList,
}

/// The lengths of a [`Queue`]'s two lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct QueueLengths {
    pub(crate) leaves: usize,
    pub(crate) nodes: usize,
}

impl QueueLengths {
    pub(crate) fn is_empty(self) -> bool {
        self == Self::default()
    }
}

impl Queue {
    pub(super) fn set(&mut self, tile: usize, is_node: bool, listed: bool) {
        self.leaves.set(tile, listed && !is_node);
        self.nodes.set(tile, listed && is_node);
    }

    pub(super) fn lengths(&self) -> QueueLengths {
        QueueLengths { leaves: self.leaves.len(), nodes: self.nodes.len() }
    }

    pub(super) fn mark_clean(&mut self) {
        self.leaves.mark_clean();
        self.nodes.mark_clean();
    }
}
