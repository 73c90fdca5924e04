// The blend operators (section 7 of the report). Sprites arrive from the top one down.
#ifndef TEXSPRITE_BLEND_GLSL
#define TEXSPRITE_BLEND_GLSL

#include "cuts.glsl"
#include "ink.glsl"
#include "resolve.glsl"

// One sRGB step in linear light is at least the first of these, plus the second times the colour.
const float TEXSPRITE_DARKEST_STEP = 1.0 / (255.0 * 12.92);
const float TEXSPRITE_STEP_GROWTH = 0.0086;
// Among Voronoi sprites of equal alpha the nearest centre wins: distance costs this much alpha.
const float TEXSPRITE_TIE_BREAK = 1.0 / 64.0;
// The search ends when further sprites could change the pixel by no more than this many sRGB steps.
const float TEXSPRITE_INVISIBLE_STEPS = 1.5;
// Alpha's slope is measured over at least this many half extents. Over less, it would be the rounding of 8-bit alpha.
const float TEXSPRITE_MIN_SLOPE_STRIDE = 1.0 / 32.0;
// Half an 8-bit step.
const float TEXSPRITE_MIN_ALPHA_SLOPE = 0.5 / 255.0;
// A Voronoi score below any real one.
const float TEXSPRITE_NO_SCORE = -2.0;
// A sprite's importance for filtering is the transmittance above it times x, from y up to 1. So it gets all its taps
// until a fifth of it is hidden.
const vec2 TEXSPRITE_IMPORTANCE = vec2(1.25, 0.01);

// Whether the layer has this blend. In a shader that is specialized to one blend, it is a constant.
bool texsprite_blends(TexspriteLayer layer, uint blend) {
    uint bit = 1u << blend;
    return (TEXSPRITE_BLENDS & bit) != 0u && (TEXSPRITE_BLENDS == bit || layer.blend == blend);
}

// A Voronoi sprite that may win the pixel.
struct TexspriteSite {
    mat4 ink;
    // Its score, and the score's change over one pixel.
    vec3 score;
    float coverage;
};

struct TexspriteBlender {
    // The sum so far, or the state of the host's blend.
    mat4 ink;
    // Over: the transmittance for colour of each of the pixel's four parts (see cuts.glsl). Multiply: the product so far.
    vec4 transmittance;
    // The same for the two kinds of map that have opacities of their own.
    vec4 normal_transmittance;
    vec4 orm_transmittance;
    TexspriteCuts cuts;
    // Blobby: the field, and its change over one pixel.
    vec3 field;
    TexspriteSite best;
    TexspriteSite second;
    // As in TexspriteSprite: for the narrowest of the sprites so far, and the strictest conditions of any.
    float inverse_width;
    uint averaged_mask;
    float averaged_distance;
};

TexspriteBlender texsprite_begin(TexspriteLayer layer) {
    TexspriteSite none = TexspriteSite(mat4(0.0), vec3(TEXSPRITE_NO_SCORE, 0.0, 0.0), 0.0);
    // A kind of map that the layer lacks must not keep the search going.
    return TexspriteBlender(mat4(0.0), vec4(1.0), vec4((layer.features & TEXSPRITE_FEATURE_NORMALS) != 0u),
                            vec4((layer.features & TEXSPRITE_FEATURE_ORM) != 0u), TexspriteCuts(vec2(0.0), vec2(0.0), vec2(1.0)),
                            vec3(0.0), none, none, 0.0, ~0u, TEXSPRITE_NO_DISTANCE_FADE);
}

// Puts the normals and the ORM of some ink under those before it, covering the given fraction of each part.
void texsprite_under(inout TexspriteBlender blender, mat4 ink, vec4 parts, vec4 areas) {
    if (texsprite_has(TEXSPRITE_FEATURE_NORMALS)) {
        float shown = dot(blender.normal_transmittance * parts, areas);
        blender.ink[1] += ink[1] * shown;
        blender.ink[3].w += ink[3].w * shown;
        blender.normal_transmittance *= 1.0 - ink[1].w * parts;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_ORM)) {
        blender.ink[2] += ink[2] * dot(blender.orm_transmittance * parts, areas);
        blender.orm_transmittance *= 1.0 - ink[2].w * parts;
    }
}

