// How an octree lies in the store. src/octree/brick.rs describes a brick's words.
#ifndef TEXSPRITE_BRICKS_GLSL
#define TEXSPRITE_BRICKS_GLSL

#include "tree.glsl"

const uint TEXSPRITE_BRICK_SLICES = 8u;
const uint TEXSPRITE_BRICK_VALUES = 12u;
// A MIP level's value on a side that has no surface under it.
const uint TEXSPRITE_ABSENT = 0x00ffffffu;

const uint TEXSPRITE_NEAREST = 0u;
const uint TEXSPRITE_MIPMAP = 2u;

// The header of a colour octree or a liquid. Its zeros make it an empty layer to the sprites' code.
struct TexspriteOctreeHeader {
    vec3 origin;
    uint zero;
    // The pools, in words.
    uint nodes;
    uint node_bricks;
    uint bricks;
    // The filter in bits 0 to 3, the kind in 4 to 6, whether backs have their own colours in 7, and
    // a liquid's roughness as a 16-bit fraction.
    uint options;
    float scale;
    uint jumps;
    uint second_zero;
    // A byte each for the base level, the finest and the jump table's.
    uint levels;
    uint third_zero;
    // A liquid's densities in units of 16 bytes, or 0 while it is dry, and its colour as half floats.
    uint states;
    uvec2 color;
};

TexspriteOctreeHeader texsprite_octree(uint index) {
    uvec4 pools = texsprite_flat_quad(4u * index + 1u);
    uvec4 levels = texsprite_flat_quad(4u * index + 2u);
    uvec4 liquid = texsprite_flat_quad(4u * index + 3u);
    return TexspriteOctreeHeader(uintBitsToFloat(texsprite_flat_quad(4u * index).xyz), 0u, pools.x, pools.y, pools.z, pools.w,
                                 uintBitsToFloat(levels.x), levels.y, 0u, levels.w, 0u, liquid.y, liquid.zw);
}

// The first word of the brick that a cell of the tree has: its own if it is a leaf, or its node's.
uint texsprite_brick_in(TexspriteOctreeHeader tree, uint cell) {
    bool inner = cell >= TEXSPRITE_CHILD;
    uint of_node = texsprite_flat_word(tree.node_bricks + mix(0u, (cell & ~TEXSPRITE_CHILD) >> 3, inner));
    return mix(max(cell, TEXSPRITE_FIRST_PAYLOAD) - TEXSPRITE_FIRST_PAYLOAD, of_node, inner);
}

// The cell of a node on the way to a brick that is `below` levels under that cell.
uint texsprite_octant(TexspriteOctreeHeader tree, uint node, uvec3 brick, uint below) {
    TEXSPRITE_NOTE(cells++);
    uvec3 at = (brick >> below) & 1u;
    return texsprite_word(tree.nodes + (node & ~TEXSPRITE_CHILD) + (at.x | at.y << 1 | at.z << 2));
}

// Finds a brick of a level, or the empty one. `reached` is the deepest level that is there.
uint texsprite_find_brick(TexspriteOctreeHeader tree, uint level, uvec3 brick, out uint reached) {
    uint depth = (tree.levels >> 16) & 0xffu;
    uint cell = TEXSPRITE_CHILD;
    if (level >= depth) {
        TEXSPRITE_NOTE(cells++);
        uvec3 at = brick >> (level - depth);
        cell = texsprite_flat_word(tree.jumps + (at.x | (at.y | at.z << (depth - 2u)) << (depth - 2u)));
    } else {
        depth = 0u;
    }
    if (cell >= TEXSPRITE_CHILD && depth < level) {
        do {
            cell = texsprite_octant(tree, cell, brick, level - ++depth);
        } while (cell >= TEXSPRITE_CHILD && depth < level);
    }
    reached = depth;
    return texsprite_brick_in(tree, mix(0u, cell, depth == level));
}

// For each axis that a brick may have, in the bit of its number, the side that a unit normal is on.
uint texsprite_sides(vec3 n) {
    const vec4 DIVIDE = vec4(-0.037);
    uvec4 bits = uvec4(lessThan(vec4(n, n.x + n.y), DIVIDE)) << 1
        | uvec4(lessThan(vec4(n.x - n.y, n.y + n.z, n.y - n.z, n.x + n.z), DIVIDE)) << 5
        | uvec4(lessThan(vec4(n.x - n.z, n.x + n.y + n.z, n.x + n.y - n.z, n.x - n.y + n.z), DIVIDE)) << 9;
    return bits.x | bits.y << 1 | bits.z << 2 | bits.w << 3 | uint(n.x - n.y - n.z < DIVIDE.x) << 13;
}

// One less than the number of values for each of a slice's samples.
uint texsprite_split(uint slice) {
    return (slice >> 23) & 1u;
}

// The index of the first value of the sample with this bit of its slice.
uint texsprite_first_value(uint slice, uint bit) {
    return ((slice >> 16) & 0x7fu) + (uint(bitCount(slice & (bit - 1u))) << texsprite_split(slice));
}

// What a value stands for, times a weight: a premultiplied colour, or a liquid's gradient and height.
vec4 texsprite_weighted(TexspriteOctreeHeader tree, uint value, bool liquid, float weight) {
    vec3 roots = vec3(ivec3(uvec3(value) >> uvec3(0u, 8u, 16u) & 0xffu));
    float alpha = float(int(value >> 24)) * weight * (1.0 / 255.0);
    vec4 part = vec4(roots * roots * (alpha * (1.0 / 65025.0)), alpha);
    if (liquid) {
        // An absent value has no weight, and reads the first cell.
        uvec4 state = texsprite_flat_quad(tree.states + mix(value, 0u, value == TEXSPRITE_ABSENT));
        part = vec4(unpackHalf2x16(state.z), unpackHalf2x16(state.w)) * weight;
    }
    return part;
}

#endif
