// Generated from src/abi/octree.rs by `cargo run -p generate-shaders`. Do not edit.
// Its `read` functions call texsprite_quad, so store.glsl must be included first.
#ifndef TEXSPRITE_ABI_OCTREE
#define TEXSPRITE_ABI_OCTREE

// How an octree's samples become a pixel's colour.
// The cell that the point is in.
const uint TEXSPRITE_OCTREE_FILTER_NEAREST = 0u;
// The eight samples round it.
const uint TEXSPRITE_OCTREE_FILTER_TRILINEAR = 1u;
// The same in the two MIP levels whose cells are about a pixel wide.
const uint TEXSPRITE_OCTREE_FILTER_MIPMAP = 2u;

struct TexspriteOctreeLayerOptions {
    // An `OctreeFilter`.
    uint filter_mode;
    // Whether the backs of triangles have colours of their own.
    bool separate_backs;
    // A liquid's roughness, as a 16-bit unsigned normalized number.
    uint roughness;
};

TexspriteOctreeLayerOptions texsprite_unpack_octree_layer_options(uint word) {
    TexspriteOctreeLayerOptions value;
    value.filter_mode = word & 0xfu;
    value.separate_backs = (word & 0x10u) != 0u;
    value.roughness = (word >> 5) & 0xffffu;
    return value;
}

uint texsprite_pack_octree_layer_options(TexspriteOctreeLayerOptions value) {
    return uint(value.filter_mode) << 0
        | uint(value.separate_backs) << 4
        | uint(value.roughness) << 5;
}

// Level l has 2^l samples along each side of the tree.
struct TexspriteOctreeLevels {
    // The level that covers the whole surface.
    uint base;
    uint finest;
    // The level that the jump table leads to.
    uint jump;
    // That table has 2 to this power entries along each side. It wraps round, so a small part needs few.
    uint jump_bits;
};

TexspriteOctreeLevels texsprite_unpack_octree_levels(uint word) {
    TexspriteOctreeLevels value;
    value.base = word & 0xffu;
    value.finest = (word >> 8) & 0xffu;
    value.jump = (word >> 16) & 0xffu;
    value.jump_bits = word >> 24;
    return value;
}

uint texsprite_pack_octree_levels(TexspriteOctreeLevels value) {
    return uint(value.base) << 0
        | uint(value.finest) << 8
        | uint(value.jump) << 16
        | uint(value.jump_bits) << 24;
}

struct TexspriteOctreeHeader {
    // A `HeaderPrefix`.
    uint prefix;
    // An `OctreeLayerOptions`.
    uint options;
    // An `OctreeLevels`.
    uint levels;
    // The address of the jump table, in words. The word before it is the cell that leads to the tree's root.
    uint jumps;
    // The tree's lowest corner in the rest pose, and its integer coordinates for each unit of that.
    vec3 origin;
    float scale;
    // The addresses, in words, of the nodes, of a table with each node's brick, and of the bricks.
    uint nodes;
    uint node_bricks;
    uint bricks;
    // The address of a liquid's `LiquidState`s in quads, or 0 while it is dry.
    uint states;
    // A liquid's premultiplied colour, as half floats.
    uvec2 color;
    // The address, in pairs of words, of a table with each part's tree, and its length, which is 0 if all share one.
    // A pair has the offset to add to `jumps`, and what replaces `levels`. That is 0 if the part has no tree.
    uint part_trees;
    uint part_count;
};
const uint TEXSPRITE_OCTREE_HEADER_QUADS = 4u;

TexspriteOctreeHeader texsprite_unpack_octree_header(uvec4 quads[4]) {
    TexspriteOctreeHeader value;
    value.prefix = quads[0].x;
    value.options = quads[0].y;
    value.levels = quads[0].z;
    value.jumps = quads[0].w;
    value.origin = uintBitsToFloat(quads[1].xyz);
    value.scale = uintBitsToFloat(quads[1].w);
    value.nodes = quads[2].x;
    value.node_bricks = quads[2].y;
    value.bricks = quads[2].z;
    value.states = quads[2].w;
    value.color = quads[3].xy;
    value.part_trees = quads[3].z;
    value.part_count = quads[3].w;
    return value;
}

