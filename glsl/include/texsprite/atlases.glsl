// Samples of the store's atlases, through their descriptors or through the host's functions.
#ifndef TEXSPRITE_ATLASES_GLSL
#define TEXSPRITE_ATLASES_GLSL

#include "store.glsl"
#include "abi/patterns.glsl"

// With TEXSPRITE_CUSTOM_ATLASES, the host samples them: as textureLod and textureGrad do, with the store's sampler. `atlas`
// counts the store's image views, and is 0 without TEXSPRITE_COMPRESSED_PATTERNS. With that, neighbouring pixels may ask for
// different ones.
vec4 texsprite_custom_atlas_lod(uint atlas, vec3 uv, float level);
vec4 texsprite_custom_atlas_grad(uint atlas, vec3 uv, vec2 dx, vec2 dy);

#ifndef TEXSPRITE_CUSTOM_ATLASES
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_ATLAS)) uniform sampler2DArray texsprite_atlas;
#ifdef TEXSPRITE_COMPRESSED_PATTERNS
// Indexing an array of them would need a device feature.
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC1)) uniform sampler2DArray texsprite_bc1_atlas;
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC1_SRGB)) uniform sampler2DArray texsprite_bc1_srgb_atlas;
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC3)) uniform sampler2DArray texsprite_bc3_atlas;
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC3_SRGB)) uniform sampler2DArray texsprite_bc3_srgb_atlas;
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC4)) uniform sampler2DArray texsprite_bc4_atlas;
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC5)) uniform sampler2DArray texsprite_bc5_atlas;
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC7)) uniform sampler2DArray texsprite_bc7_atlas;
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS + TEXSPRITE_ATLAS_FORMAT_BC7_SRGB)) uniform sampler2DArray texsprite_bc7_srgb_atlas;

vec4 texsprite_custom_atlas_lod(uint atlas, vec3 uv, float level) {
    vec4 texel;
    switch (atlas) {
    case TEXSPRITE_ATLAS_FORMAT_BC1: texel = textureLod(texsprite_bc1_atlas, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC1_SRGB: texel = textureLod(texsprite_bc1_srgb_atlas, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC3: texel = textureLod(texsprite_bc3_atlas, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC3_SRGB: texel = textureLod(texsprite_bc3_srgb_atlas, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC4: texel = textureLod(texsprite_bc4_atlas, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC5: texel = textureLod(texsprite_bc5_atlas, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC7: texel = textureLod(texsprite_bc7_atlas, uv, level); break;
    case TEXSPRITE_ATLAS_FORMAT_BC7_SRGB: texel = textureLod(texsprite_bc7_srgb_atlas, uv, level); break;
    default: texel = textureLod(texsprite_atlas, uv, level); break;
    }
    return texel;
}

vec4 texsprite_custom_atlas_grad(uint atlas, vec3 uv, vec2 dx, vec2 dy) {
    vec4 texel;
    switch (atlas) {
    case TEXSPRITE_ATLAS_FORMAT_BC1: texel = textureGrad(texsprite_bc1_atlas, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC1_SRGB: texel = textureGrad(texsprite_bc1_srgb_atlas, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC3: texel = textureGrad(texsprite_bc3_atlas, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC3_SRGB: texel = textureGrad(texsprite_bc3_srgb_atlas, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC4: texel = textureGrad(texsprite_bc4_atlas, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC5: texel = textureGrad(texsprite_bc5_atlas, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC7: texel = textureGrad(texsprite_bc7_atlas, uv, dx, dy); break;
    case TEXSPRITE_ATLAS_FORMAT_BC7_SRGB: texel = textureGrad(texsprite_bc7_srgb_atlas, uv, dx, dy); break;
    default: texel = textureGrad(texsprite_atlas, uv, dx, dy); break;
    }
    return texel;
}
#else
vec4 texsprite_custom_atlas_lod(uint atlas, vec3 uv, float level) { return textureLod(texsprite_atlas, uv, level); }
vec4 texsprite_custom_atlas_grad(uint atlas, vec3 uv, vec2 dx, vec2 dy) { return textureGrad(texsprite_atlas, uv, dx, dy); }
#endif
#endif

// The RGBA atlas has functions of its own, so that a compiler that does not optimize leaves no switch in them.
vec4 texsprite_rgba_atlas_lod(vec3 uv, float level) {
#ifdef TEXSPRITE_CUSTOM_ATLASES
    return texsprite_custom_atlas_lod(TEXSPRITE_ATLAS_FORMAT_RGBA, uv, level);
#else
    return textureLod(texsprite_atlas, uv, level);
#endif
}

vec4 texsprite_rgba_atlas_grad(vec3 uv, vec2 dx, vec2 dy) {
#ifdef TEXSPRITE_CUSTOM_ATLASES
    return texsprite_custom_atlas_grad(TEXSPRITE_ATLAS_FORMAT_RGBA, uv, dx, dy);
#else
    return textureGrad(texsprite_atlas, uv, dx, dy);
#endif
}

#endif
