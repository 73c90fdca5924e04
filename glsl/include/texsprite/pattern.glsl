// Filtered sampling of an image in the RGBA atlas (section 8 of the report). Well inside the pattern, one fetch with the
// sampler's own filter does it. Near its edge the shader makes the taps, and keeps each within the pattern.
// src/gpu/patterns/pieces.rs says where the MIP levels lie.
#ifndef TEXSPRITE_PATTERN_GLSL
#define TEXSPRITE_PATTERN_GLSL

#include "atlases.glsl"
#include "taps.glsl"

// A sampler may approximate the footprint. It is trusted to read a level that is at most this much coarser than asked,
const float TEXSPRITE_SAMPLER_LOD_ERROR = 0.5;
// and to read at most this many of the asked level's texels beyond twice the footprint's length.
const float TEXSPRITE_SAMPLER_MARGIN = 3.0;

float texsprite_last_chained(TexspriteImageRecord image) {
    return mix(float(int(texsprite_unpack_image_levels(image.levels).last_chained)), 0.0, TEXSPRITE_LAVAPIPE);
}

// A bilinear tap that lies across a seam between tiles is mixed from a fetch on each side, so from up to four. Bit 0 of a
// `side` says that the fetch is across the seam along x, and bit 1 along y.
struct TexspriteSeams {
    // The seams that the tap lies across, in the same bits.
    uint crossed;
    // That of the fetch.
    float weight;
};

// The next side that a tap needs, or 0 once it is complete.
uint texsprite_next_side(uint side, TexspriteSeams seams) {
    return (side - seams.crossed) & seams.crossed;
}

// One coordinate of a fetch, in the texels of a level that are `scale` times as many as those of level 0. The fetch then
// reads only texels that lie wholly in `window`. `axis` is this coordinate's bit of `side`.
float texsprite_place_tap(float at, vec2 window, float size, float scale, bool tiled, uint axis, uint side, inout TexspriteSeams seams) {
    float first = 0.0;
    float end = ceil(size * scale);
    if (texsprite_has(TEXSPRITE_FEATURE_REGIONS)) {
        first = ceil(window.x * scale);
        end = mix(floor(window.y * scale), end, window.y == size);
    }
    float period = window.y - window.x;
    if (texsprite_has(TEXSPRITE_FEATURE_TILING)) {
        at -= period * mix(0.0, floor((at - window.x) / period), tiled);
    }
    at *= scale;
    float inner = min(max(at, first + 0.5), end - 0.5);
    if (texsprite_has(TEXSPRITE_FEATURE_TILING)) {
        // The fraction of the way from the last texel's centre to that of the first in the next tile. A texel that overhangs
        // the image counts as whole.
        float beyond = mix(0.0, abs(at - inner) / max(period * scale - (end - first - 1.0), 1.0), tiled);
        bool is_across = (side & axis) != 0u;
        seams.crossed |= mix(0u, axis, beyond > 0.0);
        seams.weight *= mix(1.0 - beyond, beyond, is_across);
        inner = mix(inner, first + end - inner, is_across);
    }
    return inner;
}

// One side of a bilinear tap in one level, `along` steps from the footprint's centre. `chained` says that it is in the
// atlas's own chain.
vec4 texsprite_tap(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps, int level, bool chained, float along, inout uint side) {
    vec2 size = vec2(ivec2(texsprite_pair(taps.size)));
    vec4 window = texsprite_window(taps);
    float scale = texsprite_power_of_two(-level);
    TexspriteSeams seams = TexspriteSeams(0u, 1.0);
    float x = texsprite_place_tap(taps.center.x + taps.step.x * along, window.xz, size.x, scale, texsprite_tiled(taps).x, 1u, side, seams);
    float y = texsprite_place_tap(taps.center.y + taps.step.y * along, window.yw, size.y, scale, texsprite_tiled(taps).y, 2u, side, seams);
    side = texsprite_next_side(side, seams);

    int atlas_level = mix(0, level, chained && !TEXSPRITE_LAVAPIPE);
    vec2 beside = vec2(size.x, ceil(size.y * scale) + float(int(TEXSPRITE_MAX_IMAGE_LEVEL) - level));
    vec2 in_image = vec2(x, y) * texsprite_power_of_two(atlas_level) + mix(beside, vec2(0.0), bvec2(chained));
    vec2 uv = (vec2(ivec2(texsprite_pair(image.location))) + in_image) * layer.texel_size;
    return texsprite_rgba_atlas_lod(vec3(uv, int(texsprite_unpack_image_page(image.page).page)), float(atlas_level)) * seams.weight;
}

