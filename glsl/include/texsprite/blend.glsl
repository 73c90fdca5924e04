// The blend operators (section 7 of the report). Sprites arrive from the top one down.
#ifndef TEXSPRITE_BLEND_GLSL
#define TEXSPRITE_BLEND_GLSL

#include "pattern.glsl"
#include "project.glsl"

const uint TEXSPRITE_OVER = 0u;
const uint TEXSPRITE_ADD = 1u;
const uint TEXSPRITE_MULTIPLY = 2u;
const uint TEXSPRITE_BLOBBY = 3u;
const uint TEXSPRITE_VORONOI = 4u;

// One sRGB step in linear light is at least the first of these, plus the second times the colour.
const float TEXSPRITE_DARKEST_STEP = 1.0 / (255.0 * 12.92);
const float TEXSPRITE_STEP_GROWTH = 0.0086;
// Among Voronoi sprites of equal alpha the nearest centre wins: distance costs this much alpha.
const float TEXSPRITE_TIE_BREAK = 1.0 / 64.0;

bool texsprite_blends(TexspriteLayer layer, uint blend) {
    uint bit = 1u << blend;
    return (TEXSPRITE_BLENDS & bit) != 0u && (TEXSPRITE_BLENDS == bit || layer.blend == blend);
}

// The first outline that crosses the pixel along each of two axes cuts it into four parts.
// Without them, two sprites that abut would each cover half of the pixel and let a quarter through.
struct TexspriteCuts {
    // The outward directions on the screen, or zero.
    vec2 first;
    vec2 second;
    // The share of the pixel inside each cut.
    vec2 inside;
};

// A Voronoi sprite that may win the pixel.
struct TexspriteSite {
    vec4 color;
    // Its score, and the score's change over one pixel.
    vec3 score;
    float coverage;
};

struct TexspriteBlender {
    // Over, add, blobby: the sum so far.
    vec4 color;
    // Over: what each of the four parts lets through. Multiply: the product so far.
    vec4 through;
    TexspriteCuts cuts;
    // The change over one pixel. Over: of the bumps' height. Blobby: of the field.
    vec2 slope;
    TexspriteSite best;
    TexspriteSite second;
    // One over the width of the narrowest sprite so far.
    float fineness;
};

TexspriteBlender texsprite_begin() {
    TexspriteSite none = TexspriteSite(vec4(0.0), vec3(-2.0, 0.0, 0.0), 0.0);
    return TexspriteBlender(vec4(0.0), vec4(1.0), TexspriteCuts(vec2(0.0), vec2(0.0), vec2(1.0)), vec2(0.0), none, none, 0.0);
}

// The areas of the four parts, given the shares inside and outside each of the two cuts.
vec4 texsprite_parts(vec2 inside, vec2 outside) {
    return vec4(inside.x, outside.x, inside.x, outside.x) * vec4(inside.y, inside.y, outside.y, outside.y);
}

// The share of each part that a sprite covers. An outline that is parallel to a cut overlaps it
// as much as it can, an opposite one as little, and one at right angles in proportion.
vec4 texsprite_cut(inout TexspriteCuts cuts, TexspriteHit hit, vec2 covered, float alpha) {
    vec2 u = sign(hit.at.x) * normalize(vec2(hit.dx.x + 1e-12, hit.dy.x));
    vec2 v = sign(hit.at.y) * normalize(vec2(hit.dx.y, hit.dy.y + 1e-12));
    bool swap = abs(dot(v, cuts.first)) + abs(dot(u, cuts.second)) > abs(dot(u, cuts.first)) + abs(dot(v, cuts.second));
    vec4 outward = swap ? vec4(v, u) : vec4(u, v);
    covered = swap ? covered.yx : covered;

    // A faint outline would waste a cut.
    bvec2 adopt = bvec2(cuts.inside.x == 1.0 && covered.x < 1.0 && alpha > 0.05,
                        cuts.inside.y == 1.0 && covered.y < 1.0 && alpha > 0.05);
    cuts.first = adopt.x ? outward.xy : cuts.first;
    cuts.second = adopt.y ? outward.zw : cuts.second;
    cuts.inside = mix(cuts.inside, covered, adopt);

    vec2 cosine = vec2(dot(outward.xy, cuts.first), dot(outward.zw, cuts.second));
    vec2 extreme = mix(min(covered, cuts.inside), max(covered + cuts.inside - 1.0, 0.0), lessThan(cosine, vec2(0.0)));
    vec2 shift = (extreme - covered * cuts.inside) * cosine * cosine;
    vec2 inner = clamp(covered + shift / max(cuts.inside, 1e-6), 0.0, 1.0);
    vec2 outer = clamp(covered - shift / max(1.0 - cuts.inside, 1e-6), 0.0, 1.0);
    return texsprite_parts(inner, outer);
}

