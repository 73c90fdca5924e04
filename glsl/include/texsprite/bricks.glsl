// The nodes and the bricks of an octree in the store. src/octree/brick.rs describes a brick's words.
#ifndef TEXSPRITE_BRICKS_GLSL
#define TEXSPRITE_BRICKS_GLSL

#include "numbers.glsl"
#include "store.glsl"
#include "abi/liquid.glsl"
#include "abi/octree.glsl"
#include "abi/tree.glsl"

// A node has 2^3 cells, and a brick 4^3 samples.
const uint TEXSPRITE_OCTREE_NODE_WORDS = 8u;

TexspriteOctreeHeader texsprite_octree(uint layer_index) {
    return texsprite_unpack_octree_header(texsprite_branchless_block(texsprite_keep_version(layer_index)).quads);
}

// Narrows an octree to the tree of one part. False if that has none.
bool texsprite_choose_tree(inout TexspriteOctreeHeader tree, uint part) {
    bool exists = true;
    if (texsprite_has(TEXSPRITE_FEATURE_PARTS) && tree.part_count != 0u) {
        uvec2 own = texsprite_word_pair(tree.part_trees + min(part, tree.part_count - 1u));
        tree.jumps += own.x;
        tree.levels = own.y;
        exists = all(bvec2(part < tree.part_count, own.y != 0u));
    }
    return exists;
}

// The first word of the brick that a cell of the tree has: its own if it is a leaf, or its node's.
uint texsprite_brick_in(TexspriteOctreeHeader tree, uint cell) {
    bool inner = cell >= TEXSPRITE_CHILD;
    uint of_node = texsprite_branchless_word(tree.node_bricks + mix(0u, (cell & ~TEXSPRITE_CHILD) / TEXSPRITE_OCTREE_NODE_WORDS, inner));
    return mix(max(cell, TEXSPRITE_FIRST_PAYLOAD) - TEXSPRITE_FIRST_PAYLOAD, of_node, inner);
}

// The cell of a node on the way to a brick that is `below` levels under that cell.
uint texsprite_octant(TexspriteOctreeHeader tree, uint node, uvec3 brick, uint below) {
    uvec3 at = (brick >> below) & 1u;
    return texsprite_word(tree.nodes + (node & ~TEXSPRITE_CHILD) + (at.x | at.y << 1 | at.z << 2));
}

// The cell of a brick at the jump table's level, without a descent.
uint texsprite_jump(TexspriteOctreeHeader tree, uvec3 brick) {
    uint bits = texsprite_unpack_octree_levels(tree.levels).jump_bits;
    // A part's table is small and repeats. Even a shader with no code for parts must stay inside it.
    brick &= (1u << bits) - 1u;
    return texsprite_branchless_word(tree.jumps + (brick.x | (brick.y | brick.z << bits) << bits));
}

// The bits of texsprite_sides for four axes in a row.
uvec4 texsprite_four_sides(vec3 n, const int first) {
    mat4x3 axes = mat4x3(TEXSPRITE_SIDE_AXES[first], TEXSPRITE_SIDE_AXES[first + 1], TEXSPRITE_SIDE_AXES[first + 2], TEXSPRITE_SIDE_AXES[first + 3]);
    return uvec4(lessThan(n * axes, vec4(TEXSPRITE_SIDE_THRESHOLD))) << first;
}

// Bit i of the result is the side of TEXSPRITE_SIDE_AXES[i] that a unit normal is on.
uint texsprite_sides(vec3 n) {
    uvec4 bits = texsprite_four_sides(n, 1) | texsprite_four_sides(n, 5) | texsprite_four_sides(n, 9);
    return bits.x | bits.y << 1 | bits.z << 2 | bits.w << 3 | uint(dot(n, TEXSPRITE_SIDE_AXES[13]) < TEXSPRITE_SIDE_THRESHOLD) << 13;
}

// The index of the first value of the sample that has this bit in a TexspriteBrickSlice.
uint texsprite_first_value(uint slice, uint bit) {
    TexspriteBrickSlice fields = texsprite_unpack_brick_slice(slice);
    return fields.first_value + (uint(bitCount(slice & (bit - 1u))) << fields.two_sided);
}

// What a value stands for, times a weight: a premultiplied colour, or a liquid's gradient and height. A colour is stored
// as four bytes: the square roots of its straight red, green and blue, and its alpha.
vec4 texsprite_weighted(TexspriteOctreeHeader tree, uint value, bool liquid, float weight) {
    vec3 roots = vec3(ivec3(uvec3(value) >> uvec3(0u, 8u, 16u) & 0xffu));
    float alpha = float(int(value >> 24)) * weight * (1.0 / 255.0);
    vec4 part = vec4(roots * roots * (alpha * (1.0 / (255.0 * 255.0))), alpha);
    if (liquid) {
        // An absent value has no weight, and reads the first cell.
        uvec4 quad = texsprite_branchless_quad(tree.states + mix(value, 0u, value == TEXSPRITE_ABSENT));
        part = texsprite_unpack_halves(texsprite_unpack_liquid_state(quad).surface) * weight;
    }
    return part;
}

#endif
