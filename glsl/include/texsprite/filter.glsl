// Reading the tree's MIP levels, which src/sprites/pyramid describes.
#ifndef TEXSPRITE_FILTER_GLSL
#define TEXSPRITE_FILTER_GLSL

#include "ellipse.glsl"
#include "tree.glsl"
#include "types.glsl"

// Cell sides in pixels. Interpolated cells of 0.6 pixels blur as much as the pixel's own box does.
// A level is first used at the first of these, and alone from the second.
const float TEXSPRITE_CELL_ENTERS = 0.37;
const float TEXSPRITE_CELL_ALONE = 0.58;
// Where no finer level exists, averages are too blurred to help from this side up. It is
// CELL_LEAVES in src/sprites/pyramid.
const float TEXSPRITE_CELL_LEAVES = 1.2;
// Averages take over as the pixel grows from the first of these shares of a sprite to the second.
const vec2 TEXSPRITE_TAKEOVER = vec2(0.4, 0.65);
const float TEXSPRITE_MAX_FILTER_TAPS = 12.0;

// The mean of a layer's result over the part of a cell's surface that faces one way.
struct TexspriteAverage {
    // As in ink.glsl, but with the slopes' mean square in place of their variance.
    mat4 ink;
    // In units of the cell's face.
    float area;
    // One over the width of the narrowest sprite that shows, or 0.
    float fineness;
    // It holds for points that have a bit of this mask, and are no further than this.
    uint mask;
    float distance;
};

const TexspriteAverage TEXSPRITE_NO_AVERAGE = TexspriteAverage(mat4(0.0), 0.0, 0.0, ~0u, 3e38);

// Whether the layer's averages have more than colour.
bool texsprite_has_more(TexspriteLayer layer) {
    return (TEXSPRITE_NORMALS || TEXSPRITE_ORM || TEXSPRITE_EMISSION || TEXSPRITE_SELECTIVE) && layer.more_values != 0u;
}

// The number of a cell's value for `side`, given its word of sides and first value.
uint texsprite_value_index(uint values, uint side) {
    return (values >> 6) + bitCount(values & ((1u << side) - 1u));
}

vec4 texsprite_halves(uvec2 words) {
    return vec4(unpackHalf2x16(words.x), unpackHalf2x16(words.y));
}

TexspriteAverage texsprite_average(TexspriteLayer layer, uint values, uint side) {
    TexspriteAverage average = TEXSPRITE_NO_AVERAGE;
    if ((values >> side & 1u) != 0u) {
        uint index = texsprite_value_index(values, side);
        uvec4 quad = texsprite_quad(layer.values + index);
        average.ink[0] = texsprite_halves(quad.xy);
        average.area = uintBitsToFloat(quad.z);
        average.fineness = uintBitsToFloat(quad.w);
        if (texsprite_has_more(layer)) {
            uvec4 maps = texsprite_quad(layer.more_values + 2u * index);
            uvec4 rest = texsprite_quad(layer.more_values + 2u * index + 1u);
            average.ink[1] = texsprite_halves(maps.xy);
            average.ink[2] = texsprite_halves(maps.zw);
            average.ink[3] = texsprite_halves(rest.xy);
            average.mask = rest.z;
            average.distance = uintBitsToFloat(rest.w);
        }
    }
    return average;
}

