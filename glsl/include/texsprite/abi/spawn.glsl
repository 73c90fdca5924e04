// Generated from src/abi/spawn.rs by `cargo run -p generate-shaders`. Do not edit.
// Its `read` functions call texsprite_quad, so store.glsl must be included first.
#ifndef TEXSPRITE_ABI_SPAWN
#define TEXSPRITE_ABI_SPAWN

// Each is one dispatch, or one for each level, in this order.
// Makes room for the queue's sprites in the ring of slots, and empties the tree.
const uint TEXSPRITE_SPAWN_STAGE_BEGIN = 0u;
// Writes their records.
const uint TEXSPRITE_SPAWN_STAGE_INGEST = 1u;
// Reads every sprite's style again, after a pattern was replaced.
const uint TEXSPRITE_SPAWN_STAGE_RESTYLE = 2u;
// Counts the sprites in the cells of one level, and splits those that have many.
const uint TEXSPRITE_SPAWN_STAGE_COUNT = 3u;
// Gives each leaf its vector.
const uint TEXSPRITE_SPAWN_STAGE_ALLOCATE = 4u;
// Puts the sprites into those, as keys that rise with their order.
const uint TEXSPRITE_SPAWN_STAGE_FILL = 5u;
// Sorts each vector, and turns its keys into slots.
const uint TEXSPRITE_SPAWN_STAGE_FINISH = 6u;

struct TexspriteSpawnStep {
    // A `SpawnStage`.
    uint stage;
    // From 1, for the root's cells.
    uint level;
    // The layer's memory holds nothing yet, or its sprites are to go.
    bool resets;
    // The queue was copied in this update.
    bool has_queue;
};

TexspriteSpawnStep texsprite_unpack_spawn_step(uint word) {
    TexspriteSpawnStep value;
    value.stage = word & 0xfu;
    value.level = (word >> 4) & 0xfu;
    value.resets = (word & 0x100u) != 0u;
    value.has_queue = (word & 0x200u) != 0u;
    return value;
}

uint texsprite_pack_spawn_step(TexspriteSpawnStep value) {
    return uint(value.stage) << 0
        | uint(value.level) << 4
        | uint(value.resets) << 8
        | uint(value.has_queue) << 9;
}

struct TexspriteSpawnJob {
    // The block of the layer's header.
    uint layer;
    // The address of its `SpawnLayout` in quads, and that of the memory which that describes in words.
    uint memory_layout;
    uint memory;
    // The address of the styles' `SpriteRecord`s in blocks, and that of their details' starts in words.
    uint styles;
    uint style_detail_starts;
    // A `SpawnStep`.
    uint step;
};
const uint TEXSPRITE_SPAWN_JOB_QUADS = 2u;

TexspriteSpawnJob texsprite_unpack_spawn_job(uvec4 quads[2]) {
    TexspriteSpawnJob value;
    value.layer = quads[0].x;
    value.memory_layout = quads[0].y;
    value.memory = quads[0].z;
    value.styles = quads[0].w;
    value.style_detail_starts = quads[1].x;
    value.step = quads[1].y;
    return value;
}

void texsprite_pack_spawn_job(TexspriteSpawnJob value, out uvec4 quads[2]) {
    quads[1] = uvec4(0u, 0u, 0u, 0u);
    quads[0].x = value.layer;
    quads[0].y = value.memory_layout;
    quads[0].z = value.memory;
    quads[0].w = value.styles;
    quads[1].x = value.style_detail_starts;
    quads[1].y = value.step;
}

TexspriteSpawnJob texsprite_read_spawn_job(uint address) {
    uvec4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_spawn_job(quads);
}

// The sizes of a layer, and where each thing is in its memory, in words. The sprites' records come first.
struct TexspriteSpawnLayout {
    uint capacity;
    uint queue_length;
    uint node_capacity;
    uint levels;
    uint max_overlap;
    uint style_count;
    // The longest that l, h or n may be.
    float max_half_extent;
    // A `SpawnState`.
    uint state;
    // A copy of the queue.
    uint queue;
    // For each slot, a quad of three `CellSpan`s and its style.
    uint spans;
    uint detail_starts;
    uint nodes;
    // For each cell of those, how many sprites it has.
    uint counts;
    uint vectors;
    uvec2 padding;
};
const uint TEXSPRITE_SPAWN_LAYOUT_QUADS = 4u;

