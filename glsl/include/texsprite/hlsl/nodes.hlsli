// Generated from texsprite/nodes.glsl by `cargo run -p generate-shaders`. Do not edit.
// Addressing the cells of a sprite layer's N^3-tree (section 4 of the report), in integers.
#ifndef TEXSPRITE_NODES_HLSLI
#define TEXSPRITE_NODES_HLSLI

#include "layer.hlsli"
#include "abi/tree.hlsli"

// The integer coordinates of a position. False outside the tree, and for a NaN.
bool texsprite_address(TexspriteLayer layer, float3 position, out uint3 address) {
    float3 at = (position - layer.origin) * layer.scale;
    address = uint3(int3(at));
    // As unsigned integers, the bits of negative floats and of NaNs are above those of any positive number.
    uint3 bits = asuint(at) - 1u;
    return max(bits.x, max(bits.y, bits.z)) < (asuint(float(1u << TEXSPRITE_ADDRESS_BITS)) - 1u);
}

// The cell of a node that holds `address`, where the node's cells are 2^shift wide.
uint texsprite_cell(TexspriteLayer layer, uint node, uint3 address, uint shift) {
    uint3 at = texsprite_bit_field(address, int(shift), int(layer.node_bits));
    uint index = at.x + ((at.y + (at.z << layer.node_bits)) << layer.node_bits);
    return texsprite_word(layer.nodes + (node & ~TEXSPRITE_CHILD) + index);
}

#endif
