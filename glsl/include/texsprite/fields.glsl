// The two blends that read alpha as a tabulated distance, and draw a sharp border where it crosses a value: blobby and
// Voronoi (section 7 of the report).
#ifndef TEXSPRITE_FIELDS_GLSL
#define TEXSPRITE_FIELDS_GLSL

#include "maps.glsl"

// Alpha's slope is measured over at least this many half extents. Over less, it would be the rounding of 8-bit alpha.
const float TEXSPRITE_MIN_SLOPE_STRIDE = 1.0 / 32.0;
// Half an 8-bit step.
const float TEXSPRITE_MIN_ALPHA_SLOPE = 0.5 / 255.0;
// A score's slope is stored times this. From very near, it would otherwise be too small for a half float.
const float TEXSPRITE_SITE_SLOPE_SCALE = 1024.0;

// Smoothing a border needs alpha's slope, which a second sample measures, nearer to the sprite's centre. This has all
// that the two blends need of the sprite, so that the rest need not stay in registers while it is sampled.
struct TexspriteSlopeProbe {
    // From the first sample to the second.
    vec3 offset;
    // The distance from the centre in half extents, and its change along the screen's x and y.
    vec3 radius;
    // The fraction of the pixel within the sprite's outline, and within its pattern's circle.
    float in_outline;
    float in_circle;
};

TexspriteSlopeProbe texsprite_slope_probe(TexspriteLayer layer, TexspriteSprite sprite, bool is_volume) {
    vec3 at = vec3(sprite.middle.xy, mix(0.0, sprite.middle.z, is_volume));
    float radius = length(at);
    vec3 outward = at / max(radius, 1e-6);
    vec2 slope = vec2(dot(outward, sprite.dx), dot(outward, sprite.dy));
    float inside = 1.0 + texsprite_extra_reach(sprite.pattern) - length(sprite.at.xy);
    return TexspriteSlopeProbe(-outward * vec3(sprite.tiling, 1.0) * max(length(slope), TEXSPRITE_MIN_SLOPE_STRIDE), vec3(radius, slope), sprite.coverage,
                               max(0.5 + inside / clamp(length(slope), 1e-6, 2.0 * layer.margin + 1e-6), 0.0));
}

// Alpha, and its change along the screen's x and y. `nearer` is the second sample's.
vec3 texsprite_sloped_alpha(TexspriteSlopeProbe probe, float alpha, float nearer) {
    return vec3(alpha, probe.radius.yz * ((alpha - nearer) / max(length(probe.radius.yz), TEXSPRITE_MIN_SLOPE_STRIDE)));
}

// What an opaque sprite adds to the blobby field, and to its change over one pixel.
vec3 texsprite_blob(TexspriteSlopeProbe probe, float alpha, float nearer) {
    // An outline that cuts the field off is a step of its own.
    vec2 step = mix(vec2(0.0), alpha * normalize(probe.radius.yz + 1e-12), bvec2(probe.in_outline < 1.0));
    return vec3(alpha * probe.in_outline, texsprite_sloped_alpha(probe, alpha, nearer).yz - step);
}

// The fraction of the pixel in which the field is above a half.
float texsprite_blob_coverage(vec3 field) {
    return clamp(0.5 + (field.x - 0.5) / clamp(length(field.yz), 1e-4, 1.0), 0.0, 1.0);
}

// A Voronoi sprite that may win the pixel.
struct TexspriteSite {
    float score;
    // The score's change over one pixel.
    TexspriteHalf2 slope;
    float coverage;
};

// Its score is below any real one.
const TexspriteSite TEXSPRITE_NO_SITE = TexspriteSite(-2.0, TexspriteHalf2(uvec2(0u)), 0.0);

TexspriteSite texsprite_site(TexspriteSlopeProbe probe, float alpha, float nearer) {
    vec3 sloped = texsprite_sloped_alpha(probe, alpha, nearer);
    // The cell ends where alpha does. Coverage is full half a pixel inside a gradual edge, and one pixel inside a hard one.
    float fall = max(length(sloped.yz) * mix(0.5, 1.0, nearer), TEXSPRITE_MIN_ALPHA_SLOPE);
    // From afar, the MIP levels spread alpha past the circle that holds it.
    float coverage = min(probe.in_outline * min(alpha / fall, 1.0), probe.in_circle);
    vec3 score = sloped - TEXSPRITE_VORONOI_TIE_BREAK * probe.radius;
    return TexspriteSite(score.x, texsprite_narrow(clamp(score.yz * TEXSPRITE_SITE_SLOPE_SCALE, -TEXSPRITE_HALF_MAX, TEXSPRITE_HALF_MAX)), coverage);
}

// How much of the pixel each of the two best sites shows. In its own part, each is drawn over the other, within its outline.
vec2 texsprite_site_weights(TexspriteSite first, TexspriteSite second) {
    float slope = distance(texsprite_widen(first.slope), texsprite_widen(second.slope)) / TEXSPRITE_SITE_SLOPE_SCALE;
    float lead = first.score - second.score;
    // Of two equal sites, the one that came first wins. That is `second`, which is the older.
    float first_part = mix(clamp(0.5 + lead / max(slope, 1e-12), 0.0, 1.0), 0.0, lead == 0.0);
    vec2 covered = vec2(first.coverage, second.coverage);
    return covered * (1.0 - covered.yx * vec2(1.0 - first_part, first_part));
}

#endif
