// Generated from texsprite/taps.glsl by `cargo run -p generate-shaders`. Do not edit.
// Choosing the MIP levels and the taps that filter a pattern over a pixel's footprint (section 8 of the report).
#ifndef TEXSPRITE_TAPS_HLSLI
#define TEXSPRITE_TAPS_HLSLI

#include "custom.hlsli"
#include "ellipse.hlsli"
#include "halves.hlsli"
#include "layer.hlsli"

static const float TEXSPRITE_MAX_TAPS = 16.0f;
// A trilinear tap is about as wide as a box of 1.7 texels, so one or two taps may each cover this many.
static const float TEXSPRITE_TAP_SPACING = 1.5f;
// For the same reason, a level whose texels are this fraction of a pixel comes nearest to a box filter over the pixel.
static const float TEXSPRITE_SHARPNESS = 0.8f;
// Two levels are mixed over this fraction of the range between them. One level alone serves for the rest.
static const float TEXSPRITE_MIXED_RANGE = 0.6f;
// A region's edge within this many texels of a texel's edge counts as on it: a fraction such as a third is rounded.
static const float TEXSPRITE_REGION_SNAP = 0.05f;

// The number of taps along a footprint, given its length over its width times TEXSPRITE_TAPS_PER_RATIO. One tap serves
// up to a ratio of 2, with a third more blur. Several must lie closer together, or their even spacing would cause moire.
static const float TEXSPRITE_TAPS_PER_RATIO = 0.9f;

float texsprite_tap_count(float scaled_ratio, float max_taps) {
    return clamp(ceil(scaled_ratio - (2.0f * TEXSPRITE_TAPS_PER_RATIO - 1.0f)), 1.0f, max_taps);
}

// A pixel in a pattern, where the sprite's region spans -1 to 1 with y up. Only a 3D pattern uses z.
struct TexspriteFootprint {
    float3 at;
    // For each coordinate of `at`, its change along the screen's x and y.
    TexspriteHalf2x3 change;
    // Above 0 and up to 1: how much of the result will be visible. A lower one gets fewer taps.
    float importance;
    // Left, top, right and bottom, as fractions of the image.
    float4 region;
    // Whether the region repeats along x and along y. `at` and `change` are then within one tile.
    bool2 tiled;
};

TexspriteFootprint texsprite_new_footprint(float3 at, TexspriteHalf2x3 change, float importance, float4 region, bool2 tiled) {
    TexspriteFootprint built;
    built.at = at;
    built.change = change;
    built.importance = importance;
    built.region = region;
    built.tiled = tiled;
    return built;
}

TexspriteFootprint texsprite_pattern_footprint(TexspriteSprite sprite, float3 at, float importance) {
    float3 repeats = (float3)1.0f;
    bool2 tiled = (bool2)false;
    if (texsprite_has(TEXSPRITE_FEATURE_TILING)) {
        // Tiles start at the top left.
        const float2 DOWN = float2(1.0f, -1.0f);
        repeats.xy = sprite.tiling;
        tiled = (sprite.tiling > (float2)1.0f);
        float2 tiles = (0.5f + 0.5f * DOWN * at.xy) * sprite.tiling;
        at.xy = DOWN * (2.0f * TEXSPRITE_SELECT(tiles, frac(tiles), tiled) - 1.0f);
    }
    float3 dx = clamp(sprite.dx * repeats, (float3)(-TEXSPRITE_HALF_MAX), (float3)TEXSPRITE_HALF_MAX);
    float3 dy = clamp(sprite.dy * repeats, (float3)(-TEXSPRITE_HALF_MAX), (float3)TEXSPRITE_HALF_MAX);
    return texsprite_new_footprint(at, texsprite_narrow(dx, dy), importance, sprite.region, tiled);
}

// The coarsest level that still shows a window: one whose texels fit it exactly, or of which four span it.
int texsprite_last_level(int4 window, int2 size) {
    // A bit above any image's size, so that findLSB has one to find.
    const int SENTINEL = int(1) << 16;
    int2 edges = (window.xy | (window.zw * int2((window.zw != size)))) | SENTINEL;
    int2 levels = max(int2(firstbitlow(uint2(edges))), int2(firstbithigh(window.zw - window.xy)) - 2);
    return min(levels.x, levels.y);
}

// How to sample any image of one size for a pixel. Positions and lengths are in texels of level 0.
struct TexspriteTaps {
    // A TexspritePair.
    uint size;
    // Two more: the first texel of the sprite's region, and the one past its last.
    uint2 window;
    // The footprint's centre, and the way from one tap to the next along its major axis.
    float2 center;
    float2 step;
    // The number of taps in each level.
    float count;
    // The finer of two levels, plus the weight of the coarser one.
    float lod;
    // As in TexspriteFootprint.
    bool2 tiled;
    // For the host's function: the change of the centre along the screen's x and y.
    TexspriteHalf4 gradients;
};

TexspriteTaps texsprite_new_taps(uint size, uint2 window, float2 center_, float2 step_, float count, float lod, bool2 tiled, TexspriteHalf4 gradients) {
    TexspriteTaps built;
    built.size = size;
    built.window = window;
    built.center = center_;
    built.step = step_;
    built.count = count;
    built.lod = lod;
    built.tiled = tiled;
    built.gradients = gradients;
    return built;
}

// No image has its size.
static const TexspriteTaps TEXSPRITE_NO_TAPS = {0u, (uint2)0u, (float2)0.0f, (float2)0.0f, 0.0f, 0.0f, (bool2)false, {{(uint2)0u}, {(uint2)0u}}};

