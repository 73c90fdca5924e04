#version 450
// The report's lookup (sections 4.2 and 9.2): no branch, so always the full depth and O_max sprites.
// In an octree it is the chapter's (1.2.2 and 1.3.3): a descent for each of a level's eight samples.
// In a patch texture it is the patch paper's (4.3): trilinear taps, with equation 2 for each of their texels.
//
// It replaces three functions of the product: each is redefined after its own file, and before the files that call it.
#include <texsprite/brick_search.glsl>
#include <texsprite/patch_filter.glsl>
#include <texsprite/taps.glsl>
#include "../abi.glsl"

// With no branch, it cannot skip the coarser level.
float taps_in_both_levels(TexspriteTaps taps) {
    return 2.0 * taps.count;
}

// The chapter's root is the tree's third node, and a brick's two reads stand for its last two levels.
uint descend_to(TexspriteOctreeHeader tree, uint level, uvec3 corner) {
    uvec3 brick = corner >> 2;
    uint cell = TEXSPRITE_CHILD | TEXSPRITE_OCTREE_NODE_WORDS * min(level, 2u);
    for (uint depth = 3u; depth <= TEXSPRITE_PAPER_OCTREE_DEPTH; depth++) {
        bool inner = all(bvec2(depth <= level, cell >= TEXSPRITE_CHILD));
        uint below = texsprite_octant(tree, mix(0u, cell, inner), brick, mix(0u, level - depth, inner));
        cell = mix(mix(cell, 0u, depth <= level), below, inner);
    }
    return texsprite_brick_in(tree, cell);
}

TexspriteCornerBricks eight_descents(TexspriteOctreeHeader tree, uint level, uvec3 first, out uint reached) {
    reached = level;
    #define CORNER(x, y, z) descend_to(tree, level, first + uvec3(x, y, z))
    return TexspriteCornerBricks(uvec4[](uvec4(CORNER(0, 0, 0), CORNER(1, 0, 0), CORNER(0, 1, 0), CORNER(1, 1, 0)),
                                         uvec4(CORNER(0, 0, 1), CORNER(1, 0, 1), CORNER(0, 1, 1), CORNER(1, 1, 1))));
}

// One loop runs over taps, their four texels and those texels' terms, as the product's does.
void bilinear_taps(TexspritePatchHeader header, TexspritePatchPixel pixel, uint number, const bool finest, float weight,
          inout TexspritePatchSum sum) {
    TexspritePatchLevel level = texsprite_patch_level(header, number, pixel.tile);
    float count = ceil(pixel.ratio - 0.01);
    vec2 spacing = pixel.major * vec2(ivec2(1) << level.bits) / count;
    vec2 first = pixel.at * vec2(ivec2(1) << level.bits) - 0.5 - spacing * (0.5 * count - 0.5);
    int texel = 0;
    int end = 4 * min(int(count), int(texsprite_patch_options(header).max_anisotropy) + 1);
    TexspritePatchTerms terms = TEXSPRITE_NO_TERMS;
    while (weight > 0.0) {
        vec2 at = first + spacing * float(texel >> 2);
        ivec2 corner = ivec2(texel, texel >> 1) & 1;
        vec2 weights = mix(1.0 - fract(at), fract(at), bvec2(corner));
        texel += int(texsprite_add_term(header, level, ivec2(floor(at)) + corner, ivec2(0), vec2(weights.x * weights.y * weight), false, finest, terms, sum));
        if (texel >= end) {
            break;
        }
    }
}

TexspritePatchSum trilinear_taps(TexspritePatchHeader header, TexspritePatchPixel pixel) {
    float coarse = fract(pixel.lod);
    uint level = uint(int(pixel.lod));
    vec3 weights = mix(vec3(0.0, 1.0 - coarse, coarse), vec3(1.0 - coarse, coarse, 0.0), bvec3(level == 0u));
    TexspritePatchSum sum = TexspritePatchSum(vec4(0.0), vec4(0.0));
    bilinear_taps(header, pixel, 0u, true, weights.x, sum);
    bilinear_taps(header, pixel, max(level, 1u), false, weights.y, sum);
    bilinear_taps(header, pixel, min(level + 1u, texsprite_patch_options(header).last_level), false, weights.z, sum);
    return sum;
}

#define texsprite_total_taps taps_in_both_levels
#define texsprite_corner_bricks eight_descents
#define texsprite_patch_filter trilinear_taps
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>

void texsprite_shade_layer(uint index, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup_octree(index, point, material);
    texsprite_lookup_patches(index, point, material);
    if (!texsprite_holds_sprites(index)) {
        return;
    }
    TexspriteLayer layer = texsprite_layer(index);
    point = texsprite_front_side(layer, point);
    uvec3 address;
    uint cell = texsprite_address(layer, point.position, address) && texsprite_shows_on(layer, point.part) ? TEXSPRITE_CHILD : 0u;
    for (uint level = 1u; level <= TEXSPRITE_PAPER_DEPTH; level++) {
        bool inner = cell >= TEXSPRITE_CHILD;
        uint below = texsprite_cell(layer, inner ? cell : 0u, address, TEXSPRITE_ADDRESS_BITS - level * layer.node_bits);
        cell = inner ? below : cell;
    }

    bool more = cell >= TEXSPRITE_FIRST_PAYLOAD;
    uint next = more ? layer.vectors + texsprite_unpack_leaf_payload(cell - TEXSPRITE_FIRST_PAYLOAD).start : 0u;
    TexspriteBlender blender = texsprite_begin(layer, TEXSPRITE_NOT_FILTERED);
    float pixel_reach = texsprite_pixel_reach(point);
    uint visited = 0u;
    do {
        uint entry = texsprite_word(next);
        TexspriteHit hit = texsprite_project(layer, more ? entry & ~TEXSPRITE_LAST_ENTRY : 0u, point, pixel_reach);
        bool found = hit.slot != TEXSPRITE_MISSED && more;
        // A sprite that misses is sampled all the same, with one trilinear tap, and its result is dropped.
        hit.facing = found ? hit.facing : 0u;
        TexspriteSprite sprite;
        found = texsprite_resolve(layer, point, hit, sprite) && found;
        if (!found) {
            sprite.dx = sprite.dy = sprite.middle = vec3(0.0);
            sprite.pattern = 0u;
        }
        TexspriteBlender blended = blender;
        texsprite_blend_sprite(layer, point.normal, sprite, blended);
        blender = found ? blended : blender;
        more = more && entry < TEXSPRITE_LAST_ENTRY;
        next += uint(more);
    } while (++visited < TEXSPRITE_PAPER_MAX_OVERLAP);
    texsprite_apply(layer, texsprite_result(layer, blender), material);
}
