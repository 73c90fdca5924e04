// Parallel projection of a point and its footprint into a sprite (sections 6 and 8 of the report).
#ifndef TEXSPRITE_PROJECT_GLSL
#define TEXSPRITE_PROJECT_GLSL

#include "store.glsl"
#include "types.glsl"

// The least cosine between the surface's normal and n. It is above the rounding of n's ten bits,
// so that a face at right angles is always rejected.
const float TEXSPRITE_MIN_FACING = 0.002;

// A point in a sprite's frame, where the sprite's box is -1 to 1.
struct TexspriteHit {
    vec3 at;
    vec3 dx;
    vec3 dy;
    uint pattern;
    uvec2 tint;
    // The square of one over the shorter half extent.
    float fineness;
};

// A direction of length 511 from its three signed 10-bit fractions.
vec3 texsprite_direction(uint word) {
    return vec3((ivec3(word) << ivec3(22, 12, 2)) >> 22);
}

// Half the pixel's width along each of the sprite's axes.
vec3 texsprite_half_pixel(TexspriteHit hit) {
    return 0.5 * sqrt(hit.dx * hit.dx + hit.dy * hit.dy);
}

// Whether the sprite in `slot` reaches the point's pixel. It never does outside the volume that
// src/sprites/volume.rs gives the tree.
bool texsprite_project(TexspriteLayer layer, uint slot, TexspritePoint point, out TexspriteHit hit) {
    TexspriteRecord record = texsprite_record(layer.records + slot);
    mat3 rows = mat3(record.rows[0].xyz, record.rows[1].xyz, record.rows[2].xyz);
    vec3 center = vec3(record.rows[0].w, record.rows[1].w, record.rows[2].w);
    hit = TexspriteHit((point.position - center) * rows, point.dx * rows, point.dy * rows, record.pattern, record.tint,
                       max(dot(rows[0], rows[0]), dot(rows[1], rows[1])));

    vec3 half_pixel = texsprite_half_pixel(hit);
    // The circle round the pattern is an outline too, and spreads as far as the box's does.
    float spread = min(length(hit.at.xy * half_pixel.xy), layer.margin);
    float reach = 1.0 + float(record.pattern >> 24) / 255.0 + spread;
    return all(lessThanEqual(abs(hit.at), 1.0 + min(half_pixel, layer.margin)))
        && dot(hit.at.xy, hit.at.xy) <= reach * reach
        && dot(texsprite_direction(record.facing), point.normal) > 511.0 * TEXSPRITE_MIN_FACING;
}

// The share of the pixel that lies within the sprite's box along each axis, and the middle of that
// share. This box filter is what smooths the outline of a pattern that is opaque to its edge.
vec3 texsprite_outline(TexspriteLayer layer, TexspriteHit hit, out vec2 middle) {
    // The floor keeps an axis along which the pixel has no width from dividing by zero.
    vec3 radius = max(min(texsprite_half_pixel(hit), layer.margin), 1e-12);
    vec3 outside = clamp((abs(hit.at) - 1.0) / radius + 1.0, 0.0, 2.0) * 0.5;
    middle = hit.at.xy - sign(hit.at.xy) * outside.xy * radius.xy;
    return 1.0 - outside;
}

#endif
