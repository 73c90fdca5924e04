// Finding and reading the averages in the tree's MIP levels, which src/sprites/pyramid describes.
#ifndef TEXSPRITE_AVERAGES_GLSL
#define TEXSPRITE_AVERAGES_GLSL

#include "ink.glsl"
#include "layer.glsl"
#include "abi/pyramid.glsl"
#include "abi/tree.glsl"

// A TexspriteAverageRecord and a TexspriteAverageMapsRecord, unpacked.
struct TexspriteAverage {
    // It has the slopes' mean square in place of their variance.
    TexspriteInk ink;
    float area;
    float inverse_width;
    uint mask;
    float distance;
};

const TexspriteAverage TEXSPRITE_NO_AVERAGE = TexspriteAverage(TEXSPRITE_NO_INK, 0.0, 0.0, ~0u, TEXSPRITE_NO_DISTANCE_FADE);

// Whether the layer's averages have more than colour.
bool texsprite_has_average_maps(TexspriteLayer layer) {
    return texsprite_has(TEXSPRITE_AVERAGE_MAP_FEATURES) && layer.average_maps != 0u;
}

// `averages` is a cell's TexspriteCellAverages, here and below.
bool texsprite_has_side(uint averages, uint side) {
    return (averages >> side & 1u) != 0u;
}

uint texsprite_average_index(uint averages, uint side) {
    return texsprite_unpack_cell_averages(averages).first + bitCount(averages & ((1u << side) - 1u));
}

// The cell must have that side.
TexspriteAverage texsprite_average(TexspriteLayer layer, uint averages, uint side) {
    uint index = texsprite_average_index(averages, side);
    TexspriteAverageRecord record = texsprite_read_average_record(layer.averages + TEXSPRITE_AVERAGE_RECORD_QUADS * index);
    TexspriteAverageMapsRecord maps = TexspriteAverageMapsRecord(uvec2(0u), uvec2(0u), uvec2(0u), ~0u, TEXSPRITE_NO_DISTANCE_FADE);
    if (texsprite_has_average_maps(layer)) {
        maps = texsprite_read_average_maps_record(layer.average_maps + TEXSPRITE_AVERAGE_MAPS_RECORD_QUADS * index);
    }
    vec4 emission = texsprite_unpack_halves(maps.emission);
    TexspriteInk ink = TexspriteInk(texsprite_unpack_halves(record.color), texsprite_unpack_halves(maps.normal), texsprite_unpack_halves(maps.orm),
                                    emission.rgb, emission.w);
    return TexspriteAverage(ink, record.area, record.inverse_width, maps.mask, maps.distance);
}

// Probes the hash table for a cell. Returns its `averages`, or 0 if there is no such cell.
uint texsprite_find_cell(TexspriteLayer layer, uvec3 at, uint level) {
    // x is the bucket, and y the fingerprint.
    const uvec4 B = TEXSPRITE_BUCKET_FACTORS;
    const uvec4 F = TEXSPRITE_FINGERPRINT_FACTORS;
    uvec2 hash = at.x * uvec2(B.x, F.x) + at.y * uvec2(B.y, F.y) + at.z * uvec2(B.z, F.z) + level * uvec2(B.w, F.w);
    hash.x = (hash.x ^ hash.x >> TEXSPRITE_HASH_SHIFTS.x) * TEXSPRITE_HASH_MULTIPLIER;
    hash.x ^= hash.x >> TEXSPRITE_HASH_SHIFTS.y;
    uvec2 bucket;
    do {
        bucket = texsprite_word_pair(2u * layer.buckets + (hash.x++ & layer.bucket_mask));
    } while (all(notEqual(bucket.xx, uvec2(0u, hash.y | 1u))));
    return bucket.y;
}

#endif
