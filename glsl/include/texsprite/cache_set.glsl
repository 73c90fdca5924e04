// The descriptor set of a gpu::SurfaceCache.
#ifndef TEXSPRITE_CACHE_SET_GLSL
#define TEXSPRITE_CACHE_SET_GLSL

#include "abi/store.glsl"
#include "abi/version.glsl"
#include "abi/cache.glsl"

#ifndef TEXSPRITE_CACHE_SET
#define TEXSPRITE_CACHE_SET 1
#endif
// The first of its bindings. Define it only for a descriptor set of your own: see SurfaceCache::layout_bindings.
#ifndef TEXSPRITE_CACHE_BINDING
#define TEXSPRITE_CACHE_BINDING 0
#endif

layout(set = TEXSPRITE_CACHE_SET, binding = TEXSPRITE_CACHE_BINDING + TEXSPRITE_CACHE_BINDING_CONSTANTS, std430) readonly buffer TexspriteCache { TexspriteCacheConstants texsprite_cache; };
layout(set = TEXSPRITE_CACHE_SET, binding = TEXSPRITE_CACHE_BINDING + TEXSPRITE_CACHE_BINDING_CONSTANTS, std430) readonly buffer TexspriteCacheSurfaces { TexspriteCacheSurface texsprite_cache_surfaces[]; };
layout(set = TEXSPRITE_CACHE_SET, binding = TEXSPRITE_CACHE_BINDING + TEXSPRITE_CACHE_BINDING_TABLE) uniform usamplerBuffer texsprite_cache_table;
layout(set = TEXSPRITE_CACHE_SET, binding = TEXSPRITE_CACHE_BINDING + TEXSPRITE_CACHE_BINDING_COLORS) uniform sampler2DArray texsprite_cache_colors;
layout(set = TEXSPRITE_CACHE_SET, binding = TEXSPRITE_CACHE_BINDING + TEXSPRITE_CACHE_BINDING_GUIDES) uniform sampler2DArray texsprite_cache_guides;
layout(set = TEXSPRITE_CACHE_SET, binding = TEXSPRITE_CACHE_BINDING + TEXSPRITE_CACHE_BINDING_MAPS) uniform sampler2DArray texsprite_cache_maps;

#endif
