// Generated from texsprite/maps.glsl by `cargo run -p generate-shaders`. Do not edit.
// The images of a sprite's pattern: its colour, whose alpha masks the others, and its maps.
#ifndef TEXSPRITE_MAPS_HLSLI
#define TEXSPRITE_MAPS_HLSLI

#include "custom.hlsli"
#include "ink.hlsli"
#include "parallax.hlsli"
#include "sampling.hlsli"
#include "volume.hlsli"

// The address of the sprite's colour image.
uint texsprite_first_image(TexspriteLayer layer, TexspriteSprite sprite) {
    return layer.patterns + TEXSPRITE_PATTERN_QUADS * texsprite_unpack_sprite_pattern(sprite.pattern).index;
}

float texsprite_strength(TexspriteImageRecord image) {
    return texsprite_unpack_half2x16(texsprite_unpack_image_page(image.page).strength).x;
}

float texsprite_color_strength(TexspriteImageRecord image) {
    return TEXSPRITE_SELECT(1.0f, texsprite_strength(image), texsprite_has(TEXSPRITE_FEATURE_COLOR_STRENGTH));
}

// Moves a footprint to where the eye sees the pattern, if that has heights. Its colour is `image`, at `address`.
void texsprite_apply_parallax(TexspriteLayer layer, uint address, TexspriteImageRecord image, TexspriteSprite sprite, inout TexspriteFootprint footprint) {
    if (texsprite_has(TEXSPRITE_FEATURE_PARALLAX) && ((texsprite_image_flags(image) & TEXSPRITE_IMAGE_FLAG_HEIGHTS) != 0u)) {
        TexspriteImageRecord heights = texsprite_image(address + TEXSPRITE_HEIGHTS_QUAD);
        float surface_height = texsprite_read_pattern_record(address + TEXSPRITE_SETTINGS_QUAD).surface_height;
        footprint.at.xy += texsprite_parallax(layer, heights, texsprite_strength(heights), surface_height, sprite.parallax * sprite.tiling, footprint);
    }
}

// The premultiplied mean over a footprint of a pattern's colour, which is `image`, at `address`. It may be 3D.
float4 texsprite_color_texel(TexspriteLayer layer, uint address, TexspriteImageRecord image, TexspriteFootprint footprint) {
    float4 texel;
    if (texsprite_is_volume(image)) {
        texel = texsprite_sample_volume(layer, address, image, footprint);
    } else {
        texel = texsprite_sample(layer, image, texsprite_plan_taps(image, footprint));
    }
    return texel;
}

// The unit vector along the surface in which a coordinate with this gradient rises.
float3 texsprite_tangent(float3 gradient, float3 normal) {
    float3 along = gradient - normal * dot(gradient, normal);
    return along * rsqrt(dot(along, along) + 1e-36f);
}

// Adds a texel of the normal map to `ink`. `tangents` are those along the pattern's x and y.
// `replaces` is 1 if it hides the normals below it, and 0 if gradients add up.
void texsprite_add_normal(float3 texel, float strength, TexspriteHalf2x3 tangents, float weight, float replaces, inout TexspriteInk ink) {
    float2 normal_xy = texel.xy / (1.0f - TEXSPRITE_NORMAL_ZERO) - TEXSPRITE_NORMAL_ZERO / (1.0f - TEXSPRITE_NORMAL_ZERO);
    float2 slope = normal_xy * (-strength * weight * texsprite_slope_scale(normal_xy));
    float2x3 directions = texsprite_widen(tangents);
    ink.gradient.xyz = ink.gradient.xyz + directions[0] * slope.x + directions[1] * slope.y;
    ink.gradient.w += min(abs(strength), 1.0f) * weight * replaces;
    ink.variance += texel.z * strength * (strength * weight);
}

#endif
