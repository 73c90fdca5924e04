// Generated from texsprite/sprites.glsl by `cargo run -p generate-shaders`. Do not edit.
// The lookup, for every kind of layer: the one file that a host's shader includes.
//
//     TexspritePoint point_ = texsprite_point(rest, ddx(rest), ddy(rest), rest_normal);
//     TexspriteMaterial material = texsprite_material(base_color);
//     texsprite_lookup(layer, point_, material);   // once for each layer, from the bottom one up
//
// It takes no derivatives itself, so it may be called in a branch, and from any stage.
// docs/custom-shaders.md lists the names that stay from release to release. The rest may change.
#ifndef TEXSPRITE_SPRITES_HLSLI
#define TEXSPRITE_SPRITES_HLSLI

#include "blend.hlsli"
#include "filter.hlsli"
#include "iterate.hlsli"
#include "octree.hlsli"
#include "patches.hlsli"
#include "rays.hlsli"

// Both walks of a leaf vector search in a loop of their own, so that neighbouring pixels sample
// together even when their sprites are at different places in the vector. Loops test at the bottom,
// because a software driver runs a body to its end once more after a test at the top has failed.

// Searches only as far as the next sprite, which is least work when the top one is often opaque.
void texsprite_walk(TexspriteLayer layer, TexspriteLeaf leaf, TexspritePoint point_, inout TexspriteBlender blender) {
    do {
        float pixel_reach = texsprite_pixel_reach(point_);
        TexspriteHit hit;
        do {
            hit = texsprite_project(layer, texsprite_next_slot(leaf), point_, pixel_reach);
        } while (all(bool2(hit.slot == TEXSPRITE_MISSED, leaf.wanted != 0)));
        if (hit.slot != TEXSPRITE_MISSED) {
            texsprite_blend(layer, point_, hit, blender);
        }
    } while (all(bool2(leaf.wanted != 0, !texsprite_opaque(layer, blender))));
}

// Searches 32 entries before it samples any, so that pixels wait for each other's search only once.
void texsprite_walk_dense(TexspriteLayer layer, TexspriteLeaf leaf, TexspritePoint point_, inout TexspriteBlender blender) {
    do {
        float pixel_reach = texsprite_pixel_reach(point_);
        uint first = leaf.next;
        uint found = 0u;
        do {
            bool hits = texsprite_project(layer, texsprite_next_slot(leaf), point_, pixel_reach).slot != TEXSPRITE_MISSED;
            found |= uint(hits) << (leaf.next - first - 1u);
        } while ((leaf.wanted != 0) && ((leaf.next - first) < 32u));
        if (found != 0u) {
            do {
                uint slot = texsprite_word(first + uint(int(firstbitlow(found)))) & ~TEXSPRITE_LAST_ENTRY;
                texsprite_blend(layer, point_, texsprite_hit(layer, slot, point_), blender);
                found &= found - 1u;
            } while ((found != 0u) && !texsprite_opaque(layer, blender));
        }
    } while ((leaf.wanted != 0) && !texsprite_opaque(layer, blender));
}

// The fraction is rounded as the blender will have it.
bool texsprite_needs_sprites(TexspriteFiltered filtered) {
    return texsprite_widen(texsprite_narrow((float2)(1.0f - filtered.fraction))).x > TEXSPRITE_MIN_EXACT_FRACTION;
}

// Blends the sprites that show at a point with what the averages give it.
TexspriteBlender texsprite_gather(TexspriteLayer layer, TexspritePoint point_, TexspriteFiltered filtered) {
    layer.has_list = filtered.list != 0u;
    bool needs_sprites = texsprite_needs_sprites(filtered);
    TexspriteLeaf leaf = texsprite_descend(layer, point_.position, all(bool2(needs_sprites, !layer.has_list)));
    if (all(bool2(needs_sprites, layer.has_list))) {
        leaf = texsprite_listed(filtered.list, point_.position, texsprite_pixel_reach(point_) + layer.depth_slack);
    }
    TexspriteBlender blender = texsprite_begin(layer, filtered);
    if (leaf.wanted != 0) {
        if (texsprite_specialized(TEXSPRITE_DENSE)) {
            texsprite_walk_dense(layer, leaf, point_, blender);
        } else {
            texsprite_walk(layer, leaf, point_, blender);
        }
    }
    return blender;
}

// What a layer of sprites puts on the surface at a point.
TexspriteInk texsprite_layer_ink(TexspriteLayer layer, TexspritePoint point_) {
    // No position is inside a tree whose scale is 0.
    layer.scale = TEXSPRITE_SELECT(0.0f, layer.scale, texsprite_shows_on(layer, point_.part));
    point_ = texsprite_front_side(layer, point_);
    TexspriteFiltered filtered = TEXSPRITE_NOT_FILTERED;
    if (texsprite_specialized(TEXSPRITE_FILTERED)) {
        filtered = texsprite_filtered(layer, point_);
    }
    // Blobby and Voronoi cannot start from the averages, and keeping those meanwhile would take ten registers. So the few
    // pixels that mix both read them again.
    bool reads_again = ((texsprite_specialized(TEXSPRITE_FILTERED) && texsprite_blends_fields(layer)) && (filtered.fraction > 0.0f)) && texsprite_needs_sprites(filtered);
    if (reads_again) {
        filtered.ink = TEXSPRITE_NO_INK;
    }
    TexspriteInk ink = texsprite_result(layer, texsprite_gather(layer, point_, filtered));
    if (reads_again) {
        // This is 1, which a compiler cannot know. It would otherwise keep what it worked out for the first time.
        float one = float(ink.color.a > -1.0f);
        point_.position *= one;
        point_.dx *= one;
        point_.dy *= one;
        point_.normal *= one;
        texsprite_add_ink(ink, texsprite_filtered(layer, point_).ink, 1.0f);
    }
    return ink;
}

// Applies the layer with the given index (LayerId::index) to `material`.
void texsprite_lookup(uint layer_index, TexspritePoint point_, inout TexspriteMaterial material) {
    if (!texsprite_holds_sprites(layer_index)) {
        texsprite_lookup_octree(layer_index, point_, material);
        texsprite_lookup_patches(layer_index, point_, material);
    } else if (point_.mask != 0u) {
        TexspriteLayer layer = texsprite_layer(layer_index);
        texsprite_apply(layer, texsprite_layer_ink(layer, point_), material);
    }
}

#endif
