// From a sprite that a search has found to its place in the pixel: its projector, fades and outline.
#ifndef TEXSPRITE_RESOLVE_GLSL
#define TEXSPRITE_RESOLVE_GLSL

#include "custom.glsl"
#include "project.glsl"
#include "projectors.glsl"
#include "ribbon.glsl"
#include "thin.glsl"

// A bent sprite is projected from the point itself while the pixel reaches no more than this fraction of its half extent.
const float TEXSPRITE_BENT_REACH = 0.5;
// The half width of a pixel that spans a whole pattern. It is just under 1, at which a sprite would count as thin.
const float TEXSPRITE_WHOLE_TURN = 0.999;

// Half the pixel's width along each of the sprite's axes, up to the margin that the tree allows for.
vec3 texsprite_half_pixel(TexspriteLayer layer, TexspritePoint point, TexspriteHit hit) {
    vec3 dx = point.dx * hit.rows;
    vec3 dy = point.dy * hit.rows;
    // The small term keeps an axis along which the pixel has no width from dividing by zero.
    return texsprite_within_margin(layer, 0.5 * sqrt(dx * dx + (dy * dy + 1e-24)));
}

// The fraction of the pixel that lies inside the sprite along each axis. This box filter is what smooths the outline of
// a pattern that is opaque to its edge.
vec3 texsprite_covered(vec3 at, vec3 half_pixel) {
    vec3 covered = clamp((0.5 - 0.5 * abs(at)) / half_pixel + 0.5, 0.0, 1.0);
    // Only with a list can both edges be in the filter.
    return mix(covered, min(covered, 1.0 / half_pixel), bvec3(TEXSPRITE_FILTERED));
}

float texsprite_coverage(TexspriteLayer layer, TexspritePoint point, TexspriteHit hit) {
    vec3 covered = texsprite_covered(hit.at, texsprite_half_pixel(layer, point, hit));
    return covered.x * covered.y * covered.z;
}

// Along a closed axis the pattern meets itself, so its edge is no outline.
void texsprite_close(TexspriteLayer layer, TexspritePoint point, bvec2 closed, inout TexspriteHit hit) {
    if (any(closed)) {
        vec2 half_pixel = texsprite_half_pixel(layer, point, hit).xy;
        if (TEXSPRITE_FILTERED) {
            // A pixel that spans several turns of the pattern sees the mean of one, and must not count as mostly outside it.
            vec2 shrink = mix(vec2(1.0), min(TEXSPRITE_WHOLE_TURN / half_pixel, 1.0), closed);
            hit.rows = mat3(hit.rows[0] * shrink.x, hit.rows[1] * shrink.y, hit.rows[2]);
            half_pixel *= shrink;
        }
        vec2 inner = 1.0 - half_pixel;
        hit.at.xy = mix(hit.at.xy, clamp(hit.at.xy, -inner, inner), closed);
    }
}

// A point in the frame of a projector that bends space.
struct TexspriteInFrame {
    mat3 frame;
    vec3 at;
    // A projector holds only near its sprite. So a pixel that is larger is projected from nearer, and along the tangent
    // from there. This is the way from `at` to the point itself.
    vec3 rest_of_way;
    // Whether `at` is in the box outside which the sprite never shows.
    bool in_box;
};

TexspriteInFrame texsprite_in_frame(TexspriteLayer layer, TexspriteProjectorRecord projector, vec4 sphere, TexspritePoint point) {
    mat3 frame = mat3(projector.right, projector.up, cross(projector.right, projector.up));
    vec3 at = (point.position - sphere.xyz) * frame;
    vec3 from_box = at - sphere.w * texsprite_projector_numbers(projector.box_center).xyz;
    vec3 box_half = sphere.w * texsprite_projector_numbers(projector.box_half).xyz;
    vec3 most = max(texsprite_pixel_reach(point) - TEXSPRITE_BENT_REACH * min(box_half, sphere.w), 0.0);
    vec3 rest_of_way = mix(vec3(0.0), clamp(from_box, -most, most), bvec3(layer.has_list));
    return TexspriteInFrame(frame, at - rest_of_way, rest_of_way, all(lessThanEqual(abs(from_box - rest_of_way), box_half)));
}

