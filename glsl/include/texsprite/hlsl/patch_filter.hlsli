// Generated from texsprite/patch_filter.glsl by `cargo run -p generate-shaders`. Do not edit.
// Filtering a patch texture over a pixel's footprint (4.3 of the patch paper).
#ifndef TEXSPRITE_PATCH_FILTER_HLSLI
#define TEXSPRITE_PATCH_FILTER_HLSLI

#include "ellipse.hlsli"
#include "exchange.hlsli"

// The longest major axis, in texels of the level that is read. Only the coarsest levels of a tile that is not square
// can exceed it.
static const float TEXSPRITE_MAX_PATCH_LINE = 40.0f;
// The least half width of the filter's box, in texels. Its weights are divided by that width.
static const float TEXSPRITE_MIN_PATCH_REACH = 1.0f / 256.0f;
// A column of texels is skipped if the filter's end reaches less than this far into it.
static const float TEXSPRITE_SKIPPED_REACH = 0.3f;
// The coarser level's weight is the LOD's fraction times x, minus y. So two levels are mixed over a quarter of the range
// between them. The finer one serves for most of the rest, and its sharpness makes up for the blur of a tent filter.
static const float2 TEXSPRITE_PATCH_LEVEL_MIX = float2(4.0f, 2.2f);

// A pixel in the texture.
struct TexspritePatchPixel {
    // A tile, and the place in it from 0 to 1, so that no texel is lost to a float however far out it is.
    int2 tile;
    float2 at;
    // The footprint's major axis in tiles, and its anisotropy.
    float2 major;
    float ratio;
    float lod;
};

TexspritePatchPixel texsprite_new_patch_pixel(int2 tile, float2 at, float2 major, float ratio, float lod) {
    TexspritePatchPixel built;
    built.tile = tile;
    built.at = at;
    built.major = major;
    built.ratio = ratio;
    built.lod = lod;
    return built;
}

// `uv` is in tiles, with its change along x and y.
TexspritePatchPixel texsprite_patch_pixel(TexspritePatchHeader header, int2 tile, float3x2 uv) {
    uint mode = texsprite_patch_options(header).filter_mode;
    float2 size = float2(int2(texsprite_pair(header.size)));
    // A NaN or an infinity must not reach a loop's count.
    float2 at = TEXSPRITE_SELECT((float2)0.0f, uv[0], (abs(uv[0]) < (float2)1e9f));
    float2 dx = uv[1] * size;
    float2 dy = uv[2] * size;
    bool2 sane = (bool2)((dot(dx, dx) + dot(dy, dy)) < 1e16f);
    dx = TEXSPRITE_SELECT(float2(1e8f, 0.0f), dx, sane);
    dy = TEXSPRITE_SELECT(float2(0.0f, 1e8f), dy, sane);
    float4 ellipse = texsprite_ellipse(dx * dx + dy * dy, dx.x * dx.y + dy.x * dy.y);
    float major = TEXSPRITE_SELECT(1.0f, max(sqrt(ellipse.z), 1.0f), mode > TEXSPRITE_PATCH_FILTER_BILINEAR);
    float taps = TEXSPRITE_SELECT(1.0f, float(int(texsprite_patch_options(header).max_anisotropy)), mode > TEXSPRITE_PATCH_FILTER_TRILINEAR);
    float minor = clamp(abs(dx.x * dy.y - dx.y * dy.x) / major, max(major / taps, 1.0f), major);
    float lod = min(log2(minor), float(int(texsprite_patch_options(header).last_level)));
    float2 within = TEXSPRITE_SELECT(frac(at), (floor(frac(at) * size) + 0.5f) / size, (bool2)(mode == TEXSPRITE_PATCH_FILTER_NEAREST));
    return texsprite_new_patch_pixel(tile + int2(floor(at)), within, ellipse.xy * min(major, taps * exp2(lod)) / size, major / minor, lod);
}

// The integral of a tent of half width 1, from its far left.
float2 texsprite_tent_integral(float2 to) {
    to = clamp(to, (float2)(-1.0f), (float2)1.0f);
    return to - 0.5f * to * abs(to);
}

