// Generated from texsprite/tree.glsl by `cargo run -p generate-shaders`. Do not edit.
// The descent of the N^3-tree (Figure 5 of the report), and the entries of the leaf that it finds.
#ifndef TEXSPRITE_TREE_HLSLI
#define TEXSPRITE_TREE_HLSLI

#include "nodes.hlsli"

// What is left to read of a leaf vector.
struct TexspriteLeaf {
    // The address of the next entry.
    uint next;
    // A bit for each entry from there on that may reach the point, or 0 at the end. -1 stands for all, however many.
    int wanted;
};

TexspriteLeaf texsprite_new_leaf(uint next, int wanted) {
    TexspriteLeaf built;
    built.next = next;
    built.wanted = wanted;
    return built;
}

// The bits of the entries that reach into the three slabs which hold `address`. The cell is 2^shift wide.
int texsprite_slab_mask(uint first_entry, uint mask_bits_log2, uint3 address, uint shift) {
    uint first = first_entry - TEXSPRITE_SLAB_WORDS;
    uint3 words = uint3(texsprite_word(first), texsprite_word(first + 1u), texsprite_word(first + 2u));
    uint3 slabs = texsprite_bit_field(address, int(shift - TEXSPRITE_SLAB_WORD_BITS_LOG2 + mask_bits_log2), int(TEXSPRITE_SLAB_WORD_BITS_LOG2 - mask_bits_log2));
    uint3 masks = words >> (slabs << mask_bits_log2);
    return int(texsprite_bit_field((masks.x & masks.y) & masks.z, 0, int(1) << int(mask_bits_log2)));
}

// The cell that is no node and holds `position`, or 0 if there is none or it is not `needed`. It is 2^shift wide.
uint texsprite_deepest_cell(TexspriteLayer layer, float3 position, bool needed, out uint3 address, out uint shift) {
    uint cell = 0u;
    shift = TEXSPRITE_ADDRESS_BITS;
    if (all(bool2(texsprite_address(layer, position, address), needed))) {
        do {
            shift -= layer.node_bits;
            cell = texsprite_cell(layer, cell, address, shift);
        } while (cell >= TEXSPRITE_CHILD);
    }
    return cell;
}

// The leaf that holds `position`. Nothing of it is wanted if there is none, or if it is not `needed`.
TexspriteLeaf texsprite_descend(TexspriteLayer layer, float3 position, bool needed) {
    uint3 address;
    uint shift;
    uint cell = texsprite_deepest_cell(layer, position, needed, address, shift);
    TexspriteLeafPayload payload_ = texsprite_unpack_leaf_payload(max(cell, TEXSPRITE_FIRST_PAYLOAD) - TEXSPRITE_FIRST_PAYLOAD);
    TexspriteLeaf leaf = texsprite_new_leaf(layer.vectors + payload_.start, -int(cell >= TEXSPRITE_FIRST_PAYLOAD));
    if (payload_.mask_bits_log2 != 0u) {
        leaf.wanted = texsprite_slab_mask(leaf.next, payload_.mask_bits_log2, address, shift);
    }
    return leaf;
}

// The slot of the next sprite that is wanted. There must be one.
uint texsprite_next_slot(inout TexspriteLeaf leaf) {
    int passed = int(firstbitlow(uint(leaf.wanted))) + 1;
    leaf.next += uint(passed);
    uint entry = texsprite_word(leaf.next - 1u);
    leaf.wanted = TEXSPRITE_SELECT(0, leaf.wanted >> passed, entry < TEXSPRITE_LAST_ENTRY);
    return entry & ~TEXSPRITE_LAST_ENTRY;
}

#endif
