// Filtered sampling of any flat image. pattern.glsl samples the RGBA atlas. This file adds texels that are stored as
// engines store them: with straight alpha, and with MIP levels whose sizes are rounded down.
#ifndef TEXSPRITE_SAMPLING_GLSL
#define TEXSPRITE_SAMPLING_GLSL

#include "sources.glsl"

// A sample whose alpha is this near to 0 or 1 has too little of a clear texel's colour for anyone to see.
const float TEXSPRITE_HALO_TOLERANCE = 0.0005;

vec4 texsprite_premultiplied(vec4 texel, uint alpha_mode) {
    texel.rgb *= mix(1.0, texel.a, alpha_mode <= TEXSPRITE_ALPHA_MODE_PADDED);
    texel.a = mix(texel.a, 1.0, alpha_mode == TEXSPRITE_ALPHA_MODE_OPAQUE);
    return mix(texel, texel.rrrr, bvec4(alpha_mode == TEXSPRITE_ALPHA_MODE_RED));
}

// Whether a sampler may have mixed the colour of clear texels into a sample.
bool texsprite_may_have_halo(vec4 texel, uint alpha_mode) {
    return all(bvec2(alpha_mode == TEXSPRITE_ALPHA_MODE_STRAIGHT, abs(texel.a - 0.5) < 0.5 - TEXSPRITE_HALO_TOLERANCE));
}

// The RGBA atlas is premultiplied. It also has the levels that a compressed image came without.
uint texsprite_alpha_mode(TexspriteImageRecord image, TexspriteLevelRecord level) {
    bool is_as_given = any(bvec2(texsprite_is_from(image, TEXSPRITE_IMAGE_SOURCE_HOST), texsprite_unpack_level_place(level.place).atlas != TEXSPRITE_ATLAS_FORMAT_RGBA));
    return mix(TEXSPRITE_ALPHA_MODE_PREMULTIPLIED, texsprite_style(image).alpha, texsprite_reads_other_sources() && is_as_given);
}

// A bilinear tap is one fetch, unless that would be wrong: at a seam between tiles, or under straight alpha. It is then
// mixed from four, at the texels' centres, which are numbered from 0.
const int TEXSPRITE_WHOLE_TAP = -1;
const int TEXSPRITE_LAST_CORNER = 3;

// Where a fetch is, in the texels of its level.
struct TexspriteFetch {
    vec2 at;
    float weight;
};

// A fetch of a tap that is at `at`, in the texels of level 0. It reads only texels that lie wholly in the window. `span` is
// the level's. If the whole tap is asked for at a seam, `corner` becomes 0.
TexspriteFetch texsprite_place_fetch(TexspriteTaps taps, vec2 span, vec2 at, inout int corner) {
    vec2 size = vec2(ivec2(texsprite_pair(taps.size)));
    vec4 window = texsprite_window(taps) * (span / size).xyxy;
    vec2 period = window.zw - window.xy;
    // The centres of the first and the last texel in the window.
    vec2 last = max(mix(floor(window.zw + TEXSPRITE_REGION_SNAP), ceil(span), equal(texsprite_window(taps).zw, size)) - 0.5, 0.5);
    vec2 first = min(ceil(window.xy - TEXSPRITE_REGION_SNAP) + 0.5, last);
    at *= span / size;
    at = mix(at, window.xy + mod(at - window.xy, period), texsprite_tiled(taps));
    vec2 inner = clamp(at, first, last);
    bvec2 on_seam = mix(bvec2(false), notEqual(at, inner), texsprite_tiled(taps));
    corner = max(corner, int(any(on_seam)) - 1);

    // The centres of the texels on either side, and the weight of the second.
    vec2 low = floor(inner - 0.5) + 0.5;
    vec2 high = mix(min(low + 1.0, last), first + last - inner, on_seam);
    vec2 weight = mix(inner - low, abs(at - inner) / max(period - (last - first), 1.0), on_seam);
    bvec2 is_high = bvec2(corner & 1, corner & 2);
    weight = mix(1.0 - weight, weight, is_high);
    bool is_whole = corner == TEXSPRITE_WHOLE_TAP;
    return TexspriteFetch(mix(mix(low, high, is_high), inner, bvec2(is_whole)), mix(weight.x * weight.y, 1.0, is_whole));
}

