#version 450
// Takes the sprites of a GpuSpriteLayer's queue into its ring of records, and builds the tree of all that are there. It is
// the tree that the CPU builds, without slab masks and without regard to the surface. abi/spawn.glsl lists the stages.
#include <texsprite/layer.glsl>
#include <texsprite/pass.glsl>
#include <texsprite/abi/queue.glsl>
#include <texsprite/abi/spawn.glsl>
#include <texsprite/abi/tree.glsl>

// What other invocations of the same dispatch write is read through these. The rest is read as a lookup does.
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE), std430) buffer Words { uint words[]; };
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE), std430) readonly buffer Queue { TexspriteQueuedSprite queued[]; };

const uint BLOCK_WORDS = 4u * TEXSPRITE_BLOCK_QUADS;
// As in src/sprites/sprite.rs: the least volume of a frame of unit vectors that floats can invert.
const float MIN_VOLUME = 1e-5;
// Covers the rounding of a sprite's size, and that of the lookup's test against its box.
const float SIZE_SLACK = 1.002;
// The greatest half float.
const float MAX_TINT = 65504.0;

// Once a leaf has its vector, its count becomes the vector's length and a flag, under the number of entries appended so far.
const uint CROWDED = 1u << 15;
const uint ONE_APPENDED = 1u << 16;

TexspriteSpawnJob job;
// With addresses in the store, in words.
TexspriteSpawnLayout memory;
TexspriteSpawnState state;

uint ring_slot(uint age) {
    return (state.next_slot + memory.capacity - 1u - age) % memory.capacity;
}

void clear_node(uint node) {
    for (uint quad = 0u; quad < TEXSPRITE_SPAWN_NODE_CELLS / 4u; quad++) {
        texsprite_write((memory.nodes + node) / 4u + quad, uvec4(0u));
        texsprite_write((memory.counts + node) / 4u + quad, uvec4(0u));
    }
}

void begin(TexspriteSpawnStep step) {
    if (step.resets) {
        state = TexspriteSpawnState(0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u);
    }
    uint offered = step.has_queue ? texsprite_word(memory.queue) : 0u;
    state.new_count = min(offered, memory.queue_length);
    state.refused += offered - state.new_count;
    state.next_slot = (state.next_slot + state.new_count) % memory.capacity;
    state.sprite_count = min(state.sprite_count + state.new_count, memory.capacity);
    if (step.resets || state.new_count > 0u) {
        clear_node(0u);
        state.nodes_used = 1u;
        state.entries_used = state.crowded_cells = 0u;
    }
    uvec4 quads[TEXSPRITE_SPAWN_STATE_QUADS];
    texsprite_pack_spawn_state(state, quads);
    for (uint quad = 0u; quad < TEXSPRITE_SPAWN_STATE_QUADS; quad++) {
        texsprite_write(memory.state / 4u + quad, quads[quad]);
    }
}

TexspriteSpriteRecord style_record(uint style) {
    return texsprite_unpack_sprite_record(texsprite_block(job.styles + style).quads);
}

void write_detail_start(uint slot, uint style, TexspriteSpriteRecord record) {
    if (texsprite_unpack_sprite_facing(record.facing).has_details) {
        words[memory.detail_starts + slot] = texsprite_word(job.style_detail_starts + style);
    }
}

uint packed_direction(vec3 unit) {
    uvec3 numbers = uvec3(ivec3(round(unit * TEXSPRITE_DIRECTION_MAX))) & ((1u << TEXSPRITE_DIRECTION_BITS) - 1u);
    return numbers.x | (numbers.y | numbers.z << TEXSPRITE_DIRECTION_BITS) << TEXSPRITE_DIRECTION_BITS;
}

