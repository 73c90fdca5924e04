// Generated from texsprite/averages.glsl by `cargo run -p generate-shaders`. Do not edit.
// The cells and texels of the tree's MIP levels, which src/sprites/pyramid describes.
#ifndef TEXSPRITE_AVERAGES_HLSLI
#define TEXSPRITE_AVERAGES_HLSLI

#include "ink.hlsli"
#include "layer.hlsli"
#include "tile_axes.hlsli"
#include "abi/pyramid.hlsli"
#include "abi/tree.hlsli"

// A half float has this many bits besides its sign.
static const uint TEXSPRITE_HALF_BITS = 15u;

// A cell's TexspriteCellLink and TexspriteCellTiles. `index` is within the pool of cells.
uint2 texsprite_level_cell(TexspriteLayer layer, uint index) {
    return texsprite_word_pair(2u * layer.cells + index);
}

// The index of the root that serves a part.
uint texsprite_level_root(TexspriteLayer layer, uint part) {
    uint root = 0u;
    if (texsprite_has(TEXSPRITE_FEATURE_PARTS) && texsprite_has(TEXSPRITE_FEATURE_DETAILS)) {
        uint2 table = texsprite_level_cell(layer, TEXSPRITE_PART_ROOTS_CELL);
        if (part < table.y) {
            root = texsprite_word(4u * (layer.lists + TEXSPRITE_BLOCK_QUADS * table.x) + part);
        }
    }
    return root;
}

// The index of a node's first child.
uint texsprite_first_child(uint link) {
    return 8u * texsprite_unpack_cell_link(link).target;
}

bool texsprite_is_kind(uint link, uint kind) {
    return texsprite_unpack_cell_link(link).kind == kind;
}

// A texel, unpacked.
struct TexspriteAverage {
    // It has the slopes' mean square in place of their variance.
    TexspriteInk ink;
    float area;
    uint mask;
    float distance;
};

TexspriteAverage texsprite_new_average(TexspriteInk ink, float area, uint mask, float distance_) {
    TexspriteAverage built;
    built.ink = ink;
    built.area = area;
    built.mask = mask;
    built.distance = distance_;
    return built;
}

static const TexspriteAverage TEXSPRITE_NO_AVERAGE = {TEXSPRITE_NO_INK, 0.0f, ~0u, TEXSPRITE_NO_DISTANCE_FADE};

// Whether the layer's averages have more than colour.
bool texsprite_has_average_maps(TexspriteLayer layer) {
    return texsprite_has(TEXSPRITE_AVERAGE_MAP_FEATURES) && (layer.average_maps != 0u);
}

// `tiles` is a cell's TexspriteCellTiles, here and below.
bool texsprite_has_side(uint tiles, uint side) {
    return ((tiles >> side) & 1u) != 0u;
}

// The index of the first texel of that side's tile.
uint texsprite_first_texel(uint tiles, uint side) {
    return TEXSPRITE_TILE_TEXELS * (texsprite_unpack_cell_tiles(tiles).first + uint(int(countbits(texsprite_bit_field(tiles, 0, int(side))))));
}

// A half float of which only the leading `count` bits were kept.
float texsprite_short_half(uint bits, uint count) {
    return texsprite_unpack_half2x16(bits << (TEXSPRITE_HALF_BITS - count)).x;
}

// Whether the layer's averages have their ORM as TEXSPRITE_PACKED_ORM_FEATURES describes.
bool texsprite_has_packed_orm(TexspriteLayer layer) {
    return texsprite_has(TEXSPRITE_PACKED_ORM_FEATURES) && ((layer.features & TEXSPRITE_PACKED_ORM_FEATURES) != 0u);
}

// Each word has three of those numbers, and half of the hole's bits above them.
static const uint4 TEXSPRITE_PACKED_ORM_SHIFTS = TEXSPRITE_PACKED_ORM_BITS * uint4(0u, 1u, 2u, 3u);
static const uint TEXSPRITE_PACKED_HOLE_HALF_BITS = 32u - TEXSPRITE_PACKED_ORM_SHIFTS.w;
static const uint TEXSPRITE_PACKED_ORM_MAX = (1u << TEXSPRITE_PACKED_ORM_BITS) - 1u;

uint2 texsprite_pack_orm(TexspriteInk ink) {
    const float MAX = float(TEXSPRITE_PACKED_ORM_MAX);
    uint3 values = uint3(clamp(ink.orm.rgb, (float3)0.0f, (float3)1.0f) * MAX + 0.5f) << TEXSPRITE_PACKED_ORM_SHIFTS.xyz;
    uint3 opacities = uint3(clamp(texsprite_orm_opacities(ink), (float3)0.0f, (float3)1.0f) * MAX + 0.5f) << TEXSPRITE_PACKED_ORM_SHIFTS.xyz;
    uint hole = uint(clamp(ink.hole, 0.0f, 1.0f) * MAX + 0.5f);
    return uint2((values.x | values.y) | values.z, (opacities.x | opacities.y) | opacities.z)
        | (uint2(hole, hole >> TEXSPRITE_PACKED_HOLE_HALF_BITS) << TEXSPRITE_PACKED_ORM_SHIFTS.w);
}

void texsprite_unpack_orm(uint2 words, inout TexspriteInk ink) {
    const float STEP = 1.0f / float(TEXSPRITE_PACKED_ORM_MAX);
    float3 opacities = float3((words.yyy >> TEXSPRITE_PACKED_ORM_SHIFTS.xyz) & TEXSPRITE_PACKED_ORM_MAX) * STEP;
    uint2 hole = words >> TEXSPRITE_PACKED_ORM_SHIFTS.w;
    ink.orm = float4(float3((words.xxx >> TEXSPRITE_PACKED_ORM_SHIFTS.xyz) & TEXSPRITE_PACKED_ORM_MAX) * STEP, opacities.y);
    ink.other_orm_opacities = opacities.xz;
    ink.hole = float(hole.x | (hole.y << TEXSPRITE_PACKED_HOLE_HALF_BITS)) * STEP;
}

TexspriteAverage texsprite_average(TexspriteLayer layer, uint texel) {
    uint2 words = texsprite_word_pair(2u * layer.averages + texel);
    TexspriteTexelRest rest = texsprite_unpack_texel_rest(words.y);
    float4 color = float4(texsprite_unpack_half2x16(words.x), texsprite_short_half(rest.blue, TEXSPRITE_TEXEL_COLOR_BITS),
                      texsprite_short_half(rest.alpha, TEXSPRITE_TEXEL_COLOR_BITS));
    TexspriteAverageMapsRecord maps = texsprite_new_average_maps_record((uint2)0u, (uint2)0u, (uint2)0u, ~0u, TEXSPRITE_NO_DISTANCE_FADE);
    if (texsprite_has_average_maps(layer)) {
        maps = texsprite_read_average_maps_record(layer.average_maps + TEXSPRITE_AVERAGE_MAPS_RECORD_QUADS * texel);
    }
    float4 emission = texsprite_unpack_halves(maps.emission);
    float4 orm = texsprite_unpack_halves(maps.orm);
    TexspriteInk ink = texsprite_new_ink(color, texsprite_unpack_halves(maps.normal), orm, emission.rgb, emission.w, orm.ww, 0.0f);
    if (texsprite_has_packed_orm(layer)) {
        texsprite_unpack_orm(maps.orm, ink);
    }
    return texsprite_new_average(ink, texsprite_short_half(rest.area, TEXSPRITE_TEXEL_AREA_BITS), maps.mask, maps.distance);
}

#endif
