// From a sprite that a search has found to its place in the pixel: its projector, fades and outline.
#ifndef TEXSPRITE_RESOLVE_GLSL
#define TEXSPRITE_RESOLVE_GLSL

#include "custom.glsl"
#include "project.glsl"
#include "projectors.glsl"

const float TEXSPRITE_FAR = 3e38;
// In TexspriteDetails.projector: the sprite meets itself along l, or ends in a pole along h.
const uvec2 TEXSPRITE_CLOSED = uvec2(0x100u, 0x200u);

// The share of the pixel that lies outside the sprite along each axis, and in `radius` its half width.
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

// Projects again, through a projector that bends space. Returns the facing cosine and the trust.
vec2 texsprite_bend(TexspriteLayer layer, TexspriteDetails details, TexspritePoint point, inout TexspriteHit hit) {
    uint kind = details.projector & 0xffu;
    vec4 right = texsprite_floats(hit.details + 4u);
    vec4 up = texsprite_floats(hit.details + 5u);
    mat3 frame = mat3(right.xyz, up.xyz, cross(right.xyz, up.xyz));
    vec3 at = (point.position - details.ball.xyz) * frame;
    vec3 normal = point.normal * frame;

    TexspriteStraight straight = TexspriteStraight(at, mat3(1.0), vec3(0.0, 0.0, 1.0), 1.0);
    if (TEXSPRITE_WRAPS && kind == TEXSPRITE_SURFACE) {
        straight = texsprite_wrapped(at, normal, details.ball.w, vec2(right.w, up.w), hit.details + 6u, details.projector >> 16);
    } else if (TEXSPRITE_CURVES && kind == TEXSPRITE_PERSPECTIVE) {
        straight = texsprite_perspective(at, right.w);
    } else if (TEXSPRITE_CURVES) {
        straight = texsprite_round(at, right.w, kind == TEXSPRITE_SPHERICAL);
    }
    // The record's own centre and rows come last, so an animation slides over the bent shape.
    mat3 local = transpose(frame) * hit.rows;
    hit.at = (details.ball.xyz - hit.center) * hit.rows + straight.at * local;
    hit.rows = frame * (straight.rows * local);
    hit.dx = point.dx * hit.rows;
    hit.dy = point.dy * hit.rows;
    texsprite_close(layer, notEqual(details.projector & TEXSPRITE_CLOSED, uvec2(0u)), hit);
    return vec2(dot(normal, straight.outward), straight.trust);
}

// Projects again, through the host's function. Returns what the box's own outline leaves.
float texsprite_differentiate(TexspriteLayer layer, uint tag, TexspritePoint point, inout TexspriteHit hit) {
    const float STEP = 1.0 / 2048.0;
    vec4 parameters = texsprite_floats(hit.details + 4u);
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

// Applies a sprite's details, and returns how much of it is left.
float texsprite_detail(TexspriteLayer layer, TexspritePoint point, inout TexspriteHit hit, inout TexspriteSprite sprite) {
    TexspriteDetails details = texsprite_details(hit.details);
    float cosine = dot(normalize(texsprite_direction(hit.facing)), point.normal);
    float left = float((details.mask & point.mask) != 0u);
    sprite.tag = details.tag;
    sprite.region = details.region;
    sprite.averaged_mask = details.mask;
    sprite.averaged_distance = details.distance_fade.x;

    if (TEXSPRITE_BENT && details.ball.w > 0.0) {
        vec2 bent = texsprite_bend(layer, details, point, hit);
        cosine = bent.x;
        left = texsprite_within(layer, hit) ? left * bent.y : 0.0;
    }
    if (TEXSPRITE_HOSTED && (details.projector & 0xffu) == TEXSPRITE_HOSTS) {
        left *= texsprite_differentiate(layer, details.tag, point, hit);
        // The filter pass does not have the host's function.
        sprite.averaged_mask = 0u;
    }
    // In half turns.
    float angle = acos(clamp(cosine, -1.0, 1.0)) / 3.14159265;
    vec2 depths = unpackUnorm2x16(details.depth_fade);
    float depth = hit.at.z > 0.0 ? depths.x : depths.y;
    return left * texsprite_ramp(unpackUnorm2x16(details.angle_fade), min(angle, 1.0))
        * (depth > 0.0 ? texsprite_ramp(vec2(1.0 - depth, 1.0), abs(hit.at.z)) : 1.0)
        * texsprite_ramp(details.distance_fade, point.distance);
}

// Completes a sprite that texsprite_project found. False if nothing of it shows after all.
bool texsprite_resolve(TexspriteLayer layer, TexspritePoint point, TexspriteHit hit, out TexspriteSprite sprite) {
    sprite.tag = 0u;
    sprite.region = vec4(0.0, 0.0, 1.0, 1.0);
    sprite.averaged_mask = ~0u;
    sprite.averaged_distance = TEXSPRITE_FAR;
    float left = 1.0;
    if (TEXSPRITE_DETAILS && hit.details != 0u) {
        left = texsprite_detail(layer, point, hit, sprite);
    }
    sprite.at = hit.at;
    sprite.dx = hit.dx;
    sprite.dy = hit.dy;
    sprite.tint = vec4(unpackHalf2x16(hit.tint.x), unpackHalf2x16(hit.tint.y)) * left;
    sprite.rows = hit.rows;
    sprite.pattern = hit.pattern;
    sprite.fineness = 0.5 * sqrt(hit.fineness);

    vec3 radius;
    vec3 outside = texsprite_outside(layer, hit, radius);
    sprite.middle = hit.at - sign(hit.at) * outside * radius;
    sprite.covered = 1.0 - outside;
    sprite.coverage = sprite.covered.x * sprite.covered.y * sprite.covered.z;
    return left > 0.0;
}

#endif