// The three TexspriteCellSpans of a sprite's box with its outline margin, or zeros if it is outside the tree or too large.
uvec3 cell_spans(TexspriteQueuedSprite sprite) {
    const float LAST = float((1u << TEXSPRITE_ADDRESS_BITS) - 1u);
    TexspriteLayer layer = texsprite_layer(job.layer);
    vec3 extent = (abs(sprite.l) + abs(sprite.h) + abs(sprite.n)) * ((1.0 + layer.margin) * SIZE_SLACK);
    vec3 low = (sprite.center - extent - layer.origin) * layer.scale - 1.0;
    vec3 high = (sprite.center + extent - layer.origin) * layer.scale + 1.0;
    uint shift = TEXSPRITE_ADDRESS_BITS - TEXSPRITE_SPAWN_NODE_BITS * memory.levels;
    uvec3 first = uvec3(clamp(low, 0.0, LAST)) >> shift;
    uvec3 count = (uvec3(clamp(high, 0.0, LAST)) >> shift) + 1u - first;
    uvec3 spans = uvec3(0u);
    if (all(lessThanEqual(low, vec3(LAST))) && all(greaterThanEqual(high, vec3(0.0))) && all(lessThanEqual(count, uvec3(TEXSPRITE_MAX_CELL_SPAN)))) {
        for (int axis = 0; axis < 3; axis++) {
            spans[axis] = texsprite_pack_cell_span(TexspriteCellSpan(first[axis], count[axis]));
        }
    }
    return spans;
}

// By its bits, since a compiler may assume that floats are finite.
bool is_finite(vec3 vector) {
    const uint INFINITY = 0x7f800000u;
    return all(lessThan(floatBitsToUint(vector) & INFINITY, uvec3(INFINITY)));
}

bool is_color(uint halves) {
    const uint HALF_INFINITY = 0x7c00u;
    const uint NEGATIVE_ZERO = 0x8000u;
    uvec2 both = texsprite_pair(halves);
    return all(lessThan(mix(both, uvec2(0u), equal(both, uvec2(NEGATIVE_ZERO))), uvec2(HALF_INFINITY)));
}

void ingest(uint number) {
    uint slot = ring_slot(state.new_count - 1u - number);
    TexspriteQueuedSprite sprite = queued[memory.queue / BLOCK_WORDS + 1u + number];
    vec3 lengths = vec3(length(sprite.l), length(sprite.h), length(sprite.n));
    mat3 unit = mat3(sprite.l / lengths.x, sprite.h / lengths.y, sprite.n / lengths.z);
    float volume = dot(unit[0], cross(unit[1], unit[2]));
    bool is_valid = is_finite(sprite.center) && is_finite(sprite.l) && is_finite(sprite.h) && is_finite(sprite.n)
        && is_color(sprite.tint_red_green) && is_color(sprite.tint_blue_alpha) && unpackHalf2x16(sprite.tint_blue_alpha).y <= 1.0
        && sprite.style < memory.style_count
        && all(greaterThan(lengths, vec3(0.0))) && all(lessThanEqual(lengths, vec3(memory.max_half_extent * SIZE_SLACK))) && abs(volume) >= MIN_VOLUME;
    uvec3 spans = is_valid ? cell_spans(sprite) : uvec3(0u);
    texsprite_write(memory.spans / 4u + slot, uvec4(spans, is_valid ? sprite.style : 0u));
    if (spans.x == 0u) {
        atomicAdd(words[memory.state + TEXSPRITE_SPAWN_REFUSED_WORD], 1u);
        return;
    }
    TexspriteSpriteRecord record = style_record(sprite.style);
    for (int row = 0; row < 3; row++) {
        record.rows[row] = vec4(cross(unit[(row + 1) % 3], unit[(row + 2) % 3]) / (volume * lengths[row]), sprite.center[row]);
    }
    TexspriteSpriteFacing facing = texsprite_unpack_sprite_facing(record.facing);
    facing.direction = packed_direction(unit[2]);
    record.facing = texsprite_pack_sprite_facing(facing);
    vec4 tint = texsprite_unpack_halves(record.tint) * texsprite_unpack_halves(uvec2(sprite.tint_red_green, sprite.tint_blue_alpha));
    record.tint = texsprite_pack_halves(min(tint, MAX_TINT));
    uvec4 quads[TEXSPRITE_SPRITE_RECORD_QUADS];
    texsprite_pack_sprite_record(record, quads);
    for (uint quad = 0u; quad < TEXSPRITE_SPRITE_RECORD_QUADS; quad++) {
        texsprite_write(job.memory / 4u + TEXSPRITE_BLOCK_QUADS * slot + quad, quads[quad]);
    }
    write_detail_start(slot, sprite.style, record);
}

