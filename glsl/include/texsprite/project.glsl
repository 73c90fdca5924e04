// Parallel projection of a point and its footprint into a sprite (sections 6 and 8 of the report):
// the test that a search makes of each sprite in a leaf.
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
    mat3 rows;
    vec3 center;
    uint facing;
    uint pattern;
    uvec2 tint;
    // The square of one over the shorter half extent.
    float fineness;
    // Where the sprite's details start, in units of 16 bytes, or 0.
    uint details;
};

// A direction of length 511 from its three signed 10-bit fractions.
vec3 texsprite_direction(uint word) {
    return vec3((ivec3(word) << ivec3(22, 12, 2)) >> 22);
}

// A point as a layer sees it: a two-sided one shows on the back of a triangle what it has on the front.
TexspritePoint texsprite_seen(TexspriteLayer layer, TexspritePoint point) {
    point.normal *= layer.two_sided && point.back ? -1.0 : 1.0;
    return point;
}

// Half the pixel's width along each of the sprite's axes.
vec3 texsprite_half_pixel(TexspriteHit hit) {
    return 0.5 * sqrt(hit.dx * hit.dx + hit.dy * hit.dy);
}

// Whether the pixel meets the sprite's box, and the circle outside which its pattern is clear.
bool texsprite_within(TexspriteLayer layer, TexspriteHit hit) {
    vec3 half_pixel = texsprite_half_pixel(hit);
    // The circle is an outline too, and spreads as far as the box's does.
    float spread = min(length(hit.at.xy * half_pixel.xy), layer.margin);
    float reach = 1.0 + float(hit.pattern >> 24) / 255.0 + spread;
    return all(lessThanEqual(abs(hit.at), 1.0 + min(half_pixel, layer.margin))) && dot(hit.at.xy, hit.at.xy) <= reach * reach;
}

// Whether the sprite in `slot` may reach the point's pixel. It never does outside the volume that
// src/sprites/volume.rs gives the tree. For a sprite without details, the answer is final.
bool texsprite_project(TexspriteLayer layer, uint slot, TexspritePoint point, out TexspriteHit hit) {
    TexspriteRecord record = texsprite_record(layer.records + slot);
    mat3 rows = mat3(record.rows[0].xyz, record.rows[1].xyz, record.rows[2].xyz);
    vec3 center = vec3(record.rows[0].w, record.rows[1].w, record.rows[2].w);
    hit = TexspriteHit((point.position - center) * rows, point.dx * rows, point.dy * rows, rows, center, record.facing,
                       record.pattern, record.tint, max(dot(rows[0], rows[0]), dot(rows[1], rows[1])), 0u);
    bool within = texsprite_within(layer, hit);
    bool faces = dot(texsprite_direction(record.facing), point.normal) > 511.0 * TEXSPRITE_MIN_FACING;

    if (TEXSPRITE_DETAILS && (record.facing & TEXSPRITE_HAS_DETAILS) != 0u) {
        hit.details = layer.details + texsprite_word(layer.detail_starts + slot);
        faces = faces || (record.facing & TEXSPRITE_ANY_SIDE) != 0u;
        if (TEXSPRITE_BENT) {
            vec4 ball = texsprite_floats(hit.details);
            float radius = ball.w + min(length(point.dx) + length(point.dy), ball.w * layer.margin);
            within = ball.w > 0.0 ? distance(point.position, ball.xyz) <= radius : within;
        }
    }
    return within && faces;
}

#endif
