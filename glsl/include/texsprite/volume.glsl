// Filtered sampling of a 3D pattern. Each of its MIP levels is an image in the atlas, with the
// slices in a grid: see src/sprites/pattern/volume.rs.
#ifndef TEXSPRITE_VOLUME_GLSL
#define TEXSPRITE_VOLUME_GLSL

#include "atlases.glsl"
#include "taps.glsl"

const float TEXSPRITE_MAX_VOLUME_TAPS = 8.0;

uvec3 texsprite_voxels(TexspriteImageRecord pattern) {
    return uvec3(texsprite_pair(pattern.size), texsprite_unpack_image_levels(pattern.levels).slices_or_style);
}

// A bilinear tap in the nearer slice of one level, or in the `further`, times that slice's weight. `at` is in the
// level's voxels.
vec4 texsprite_slice_tap(TexspriteLayer layer, TexspriteImageRecord level, vec3 at, bool further) {
    uvec3 size = texsprite_voxels(level);
    at = clamp(at, vec3(0.5), vec3(ivec3(size)) - 0.5);
    uint slice = min(uint(int(at.z - 0.5)) + uint(further), size.z - 1u);
    uint column_bits = (findMSB(size.z) + 1) / 2;
    uvec2 corner = texsprite_pair(level.location) + uvec2(slice & ((1u << column_bits) - 1u), slice >> column_bits) * size.xy;
    vec3 uv = vec3((vec2(ivec2(corner)) + at.xy) * layer.texel_size, int(texsprite_unpack_image_page(level.page).page));
    return texsprite_rgba_atlas_lod(uv, 0.0) * mix(1.0 - fract(at.z - 0.5), fract(at.z - 0.5), further);
}

// The premultiplied mean, over a footprint, of the 3D pattern whose first level is `pattern`, at `address`.
vec4 texsprite_sample_volume(TexspriteLayer layer, uint address, TexspriteImageRecord pattern, TexspriteFootprint footprint) {
    vec3 to_voxels = vec3(ivec3(texsprite_voxels(pattern))) * vec3(0.5, -0.5, 0.5);
    mat2x3 change = texsprite_widen(footprint.change);
    TexspriteAxes axes = texsprite_footprint(change[0] * to_voxels, change[1] * to_voxels);
    float taps = texsprite_tap_count(TEXSPRITE_TAPS_PER_RATIO * axes.major / max(axes.minor, 1.0), TEXSPRITE_MAX_VOLUME_TAPS);
    uint last = texsprite_unpack_image_levels(pattern.levels).last;
    float lod = min(log2(max(TEXSPRITE_SHARPNESS * max(axes.minor, axes.major / taps), 1.0)), float(int(last)));
    vec3 stride = axes.longer / taps;
    vec3 first = footprint.at * to_voxels + abs(to_voxels) - stride * (0.5 * (taps - 1.0));

    // Each tap has two slices in each of two levels. The bounds are in integers too, since a NaN may pass a clamp.
    int count = 4 * min(int(taps), int(TEXSPRITE_MAX_VOLUME_TAPS));
    vec4 sum = vec4(0.0);
    for (int number = 0; number < count; number++) {
        bool coarse = (number & 2) != 0;
        uint level = min(uint(int(lod)) + uint(coarse), last);
        vec3 at = (first + stride * float(number >> 2)) * texsprite_power_of_two(-int(level));
        sum += texsprite_slice_tap(layer, texsprite_read_image_record(address + level), at, (number & 1) != 0) * mix(1.0 - fract(lod), fract(lod), coarse);
    }
    return sum / taps;
}

#endif
