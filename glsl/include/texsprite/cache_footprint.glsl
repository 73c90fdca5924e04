// Where a pixel lies in the grid of a cached surface, and the level and the taps that it needs.
#ifndef TEXSPRITE_CACHE_FOOTPRINT_GLSL
#define TEXSPRITE_CACHE_FOOTPRINT_GLSL

#include "numbers.glsl"
#include "tile_axes.glsl"
#include "types.glsl"
#include "cache_set.glsl"

// One tap serves a length of up to this many times the footprint's width.
const float TEXSPRITE_CACHE_TAP_LENGTH = 1.25;
const float TEXSPRITE_CACHE_MAX_TAPS = 3.0;

// Lengths are in texels of level 0, and vectors in tile axes.
struct TexspriteCacheFootprint {
    vec3 center;
    // The change of the surface's z along x and y.
    vec2 slope;
    // From the first tap to the last.
    vec2 span;
    float taps;
    // With the bias. Its ceiling is the finest level that is read.
    float level;
    // A TexspriteCacheKeyY without y and the level.
    uint side;
};

TexspriteCacheFootprint texsprite_cache_footprint(uint surface_index, TexspritePoint point) {
    TexspriteCacheSurface surface = texsprite_cache_surfaces[TEXSPRITE_CACHE_FIRST_SURFACE + texsprite_keep_version(surface_index)];
    vec3 dx = point.dx * surface.scale;
    vec3 dy = point.dy * surface.scale;

    // The footprint is a rectangle along the longer derivative. The floors keep it finite for a point without derivatives.
    vec2 squares = vec2(dot(dx, dx), dot(dy, dy));
    float longer_square = max(max(squares.x, squares.y), 1e-18);
    float inverse_longer = inversesqrt(longer_square);
    vec3 along = mix(dx, dy, bvec3(squares.y > squares.x)) * inverse_longer;
    float skew = dot(dx, dy) * inverse_longer;
    float length_square = longer_square + skew * skew;
    float inverse_length = inversesqrt(length_square);
    vec3 face = cross(dx, dy) * inverse_length;
    float width_square = max(dot(face, face), 1e-30);
    float inverse_width = inversesqrt(width_square);

    // The axis is the one that the triangle's own normal faces. The point's normal decides where rounding leaves that in doubt.
    vec3 front = mix(point.normal, -point.normal, bvec3(point.back));
    face *= mix(inverse_width, -inverse_width, dot(face, front) < 0.0);
    float doubt = surface.rounding * inverse_width;
    face = clamp(front, face - doubt, face + doubt);
    vec3 facing = abs(face);
    bvec2 across = bvec2(facing.x >= max(facing.y, facing.z), facing.y >= facing.z);
    face = texsprite_in_tile_axes(face, across);
    uint direction = mix(mix(2u, 1u, across.y), 0u, across.x) + mix(0u, 3u, face.z < 0.0);

    // A texel on a slant covers more of the surface, by one over the normal's z.
    width_square = max(width_square, length_square * texsprite_cache.min_aspect * texsprite_cache.min_aspect);
    float level = texsprite_cache.level_offset - texsprite_cache.bias - 0.5 * log2(width_square * abs(face.z));

    // The taps are spread so that the filter has the variance of the whole footprint.
    float tap_square = width_square * (TEXSPRITE_CACHE_TAP_LENGTH * TEXSPRITE_CACHE_TAP_LENGTH);
    float taps = clamp(ceil(sqrt(length_square / tap_square)), 1.0, TEXSPRITE_CACHE_MAX_TAPS);
    float span = sqrt(max(length_square - tap_square, 0.0) * (taps - 1.0) / (taps + 1.0));

    // Each comparison fails for a NaN, so that the loops over levels and taps end for any point.
    return TexspriteCacheFootprint(texsprite_in_tile_axes((point.position - surface.origin) * surface.scale, across), face.xy / -face.z,
                                   texsprite_in_tile_axes(along, across).xy * span, mix(1.0, taps, taps > 1.0),
                                   mix(0.0, min(level, surface.last_level), level > 0.0),
                                   texsprite_pack_cache_key_y(TexspriteCacheKeyY(0u, 0u, direction, point.back, true)));
}

// The cell of a level that holds the footprint's centre.
struct TexspriteCacheCell {
    // A TexspriteCacheKeyX, a TexspriteCacheKeyY and z.
    uvec3 key;
    // The centre within it, in that level's texels.
    vec3 at;
};

TexspriteCacheCell texsprite_cache_cell(uint surface_index, TexspriteCacheFootprint footprint, int level) {
    const vec3 SIZE = vec3(float(TEXSPRITE_CACHE_CELL_SIDE), float(TEXSPRITE_CACHE_CELL_SIDE), float(TEXSPRITE_CACHE_CELL_DEPTH));
    vec3 at = footprint.center * texsprite_power_of_two(level);
    vec3 cell = floor(at * (1.0 / SIZE));
    uvec3 key = uvec3(ivec3(cell));
    key.x |= texsprite_pack_cache_key_x(TexspriteCacheKeyX(0u, surface_index));
    key.y |= footprint.side | texsprite_pack_cache_key_y(TexspriteCacheKeyY(0u, uint(level), 0u, false, false));
    return TexspriteCacheCell(key, at - cell * SIZE);
}

// Its high bits are the best.
uint texsprite_cache_hash(uvec3 key, uint salt) {
    uint sum = key.x * TEXSPRITE_CACHE_HASH_X + key.y * TEXSPRITE_CACHE_HASH_Y + key.z * TEXSPRITE_CACHE_HASH_Z + salt;
    return (sum ^ sum >> 15) * TEXSPRITE_CACHE_HASH_MIX;
}

#endif
