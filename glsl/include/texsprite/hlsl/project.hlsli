// Generated from texsprite/project.glsl by `cargo run -p generate-shaders`. Do not edit.
// Parallel projection of a point into a sprite (section 6 of the report): the test that a search makes of each sprite
// in a leaf. It needs only the point's position and normal, and one number for the size of its pixel.
#ifndef TEXSPRITE_PROJECT_HLSLI
#define TEXSPRITE_PROJECT_HLSLI

#include "layer.hlsli"
#include "types.hlsli"

// The least cosine between the surface's normal and n. It is above the rounding of n's ten bits,
// so that a face at right angles is always rejected.
static const float TEXSPRITE_MIN_FACING = 0.002f;

// The filter of a sprite that is narrower than the pixel reaches this many times the pixel's radius: see thin.hlsli.
static const float TEXSPRITE_THIN_REACH = 1.6f;

// Its square is still a float.
static const float TEXSPRITE_NO_LIMIT = 1e18f;

static const uint TEXSPRITE_MISSED = ~0u;

// A point in a sprite's frame, where the sprite's box is -1 to 1.
struct TexspriteHit {
    float3 at;
    float3x3 rows;
    float3 center;
    // As in its TexspriteSpriteRecord.
    uint facing;
    uint pattern;
    uint2 tint;
    // The sprite's slot, or TEXSPRITE_MISSED.
    uint slot;
};

TexspriteHit texsprite_new_hit(float3 at, float3x3 rows, float3 center_, uint facing, uint pattern, uint2 tint, uint slot) {
    TexspriteHit built;
    built.at = at;
    built.rows = rows;
    built.center = center_;
    built.facing = facing;
    built.pattern = pattern;
    built.tint = tint;
    built.slot = slot;
    return built;
}

// A two-sided layer shows the front of a triangle on its back too, so this turns a back face's normal round.
TexspritePoint texsprite_front_side(TexspriteLayer layer, TexspritePoint point_) {
    point_.normal *= (layer.two_sided && point_.back) ? -1.0f : 1.0f;
    return point_;
}

// At least half the pixel's width along any direction of the rest pose.
float texsprite_pixel_radius(TexspritePoint point_) {
    return 0.5f * sqrt(dot(point_.dx, point_.dx) + dot(point_.dy, point_.dy));
}

// How far from the point a sprite may lie and still show, if its margin allows.
float texsprite_pixel_reach(TexspritePoint point_) {
    return texsprite_pixel_radius(point_) * TEXSPRITE_SELECT(1.0f, TEXSPRITE_THIN_REACH, texsprite_specialized(TEXSPRITE_FILTERED));
}

// Whether a point is in the circle outside which a sprite's pattern is transparent, once its sides are at `limit`.
bool texsprite_in_circle(TexspriteHit hit, float limit) {
    float reach = limit + texsprite_extra_reach(hit.pattern);
    return (hit.at.x * hit.at.x + hit.at.y * hit.at.y) <= (reach * reach);
}

// Moves a point toward the sprite's plane, by as much as it may be off the true surface.
float3 texsprite_with_depth_slack(TexspriteLayer layer, float3 at, float3x3 rows) {
    return float3(at.xy, TEXSPRITE_SELECT(at.z, texsprite_toward_zero(at.z, layer.depth_slack * length(rows[2])), layer.depth_slack > 0.0f));
}

TexspriteHit texsprite_hit(TexspriteLayer layer, uint slot, TexspritePoint point_) {
    TexspriteSpriteRecord record = texsprite_record(layer, slot);
    float3x3 rows = texsprite_rows(record.rows);
    float3 center_ = texsprite_center(record.rows);
    float3 at = texsprite_with_depth_slack(layer, mul(rows, (point_.position - center_)), rows);
    return texsprite_new_hit(at, rows, center_, record.facing, record.pattern, record.tint, slot);
}

// The same, but a miss unless the sprite may be within texsprite_pixel_reach. texsprite_resolve tests its box exactly.
TexspriteHit texsprite_project(TexspriteLayer layer, uint slot, TexspritePoint point_, float pixel_reach) {
    TexspriteHit hit = texsprite_hit(layer, slot, point_);
    // The sum of a row's magnitudes bounds its length, and needs no square root.
    float3 sums = mul(float3x3(abs(hit.rows[0]), abs(hit.rows[1]), abs(hit.rows[2])), (float3)1.0f);
    float2 limits = min(pixel_reach * float2(max(sums.x, sums.y), sums.z) + 1.0f, (float2)TEXSPRITE_SELECT(layer.margin + 1.0f, TEXSPRITE_NO_LIMIT, layer.has_list));
    float3 squares = hit.at * hit.at;
    // One comparison for the whole box keeps fewer values in registers than two. That of the circle fails for a NaN.
    float2 room = limits * limits - float2(max(squares.x, squares.y), squares.z);
    bool within = all(bool2(min(room.x, room.y) >= 0.0f, texsprite_in_circle(hit, limits.x)));
    TexspriteSpriteFacing facing = texsprite_unpack_sprite_facing(hit.facing);
    bool faces = any(bool2(dot(texsprite_direction(hit.facing), point_.normal) > (TEXSPRITE_DIRECTION_MAX * TEXSPRITE_MIN_FACING),
                           texsprite_has(TEXSPRITE_FEATURE_DETAILS) && facing.any_side));
    // Every bent sprite has that flag.
    if (texsprite_has(TEXSPRITE_BENDING_PROJECTORS) && facing.any_side) {
        float4 sphere = texsprite_bounding_sphere(texsprite_details_address(layer, slot));
        float radius = sphere.w + min(2.0f * pixel_reach, TEXSPRITE_SELECT(sphere.w * layer.margin, TEXSPRITE_NO_LIMIT, layer.has_list));
        float3 offset = point_.position - sphere.xyz;
        within = TEXSPRITE_SELECT(within, dot(offset, offset) <= (radius * radius), sphere.w > 0.0f);
    }
    hit.slot = TEXSPRITE_SELECT(TEXSPRITE_MISSED, slot, all(bool2(within, faces)));
    return hit;
}

#endif
