// Telling the surface cache what a shader sees. The cache needs CacheDesc::feedback, and a fragment shader the device feature
// fragmentStoresAndAtomics. Give that shader early fragment tests, or hidden surface asks for tiles too.
//
//     #include <texsprite/cache_feedback.glsl>
//     texsprite_request_cached(surface, point);
#ifndef TEXSPRITE_CACHE_FEEDBACK_GLSL
#define TEXSPRITE_CACHE_FEEDBACK_GLSL

#include "cache_footprint.glsl"

layout(set = TEXSPRITE_CACHE_SET, binding = TEXSPRITE_CACHE_BINDING + TEXSPRITE_CACHE_BINDING_FEEDBACK, std430) writeonly buffer TexspriteCacheFeedback { uvec4 texsprite_cache_requests[]; };

// Asks for the tiles that texsprite_lookup_cached needs at a point. A request holds for 16 updates, so a frame may make it for
// one pixel in each 4 x 4, and take those in turn.
void texsprite_request_cached(uint surface_index, TexspritePoint point) {
    TexspriteCacheFootprint footprint = texsprite_cache_footprint(surface_index, point);
    uvec3 key = texsprite_cache_cell(surface_index, footprint, int(ceil(footprint.level))).key;
    uint steps = uint(int(ceil((footprint.level + texsprite_cache.bias) * float(TEXSPRITE_CACHE_LEVEL_STEPS))));
    texsprite_cache_requests[texsprite_cache_hash(key, texsprite_cache.feedback_salt) >> texsprite_cache.feedback_shift] = uvec4(key, steps);
}

#endif
