// The blend operators (section 7 of the report). Sprites arrive from the top one down.
#ifndef TEXSPRITE_BLEND_GLSL
#define TEXSPRITE_BLEND_GLSL

#include "cuts.glsl"
#include "ink.glsl"
#include "resolve.glsl"

const uint TEXSPRITE_OVER = 0u;
const uint TEXSPRITE_ADD = 1u;
const uint TEXSPRITE_MULTIPLY = 2u;
const uint TEXSPRITE_BLOBBY = 3u;
const uint TEXSPRITE_VORONOI = 4u;
const uint TEXSPRITE_HOSTS_BLEND = 5u;

// One sRGB step in linear light is at least the first of these, plus the second times the colour.
const float TEXSPRITE_DARKEST_STEP = 1.0 / (255.0 * 12.92);
const float TEXSPRITE_STEP_GROWTH = 0.0086;
// Among Voronoi sprites of equal alpha the nearest centre wins: distance costs this much alpha.
const float TEXSPRITE_TIE_BREAK = 1.0 / 64.0;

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
    // Over: how much colour each of the four parts lets through. Multiply: the product so far.
    vec4 through;
    // The same for the two kinds of map that have opacities of their own.
    vec4 normal_through;
    vec4 orm_through;
    TexspriteCuts cuts;
    // Blobby: the field, and its change over one pixel.
    vec3 field;
    TexspriteSite best;
    TexspriteSite second;
    // Of all the sprites so far: as in TexspriteSprite, for the narrowest and the most particular.
    float fineness;
    uint averaged_mask;
    float averaged_distance;
};

TexspriteBlender texsprite_begin(TexspriteLayer layer) {
    TexspriteSite none = TexspriteSite(mat4(0.0), vec3(-2.0, 0.0, 0.0), 0.0);
    // A kind of map that the layer lacks must not keep the search going.
    return TexspriteBlender(mat4(0.0), vec4(1.0), vec4((layer.features & TEXSPRITE_NORMALS_BIT) != 0u),
                            vec4((layer.features & TEXSPRITE_ORM_BIT) != 0u), TexspriteCuts(vec2(0.0), vec2(0.0), vec2(1.0)),
                            vec3(0.0), none, none, 0.0, ~0u, TEXSPRITE_FAR);
}

// Puts the normals and the ORM of some ink under those before it, in the given share of each part.
void texsprite_under(inout TexspriteBlender blender, mat4 ink, vec4 parts, vec4 areas) {
    if (TEXSPRITE_NORMALS) {
        float shown = dot(blender.normal_through * parts, areas);
        blender.ink[1] += ink[1] * shown;
        blender.ink[3].w += ink[3].w * shown;
        blender.normal_through *= 1.0 - ink[1].w * parts;
    }
    if (TEXSPRITE_ORM) {
        blender.ink[2] += ink[2] * dot(blender.orm_through * parts, areas);
        blender.orm_through *= 1.0 - ink[2].w * parts;
    }
}

void texsprite_over(inout TexspriteBlender blender, TexspriteSprite sprite, mat4 ink, float alpha) {
    vec4 parts = vec4(1.0);
    if (sprite.covered.xy != vec2(1.0)) {
        parts = texsprite_cut(blender.cuts, sprite, alpha);
    }
    vec4 areas = texsprite_parts(blender.cuts.inside, 1.0 - blender.cuts.inside);
    float shown = dot(blender.through * parts, areas);
    blender.ink[0] += ink[0] * shown;
    blender.ink[3].rgb += ink[3].rgb * shown;
    blender.through *= 1.0 - ink[0].a * parts;
    texsprite_under(blender, ink, parts, areas);
}

