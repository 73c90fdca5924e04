// Filtering a sprite that is about as narrow as the pixel, or narrower.
//
// A box filter along the sprite's own axes suits an edge, but such boxes do not tile the screen. A line or a dot would be
// counted twice by some pixels, and missed by others. So the filter is turned to the screen's axes, as for an antialiased
// line: across the sprite it spans one row or one column, and along the sprite one step of the other axis.
#ifndef TEXSPRITE_THIN_GLSL
#define TEXSPRITE_THIN_GLSL

#include "numbers.glsl"
#include "types.glsl"

// However large the pixel, a thin sprite's depth is filtered over no more than this fraction of its half extent. Its
// width and length have already said how much of the pixel it fills.
const float TEXSPRITE_THIN_DEPTH_FILTER = 0.25;
// An axis must win by this factor. Ties are common, and rounding must not make neighbouring pixels break them differently.
const float TEXSPRITE_THIN_TIE = 1.043;

// Changes the place `at` in a sprite, and the filter's half width there. It does nothing to a sprite that is a pixel wide,
// and has its full effect on one of half that.
void texsprite_filter_thin(TexspritePoint point, mat3 rows, inout vec3 at, inout vec3 half_pixel) {
    vec3 dx = point.dx * rows;
    vec3 dy = point.dy * rows;
    // `across` is the step on the screen that changes one of the sprite's coordinates most.
    bvec3 dy_is_across = bvec3(max(abs(dy.x), abs(dy.y)) > TEXSPRITE_THIN_TIE * max(abs(dx.x), abs(dx.y)));
    vec3 across = mix(dx, dy, dy_is_across);
    vec3 along = mix(dy, dx, dy_is_across);
    bvec2 is_thin = notEqual(bvec2(abs(across.y) > TEXSPRITE_THIN_TIE * abs(across.x)), bvec2(true, false));
    float pivot = mix(across.y, across.x, is_thin.x);
    float thinness = clamp(0.5 * abs(pivot) - 1.0, 0.0, 1.0);

    // Both are moved along that step, to the sprite's middle line.
    vec3 slide = across * mix(0.0, 1.0 / pivot, thinness > 0.0);
    vec3 on_line = at - slide * mix(at.y, at.x, is_thin.x);
    along -= slide * mix(along.y, along.x, is_thin.x);
    // The surface may curve away from the point's plane by half a pixel on the way.
    float curve = 0.5 * sqrt(min(dot(point.dx, point.dx), dot(point.dy, point.dy)) * dot(rows[2], rows[2]));
    at = mix(at, vec3(mix(on_line.xy, at.xy, is_thin), texsprite_toward_zero(on_line.z, curve)), thinness);
    half_pixel = mix(half_pixel, vec3(0.5 * abs(mix(along.xy, across.xy, is_thin)) + 1e-12, min(half_pixel.z, TEXSPRITE_THIN_DEPTH_FILTER)), thinness);
}

// The outline's filter blurs a sprite of a few pixels already, so its pattern is sampled over less than the pixel: over
// x of it, plus y times the coverage. These were fitted to ground truth for discs and gears.
const vec2 TEXSPRITE_NARROWED_FOOTPRINT = vec2(0.6, 0.25);
// That begins at a half pixel of x, which is a sprite of 4 pixels, and grows with the slope y.
const vec2 TEXSPRITE_NARROWING_RAMP = vec2(0.25, 16.0);

// The factor on the footprint along each of the pattern's axes.
vec2 texsprite_pattern_narrowing(vec2 half_pixel, float coverage, bool has_list) {
    vec2 ramp = clamp((half_pixel - TEXSPRITE_NARROWING_RAMP.x) * TEXSPRITE_NARROWING_RAMP.y, 0.0, 1.0);
    return 1.0 - ramp * mix(0.0, 1.0 - TEXSPRITE_NARROWED_FOOTPRINT.x - TEXSPRITE_NARROWED_FOOTPRINT.y * coverage, has_list);
}

#endif
