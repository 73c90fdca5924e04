// Addressing the cells of a sprite layer's N^3-tree (section 4 of the report), in integers.
#ifndef TEXSPRITE_NODES_GLSL
#define TEXSPRITE_NODES_GLSL

#include "layer.glsl"
#include "abi/tree.glsl"

// The integer coordinates of a position. False outside the tree, and for a NaN.
bool texsprite_address(TexspriteLayer layer, vec3 position, out uvec3 address) {
    vec3 at = (position - layer.origin) * layer.scale;
    address = uvec3(ivec3(at));
    // As unsigned integers, the bits of negative floats and of NaNs are above those of any positive number.
    uvec3 bits = floatBitsToUint(at) - 1u;
    return max(bits.x, max(bits.y, bits.z)) < floatBitsToUint(float(1u << TEXSPRITE_ADDRESS_BITS)) - 1u;
}

// The cell of a node that holds `address`, where the node's cells are 2^shift wide.
uint texsprite_cell(TexspriteLayer layer, uint node, uvec3 address, uint shift) {
    uvec3 at = bitfieldExtract(address, int(shift), int(layer.node_bits));
    uint index = at.x + ((at.y + (at.z << layer.node_bits)) << layer.node_bits);
    return texsprite_word(layer.nodes + (node & ~TEXSPRITE_CHILD) + index);
}

#endif
