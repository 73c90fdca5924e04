#version 450
// The product's walk, sampling and early exit, over the list of the pixel's cluster in place of a leaf's.
#include <texsprite/blend.glsl>
#include <texsprite/iterate.glsl>
#include <texsprite/octree.glsl>
#include <texsprite/patches.glsl>
#include <texsprite/renderer.glsl>
#include "clusters.glsl"

layout(SLOT(TEXSPRITE_CLUSTER_BINDING_LISTS), std430) readonly buffer Lists { uint lists[]; };
layout(SLOT(TEXSPRITE_CLUSTER_BINDING_LIST_TEXELS)) uniform usamplerBuffer list_texels;

// How many layers of sprites came before this one.
uint table = 0u;

uint list_word(uint index) {
    return TEXSPRITE_TEXEL_READS ? texelFetch(list_texels, int(index)).x : lists[index];
}

// A layer that does not show on the point's part has been given the scale 0.
TexspriteLeaf find_list(TexspriteLayer layer, vec3 position, bool needed) {
    uint list = list_word(head_of(table, cluster_at(to_grid(texsprite_view_position))));
    return TexspriteLeaf(list, -int(list != 0u && (!texsprite_has(TEXSPRITE_FEATURE_PARTS) || layer.scale > 0.0)));
}

// A list has no slab masks, so every entry is wanted.
uint next_in_list(inout TexspriteLeaf leaf) {
    uint entry = list_word(leaf.next++);
    leaf.wanted = -int(entry < TEXSPRITE_LAST_ENTRY);
    return entry & ~TEXSPRITE_LAST_ENTRY;
}

// Only the walks in sprites.glsl are still to be compiled, so only they read the lists.
#define texsprite_word list_word
#define texsprite_next_slot next_in_list
#define texsprite_descend find_list
#include <texsprite/sprites.glsl>

void texsprite_shade_layer(uint index, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup(index, point, material);
    table += uint(texsprite_holds_sprites(index));
}