void texsprite_over(inout TexspriteBlender blender, TexspriteHit hit, vec4 color, vec2 slope, vec2 covered) {
    vec4 parts = vec4(1.0);
    if (covered != vec2(1.0)) {
        parts = texsprite_cut(blender.cuts, hit, covered, color.a);
    }
    float shown = dot(blender.through * parts, texsprite_parts(blender.cuts.inside, 1.0 - blender.cuts.inside));
    blender.color += color * shown;
    blender.slope += slope * shown;
    blender.through *= 1.0 - color.a * parts;
}

// Blobby and Voronoi read alpha as a tabulated distance, and draw a sharp border where it crosses
// a value. To smooth that border they need alpha's slope, which a second sample measures outward.
void texsprite_field(TexspriteLayer layer, TexspriteHit hit, TexspritePattern pattern, vec2 at, vec4 texel,
                     vec4 tint, float outline, inout TexspriteBlender blender) {
    float radius = length(at);
    vec2 outward = at / max(radius, 1e-6);
    vec2 radius_slope = vec2(dot(outward, hit.dx.xy), dot(outward, hit.dy.xy));
    // A shorter step than 1/32 would measure the rounding of 8-bit alpha.
    float stride = max(length(radius_slope), 1.0 / 32.0);
    float nearer = texsprite_sample(layer, pattern, at - outward * stride, hit.dx.xy, hit.dy.xy, 1.0).a;
    vec2 slope = radius_slope * (texel.a - nearer) / stride;

    if (texsprite_blends(layer, TEXSPRITE_BLOBBY)) {
        blender.color += texel * tint * outline;
        // An outline that cuts the field off is a step of its own.
        blender.slope += tint.a * (outline < 1.0 ? slope - texel.a * normalize(radius_slope + 1e-12) : slope);
    } else if (texel.a > 0.0) {
        // The cell ends where alpha does. A ramp is whole half a pixel in, and a step one pixel in.
        float coverage = outline * min(texel.a / max(length(slope) * mix(0.5, 1.0, nearer), 0.5 / 255.0), 1.0);
        // From afar, the MIP levels spread alpha past the circle that holds it.
        float inside = 1.0 + float(hit.pattern >> 24) / 255.0 - length(hit.at.xy);
        coverage = min(coverage, max(0.5 + inside / clamp(length(radius_slope), 1e-6, 2.0 * layer.margin + 1e-6), 0.0));
        vec3 score = vec3(texel.a, slope) - TEXSPRITE_TIE_BREAK * vec3(radius, radius_slope);
        TexspriteSite site = TexspriteSite(texel / texel.a * tint, score, coverage);
        if (score.x > blender.best.score.x) {
            blender.second = blender.best;
            blender.best = site;
        } else if (score.x > blender.second.score.x) {
            blender.second = site;
        }
    }
}

