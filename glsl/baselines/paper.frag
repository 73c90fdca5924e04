#version 450
// The report's lookup (sections 4.2 and 9.2): no branch, so always the full depth and O_max sprites.
#define TEXSPRITE_SKIP_LEVELS false
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>

layout(constant_id = 10) const uint DEPTH = 1u;
layout(constant_id = 11) const uint MAX_OVERLAP = 8u;

void texsprite_shade_layer(uint index, TexspritePoint point, inout TexspriteMaterial material) {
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
