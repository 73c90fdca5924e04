// Generated from texsprite/cache_feedback.glsl by `cargo run -p generate-shaders`. Do not edit.
// Telling the surface cache what a shader sees. The cache needs CacheDesc::feedback, and a fragment shader the device feature
// fragmentStoresAndAtomics. Give that shader early fragment tests, or hidden surface asks for tiles too.
//
//     #include <texsprite/cache_feedback.hlsli>
//     texsprite_request_cached(surface, point_);
#ifndef TEXSPRITE_CACHE_FEEDBACK_HLSLI
#define TEXSPRITE_CACHE_FEEDBACK_HLSLI

#include "cache_footprint.hlsli"

[[vk::binding(int(uint(TEXSPRITE_CACHE_BINDING) + TEXSPRITE_CACHE_BINDING_FEEDBACK), int(TEXSPRITE_CACHE_SET))]] RWStructuredBuffer<uint4> texsprite_cache_requests;

// Asks for the tiles that texsprite_lookup_cached needs at a point. A request holds for 16 updates, so a frame may make it for
// one pixel in each 4 x 4, and take those in turn.
void texsprite_request_cached(uint surface_index, TexspritePoint point_) {
    TexspriteCacheFootprint footprint = texsprite_cache_footprint(surface_index, point_);
    uint3 key = texsprite_cache_cell(surface_index, footprint, int(ceil(footprint.level))).key;
    uint steps = uint(int(ceil((footprint.level + texsprite_cache[0].bias) * float(TEXSPRITE_CACHE_LEVEL_STEPS))));
    texsprite_cache_requests[texsprite_cache_hash(key, texsprite_cache[0].feedback_salt) >> texsprite_cache[0].feedback_shift] = uint4(key, steps);
}

#endif
