#version 450
// The report's lookup (sections 4.2 and 9.2): no branch, so always the full depth and O_max sprites.
// In an octree it is the chapter's (1.2.2 and 1.3.3): a descent for each of a level's eight samples.
#define TEXSPRITE_SKIP_LEVELS false
#define TEXSPRITE_OWN_DESCENTS
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>

layout(constant_id = 10) const uint DEPTH = 1u;
layout(constant_id = 11) const uint MAX_OVERLAP = 8u;
layout(constant_id = 13) const uint OCTREE_DEPTH = 4u;

// The chapter's root is the tree's third node, and a brick's two reads stand for its last two levels.
uint texsprite_corner_brick(TexspriteOctreeHeader tree, uint level, uvec3 brick) {
    uint cell = TEXSPRITE_CHILD | 8u * min(level, 2u);
    for (uint depth = 3u; depth <= OCTREE_DEPTH; depth++) {
        bool inner = depth <= level && cell >= TEXSPRITE_CHILD;
        uint below = texsprite_octant(tree, inner ? cell : 0u, brick, inner ? level - depth : 0u);
        cell = inner ? below : depth <= level ? 0u : cell;
    }
    return texsprite_brick_in(tree, cell);
}

void texsprite_shade_layer(uint index, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup_octree(index, point, material);
    if (!texsprite_holds_sprites(index)) {
        return;
    }
    TexspriteLayer layer = texsprite_layer(index);
    point = texsprite_seen(layer, point);
    uvec3 address;
    uint cell = texsprite_address(layer, point.position, address) ? TEXSPRITE_CHILD : 0u;
    for (uint level = 1u; level <= DEPTH; level++) {
        bool inner = cell >= TEXSPRITE_CHILD;
        uint below = texsprite_cell(layer, inner ? cell : 0u, address, TEXSPRITE_ADDRESS_BITS - level * layer.node_bits);
        cell = inner ? below : cell;
    }

    bool more = cell >= TEXSPRITE_FIRST_PAYLOAD;
    uint next = more ? layer.vectors + cell - TEXSPRITE_FIRST_PAYLOAD : 0u;
    TexspriteBlender blender = texsprite_begin(layer);
    uint visited = 0u;
    do {
        uint entry = texsprite_word(next);
        TexspriteHit hit;
        bool found = texsprite_project(layer, more ? entry & ~TEXSPRITE_LAST : 0u, point, hit) && more;
        // A sprite that misses is sampled all the same, with one trilinear tap, and its result is dropped.
        if (!found) {
            hit.dx = hit.dy = vec3(0.0);
            hit.pattern = hit.details = 0u;
        }
        TexspriteBlender blended = blender;
        texsprite_blend(layer, point, hit, blended);
        blender = found ? blended : blender;
        more = more && entry < TEXSPRITE_LAST;
        next += uint(more);
    } while (++visited < MAX_OVERLAP);
    texsprite_apply(layer, texsprite_result(layer, blender), material);
}