void restyle(uint slot) {
    uvec4 spans = texsprite_quad(memory.spans / 4u + slot);
    if (spans.x != 0u) {
        TexspriteSpriteRecord style = style_record(spans.w);
        TexspriteSpriteRecord record = texsprite_unpack_sprite_record(texsprite_block(job.memory / BLOCK_WORDS + slot).quads);
        record.pattern = style.pattern;
        uvec4 quads[TEXSPRITE_SPRITE_RECORD_QUADS];
        texsprite_pack_sprite_record(record, quads);
        texsprite_write(job.memory / 4u + TEXSPRITE_BLOCK_QUADS * slot + TEXSPRITE_SPRITE_APPEARANCE_QUAD, quads[TEXSPRITE_SPRITE_APPEARANCE_QUAD]);
        write_detail_start(slot, spans.w, style);
    }
}

// The cells of one level that a sprite meets.
struct CellBox {
    uvec3 first;
    uvec3 count;
};

CellBox cell_box(uint slot, uint level) {
    uvec4 spans = texsprite_quad(memory.spans / 4u + slot);
    uint coarser = TEXSPRITE_SPAWN_NODE_BITS * (memory.levels - level);
    CellBox box;
    for (int axis = 0; axis < 3; axis++) {
        TexspriteCellSpan span = texsprite_unpack_cell_span(spans[axis]);
        box.first[axis] = span.first >> coarser;
        box.count[axis] = mix(0u, ((span.first + span.count - 1u) >> coarser) + 1u - box.first[axis], span.count > 0u);
    }
    return box;
}

uvec3 cell_of(CellBox box, uint number) {
    return box.first + uvec3(number, number / box.count.x, number / (box.count.x * box.count.y)) % box.count;
}

// Descends toward a cell of `level`. Returns the place among the nodes of the last cell on the way, and how many levels
// above `level` that is.
uvec2 descend(uvec3 cell, uint level) {
    uint next = TEXSPRITE_CHILD;
    uvec2 found = uvec2(0u, level);
    // It tests at the top, or lavapipe would spoil the result of an invocation that leaves first.
    while (next >= TEXSPRITE_CHILD && found.y > 0u) {
        found.y--;
        uvec3 at = bitfieldExtract(cell, int(TEXSPRITE_SPAWN_NODE_BITS * found.y), int(TEXSPRITE_SPAWN_NODE_BITS));
        found.x = (next & ~TEXSPRITE_CHILD) + (at.x | (at.y | at.z << TEXSPRITE_SPAWN_NODE_BITS) << TEXSPRITE_SPAWN_NODE_BITS);
        next = texsprite_word(memory.nodes + found.x);
    }
    return found;
}

void count(uint slot, uint level) {
    CellBox box = cell_box(slot, level);
    for (uint number = 0u; number < box.count.x * box.count.y * box.count.z; number++) {
        uvec2 found = descend(cell_of(box, number), level);
        // A cell that has split needs no count, which spares most of the atomics on the few cells near the root.
        if (found.y == 0u && words[memory.nodes + found.x] == 0u
            && atomicAdd(words[memory.counts + found.x], 1u) == TEXSPRITE_SPAWN_SPLIT_COUNT && level < memory.levels) {
            uint node = atomicAdd(words[memory.state + TEXSPRITE_SPAWN_NODES_WORD], 1u);
            if (node < memory.node_capacity) {
                clear_node(node * TEXSPRITE_SPAWN_NODE_CELLS);
                words[memory.nodes + found.x] = TEXSPRITE_CHILD | node * TEXSPRITE_SPAWN_NODE_CELLS;
            }
        }
    }
}

void allocate(uint place) {
    uint sprites = texsprite_word(memory.counts + place);
    if (sprites > 0u && texsprite_word(memory.nodes + place) == 0u) {
        uint kept = min(sprites, memory.max_overlap);
        uint start = atomicAdd(words[memory.state + TEXSPRITE_SPAWN_ENTRIES_WORD], kept);
        if (sprites > kept) {
            atomicAdd(words[memory.state + TEXSPRITE_SPAWN_CROWDED_WORD], 1u);
            for (uint entry = 0u; entry < kept; entry++) {
                words[memory.vectors + start + entry] = 0u;
            }
            kept |= CROWDED;
        }
        words[memory.counts + place] = kept;
        words[memory.nodes + place] = TEXSPRITE_FIRST_PAYLOAD + texsprite_pack_leaf_payload(TexspriteLeafPayload(start, 0u));
    }
}

uint vector_start(uint place) {
    return memory.vectors + texsprite_unpack_leaf_payload(texsprite_word(memory.nodes + place) - TEXSPRITE_FIRST_PAYLOAD).start;
}

