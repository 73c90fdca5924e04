// Generated from texsprite/resolve.glsl by `cargo run -p generate-shaders`. Do not edit.
// From a sprite that a search has found to its place in the pixel: its projector, fades and outline.
#ifndef TEXSPRITE_RESOLVE_HLSLI
#define TEXSPRITE_RESOLVE_HLSLI

#include "custom.hlsli"
#include "project.hlsli"
#include "projectors.hlsli"
#include "ribbon.hlsli"
#include "thin.hlsli"

// A bent sprite is projected from the point itself while the pixel reaches no more than this fraction of its half extent.
static const float TEXSPRITE_BENT_REACH = 0.5f;
// The half width of a pixel that spans a whole pattern. It is just under 1, at which a sprite would count as thin.
static const float TEXSPRITE_WHOLE_TURN = 0.999f;

// Half the pixel's width along each of the sprite's axes, up to the margin that the tree allows for.
float3 texsprite_half_pixel(TexspriteLayer layer, TexspritePoint point_, TexspriteHit hit) {
    float3 dx = mul(hit.rows, point_.dx);
    float3 dy = mul(hit.rows, point_.dy);
    // The small term keeps an axis along which the pixel has no width from dividing by zero.
    return texsprite_within_margin(layer, 0.5f * sqrt(dx * dx + (dy * dy + 1e-24f)));
}

// The fraction of the pixel that lies inside the sprite along each axis. This box filter is what smooths the outline of
// a pattern that is opaque to its edge.
float3 texsprite_covered(float3 at, float3 half_pixel) {
    float3 covered = clamp((0.5f - 0.5f * abs(at)) / half_pixel + 0.5f, (float3)0.0f, (float3)1.0f);
    // Only with a list can both edges be in the filter.
    return TEXSPRITE_SELECT(covered, min(covered, 1.0f / half_pixel), (bool3)texsprite_specialized(TEXSPRITE_FILTERED));
}

float texsprite_coverage(TexspriteLayer layer, TexspritePoint point_, TexspriteHit hit) {
    float3 covered = texsprite_covered(hit.at, texsprite_half_pixel(layer, point_, hit));
    return covered.x * covered.y * covered.z;
}

// Along a closed axis the pattern meets itself, so its edge is no outline.
void texsprite_close(TexspriteLayer layer, TexspritePoint point_, bool2 closed, inout TexspriteHit hit) {
    if (any(closed)) {
        float2 half_pixel = texsprite_half_pixel(layer, point_, hit).xy;
        if (texsprite_specialized(TEXSPRITE_FILTERED)) {
            // A pixel that spans several turns of the pattern sees the mean of one, and must not count as mostly outside it.
            float2 shrink = TEXSPRITE_SELECT((float2)1.0f, min(TEXSPRITE_WHOLE_TURN / half_pixel, (float2)1.0f), closed);
            hit.rows = float3x3(hit.rows[0] * shrink.x, hit.rows[1] * shrink.y, hit.rows[2]);
            half_pixel *= shrink;
        }
        float2 inner = 1.0f - half_pixel;
        hit.at.xy = TEXSPRITE_SELECT(hit.at.xy, clamp(hit.at.xy, -inner, inner), closed);
    }
}

// A point in the frame of a projector that bends space.
struct TexspriteInFrame {
    float3x3 frame;
    float3 at;
    // A projector holds only near its sprite. So a pixel that is larger is projected from nearer, and along the tangent
    // from there. This is the way from `at` to the point itself.
    float3 rest_of_way;
    // Whether `at` is in the box outside which the sprite never shows.
    bool in_box;
};

TexspriteInFrame texsprite_new_in_frame(float3x3 frame, float3 at, float3 rest_of_way, bool in_box) {
    TexspriteInFrame built;
    built.frame = frame;
    built.at = at;
    built.rest_of_way = rest_of_way;
    built.in_box = in_box;
    return built;
}

TexspriteInFrame texsprite_in_frame(TexspriteLayer layer, TexspriteProjectorRecord projector, float4 sphere, TexspritePoint point_) {
    float3x3 frame = float3x3(projector.right, projector.up, cross(projector.right, projector.up));
    float3 at = mul(frame, (point_.position - sphere.xyz));
    float3 from_box = at - sphere.w * texsprite_projector_numbers(projector.box_center).xyz;
    float3 box_half = sphere.w * texsprite_projector_numbers(projector.box_half).xyz;
    float3 most = max(texsprite_pixel_reach(point_) - TEXSPRITE_BENT_REACH * min(box_half, (float3)sphere.w), (float3)0.0f);
    float3 rest_of_way = TEXSPRITE_SELECT((float3)0.0f, clamp(from_box, -most, most), (bool3)layer.has_list);
    return texsprite_new_in_frame(frame, at - rest_of_way, rest_of_way, all((abs(from_box - rest_of_way) <= box_half)));
}

