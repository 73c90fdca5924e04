// Filtered sampling of a pattern in the atlas, with explicit gradients (section 8 of the report).
// The shader picks the MIP levels itself: src/gpu/atlas_layout.rs says why, and where they lie.
#ifndef TEXSPRITE_PATTERN_GLSL
#define TEXSPRITE_PATTERN_GLSL

#include "taps.glsl"

// The sampler's anisotropic footprint is up to the device, so it is used only this many texels inside a pattern's edge.
const int TEXSPRITE_SAMPLER_MARGIN = 4;

// The texture coordinates for a bilinear tap at `at`, which is in texels of level 0. The tap reads only the given level,
// and in it only texels that lie wholly in the window.
vec2 texsprite_tap_uv(TexspriteLayer layer, TexspriteWindow window, int level, vec2 at) {
    ivec2 size = window.size;
    ivec2 corner = window.corner + (level > 0 ? ivec2(size.x, size.y - (size.y >> (level - 1)) + level - 1) : ivec2(0));
    vec2 first = vec2(0.5);
    vec2 last = vec2((size - 1) >> level) + 0.5;
    if (texsprite_has(TEXSPRITE_FEATURE_REGIONS)) {
        first += vec2((window.low + (1 << level) - 1) >> level);
        last = mix(vec2(window.high >> level) - 0.5, last, equal(window.high, size));
    }
    return (vec2(corner) + clamp(at * texsprite_power_of_two(-level), first, last)) * layer.texel_size;
}

// The premultiplied mean of an image's `region` over a footprint. Nothing outside the region is read. The parameters
// are those of texsprite_plan_taps.
vec4 texsprite_sample(TexspriteLayer layer, TexspriteImageRecord image, vec4 region, vec2 at, vec2 dx, vec2 dy, float importance) {
    TexspriteTaps taps = texsprite_plan_taps(image, region, at, dx, dy, importance);
    float page = float(int(texsprite_unpack_image_page(image.page).page));

    if (TEXSPRITE_SAMPLER_ANISOTROPY && taps.per_level > 1.0
        && all(greaterThan(0.5 * taps.region_size - abs(taps.center - taps.region_center),
                           abs(taps.axis) * taps.major + float(TEXSPRITE_SAMPLER_MARGIN << taps.level)))) {
        vec2 along = taps.axis * taps.major * layer.texel_size / float(1 << taps.level);
        vec2 across = vec2(-taps.axis.y, taps.axis.x) * layer.texel_size;
        vec3 fine = vec3(texsprite_tap_uv(layer, taps.window, taps.level, taps.center), page);
        vec4 color = textureGrad(texsprite_atlas, fine, along, across);
        if (taps.coarse_weight > 0.0) {
            vec3 coarse = vec3(texsprite_tap_uv(layer, taps.window, taps.level + 1, taps.center), page);
            color = mix(color, textureGrad(texsprite_atlas, coarse, 0.5 * along, across), taps.coarse_weight);
        }
        return color;
    }

    // One loop runs over the taps of the finer level, and then over those of the coarser.
    vec2 first = taps.center - taps.axis * (0.5 * (taps.major - taps.spacing));
    vec4 sum = vec4(0.0);
    float tap = 0.0;
    do {
        bool coarse = tap >= taps.per_level;
        vec2 along = first + taps.axis * (taps.spacing * (coarse ? tap - taps.per_level : tap));
        vec2 uv = texsprite_tap_uv(layer, taps.window, taps.level + int(coarse), along);
        sum += textureLod(texsprite_atlas, vec3(uv, page), 0.0) * (coarse ? taps.coarse_weight : 1.0 - taps.coarse_weight);
    } while (++tap < taps.total);
    return sum / taps.per_level;
}

#endif