// Projects again, through the projector at `address`, which bends space. Returns the cosine by which the surface faces it,
// and its visibility.
vec2 texsprite_bend(TexspriteLayer layer, TexspriteDetailsRecord details, uint address, TexspritePoint point, inout TexspriteHit hit) {
    TexspriteProjectorInfo info = texsprite_unpack_projector_info(details.projector);
    TexspriteProjectorRecord projector = texsprite_read_projector_record(address);
    vec4 sphere = details.bounding_sphere;
    TexspriteInFrame framed = texsprite_in_frame(layer, projector, sphere, point);
    vec3 at = framed.at;
    vec3 normal = point.normal * framed.frame;
    bool in_box = framed.in_box;

    TexspriteStraight straight = TexspriteStraight(at, mat3(1.0), vec3(0.0, 0.0, 1.0), 1.0);
    if (texsprite_has(TEXSPRITE_FEATURE_SURFACE_PROJECTOR) && info.kind == TEXSPRITE_PROJECTOR_KIND_SURFACE) {
        straight = texsprite_wrapped(at, normal, sphere.w, projector, address + TEXSPRITE_PROJECTOR_RECORD_QUADS, mix(0u, info.sub_sprites, in_box));
    } else if (texsprite_has(TEXSPRITE_FEATURE_CURVED_PROJECTORS) && info.kind == TEXSPRITE_PROJECTOR_KIND_PERSPECTIVE) {
        straight = texsprite_perspective(at, projector.size);
    } else if (texsprite_has(TEXSPRITE_FEATURE_CURVED_PROJECTORS)) {
        straight = texsprite_round(at, projector.size, info.kind == TEXSPRITE_PROJECTOR_KIND_SPHERICAL);
    }
    float cosine = dot(normal, straight.outward);
    // A GPU reads the records again, which frees their registers until here.
    if (!TEXSPRITE_LAVAPIPE) {
        // This adds 0, which a compiler cannot know. It would otherwise keep what was read before.
        address += uint(straight.visibility < -1.0);
        sphere = texsprite_bounding_sphere(address - TEXSPRITE_DETAILS_RECORD_QUADS);
        framed = texsprite_in_frame(layer, texsprite_read_projector_record(address), sphere, point);
    }
    vec3 unbent = framed.frame * mix(straight.at, straight.at + framed.rest_of_way * straight.rows, bvec3(TEXSPRITE_FILTERED));
    mat3 unbending = framed.frame * straight.rows * transpose(framed.frame);
    // The record's own centre and rows come last, so an animation slides over the bent shape.
    if (!TEXSPRITE_LAVAPIPE) {
        hit = texsprite_hit(layer, hit.slot, point);
    }
    hit.at = (sphere.xyz - hit.center + unbent) * hit.rows;
    hit.rows = unbending * hit.rows;
    hit.at = texsprite_with_depth_slack(layer, hit.at, hit.rows);
    if (texsprite_has(TEXSPRITE_FEATURE_CURVED_PROJECTORS)) {
        texsprite_close(layer, point, bvec2(info.closed_along_l, info.closed_along_h), hit);
    }
    // The search could not test the pattern's circle. This test also fails for a NaN.
    vec2 half_pixel = texsprite_half_pixel(layer, point, hit).xy;
    float spread = max(half_pixel.x, half_pixel.y);
    bool shows = all(bvec2(in_box, texsprite_in_circle(hit, 1.0 + spread + TEXSPRITE_THIN_REACH * max(spread - 1.0, 0.0))));
    return vec2(cosine, mix(0.0, straight.visibility, shows));
}

