// Generated from texsprite/fields.glsl by `cargo run -p generate-shaders`. Do not edit.
// The two blends that read alpha as a tabulated distance, and draw a sharp border where it crosses a value: blobby and
// Voronoi (section 7 of the report).
#ifndef TEXSPRITE_FIELDS_HLSLI
#define TEXSPRITE_FIELDS_HLSLI

#include "maps.hlsli"

// Alpha's slope is measured over at least this many half extents. Over less, it would be the rounding of 8-bit alpha.
static const float TEXSPRITE_MIN_SLOPE_STRIDE = 1.0f / 32.0f;
// Half an 8-bit step.
static const float TEXSPRITE_MIN_ALPHA_SLOPE = 0.5f / 255.0f;
// A score's slope is stored times this. From very near, it would otherwise be too small for a half float.
static const float TEXSPRITE_SITE_SLOPE_SCALE = 1024.0f;

// Smoothing a border needs alpha's slope, which a second sample measures, nearer to the sprite's centre. This has all
// that the two blends need of the sprite, so that the rest need not stay in registers while it is sampled.
struct TexspriteSlopeProbe {
    // From the first sample to the second.
    float3 offset;
    // The distance from the centre in half extents, and its change along the screen's x and y.
    float3 radius;
    // The fraction of the pixel within the sprite's outline, and within its pattern's circle.
    float in_outline;
    float in_circle;
};

TexspriteSlopeProbe texsprite_new_slope_probe(float3 offset, float3 radius, float in_outline, float in_circle) {
    TexspriteSlopeProbe built;
    built.offset = offset;
    built.radius = radius;
    built.in_outline = in_outline;
    built.in_circle = in_circle;
    return built;
}

TexspriteSlopeProbe texsprite_slope_probe(TexspriteLayer layer, TexspriteSprite sprite, bool is_volume) {
    float3 at = float3(sprite.middle.xy, TEXSPRITE_SELECT(0.0f, sprite.middle.z, is_volume));
    float radius = length(at);
    float3 outward = at / max(radius, 1e-6f);
    float2 slope = float2(dot(outward, sprite.dx), dot(outward, sprite.dy));
    float inside = 1.0f + texsprite_extra_reach(sprite.pattern) - length(sprite.at.xy);
    return texsprite_new_slope_probe(-outward * float3(sprite.tiling, 1.0f) * max(length(slope), TEXSPRITE_MIN_SLOPE_STRIDE), float3(radius, slope), sprite.coverage,
                               max(0.5f + inside / clamp(length(slope), 1e-6f, 2.0f * layer.margin + 1e-6f), 0.0f));
}

// Alpha, and its change along the screen's x and y. `nearer` is the second sample's.
float3 texsprite_sloped_alpha(TexspriteSlopeProbe probe, float alpha, float nearer) {
    return float3(alpha, probe.radius.yz * ((alpha - nearer) / max(length(probe.radius.yz), TEXSPRITE_MIN_SLOPE_STRIDE)));
}

// What an opaque sprite adds to the blobby field, and to its change over one pixel.
float3 texsprite_blob(TexspriteSlopeProbe probe, float alpha, float nearer) {
    // An outline that cuts the field off is a step of its own.
    float2 step_ = TEXSPRITE_SELECT((float2)0.0f, alpha * normalize(probe.radius.yz + 1e-12f), (bool2)(probe.in_outline < 1.0f));
    return float3(alpha * probe.in_outline, texsprite_sloped_alpha(probe, alpha, nearer).yz - step_);
}

// The fraction of the pixel in which the field is above a half.
float texsprite_blob_coverage(float3 field) {
    return clamp(0.5f + (field.x - 0.5f) / clamp(length(field.yz), 1e-4f, 1.0f), 0.0f, 1.0f);
}

// A Voronoi sprite that may win the pixel.
struct TexspriteSite {
    float score;
    // The score's change over one pixel.
    TexspriteHalf2 slope;
    float coverage;
};

TexspriteSite texsprite_new_site(float score, TexspriteHalf2 slope, float coverage) {
    TexspriteSite built;
    built.score = score;
    built.slope = slope;
    built.coverage = coverage;
    return built;
}

// Its score is below any real one.
static const TexspriteSite TEXSPRITE_NO_SITE = {-2.0f, {(uint2)0u}, 0.0f};

TexspriteSite texsprite_site(TexspriteSlopeProbe probe, float alpha, float nearer) {
    float3 sloped = texsprite_sloped_alpha(probe, alpha, nearer);
    // The cell ends where alpha does. Coverage is full half a pixel inside a gradual edge, and one pixel inside a hard one.
    float fall = max(length(sloped.yz) * lerp(0.5f, 1.0f, nearer), TEXSPRITE_MIN_ALPHA_SLOPE);
    // From afar, the MIP levels spread alpha past the circle that holds it.
    float coverage = min(probe.in_outline * min(alpha / fall, 1.0f), probe.in_circle);
    float3 score = sloped - TEXSPRITE_VORONOI_TIE_BREAK * probe.radius;
    return texsprite_new_site(score.x, texsprite_narrow(clamp(score.yz * TEXSPRITE_SITE_SLOPE_SCALE, (float2)(-TEXSPRITE_HALF_MAX), (float2)TEXSPRITE_HALF_MAX)), coverage);
}

// How much of the pixel each of the two best sites shows. In its own part, each is drawn over the other, within its outline.
float2 texsprite_site_weights(TexspriteSite first, TexspriteSite second) {
    float slope = distance(texsprite_widen(first.slope), texsprite_widen(second.slope)) / TEXSPRITE_SITE_SLOPE_SCALE;
    float lead = first.score - second.score;
    // Of two equal sites, the one that came first wins. That is `second`, which is the older.
    float first_part = TEXSPRITE_SELECT(clamp(0.5f + lead / max(slope, 1e-12f), 0.0f, 1.0f), 0.0f, lead == 0.0f);
    float2 covered = float2(first.coverage, second.coverage);
    return covered * (1.0f - covered.yx * float2(1.0f - first_part, first_part));
}

#endif
