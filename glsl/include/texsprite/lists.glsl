// The lists of the tree's MIP levels. A leaf of the tree has only the sprites that come within their own margin of it,
// and a list has all that a much larger pixel can reach.
#ifndef TEXSPRITE_LISTS_GLSL
#define TEXSPRITE_LISTS_GLSL

#include "averages.glsl"
#include "tree.glsl"

// The address in quads of a cell's list, given its TexspriteCellLink.
uint texsprite_list_address(TexspriteLayer layer, uint link) {
    return layer.lists + TEXSPRITE_BLOCK_QUADS * texsprite_unpack_cell_link(link).target;
}

// The entries of the list at `address` whose boxes may come within `reach` of `position`.
TexspriteLeaf texsprite_listed(uint address, vec3 position, float reach) {
    const float SLABS = float(TEXSPRITE_LIST_SLABS);
    TexspriteListRecord list = texsprite_read_list_record(address);
    vec3 low = (position - list.corner - reach) * list.slabs_per_unit;
    vec3 high = (position - list.corner + reach) * list.slabs_per_unit;
    uint masks = 4u * (address + TEXSPRITE_LIST_RECORD_QUADS);
    uvec3 begun = masks + uvec3(0u, 2u, 4u) * TEXSPRITE_LIST_SLABS + uvec3(clamp(high, 0.0, SLABS - 1.0));
    uvec3 not_ended = masks + uvec3(1u, 3u, 5u) * TEXSPRITE_LIST_SLABS + uvec3(clamp(low, 0.0, SLABS - 1.0));
    uint wanted = 0u;
    if (all(bvec2(min(high.x, min(high.y, high.z)) >= 0.0, max(low.x, max(low.y, low.z)) <= SLABS))) {
        wanted = texsprite_word(begun.x) & texsprite_word(begun.y) & texsprite_word(begun.z)
            & texsprite_word(not_ended.x) & texsprite_word(not_ended.y) & texsprite_word(not_ended.z);
    }
    return TexspriteLeaf(masks + TEXSPRITE_LIST_MASKS, int(wanted));
}

#endif
