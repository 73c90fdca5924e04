// The lookup, for every kind of layer: the one file that a host's shader includes.
//
//     TexspritePoint point = texsprite_point(rest, dFdx(rest), dFdy(rest), rest_normal);
//     TexspriteMaterial material = texsprite_material(base_color);
//     texsprite_lookup(layer, point, material);   // once for each layer, from the bottom one up
//
// It takes no derivatives itself, so it may be called in a branch, or from a compute shader.
// docs/custom-shaders.md lists the names that stay from release to release. The rest may change.
#ifndef TEXSPRITE_SPRITES_GLSL
#define TEXSPRITE_SPRITES_GLSL

#include "blend.glsl"
#include "filter.glsl"
#include "iterate.glsl"
#include "octree.glsl"
#include "patches.glsl"

// Where the averages give this much of a pixel, the sprites themselves are not looked up.
const float TEXSPRITE_FULLY_AVERAGED = 0.999;

// Both walks of a leaf vector search in a loop of their own, so that neighbouring pixels sample
// together even when their sprites are at different places in the vector. Loops test at the bottom,
// because a software driver runs a body to its end once more after a test at the top has failed.

// Searches only as far as the next sprite, which is least work when the top one is often opaque.
void texsprite_walk(TexspriteLayer layer, uint next, TexspritePoint point, inout TexspriteBlender blender) {
    uint entry;
    do {
        TexspriteHit hit;
        bool found;
        do {
            entry = texsprite_word(next++);
            found = texsprite_project(layer, entry & ~TEXSPRITE_LAST_ENTRY, point, hit);
        } while (!found && entry < TEXSPRITE_LAST_ENTRY);
        if (found) {
            texsprite_blend(layer, point, hit, blender);
        }
    } while (entry < TEXSPRITE_LAST_ENTRY && !texsprite_opaque(blender));
}

// Searches 32 entries before it samples any, so that pixels wait for each other's search only once.
void texsprite_walk_dense(TexspriteLayer layer, uint next, TexspritePoint point, inout TexspriteBlender blender) {
    uint entry;
    do {
        uint first = next;
        uint found = 0u;
        uint bit = 1u;
        TexspriteHit hit;
        do {
            entry = texsprite_word(next++);
            found |= texsprite_project(layer, entry & ~TEXSPRITE_LAST_ENTRY, point, hit) ? bit : 0u;
            bit <<= 1;
        } while (bit != 0u && entry < TEXSPRITE_LAST_ENTRY);
        if (found != 0u) {
            do {
                texsprite_project(layer, texsprite_word(first + findLSB(found)) & ~TEXSPRITE_LAST_ENTRY, point, hit);
                texsprite_blend(layer, point, hit, blender);
                found &= found - 1u;
            } while (found != 0u && !texsprite_opaque(blender));
        }
    } while (entry < TEXSPRITE_LAST_ENTRY && !texsprite_opaque(blender));
}

// Blends the sprites that show at a point.
TexspriteBlender texsprite_gather(TexspriteLayer layer, TexspritePoint point) {
    TexspriteBlender blender = texsprite_begin(layer);
    uint vector;
    if (texsprite_descend(layer, point.position, vector)) {
        if (TEXSPRITE_DENSE) {
            texsprite_walk_dense(layer, vector, point, blender);
        } else {
            texsprite_walk(layer, vector, point, blender);
        }
    }
    return blender;
}

// Applies the layer with the given index (LayerId::index) to `material`.
void texsprite_lookup(uint layer_index, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup_octree(layer_index, point, material);
    texsprite_lookup_patches(layer_index, point, material);
    if (texsprite_holds_sprites(layer_index) && point.mask != 0u) {
        TexspriteLayer layer = texsprite_layer(layer_index);
        point = texsprite_front_side(layer, point);
        mat4 result = mat4(0.0);
        float averaged = TEXSPRITE_FILTERED ? texsprite_filtered(layer, point, result) : 0.0;
        if (averaged < TEXSPRITE_FULLY_AVERAGED) {
            mat4 exact = texsprite_result(layer, texsprite_gather(layer, point));
            result = TEXSPRITE_FILTERED ? exact + (result - exact) * averaged : exact;
        }
        texsprite_apply(layer, result, material);
    }
}

#endif
