// Choosing the MIP levels and the taps that filter a pattern over a pixel's footprint (section 8 of the report).
#ifndef TEXSPRITE_TAPS_GLSL
#define TEXSPRITE_TAPS_GLSL

#include "custom.glsl"
#include "ellipse.glsl"
#include "halves.glsl"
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

// A pixel in a pattern, where the sprite's region spans -1 to 1 with y up. Only a 3D pattern uses z.
struct TexspriteFootprint {
    vec3 at;
    // For each coordinate of `at`, its change along the screen's x and y.
    TexspriteHalf2x3 change;
    // Above 0 and up to 1: how much of the result will be visible. A lower one gets fewer taps.
    float importance;
    // Left, top, right and bottom, as fractions of the image.
    vec4 region;
    // Whether the region repeats along x and along y. `at` and `change` are then within one tile.
    bvec2 tiled;
};

TexspriteFootprint texsprite_pattern_footprint(TexspriteSprite sprite, vec3 at, float importance) {
    vec3 repeats = vec3(1.0);
    bvec2 tiled = bvec2(false);
    if (texsprite_has(TEXSPRITE_FEATURE_TILING)) {
        // Tiles start at the top left.
        const vec2 DOWN = vec2(1.0, -1.0);
        repeats.xy = sprite.tiling;
        tiled = greaterThan(sprite.tiling, vec2(1.0));
        vec2 tiles = (0.5 + 0.5 * DOWN * at.xy) * sprite.tiling;
        at.xy = DOWN * (2.0 * mix(tiles, fract(tiles), tiled) - 1.0);
    }
    vec3 dx = clamp(sprite.dx * repeats, -TEXSPRITE_HALF_MAX, TEXSPRITE_HALF_MAX);
    vec3 dy = clamp(sprite.dy * repeats, -TEXSPRITE_HALF_MAX, TEXSPRITE_HALF_MAX);
    return TexspriteFootprint(at, texsprite_narrow(dx, dy), importance, sprite.region, tiled);
}

// The coarsest level that still shows a window: one whose texels fit it exactly, or of which four span it.
int texsprite_last_level(ivec4 window, ivec2 size) {
    // A bit above any image's size, so that findLSB has one to find.
    const int SENTINEL = 1 << 16;
    ivec2 edges = window.xy | window.zw * ivec2(notEqual(window.zw, size)) | SENTINEL;
    ivec2 levels = max(findLSB(edges), findMSB(window.zw - window.xy) - 2);
    return min(levels.x, levels.y);
}

// How to sample any image of one size for a pixel. Positions and lengths are in texels of level 0.
struct TexspriteTaps {
    // A TexspritePair.
    uint size;
    // Two more: the first texel of the sprite's region, and the one past its last.
    uvec2 window;
    // The footprint's centre, and the way from one tap to the next along its major axis.
    vec2 center;
    vec2 step;
    // The number of taps in each level.
    float count;
    // The finer of two levels, plus the weight of the coarser one.
    float lod;
    // As in TexspriteFootprint.
    bvec2 tiled;
    // For the host's function: the change of the centre along the screen's x and y.
    TexspriteHalf4 gradients;
};

// No image has its size.
const TexspriteTaps TEXSPRITE_NO_TAPS = TexspriteTaps(0u, uvec2(0u), vec2(0.0), vec2(0.0), 0.0, 0.0, bvec2(false), TexspriteHalf4(TexspriteHalf2(uvec2(0u)), TexspriteHalf2(uvec2(0u))));

// The left, top, right and bottom of the texels that may be read.
vec4 texsprite_window(TexspriteTaps taps) {
    if (texsprite_has(TEXSPRITE_FEATURE_REGIONS)) {
        return vec4(ivec4(texsprite_pair(taps.window.x), texsprite_pair(taps.window.y)));
    }
    return vec4(0.0, 0.0, ivec2(texsprite_pair(taps.size)));
}

// A compiler would not see by itself that the flags stay false through a loop.
bvec2 texsprite_tiled(TexspriteTaps taps) {
    return mix(bvec2(false), taps.tiled, bvec2(texsprite_has(TEXSPRITE_FEATURE_TILING)));
}

mat2 texsprite_gradients(TexspriteTaps taps) {
    return mat2(texsprite_widen(taps.gradients));
}

// The image must be flat.
TexspriteImageStyle texsprite_style(TexspriteImageRecord image) {
    return texsprite_unpack_image_style(texsprite_unpack_image_levels(image.levels).slices_or_style);
}

