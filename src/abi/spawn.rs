//! The pass that builds the tree of the sprites which the host's shaders spawn.

use std::mem::offset_of;

use super::store::WORD_BYTES;

shared! {
    /// Each is one dispatch, or one for each level, in this order.
    pub(crate) enum SpawnStage {
        /// Makes room for the queue's sprites in the ring of slots, and empties the tree.
        Begin = 0,
        /// Writes their records.
        Ingest = 1,
        /// Reads every sprite's style again, after a pattern was replaced.
        Restyle = 2,
        /// Counts the sprites in the cells of one level, and splits those that have many.
        Count = 3,
        /// Gives each leaf its vector.
        Allocate = 4,
        /// Puts the sprites into those, as keys that rise with their order.
        Fill = 5,
        /// Sorts each vector, and turns its keys into slots.
        Finish = 6,
    }

    bits SpawnStep {
        /// A `SpawnStage`.
        stage: u32 = 4,
        /// From 1, for the root's cells.
        level: u32 = 4,
        /// The layer's memory holds nothing yet, or its sprites are to go.
        resets: bool = 1,
        /// The queue was copied in this update.
        has_queue: bool = 1,
    }

    record SpawnJob {
        /// The block of the layer's header.
        layer: u32,
        /// The address of its `SpawnLayout` in quads, and that of the memory which that describes in words.
        memory_layout: u32,
        memory: u32,
        /// The address of the styles' `SpriteRecord`s in blocks, and that of their details' starts in words.
        styles: u32,
        style_detail_starts: u32,
        /// A `SpawnStep`.
        step: u32,
    }

    /// The sizes of a layer, and where each thing is in its memory, in words. The sprites' records come first.
    record SpawnLayout {
        capacity: u32,
        queue_length: u32,
        node_capacity: u32,
        levels: u32,
        max_overlap: u32,
        style_count: u32,
        /// The longest that l, h or n may be.
        max_half_extent: f32,
        /// A `SpawnState`.
        state: u32,
        /// A copy of the queue.
        queue: u32,
        /// For each slot, a quad of three `CellSpan`s and its style.
        spans: u32,
        detail_starts: u32,
        nodes: u32,
        /// For each cell of those, how many sprites it has.
        counts: u32,
        vectors: u32,
        padding: [u32; 2],
    }

    /// The finest cells that a sprite meets along one axis. A sprite that was refused meets none.
    bits CellSpan {
        first: u32 = 24,
        count: u32 = 4,
    }

    /// Cells are so large that no sprite meets more along an axis. That bounds the size of the leaf vectors.
    const MAX_CELL_SPAN: u32 = 3;
    /// log2 of the cells along a node's side.
    const SPAWN_NODE_BITS: u32 = 2;
    const SPAWN_NODE_CELLS: u32 = 1 << (3 * SPAWN_NODE_BITS);
    /// A cell with more sprites splits, unless it is of the finest level or no node is left.
    #[allow(dead_code, reason = "only shaders use it")]
    const SPAWN_SPLIT_COUNT: u32 = 8;

    record SpawnState {
        /// The slot that the next sprite gets, and how many before it are in use.
        next_slot: u32,
        sprite_count: u32,
        /// How many sprites this update takes from the queue. Without any, the tree stays as it is.
        new_count: u32,
        /// How many have been refused since the layer was last empty.
        refused: u32,
        /// These three are of the last build.
        nodes_used: u32,
        entries_used: u32,
        crowded_cells: u32,
        padding: u32,
    }

    /// The words of that state to which many invocations add.
    #[allow(dead_code, reason = "only shaders use it, but it follows from the struct")]
    const SPAWN_REFUSED_WORD: u32 = (offset_of!(SpawnState, refused) / WORD_BYTES) as u32;
    #[allow(dead_code, reason = "only shaders use it, but it follows from the struct")]
    const SPAWN_NODES_WORD: u32 = (offset_of!(SpawnState, nodes_used) / WORD_BYTES) as u32;
    #[allow(dead_code, reason = "only shaders use it, but it follows from the struct")]
    const SPAWN_ENTRIES_WORD: u32 = (offset_of!(SpawnState, entries_used) / WORD_BYTES) as u32;
    #[allow(dead_code, reason = "only shaders use it, but it follows from the struct")]
    const SPAWN_CROWDED_WORD: u32 = (offset_of!(SpawnState, crowded_cells) / WORD_BYTES) as u32;
}