// Whether all that a sampler would read lies in the window. `width` is that of a texel of the level that it is asked for.
bool texsprite_is_well_inside(TexspriteTaps taps, float width) {
    vec4 window = texsprite_window(taps);
    vec2 room = min(taps.center - window.xy, window.zw - taps.center) - abs(taps.step) * taps.count;
    return all(bvec2(min(room.x, room.y) > TEXSPRITE_SAMPLER_MARGIN * width, TEXSPRITE_SAMPLER_ANISOTROPY || taps.count == 1.0));
}

// Whether the levels that it would read are in the atlas's own chain as well.
bool texsprite_suits_sampler(TexspriteImageRecord image, TexspriteTaps taps, float width) {
    return all(bvec2(texsprite_is_well_inside(taps, width), taps.lod + TEXSPRITE_SAMPLER_LOD_ERROR <= texsprite_last_chained(image)));
}

// The gradients, in texels, with which an anisotropic sampler does what the taps would.
mat2 texsprite_sampler_gradients(TexspriteTaps taps, float width) {
    float scale = width * inversesqrt(dot(taps.step, taps.step));
    vec2 minor = taps.step * scale;
    return mat2(taps.step * mix(taps.count, scale, taps.count == 1.0), vec2(-minor.y, minor.x));
}

// Taps are numbered through the finer level, and then through the coarser.
struct TexspriteTap {
    bool coarse;
    // In steps from the footprint's centre.
    float along;
};

TexspriteTap texsprite_numbered_tap(TexspriteTaps taps, int number) {
    bool coarse = float(number) >= taps.count;
    return TexspriteTap(coarse, float(number) + 0.5 - mix(0.5, 1.5, coarse) * taps.count);
}

// That of the tap's level. Computing it before the fetch would take a register.
float texsprite_tap_weight(TexspriteTaps taps, TexspriteTap tap) {
    return mix(1.0 - fract(taps.lod), fract(taps.lod), tap.coarse);
}

// The premultiplied mean of an image over a footprint. `taps` was planned for the image's size.
vec4 texsprite_sample_atlas(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps) {
    vec4 sum = vec4(0.0);
    float width = exp2(taps.lod);
    if (!TEXSPRITE_LAVAPIPE && texsprite_suits_sampler(image, taps, width)) {
        vec3 uv = vec3((vec2(ivec2(texsprite_pair(image.location))) + taps.center) * layer.texel_size, int(texsprite_unpack_image_page(image.page).page));
        if (TEXSPRITE_SAMPLER_ANISOTROPY) {
            mat2 gradients = texsprite_sampler_gradients(taps, width);
            sum = texsprite_rgba_atlas_grad(uv, gradients[0] * layer.texel_size, gradients[1] * layer.texel_size);
        } else {
            sum = texsprite_rgba_atlas_lod(uv, taps.lod);
        }
    } else {
        float last_chained = texsprite_last_chained(image);
        bvec2 chained = bvec2(taps.lod < last_chained + 1.0, taps.lod < last_chained);
        // It has two ways out, since lavapipe may spoil the sum of a pixel that takes the only one before its neighbours.
        uint side = 0u;
        for (int number = 0; number < 2 * int(TEXSPRITE_MAX_TAPS); number++) {
            TexspriteTap tap = texsprite_numbered_tap(taps, number);
            vec4 texel = texsprite_tap(layer, image, taps, int(taps.lod) + int(tap.coarse), mix(chained.x, chained.y, tap.coarse), tap.along, side);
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
