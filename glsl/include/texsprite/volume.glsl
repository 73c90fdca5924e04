// Filtered sampling of a 3D pattern. Each of its MIP levels is an image in the atlas, with the
// slices in a grid: see src/sprites/pattern/volume.rs.
#ifndef TEXSPRITE_VOLUME_GLSL
#define TEXSPRITE_VOLUME_GLSL

#include "taps.glsl"

const float TEXSPRITE_MAX_VOLUME_TAPS = 8.0;

uvec3 texsprite_voxels(TexspriteImageRecord pattern) {
    return uvec3(texsprite_pair(pattern.size), texsprite_unpack_image_levels(pattern.levels).slices);
}

// A trilinear tap in one level, at a place in that level's voxels.
vec4 texsprite_voxel(TexspriteLayer layer, TexspriteImageRecord level, vec3 at) {
    uvec3 size = texsprite_voxels(level);
    at = clamp(at, vec3(0.5), vec3(size) - 0.5);
    uvec2 slices = min(uint(at.z - 0.5) + uvec2(0u, 1u), size.z - 1u);
    uint column_bits = (findMSB(size.z) + 1) / 2;
    uvec2 corner = texsprite_pair(level.corner);
    vec2 x = float(corner.x) + vec2((slices & ((1u << column_bits) - 1u)) * size.x) + at.x;
    vec2 y = float(corner.y) + vec2((slices >> column_bits) * size.y) + at.y;
    float page = float(texsprite_unpack_image_page(level.page).page);
    return mix(textureLod(texsprite_atlas, vec3(vec2(x.x, y.x) * layer.texel_size, page), 0.0),
               textureLod(texsprite_atlas, vec3(vec2(x.y, y.y) * layer.texel_size, page), 0.0), fract(at.z - 0.5));
}

// The premultiplied mean, over a footprint, of the 3D pattern whose first level is at `index`.
vec4 texsprite_sample_volume(TexspriteLayer layer, uint index, vec3 at, vec3 dx, vec3 dy) {
    TexspriteImageRecord pattern = texsprite_read_image_record(index);
    vec3 size = vec3(texsprite_voxels(pattern));
    vec3 to_voxels = size * vec3(0.5, -0.5, 0.5);
    vec4 footprint = texsprite_footprint(dx * to_voxels, dy * to_voxels);
    float major = length(footprint.xyz);
    float taps = texsprite_tap_count(TEXSPRITE_TAPS_PER_RATIO * major / max(footprint.w, 1.0), TEXSPRITE_MAX_VOLUME_TAPS);
    float last = float(texsprite_unpack_image_levels(pattern.levels).last);
    float level = min(log2(max(TEXSPRITE_SHARPNESS * max(footprint.w, major / taps), 1.0)), last);
    // Clamped again in integers, since min may let a NaN through.
    uint number = min(uint(level), uint(last));
    TexspriteImageRecord fine = texsprite_read_image_record(index + number);
    TexspriteImageRecord coarse = texsprite_read_image_record(index + min(number + 1u, uint(last)));

    vec3 stride = footprint.xyz / taps * exp2(-floor(level));
    vec3 place = (at * to_voxels + 0.5 * size) * exp2(-floor(level)) - stride * (0.5 * (taps - 1.0));
    vec4 sum = vec4(0.0);
    for (float tap = 0.0; tap < taps; tap++) {
        sum += mix(texsprite_voxel(layer, fine, place), texsprite_voxel(layer, coarse, 0.5 * place), fract(level));
        place += stride;
    }
    return sum / taps;
}

#endif