// Projects again, through the projector at `address`, which bends space. Returns the cosine by which the surface faces it,
// and its visibility.
float2 texsprite_bend(TexspriteLayer layer, TexspriteDetailsRecord details, uint address, TexspritePoint point_, inout TexspriteHit hit) {
    TexspriteProjectorInfo info = texsprite_unpack_projector_info(details.projector);
    TexspriteProjectorRecord projector = texsprite_read_projector_record(address);
    float4 sphere = details.bounding_sphere;
    TexspriteInFrame framed = texsprite_in_frame(layer, projector, sphere, point_);
    float3 at = framed.at;
    float3 normal = mul(framed.frame, point_.normal);
    bool in_box = framed.in_box;

    TexspriteStraight straight = texsprite_new_straight(at, float3x3(1.0f, 0.0f, 0.0f, 0.0f, 1.0f, 0.0f, 0.0f, 0.0f, 1.0f), float3(0.0f, 0.0f, 1.0f), 1.0f);
    if (texsprite_has(TEXSPRITE_FEATURE_SURFACE_PROJECTOR) && (info.kind == TEXSPRITE_PROJECTOR_KIND_SURFACE)) {
        straight = texsprite_wrapped(at, normal, sphere.w, projector, address + TEXSPRITE_PROJECTOR_RECORD_QUADS, TEXSPRITE_SELECT(0u, info.sub_sprites, in_box));
    } else if (texsprite_has(TEXSPRITE_FEATURE_CURVED_PROJECTORS) && (info.kind == TEXSPRITE_PROJECTOR_KIND_PERSPECTIVE)) {
        straight = texsprite_perspective(at, projector.size);
    } else if (texsprite_has(TEXSPRITE_FEATURE_CURVED_PROJECTORS)) {
        straight = texsprite_round(at, projector.size, info.kind == TEXSPRITE_PROJECTOR_KIND_SPHERICAL);
    }
    float cosine = dot(normal, straight.outward);
    // A GPU reads the records again, which frees their registers until here.
    if (!texsprite_specialized(TEXSPRITE_LAVAPIPE)) {
        // This adds 0, which a compiler cannot know. It would otherwise keep what was read before.
        address += uint(straight.visibility < -1.0f);
        sphere = texsprite_bounding_sphere(address - TEXSPRITE_DETAILS_RECORD_QUADS);
        framed = texsprite_in_frame(layer, texsprite_read_projector_record(address), sphere, point_);
    }
    float3 unbent = mul(TEXSPRITE_SELECT(straight.at, straight.at + mul(straight.rows, framed.rest_of_way), (bool3)texsprite_specialized(TEXSPRITE_FILTERED)), framed.frame);
    float3x3 unbending = mul(transpose(framed.frame), mul(straight.rows, framed.frame));
    // The record's own centre and rows come last, so an animation slides over the bent shape.
    if (!texsprite_specialized(TEXSPRITE_LAVAPIPE)) {
        hit = texsprite_hit(layer, hit.slot, point_);
    }
    hit.at = mul(hit.rows, (sphere.xyz - hit.center + unbent));
    hit.rows = mul(hit.rows, unbending);
    hit.at = texsprite_with_depth_slack(layer, hit.at, hit.rows);
    if (texsprite_has(TEXSPRITE_FEATURE_CURVED_PROJECTORS)) {
        texsprite_close(layer, point_, bool2(info.closed_along_l, info.closed_along_h), hit);
    }
    // The search could not test the pattern's circle. This test also fails for a NaN.
    float2 half_pixel = texsprite_half_pixel(layer, point_, hit).xy;
    float spread = max(half_pixel.x, half_pixel.y);
    bool shows = all(bool2(in_box, texsprite_in_circle(hit, 1.0f + spread + TEXSPRITE_THIN_REACH * max(spread - 1.0f, 0.0f))));
    return float2(cosine, TEXSPRITE_SELECT(0.0f, straight.visibility, shows));
}

