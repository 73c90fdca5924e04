// Filtering a patch texture over a pixel's footprint (4.3 of the patch paper).
#ifndef TEXSPRITE_PATCH_FILTER_GLSL
#define TEXSPRITE_PATCH_FILTER_GLSL

#include "ellipse.glsl"
#include "exchange.glsl"

// The longest major axis, in texels of the level that is read. Only the coarsest levels of a tile that is not square
// can exceed it.
const float TEXSPRITE_MAX_PATCH_LINE = 40.0;
// The least half width of the filter's box, in texels. Its weights are divided by that width.
const float TEXSPRITE_MIN_PATCH_REACH = 1.0 / 256.0;
// A column of texels is skipped if the filter's end reaches less than this far into it.
const float TEXSPRITE_SKIPPED_REACH = 0.3;
// The coarser level's weight is the LOD's fraction times x, minus y. So two levels are mixed over a quarter of the range
// between them. The finer one serves for most of the rest, and its sharpness makes up for the blur of a tent filter.
const vec2 TEXSPRITE_PATCH_LEVEL_MIX = vec2(4.0, 2.2);

// A pixel in the texture.
struct TexspritePatchPixel {
    // A tile, and the place in it from 0 to 1, so that no texel is lost to a float however far out it is.
    ivec2 tile;
    vec2 at;
    // The footprint's major axis in tiles, and its anisotropy.
    vec2 major;
    float ratio;
    float lod;
};

// `uv` is in tiles, with its change along x and y.
TexspritePatchPixel texsprite_patch_pixel(TexspritePatchHeader header, ivec2 tile, mat3x2 uv) {
    uint mode = texsprite_patch_options(header).filter_mode;
    vec2 size = vec2(ivec2(texsprite_pair(header.size)));
    // A NaN or an infinity must not reach a loop's count.
    vec2 at = mix(vec2(0.0), uv[0], lessThan(abs(uv[0]), vec2(1e9)));
    vec2 dx = uv[1] * size;
    vec2 dy = uv[2] * size;
    bvec2 sane = bvec2(dot(dx, dx) + dot(dy, dy) < 1e16);
    dx = mix(vec2(1e8, 0.0), dx, sane);
    dy = mix(vec2(0.0, 1e8), dy, sane);
    vec4 ellipse = texsprite_ellipse(dx * dx + dy * dy, dx.x * dx.y + dy.x * dy.y);
    float major = mix(1.0, max(sqrt(ellipse.z), 1.0), mode > TEXSPRITE_PATCH_FILTER_BILINEAR);
    float taps = mix(1.0, float(int(texsprite_patch_options(header).max_anisotropy)), mode > TEXSPRITE_PATCH_FILTER_TRILINEAR);
    float minor = clamp(abs(dx.x * dy.y - dx.y * dy.x) / major, max(major / taps, 1.0), major);
    float lod = min(log2(minor), float(int(texsprite_patch_options(header).last_level)));
    vec2 within = mix(fract(at), (floor(fract(at) * size) + 0.5) / size, bvec2(mode == TEXSPRITE_PATCH_FILTER_NEAREST));
    return TexspritePatchPixel(tile + ivec2(floor(at)), within, ellipse.xy * min(major, taps * exp2(lod)) / size, major / minor, lod);
}

// The integral of a tent of half width 1, from its far left.
vec2 texsprite_tent_integral(vec2 to) {
    to = clamp(to, -1.0, 1.0);
    return to - 0.5 * to * abs(to);
}

// Filters one level along the pixel's longer axis, unless its weight is 0. Bilinear taps would read most
// texels twice, so it reads each column of two once, with the weight that all those taps would give it.
// One loop runs over columns and terms together, so that no pixel waits for its neighbour's terms.
void texsprite_patch_walk(TexspritePatchHeader header, TexspritePatchPixel pixel, uint number, const bool finest,
                          float weight, inout TexspritePatchSum sum) {
    TexspritePatchLevel level = texsprite_patch_level(header, number, pixel.tile);
    vec2 center = pixel.at * vec2(ivec2(1) << level.bits) - 0.5;
    vec2 line = clamp(pixel.major * vec2(ivec2(1) << level.bits), -TEXSPRITE_MAX_PATCH_LINE, TEXSPRITE_MAX_PATCH_LINE);
    bvec2 steep = bvec2(abs(line.y) > abs(line.x));
    center = mix(center, center.yx, steep);
    line = mix(line, line.yx, steep);
    float slope = line.y / mix(max(line.x, 1e-9), min(line.x, -1e-9), line.x < 0.0);
    // The filter is a box convolved with a tent. The box's half width is chosen so that the filter has the footprint's
    // variance, less the isotropic part, which the level's texels already cover.
    float square = line.x * line.x;
    float reach = max(0.5 * sqrt(max(square - max(square / (pixel.ratio * pixel.ratio), 2.0), 0.0)), TEXSPRITE_MIN_PATCH_REACH);
    float skipped = min(reach, TEXSPRITE_SKIPPED_REACH);
    int column = int(floor(center.x - reach + skipped));
    // The count is clamped as an integer too, since a NaN may pass the clamps above.
    int end = column + clamp(int(ceil(center.x + reach + 1.0 - skipped)) - column, 1, int(TEXSPRITE_MAX_PATCH_LINE) + 3);
    float scale = weight / (2.0 * reach);
    TexspritePatchTerms terms = TEXSPRITE_NO_TERMS;
    // The loop has two exits for lavapipe's sake, as in octree.glsl.
    while (weight > 0.0) {
        float away = float(column) - center.x;
        vec2 ends = texsprite_tent_integral(away + vec2(reach, -reach));
        float across = center.y + slope * clamp(away, -reach, reach);
        ivec2 at = ivec2(column, floor(across));
        vec2 weights = vec2(1.0 - fract(across), fract(across)) * ((ends.x - ends.y) * scale);
        column += int(texsprite_add_term(header, level, mix(at, at.yx, steep), ivec2(steep.x, !steep.x), weights, true, finest, terms, sum));
        if (column == end) {
            break;
        }
    }
}

TexspritePatchSum texsprite_patch_filter(TexspritePatchHeader header, TexspritePatchPixel pixel) {
    float coarse = clamp(TEXSPRITE_PATCH_LEVEL_MIX.x * fract(pixel.lod) - TEXSPRITE_PATCH_LEVEL_MIX.y, 0.0, 1.0);
    uint level = uint(int(pixel.lod));
    // Level 0 is stored differently, so it has a call of its own.
    vec3 weights = mix(vec3(0.0, 1.0 - coarse, coarse), vec3(1.0 - coarse, coarse, 0.0), bvec3(level == 0u));
    TexspritePatchSum sum = TexspritePatchSum(vec4(0.0), vec4(0.0));
    texsprite_patch_walk(header, pixel, 0u, true, weights.x, sum);
    texsprite_patch_walk(header, pixel, max(level, 1u), false, weights.y, sum);
    texsprite_patch_walk(header, pixel, min(level + 1u, texsprite_patch_options(header).last_level), false, weights.z, sum);
    return sum;
}

#endif
