// Generated from texsprite/cuts.glsl by `cargo run -p generate-shaders`. Do not edit.
// The first outline that crosses the pixel along each of two axes cuts it into four parts.
// Without them, two sprites that abut would each cover half of the pixel and let a quarter through.
#ifndef TEXSPRITE_CUTS_HLSLI
#define TEXSPRITE_CUTS_HLSLI

#include "custom.hlsli"
#include "halves.hlsli"

// There are only two cuts, so an outline that is fainter than this does not keep one.
static const float TEXSPRITE_MIN_CUT_ALPHA = 0.05f;

// A sprite's outline has a direction from a half width of 2 over this many pixels up, and none below half of that.
static const float TEXSPRITE_CUT_WIDTH_SLOPE = 8.0f;

struct TexspriteCuts {
    // Each one's outward unit direction on the screen, or zero.
    TexspriteHalf4 outward;
    // The fraction of the pixel inside each. It is 1 for a cut that has not been made.
    TexspriteHalf2 inside;
    // How much of each of the four parts the alphas of the sprites so far cover.
    TexspriteHalf4 hidden;
};

TexspriteCuts texsprite_new_cuts(TexspriteHalf4 outward, TexspriteHalf2 inside, TexspriteHalf4 hidden) {
    TexspriteCuts built;
    built.outward = outward;
    built.inside = inside;
    built.hidden = hidden;
    return built;
}

TexspriteCuts texsprite_no_cuts() {
    return texsprite_new_cuts(texsprite_narrow((float4)0.0f), texsprite_narrow((float2)1.0f), texsprite_narrow((float4)0.0f));
}

// Where a sprite lies among the four parts.
struct TexspriteCover {
    // The fraction of each part that it covers, times its tint's alpha and its fades.
    TexspriteHalf4 parts;
    // The fraction of the opacity so far that lies over it.
    float overlap;
    // Which cuts its outline has made.
    bool2 made;
};

TexspriteCover texsprite_new_cover(TexspriteHalf4 parts, float overlap, bool2 made) {
    TexspriteCover built;
    built.parts = parts;
    built.overlap = overlap;
    built.made = made;
    return built;
}

// The areas of the four parts, given the fractions inside and outside each of the two cuts.
float4 texsprite_parts(float2 inside, float2 outside) {
    return float4(inside.x, outside.x, inside.x, outside.x) * float4(inside.y, inside.y, outside.y, outside.y);
}

// An outline that is parallel to a cut overlaps it as much as it can, an opposite one as little, and one at right angles
// in proportion.
TexspriteCover texsprite_cut(inout TexspriteCuts cuts, TexspriteSprite sprite, float opacity) {
    float2 scale = rsqrt(sprite.dx.xy * sprite.dx.xy + (sprite.dy.xy * sprite.dy.xy + 1e-24f));
    // A sprite that is far narrower than the pixel is no half of it. With no direction, it is taken to lie anywhere.
    scale *= TEXSPRITE_SELECT((float2)1.0f, clamp(TEXSPRITE_CUT_WIDTH_SLOPE * scale - 1.0f, (float2)0.0f, (float2)1.0f), (bool2)texsprite_specialized(TEXSPRITE_FILTERED));
    scale = TEXSPRITE_SELECT(scale, -scale, (sprite.at.xy < (float2)0.0f));
    TexspriteHalf4 outward = texsprite_narrow(float4(sprite.dx.x, sprite.dy.x, sprite.dx.y, sprite.dy.y) * scale.xxyy);
    float4 own = texsprite_widen(outward);
    float4 made = texsprite_widen(cuts.outward);
    float2 straight = float2(dot(own.xy, made.xy), dot(own.zw, made.zw));
    float2 crossed = float2(dot(own.zw, made.xy), dot(own.xy, made.zw));
    bool2 swap = (bool2)((abs(crossed.x) + abs(crossed.y)) > (abs(straight.x) + abs(straight.y)));
    float2 covered = TEXSPRITE_SELECT(sprite.covered.xy, sprite.covered.yx, swap);

    // A side of the outline that does not cross the pixel makes a cut with everything inside, which is none.
    float2 inside = texsprite_widen(cuts.inside);
    bool2 unused = (inside == (float2)1.0f);
    cuts.outward.xy = texsprite_select(cuts.outward.xy, texsprite_select(outward.xy, outward.zw, swap.x), unused.x);
    cuts.outward.zw = texsprite_select(cuts.outward.zw, texsprite_select(outward.zw, outward.xy, swap.x), unused.y);
    cuts.inside = texsprite_narrow(TEXSPRITE_SELECT(inside, covered, unused));
    // The parts must follow the cut as it is kept. One that is rounded to 1 is none, and must leave its two sides alike.
    inside = texsprite_widen(cuts.inside);
    float2 outside = 1.0f - inside;

    float2 cosine = TEXSPRITE_SELECT(TEXSPRITE_SELECT(straight, crossed, swap), (float2)1.0f, unused);
    float2 extreme = TEXSPRITE_SELECT(min(covered, inside), clamp(covered - outside, (float2)0.0f, (float2)1.0f), (cosine < (float2)0.0f));
    float2 shift = (extreme - covered * inside) * cosine * cosine;
    float4 parts = texsprite_parts(clamp(covered + shift / max(inside, (float2)1e-6f), (float2)0.0f, (float2)1.0f), clamp(covered - shift / max(outside, (float2)1e-6f), (float2)0.0f, (float2)1.0f));
    float4 hidden = texsprite_widen(cuts.hidden) * texsprite_parts(inside, outside);
    return texsprite_new_cover(texsprite_narrow(parts * opacity), dot(hidden, parts) / (dot(hidden, (float4)1.0f) + 1e-20f), unused);
}

// Notes the alpha of the sprite's pattern, once that has been sampled.
void texsprite_hide(inout TexspriteCuts cuts, TexspriteCover cover, float alpha) {
    float4 hidden = texsprite_widen(cuts.hidden);
    float4 parts = texsprite_widen(cover.parts);
    cuts.hidden = texsprite_narrow(hidden + (alpha - alpha * hidden) * parts);
    // It may lie on either side of an earlier cut, but not outside both if it has made one.
    bool faint = (alpha * max(parts.x, max(parts.y, parts.z))) <= TEXSPRITE_MIN_CUT_ALPHA;
    bool2 removed = bool2(all(bool2(faint, cover.made.x)), all(bool2(faint, cover.made.y)));
    cuts.inside = texsprite_narrow(TEXSPRITE_SELECT(texsprite_widen(cuts.inside), (float2)1.0f, removed));
}

#endif
