// Generated from texsprite/sampling.glsl by `cargo run -p generate-shaders`. Do not edit.
// Filtered sampling of any flat image. pattern.hlsli samples the RGBA atlas. This file adds texels that are stored as
// engines store them: with straight alpha, and with MIP levels whose sizes are rounded down.
#ifndef TEXSPRITE_SAMPLING_HLSLI
#define TEXSPRITE_SAMPLING_HLSLI

#include "sources.hlsli"

// A sample whose alpha is this near to 0 or 1 has too little of a clear texel's colour for anyone to see.
static const float TEXSPRITE_HALO_TOLERANCE = 0.0005f;

float4 texsprite_premultiplied(float4 texel, uint alpha_mode) {
    texel.rgb *= TEXSPRITE_SELECT(1.0f, texel.a, alpha_mode <= TEXSPRITE_ALPHA_MODE_PADDED);
    texel.a = TEXSPRITE_SELECT(texel.a, 1.0f, alpha_mode == TEXSPRITE_ALPHA_MODE_OPAQUE);
    return TEXSPRITE_SELECT(texel, texel.rrrr, (bool4)(alpha_mode == TEXSPRITE_ALPHA_MODE_RED));
}

// Whether a sampler may have mixed the colour of clear texels into a sample.
bool texsprite_may_have_halo(float4 texel, uint alpha_mode) {
    return all(bool2(alpha_mode == TEXSPRITE_ALPHA_MODE_STRAIGHT, abs(texel.a - 0.5f) < (0.5f - TEXSPRITE_HALO_TOLERANCE)));
}

// The RGBA atlas is premultiplied. It also has the levels that a compressed image came without.
uint texsprite_alpha_mode(TexspriteImageRecord image, TexspriteLevelRecord level) {
    bool is_as_given = any(bool2(texsprite_is_from(image, TEXSPRITE_IMAGE_SOURCE_HOST), texsprite_unpack_level_place(level.place).atlas != TEXSPRITE_ATLAS_FORMAT_RGBA));
    return TEXSPRITE_SELECT(TEXSPRITE_ALPHA_MODE_PREMULTIPLIED, texsprite_style(image).alpha, texsprite_reads_other_sources() && is_as_given);
}

// A bilinear tap is one fetch, unless that would be wrong: at a seam between tiles, or under straight alpha. It is then
// mixed from four, at the texels' centres, which are numbered from 0.
static const int TEXSPRITE_WHOLE_TAP = -1;
static const int TEXSPRITE_LAST_CORNER = 3;

// Where a fetch is, in the texels of its level.
struct TexspriteFetch {
    float2 at;
    float weight;
};

TexspriteFetch texsprite_new_fetch(float2 at, float weight) {
    TexspriteFetch built;
    built.at = at;
    built.weight = weight;
    return built;
}

// A fetch of a tap that is at `at`, in the texels of level 0. It reads only texels that lie wholly in the window. `span` is
// the level's. If the whole tap is asked for at a seam, `corner` becomes 0.
TexspriteFetch texsprite_place_fetch(TexspriteTaps taps, float2 span, float2 at, inout int corner) {
    float2 size = float2(int2(texsprite_pair(taps.size)));
    float4 window = texsprite_window(taps) * (span / size).xyxy;
    float2 period = window.zw - window.xy;
    // The centres of the first and the last texel in the window.
    float2 last = max(TEXSPRITE_SELECT(floor(window.zw + TEXSPRITE_REGION_SNAP), ceil(span), (texsprite_window(taps).zw == size)) - 0.5f, (float2)0.5f);
    float2 first = min(ceil(window.xy - TEXSPRITE_REGION_SNAP) + 0.5f, last);
    at *= span / size;
    at = TEXSPRITE_SELECT(at, window.xy + texsprite_mod(at - window.xy, period), texsprite_tiled(taps));
    float2 inner = clamp(at, first, last);
    bool2 on_seam = TEXSPRITE_SELECT((bool2)false, (at != inner), texsprite_tiled(taps));
    corner = max(corner, int(any(on_seam)) - 1);

    // The centres of the texels on either side, and the weight of the second.
    float2 low = floor(inner - 0.5f) + 0.5f;
    float2 high = TEXSPRITE_SELECT(min(low + 1.0f, last), first + last - inner, on_seam);
    float2 weight = TEXSPRITE_SELECT(inner - low, abs(at - inner) / max(period - (last - first), (float2)1.0f), on_seam);
    bool2 is_high = bool2(bool(corner & 1), bool(corner & 2));
    weight = TEXSPRITE_SELECT(1.0f - weight, weight, is_high);
    bool is_whole = corner == TEXSPRITE_WHOLE_TAP;
    return texsprite_new_fetch(TEXSPRITE_SELECT(TEXSPRITE_SELECT(low, high, is_high), inner, (bool2)is_whole), TEXSPRITE_SELECT(weight.x * weight.y, 1.0f, is_whole));
}