// Keeps the greatest keys in the words from `first` to `end`, in falling order, however many invocations insert at once. Each
// entry only ever rises, and what it loses moves on to the next.
void keep_greatest(uint first, uint end, uint key) {
    // An entry that is greater already stays so, which lets a binary search skip those.
    for (uint limit = end; first < limit;) {
        uint middle = (first + limit) / 2u;
        bool is_greater = words[middle] > key;
        first = mix(first, middle + 1u, is_greater);
        limit = mix(middle, limit, is_greater);
    }
    for (; first < end && key != 0u; first++) {
        key = min(key, atomicMax(words[first], key));
    }
}

// One atomic puts a key into a vector that has room for all. Only a crowded one takes more.
void insert(uint place, uint key) {
    uint first = vector_start(place);
    uint before = atomicAdd(words[memory.counts + place], ONE_APPENDED);
    if ((before & CROWDED) == 0u) {
        words[first + before / ONE_APPENDED] = key;
    } else {
        keep_greatest(first, first + before % CROWDED, key);
    }
}

void fill(uint age) {
    CellBox box = cell_box(ring_slot(age), memory.levels);
    for (uint number = 0u; number < box.count.x * box.count.y * box.count.z; number++) {
        uvec3 cell = cell_of(box, number);
        uvec2 found = descend(cell, memory.levels);
        // A coarser leaf holds several of these cells. Only the first of them counts.
        uint coarser = TEXSPRITE_SPAWN_NODE_BITS * found.y;
        if (cell == max(box.first, cell >> coarser << coarser)) {
            insert(found.x, state.sprite_count - age);
        }
    }
}

// Shell's sort, into falling order. Its gaps shrink by 2.25 each time, as Tokuda's do. It is quick on keys that are nearly in order.
void sort(uint first, uint end) {
    for (uint gap = end - first; gap > 1u;) {
        gap = max(gap * 4u / 9u, 1u);
        for (uint next = first + gap; next < end; next++) {
            for (uint at = next; at >= first + gap && words[at - gap] < words[at]; at -= gap) {
                uint key = words[at];
                words[at] = words[at - gap];
                words[at - gap] = key;
            }
        }
    }
}

void finish(uint place) {
    uint link = texsprite_word(memory.nodes + place);
    if (link != 0u && link < TEXSPRITE_CHILD) {
        uint first = vector_start(place);
        uint end = first + texsprite_word(memory.counts + place) % CROWDED;
        sort(first, end);
        for (uint at = first; at < end; at++) {
            words[at] = ring_slot(state.sprite_count - words[at]) | mix(0u, TEXSPRITE_LAST_ENTRY, at == end - 1u);
        }
    }
}

void main() {
    TexspriteWork work = texsprite_work();
    job = texsprite_unpack_spawn_job(work.job);
    memory = texsprite_read_spawn_layout(job.memory_layout);
    memory.state += job.memory;
    memory.queue += job.memory;
    memory.spans += job.memory;
    memory.detail_starts += job.memory;
    memory.nodes += job.memory;
    memory.counts += job.memory;
    memory.vectors += job.memory;
    state = texsprite_read_spawn_state(memory.state / 4u);
    TexspriteSpawnStep step = texsprite_unpack_spawn_step(job.step);
    uint item = work.item;
    uint cells = min(state.nodes_used, memory.node_capacity) * TEXSPRITE_SPAWN_NODE_CELLS;
    if (step.stage == TEXSPRITE_SPAWN_STAGE_BEGIN) {
        if (item == 0u) begin(step);
    } else if (step.stage == TEXSPRITE_SPAWN_STAGE_RESTYLE) {
        if (item < state.sprite_count) restyle(item);
    } else if (state.new_count == 0u) {
        return;
    } else if (step.stage == TEXSPRITE_SPAWN_STAGE_INGEST) {
        if (item < state.new_count) ingest(item);
    } else if (step.stage == TEXSPRITE_SPAWN_STAGE_COUNT) {
        if (item < state.sprite_count) count(item, step.level);
    } else if (step.stage == TEXSPRITE_SPAWN_STAGE_ALLOCATE) {
        if (item < cells) allocate(item);
    } else if (step.stage == TEXSPRITE_SPAWN_STAGE_FILL) {
        // The newest come first, so that the vectors are nearly in order.
        if (item < state.sprite_count) fill(item);
    } else if (item < cells) {
        finish(item);
    }
}