void texsprite_over(inout TexspriteBlender blender, TexspriteSprite sprite, mat4 ink, float alpha) {
    vec4 parts = vec4(1.0);
    if (sprite.covered.xy != vec2(1.0)) {
        parts = texsprite_cut(blender.cuts, sprite, alpha);
    }
    vec4 areas = texsprite_parts(blender.cuts.inside, 1.0 - blender.cuts.inside);
    float shown = dot(blender.transmittance * parts, areas);
    blender.ink[0] += ink[0] * shown;
    blender.ink[3].rgb += ink[3].rgb * shown;
    blender.transmittance *= 1.0 - ink[0].a * parts;
    texsprite_under(blender, ink, parts, areas);
}

// Blobby and Voronoi read alpha as a tabulated distance, and draw a sharp border where it crosses
// a value. To smooth that border they need alpha's slope, which a second sample measures outward.
void texsprite_field(TexspriteLayer layer, TexspriteSprite sprite, TexspriteImageRecord pattern, float alpha, mat4 ink,
                     inout TexspriteBlender blender) {
    bool is_volume = texsprite_is_volume(pattern);
    vec3 at = vec3(sprite.middle.xy, is_volume ? sprite.middle.z : 0.0);
    float radius = length(at);
    vec3 outward = at / max(radius, 1e-6);
    vec2 radius_slope = vec2(dot(outward, sprite.dx), dot(outward, sprite.dy));
    float stride = max(length(radius_slope), TEXSPRITE_MIN_SLOPE_STRIDE);
    float nearer = texsprite_texel(layer, sprite, pattern, at - outward * stride, 1.0).a;
    vec2 slope = radius_slope * (alpha - nearer) / stride;

    if (texsprite_blends(layer, TEXSPRITE_BLEND_BLOBBY)) {
        blender.ink += ink * sprite.coverage;
        // An outline that cuts the field off is a step of its own.
        slope -= sprite.coverage < 1.0 ? alpha * normalize(radius_slope + 1e-12) : vec2(0.0);
        blender.field += sprite.tint.a * vec3(alpha * sprite.coverage, slope);
    } else if (alpha > 0.0) {
        // The cell ends where alpha does. Coverage is full half a pixel inside a gradual edge, and one pixel inside a hard one.
        float coverage = sprite.coverage * min(alpha / max(length(slope) * mix(0.5, 1.0, nearer), TEXSPRITE_MIN_ALPHA_SLOPE), 1.0);
        // From afar, the MIP levels spread alpha past the circle that holds it.
        float inside = 1.0 + texsprite_extra_reach(sprite.pattern) - length(sprite.at.xy);
        coverage = min(coverage, max(0.5 + inside / clamp(length(radius_slope), 1e-6, 2.0 * layer.margin + 1e-6), 0.0));
        vec3 score = vec3(alpha, slope) - TEXSPRITE_TIE_BREAK * vec3(radius, radius_slope);
        TexspriteSite site = TexspriteSite(ink / alpha, score, coverage);
        if (score.x > blender.best.score.x) {
            blender.second = blender.best;
            blender.best = site;
        } else if (score.x > blender.second.score.x) {
            blender.second = site;
        }
    }
}

// For each of the four parts, the greatest transmittance of any channel.
vec4 texsprite_max_transmittance(TexspriteBlender blender) {
    vec4 above = texsprite_has(TEXSPRITE_FEATURE_NORMALS) ? max(blender.transmittance, blender.normal_transmittance) : blender.transmittance;
    return texsprite_has(TEXSPRITE_FEATURE_ORM) ? max(above, blender.orm_transmittance) : above;
}