void texsprite_pack_octree_header(TexspriteOctreeHeader value, out uvec4 quads[4]) {
    quads[0].x = value.prefix;
    quads[0].y = value.options;
    quads[0].z = value.levels;
    quads[0].w = value.jumps;
    quads[1].xyz = floatBitsToUint(value.origin);
    quads[1].w = floatBitsToUint(value.scale);
    quads[2].x = value.nodes;
    quads[2].y = value.node_bricks;
    quads[2].z = value.bricks;
    quads[2].w = value.states;
    quads[3].xy = value.color;
    quads[3].z = value.part_trees;
    quads[3].w = value.part_count;
}

TexspriteOctreeHeader texsprite_read_octree_header(uint address) {
    uvec4 quads[4];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    quads[3] = texsprite_quad(address + 3u);
    return texsprite_unpack_octree_header(quads);
}

// The word of a brick at which its four `BrickSlice`s start. Its links to other bricks come before them.
const uint TEXSPRITE_BRICK_SLICES = 8u;

// The word of a brick at which its values start.
const uint TEXSPRITE_BRICK_VALUES = 12u;

// The 4×4 samples of a brick that have one z.
struct TexspriteBrickSlice {
    // One bit for each sample that is stored.
    uint samples;
    // The index of its first value in the brick.
    uint first_value;
    // 1 if each sample has two values, one for each side of a thin sheet.
    uint two_sided;
    // The index in `SIDE_AXES` of the axis that tells those sides apart.
    uint axis;
};

TexspriteBrickSlice texsprite_unpack_brick_slice(uint word) {
    TexspriteBrickSlice value;
    value.samples = word & 0xffffu;
    value.first_value = (word >> 16) & 0x7fu;
    value.two_sided = (word >> 23) & 0x1u;
    value.axis = word >> 24;
    return value;
}

uint texsprite_pack_brick_slice(TexspriteBrickSlice value) {
    return uint(value.samples) << 0
        | uint(value.first_value) << 16
        | uint(value.two_sided) << 23
        | uint(value.axis) << 24;
}

// The value of a MIP level's sample on a side that has no surface under it. A transparent colour is stored as 0.
const uint TEXSPRITE_ABSENT = 0xffffffu;

// The first is for bricks with one side. Paint files store these indices, so their order must stay.
const vec3 TEXSPRITE_SIDE_AXES[14] = {
    vec3(0.0, 0.0, 0.0),
    vec3(1.0, 0.0, 0.0),
    vec3(0.0, 1.0, 0.0),
    vec3(0.0, 0.0, 1.0),
    vec3(1.0, 1.0, 0.0),
    vec3(1.0, -1.0, 0.0),
    vec3(0.0, 1.0, 1.0),
    vec3(0.0, 1.0, -1.0),
    vec3(1.0, 0.0, 1.0),
    vec3(1.0, 0.0, -1.0),
    vec3(1.0, 1.0, 1.0),
    vec3(1.0, 1.0, -1.0),
    vec3(1.0, -1.0, 1.0),
    vec3(1.0, -1.0, -1.0)
};

// A normal is on the second side if its dot product with the axis is under this. At exactly 0, rounding would
// decide the side of a face that lies along the axis.
const float TEXSPRITE_SIDE_THRESHOLD = -0.037;

// Whether the LOD pass averages a liquid, whose values are indices of states.
layout(constant_id = 208) const bool TEXSPRITE_LOD_OF_LIQUID = false;

const uint TEXSPRITE_LOD_INVOCATIONS_PER_NODE = 8u;

struct TexspriteLodJob {
    // The block of the layer's header.
    uint layer;
    // The number of invocations.
    uint count;
    // The address of a list of node numbers, in words.
    uint list;
};
const uint TEXSPRITE_LOD_JOB_QUADS = 1u;

TexspriteLodJob texsprite_unpack_lod_job(uvec4 quad) {
    TexspriteLodJob value;
    value.layer = quad.x;
    value.count = quad.y;
    value.list = quad.z;
    return value;
}

void texsprite_pack_lod_job(TexspriteLodJob value, out uvec4 quads[1]) {
    quads[0] = uvec4(0u, 0u, 0u, 0u);
    quads[0].x = value.layer;
    quads[0].y = value.count;
    quads[0].z = value.list;
}

TexspriteLodJob texsprite_read_lod_job(uint address) {
    uvec4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_lod_job(quads[0]);
}

#endif