// A cell's word of sides and first value, or 0 if there is no such cell.
uint texsprite_find_cell(TexspriteLayer layer, uvec3 at, uint level) {
    TEXSPRITE_NOTE(cells++);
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
// cell off the surface counts for nothing. `need` is how far their sprites are under `pixel`, and
// `fit` falls where they hold a sprite that this point should not see in full.
bool texsprite_interpolate(TexspriteLayer layer, TexspritePoint point, vec3 address, int shift, uint side, float pixel,
                           out mat4 ink, out float need, out float fit) {
    float cell = intBitsToFloat((127 + shift) << 23);
    vec3 at = address / cell - 0.5;
    ivec3 low = ivec3(floor(at));
    float area = 0.0;
    ink = mat4(0.0);
    need = 0.0;
    fit = 1.0;
    int corner = 0;
    do {
        ivec3 step = ivec3(corner, corner >> 1, corner >> 2) & 1;
        vec3 weights = 1.0 - abs(at - vec3(low + step));
        float weight = weights.x * weights.y * weights.z;
        uint values = texsprite_find_cell(layer, uvec3(low + step), TEXSPRITE_ADDRESS_BITS - shift);
        TexspriteAverage average = texsprite_average(layer, values, side);
        ink += average.ink * (weight * average.area);
        area += weight * average.area;
        // Only a sprite that asked for this level has all its neighbouring cells. The need falls to
        // nothing within those, and does so only where the cell's weight is too small to miss.
        float asked = clamp((average.fineness * cell / layer.scale - 0.38) / 0.06, 0.0, 1.0);
        float outgrown = smoothstep(TEXSPRITE_TAKEOVER.x, TEXSPRITE_TAKEOVER.y, pixel * average.fineness);
        need = max(need, asked * outgrown * min(24.0 * weight, 1.0));
        if (TEXSPRITE_SELECTIVE) {
            float holds = (average.mask & point.mask) != 0u ? clamp(8.0 - 8.0 * point.distance / max(average.distance, 1e-30), 0.0, 1.0) : 0.0;
            fit = min(fit, mix(1.0, holds, min(200.0 * weight, 1.0)));
        }
    } while (++corner < 8);
    ink /= max(area, 1e-20);
    return area > 1e-12;
}

// The layer's result from its averages, and the share of the pixel that should be taken from it.
float texsprite_filtered(TexspriteLayer layer, TexspritePoint point, out mat4 ink) {
    vec4 footprint = texsprite_footprint(point.dx * layer.scale, point.dy * layer.scale);
    vec3 major = footprint.xyz;
    // At the root's size, there is nothing more to average.
    float minor = min(footprint.w, float(1u << TEXSPRITE_ADDRESS_BITS));
    int first_shift = int(ceil(log2(max(minor * TEXSPRITE_CELL_ENTERS, 1.0))));

    ink = mat4(0.0);
    float share = 0.0;
    int finest_shift = int(TEXSPRITE_ADDRESS_BITS - layer.finest_level);
    if (layer.bucket_mask != 0u && first_shift + 1 >= finest_shift && float(1 << finest_shift) < TEXSPRITE_CELL_LEAVES * minor) {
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
        float least_fit = 1.0;
        do {
            // What one level lacks, or does not yet give, comes from the next coarser.
            float left = 1.0;
            int shift = max(first_shift, finest_shift);
            do {
                mat4 mean;
                float need, fit;
                float cell = intBitsToFloat((127 + shift) << 23) / minor;
                if (texsprite_interpolate(layer, point, address, shift, side, pixel, mean, need, fit)) {
                    float weight = left * clamp((cell - TEXSPRITE_CELL_ENTERS) / (TEXSPRITE_CELL_ALONE - TEXSPRITE_CELL_ENTERS), 0.0, 1.0);
                    ink += mean * weight;
                    least_fit = min(least_fit, mix(1.0, fit, min(200.0 * weight, 1.0)));
                    left -= weight;
                    float sharp = 1.0 - smoothstep(2.0 * TEXSPRITE_CELL_ENTERS, TEXSPRITE_CELL_LEAVES, cell);
                    share = max(share, need * sharp * min(8.0 * weight, 1.0));
                }
            } while (left > 0.0 && ++shift <= min(first_shift + (ratio > 2.0 ? 3 : 1), int(TEXSPRITE_ADDRESS_BITS)));
            total += 1.0 - left;
            address += stride;
        } while (--taps > 0.0);
        ink /= max(total, 1e-20);
        ink[3].w = max(ink[3].w - dot(ink[1].xyz, ink[1].xyz), 0.0);
        share *= TEXSPRITE_SELECTIVE ? least_fit : 1.0;
    }
    return share;
}

#endif