// Filters one level along the pixel's longer axis, unless its weight is 0. Bilinear taps would read most
// texels twice, so it reads each column of two once, with the weight that all those taps would give it.
// One loop runs over columns and terms together, so that no pixel waits for its neighbour's terms.
void texsprite_patch_walk(TexspritePatchHeader header, TexspritePatchPixel pixel, uint number, const bool finest,
                          float weight, inout TexspritePatchSum sum) {
    TexspritePatchLevel level = texsprite_patch_level(header, number, pixel.tile);
    float2 center_ = pixel.at * float2((int2)1 << level.bits) - 0.5f;
    float2 line_ = clamp(pixel.major * float2((int2)1 << level.bits), (float2)(-TEXSPRITE_MAX_PATCH_LINE), (float2)TEXSPRITE_MAX_PATCH_LINE);
    bool2 steep = (bool2)(abs(line_.y) > abs(line_.x));
    center_ = TEXSPRITE_SELECT(center_, center_.yx, steep);
    line_ = TEXSPRITE_SELECT(line_, line_.yx, steep);
    float slope = line_.y / TEXSPRITE_SELECT(max(line_.x, 1e-9f), min(line_.x, -1e-9f), line_.x < 0.0f);
    // The filter is a box convolved with a tent. The box's half width is chosen so that the filter has the footprint's
    // variance, less the isotropic part, which the level's texels already cover.
    float square = line_.x * line_.x;
    float reach = max(0.5f * sqrt(max(square - max(square / (pixel.ratio * pixel.ratio), 2.0f), 0.0f)), TEXSPRITE_MIN_PATCH_REACH);
    float skipped = min(reach, TEXSPRITE_SKIPPED_REACH);
    int column = int(floor(center_.x - reach + skipped));
    // The count is clamped as an integer too, since a NaN may pass the clamps above.
    int end = column + clamp(int(ceil(center_.x + reach + 1.0f - skipped)) - column, 1, int(TEXSPRITE_MAX_PATCH_LINE) + 3);
    float scale = weight / (2.0f * reach);
    TexspritePatchTerms terms = TEXSPRITE_NO_TERMS;
    // The loop has two exits for lavapipe's sake, as in octree.hlsli.
    while (weight > 0.0f) {
        float away = float(column) - center_.x;
        float2 ends = texsprite_tent_integral(away + float2(reach, -reach));
        float across = center_.y + slope * clamp(away, -reach, reach);
        int2 at = int2(column, int(floor(across)));
        float2 weights = float2(1.0f - frac(across), frac(across)) * ((ends.x - ends.y) * scale);
        column += int(texsprite_add_term(header, level, TEXSPRITE_SELECT(at, at.yx, steep), int2(int(steep.x), int(!steep.x)), weights, true, finest, terms, sum));
        if (column == end) {
            break;
        }
    }
}

TexspritePatchSum texsprite_patch_filter(TexspritePatchHeader header, TexspritePatchPixel pixel) {
    float coarse = clamp(TEXSPRITE_PATCH_LEVEL_MIX.x * frac(pixel.lod) - TEXSPRITE_PATCH_LEVEL_MIX.y, 0.0f, 1.0f);
    uint level = uint(int(pixel.lod));
    // Level 0 is stored differently, so it has a call of its own.
    float3 weights = TEXSPRITE_SELECT(float3(0.0f, 1.0f - coarse, coarse), float3(1.0f - coarse, coarse, 0.0f), (bool3)(level == 0u));
    TexspritePatchSum sum = texsprite_new_patch_sum((float4)0.0f, (float4)0.0f);
    texsprite_patch_walk(header, pixel, 0u, true, weights.x, sum);
    texsprite_patch_walk(header, pixel, max(level, 1u), false, weights.y, sum);
    texsprite_patch_walk(header, pixel, min(level + 1u, texsprite_patch_options(header).last_level), false, weights.z, sum);
    return sum;
}

#endif