// The left, top, right and bottom of the texels that may be read.
float4 texsprite_window(TexspriteTaps taps) {
    if (texsprite_has(TEXSPRITE_FEATURE_REGIONS)) {
        return float4(int4(int2(texsprite_pair(taps.window.x)), int2(texsprite_pair(taps.window.y))));
    }
    return float4(0.0f, 0.0f, float2(int2(texsprite_pair(taps.size))));
}

// A compiler would not see by itself that the flags stay false through a loop.
bool2 texsprite_tiled(TexspriteTaps taps) {
    return TEXSPRITE_SELECT((bool2)false, taps.tiled, (bool2)texsprite_has(TEXSPRITE_FEATURE_TILING));
}

float2x2 texsprite_gradients(TexspriteTaps taps) {
    return float2x2(texsprite_widen(taps.gradients));
}

// The image must be flat.
TexspriteImageStyle texsprite_style(TexspriteImageRecord image) {
    return texsprite_unpack_image_style(texsprite_unpack_image_levels(image.levels).slices_or_style);
}

// Moves a point so that a bilinear tap there gives the mean of sharp texels over a pixel of this width, in texels. It
// does nothing once the pixel is a texel wide.
float2 texsprite_sharpen(float2 at, float2 width) {
    float2 edge = floor(at + 0.5f);
    return edge + clamp((at - edge) / clamp(width, (float2)1e-4f, (float2)1.0f), (float2)(-0.5f), (float2)0.5f);
}

TexspriteTaps texsprite_plan_taps(TexspriteImageRecord image, TexspriteFootprint footprint) {
    TexspriteTaps taps;
    taps.size = image.size;
    taps.window = (uint2)0u;
    int2 texels = int2(texsprite_pair(image.size));
    int last_level = int(texsprite_unpack_image_levels(image.levels).last);
    float2 region_size = float2(texels);
    float2 region_corner = (float2)0.0f;
    if (texsprite_has(TEXSPRITE_FEATURE_REGIONS)) {
        float4 region = footprint.region * region_size.xyxy;
        int2 low = min(int2(region.xy + TEXSPRITE_REGION_SNAP), texels - 1);
        int2 high = max(int2(ceil(region.zw - TEXSPRITE_REGION_SNAP)), low + 1);
        taps.window = uint2(texsprite_pack_pair(texsprite_new_pair(uint(low.x), uint(low.y))), texsprite_pack_pair(texsprite_new_pair(uint(high.x), uint(high.y))));
        last_level = min(last_level, texsprite_last_level(int4(low, high), texels));
        region_size = region.zw - region.xy;
        region_corner = region.xy;
    }
    float2 half_size = 0.5f * region_size;
    taps.center = footprint.at.xy * float2(half_size.x, -half_size.y) + half_size + region_corner;
    taps.tiled = footprint.tiled;
    float2 x_change = texsprite_widen(footprint.change.x) * half_size.x;
    float2 y_change = texsprite_widen(footprint.change.y) * half_size.y;
    taps.gradients = texsprite_narrow(clamp(float4(x_change.x, -y_change.x, x_change.y, -y_change.y), (float4)(-TEXSPRITE_HALF_MAX), (float4)TEXSPRITE_HALF_MAX));
    if (texsprite_has(TEXSPRITE_FEATURE_NEAREST) && texsprite_style(image).nearest) {
        taps.center = texsprite_sharpen(taps.center, float2(length(x_change), length(y_change)));
    }

    // The footprint's ellipse, from the eigenvalues of J J^T. Taking the longer of dx and dy would underestimate an
    // ellipse that lies diagonally on the screen. Rows run down the image, hence the minus.
    float4 ellipse = texsprite_ellipse(float2(dot(x_change, x_change), dot(y_change, y_change)), -dot(x_change, y_change));
    float major = max(sqrt(ellipse.z), 1.0f);
    float minor = max(abs(x_change.x * y_change.y - x_change.y * y_change.x) / major, 1.0f);
    // Past the pattern's own extent, more taps would only repeat its edge.
    major = min(major, dot(abs(ellipse.xy), region_size));

    float count = texsprite_tap_count(TEXSPRITE_TAPS_PER_RATIO * footprint.importance * major / minor, TEXSPRITE_MAX_TAPS);
    taps.count = count;
    float spacing = major / count;
    // A distance field needs the footprint's length even where that is under a texel. There is only one tap then. The small
    // term keeps the direction of a footprint that has no size.
    float unclamped_spacing = min(spacing, sqrt(ellipse.z) + 1e-5f);
    taps.step = ellipse.xy * TEXSPRITE_SELECT(spacing, unclamped_spacing, texsprite_has(TEXSPRITE_FEATURE_DISTANCE_FIELDS));
    float width = max(max(TEXSPRITE_SHARPNESS * minor, 1.0f), spacing * TEXSPRITE_SELECT(1.0f / TEXSPRITE_TAP_SPACING, 1.0f, count > 2.0f));
    // A cheap log2: a float's exponent is the level, and its mantissa is near enough to the fraction.
    const int ONE = int(1) << TEXSPRITE_MANTISSA_BITS;
    float lod = float(min(asint(width) - TEXSPRITE_EXPONENT_BIAS * ONE, last_level * ONE)) / float(ONE);
    taps.lod = floor(lod) + clamp(0.5f + (frac(lod) - 0.5f) / (TEXSPRITE_MIXED_RANGE * footprint.importance), 0.0f, 1.0f);
    return taps;
}

// The taps in both levels.
float texsprite_total_taps(TexspriteTaps taps) {
    return taps.count + taps.count * ceil(frac(taps.lod));
}

#endif