// Samples a sprite that texsprite_project found, and puts it under those before it.
void texsprite_blend(TexspriteLayer layer, TexspritePoint point, TexspriteHit hit, inout TexspriteBlender blender) {
    TexspriteSprite sprite;
    if (texsprite_resolve(layer, point, hit, sprite)) {
        TexspriteImageRecord pattern = texsprite_read_image_record(texsprite_first_image(layer, sprite));
        vec4 above = texsprite_max_transmittance(blender);
        float importance = clamp(TEXSPRITE_IMPORTANCE.x * max(max(above.x, above.z), max(above.y, above.w)), TEXSPRITE_IMPORTANCE.y, 1.0);
        vec4 texel = texsprite_texel(layer, sprite, pattern, sprite.middle, importance);
        mat4 ink = texsprite_ink(layer, sprite, pattern, texel, point.normal, importance);
        blender.inverse_width = max(blender.inverse_width, sprite.inverse_width);
        blender.averaged_mask &= sprite.averaged_mask;
        blender.averaged_distance = min(blender.averaged_distance, sprite.averaged_distance);

        if (texsprite_blends(layer, TEXSPRITE_BLEND_OVER)) {
            texsprite_over(blender, sprite, ink * sprite.covered.z, texel.a * sprite.tint.a * sprite.covered.z);
        } else if (texsprite_blends(layer, TEXSPRITE_BLEND_ADD) || texsprite_blends(layer, TEXSPRITE_BLEND_MULTIPLY)) {
            ink *= sprite.coverage;
            if (texsprite_blends(layer, TEXSPRITE_BLEND_ADD)) {
                blender.ink[0] += ink[0];
            } else {
                blender.transmittance.rgb *= ink[0].rgb + 1.0 - ink[0].a;
            }
            // Neither hides anything, so gradients and emission add up.
            blender.ink[3].rgb += ink[3].rgb;
            ink[1].w = 0.0;
            texsprite_under(blender, ink, vec4(1.0), vec4(0.25));
        } else if (texsprite_blends(layer, TEXSPRITE_BLEND_BLOBBY) || texsprite_blends(layer, TEXSPRITE_BLEND_VORONOI)) {
            texsprite_field(layer, sprite, pattern, texel.a, ink, blender);
        } else if (texsprite_blends(layer, TEXSPRITE_BLEND_CUSTOM) && blender.transmittance.a > 0.0) {
            bool more = texsprite_custom_blend(blender.ink, sprite, ink[0] * sprite.coverage);
            blender.transmittance = blender.normal_transmittance = blender.orm_transmittance = vec4(more);
        }
    }
}

// Whether further sprites would be invisible. Only `over` and a custom blend lower `transmittance.a`. Emission may be
// very bright, so a layer that has any uses the smallest step.
bool texsprite_opaque(TexspriteBlender blender) {
    float darkest = texsprite_has(TEXSPRITE_FEATURE_EMISSION) ? 0.0 : clamp(min(blender.ink[0].r, min(blender.ink[0].g, blender.ink[0].b)), 0.0, 1.0);
    return all(lessThan(texsprite_max_transmittance(blender), vec4(TEXSPRITE_INVISIBLE_STEPS * (TEXSPRITE_DARKEST_STEP + TEXSPRITE_STEP_GROWTH * darkest))));
}

// The layer's effect on the surface. Under every built-in blend it is linear: applying the mean of several results gives
// the mean of their effects. That is why the MIP levels can average them.
mat4 texsprite_result(TexspriteLayer layer, TexspriteBlender blender) {
    mat4 ink = blender.ink;
    if (texsprite_blends(layer, TEXSPRITE_BLEND_MULTIPLY)) {
        ink[0] = blender.transmittance;
    } else if (texsprite_blends(layer, TEXSPRITE_BLEND_BLOBBY)) {
        float coverage = clamp(0.5 + (blender.field.x - 0.5) / clamp(length(blender.field.yz), 1e-4, 1.0), 0.0, 1.0);
        ink *= coverage / max(blender.field.x, 1e-6);
    } else if (texsprite_blends(layer, TEXSPRITE_BLEND_VORONOI)) {
        vec3 lead = blender.best.score - blender.second.score;
        float best_fraction = lead.x > 0.0 ? min(0.5 + lead.x / max(length(lead.yz), 1e-12), 1.0) : 1.0;
        // In its part of the pixel each site is drawn over the other, within its own outline.
        vec2 covered = vec2(blender.best.coverage, blender.second.coverage);
        vec2 shown = covered * (1.0 - covered.yx * vec2(1.0 - best_fraction, best_fraction));
        ink = blender.best.ink * shown.x + blender.second.ink * shown.y;
    }
    return ink;
}

// Puts a layer's result on `material`.
void texsprite_apply(TexspriteLayer layer, mat4 ink, inout TexspriteMaterial material) {
    if (texsprite_blends(layer, TEXSPRITE_BLEND_CUSTOM)) {
        texsprite_custom_apply(ink, material);
    } else {
        float transmittance = 1.0;
        if (texsprite_blends(layer, TEXSPRITE_BLEND_ADD)) {
            material.color = vec4(material.color.rgb + ink[0].rgb, min(material.color.a + ink[0].a, 1.0));
        } else if (texsprite_blends(layer, TEXSPRITE_BLEND_MULTIPLY)) {
            material.color.rgb *= ink[0].rgb;
        } else {
            transmittance = max(1.0 - ink[0].a, 0.0);
            material.color = ink[0] + material.color * transmittance;
        }
        texsprite_apply_maps(ink, transmittance, material);
    }
}

#endif
