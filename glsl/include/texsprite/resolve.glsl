// From a sprite that a search has found to its place in the pixel: its projector, fades and outline.
#ifndef TEXSPRITE_RESOLVE_GLSL
#define TEXSPRITE_RESOLVE_GLSL

#include "custom.glsl"
#include "project.glsl"
#include "projectors.glsl"

// The fraction of the pixel that lies outside the sprite along each axis, and in `radius` the pixel's half width.
// This box filter is what smooths the outline of a pattern that is opaque to its edge.
vec3 texsprite_outside(TexspriteLayer layer, TexspriteHit hit, out vec3 radius) {
    // The floor keeps an axis along which the pixel has no width from dividing by zero.
    radius = max(min(texsprite_half_pixel(hit), layer.margin), 1e-12);
    return clamp((abs(hit.at) - 1.0) / radius + 1.0, 0.0, 2.0) * 0.5;
}

float texsprite_coverage(TexspriteLayer layer, TexspriteHit hit) {
    vec3 radius;
    vec3 covered = 1.0 - texsprite_outside(layer, hit, radius);
    return covered.x * covered.y * covered.z;
}

// Along a closed axis the pattern meets itself, so its edge is no outline.
void texsprite_close(TexspriteLayer layer, bvec2 closed, inout TexspriteHit hit) {
    vec2 inner = 1.0 - min(texsprite_half_pixel(hit).xy, layer.margin);
    hit.at.xy = mix(hit.at.xy, clamp(hit.at.xy, -inner, inner), closed);
}

// Projects again, through a projector that bends space. Returns the cosine by which the surface faces it, and its visibility.
vec2 texsprite_bend(TexspriteLayer layer, TexspriteDetailsRecord details, TexspritePoint point, inout TexspriteHit hit) {
    TexspriteProjectorInfo info = texsprite_unpack_projector_info(details.projector);
    uint address = hit.details + TEXSPRITE_DETAILS_RECORD_QUADS;
    TexspriteProjectorRecord projector = texsprite_read_projector_record(address);
    mat3 frame = mat3(projector.right, projector.up, cross(projector.right, projector.up));
    vec3 at = (point.position - details.bounding_sphere.xyz) * frame;
    vec3 normal = point.normal * frame;

    TexspriteStraight straight = TexspriteStraight(at, mat3(1.0), vec3(0.0, 0.0, 1.0), 1.0);
    if (texsprite_has(TEXSPRITE_FEATURE_SURFACE_PROJECTOR) && info.kind == TEXSPRITE_PROJECTOR_KIND_SURFACE) {
        straight = texsprite_wrapped(at, normal, details.bounding_sphere.w, projector, address + TEXSPRITE_PROJECTOR_RECORD_QUADS, info.sub_sprites);
    } else if (texsprite_has(TEXSPRITE_FEATURE_CURVED_PROJECTORS) && info.kind == TEXSPRITE_PROJECTOR_KIND_PERSPECTIVE) {
        straight = texsprite_perspective(at, projector.size);
    } else if (texsprite_has(TEXSPRITE_FEATURE_CURVED_PROJECTORS)) {
        straight = texsprite_round(at, projector.size, info.kind == TEXSPRITE_PROJECTOR_KIND_SPHERICAL);
    }
    // The record's own centre and rows come last, so an animation slides over the bent shape.
    mat3 local = transpose(frame) * hit.rows;
    hit.at = (details.bounding_sphere.xyz - hit.center) * hit.rows + straight.at * local;
    hit.rows = frame * (straight.rows * local);
    hit.dx = point.dx * hit.rows;
    hit.dy = point.dy * hit.rows;
    texsprite_close(layer, bvec2(info.closed_along_l, info.closed_along_h), hit);
    return vec2(dot(normal, straight.outward), straight.visibility);
}

