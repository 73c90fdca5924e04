// Generated from texsprite/pattern.glsl by `cargo run -p generate-shaders`. Do not edit.
// Filtered sampling of an image in the RGBA atlas (section 8 of the report). Well inside the pattern, one fetch with the
// sampler's own filter does it. Near its edge the shader makes the taps, and keeps each within the pattern.
// src/gpu/patterns/pieces.rs says where the MIP levels lie.
#ifndef TEXSPRITE_PATTERN_HLSLI
#define TEXSPRITE_PATTERN_HLSLI

#include "atlases.hlsli"
#include "taps.hlsli"

// A sampler may approximate the footprint. It is trusted to read a level that is at most this much coarser than asked,
static const float TEXSPRITE_SAMPLER_LOD_ERROR = 0.5f;
// and to read at most this many of the asked level's texels beyond twice the footprint's length.
static const float TEXSPRITE_SAMPLER_MARGIN = 3.0f;

float texsprite_last_chained(TexspriteImageRecord image) {
    return TEXSPRITE_SELECT(float(int(texsprite_unpack_image_levels(image.levels).last_chained)), 0.0f, texsprite_specialized(TEXSPRITE_LAVAPIPE));
}

// A bilinear tap that lies across a seam between tiles is mixed from a fetch on each side, so from up to four. Bit 0 of a
// `side` says that the fetch is across the seam along x, and bit 1 along y.
struct TexspriteSeams {
    // The seams that the tap lies across, in the same bits.
    uint crossed;
    // That of the fetch.
    float weight;
};

TexspriteSeams texsprite_new_seams(uint crossed, float weight) {
    TexspriteSeams built;
    built.crossed = crossed;
    built.weight = weight;
    return built;
}

// The next side that a tap needs, or 0 once it is complete.
uint texsprite_next_side(uint side, TexspriteSeams seams) {
    return (side - seams.crossed) & seams.crossed;
}

// One coordinate of a fetch, in the texels of a level that are `scale` times as many as those of level 0. The fetch then
// reads only texels that lie wholly in `window`. `axis` is this coordinate's bit of `side`.
float texsprite_place_tap(float at, float2 window, float size, float scale, bool tiled, uint axis, uint side, inout TexspriteSeams seams) {
    float first = 0.0f;
    float end = ceil(size * scale);
    if (texsprite_has(TEXSPRITE_FEATURE_REGIONS)) {
        first = ceil(window.x * scale);
        end = TEXSPRITE_SELECT(floor(window.y * scale), end, window.y == size);
    }
    float period = window.y - window.x;
    if (texsprite_has(TEXSPRITE_FEATURE_TILING)) {
        at -= period * TEXSPRITE_SELECT(0.0f, floor((at - window.x) / period), tiled);
    }
    at *= scale;
    float inner = min(max(at, first + 0.5f), end - 0.5f);
    if (texsprite_has(TEXSPRITE_FEATURE_TILING)) {
        // The fraction of the way from the last texel's centre to that of the first in the next tile. A texel that overhangs
        // the image counts as whole.
        float beyond = TEXSPRITE_SELECT(0.0f, abs(at - inner) / max(period * scale - (end - first - 1.0f), 1.0f), tiled);
        bool is_across = (side & axis) != 0u;
        seams.crossed |= TEXSPRITE_SELECT(0u, axis, beyond > 0.0f);
        seams.weight *= TEXSPRITE_SELECT(1.0f - beyond, beyond, is_across);
        inner = TEXSPRITE_SELECT(inner, first + end - inner, is_across);
    }
    return inner;
}

// One side of a bilinear tap in one level, `along` steps from the footprint's centre. `chained` says that it is in the
// atlas's own chain.
float4 texsprite_tap(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps, int level, bool chained, float along, inout uint side) {
    float2 size = float2(int2(texsprite_pair(taps.size)));
    float4 window = texsprite_window(taps);
    float scale = texsprite_power_of_two(-level);
    TexspriteSeams seams = texsprite_new_seams(0u, 1.0f);
    float x = texsprite_place_tap(taps.center.x + taps.step.x * along, window.xz, size.x, scale, texsprite_tiled(taps).x, 1u, side, seams);
    float y = texsprite_place_tap(taps.center.y + taps.step.y * along, window.yw, size.y, scale, texsprite_tiled(taps).y, 2u, side, seams);
    side = texsprite_next_side(side, seams);

    int atlas_level = TEXSPRITE_SELECT(0, level, chained && !texsprite_specialized(TEXSPRITE_LAVAPIPE));
    float2 beside = float2(size.x, ceil(size.y * scale) + float(int(TEXSPRITE_MAX_IMAGE_LEVEL) - level));
    float2 in_image = float2(x, y) * texsprite_power_of_two(atlas_level) + TEXSPRITE_SELECT(beside, (float2)0.0f, (bool2)chained);
    float2 uv = (float2(int2(texsprite_pair(image.location))) + in_image) * layer.texel_size;
    return texsprite_rgba_atlas_lod(float3(uv, float(int(texsprite_unpack_image_page(image.page).page))), float(atlas_level)) * seams.weight;
}