// Projects again, through the host's function. Returns the visibility that the box's own outline leaves.
float texsprite_differentiate(TexspriteLayer layer, uint tag, float4 parameters, TexspritePoint point_, inout TexspriteHit hit) {
    // The step of the finite differences, in half extents.
    const float STEP = 1.0f / 2048.0f;
    float3 at = texsprite_custom_project(hit.at, parameters, tag);
    float3x3 change;
    for (int axis = 0; axis < 3; axis++) {
        float3 ahead = texsprite_custom_project(hit.at + float3x3(STEP, 0.0f, 0.0f, 0.0f, STEP, 0.0f, 0.0f, 0.0f, STEP)[axis], parameters, tag) - at;
        float3 behind = at - texsprite_custom_project(hit.at - float3x3(STEP, 0.0f, 0.0f, 0.0f, STEP, 0.0f, 0.0f, 0.0f, STEP)[axis], parameters, tag);
        // Where the function jumps, as one that tiles does, the other side has its true slope.
        change[axis] = ((dot(ahead, ahead) < dot(behind, behind)) ? ahead : behind) / STEP;
    }
    float2 furthest = abs(at.xy);
    for (int corner = 0; corner < 4; corner++) {
        float3 step_ = mul(hit.rows, (point_.dx * (float(corner & 1) - 0.5f) + point_.dy * (float(corner >> 1) - 0.5f)));
        furthest = max(furthest, abs(texsprite_custom_project(hit.at + step_, parameters, tag).xy));
    }
    float in_box = texsprite_coverage(layer, point_, hit);
    hit.at = at;
    hit.rows = mul(transpose(change), hit.rows);
    texsprite_close(layer, point_, (furthest <= (float2)1.0f), hit);
    // Where both outlines are one, it must not count twice.
    return TEXSPRITE_SELECT(min(in_box / max(texsprite_coverage(layer, point_, hit), 1e-6f), 1.0f), 0.0f, any(isnan(at)));
}

// `fade` is as in a TexspriteDetailsRecord.
float texsprite_ramp(float2 fade, float value) {
    return clamp((fade.x - value) * fade.y, 0.0f, 1.0f);
}

// The arc cosine, to within a tenth of a degree. It is exact at 0, 90 and 180 degrees.
float texsprite_angle(float cosine) {
    const float AT_ZERO = 0.5f * TEXSPRITE_PI;
    const float2 TERMS = float2(-0.2009f, 0.0468f);
    float acute = sqrt(clamp(1.0f - abs(cosine), 0.0f, 1.0f)) * (AT_ZERO + abs(cosine) * (TERMS.x + abs(cosine) * TERMS.y));
    return TEXSPRITE_SELECT(TEXSPRITE_PI - acute, acute, cosine >= 0.0f);
}

// Applies a sprite's details, and returns its visibility, from 0 to 1.
float texsprite_apply_details(TexspriteLayer layer, TexspritePoint point_, inout TexspriteHit hit, inout TexspriteSprite sprite) {
    uint address = texsprite_details_address(layer, hit.slot);
    TexspriteDetailsRecord details = texsprite_read_details_record(address);
    uint projector = address + TEXSPRITE_DETAILS_RECORD_QUADS;
    float3 direction = texsprite_direction(hit.facing);
    float cosine = dot(direction, point_.normal) * rsqrt(dot(direction, direction));
    float visibility = float((details.mask & point_.mask) != 0u) * texsprite_ramp(details.distance_fade, point_.distance);
    TexspriteProjectorInfo info = texsprite_unpack_projector_info(details.projector);
    if (texsprite_has(TEXSPRITE_FEATURE_PARTS) && info.keeps_to_parts) {
        visibility *= float(texsprite_is_in_set(address - TEXSPRITE_PART_SET_RECORD_QUADS, point_.part));
    }
    sprite.tag = details.tag;
    sprite.region = details.region;
    sprite.averaged_mask = details.mask;
    sprite.averaged_distance = details.distance_fade.x - 1.0f / details.distance_fade.y;

    if (texsprite_has(TEXSPRITE_BENDING_PROJECTORS) && (details.bounding_sphere.w > 0.0f)) {
        float2 bent = texsprite_bend(layer, details, projector, point_, hit);
        cosine = bent.x;
        visibility *= bent.y;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_RIBBONS) && (info.kind == TEXSPRITE_PROJECTOR_KIND_RIBBON)) {
        visibility *= texsprite_along_ribbon(projector, point_, hit);
    }
    if (texsprite_has(TEXSPRITE_FEATURE_CUSTOM_PROJECTOR) && (info.kind == TEXSPRITE_PROJECTOR_KIND_CUSTOM)) {
#ifdef TEXSPRITE_CUSTOM_PROJECTOR
        visibility *= texsprite_differentiate(layer, details.tag, asfloat(texsprite_quad(projector)), point_, hit);
#endif
        // The pass that computes the averages does not have the host's function, so they must not replace this sprite.
        sprite.averaged_mask = 0u;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_TILING) && info.is_tiled) {
        sprite.tiling = texsprite_read_tiling_record(address - uint(info.keeps_to_parts) * TEXSPRITE_PART_SET_RECORD_QUADS - TEXSPRITE_TILING_RECORD_QUADS).repeats;
    }
    float depth = texsprite_unpack_unorm2x16(details.depth_fade >> TEXSPRITE_SELECT(16u, 0u, hit.at.z > 0.0f)).x;
    return visibility * texsprite_ramp(details.angle_fade, texsprite_angle(cosine))
        * TEXSPRITE_SELECT(1.0f, clamp((1.0f - abs(hit.at.z)) / depth, 0.0f, 1.0f), depth > 0.0f);
}

