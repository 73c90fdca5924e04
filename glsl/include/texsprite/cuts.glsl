// The first outline that crosses the pixel along each of two axes cuts it into four parts.
// Without them, two sprites that abut would each cover half of the pixel and let a quarter through.
#ifndef TEXSPRITE_CUTS_GLSL
#define TEXSPRITE_CUTS_GLSL

#include "custom.glsl"
#include "halves.glsl"

// There are only two cuts, so an outline that is fainter than this does not keep one.
const float TEXSPRITE_MIN_CUT_ALPHA = 0.05;

// A sprite's outline has a direction from a half width of 2 over this many pixels up, and none below half of that.
const float TEXSPRITE_CUT_WIDTH_SLOPE = 8.0;

struct TexspriteCuts {
    // Each one's outward unit direction on the screen, or zero.
    TexspriteHalf4 outward;
    // The fraction of the pixel inside each. It is 1 for a cut that has not been made.
    TexspriteHalf2 inside;
    // How much of each of the four parts the alphas of the sprites so far cover.
    TexspriteHalf4 hidden;
};

TexspriteCuts texsprite_no_cuts() {
    return TexspriteCuts(texsprite_narrow(vec4(0.0)), texsprite_narrow(vec2(1.0)), texsprite_narrow(vec4(0.0)));
}

// Where a sprite lies among the four parts.
struct TexspriteCover {
    // The fraction of each part that it covers, times its tint's alpha and its fades.
    TexspriteHalf4 parts;
    // The fraction of the opacity so far that lies over it.
    float overlap;
    // Which cuts its outline has made.
    bvec2 made;
};

// The areas of the four parts, given the fractions inside and outside each of the two cuts.
vec4 texsprite_parts(vec2 inside, vec2 outside) {
    return vec4(inside.x, outside.x, inside.x, outside.x) * vec4(inside.y, inside.y, outside.y, outside.y);
}

// An outline that is parallel to a cut overlaps it as much as it can, an opposite one as little, and one at right angles
// in proportion.
TexspriteCover texsprite_cut(inout TexspriteCuts cuts, TexspriteSprite sprite, float opacity) {
    vec2 scale = inversesqrt(sprite.dx.xy * sprite.dx.xy + (sprite.dy.xy * sprite.dy.xy + 1e-24));
    // A sprite that is far narrower than the pixel is no half of it. With no direction, it is taken to lie anywhere.
    scale *= mix(vec2(1.0), clamp(TEXSPRITE_CUT_WIDTH_SLOPE * scale - 1.0, 0.0, 1.0), bvec2(TEXSPRITE_FILTERED));
    scale = mix(scale, -scale, lessThan(sprite.at.xy, vec2(0.0)));
    TexspriteHalf4 outward = texsprite_narrow(vec4(sprite.dx.x, sprite.dy.x, sprite.dx.y, sprite.dy.y) * scale.xxyy);
    vec4 own = texsprite_widen(outward);
    vec4 made = texsprite_widen(cuts.outward);
    vec2 straight = vec2(dot(own.xy, made.xy), dot(own.zw, made.zw));
    vec2 crossed = vec2(dot(own.zw, made.xy), dot(own.xy, made.zw));
    bvec2 swap = bvec2(abs(crossed.x) + abs(crossed.y) > abs(straight.x) + abs(straight.y));
    vec2 covered = mix(sprite.covered.xy, sprite.covered.yx, swap);

    // A side of the outline that does not cross the pixel makes a cut with everything inside, which is none.
    vec2 inside = texsprite_widen(cuts.inside);
    bvec2 unused = equal(inside, vec2(1.0));
    cuts.outward.xy = texsprite_select(cuts.outward.xy, texsprite_select(outward.xy, outward.zw, swap.x), unused.x);
    cuts.outward.zw = texsprite_select(cuts.outward.zw, texsprite_select(outward.zw, outward.xy, swap.x), unused.y);
    cuts.inside = texsprite_narrow(mix(inside, covered, unused));
    // The parts must follow the cut as it is kept. One that is rounded to 1 is none, and must leave its two sides alike.
    inside = texsprite_widen(cuts.inside);
    vec2 outside = 1.0 - inside;

    vec2 cosine = mix(mix(straight, crossed, swap), vec2(1.0), unused);
    vec2 extreme = mix(min(covered, inside), clamp(covered - outside, 0.0, 1.0), lessThan(cosine, vec2(0.0)));
    vec2 shift = (extreme - covered * inside) * cosine * cosine;
    vec4 parts = texsprite_parts(clamp(covered + shift / max(inside, 1e-6), 0.0, 1.0), clamp(covered - shift / max(outside, 1e-6), 0.0, 1.0));
    vec4 hidden = texsprite_widen(cuts.hidden) * texsprite_parts(inside, outside);
    return TexspriteCover(texsprite_narrow(parts * opacity), dot(hidden, parts) / (dot(hidden, vec4(1.0)) + 1e-20), unused);
}

// Notes the alpha of the sprite's pattern, once that has been sampled.
void texsprite_hide(inout TexspriteCuts cuts, TexspriteCover cover, float alpha) {
    vec4 hidden = texsprite_widen(cuts.hidden);
    vec4 parts = texsprite_widen(cover.parts);
    cuts.hidden = texsprite_narrow(hidden + (alpha - alpha * hidden) * parts);
    // It may lie on either side of an earlier cut, but not outside both if it has made one.
    bool faint = alpha * max(parts.x, max(parts.y, parts.z)) <= TEXSPRITE_MIN_CUT_ALPHA;
    bvec2 removed = bvec2(all(bvec2(faint, cover.made.x)), all(bvec2(faint, cover.made.y)));
    cuts.inside = texsprite_narrow(mix(texsprite_widen(cuts.inside), vec2(1.0), removed));
}

#endif
