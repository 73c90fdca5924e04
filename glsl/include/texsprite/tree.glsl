// The descent of the N^3-tree (Figure 5 of the report, in integers). src/tree has the encoding.
#ifndef TEXSPRITE_TREE_GLSL
#define TEXSPRITE_TREE_GLSL

#include "store.glsl"

const uint TEXSPRITE_ADDRESS_BITS = 24u;
const uint TEXSPRITE_CHILD = 0x80000000u;
const uint TEXSPRITE_FIRST_PAYLOAD = 2u;
// Marks the last entry of a leaf vector.
const uint TEXSPRITE_LAST = 0x80000000u;

// The integer coordinates of a position. False outside the tree, and for a NaN.
bool texsprite_address(TexspriteLayer layer, vec3 position, out uvec3 address) {
    precise vec3 at = (position - layer.origin) * layer.scale;
    address = uvec3(ivec3(at));
    return all(greaterThan(at, vec3(0.0))) && all(lessThan(at, vec3(1u << TEXSPRITE_ADDRESS_BITS)));
}

// The cell of a node that holds `address`, where the node's cells are 2^shift wide.
uint texsprite_cell(TexspriteLayer layer, uint node, uvec3 address, uint shift) {
    TEXSPRITE_NOTE(cells++);
    uvec3 at = (address >> shift) & ((1u << layer.node_bits) - 1u);
    uint index = at.x | (at.y | at.z << layer.node_bits) << layer.node_bits;
    return texsprite_word(layer.nodes + (node & ~TEXSPRITE_CHILD) + index);
}

// Finds the word at which the leaf vector for `position` starts. False if there is none.
bool texsprite_descend(TexspriteLayer layer, vec3 position, out uint vector) {
    uvec3 address;
    uint cell = 0u;
    if (texsprite_address(layer, position, address)) {
        uint shift = TEXSPRITE_ADDRESS_BITS;
        do {
            shift -= layer.node_bits;
            cell = texsprite_cell(layer, cell, address, shift);
        } while (cell >= TEXSPRITE_CHILD);
    }
    vector = layer.vectors + cell - TEXSPRITE_FIRST_PAYLOAD;
    return cell >= TEXSPRITE_FIRST_PAYLOAD;
}

#endif
