// Choosing the MIP levels and the taps that filter a pattern over a pixel's footprint (section 8 of the report).
#ifndef TEXSPRITE_TAPS_GLSL
#define TEXSPRITE_TAPS_GLSL

#include "ellipse.glsl"
#include "layer.glsl"

const float TEXSPRITE_MAX_TAPS = 16.0;
// A trilinear tap is about as wide as a box of 1.7 texels, so one or two taps may each cover this many.
const float TEXSPRITE_TAP_SPACING = 1.5;
// For the same reason, a level whose texels are this fraction of a pixel comes nearest to a box filter over the pixel.
const float TEXSPRITE_SHARPNESS = 0.8;
// Two levels are mixed over this fraction of the range between them. One level alone serves for the rest.
const float TEXSPRITE_MIXED_RANGE = 0.6;
// A region's edge within this many texels of a texel's edge counts as on it: a fraction such as a third is rounded.
const float TEXSPRITE_REGION_SNAP = 0.05;

// The number of taps along a footprint, given its length over its width times TEXSPRITE_TAPS_PER_RATIO. One tap serves
// up to a ratio of 2, with a third more blur. Several must lie closer together, or their even spacing would cause moire.
const float TEXSPRITE_TAPS_PER_RATIO = 0.9;

float texsprite_tap_count(float scaled_ratio, float max_taps) {
    return clamp(ceil(scaled_ratio - (2.0 * TEXSPRITE_TAPS_PER_RATIO - 1.0)), 1.0, max_taps);
}

// The texels of an image that a sprite may read, in level 0.
struct TexspriteWindow {
    // Of the whole image, in the atlas.
    ivec2 corner;
    ivec2 size;
    // From the corner, to the first texel and past the last.
    ivec2 low;
    ivec2 high;
};

// The coarsest level that still shows a window: one whose texels fit it exactly, or of which four span it.
int texsprite_last_level(TexspriteWindow window) {
    // A bit above any image's size, so that findLSB has one to find.
    const int SENTINEL = 1 << 16;
    ivec2 edges = window.low | window.high * ivec2(notEqual(window.high, window.size)) | SENTINEL;
    ivec2 levels = max(findLSB(edges), findMSB(window.high - window.low) - 2);
    return min(levels.x, levels.y);
}

// How to sample an image for one pixel. Positions and lengths are in texels of level 0.
struct TexspriteTaps {
    TexspriteWindow window;
    // The centre and the size of the sprite's region.
    vec2 region_center;
    vec2 region_size;
    // The footprint's centre, and the direction and the length of its major axis.
    vec2 center;
    vec2 axis;
    float major;
    // The taps in each level, and the distance between them.
    float per_level;
    float spacing;
    // The finer of two levels, and the weight of the coarser one.
    int level;
    float coarse_weight;
    // The taps in both levels.
    float total;
};

// The footprint has the axes `dx` and `dy` round `at`, where the region spans -1 to 1 with y up. `importance`, above 0
// and up to 1, is how much of the result will be visible. A lower one gets fewer taps.
TexspriteTaps texsprite_plan_taps(TexspriteImageRecord image, vec4 region, vec2 at, vec2 dx, vec2 dy, float importance) {
    TexspriteTaps taps;
    ivec2 texels = ivec2(texsprite_pair(image.size));
    taps.window = TexspriteWindow(ivec2(texsprite_pair(image.corner)), texels, ivec2(0), texels);
    int last_level = int(texsprite_unpack_image_levels(image.levels).last);
    taps.region_size = vec2(texels);
    taps.region_center = 0.5 * taps.region_size;
    if (texsprite_has(TEXSPRITE_FEATURE_REGIONS)) {
        region *= taps.region_size.xyxy;
        taps.window.low = min(ivec2(region.xy + TEXSPRITE_REGION_SNAP), texels - 1);
        taps.window.high = max(ivec2(ceil(region.zw - TEXSPRITE_REGION_SNAP)), taps.window.low + 1);
        last_level = min(last_level, texsprite_last_level(taps.window));
        taps.region_size = region.zw - region.xy;
        taps.region_center = region.xy + 0.5 * taps.region_size;
    }
    vec2 to_texels = taps.region_size * vec2(0.5, -0.5);
    taps.center = at * to_texels + taps.region_center;
    dx *= to_texels;
    dy *= to_texels;

    // The footprint's ellipse, from the eigenvalues of J J^T. Taking the longer of dx and dy would underestimate an
    // ellipse that lies diagonally on the screen.
    vec4 ellipse = texsprite_ellipse(dx * dx + dy * dy, dx.x * dx.y + dy.x * dy.y);
    taps.axis = ellipse.xy;
    float major = sqrt(ellipse.z);
    float minor = max(abs(dx.x * dy.y - dx.y * dy.x) / max(major, 1.0), 1.0);
    // Past the pattern's own extent, more taps would only repeat its edge.
    taps.major = min(major, dot(abs(taps.axis), taps.region_size));

    taps.per_level = texsprite_tap_count(TEXSPRITE_TAPS_PER_RATIO * importance * taps.major / minor, TEXSPRITE_MAX_TAPS);
    taps.spacing = taps.major / taps.per_level;
    float width = max(max(TEXSPRITE_SHARPNESS * minor, 1.0), taps.spacing / (taps.per_level > 2.0 ? 1.0 : TEXSPRITE_TAP_SPACING));
    // A cheap log2: a float's exponent is the level, and its mantissa is near enough to the fraction.
    const int ONE = 1 << TEXSPRITE_MANTISSA_BITS;
    int lod = min(floatBitsToInt(width) - TEXSPRITE_EXPONENT_BIAS * ONE, last_level << TEXSPRITE_MANTISSA_BITS);
    float fraction = float(lod & (ONE - 1)) / float(ONE);
    float coarse = clamp(0.5 + (fraction - 0.5) / (TEXSPRITE_MIXED_RANGE * importance), 0.0, 1.0);
    taps.level = (lod >> TEXSPRITE_MANTISSA_BITS) + int(coarse == 1.0);
    taps.coarse_weight = fract(coarse);
    taps.total = taps.coarse_weight > 0.0 ? 2.0 * taps.per_level : taps.per_level;
    return taps;
}

#endif
