// Reading the tree's MIP levels, which src/sprites/pyramid describes.
#ifndef TEXSPRITE_FILTER_GLSL
#define TEXSPRITE_FILTER_GLSL

#include "tree.glsl"
#include "types.glsl"

// Cell sides in pixels. Interpolated cells of 0.6 pixels blur as much as the pixel's own box does.
// A level is first used at the first of these, and alone from the second.
const float TEXSPRITE_CELL_ENTERS = 0.37;
const float TEXSPRITE_CELL_ALONE = 0.58;
// Where no finer level exists, averages are too blurred to help from this side up.
const float TEXSPRITE_CELL_LEAVES = 1.2;
// Averages take over as the pixel grows from the first of these shares of a sprite to the second.
const vec2 TEXSPRITE_TAKEOVER = vec2(0.4, 0.65);
const float TEXSPRITE_MAX_FILTER_TAPS = 12.0;

// The mean of a layer's result over the part of a cell's surface that faces one way.
struct TexspriteAverage {
    vec4 color;
    // In units of the cell's face.
    float area;
    // One over the width of the narrowest sprite that shows, or 0.
    float fineness;
};

// Where a cell keeps the value for `side`, given its word of sides and first value.
uint texsprite_value_index(TexspriteLayer layer, uint values, uint side) {
    return layer.values + (values >> 6) + bitCount(values & ((1u << side) - 1u));
}

TexspriteAverage texsprite_average(TexspriteLayer layer, uint values, uint side) {
    uvec4 quad = uvec4(0u);
    if ((values >> side & 1u) != 0u) {
        quad = texsprite_quad(texsprite_value_index(layer, values, side));
    }
    return TexspriteAverage(vec4(unpackHalf2x16(quad.x), unpackHalf2x16(quad.y)), uintBitsToFloat(quad.z), uintBitsToFloat(quad.w));
}

// A cell's word of sides and first value, or 0 if there is no such cell.
uint texsprite_find_cell(TexspriteLayer layer, uvec3 at, uint level) {
    uvec2 hash = at.x * uvec2(0x8da6b343u, 0x7feb352du) + at.y * uvec2(0xd8163841u, 0x846ca68bu)
        + at.z * uvec2(0xcb1ab31fu, 0x5bd1e995u) + level * uvec2(0x9e3779b1u, 0x27d4eb2fu);
    hash = (hash ^ hash >> 15) * 0x2c1b3c6du;
    hash ^= hash >> 14;
    uvec2 bucket;
    do {
        uint index = hash.x++ & layer.bucket_mask;
        uvec4 pair = texsprite_quad(layer.buckets + index / 2u);
        bucket = (index & 1u) == 0u ? pair.xy : pair.zw;
    } while (bucket.x != 0u && bucket.x != max(hash.y, 1u));
    return bucket.y;
}

// Interpolates the eight cells of 2^shift round an address, each weighted by its area, so that a
// cell off the surface counts for nothing. `need` is how far their sprites are under `pixel`.
bool texsprite_interpolate(TexspriteLayer layer, vec3 address, int shift, uint side, float pixel, out vec4 color, out float need) {
    float cell = intBitsToFloat((127 + shift) << 23);
    vec3 at = address / cell - 0.5;
    ivec3 low = ivec3(floor(at));
    float area = 0.0;
    color = vec4(0.0);
    need = 0.0;
    int corner = 0;
    do {
        ivec3 step = ivec3(corner, corner >> 1, corner >> 2) & 1;
        vec3 weights = 1.0 - abs(at - vec3(low + step));
        float weight = weights.x * weights.y * weights.z;
        uint values = texsprite_find_cell(layer, uvec3(low + step), TEXSPRITE_ADDRESS_BITS - shift);
        TexspriteAverage average = texsprite_average(layer, values, side);
        color += average.color * (weight * average.area);
        area += weight * average.area;
        // Only a sprite that asked for this level has all its neighbouring cells. The need falls to
        // nothing within those, and does so only where the cell's weight is too small to miss.
        float asked = clamp((average.fineness * cell / layer.scale - 0.38) / 0.06, 0.0, 1.0);
        float outgrown = smoothstep(TEXSPRITE_TAKEOVER.x, TEXSPRITE_TAKEOVER.y, pixel * average.fineness);
        need = max(need, asked * outgrown * min(24.0 * weight, 1.0));
    } while (++corner < 8);
    color /= max(area, 1e-20);
    return area > 1e-12;
}

// The layer's result from its averages, and the share of the pixel that should be taken from it.
float texsprite_filtered(TexspriteLayer layer, TexspritePoint point, out vec4 color) {
    vec3 dx = point.dx * layer.scale;
    vec3 dy = point.dy * layer.scale;
    float gap = 0.5 * (dot(dx, dx) - dot(dy, dy));
    float skew = dot(dx, dy);
    float lead = abs(gap) + length(vec2(gap, skew)) + 1e-12;
    vec2 turn = normalize(gap >= 0.0 ? vec2(lead, skew) : vec2(skew, lead));
    vec3 major = dx * turn.x + dy * turn.y;
    // At the root's size, there is nothing more to average.
    float minor = min(length(dy * turn.x - dx * turn.y), float(1u << TEXSPRITE_ADDRESS_BITS));
    int first_shift = int(ceil(log2(max(minor * TEXSPRITE_CELL_ENTERS, 1.0))));

    color = vec4(0.0);
    float share = 0.0;
    if (layer.bucket_mask != 0u && first_shift + 1 >= int(TEXSPRITE_ADDRESS_BITS - layer.finest_level)) {
        vec3 lean = abs(point.normal);
        uint axis = lean.x >= max(lean.y, lean.z) ? 0u : lean.y >= lean.z ? 1u : 2u;
        uint side = axis + (point.normal[axis] < 0.0 ? 3u : 0u);
        float ratio = clamp(length(major) / minor, 1.0, 1.5 * TEXSPRITE_MAX_FILTER_TAPS);
        float taps = min(ceil(1.4 * ratio - 0.75), TEXSPRITE_MAX_FILTER_TAPS);
        // The taps spread from nothing, so that the second one does not pop in.
        vec3 stride = normalize(major) * (minor * min(ratio, 2.0 * (ratio - 1.0)) / taps);
        float pixel = minor * sqrt(ratio) / layer.scale;
        vec3 address = (point.position - layer.origin) * layer.scale - stride * (0.5 * (taps - 1.0));
        float total = 0.0;
        do {
            // What one level lacks, or does not yet give, comes from the next coarser.
            float left = 1.0;
            int shift = first_shift;
            do {
                vec4 mean;
                float need;
                float cell = intBitsToFloat((127 + shift) << 23) / minor;
                if (texsprite_interpolate(layer, address, shift, side, pixel, mean, need)) {
                    float weight = left * clamp((cell - TEXSPRITE_CELL_ENTERS) / (TEXSPRITE_CELL_ALONE - TEXSPRITE_CELL_ENTERS), 0.0, 1.0);
                    color += mean * weight;
                    left -= weight;
                    float sharp = 1.0 - smoothstep(2.0 * TEXSPRITE_CELL_ENTERS, TEXSPRITE_CELL_LEAVES, cell);
                    share = max(share, need * sharp * min(8.0 * weight, 1.0));
                }
            } while (left > 0.0 && ++shift <= min(first_shift + (ratio > 2.0 ? 3 : 1), int(TEXSPRITE_ADDRESS_BITS)));
            total += 1.0 - left;
            address += stride;
        } while (--taps > 0.0);
        color /= max(total, 1e-20);
    }
    return share;
}

#endif
