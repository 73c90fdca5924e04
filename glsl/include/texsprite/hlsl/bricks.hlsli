// Generated from texsprite/bricks.glsl by `cargo run -p generate-shaders`. Do not edit.
// The nodes and the bricks of an octree in the store. src/octree/brick.rs describes a brick's words.
#ifndef TEXSPRITE_BRICKS_HLSLI
#define TEXSPRITE_BRICKS_HLSLI

#include "numbers.hlsli"
#include "store.hlsli"
#include "abi/liquid.hlsli"
#include "abi/octree.hlsli"
#include "abi/tree.hlsli"

// A node has 2^3 cells, and a brick 4^3 samples.
static const uint TEXSPRITE_OCTREE_NODE_WORDS = 8u;

TexspriteOctreeHeader texsprite_octree(uint layer_index) {
    return texsprite_unpack_octree_header(texsprite_branchless_block(texsprite_keep_version(layer_index)).quads);
}

// Narrows an octree to the tree of one part. False if that has none.
bool texsprite_choose_tree(inout TexspriteOctreeHeader tree, uint part) {
    bool exists = true;
    if (texsprite_has(TEXSPRITE_FEATURE_PARTS) && (tree.part_count != 0u)) {
        uint2 own = texsprite_word_pair(tree.part_trees + min(part, tree.part_count - 1u));
        tree.jumps += own.x;
        tree.levels = own.y;
        exists = all(bool2(part < tree.part_count, own.y != 0u));
    }
    return exists;
}

// The first word of the brick that a cell of the tree has: its own if it is a leaf, or its node's.
uint texsprite_brick_in(TexspriteOctreeHeader tree, uint cell) {
    bool inner = cell >= TEXSPRITE_CHILD;
    uint of_node = texsprite_branchless_word(tree.node_bricks + TEXSPRITE_SELECT(0u, (cell & ~TEXSPRITE_CHILD) / TEXSPRITE_OCTREE_NODE_WORDS, inner));
    return TEXSPRITE_SELECT(max(cell, TEXSPRITE_FIRST_PAYLOAD) - TEXSPRITE_FIRST_PAYLOAD, of_node, inner);
}

// The cell of a node on the way to a brick that is `below` levels under that cell.
uint texsprite_octant(TexspriteOctreeHeader tree, uint node, uint3 brick, uint below) {
    uint3 at = (brick >> below) & 1u;
    return texsprite_word(tree.nodes + (node & ~TEXSPRITE_CHILD) + ((at.x | (at.y << 1u)) | (at.z << 2u)));
}

// The cell of a brick at the jump table's level, without a descent.
uint texsprite_jump(TexspriteOctreeHeader tree, uint3 brick) {
    uint bits = texsprite_unpack_octree_levels(tree.levels).jump_bits;
    // A part's table is small and repeats. Even a shader with no code for parts must stay inside it.
    brick &= (1u << bits) - 1u;
    return texsprite_branchless_word(tree.jumps + (brick.x | ((brick.y | (brick.z << bits)) << bits)));
}

// The bits of texsprite_sides for four axes in a row.
uint4 texsprite_four_sides(float3 n, const int first) {
    float4x3 axes = float4x3(TEXSPRITE_SIDE_AXES[first], TEXSPRITE_SIDE_AXES[first + 1], TEXSPRITE_SIDE_AXES[first + 2], TEXSPRITE_SIDE_AXES[first + 3]);
    return uint4((mul(axes, n) < (float4)TEXSPRITE_SIDE_THRESHOLD)) << uint(first);
}

// Bit i of the result is the side of TEXSPRITE_SIDE_AXES[i] that a unit normal is on.
uint texsprite_sides(float3 n) {
    uint4 bits = (texsprite_four_sides(n, 1) | texsprite_four_sides(n, 5)) | texsprite_four_sides(n, 9);
    return (((bits.x | (bits.y << 1u)) | (bits.z << 2u)) | (bits.w << 3u)) | (uint(dot(n, TEXSPRITE_SIDE_AXES[13]) < TEXSPRITE_SIDE_THRESHOLD) << 13u);
}

// The index of the first value of the sample that has this bit in a TexspriteBrickSlice.
uint texsprite_first_value(uint slice, uint bit) {
    TexspriteBrickSlice fields = texsprite_unpack_brick_slice(slice);
    return fields.first_value + (uint(int(countbits(slice & (bit - 1u)))) << fields.two_sided);
}

// What a value stands for, times a weight: a premultiplied colour, or a liquid's gradient and height. A colour is stored
// as four bytes: the square roots of its straight red, green and blue, and its alpha.
float4 texsprite_weighted(TexspriteOctreeHeader tree, uint value, bool liquid, float weight) {
    float3 roots = float3(int3(((uint3)value >> uint3(0u, 8u, 16u)) & 0xffu));
    float alpha = float(int(value >> 24u)) * weight * (1.0f / 255.0f);
    float4 part = float4(roots * roots * (alpha * (1.0f / (255.0f * 255.0f))), alpha);
    if (liquid) {
        // An absent value has no weight, and reads the first cell.
        uint4 quad = texsprite_branchless_quad(tree.states + TEXSPRITE_SELECT(value, 0u, value == TEXSPRITE_ABSENT));
        part = texsprite_unpack_halves(texsprite_unpack_liquid_state(quad).surface) * weight;
    }
    return part;
}

#endif