// As in TexspriteSprite. It is zero without a view, and from behind.
float2 texsprite_parallax_direction(TexspritePoint point_, TexspriteSprite sprite) {
    // At flatter views than this cosine, the ray would cross much of the pattern, so the relief is made shallower.
    const float MIN_COSINE = 0.25f;
    float rise = dot(point_.view, point_.normal);
    float2 along = mul(sprite.rows, (point_.view - point_.normal * rise)).xy;
    float2 densities = float2(length(sprite.rows[0]), length(sprite.rows[1])) * sprite.tiling * (sprite.region.zw - sprite.region.xy);
    return TEXSPRITE_SELECT((float2)0.0f, along / (max(rise, MIN_COSINE * length(point_.view)) * max(densities.x, densities.y)), (bool2)(rise > 0.0f));
}

// Completes a sprite that texsprite_project found. False if nothing of it shows after all. It never shows outside the
// volume that src/sprites/volume.rs gives the tree.
bool texsprite_resolve(TexspriteLayer layer, TexspritePoint point_, TexspriteHit hit, out TexspriteSprite sprite) {
    sprite.tag = 0u;
    sprite.region = float4(0.0f, 0.0f, 1.0f, 1.0f);
    sprite.tiling = (float2)1.0f;
    sprite.averaged_mask = ~0u;
    sprite.averaged_distance = TEXSPRITE_NO_DISTANCE_FADE;
    float visibility = 1.0f;
    if (texsprite_has(TEXSPRITE_FEATURE_DETAILS) && texsprite_unpack_sprite_facing(hit.facing).has_details) {
        visibility = texsprite_apply_details(layer, point_, hit, sprite);
    }
    sprite.dx = mul(hit.rows, point_.dx);
    sprite.dy = mul(hit.rows, point_.dy);
    sprite.packed_tint = hit.tint;
    sprite.visibility = visibility;
    sprite.tint = texsprite_unpack_halves(hit.tint) * visibility;
    sprite.rows = hit.rows;
    sprite.pattern = hit.pattern;
    sprite.parallax = texsprite_parallax_direction(point_, sprite);

    float3 half_pixel = texsprite_half_pixel(layer, point_, hit);
    if (all(bool2(layer.has_list, max(half_pixel.x, half_pixel.y) > 1.0f))) {
        texsprite_filter_thin(point_, hit.rows, hit.at, half_pixel);
    }
    sprite.at = hit.at;
    sprite.covered = texsprite_covered(hit.at, half_pixel);
    sprite.coverage = sprite.covered.x * sprite.covered.y * sprite.covered.z;
    if (texsprite_specialized(TEXSPRITE_FILTERED)) {
        float3 narrowing = float3(texsprite_pattern_narrowing(half_pixel.xy, sprite.coverage, layer.has_list), 1.0f);
        sprite.dx *= narrowing;
        sprite.dy *= narrowing;
    }
    float3 furthest = max(1.0f - half_pixel * sprite.covered, (float3)0.0f);
    sprite.middle = clamp(hit.at, -furthest, furthest);
    return (visibility * sprite.coverage) > 0.0f;
}

#endif
