// The lookup, for every kind of layer: the one file that a host's shader includes.
//
//     TexspritePoint point = texsprite_point(rest, dFdx(rest), dFdy(rest), rest_normal);
//     TexspriteMaterial material = texsprite_material(base_color);
//     texsprite_lookup(layer, point, material);   // once for each layer, from the bottom one up
//
// It takes no derivatives itself, so it may be called in a branch, and from any stage.
// docs/custom-shaders.md lists the names that stay from release to release. The rest may change.
#ifndef TEXSPRITE_SPRITES_GLSL
#define TEXSPRITE_SPRITES_GLSL

#include "blend.glsl"
#include "filter.glsl"
#include "iterate.glsl"
#include "octree.glsl"
#include "patches.glsl"
#include "rays.glsl"

// Both walks of a leaf vector search in a loop of their own, so that neighbouring pixels sample
// together even when their sprites are at different places in the vector. Loops test at the bottom,
// because a software driver runs a body to its end once more after a test at the top has failed.

// Searches only as far as the next sprite, which is least work when the top one is often opaque.
void texsprite_walk(TexspriteLayer layer, TexspriteLeaf leaf, TexspritePoint point, inout TexspriteBlender blender) {
    do {
        float pixel_reach = texsprite_pixel_reach(point);
        TexspriteHit hit;
        do {
            hit = texsprite_project(layer, texsprite_next_slot(leaf), point, pixel_reach);
        } while (all(bvec2(hit.slot == TEXSPRITE_MISSED, leaf.wanted != 0)));
        if (hit.slot != TEXSPRITE_MISSED) {
            texsprite_blend(layer, point, hit, blender);
        }
    } while (all(bvec2(leaf.wanted != 0, !texsprite_opaque(layer, blender))));
}

// Searches 32 entries before it samples any, so that pixels wait for each other's search only once.
void texsprite_walk_dense(TexspriteLayer layer, TexspriteLeaf leaf, TexspritePoint point, inout TexspriteBlender blender) {
    do {
        float pixel_reach = texsprite_pixel_reach(point);
        uint first = leaf.next;
        uint found = 0u;
        do {
            bool hits = texsprite_project(layer, texsprite_next_slot(leaf), point, pixel_reach).slot != TEXSPRITE_MISSED;
            found |= uint(hits) << (leaf.next - first - 1u);
        } while (leaf.wanted != 0 && leaf.next - first < 32u);
        if (found != 0u) {
            do {
                uint slot = texsprite_word(first + findLSB(found)) & ~TEXSPRITE_LAST_ENTRY;
                texsprite_blend(layer, point, texsprite_hit(layer, slot, point), blender);
                found &= found - 1u;
            } while (found != 0u && !texsprite_opaque(layer, blender));
        }
    } while (leaf.wanted != 0 && !texsprite_opaque(layer, blender));
}

// The fraction is rounded as the blender will have it.
bool texsprite_needs_sprites(TexspriteFiltered filtered) {
    return texsprite_widen(texsprite_narrow(vec2(1.0 - filtered.fraction))).x > TEXSPRITE_MIN_EXACT_FRACTION;
}

// Blends the sprites that show at a point with what the averages give it.
TexspriteBlender texsprite_gather(TexspriteLayer layer, TexspritePoint point, TexspriteFiltered filtered) {
    layer.has_list = filtered.list != 0u;
    bool needs_sprites = texsprite_needs_sprites(filtered);
    TexspriteLeaf leaf = texsprite_descend(layer, point.position, all(bvec2(needs_sprites, !layer.has_list)));
    if (all(bvec2(needs_sprites, layer.has_list))) {
        leaf = texsprite_listed(filtered.list, point.position, texsprite_pixel_reach(point) + layer.depth_slack);
    }
    TexspriteBlender blender = texsprite_begin(layer, filtered);
    if (leaf.wanted != 0) {
        if (TEXSPRITE_DENSE) {
            texsprite_walk_dense(layer, leaf, point, blender);
        } else {
            texsprite_walk(layer, leaf, point, blender);
        }
    }
    return blender;
}

// What a layer of sprites puts on the surface at a point.
TexspriteInk texsprite_layer_ink(TexspriteLayer layer, TexspritePoint point) {
    // No position is inside a tree whose scale is 0.
    layer.scale = mix(0.0, layer.scale, texsprite_shows_on(layer, point.part));
    point = texsprite_front_side(layer, point);
    TexspriteFiltered filtered = TEXSPRITE_NOT_FILTERED;
    if (TEXSPRITE_FILTERED) {
        filtered = texsprite_filtered(layer, point);
    }
    // Blobby and Voronoi cannot start from the averages, and keeping those meanwhile would take ten registers. So the few
    // pixels that mix both read them again.
    bool reads_again = TEXSPRITE_FILTERED && texsprite_blends_fields(layer) && filtered.fraction > 0.0 && texsprite_needs_sprites(filtered);
    if (reads_again) {
        filtered.ink = TEXSPRITE_NO_INK;
    }
    TexspriteInk ink = texsprite_result(layer, texsprite_gather(layer, point, filtered));
    if (reads_again) {
        // This is 1, which a compiler cannot know. It would otherwise keep what it worked out for the first time.
        float one = float(ink.color.a > -1.0);
        point.position *= one;
        point.dx *= one;
        point.dy *= one;
        point.normal *= one;
        texsprite_add_ink(ink, texsprite_filtered(layer, point).ink, 1.0);
    }
    return ink;
}

// Applies the layer with the given index (LayerId::index) to `material`.
void texsprite_lookup(uint layer_index, TexspritePoint point, inout TexspriteMaterial material) {
    if (!texsprite_holds_sprites(layer_index)) {
        texsprite_lookup_octree(layer_index, point, material);
        texsprite_lookup_patches(layer_index, point, material);
    } else if (point.mask != 0u) {
        TexspriteLayer layer = texsprite_layer(layer_index);
        texsprite_apply(layer, texsprite_layer_ink(layer, point), material);
    }
}

#endif
