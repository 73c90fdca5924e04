// Filtering a layer of sprites from afar, by interpolating the averages in its tree's MIP levels.
#ifndef TEXSPRITE_FILTER_GLSL
#define TEXSPRITE_FILTER_GLSL

#include "averages.glsl"
#include "ellipse.glsl"
#include "types.glsl"

// A level fades in as its cells grow from the first of these sizes, in pixels, to the second. Interpolated cells of 0.6
// pixels blur as much as a box filter over the pixel does.
const vec2 TEXSPRITE_LEVEL_FADE = vec2(0.37, 0.58);
// Averages take over as the pixel grows from the first of these fractions of a sprite's width to the second.
const vec2 TEXSPRITE_TAKEOVER = vec2(0.4, 0.65);
// A level has all the cells round a sprite only if they are at least TEXSPRITE_SMALLEST_CELL of its width. Just under
// that, it fades in: from the first of these fractions on, over the second.
const vec2 TEXSPRITE_COMPLETE_LEVEL_FADE = vec2(0.38, 0.06);
// An average fades out over the last 1/8 of the way to the distance at which one of its sprites starts to fade.
const float TEXSPRITE_DISTANCE_FADE_SLOPE = 8.0;

// A cell or a level has its full say in whether averages are used once its weight is 1 over these. Below that its say
// falls to nothing, so that the image does not jump as it comes into reach.
const float TEXSPRITE_CELL_DEMAND_SLOPE = 24.0;
const float TEXSPRITE_LEVEL_DEMAND_SLOPE = 8.0;
const float TEXSPRITE_VALIDITY_SLOPE = 200.0;

const int TEXSPRITE_MAX_FILTER_TAPS = 12;
const float TEXSPRITE_MAX_FILTER_ANISOTROPY = 1.5 * float(TEXSPRITE_MAX_FILTER_TAPS);
// The number of taps is the anisotropy times x, minus y, rounded up. The second tap comes at an anisotropy of 1.25.
const vec2 TEXSPRITE_FILTER_TAPS = vec2(1.4, 0.75);

// A cell's sprites show in an average up to this many times the footprint's width beyond its end.
const float TEXSPRITE_FILTER_REACH = 2.2;

// The sums over the cells that a pixel's footprint meets.
struct TexspriteFilterSum {
    TexspriteInk ink;
    // Each cell is weighted by its area too, so that one off the surface counts for nothing.
    float weight;
    // From 0 to 1: how far the pixel has outgrown the cells' sprites, so that their average should be used.
    float demand;
    // From 1 to 0: it falls where the cells hold a sprite that this point should not see in full.
    float validity;
};

// Adds the eight cells round `address` that are 2^shift wide. `weight` is their level's, and `say` scales its demand.
// `pixel` is the pixel's size in the rest pose. False if none of them has any area.
bool texsprite_interpolate(TexspriteLayer layer, TexspritePoint point, vec3 address, int shift, uint side, float pixel,
                           float weight, float say, inout TexspriteFilterSum sum) {
    vec3 at = address * texsprite_power_of_two(-shift) - 0.5;
    float before = sum.weight;
    int corner = 0;
    do {
        ivec3 cell = ivec3(floor(at)) + (ivec3(corner, corner >> 1, corner >> 2) & 1);
        uint averages = texsprite_find_cell(layer, uvec3(cell), TEXSPRITE_ADDRESS_BITS - shift);
        if (texsprite_has_side(averages, side)) {
            TexspriteAverage average = texsprite_average(layer, averages, side);
            vec3 nearness = 1.0 - abs(at - vec3(cell));
            float own = nearness.x * nearness.y * nearness.z;
            texsprite_add_ink(sum.ink, average.ink, own * weight * average.area);
            sum.weight += own * weight * average.area;

            float cell_over_sprite = average.inverse_width * (texsprite_power_of_two(shift) / layer.scale);
            float complete = clamp((cell_over_sprite - TEXSPRITE_COMPLETE_LEVEL_FADE.x) / TEXSPRITE_COMPLETE_LEVEL_FADE.y, 0.0, 1.0);
            float outgrown = smoothstep(TEXSPRITE_TAKEOVER.x, TEXSPRITE_TAKEOVER.y, pixel * average.inverse_width);
            sum.demand = max(sum.demand, say * complete * outgrown * min(TEXSPRITE_CELL_DEMAND_SLOPE * own, 1.0));
            if (texsprite_has(TEXSPRITE_FEATURE_CONDITIONAL_VISIBILITY)) {
                const float SLOPE = TEXSPRITE_DISTANCE_FADE_SLOPE;
                float valid = mix(0.0, clamp(SLOPE - SLOPE * point.distance / max(average.distance, 1e-30), 0.0, 1.0), (average.mask & point.mask) != 0u);
                float reached = min(TEXSPRITE_VALIDITY_SLOPE * own, 1.0) * min(TEXSPRITE_VALIDITY_SLOPE * weight, 1.0);
                sum.validity = min(sum.validity, mix(1.0, valid, reached));
            }
        }
    } while (++corner < 8);
    return sum.weight > before;
}

