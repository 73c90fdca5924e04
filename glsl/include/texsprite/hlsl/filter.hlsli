// Generated from texsprite/filter.glsl by `cargo run -p generate-shaders`. Do not edit.
// Filtering a layer of sprites from afar: whether a pixel takes the averages in its tree's MIP levels, or one of their
// lists, or neither.
#ifndef TEXSPRITE_FILTER_HLSLI
#define TEXSPRITE_FILTER_HLSLI

#include "footprint.hlsli"
#include "lists.hlsli"
#include "project.hlsli"

// Averages have taken over when the pixel is x times the size at which they start to, and at least y texels wide. Until
// then they are too blurred and the sprites too sharp, and a mix is better than either.
static const float2 TEXSPRITE_AVERAGES_END = float2(1.3f, 1.62f);
// For that, a long footprint counts as x times its length, but as no more than y times its width. Waiting for its width
// would leave it to reach far past the leaf's sprites, and going by its length would blur them.
static const float2 TEXSPRITE_AVERAGES_ANISOTROPY = float2(1.0f / 3.0f, 4.0f);
// No texel is read that is further from the point than this many times the pixel's radius.
static const float TEXSPRITE_FILTER_REACH = 3.0f;
// The coarsest tiles are those of the root's children. A footprint counts as no longer than their texels serve.
static const float TEXSPRITE_MAX_FOOTPRINT = 0.99f * float(((1u << TEXSPRITE_ADDRESS_BITS) >> TEXSPRITE_TILE_SIDE_LOG2) >> 1u) / TEXSPRITE_MAX_TEXEL;

// What the tree's MIP levels give a pixel.
struct TexspriteFiltered {
    // The averages, multiplied by the fraction.
    TexspriteInk ink;
    // The fraction of the pixel that is taken from the averages.
    float fraction;
    // The address in quads of the list that has the sprites for the rest, or 0 if the tree's own leaf has them.
    uint list;
};

TexspriteFiltered texsprite_new_filtered(TexspriteInk ink, float fraction, uint list) {
    TexspriteFiltered built;
    built.ink = ink;
    built.fraction = fraction;
    built.list = list;
    return built;
}

static const TexspriteFiltered TEXSPRITE_NOT_FILTERED = {TEXSPRITE_NO_INK, 0.0f, 0u};

// The averages over a footprint at a level of detail, which is the log2 of a texel's width. `demand` is the fraction of the
// pixel that should come from them. `top` and `address` are as for texsprite_add_column.
TexspriteFiltered texsprite_averaged(TexspriteLayer layer, TexspritePoint point_, TexspriteTileFootprint footprint, uint top, uint3 address,
                                     float lod, float demand) {
    TexspriteFilterSum sum = texsprite_new_filter_sum(TEXSPRITE_NO_INK, 0.0f, 1.0f);
    float coarser = clamp((frac(lod) - 1.0f) / TEXSPRITE_LEVEL_FADE + 1.0f, 0.0f, 1.0f);
    float texel = texsprite_power_of_two(int(lod));
    float weight = 1.0f - coarser;
    do {
        texsprite_add_level(layer, point_, footprint, top, address, texel, weight / (footprint.sides.x * footprint.sides.y), sum);
        texel *= 2.0f;
        weight = coarser;
        coarser = 0.0f;
    } while (weight > 0.0f);
    float fraction = TEXSPRITE_SELECT(0.0f, demand * sum.validity, sum.weight > 1e-12f);
    // Where a layer in bounds has no sprites, it has no area either, but the host's surface goes on.
    float scale = 1.0f / max(sum.weight, TEXSPRITE_SELECT(1e-12f, 1.0f, layer.is_in_bounds));
    // From the slopes' mean square back to their variance.
    sum.ink.variance = max(sum.ink.variance - dot(sum.ink.gradient.xyz, sum.ink.gradient.xyz) * scale, 0.0f);
    return texsprite_new_filtered(texsprite_scaled_ink(sum.ink, fraction * scale), fraction, 0u);
}

TexspriteFiltered texsprite_filtered(TexspriteLayer layer, TexspritePoint point_) {
    TexspriteFiltered filtered = TEXSPRITE_NOT_FILTERED;
    float radius = texsprite_pixel_radius(point_);
    uint3 address;
    bool is_large_pixel = (radius * layer.scale) > texsprite_power_of_two(int(layer.min_pixel_log2) - 1);
    if (all(bool3(layer.cells != 0u, is_large_pixel, texsprite_address(layer, point_.position, address)))) {
        TexspriteTileFootprint footprint = texsprite_tile_footprint(layer, point_, float3(address));
        footprint.sides = min(footprint.sides, (float2)TEXSPRITE_MAX_FOOTPRINT);
        float size = texsprite_footprint_size(footprint);
        float lod = log2(TEXSPRITE_MAX_TEXEL * size);
        uint last_shift = uint(max(lod, 0.0f)) + TEXSPRITE_TILE_SIDE_LOG2;

        // One descent finds the point's cell, and the last node that holds all that is read of both levels.
        uint reach = uint(min(TEXSPRITE_FILTER_REACH * radius * layer.scale, float(1u << TEXSPRITE_ADDRESS_BITS)));
        uint3 differ = (address - reach) ^ (address + reach);
        uint top_bits = ((differ.x | differ.y) | differ.z) | (2u << last_shift);
        uint shift = TEXSPRITE_ADDRESS_BITS;
        uint2 cell = texsprite_level_cell(layer, texsprite_level_root(layer, point_.part));
        uint top = texsprite_pack_node(cell.x, shift);
        while (all(bool2(texsprite_is_kind(cell.x, TEXSPRITE_CELL_KIND_NODE), shift > last_shift))) {
            top = TEXSPRITE_SELECT(top, texsprite_pack_node(cell.x, shift), (top_bits >> shift) == 0u);
            cell = texsprite_child(layer, texsprite_first_child(cell.x), address, --shift);
        }

        uint list = 0u;
        if (texsprite_is_kind(cell.x, TEXSPRITE_CELL_KIND_LISTED)) {
            list = texsprite_list_address(layer, cell.x);
            list = TEXSPRITE_SELECT(0u, list, (2.0f * radius) > texsprite_read_list_record(list).min_pixel);
        }
        int finest = int(shift - TEXSPRITE_TILE_SIDE_LOG2);
        uint start_steps = texsprite_unpack_cell_link(cell.x).averages_start;
        float2 counted = footprint.sides * TEXSPRITE_AVERAGES_ANISOTROPY;
        // These three are in texels. A node's start is 0, and a lookup stops at one only where the averages have taken over.
        float pixel = max(size, min(counted.x, counted.y)) * texsprite_power_of_two(-finest);
        float start = float(start_steps) / TEXSPRITE_AVERAGES_START_STEPS;
        float end = max(TEXSPRITE_AVERAGES_END.x * start, TEXSPRITE_AVERAGES_END.y);
        float demand = clamp((pixel - start) / (end - start), 0.0f, 1.0f);
        if (texsprite_has(TEXSPRITE_FEATURE_VOLUMES)) {
            demand = TEXSPRITE_SELECT(demand, 0.0f, start_steps == TEXSPRITE_NEVER_AVERAGED);
        }
        // The root has no tiles.
        if (all(bool4(layer.has_averages, shift < TEXSPRITE_ADDRESS_BITS, demand > 0.0f, texsprite_is_finite(footprint)))) {
            filtered = texsprite_averaged(layer, point_, footprint, top, address, max(lod, float(finest)), demand);
        }
        filtered.list = list;
    }
    return filtered;
}

#endif
