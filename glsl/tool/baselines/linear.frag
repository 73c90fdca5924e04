#version 450
// No tree: every sprite is projected at every pixel, and those that hit are sampled.
// The layer's records must be in order, from the bottom sprite up.
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>
#include "../abi.glsl"

// One loop with a branch suits a GPU, where all pixels then read the same record. A software driver
// runs the branch's body even when no pixel takes it, and gains from searching in an inner loop, which
// TEXSPRITE_SEARCH_FIRST turns on.
void texsprite_shade_layer(uint index, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup_octree(index, point, material);
    texsprite_lookup_patches(index, point, material);
    if (!texsprite_holds_sprites(index)) {
        return;
    }
    TexspriteLayer layer = texsprite_layer(index);
    point = texsprite_front_side(layer, point);
    uint remaining = texsprite_unpack_sprite_header(texsprite_block(index).quads).sprite_count;
    TexspriteBlender blender = texsprite_begin(layer, TEXSPRITE_NOT_FILTERED);
    float pixel_reach = texsprite_pixel_reach(point);
    if (remaining > 0u && texsprite_shows_on(layer, point.part)) {
        do {
            TexspriteHit hit;
            do {
                hit = texsprite_project(layer, --remaining, point, pixel_reach);
            } while (TEXSPRITE_SEARCH_FIRST && hit.slot == TEXSPRITE_MISSED && remaining > 0u);
            if (hit.slot != TEXSPRITE_MISSED) {
                texsprite_blend(layer, point, hit, blender);
            }
        } while (remaining > 0u);
    }
    texsprite_apply(layer, texsprite_result(layer, blender), material);
}
