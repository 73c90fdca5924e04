// Parallel projection of a point and its footprint into a sprite (sections 6 and 8 of the report):
// the test that a search makes of each sprite in a leaf.
#ifndef TEXSPRITE_PROJECT_GLSL
#define TEXSPRITE_PROJECT_GLSL

#include "layer.glsl"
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
    // As in its TexspriteSpriteRecord.
    uint facing;
    uint pattern;
    uvec2 tint;
    // The square of one over the shorter half extent.
    float inverse_extent_squared;
    // The address of the sprite's details, or 0.
    uint details;
};

// A two-sided layer shows the front of a triangle on its back too, so this turns a back face's normal round.
TexspritePoint texsprite_front_side(TexspriteLayer layer, TexspritePoint point) {
    point.normal *= layer.two_sided && point.back ? -1.0 : 1.0;
    return point;
}

// Half the pixel's width along each of the sprite's axes.
vec3 texsprite_half_pixel(TexspriteHit hit) {
    return 0.5 * sqrt(hit.dx * hit.dx + hit.dy * hit.dy);
}

// Whether the pixel meets the sprite's box, and the circle outside which its pattern is transparent.
bool texsprite_within(TexspriteLayer layer, TexspriteHit hit) {
    vec3 half_pixel = texsprite_half_pixel(hit);
    // The circle is an outline too, and spreads as far as the box's does.
    float spread = min(length(hit.at.xy * half_pixel.xy), layer.margin);
    float reach = 1.0 + texsprite_extra_reach(hit.pattern) + spread;
    return all(lessThanEqual(abs(hit.at), 1.0 + min(half_pixel, layer.margin))) && dot(hit.at.xy, hit.at.xy) <= reach * reach;
}

// Whether the sprite in `slot` may reach the point's pixel. It never does outside the volume that
// src/sprites/volume.rs gives the tree. For a sprite without details, the answer is final.
bool texsprite_project(TexspriteLayer layer, uint slot, TexspritePoint point, out TexspriteHit hit) {
    TexspriteSpriteRecord record = texsprite_record(layer, slot);
    mat3 rows = texsprite_rows(record.rows);
    vec3 center = texsprite_center(record.rows);
    hit = TexspriteHit((point.position - center) * rows, point.dx * rows, point.dy * rows, rows, center, record.facing,
                       record.pattern, record.tint, max(dot(rows[0], rows[0]), dot(rows[1], rows[1])), 0u);
    bool within = texsprite_within(layer, hit);
    bool faces = dot(texsprite_direction(record.facing), point.normal) > TEXSPRITE_DIRECTION_MAX * TEXSPRITE_MIN_FACING;

    TexspriteSpriteFacing facing = texsprite_unpack_sprite_facing(record.facing);
    if (texsprite_has(TEXSPRITE_FEATURE_DETAILS) && facing.has_details) {
        hit.details = texsprite_details_address(layer, slot);
        faces = faces || facing.any_side;
        if (texsprite_has(TEXSPRITE_BENDING_PROJECTORS)) {
            vec4 sphere = texsprite_bounding_sphere(hit.details);
            float radius = sphere.w + min(length(point.dx) + length(point.dy), sphere.w * layer.margin);
            within = sphere.w > 0.0 ? distance(point.position, sphere.xyz) <= radius : within;
        }
    }
    return within && faces;
}

#endif
