// What the two passes of the surface cache share: their work, and writing to the atlas.
#include <texsprite/abi/passes.glsl>
#include <texsprite/abi/cache.glsl>
#include <texsprite/abi/cache_fill.glsl>

layout(local_size_x = TEXSPRITE_PASS_GROUP_SIZE) in;
layout(push_constant) uniform PushConstants { TexspriteCacheFillBatch batch; };
layout(set = 1, binding = TEXSPRITE_CACHE_FILL_BINDING_WORK, std430) readonly buffer Work { uvec4 work[]; };
layout(set = 1, binding = TEXSPRITE_CACHE_FILL_BINDING_WORK, std430) readonly buffer WorkWords { uint work_words[]; };
layout(set = 1, binding = TEXSPRITE_CACHE_FILL_BINDING_BYTES, rgba8) uniform writeonly image2DArray bytes;
layout(set = 1, binding = TEXSPRITE_CACHE_FILL_BINDING_HALVES, rgba16f) uniform writeonly image2DArray halves;

// A texel of the tile at a TexspriteCachePlace, in the first plane.
ivec3 atlas_texel(uint packed_place, uvec2 texel) {
    TexspriteCachePlace place = texsprite_unpack_cache_place(packed_place);
    return ivec3(uvec2(place.x, place.y) * TEXSPRITE_CACHE_TILE_SIDE + texel, place.page);
}

// Writes to a plane of half floats, if the cache has it.
void write_map(ivec3 texel, float plane, vec4 value) {
    if (plane >= 0.0) {
        imageStore(halves, texel + ivec3(0, 0, int(plane)), clamp(value, -TEXSPRITE_HALF_MAX, TEXSPRITE_HALF_MAX));
    }
}

// The same for a plane that is read as sRGB, unless the cache is bright.
void write_color(ivec3 texel, float plane, vec4 value) {
    if (batch.is_bright != 0u) {
        write_map(texel, plane, value);
    } else if (plane >= 0.0) {
        vec3 linear = clamp(value.rgb, 0.0, 1.0);
        vec3 coded = mix(1.055 * pow(linear, vec3(1.0 / 2.4)) - 0.055, 12.92 * linear, lessThan(linear, vec3(0.0031308)));
        imageStore(bytes, texel + ivec3(0, 0, int(plane)), vec4(coded, value.a));
    }
}