// Moves a point so that a bilinear tap there gives the mean of sharp texels over a pixel of this width, in texels. It
// does nothing once the pixel is a texel wide.
vec2 texsprite_sharpen(vec2 at, vec2 width) {
    vec2 edge = floor(at + 0.5);
    return edge + clamp((at - edge) / clamp(width, 1e-4, 1.0), -0.5, 0.5);
}

TexspriteTaps texsprite_plan_taps(TexspriteImageRecord image, TexspriteFootprint footprint) {
    TexspriteTaps taps;
    taps.size = image.size;
    taps.window = uvec2(0u);
    ivec2 texels = ivec2(texsprite_pair(image.size));
    int last_level = int(texsprite_unpack_image_levels(image.levels).last);
    vec2 region_size = vec2(texels);
    vec2 region_corner = vec2(0.0);
    if (texsprite_has(TEXSPRITE_FEATURE_REGIONS)) {
        vec4 region = footprint.region * region_size.xyxy;
        ivec2 low = min(ivec2(region.xy + TEXSPRITE_REGION_SNAP), texels - 1);
        ivec2 high = max(ivec2(ceil(region.zw - TEXSPRITE_REGION_SNAP)), low + 1);
        taps.window = uvec2(texsprite_pack_pair(TexspritePair(low.x, low.y)), texsprite_pack_pair(TexspritePair(high.x, high.y)));
        last_level = min(last_level, texsprite_last_level(ivec4(low, high), texels));
        region_size = region.zw - region.xy;
        region_corner = region.xy;
    }
    vec2 half_size = 0.5 * region_size;
    taps.center = footprint.at.xy * vec2(half_size.x, -half_size.y) + half_size + region_corner;
    taps.tiled = footprint.tiled;
    vec2 x_change = texsprite_widen(footprint.change.x) * half_size.x;
    vec2 y_change = texsprite_widen(footprint.change.y) * half_size.y;
    taps.gradients = texsprite_narrow(clamp(vec4(x_change.x, -y_change.x, x_change.y, -y_change.y), -TEXSPRITE_HALF_MAX, TEXSPRITE_HALF_MAX));
    if (texsprite_has(TEXSPRITE_FEATURE_NEAREST) && texsprite_style(image).nearest) {
        taps.center = texsprite_sharpen(taps.center, vec2(length(x_change), length(y_change)));
    }

    // The footprint's ellipse, from the eigenvalues of J J^T. Taking the longer of dx and dy would underestimate an
    // ellipse that lies diagonally on the screen. Rows run down the image, hence the minus.
    vec4 ellipse = texsprite_ellipse(vec2(dot(x_change, x_change), dot(y_change, y_change)), -dot(x_change, y_change));
    float major = max(sqrt(ellipse.z), 1.0);
    float minor = max(abs(x_change.x * y_change.y - x_change.y * y_change.x) / major, 1.0);
    // Past the pattern's own extent, more taps would only repeat its edge.
    major = min(major, dot(abs(ellipse.xy), region_size));

    float count = texsprite_tap_count(TEXSPRITE_TAPS_PER_RATIO * footprint.importance * major / minor, TEXSPRITE_MAX_TAPS);
    taps.count = count;
    float spacing = major / count;
    // A distance field needs the footprint's length even where that is under a texel. There is only one tap then. The small
    // term keeps the direction of a footprint that has no size.
    float unclamped_spacing = min(spacing, sqrt(ellipse.z) + 1e-5);
    taps.step = ellipse.xy * mix(spacing, unclamped_spacing, texsprite_has(TEXSPRITE_FEATURE_DISTANCE_FIELDS));
    float width = max(max(TEXSPRITE_SHARPNESS * minor, 1.0), spacing * mix(1.0 / TEXSPRITE_TAP_SPACING, 1.0, count > 2.0));
    // A cheap log2: a float's exponent is the level, and its mantissa is near enough to the fraction.
    const int ONE = 1 << TEXSPRITE_MANTISSA_BITS;
    float lod = float(min(floatBitsToInt(width) - TEXSPRITE_EXPONENT_BIAS * ONE, last_level * ONE)) / float(ONE);
    taps.lod = floor(lod) + clamp(0.5 + (fract(lod) - 0.5) / (TEXSPRITE_MIXED_RANGE * footprint.importance), 0.0, 1.0);
    return taps;
}

// The taps in both levels.
float texsprite_total_taps(TexspriteTaps taps) {
    return taps.count + taps.count * ceil(fract(taps.lod));
}

#endif
