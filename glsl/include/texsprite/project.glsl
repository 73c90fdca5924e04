// Parallel projection of a point into a sprite (section 6 of the report): the test that a search makes of each sprite
// in a leaf. It needs only the point's position and normal, and one number for the size of its pixel.
#ifndef TEXSPRITE_PROJECT_GLSL
#define TEXSPRITE_PROJECT_GLSL

#include "layer.glsl"
#include "types.glsl"

// The least cosine between the surface's normal and n. It is above the rounding of n's ten bits,
// so that a face at right angles is always rejected.
const float TEXSPRITE_MIN_FACING = 0.002;

// The filter of a sprite that is narrower than the pixel reaches this many times the pixel's radius: see thin.glsl.
const float TEXSPRITE_THIN_REACH = 1.6;

// Its square is still a float.
const float TEXSPRITE_NO_LIMIT = 1e18;

const uint TEXSPRITE_MISSED = ~0u;

// A point in a sprite's frame, where the sprite's box is -1 to 1.
struct TexspriteHit {
    vec3 at;
    mat3 rows;
    vec3 center;
    // As in its TexspriteSpriteRecord.
    uint facing;
    uint pattern;
    uvec2 tint;
    // The sprite's slot, or TEXSPRITE_MISSED.
    uint slot;
};

// A two-sided layer shows the front of a triangle on its back too, so this turns a back face's normal round.
TexspritePoint texsprite_front_side(TexspriteLayer layer, TexspritePoint point) {
    point.normal *= layer.two_sided && point.back ? -1.0 : 1.0;
    return point;
}

// At least half the pixel's width along any direction of the rest pose.
float texsprite_pixel_radius(TexspritePoint point) {
    return 0.5 * sqrt(dot(point.dx, point.dx) + dot(point.dy, point.dy));
}

// How far from the point a sprite may lie and still show, if its margin allows.
float texsprite_pixel_reach(TexspritePoint point) {
    return texsprite_pixel_radius(point) * mix(1.0, TEXSPRITE_THIN_REACH, TEXSPRITE_FILTERED);
}

// Whether a point is in the circle outside which a sprite's pattern is transparent, once its sides are at `limit`.
bool texsprite_in_circle(TexspriteHit hit, float limit) {
    float reach = limit + texsprite_extra_reach(hit.pattern);
    return hit.at.x * hit.at.x + hit.at.y * hit.at.y <= reach * reach;
}

// Moves a point toward the sprite's plane, by as much as it may be off the true surface.
vec3 texsprite_with_depth_slack(TexspriteLayer layer, vec3 at, mat3 rows) {
    return vec3(at.xy, mix(at.z, texsprite_toward_zero(at.z, layer.depth_slack * length(rows[2])), layer.depth_slack > 0.0));
}

TexspriteHit texsprite_hit(TexspriteLayer layer, uint slot, TexspritePoint point) {
    TexspriteSpriteRecord record = texsprite_record(layer, slot);
    mat3 rows = texsprite_rows(record.rows);
    vec3 center = texsprite_center(record.rows);
    vec3 at = texsprite_with_depth_slack(layer, (point.position - center) * rows, rows);
    return TexspriteHit(at, rows, center, record.facing, record.pattern, record.tint, slot);
}

// The same, but a miss unless the sprite may be within texsprite_pixel_reach. texsprite_resolve tests its box exactly.
TexspriteHit texsprite_project(TexspriteLayer layer, uint slot, TexspritePoint point, float pixel_reach) {
    TexspriteHit hit = texsprite_hit(layer, slot, point);
    // The sum of a row's magnitudes bounds its length, and needs no square root.
    vec3 sums = vec3(1.0) * mat3(abs(hit.rows[0]), abs(hit.rows[1]), abs(hit.rows[2]));
    vec2 limits = min(pixel_reach * vec2(max(sums.x, sums.y), sums.z) + 1.0, mix(layer.margin + 1.0, TEXSPRITE_NO_LIMIT, layer.has_list));
    vec3 squares = hit.at * hit.at;
    // One comparison for the whole box keeps fewer values in registers than two. That of the circle fails for a NaN.
    vec2 room = limits * limits - vec2(max(squares.x, squares.y), squares.z);
    bool within = all(bvec2(min(room.x, room.y) >= 0.0, texsprite_in_circle(hit, limits.x)));
    TexspriteSpriteFacing facing = texsprite_unpack_sprite_facing(hit.facing);
    bool faces = any(bvec2(dot(texsprite_direction(hit.facing), point.normal) > TEXSPRITE_DIRECTION_MAX * TEXSPRITE_MIN_FACING,
                           texsprite_has(TEXSPRITE_FEATURE_DETAILS) && facing.any_side));
    // Every bent sprite has that flag.
    if (texsprite_has(TEXSPRITE_BENDING_PROJECTORS) && facing.any_side) {
        vec4 sphere = texsprite_bounding_sphere(texsprite_details_address(layer, slot));
        float radius = sphere.w + min(2.0 * pixel_reach, mix(sphere.w * layer.margin, TEXSPRITE_NO_LIMIT, layer.has_list));
        vec3 offset = point.position - sphere.xyz;
        within = mix(within, dot(offset, offset) <= radius * radius, sphere.w > 0.0);
    }
    hit.slot = mix(TEXSPRITE_MISSED, slot, all(bvec2(within, faces)));
    return hit;
}

#endif