// Whether all that a sampler would read lies in the window. `width` is that of a texel of the level that it is asked for.
bool texsprite_is_well_inside(TexspriteTaps taps, float width) {
    float4 window = texsprite_window(taps);
    float2 room = min(taps.center - window.xy, window.zw - taps.center) - abs(taps.step) * taps.count;
    return all(bool2(min(room.x, room.y) > (TEXSPRITE_SAMPLER_MARGIN * width), texsprite_specialized(TEXSPRITE_SAMPLER_ANISOTROPY) || (taps.count == 1.0f)));
}

// Whether the levels that it would read are in the atlas's own chain as well.
bool texsprite_suits_sampler(TexspriteImageRecord image, TexspriteTaps taps, float width) {
    return all(bool2(texsprite_is_well_inside(taps, width), (taps.lod + TEXSPRITE_SAMPLER_LOD_ERROR) <= texsprite_last_chained(image)));
}

// The gradients, in texels, with which an anisotropic sampler does what the taps would.
float2x2 texsprite_sampler_gradients(TexspriteTaps taps, float width) {
    float scale = width * rsqrt(dot(taps.step, taps.step));
    float2 minor = taps.step * scale;
    return float2x2(taps.step * TEXSPRITE_SELECT(taps.count, scale, taps.count == 1.0f), float2(-minor.y, minor.x));
}

// Taps are numbered through the finer level, and then through the coarser.
struct TexspriteTap {
    bool coarse;
    // In steps from the footprint's centre.
    float along;
};

TexspriteTap texsprite_new_tap(bool coarse, float along) {
    TexspriteTap built;
    built.coarse = coarse;
    built.along = along;
    return built;
}

TexspriteTap texsprite_numbered_tap(TexspriteTaps taps, int number) {
    bool coarse = float(number) >= taps.count;
    return texsprite_new_tap(coarse, float(number) + 0.5f - TEXSPRITE_SELECT(0.5f, 1.5f, coarse) * taps.count);
}

// That of the tap's level. Computing it before the fetch would take a register.
float texsprite_tap_weight(TexspriteTaps taps, TexspriteTap tap) {
    return TEXSPRITE_SELECT(1.0f - frac(taps.lod), frac(taps.lod), tap.coarse);
}

// The premultiplied mean of an image over a footprint. `taps` was planned for the image's size.
float4 texsprite_sample_atlas(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps) {
    float4 sum = (float4)0.0f;
    float width = exp2(taps.lod);
    if (!texsprite_specialized(TEXSPRITE_LAVAPIPE) && texsprite_suits_sampler(image, taps, width)) {
        float3 uv = float3((float2(int2(texsprite_pair(image.location))) + taps.center) * layer.texel_size, float(int(texsprite_unpack_image_page(image.page).page)));
        if (texsprite_specialized(TEXSPRITE_SAMPLER_ANISOTROPY)) {
            float2x2 gradients = texsprite_sampler_gradients(taps, width);
            sum = texsprite_rgba_atlas_grad(uv, gradients[0] * layer.texel_size, gradients[1] * layer.texel_size);
        } else {
            sum = texsprite_rgba_atlas_lod(uv, taps.lod);
        }
    } else {
        float last_chained = texsprite_last_chained(image);
        bool2 chained = bool2(taps.lod < (last_chained + 1.0f), taps.lod < last_chained);
        // It has two ways out, since lavapipe may spoil the sum of a pixel that takes the only one before its neighbours.
        uint side = 0u;
        for (int number = 0; number < (2 * int(TEXSPRITE_MAX_TAPS)); number++) {
            TexspriteTap tap = texsprite_numbered_tap(taps, number);
            float4 texel = texsprite_tap(layer, image, taps, int(taps.lod) + int(tap.coarse), TEXSPRITE_SELECT(chained.x, chained.y, tap.coarse), tap.along, side);
            sum += texel * texsprite_tap_weight(taps, tap);
            // A tap is repeated until it has all its sides.
            if (texsprite_has(TEXSPRITE_FEATURE_TILING)) {
                number -= int(side != 0u);
            }
            if (float(number + 1) >= texsprite_total_taps(taps)) {
                break;
            }
        }
        sum /= taps.count;
    }
    return sum;
}

#endif
