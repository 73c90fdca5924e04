// Generated from texsprite/volume.glsl by `cargo run -p generate-shaders`. Do not edit.
// Filtered sampling of a 3D pattern. Each of its MIP levels is an image in the atlas, with the
// slices in a grid: see src/sprites/pattern/volume.rs.
#ifndef TEXSPRITE_VOLUME_HLSLI
#define TEXSPRITE_VOLUME_HLSLI

#include "atlases.hlsli"
#include "taps.hlsli"

static const float TEXSPRITE_MAX_VOLUME_TAPS = 8.0f;

uint3 texsprite_voxels(TexspriteImageRecord pattern) {
    return uint3(texsprite_pair(pattern.size), texsprite_unpack_image_levels(pattern.levels).slices_or_style);
}

// A bilinear tap in the nearer slice of one level, or in the `further`, times that slice's weight. `at` is in the
// level's voxels.
float4 texsprite_slice_tap(TexspriteLayer layer, TexspriteImageRecord level, float3 at, bool further) {
    uint3 size = texsprite_voxels(level);
    at = clamp(at, (float3)0.5f, float3(int3(size)) - 0.5f);
    uint slice = min(uint(int(at.z - 0.5f)) + uint(further), size.z - 1u);
    uint column_bits = uint((int(firstbithigh(size.z)) + 1) / 2);
    uint2 corner = texsprite_pair(level.location) + uint2(slice & ((1u << column_bits) - 1u), slice >> column_bits) * size.xy;
    float3 uv = float3((float2(int2(corner)) + at.xy) * layer.texel_size, float(int(texsprite_unpack_image_page(level.page).page)));
    return texsprite_rgba_atlas_lod(uv, 0.0f) * TEXSPRITE_SELECT(1.0f - frac(at.z - 0.5f), frac(at.z - 0.5f), further);
}

// The premultiplied mean, over a footprint, of the 3D pattern whose first level is `pattern`, at `address`.
float4 texsprite_sample_volume(TexspriteLayer layer, uint address, TexspriteImageRecord pattern, TexspriteFootprint footprint) {
    float3 to_voxels = float3(int3(texsprite_voxels(pattern))) * float3(0.5f, -0.5f, 0.5f);
    float2x3 change = texsprite_widen(footprint.change);
    TexspriteAxes axes = texsprite_footprint(change[0] * to_voxels, change[1] * to_voxels);
    float taps = texsprite_tap_count(TEXSPRITE_TAPS_PER_RATIO * axes.major / max(axes.minor, 1.0f), TEXSPRITE_MAX_VOLUME_TAPS);
    uint last = texsprite_unpack_image_levels(pattern.levels).last;
    float lod = min(log2(max(TEXSPRITE_SHARPNESS * max(axes.minor, axes.major / taps), 1.0f)), float(int(last)));
    float3 stride = axes.longer / taps;
    float3 first = footprint.at * to_voxels + abs(to_voxels) - stride * (0.5f * (taps - 1.0f));

    // Each tap has two slices in each of two levels. The bounds are in integers too, since a NaN may pass a clamp.
    int count = 4 * min(int(taps), int(TEXSPRITE_MAX_VOLUME_TAPS));
    float4 sum = (float4)0.0f;
    for (int number = 0; number < count; number++) {
        bool coarse = (number & 2) != 0;
        uint level = min(uint(int(lod)) + uint(coarse), last);
        float3 at = (first + stride * float(number >> 2)) * texsprite_power_of_two(-int(level));
        sum += texsprite_slice_tap(layer, texsprite_read_image_record(address + level), at, (number & 1) != 0) * TEXSPRITE_SELECT(1.0f - frac(lod), frac(lod), coarse);
    }
    return sum / taps;
}

#endif