// Projects again, through the host's function. Returns the visibility that the box's own outline leaves.
float texsprite_differentiate(TexspriteLayer layer, uint tag, vec4 parameters, TexspritePoint point, inout TexspriteHit hit) {
    // The step of the finite differences, in half extents.
    const float STEP = 1.0 / 2048.0;
    vec3 at = texsprite_custom_project(hit.at, parameters, tag);
    mat3 change;
    for (int axis = 0; axis < 3; axis++) {
        vec3 ahead = texsprite_custom_project(hit.at + mat3(STEP)[axis], parameters, tag) - at;
        vec3 behind = at - texsprite_custom_project(hit.at - mat3(STEP)[axis], parameters, tag);
        // Where the function jumps, as one that tiles does, the other side has its true slope.
        change[axis] = (dot(ahead, ahead) < dot(behind, behind) ? ahead : behind) / STEP;
    }
    vec2 furthest = abs(at.xy);
    for (int corner = 0; corner < 4; corner++) {
        vec3 step = (point.dx * (float(corner & 1) - 0.5) + point.dy * (float(corner >> 1) - 0.5)) * hit.rows;
        furthest = max(furthest, abs(texsprite_custom_project(hit.at + step, parameters, tag).xy));
    }
    float in_box = texsprite_coverage(layer, point, hit);
    hit.at = at;
    hit.rows = hit.rows * transpose(change);
    texsprite_close(layer, point, lessThanEqual(furthest, vec2(1.0)), hit);
    // Where both outlines are one, it must not count twice.
    return mix(min(in_box / max(texsprite_coverage(layer, point, hit), 1e-6), 1.0), 0.0, any(isnan(at)));
}

// `fade` is as in a TexspriteDetailsRecord.
float texsprite_ramp(vec2 fade, float value) {
    return clamp((fade.x - value) * fade.y, 0.0, 1.0);
}

// The arc cosine, to within a tenth of a degree. It is exact at 0, 90 and 180 degrees.
float texsprite_angle(float cosine) {
    const float AT_ZERO = 0.5 * TEXSPRITE_PI;
    const vec2 TERMS = vec2(-0.2009, 0.0468);
    float acute = sqrt(clamp(1.0 - abs(cosine), 0.0, 1.0)) * (AT_ZERO + abs(cosine) * (TERMS.x + abs(cosine) * TERMS.y));
    return mix(TEXSPRITE_PI - acute, acute, cosine >= 0.0);
}

// Applies a sprite's details, and returns its visibility, from 0 to 1.
float texsprite_apply_details(TexspriteLayer layer, TexspritePoint point, inout TexspriteHit hit, inout TexspriteSprite sprite) {
    uint address = texsprite_details_address(layer, hit.slot);
    TexspriteDetailsRecord details = texsprite_read_details_record(address);
    uint projector = address + TEXSPRITE_DETAILS_RECORD_QUADS;
    vec3 direction = texsprite_direction(hit.facing);
    float cosine = dot(direction, point.normal) * inversesqrt(dot(direction, direction));
    float visibility = float((details.mask & point.mask) != 0u) * texsprite_ramp(details.distance_fade, point.distance);
    TexspriteProjectorInfo info = texsprite_unpack_projector_info(details.projector);
    if (texsprite_has(TEXSPRITE_FEATURE_PARTS) && info.keeps_to_parts) {
        visibility *= float(texsprite_is_in_set(address - TEXSPRITE_PART_SET_RECORD_QUADS, point.part));
    }
    sprite.tag = details.tag;
    sprite.region = details.region;
    sprite.averaged_mask = details.mask;
    sprite.averaged_distance = details.distance_fade.x - 1.0 / details.distance_fade.y;

    if (texsprite_has(TEXSPRITE_BENDING_PROJECTORS) && details.bounding_sphere.w > 0.0) {
        vec2 bent = texsprite_bend(layer, details, projector, point, hit);
        cosine = bent.x;
        visibility *= bent.y;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_RIBBONS) && info.kind == TEXSPRITE_PROJECTOR_KIND_RIBBON) {
        visibility *= texsprite_along_ribbon(projector, point, hit);
    }
    if (texsprite_has(TEXSPRITE_FEATURE_CUSTOM_PROJECTOR) && info.kind == TEXSPRITE_PROJECTOR_KIND_CUSTOM) {
#ifdef TEXSPRITE_CUSTOM_PROJECTOR
        visibility *= texsprite_differentiate(layer, details.tag, uintBitsToFloat(texsprite_quad(projector)), point, hit);
#endif
        // The pass that computes the averages does not have the host's function, so they must not replace this sprite.
        sprite.averaged_mask = 0u;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_TILING) && info.is_tiled) {
        sprite.tiling = texsprite_read_tiling_record(address - uint(info.keeps_to_parts) * TEXSPRITE_PART_SET_RECORD_QUADS - TEXSPRITE_TILING_RECORD_QUADS).repeats;
    }
    float depth = unpackUnorm2x16(details.depth_fade >> mix(16u, 0u, hit.at.z > 0.0)).x;
    return visibility * texsprite_ramp(details.angle_fade, texsprite_angle(cosine))
        * mix(1.0, clamp((1.0 - abs(hit.at.z)) / depth, 0.0, 1.0), depth > 0.0);
}