// False only if no sprite that is small enough to be averaged lies within `reach` of `address`. The levels have a cell
// wherever the surface is within one cell's width of such a sprite, so one probe of a coarse level tells.
bool texsprite_near_averages(TexspriteLayer layer, vec3 address, float reach) {
    int shift = min((floatBitsToInt(reach) >> TEXSPRITE_MANTISSA_BITS) - TEXSPRITE_EXPONENT_BIAS + 1, int(TEXSPRITE_ADDRESS_BITS));
    // A point that is off the surface may be in a cell that does not exist.
    return any(bvec2(layer.has_surface_tolerance, texsprite_find_cell(layer, uvec3(ivec3(address)) >> shift, TEXSPRITE_ADDRESS_BITS - shift) != 0u));
}

// The layer's result from its averages.
struct TexspriteFiltered {
    // It is multiplied by the fraction.
    TexspriteInk ink;
    // The fraction of the pixel that is taken from the averages.
    float fraction;
};

const TexspriteFiltered TEXSPRITE_NOT_FILTERED = TexspriteFiltered(TEXSPRITE_NO_INK, 0.0);

TexspriteFiltered texsprite_filtered(TexspriteLayer layer, TexspritePoint point) {
    TexspriteFiltered filtered = TEXSPRITE_NOT_FILTERED;
    TexspriteAxes footprint = texsprite_footprint(point.dx * layer.scale, point.dy * layer.scale);
    // At the root's size, there is nothing more to average.
    float minor = min(footprint.minor, float(1u << TEXSPRITE_ADDRESS_BITS));
    int finest_shift = int(TEXSPRITE_ADDRESS_BITS - layer.finest_level);
    float anisotropy = clamp(footprint.major / minor, 1.0, TEXSPRITE_MAX_FILTER_ANISOTROPY);
    vec3 address = (point.position - layer.origin) * layer.scale;

    if (all(bvec2(layer.bucket_mask != 0u, texsprite_power_of_two(finest_shift) < TEXSPRITE_MAX_CELL_PIXELS * minor))
        && texsprite_near_averages(layer, address, minor * (0.5 * anisotropy + TEXSPRITE_FILTER_REACH))) {
        int first_shift = int(ceil(log2(minor * TEXSPRITE_LEVEL_FADE.x)));
        vec3 facing = abs(point.normal);
        bvec2 largest = bvec2(facing.x >= max(facing.y, facing.z), facing.y >= facing.z);
        uint side = mix(mix(2u, 1u, largest.y), 0u, largest.x);
        side += 3u * uint(mix(mix(point.normal.z, point.normal.y, largest.y), point.normal.x, largest.x) < 0.0);
        int taps = min(int(ceil(TEXSPRITE_FILTER_TAPS.x * anisotropy - TEXSPRITE_FILTER_TAPS.y)), TEXSPRITE_MAX_FILTER_TAPS);
        // The taps spread out from one point as the anisotropy rises from 1, so that the second one does not pop in.
        vec3 stride = footprint.longer * (minor * min(anisotropy, 2.0 * (anisotropy - 1.0)) / (footprint.major * float(taps)));
        address -= stride * (0.5 * float(taps - 1));
        float pixel = minor * sqrt(anisotropy) / layer.scale;
        // The ends of a long footprint may lie beyond the fine cells, so it tries four levels instead of two.
        int last_shift = min(first_shift + mix(1, 3, anisotropy > 2.0), int(TEXSPRITE_ADDRESS_BITS));
        TexspriteFilterSum sum = TexspriteFilterSum(TEXSPRITE_NO_INK, 0.0, 0.0, 1.0);
        do {
            // The weight that a level cannot take, because it is missing here or still fading in, goes to the next coarser.
            float remaining = 1.0;
            int shift = max(first_shift, finest_shift);
            do {
                float cell_pixels = texsprite_power_of_two(shift) / minor;
                float weight = remaining * clamp((cell_pixels - TEXSPRITE_LEVEL_FADE.x) / (TEXSPRITE_LEVEL_FADE.y - TEXSPRITE_LEVEL_FADE.x), 0.0, 1.0);
                float sharpness = 1.0 - smoothstep(2.0 * TEXSPRITE_LEVEL_FADE.x, TEXSPRITE_MAX_CELL_PIXELS, cell_pixels);
                float say = sharpness * min(TEXSPRITE_LEVEL_DEMAND_SLOPE * weight, 1.0);
                remaining -= mix(0.0, weight, texsprite_interpolate(layer, point, address, shift, side, pixel, weight, say, sum));
            } while (all(bvec2(remaining > 0.0, ++shift <= last_shift)));
            address += stride;
        } while (--taps > 0);
        float fraction = mix(0.0, sum.demand * sum.validity, sum.weight > 1e-12);
        float scale = 1.0 / max(sum.weight, 1e-12);
        // From the slopes' mean square back to their variance.
        sum.ink.variance = max(sum.ink.variance - dot(sum.ink.gradient.xyz, sum.ink.gradient.xyz) * scale, 0.0);
        filtered = TexspriteFiltered(texsprite_scaled_ink(sum.ink, fraction * scale), fraction);
    }
    return filtered;
}

#endif
