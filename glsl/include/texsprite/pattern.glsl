// Filtered sampling of a pattern in the atlas (section 8 of the report). Well inside the pattern, one fetch with the
// sampler's own filter does it. Near its edge the shader makes the taps, and keeps each within the pattern.
// src/gpu/atlas_layout.rs says where the MIP levels lie.
#ifndef TEXSPRITE_PATTERN_GLSL
#define TEXSPRITE_PATTERN_GLSL

#include "taps.glsl"

// A sampler may approximate the footprint. It is trusted to read a level that is at most this much coarser than asked,
const float TEXSPRITE_SAMPLER_LOD_ERROR = 0.5;
// and to read at most this many of the asked level's texels beyond twice the footprint's length.
const float TEXSPRITE_SAMPLER_MARGIN = 3.0;

float texsprite_last_chained(TexspriteImageRecord image) {
    return mix(float(int(texsprite_unpack_image_levels(image.levels).last_chained)), 0.0, TEXSPRITE_LAVAPIPE);
}

// One coordinate of a bilinear tap, in the texels of a level that are `scale` times as many as those of level 0. The tap
// then reads only texels that lie wholly in `window`.
float texsprite_clamp_tap(float at, vec2 window, float size, float scale) {
    float first = 0.0;
    float end = ceil(size * scale);
    if (texsprite_has(TEXSPRITE_FEATURE_REGIONS)) {
        first = ceil(window.x * scale);
        end = mix(floor(window.y * scale), end, window.y == size);
    }
    return min(max(at * scale, first + 0.5), end - 0.5);
}

// A bilinear tap in one level, `along` steps from the footprint's centre. `chained` says that it is in the atlas's own chain.
vec4 texsprite_tap(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps, int level, bool chained, float along) {
    vec2 size = vec2(ivec2(texsprite_pair(taps.size)));
    vec4 window = texsprite_window(taps);
    float scale = texsprite_power_of_two(-level);
    float x = texsprite_clamp_tap(taps.center.x + taps.step.x * along, window.xz, size.x, scale);
    float y = texsprite_clamp_tap(taps.center.y + taps.step.y * along, window.yw, size.y, scale);

    float growth = mix(texsprite_power_of_two(level), 1.0, TEXSPRITE_LAVAPIPE);
    y = mix(y + ceil(size.y * scale) + (float(TEXSPRITE_MAX_IMAGE_LEVEL) - float(level)), y * growth, chained);
    x = mix(x + size.x, x * growth, chained);
    vec2 uv = (vec2(ivec2(texsprite_pair(image.corner))) + vec2(x, y)) * layer.texel_size;
    float atlas_level = mix(0.0, float(level), chained && !TEXSPRITE_LAVAPIPE);
    return textureLod(texsprite_atlas, vec3(uv, int(texsprite_unpack_image_page(image.page).page)), atlas_level);
}

// Whether all that the sampler would read belongs to the image. `width` is that of a texel of the level that it is asked for.
bool texsprite_suits_sampler(TexspriteImageRecord image, TexspriteTaps taps, float width) {
    vec4 window = texsprite_window(taps);
    vec2 room = min(taps.center - window.xy, window.zw - taps.center) - abs(taps.step) * taps.count;
    return all(bvec3(min(room.x, room.y) > TEXSPRITE_SAMPLER_MARGIN * width,
                     taps.lod + TEXSPRITE_SAMPLER_LOD_ERROR <= texsprite_last_chained(image),
                     TEXSPRITE_SAMPLER_ANISOTROPY || taps.count == 1.0));
}

// The premultiplied mean of an image over a footprint. `taps` was planned for the image's size.
vec4 texsprite_sample(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps) {
    vec4 sum = vec4(0.0);
    float width = exp2(taps.lod);
    if (!TEXSPRITE_LAVAPIPE && texsprite_suits_sampler(image, taps, width)) {
        vec3 uv = vec3((vec2(ivec2(texsprite_pair(image.corner))) + taps.center) * layer.texel_size, int(texsprite_unpack_image_page(image.page).page));
        if (TEXSPRITE_SAMPLER_ANISOTROPY) {
            float scale = width * inversesqrt(dot(taps.step, taps.step));
            vec2 minor = taps.step * scale;
            vec2 major = taps.step * mix(taps.count, scale, taps.count == 1.0);
            sum = textureGrad(texsprite_atlas, uv, major * layer.texel_size, vec2(-minor.y, minor.x) * layer.texel_size);
        } else {
            sum = textureLod(texsprite_atlas, uv, taps.lod);
        }
    } else {
        // One loop runs over the taps of the finer level, and then over those of the coarser.
        float last_chained = texsprite_last_chained(image);
        bvec2 chained = bvec2(taps.lod < last_chained + 1.0, taps.lod < last_chained);
        // It has two ways out, since lavapipe may spoil the sum of a pixel that takes the only one before its neighbours.
        for (int tap = 0; tap < 2 * int(TEXSPRITE_MAX_TAPS); tap++) {
            bool coarse = float(tap) >= taps.count;
            float along = float(tap) + 0.5 - mix(0.5, 1.5, coarse) * taps.count;
            vec4 texel = texsprite_tap(layer, image, taps, int(taps.lod) + int(coarse), mix(chained.x, chained.y, coarse), along);
            sum += texel * mix(1.0 - fract(taps.lod), fract(taps.lod), coarse);
            if (float(tap + 1) >= texsprite_total_taps(taps)) {
                break;
            }
        }
        sum /= taps.count;
    }
    return sum;
}

#endif
