// Generated from texsprite/cache_footprint.glsl by `cargo run -p generate-shaders`. Do not edit.
// Where a pixel lies in the grid of a cached surface, and the level and the taps that it needs.
#ifndef TEXSPRITE_CACHE_FOOTPRINT_HLSLI
#define TEXSPRITE_CACHE_FOOTPRINT_HLSLI

#include "numbers.hlsli"
#include "tile_axes.hlsli"
#include "types.hlsli"
#include "cache_set.hlsli"

// One tap serves a length of up to this many times the footprint's width.
static const float TEXSPRITE_CACHE_TAP_LENGTH = 1.25f;
static const float TEXSPRITE_CACHE_MAX_TAPS = 3.0f;

// Lengths are in texels of level 0, and vectors in tile axes.
struct TexspriteCacheFootprint {
    float3 center;
    // The change of the surface's z along x and y.
    float2 slope;
    // From the first tap to the last.
    float2 span;
    float taps;
    // With the bias. Its ceiling is the finest level that is read.
    float level;
    // A TexspriteCacheKeyY without y and the level.
    uint side;
};

TexspriteCacheFootprint texsprite_new_cache_footprint(float3 center_, float2 slope, float2 span, float taps, float level, uint side) {
    TexspriteCacheFootprint built;
    built.center = center_;
    built.slope = slope;
    built.span = span;
    built.taps = taps;
    built.level = level;
    built.side = side;
    return built;
}

TexspriteCacheFootprint texsprite_cache_footprint(uint surface_index, TexspritePoint point_) {
    TexspriteCacheSurface surface = texsprite_cache_surfaces[TEXSPRITE_CACHE_FIRST_SURFACE + texsprite_keep_version(surface_index)];
    float3 dx = point_.dx * surface.scale;
    float3 dy = point_.dy * surface.scale;

    // The footprint is a rectangle along the longer derivative. The floors keep it finite for a point without derivatives.
    float2 squares = float2(dot(dx, dx), dot(dy, dy));
    float longer_square = max(max(squares.x, squares.y), 1e-18f);
    float inverse_longer = rsqrt(longer_square);
    float3 along = TEXSPRITE_SELECT(dx, dy, (bool3)(squares.y > squares.x)) * inverse_longer;
    float skew = dot(dx, dy) * inverse_longer;
    float length_square = longer_square + skew * skew;
    float inverse_length = rsqrt(length_square);
    float3 face = cross(dx, dy) * inverse_length;
    float width_square = max(dot(face, face), 1e-30f);
    float inverse_width = rsqrt(width_square);

    // The axis is the one that the triangle's own normal faces. The point's normal decides where rounding leaves that in doubt.
    float3 front = TEXSPRITE_SELECT(point_.normal, -point_.normal, (bool3)point_.back);
    face *= TEXSPRITE_SELECT(inverse_width, -inverse_width, dot(face, front) < 0.0f);
    float doubt = surface.rounding * inverse_width;
    face = clamp(front, face - doubt, face + doubt);
    float3 facing = abs(face);
    bool2 across = bool2(facing.x >= max(facing.y, facing.z), facing.y >= facing.z);
    face = texsprite_in_tile_axes(face, across);
    uint direction = TEXSPRITE_SELECT(TEXSPRITE_SELECT(2u, 1u, across.y), 0u, across.x) + TEXSPRITE_SELECT(0u, 3u, face.z < 0.0f);

    // A texel on a slant covers more of the surface, by one over the normal's z.
    width_square = max(width_square, length_square * texsprite_cache[0].min_aspect * texsprite_cache[0].min_aspect);
    float level = texsprite_cache[0].level_offset - texsprite_cache[0].bias - 0.5f * log2(width_square * abs(face.z));

    // The taps are spread so that the filter has the variance of the whole footprint.
    float tap_square = width_square * (TEXSPRITE_CACHE_TAP_LENGTH * TEXSPRITE_CACHE_TAP_LENGTH);
    float taps = clamp(ceil(sqrt(length_square / tap_square)), 1.0f, TEXSPRITE_CACHE_MAX_TAPS);
    float span = sqrt(max(length_square - tap_square, 0.0f) * (taps - 1.0f) / (taps + 1.0f));

    // Each comparison fails for a NaN, so that the loops over levels and taps end for any point.
    return texsprite_new_cache_footprint(texsprite_in_tile_axes((point_.position - surface.origin) * surface.scale, across), face.xy / -face.z,
                                   texsprite_in_tile_axes(along, across).xy * span, TEXSPRITE_SELECT(1.0f, taps, taps > 1.0f),
                                   TEXSPRITE_SELECT(0.0f, min(level, surface.last_level), level > 0.0f),
                                   texsprite_pack_cache_key_y(texsprite_new_cache_key_y(0u, 0u, direction, point_.back, true)));
}

// The cell of a level that holds the footprint's centre.
struct TexspriteCacheCell {
    // A TexspriteCacheKeyX, a TexspriteCacheKeyY and z.
    uint3 key;
    // The centre within it, in that level's texels.
    float3 at;
};

TexspriteCacheCell texsprite_new_cache_cell(uint3 key, float3 at) {
    TexspriteCacheCell built;
    built.key = key;
    built.at = at;
    return built;
}

TexspriteCacheCell texsprite_cache_cell(uint surface_index, TexspriteCacheFootprint footprint, int level) {
    const float3 SIZE = float3(float(TEXSPRITE_CACHE_CELL_SIDE), float(TEXSPRITE_CACHE_CELL_SIDE), float(TEXSPRITE_CACHE_CELL_DEPTH));
    float3 at = footprint.center * texsprite_power_of_two(level);
    float3 cell = floor(at * (1.0f / SIZE));
    uint3 key = uint3(int3(cell));
    key.x |= texsprite_pack_cache_key_x(texsprite_new_cache_key_x(0u, surface_index));
    key.y |= footprint.side | texsprite_pack_cache_key_y(texsprite_new_cache_key_y(0u, uint(level), 0u, false, false));
    return texsprite_new_cache_cell(key, at - cell * SIZE);
}

// Its high bits are the best.
uint texsprite_cache_hash(uint3 key, uint salt) {
    uint sum = key.x * TEXSPRITE_CACHE_HASH_X + key.y * TEXSPRITE_CACHE_HASH_Y + key.z * TEXSPRITE_CACHE_HASH_Z + salt;
    return (sum ^ (sum >> 15u)) * TEXSPRITE_CACHE_HASH_MIX;
}

#endif
