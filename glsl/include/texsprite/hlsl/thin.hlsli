// Generated from texsprite/thin.glsl by `cargo run -p generate-shaders`. Do not edit.
// Filtering a sprite that is about as narrow as the pixel, or narrower.
//
// A box filter along the sprite's own axes suits an edge, but such boxes do not tile the screen. A line or a dot would be
// counted twice by some pixels, and missed by others. So the filter is turned to the screen's axes, as for an antialiased
// line: across the sprite it spans one row or one column, and along the sprite one step of the other axis.
#ifndef TEXSPRITE_THIN_HLSLI
#define TEXSPRITE_THIN_HLSLI

#include "numbers.hlsli"
#include "types.hlsli"

// However large the pixel, a thin sprite's depth is filtered over no more than this fraction of its half extent. Its
// width and length have already said how much of the pixel it fills.
static const float TEXSPRITE_THIN_DEPTH_FILTER = 0.25f;
// An axis must win by this factor. Ties are common, and rounding must not make neighbouring pixels break them differently.
static const float TEXSPRITE_THIN_TIE = 1.043f;

// Changes the place `at` in a sprite, and the filter's half width there. It does nothing to a sprite that is a pixel wide,
// and has its full effect on one of half that.
void texsprite_filter_thin(TexspritePoint point_, float3x3 rows, inout float3 at, inout float3 half_pixel) {
    float3 dx = mul(rows, point_.dx);
    float3 dy = mul(rows, point_.dy);
    // `across` is the step on the screen that changes one of the sprite's coordinates most.
    bool3 dy_is_across = (bool3)(max(abs(dy.x), abs(dy.y)) > (TEXSPRITE_THIN_TIE * max(abs(dx.x), abs(dx.y))));
    float3 across = TEXSPRITE_SELECT(dx, dy, dy_is_across);
    float3 along = TEXSPRITE_SELECT(dy, dx, dy_is_across);
    bool2 is_thin = ((bool2)(abs(across.y) > (TEXSPRITE_THIN_TIE * abs(across.x))) != bool2(true, false));
    float pivot = TEXSPRITE_SELECT(across.y, across.x, is_thin.x);
    float thinness = clamp(0.5f * abs(pivot) - 1.0f, 0.0f, 1.0f);

    // Both are moved along that step, to the sprite's middle line.
    float3 slide = across * TEXSPRITE_SELECT(0.0f, 1.0f / pivot, thinness > 0.0f);
    float3 on_line = at - slide * TEXSPRITE_SELECT(at.y, at.x, is_thin.x);
    along -= slide * TEXSPRITE_SELECT(along.y, along.x, is_thin.x);
    // The surface may curve away from the point's plane by half a pixel on the way.
    float curve = 0.5f * sqrt(min(dot(point_.dx, point_.dx), dot(point_.dy, point_.dy)) * dot(rows[2], rows[2]));
    at = lerp(at, float3(TEXSPRITE_SELECT(on_line.xy, at.xy, is_thin), texsprite_toward_zero(on_line.z, curve)), (float3)thinness);
    half_pixel = lerp(half_pixel, float3(0.5f * abs(TEXSPRITE_SELECT(along.xy, across.xy, is_thin)) + 1e-12f, min(half_pixel.z, TEXSPRITE_THIN_DEPTH_FILTER)), (float3)thinness);
}

// The outline's filter blurs a sprite of a few pixels already, so its pattern is sampled over less than the pixel: over
// x of it, plus y times the coverage. These were fitted to ground truth for discs and gears.
static const float2 TEXSPRITE_NARROWED_FOOTPRINT = float2(0.6f, 0.25f);
// That begins at a half pixel of x, which is a sprite of 4 pixels, and grows with the slope y.
static const float2 TEXSPRITE_NARROWING_RAMP = float2(0.25f, 16.0f);

// The factor on the footprint along each of the pattern's axes.
float2 texsprite_pattern_narrowing(float2 half_pixel, float coverage, bool has_list) {
    float2 ramp = clamp((half_pixel - TEXSPRITE_NARROWING_RAMP.x) * TEXSPRITE_NARROWING_RAMP.y, (float2)0.0f, (float2)1.0f);
    return 1.0f - ramp * TEXSPRITE_SELECT(0.0f, 1.0f - TEXSPRITE_NARROWED_FOOTPRINT.x - TEXSPRITE_NARROWED_FOOTPRINT.y * coverage, has_list);
}

#endif
