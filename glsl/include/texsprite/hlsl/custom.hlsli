// Generated from texsprite/custom.glsl by `cargo run -p generate-shaders`. Do not edit.
// Where a host's own code goes in. Define the macro before the include, and the functions after it.
// docs/custom-shaders.md has an example of each.
#ifndef TEXSPRITE_CUSTOM_HLSLI
#define TEXSPRITE_CUSTOM_HLSLI

#include "types.hlsli"

// A sprite at one pixel.
struct TexspriteSprite {
    // The point in the pattern, which spans -1 to 1 with y up and z out of the surface, and its
    // change over one pixel.
    float3 at;
    float3 dx;
    float3 dy;
    // Premultiplied, with the fades in it.
    float4 tint;
    // The fraction of the pixel that lies within the sprite's outline.
    float coverage;
    uint tag;

    // The rest is internal. The coverage along each axis, and the centre of the covered part of the pixel.
    float3 covered;
    float3 middle;
    // The tint is the product of these two. The first is half floats, which take fewer registers.
    uint2 packed_tint;
    float visibility;
    // The gradients of `at` in the rest pose.
    float3x3 rows;
    float4 region;
    float2 tiling;
    // The change of `at` along the ray to the eye, as it rises by half the shorter side of the pattern.
    float2 parallax;
    // A TexspriteSpritePattern.
    uint pattern;
    // The tree's averages may replace it only for points that have a bit of this mask, and are no further than this.
    uint averaged_mask;
    float averaged_distance;
};

// For sprites with Projector::Custom: from a point of the sprite's box to one of its pattern. Both
// span -1 to 1. The library differentiates it, and shows nothing where the result is outside.
float3 texsprite_custom_project(float3 at, float4 parameters, uint tag);

// For layers with Blend::Custom: takes in one sprite, from the top one down. `state` starts at zero.
// `color` is premultiplied, with tint and coverage in it. Returns whether to go on to those below.
bool texsprite_custom_blend(inout float4x4 state, TexspriteSprite sprite, float4 color);
// Then this is called once, also where there was no sprite.
void texsprite_custom_apply(float4x4 state, inout TexspriteMaterial material);

// For patterns with a HostTexture: the texture of this number at `uv`, which spans 0 to 1 from its top left. `dx` and `dy`
// are as for textureGrad. Colour and emission must be linear, as an sRGB format gives them. Neighbouring pixels may ask for
// different textures, so an index needs nonuniformEXT, and the function must take no derivatives.
float4 texsprite_custom_texture(uint number, float2 uv, float2 dx, float2 dy);

#ifndef TEXSPRITE_CUSTOM_TEXTURES
float4 texsprite_custom_texture(uint number, float2 uv, float2 dx, float2 dy) { return (float4)0.0f; }
#endif

#ifndef TEXSPRITE_CUSTOM_PROJECTOR
float3 texsprite_custom_project(float3 at, float4 parameters, uint tag) { return at; }
#endif

#ifndef TEXSPRITE_CUSTOM_BLEND
bool texsprite_custom_blend(inout float4x4 state, TexspriteSprite sprite, float4 color) { return false; }
void texsprite_custom_apply(float4x4 state, inout TexspriteMaterial material) {}
#endif

#endif
