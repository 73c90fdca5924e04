// Generated from texsprite/atlases.glsl by `cargo run -p generate-shaders`. Do not edit.
// Samples of the store's atlases, through their descriptors or through the host's functions.
#ifndef TEXSPRITE_ATLASES_HLSLI
#define TEXSPRITE_ATLASES_HLSLI

#include "store.hlsli"
#include "abi/patterns.hlsli"

// With TEXSPRITE_CUSTOM_ATLASES, the host samples them: as textureLod and textureGrad do, with the store's sampler. `atlas`
// counts the store's image views, and is 0 without TEXSPRITE_COMPRESSED_PATTERNS. With that, neighbouring pixels may ask for
// different ones.
float4 texsprite_custom_atlas_lod(uint atlas, float3 uv, float level);
float4 texsprite_custom_atlas_grad(uint atlas, float3 uv, float2 dx, float2 dy);

#ifndef TEXSPRITE_CUSTOM_ATLASES
TEXSPRITE_SAMPLER_2D_ARRAY(texsprite_atlas, texsprite_atlas_sampler, TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_ATLAS));
#ifdef TEXSPRITE_COMPRESSED_PATTERNS
// Indexing an array of them would need a device feature.
TEXSPRITE_SAMPLER_2D_ARRAY(texsprite_bc1_atlas, texsprite_bc1_atlas_sampler, TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC1));
TEXSPRITE_SAMPLER_2D_ARRAY(texsprite_bc1_srgb_atlas, texsprite_bc1_srgb_atlas_sampler, TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC1_SRGB));
TEXSPRITE_SAMPLER_2D_ARRAY(texsprite_bc3_atlas, texsprite_bc3_atlas_sampler, TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC3));
TEXSPRITE_SAMPLER_2D_ARRAY(texsprite_bc3_srgb_atlas, texsprite_bc3_srgb_atlas_sampler, TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC3_SRGB));
TEXSPRITE_SAMPLER_2D_ARRAY(texsprite_bc4_atlas, texsprite_bc4_atlas_sampler, TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC4));
TEXSPRITE_SAMPLER_2D_ARRAY(texsprite_bc5_atlas, texsprite_bc5_atlas_sampler, TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC5));
TEXSPRITE_SAMPLER_2D_ARRAY(texsprite_bc7_atlas, texsprite_bc7_atlas_sampler, TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC7));
TEXSPRITE_SAMPLER_2D_ARRAY(texsprite_bc7_srgb_atlas, texsprite_bc7_srgb_atlas_sampler, TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC7_SRGB));

float4 texsprite_custom_atlas_lod(uint atlas, float3 uv, float level) {
    float4 texel;
    switch (atlas) {
    case TEXSPRITE_ATLAS_FORMAT_BC1: texel = TEXSPRITE_SAMPLE_LEVEL(texsprite_bc1_atlas, texsprite_bc1_atlas_sampler, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC1_SRGB: texel = TEXSPRITE_SAMPLE_LEVEL(texsprite_bc1_srgb_atlas, texsprite_bc1_srgb_atlas_sampler, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC3: texel = TEXSPRITE_SAMPLE_LEVEL(texsprite_bc3_atlas, texsprite_bc3_atlas_sampler, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC3_SRGB: texel = TEXSPRITE_SAMPLE_LEVEL(texsprite_bc3_srgb_atlas, texsprite_bc3_srgb_atlas_sampler, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC4: texel = TEXSPRITE_SAMPLE_LEVEL(texsprite_bc4_atlas, texsprite_bc4_atlas_sampler, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC5: texel = TEXSPRITE_SAMPLE_LEVEL(texsprite_bc5_atlas, texsprite_bc5_atlas_sampler, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC7: texel = TEXSPRITE_SAMPLE_LEVEL(texsprite_bc7_atlas, texsprite_bc7_atlas_sampler, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC7_SRGB: texel = TEXSPRITE_SAMPLE_LEVEL(texsprite_bc7_srgb_atlas, texsprite_bc7_srgb_atlas_sampler, uv, level); break;
    default: texel = TEXSPRITE_SAMPLE_LEVEL(texsprite_atlas, texsprite_atlas_sampler, uv, level); break;
    }
    return texel;
}

float4 texsprite_custom_atlas_grad(uint atlas, float3 uv, float2 dx, float2 dy) {
    float4 texel;
    switch (atlas) {
    case TEXSPRITE_ATLAS_FORMAT_BC1: texel = TEXSPRITE_SAMPLE_GRAD(texsprite_bc1_atlas, texsprite_bc1_atlas_sampler, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC1_SRGB: texel = TEXSPRITE_SAMPLE_GRAD(texsprite_bc1_srgb_atlas, texsprite_bc1_srgb_atlas_sampler, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC3: texel = TEXSPRITE_SAMPLE_GRAD(texsprite_bc3_atlas, texsprite_bc3_atlas_sampler, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC3_SRGB: texel = TEXSPRITE_SAMPLE_GRAD(texsprite_bc3_srgb_atlas, texsprite_bc3_srgb_atlas_sampler, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC4: texel = TEXSPRITE_SAMPLE_GRAD(texsprite_bc4_atlas, texsprite_bc4_atlas_sampler, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC5: texel = TEXSPRITE_SAMPLE_GRAD(texsprite_bc5_atlas, texsprite_bc5_atlas_sampler, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC7: texel = TEXSPRITE_SAMPLE_GRAD(texsprite_bc7_atlas, texsprite_bc7_atlas_sampler, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC7_SRGB: texel = TEXSPRITE_SAMPLE_GRAD(texsprite_bc7_srgb_atlas, texsprite_bc7_srgb_atlas_sampler, uv, dx, dy); break;
    default: texel = TEXSPRITE_SAMPLE_GRAD(texsprite_atlas, texsprite_atlas_sampler, uv, dx, dy); break;
    }
    return texel;
}
#else
float4 texsprite_custom_atlas_lod(uint atlas, float3 uv, float level) { return TEXSPRITE_SAMPLE_LEVEL(texsprite_atlas, texsprite_atlas_sampler, uv, level); }
float4 texsprite_custom_atlas_grad(uint atlas, float3 uv, float2 dx, float2 dy) { return TEXSPRITE_SAMPLE_GRAD(texsprite_atlas, texsprite_atlas_sampler, uv, dx, dy); }
#endif
#endif

// The RGBA atlas has functions of its own, so that a compiler that does not optimize leaves no switch in them.
float4 texsprite_rgba_atlas_lod(float3 uv, float level) {
#ifdef TEXSPRITE_CUSTOM_ATLASES
    return texsprite_custom_atlas_lod(TEXSPRITE_ATLAS_FORMAT_RGBA, uv, level);
#else
    return TEXSPRITE_SAMPLE_LEVEL(texsprite_atlas, texsprite_atlas_sampler, uv, level);
#endif
}

float4 texsprite_rgba_atlas_grad(float3 uv, float2 dx, float2 dy) {
#ifdef TEXSPRITE_CUSTOM_ATLASES
    return texsprite_custom_atlas_grad(TEXSPRITE_ATLAS_FORMAT_RGBA, uv, dx, dy);
#else
    return TEXSPRITE_SAMPLE_GRAD(texsprite_atlas, texsprite_atlas_sampler, uv, dx, dy);
#endif
}

#endif
