// Generated from texsprite/cache_set.glsl by `cargo run -p generate-shaders`. Do not edit.
// The descriptor set of a gpu::SurfaceCache.
#ifndef TEXSPRITE_CACHE_SET_HLSLI
#define TEXSPRITE_CACHE_SET_HLSLI

#include "abi/store.hlsli"
#include "abi/version.hlsli"
#include "abi/cache.hlsli"

#ifndef TEXSPRITE_CACHE_SET
#define TEXSPRITE_CACHE_SET 1
#endif
// The first of its bindings. Define it only for a descriptor set of your own: see SurfaceCache::layout_bindings.
#ifndef TEXSPRITE_CACHE_BINDING
#define TEXSPRITE_CACHE_BINDING 0
#endif

[[vk::binding(int(uint(TEXSPRITE_CACHE_BINDING) + TEXSPRITE_CACHE_BINDING_CONSTANTS), int(TEXSPRITE_CACHE_SET))]] StructuredBuffer<TexspriteCacheConstants> texsprite_cache;
[[vk::binding(int(uint(TEXSPRITE_CACHE_BINDING) + TEXSPRITE_CACHE_BINDING_CONSTANTS), int(TEXSPRITE_CACHE_SET))]] StructuredBuffer<TexspriteCacheSurface> texsprite_cache_surfaces;
[[vk::binding(int(uint(TEXSPRITE_CACHE_BINDING) + TEXSPRITE_CACHE_BINDING_TABLE), int(TEXSPRITE_CACHE_SET))]] Buffer<uint4> texsprite_cache_table;
TEXSPRITE_SAMPLER_2D_ARRAY(texsprite_cache_colors, texsprite_cache_colors_sampler, vk::binding(int(uint(TEXSPRITE_CACHE_BINDING) + TEXSPRITE_CACHE_BINDING_COLORS), int(TEXSPRITE_CACHE_SET)));
TEXSPRITE_SAMPLER_2D_ARRAY(texsprite_cache_guides, texsprite_cache_guides_sampler, vk::binding(int(uint(TEXSPRITE_CACHE_BINDING) + TEXSPRITE_CACHE_BINDING_GUIDES), int(TEXSPRITE_CACHE_SET)));
TEXSPRITE_SAMPLER_2D_ARRAY(texsprite_cache_maps, texsprite_cache_maps_sampler, vk::binding(int(uint(TEXSPRITE_CACHE_BINDING) + TEXSPRITE_CACHE_BINDING_MAPS), int(TEXSPRITE_CACHE_SET)));

#endif