// Projects again, through the host's function. Returns the visibility that the box's own outline leaves.
float texsprite_differentiate(TexspriteLayer layer, uint tag, TexspritePoint point, inout TexspriteHit hit) {
    // The step of the finite differences, in half extents.
    const float STEP = 1.0 / 2048.0;
    vec4 parameters = uintBitsToFloat(texsprite_quad(hit.details + TEXSPRITE_DETAILS_RECORD_QUADS));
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
        vec3 step = hit.dx * (float(corner & 1) - 0.5) + hit.dy * (float(corner >> 1) - 0.5);
        furthest = max(furthest, abs(texsprite_custom_project(hit.at + step, parameters, tag).xy));
    }
    float in_box = texsprite_coverage(layer, hit);
    hit.at = at;
    hit.rows = hit.rows * transpose(change);
    hit.dx = point.dx * hit.rows;
    hit.dy = point.dy * hit.rows;
    texsprite_close(layer, lessThanEqual(furthest, vec2(1.0)), hit);
    // Where both outlines are one, it must not count twice.
    return texsprite_within(layer, hit) ? min(in_box / max(texsprite_coverage(layer, hit), 1e-6), 1.0) : 0.0;
}

// 1 up to `range.x`, and 0 from `range.y`.
float texsprite_ramp(vec2 range, float value) {
    return value <= range.x ? 1.0 : clamp((range.y - value) / max(range.y - range.x, 1e-30), 0.0, 1.0);
}

// Applies a sprite's details, and returns its visibility, from 0 to 1.
float texsprite_apply_details(TexspriteLayer layer, TexspritePoint point, inout TexspriteHit hit, inout TexspriteSprite sprite) {
    TexspriteDetailsRecord details = texsprite_read_details_record(hit.details);
    float cosine = dot(normalize(texsprite_direction(hit.facing)), point.normal);
    float visibility = float((details.mask & point.mask) != 0u);
    sprite.tag = details.tag;
    sprite.region = details.region;
    sprite.averaged_mask = details.mask;
    sprite.averaged_distance = details.distance_fade.x;

    if (texsprite_has(TEXSPRITE_BENDING_PROJECTORS) && details.bounding_sphere.w > 0.0) {
        vec2 bent = texsprite_bend(layer, details, point, hit);
        cosine = bent.x;
        visibility = texsprite_within(layer, hit) ? visibility * bent.y : 0.0;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_CUSTOM_PROJECTOR) && texsprite_unpack_projector_info(details.projector).kind == TEXSPRITE_PROJECTOR_KIND_CUSTOM) {
        visibility *= texsprite_differentiate(layer, details.tag, point, hit);
        // The pass that computes the averages does not have the host's function, so they must not replace this sprite.
        sprite.averaged_mask = 0u;
    }
    // As a fraction of 180 degrees.
    float angle = acos(clamp(cosine, -1.0, 1.0)) / TEXSPRITE_PI;
    vec2 depths = unpackUnorm2x16(details.depth_fade);
    float depth = hit.at.z > 0.0 ? depths.x : depths.y;
    return visibility * texsprite_ramp(unpackUnorm2x16(details.angle_fade), min(angle, 1.0))
        * (depth > 0.0 ? texsprite_ramp(vec2(1.0 - depth, 1.0), abs(hit.at.z)) : 1.0)
        * texsprite_ramp(details.distance_fade, point.distance);
}

// Completes a sprite that texsprite_project found. False if nothing of it shows after all.
bool texsprite_resolve(TexspriteLayer layer, TexspritePoint point, TexspriteHit hit, out TexspriteSprite sprite) {
    sprite.tag = 0u;
    sprite.region = vec4(0.0, 0.0, 1.0, 1.0);
    sprite.averaged_mask = ~0u;
    sprite.averaged_distance = TEXSPRITE_NO_DISTANCE_FADE;
    float visibility = 1.0;
    if (texsprite_has(TEXSPRITE_FEATURE_DETAILS) && hit.details != 0u) {
        visibility = texsprite_apply_details(layer, point, hit, sprite);
    }
    sprite.at = hit.at;
    sprite.dx = hit.dx;
    sprite.dy = hit.dy;
    sprite.tint = texsprite_unpack_halves(hit.tint) * visibility;
    sprite.rows = hit.rows;
    sprite.pattern = hit.pattern;
    sprite.inverse_width = 0.5 * sqrt(hit.inverse_extent_squared);

    vec3 radius;
    vec3 outside = texsprite_outside(layer, hit, radius);
    sprite.middle = hit.at - sign(hit.at) * outside * radius;
    sprite.covered = 1.0 - outside;
    sprite.coverage = sprite.covered.x * sprite.covered.y * sprite.covered.z;
    return visibility > 0.0;
}

#endif