// Makes one such fetch in the level `number`. It returns its part of the premultiplied tap, and sets `corner` to the
// next that is needed, or to TEXSPRITE_WHOLE_TAP once the tap is complete.
vec4 texsprite_fetch_part(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps, int number, vec2 at, inout int corner) {
    TexspriteLevelRecord level = texsprite_level(layer, image, number);
    TexspriteFetch fetch = texsprite_place_fetch(taps, level.span, at, corner);
    uint alpha_mode = texsprite_alpha_mode(image, level);
    mat2 gradients = texsprite_gradients(taps);
    float width = mix(texsprite_power_of_two(number), min(max(length(gradients[0]), length(gradients[1])), 1.0), number == 0);
    vec4 texel = texsprite_fetch_level(image, level, fetch.at, width / vec2(ivec2(texsprite_pair(taps.size))));
    bool is_whole = corner == TEXSPRITE_WHOLE_TAP;
    bool is_spoilt = all(bvec2(is_whole, texsprite_may_have_halo(texel, alpha_mode)));
    corner = mix(corner + 1, TEXSPRITE_WHOLE_TAP, mix(corner == TEXSPRITE_LAST_CORNER, !is_spoilt, is_whole));
    return texsprite_premultiplied(texel, alpha_mode) * mix(fetch.weight, 0.0, is_spoilt);
}

// Turns a sample of a compressed image, or of one of the host's, into what the RGBA atlas would have given.
vec4 texsprite_as_in_atlas(TexspriteImageRecord image, vec4 texel) {
    uint content = texsprite_style(image).content;
    TexspriteOrmFactors factors = texsprite_unpack_orm_factors(texsprite_unpack_image_page(image.page).page);
    texel.gb *= vec2(factors.roughness, factors.metalness) / 255.0;
    if (texsprite_has(TEXSPRITE_FEATURE_NORMALS) && content != TEXSPRITE_IMAGE_CONTENT_VALUES) {
        vec3 normal = (texel.rgb * 255.0 - 128.0) / 127.0;
        // A map with two channels leaves blue empty.
        normal.xy *= inversesqrt(mix(max(dot(normal.xy, normal.xy), 1.0), dot(normal, normal), normal.z > 0.0));
        normal.y = mix(normal.y, -normal.y, content == TEXSPRITE_IMAGE_CONTENT_NORMALS_WITH_GREEN_DOWN);
        texel = vec4(TEXSPRITE_NORMAL_ZERO + normal.xy * (1.0 - TEXSPRITE_NORMAL_ZERO), 0.0, 1.0);
    }
    return texel;
}

// As texsprite_sample_atlas, for a compressed image or one of the host's.
vec4 texsprite_sample_by_levels(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps) {
    vec4 sum = vec4(0.0);
    float width = exp2(taps.lod);
    bool is_done = false;
    if (any(bvec2(texsprite_is_from(image, TEXSPRITE_IMAGE_SOURCE_HOST) && texsprite_is_well_inside(taps, width),
                  texsprite_is_from(image, TEXSPRITE_IMAGE_SOURCE_COMPRESSED) && !TEXSPRITE_LAVAPIPE && texsprite_suits_sampler(image, taps, width)))) {
        vec4 texel = texsprite_fetch_filtered(layer, image, taps, width);
        is_done = !texsprite_may_have_halo(texel, texsprite_style(image).alpha);
        sum = texsprite_premultiplied(texel, texsprite_style(image).alpha) * float(is_done);
    }
    if (!is_done) {
        // One loop makes all the fetches of all the taps, which needs fewer registers than two.
        int corner = TEXSPRITE_WHOLE_TAP;
        for (int number = 0; number < 2 * int(TEXSPRITE_MAX_TAPS);) {
            TexspriteTap tap = texsprite_numbered_tap(taps, number);
            vec4 part = texsprite_fetch_part(layer, image, taps, int(taps.lod) + int(tap.coarse), taps.center + taps.step * tap.along, corner);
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
vec4 texsprite_sharpen_alpha(vec4 texel, TexspriteTaps taps) {
    float pixels_per_texel = inversesqrt(dot(taps.step, taps.step) * taps.count * taps.count + 1e-12);
    float steepening = max(TEXSPRITE_DISTANCE_FIELD_TEXELS * pixels_per_texel, 1.0);
    return texel * (clamp((texel.a - 0.5) * steepening + 0.5, 0.0, 1.0) / max(texel.a, 1e-6));
}

// The premultiplied mean of a flat image over a footprint. `taps` was planned for the image.
vec4 texsprite_sample(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps) {
    vec4 texel;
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