// Blobby and Voronoi read alpha as a tabulated distance, and draw a sharp border where it crosses
// a value. To smooth that border they need alpha's slope, which a second sample measures outward.
void texsprite_field(TexspriteLayer layer, TexspriteSprite sprite, TexspritePattern pattern, float alpha, mat4 ink,
                     inout TexspriteBlender blender) {
    bool solid = TEXSPRITE_VOLUMES && (pattern.levels & TEXSPRITE_WITH_SLICES) != 0u;
    vec3 at = vec3(sprite.middle.xy, solid ? sprite.middle.z : 0.0);
    float radius = length(at);
    vec3 outward = at / max(radius, 1e-6);
    vec2 radius_slope = vec2(dot(outward, sprite.dx), dot(outward, sprite.dy));
    // A shorter step than 1/32 would measure the rounding of 8-bit alpha.
    float stride = max(length(radius_slope), 1.0 / 32.0);
    float nearer = texsprite_texel(layer, sprite, pattern, at - outward * stride, 1.0).a;
    vec2 slope = radius_slope * (alpha - nearer) / stride;

    if (texsprite_blends(layer, TEXSPRITE_BLOBBY)) {
        blender.ink += ink * sprite.coverage;
        // An outline that cuts the field off is a step of its own.
        slope -= sprite.coverage < 1.0 ? alpha * normalize(radius_slope + 1e-12) : vec2(0.0);
        blender.field += sprite.tint.a * vec3(alpha * sprite.coverage, slope);
    } else if (alpha > 0.0) {
        // The cell ends where alpha does. A ramp is whole half a pixel in, and a step one pixel in.
        float coverage = sprite.coverage * min(alpha / max(length(slope) * mix(0.5, 1.0, nearer), 0.5 / 255.0), 1.0);
        // From afar, the MIP levels spread alpha past the circle that holds it.
        float inside = 1.0 + float(sprite.pattern >> 24) / 255.0 - length(sprite.at.xy);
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

// For each of the four parts, the most that any channel lets through.
vec4 texsprite_open(TexspriteBlender blender) {
    vec4 open = TEXSPRITE_NORMALS ? max(blender.through, blender.normal_through) : blender.through;
    return TEXSPRITE_ORM ? max(open, blender.orm_through) : open;
}

// Samples a sprite that texsprite_project found, and puts it under those before it.
void texsprite_blend(TexspriteLayer layer, TexspritePoint point, TexspriteHit hit, inout TexspriteBlender blender) {
    TexspriteSprite sprite;
    if (texsprite_resolve(layer, point, hit, sprite)) {
        TexspritePattern pattern = texsprite_pattern(texsprite_first_image(layer, sprite));
        vec4 open = texsprite_open(blender);
        float care = clamp(1.25 * max(max(open.x, open.z), max(open.y, open.w)), 0.01, 1.0);
        vec4 texel = texsprite_texel(layer, sprite, pattern, sprite.middle, care);
        mat4 ink = texsprite_ink(layer, sprite, pattern, texel, point.normal, care);
        blender.fineness = max(blender.fineness, sprite.fineness);
        blender.averaged_mask &= sprite.averaged_mask;
        blender.averaged_distance = min(blender.averaged_distance, sprite.averaged_distance);

        if (texsprite_blends(layer, TEXSPRITE_OVER)) {
            texsprite_over(blender, sprite, ink * sprite.covered.z, texel.a * sprite.tint.a * sprite.covered.z);
        } else if (texsprite_blends(layer, TEXSPRITE_ADD) || texsprite_blends(layer, TEXSPRITE_MULTIPLY)) {
            ink *= sprite.coverage;
            if (texsprite_blends(layer, TEXSPRITE_ADD)) {
                blender.ink[0] += ink[0];
            } else {
                blender.through.rgb *= ink[0].rgb + 1.0 - ink[0].a;
            }
            // Neither hides anything, so bumps and emission add up.
            blender.ink[3].rgb += ink[3].rgb;
            ink[1].w = 0.0;
            texsprite_under(blender, ink, vec4(1.0), vec4(0.25));
        } else if (texsprite_blends(layer, TEXSPRITE_BLOBBY) || texsprite_blends(layer, TEXSPRITE_VORONOI)) {
            texsprite_field(layer, sprite, pattern, texel.a, ink, blender);
        } else if (texsprite_blends(layer, TEXSPRITE_HOSTS_BLEND) && blender.through.a > 0.0) {
            bool more = texsprite_custom_blend(blender.ink, sprite, ink[0] * sprite.coverage);
            blender.through = blender.normal_through = blender.orm_through = vec4(more);
        }
    }
}

// Whether further sprites could change the pixel by at most one and a half steps. Only over and the
// host's blend make `through.a` fall. Emission may be so bright that the least of it shows.
bool texsprite_opaque(TexspriteBlender blender) {
    float darkest = TEXSPRITE_EMISSION ? 0.0 : clamp(min(blender.ink[0].r, min(blender.ink[0].g, blender.ink[0].b)), 0.0, 1.0);
    return all(lessThan(texsprite_open(blender), vec4(1.5 * (TEXSPRITE_DARKEST_STEP + TEXSPRITE_STEP_GROWTH * darkest))));
}

// What the layer does to the surface. Under every built-in blend, the mean of results does the mean
// of what they do, which is why the MIP levels can average them.
mat4 texsprite_result(TexspriteLayer layer, TexspriteBlender blender) {
    mat4 ink = blender.ink;
    if (texsprite_blends(layer, TEXSPRITE_MULTIPLY)) {
        ink[0] = blender.through;
    } else if (texsprite_blends(layer, TEXSPRITE_BLOBBY)) {
        float coverage = clamp(0.5 + (blender.field.x - 0.5) / clamp(length(blender.field.yz), 1e-4, 1.0), 0.0, 1.0);
        ink *= coverage / max(blender.field.x, 1e-6);
    } else if (texsprite_blends(layer, TEXSPRITE_VORONOI)) {
        vec3 lead = blender.best.score - blender.second.score;
        float share = lead.x > 0.0 ? min(0.5 + lead.x / max(length(lead.yz), 1e-12), 1.0) : 1.0;
        // In its share of the pixel each site is drawn over the other, within its own outline.
        vec2 covered = vec2(blender.best.coverage, blender.second.coverage);
        vec2 shown = covered * (1.0 - covered.yx * vec2(1.0 - share, share));
        ink = blender.best.ink * shown.x + blender.second.ink * shown.y;
    }
    return ink;
}

// Puts a layer's result on `material`.
void texsprite_apply(TexspriteLayer layer, mat4 ink, inout TexspriteMaterial material) {
    if (texsprite_blends(layer, TEXSPRITE_HOSTS_BLEND)) {
        texsprite_custom_apply(ink, material);
    } else {
        float through = 1.0;
        if (texsprite_blends(layer, TEXSPRITE_ADD)) {
            material.color = vec4(material.color.rgb + ink[0].rgb, min(material.color.a + ink[0].a, 1.0));
        } else if (texsprite_blends(layer, TEXSPRITE_MULTIPLY)) {
            material.color.rgb *= ink[0].rgb;
        } else {
            through = max(1.0 - ink[0].a, 0.0);
            material.color = ink[0] + material.color * through;
        }
        texsprite_lay_maps(ink, through, material);
    }
}

#endif