// Makes one such fetch in the level `number`. It returns its part of the premultiplied tap, and sets `corner` to the
// next that is needed, or to TEXSPRITE_WHOLE_TAP once the tap is complete.
float4 texsprite_fetch_part(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps, int number, float2 at, inout int corner) {
    TexspriteLevelRecord level = texsprite_level(layer, image, number);
    TexspriteFetch fetch = texsprite_place_fetch(taps, level.span, at, corner);
    uint alpha_mode = texsprite_alpha_mode(image, level);
    float2x2 gradients = texsprite_gradients(taps);
    float width = TEXSPRITE_SELECT(texsprite_power_of_two(number), min(max(length(gradients[0]), length(gradients[1])), 1.0f), number == 0);
    float4 texel = texsprite_fetch_level(image, level, fetch.at, width / float2(int2(texsprite_pair(taps.size))));
    bool is_whole = corner == TEXSPRITE_WHOLE_TAP;
    bool is_spoilt = all(bool2(is_whole, texsprite_may_have_halo(texel, alpha_mode)));
    corner = TEXSPRITE_SELECT(corner + 1, TEXSPRITE_WHOLE_TAP, TEXSPRITE_SELECT(corner == TEXSPRITE_LAST_CORNER, !is_spoilt, is_whole));
    return texsprite_premultiplied(texel, alpha_mode) * TEXSPRITE_SELECT(fetch.weight, 0.0f, is_spoilt);
}

// Turns a sample of a compressed image, or of one of the host's, into what the RGBA atlas would have given.
float4 texsprite_as_in_atlas(TexspriteImageRecord image, float4 texel) {
    uint content = texsprite_style(image).content;
    TexspriteOrmFactors factors = texsprite_unpack_orm_factors(texsprite_unpack_image_page(image.page).page);
    texel.gb *= float2(float(factors.roughness), float(factors.metalness)) / 255.0f;
    if (texsprite_has(TEXSPRITE_FEATURE_NORMALS) && (content != TEXSPRITE_IMAGE_CONTENT_VALUES)) {
        float3 normal = (texel.rgb * 255.0f - 128.0f) / 127.0f;
        // A map with two channels leaves blue empty.
        normal.xy *= rsqrt(TEXSPRITE_SELECT(max(dot(normal.xy, normal.xy), 1.0f), dot(normal, normal), normal.z > 0.0f));
        normal.y = TEXSPRITE_SELECT(normal.y, -normal.y, content == TEXSPRITE_IMAGE_CONTENT_NORMALS_WITH_GREEN_DOWN);
        texel = float4(TEXSPRITE_NORMAL_ZERO + normal.xy * (1.0f - TEXSPRITE_NORMAL_ZERO), 0.0f, 1.0f);
    }
    return texel;
}

// As texsprite_sample_atlas, for a compressed image or one of the host's.
float4 texsprite_sample_by_levels(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps) {
    float4 sum = (float4)0.0f;
    float width = exp2(taps.lod);
    bool is_done = false;
    if (any(bool2(texsprite_is_from(image, TEXSPRITE_IMAGE_SOURCE_HOST) && texsprite_is_well_inside(taps, width),
                  (texsprite_is_from(image, TEXSPRITE_IMAGE_SOURCE_COMPRESSED) && !texsprite_specialized(TEXSPRITE_LAVAPIPE)) && texsprite_suits_sampler(image, taps, width)))) {
        float4 texel = texsprite_fetch_filtered(layer, image, taps, width);
        is_done = !texsprite_may_have_halo(texel, texsprite_style(image).alpha);
        sum = texsprite_premultiplied(texel, texsprite_style(image).alpha) * float(is_done);
    }
    if (!is_done) {
        // One loop makes all the fetches of all the taps, which needs fewer registers than two.
        int corner = TEXSPRITE_WHOLE_TAP;
        for (int number = 0; number < (2 * int(TEXSPRITE_MAX_TAPS));) {
            TexspriteTap tap = texsprite_numbered_tap(taps, number);
            float4 part = texsprite_fetch_part(layer, image, taps, int(taps.lod) + int(tap.coarse), taps.center + taps.step * tap.along, corner);
            sum += part * texsprite_tap_weight(taps, tap);
            number += int(corner == TEXSPRITE_WHOLE_TAP);
            if (float(number) >= texsprite_total_taps(taps)) {
                break;
            }
        }
        sum /= taps.count;
    }
    return texsprite_as_in_atlas(image, sum);
}

// Narrows the ramp of a distance field's alpha to one pixel. It does nothing once the pixel is as wide as the ramp.
float4 texsprite_sharpen_alpha(float4 texel, TexspriteTaps taps) {
    float pixels_per_texel = rsqrt(dot(taps.step, taps.step) * taps.count * taps.count + 1e-12f);
    float steepening = max(TEXSPRITE_DISTANCE_FIELD_TEXELS * pixels_per_texel, 1.0f);
    return texel * (clamp((texel.a - 0.5f) * steepening + 0.5f, 0.0f, 1.0f) / max(texel.a, 1e-6f));
}

// The premultiplied mean of a flat image over a footprint. `taps` was planned for the image.
float4 texsprite_sample(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps) {
    float4 texel;
    if (!texsprite_is_in_rgba_atlas(image)) {
        texel = texsprite_sample_by_levels(layer, image, taps);
    } else {
        texel = texsprite_sample_atlas(layer, image, taps);
    }
    if (texsprite_has(TEXSPRITE_FEATURE_DISTANCE_FIELDS) && texsprite_style(image).distance_field) {
        texel = texsprite_sharpen_alpha(texel, taps);
    }
    return texel;
}

#endif