// As in TexspriteSprite. It is zero without a view, and from behind.
vec2 texsprite_parallax_direction(TexspritePoint point, TexspriteSprite sprite) {
    // At flatter views than this cosine, the ray would cross much of the pattern, so the relief is made shallower.
    const float MIN_COSINE = 0.25;
    float rise = dot(point.view, point.normal);
    vec2 along = ((point.view - point.normal * rise) * sprite.rows).xy;
    vec2 densities = vec2(length(sprite.rows[0]), length(sprite.rows[1])) * sprite.tiling * (sprite.region.zw - sprite.region.xy);
    return mix(vec2(0.0), along / (max(rise, MIN_COSINE * length(point.view)) * max(densities.x, densities.y)), bvec2(rise > 0.0));
}

// Completes a sprite that texsprite_project found. False if nothing of it shows after all. It never shows outside the
// volume that src/sprites/volume.rs gives the tree.
bool texsprite_resolve(TexspriteLayer layer, TexspritePoint point, TexspriteHit hit, out TexspriteSprite sprite) {
    sprite.tag = 0u;
    sprite.region = vec4(0.0, 0.0, 1.0, 1.0);
    sprite.tiling = vec2(1.0);
    sprite.averaged_mask = ~0u;
    sprite.averaged_distance = TEXSPRITE_NO_DISTANCE_FADE;
    float visibility = 1.0;
    if (texsprite_has(TEXSPRITE_FEATURE_DETAILS) && texsprite_unpack_sprite_facing(hit.facing).has_details) {
        visibility = texsprite_apply_details(layer, point, hit, sprite);
    }
    sprite.dx = point.dx * hit.rows;
    sprite.dy = point.dy * hit.rows;
    sprite.packed_tint = hit.tint;
    sprite.visibility = visibility;
    sprite.tint = texsprite_unpack_halves(hit.tint) * visibility;
    sprite.rows = hit.rows;
    sprite.pattern = hit.pattern;
    sprite.parallax = texsprite_parallax_direction(point, sprite);

    vec3 half_pixel = texsprite_half_pixel(layer, point, hit);
    if (all(bvec2(layer.has_list, max(half_pixel.x, half_pixel.y) > 1.0))) {
        texsprite_filter_thin(point, hit.rows, hit.at, half_pixel);
    }
    sprite.at = hit.at;
    sprite.covered = texsprite_covered(hit.at, half_pixel);
    sprite.coverage = sprite.covered.x * sprite.covered.y * sprite.covered.z;
    if (TEXSPRITE_FILTERED) {
        vec3 narrowing = vec3(texsprite_pattern_narrowing(half_pixel.xy, sprite.coverage, layer.has_list), 1.0);
        sprite.dx *= narrowing;
        sprite.dy *= narrowing;
    }
    vec3 furthest = max(1.0 - half_pixel * sprite.covered, 0.0);
    sprite.middle = clamp(hit.at, -furthest, furthest);
    return visibility * sprite.coverage > 0.0;
}

#endif