// Samples a sprite that texsprite_project found, and puts it under those before it.
void texsprite_blend(TexspriteLayer layer, TexspriteHit hit, inout TexspriteBlender blender) {
    TexspritePattern pattern = texsprite_pattern(layer.patterns + (hit.pattern & 0xffffffu));
    vec2 at;
    vec3 covered = texsprite_outline(layer, hit, at);
    vec2 most = max(blender.through.xy, blender.through.zw);
    float care = clamp(1.25 * max(most.x, most.y), 0.01, 1.0);
    vec4 texel = texsprite_sample(layer, pattern, at, hit.dx.xy, hit.dy.xy, care);
    vec4 tint = vec4(unpackHalf2x16(hit.tint.x), unpackHalf2x16(hit.tint.y));
    float outline = covered.x * covered.y * covered.z;
    vec4 color = texel * tint * outline;
    blender.fineness = max(blender.fineness, 0.5 * sqrt(hit.fineness));

    if (texsprite_blends(layer, TEXSPRITE_OVER)) {
        vec2 slope = vec2(0.0);
        float steepest = unpackHalf2x16(pattern.levels).y;
        if (TEXSPRITE_BUMPS && steepest > 0.0) {
            TexspritePattern bumps = texsprite_pattern(layer.patterns + (hit.pattern & 0xffffffu) + 1u);
            vec4 coded = texsprite_sample(layer, bumps, at, hit.dx.xy, hit.dy.xy, care);
            vec2 rise = (2.0 * coded.xy - coded.a) * (steepest * inversesqrt(hit.fineness) * tint.a * covered.z);
            slope = vec2(dot(rise, hit.dx.xy), dot(rise, hit.dy.xy));
        }
        texsprite_over(blender, hit, texel * tint * covered.z, slope, covered.xy);
    } else if (texsprite_blends(layer, TEXSPRITE_ADD)) {
        blender.color += color;
    } else if (texsprite_blends(layer, TEXSPRITE_MULTIPLY)) {
        blender.through.rgb *= color.rgb + 1.0 - color.a;
    } else if (texsprite_blends(layer, TEXSPRITE_BLOBBY) || texsprite_blends(layer, TEXSPRITE_VORONOI)) {
        texsprite_field(layer, hit, pattern, at, texel, tint, outline, blender);
    }
}

// Whether further sprites could change the pixel by at most one and a half steps.
// Only over makes `through.a` fall.
bool texsprite_opaque(TexspriteBlender blender) {
    float darkest = min(blender.color.r, min(blender.color.g, blender.color.b));
    return all(lessThan(blender.through, vec4(1.5 * (TEXSPRITE_DARKEST_STEP + TEXSPRITE_STEP_GROWTH * min(darkest, 1.0)))));
}

// One site drawn over the other, each within its own outline.
vec4 texsprite_sites(TexspriteSite top, TexspriteSite under) {
    return mix(under.color * under.coverage, top.color, top.coverage);
}

// What the layer does to the surface. Under every blend, the mean of results does the mean of what
// they do, which is why the MIP levels can average them.
vec4 texsprite_result(TexspriteLayer layer, TexspriteBlender blender) {
    vec4 color = blender.color;
    if (texsprite_blends(layer, TEXSPRITE_MULTIPLY)) {
        color = blender.through;
    } else if (texsprite_blends(layer, TEXSPRITE_BLOBBY)) {
        float coverage = clamp(0.5 + (color.a - 0.5) / clamp(length(blender.slope), 1e-4, 1.0), 0.0, 1.0);
        color *= coverage / max(color.a, 1e-6);
    } else if (texsprite_blends(layer, TEXSPRITE_VORONOI)) {
        vec3 lead = blender.best.score - blender.second.score;
        float share = lead.x > 0.0 ? min(0.5 + lead.x / max(length(lead.yz), 1e-12), 1.0) : 1.0;
        color = mix(texsprite_sites(blender.second, blender.best), texsprite_sites(blender.best, blender.second), share);
    }
    return color;
}

// Puts a layer's result on `material`, with the slope of its bumps.
void texsprite_apply(TexspriteLayer layer, vec4 result, vec2 slope, inout TexspriteMaterial material) {
    if (texsprite_blends(layer, TEXSPRITE_ADD)) {
        material.color = vec4(material.color.rgb + result.rgb, min(material.color.a + result.a, 1.0));
    } else if (texsprite_blends(layer, TEXSPRITE_MULTIPLY)) {
        material.color.rgb *= result.rgb;
    } else {
        float through = max(1.0 - result.a, 0.0);
        material.color = result + material.color * through;
        material.slope = (texsprite_blends(layer, TEXSPRITE_OVER) ? slope : vec2(0.0)) + material.slope * through;
    }
}

#endif
