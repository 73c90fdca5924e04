// The descent of the N^3-tree (Figure 5 of the report).
#ifndef TEXSPRITE_TREE_GLSL
#define TEXSPRITE_TREE_GLSL

#include "nodes.glsl"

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