TexspriteSpawnLayout texsprite_unpack_spawn_layout(uvec4 quads[4]) {
    TexspriteSpawnLayout value;
    value.capacity = quads[0].x;
    value.queue_length = quads[0].y;
    value.node_capacity = quads[0].z;
    value.levels = quads[0].w;
    value.max_overlap = quads[1].x;
    value.style_count = quads[1].y;
    value.max_half_extent = uintBitsToFloat(quads[1].z);
    value.state = quads[1].w;
    value.queue = quads[2].x;
    value.spans = quads[2].y;
    value.detail_starts = quads[2].z;
    value.nodes = quads[2].w;
    value.counts = quads[3].x;
    value.vectors = quads[3].y;
    value.padding = quads[3].zw;
    return value;
}

void texsprite_pack_spawn_layout(TexspriteSpawnLayout value, out uvec4 quads[4]) {
    quads[0].x = value.capacity;
    quads[0].y = value.queue_length;
    quads[0].z = value.node_capacity;
    quads[0].w = value.levels;
    quads[1].x = value.max_overlap;
    quads[1].y = value.style_count;
    quads[1].z = floatBitsToUint(value.max_half_extent);
    quads[1].w = value.state;
    quads[2].x = value.queue;
    quads[2].y = value.spans;
    quads[2].z = value.detail_starts;
    quads[2].w = value.nodes;
    quads[3].x = value.counts;
    quads[3].y = value.vectors;
    quads[3].zw = value.padding;
}

TexspriteSpawnLayout texsprite_read_spawn_layout(uint address) {
    uvec4 quads[4];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    quads[3] = texsprite_quad(address + 3u);
    return texsprite_unpack_spawn_layout(quads);
}

// The finest cells that a sprite meets along one axis. A sprite that was refused meets none.
struct TexspriteCellSpan {
    uint first;
    uint count;
};

TexspriteCellSpan texsprite_unpack_cell_span(uint word) {
    TexspriteCellSpan value;
    value.first = word & 0xffffffu;
    value.count = (word >> 24) & 0xfu;
    return value;
}

uint texsprite_pack_cell_span(TexspriteCellSpan value) {
    return uint(value.first) << 0
        | uint(value.count) << 24;
}

// Cells are so large that no sprite meets more along an axis. That bounds the size of the leaf vectors.
const uint TEXSPRITE_MAX_CELL_SPAN = 3u;

// log2 of the cells along a node's side.
const uint TEXSPRITE_SPAWN_NODE_BITS = 2u;

const uint TEXSPRITE_SPAWN_NODE_CELLS = 64u;

// A cell with more sprites splits, unless it is of the finest level or no node is left.
const uint TEXSPRITE_SPAWN_SPLIT_COUNT = 8u;

struct TexspriteSpawnState {
    // The slot that the next sprite gets, and how many before it are in use.
    uint next_slot;
    uint sprite_count;
    // How many sprites this update takes from the queue. Without any, the tree stays as it is.
    uint new_count;
    // How many have been refused since the layer was last empty.
    uint refused;
    // These three are of the last build.
    uint nodes_used;
    uint entries_used;
    uint crowded_cells;
    uint padding;
};
const uint TEXSPRITE_SPAWN_STATE_QUADS = 2u;

TexspriteSpawnState texsprite_unpack_spawn_state(uvec4 quads[2]) {
    TexspriteSpawnState value;
    value.next_slot = quads[0].x;
    value.sprite_count = quads[0].y;
    value.new_count = quads[0].z;
    value.refused = quads[0].w;
    value.nodes_used = quads[1].x;
    value.entries_used = quads[1].y;
    value.crowded_cells = quads[1].z;
    value.padding = quads[1].w;
    return value;
}

void texsprite_pack_spawn_state(TexspriteSpawnState value, out uvec4 quads[2]) {
    quads[0].x = value.next_slot;
    quads[0].y = value.sprite_count;
    quads[0].z = value.new_count;
    quads[0].w = value.refused;
    quads[1].x = value.nodes_used;
    quads[1].y = value.entries_used;
    quads[1].z = value.crowded_cells;
    quads[1].w = value.padding;
}

TexspriteSpawnState texsprite_read_spawn_state(uint address) {
    uvec4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_spawn_state(quads);
}

// The words of that state to which many invocations add.
const uint TEXSPRITE_SPAWN_REFUSED_WORD = 3u;

const uint TEXSPRITE_SPAWN_NODES_WORD = 4u;

const uint TEXSPRITE_SPAWN_ENTRIES_WORD = 5u;

const uint TEXSPRITE_SPAWN_CROWDED_WORD = 6u;

#endif
