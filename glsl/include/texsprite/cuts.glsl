// The first outline that crosses the pixel along each of two axes cuts it into four parts.
// Without them, two sprites that abut would each cover half of the pixel and let a quarter through.
#ifndef TEXSPRITE_CUTS_GLSL
#define TEXSPRITE_CUTS_GLSL

#include "custom.glsl"

// There are only two cuts, so an outline that is fainter than this does not get one.
const float TEXSPRITE_MIN_CUT_ALPHA = 0.05;

struct TexspriteCuts {
    // The outward directions on the screen, or zero.
    vec2 first;
    vec2 second;
    // The fraction of the pixel inside each cut.
    vec2 inside;
};

// The areas of the four parts, given the fractions inside and outside each of the two cuts.
vec4 texsprite_parts(vec2 inside, vec2 outside) {
    return vec4(inside.x, outside.x, inside.x, outside.x) * vec4(inside.y, inside.y, outside.y, outside.y);
}

// The fraction of each part that a sprite covers. An outline that is parallel to a cut overlaps it
// as much as it can, an opposite one as little, and one at right angles in proportion.
vec4 texsprite_cut(inout TexspriteCuts cuts, TexspriteSprite sprite, float alpha) {
    vec2 u = sign(sprite.at.x) * normalize(vec2(sprite.dx.x + 1e-12, sprite.dy.x));
    vec2 v = sign(sprite.at.y) * normalize(vec2(sprite.dx.y, sprite.dy.y + 1e-12));
    bool swap = abs(dot(v, cuts.first)) + abs(dot(u, cuts.second)) > abs(dot(u, cuts.first)) + abs(dot(v, cuts.second));
    vec4 outward = swap ? vec4(v, u) : vec4(u, v);
    vec2 covered = swap ? sprite.covered.yx : sprite.covered.xy;

    bvec2 adopt = bvec2(cuts.inside.x == 1.0 && covered.x < 1.0 && alpha > TEXSPRITE_MIN_CUT_ALPHA,
                        cuts.inside.y == 1.0 && covered.y < 1.0 && alpha > TEXSPRITE_MIN_CUT_ALPHA);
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

#endif
