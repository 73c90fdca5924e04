// Generated from texsprite/lists.glsl by `cargo run -p generate-shaders`. Do not edit.
// The lists of the tree's MIP levels. A leaf of the tree has only the sprites that come within their own margin of it,
// and a list has all that a much larger pixel can reach.
#ifndef TEXSPRITE_LISTS_HLSLI
#define TEXSPRITE_LISTS_HLSLI

#include "averages.hlsli"
#include "tree.hlsli"

// The address in quads of a cell's list, given its TexspriteCellLink.
uint texsprite_list_address(TexspriteLayer layer, uint link) {
    return layer.lists + TEXSPRITE_BLOCK_QUADS * texsprite_unpack_cell_link(link).target;
}

// The entries of the list at `address` whose boxes may come within `reach` of `position`.
TexspriteLeaf texsprite_listed(uint address, float3 position, float reach) {
    const float SLABS = float(TEXSPRITE_LIST_SLABS);
    TexspriteListRecord list = texsprite_read_list_record(address);
    float3 low = (position - list.corner - reach) * list.slabs_per_unit;
    float3 high = (position - list.corner + reach) * list.slabs_per_unit;
    uint masks = 4u * (address + TEXSPRITE_LIST_RECORD_QUADS);
    uint3 begun = masks + uint3(0u, 2u, 4u) * TEXSPRITE_LIST_SLABS + uint3(clamp(high, (float3)0.0f, (float3)(SLABS - 1.0f)));
    uint3 not_ended = masks + uint3(1u, 3u, 5u) * TEXSPRITE_LIST_SLABS + uint3(clamp(low, (float3)0.0f, (float3)(SLABS - 1.0f)));
    uint wanted = 0u;
    if (all(bool2(min(high.x, min(high.y, high.z)) >= 0.0f, max(low.x, max(low.y, low.z)) <= SLABS))) {
        wanted = ((((texsprite_word(begun.x) & texsprite_word(begun.y)) & texsprite_word(begun.z))
            & texsprite_word(not_ended.x)) & texsprite_word(not_ended.y)) & texsprite_word(not_ended.z);
    }
    return texsprite_new_leaf(masks + TEXSPRITE_LIST_MASKS, int(wanted));
}

#endif
