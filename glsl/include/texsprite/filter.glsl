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

const float TEXSPRITE_MAX_FILTER_TAPS = 12.0;
const float TEXSPRITE_MAX_FILTER_ANISOTROPY = 1.5 * TEXSPRITE_MAX_FILTER_TAPS;
// The number of taps is the anisotropy times x, minus y, rounded up. The second tap comes at an anisotropy of 1.25.
const vec2 TEXSPRITE_FILTER_TAPS = vec2(1.4, 0.75);

// The eight cells round a point at one level, interpolated.
struct TexspriteLevelSample {
    mat4 ink;
    // From 0 to 1: how far the pixel has outgrown the cells' sprites, so that their average should be used.
    float demand;
    // From 1 to 0: it falls where the cells hold a sprite that this point should not see in full.
    float validity;
};

// The cells are 2^shift wide, and `pixel` is the pixel's size in the rest pose. Each is weighted by its area, so that a
// cell off the surface counts for nothing. False if none of them has any.
bool texsprite_interpolate(TexspriteLayer layer, TexspritePoint point, vec3 address, int shift, uint side, float pixel,
                           out TexspriteLevelSample result) {
    float cell = texsprite_power_of_two(shift);
    vec3 at = address / cell - 0.5;
    ivec3 low = ivec3(floor(at));
    float area = 0.0;
    result = TexspriteLevelSample(mat4(0.0), 0.0, 1.0);
    int corner = 0;
    do {
        ivec3 step = ivec3(corner, corner >> 1, corner >> 2) & 1;
        vec3 weights = 1.0 - abs(at - vec3(low + step));
        float weight = weights.x * weights.y * weights.z;
        uint averages = texsprite_find_cell(layer, uvec3(low + step), TEXSPRITE_ADDRESS_BITS - shift);
        TexspriteAverage average = texsprite_average(layer, averages, side);
        result.ink += average.ink * (weight * average.area);
        area += weight * average.area;

        float cell_over_sprite = average.inverse_width * cell / layer.scale;
        float complete = clamp((cell_over_sprite - TEXSPRITE_COMPLETE_LEVEL_FADE.x) / TEXSPRITE_COMPLETE_LEVEL_FADE.y, 0.0, 1.0);
        float outgrown = smoothstep(TEXSPRITE_TAKEOVER.x, TEXSPRITE_TAKEOVER.y, pixel * average.inverse_width);
        result.demand = max(result.demand, complete * outgrown * min(TEXSPRITE_CELL_DEMAND_SLOPE * weight, 1.0));
        if (texsprite_has(TEXSPRITE_FEATURE_CONDITIONAL_VISIBILITY)) {
            const float SLOPE = TEXSPRITE_DISTANCE_FADE_SLOPE;
            float valid = (average.mask & point.mask) != 0u ? clamp(SLOPE - SLOPE * point.distance / max(average.distance, 1e-30), 0.0, 1.0) : 0.0;
            result.validity = min(result.validity, mix(1.0, valid, min(TEXSPRITE_VALIDITY_SLOPE * weight, 1.0)));
        }
    } while (++corner < 8);
    result.ink /= max(area, 1e-20);
    return area > 1e-12;
}

// Gives the layer's result from its averages. Returns the fraction of the pixel that should be taken from that.
float texsprite_filtered(TexspriteLayer layer, TexspritePoint point, out mat4 ink) {
    vec4 footprint = texsprite_footprint(point.dx * layer.scale, point.dy * layer.scale);
    vec3 major = footprint.xyz;
    // At the root's size, there is nothing more to average.
    float minor = min(footprint.w, float(1u << TEXSPRITE_ADDRESS_BITS));
    int first_shift = int(ceil(log2(max(minor * TEXSPRITE_LEVEL_FADE.x, 1.0))));

    ink = mat4(0.0);
    float fraction = 0.0;
    int finest_shift = int(TEXSPRITE_ADDRESS_BITS - layer.finest_level);
    if (layer.bucket_mask != 0u && first_shift + 1 >= finest_shift && float(1 << finest_shift) < TEXSPRITE_MAX_CELL_PIXELS * minor) {
        vec3 facing = abs(point.normal);
        uint axis = facing.x >= max(facing.y, facing.z) ? 0u : facing.y >= facing.z ? 1u : 2u;
        uint side = axis + (point.normal[axis] < 0.0 ? 3u : 0u);
        float anisotropy = clamp(length(major) / minor, 1.0, TEXSPRITE_MAX_FILTER_ANISOTROPY);
        float taps = min(ceil(TEXSPRITE_FILTER_TAPS.x * anisotropy - TEXSPRITE_FILTER_TAPS.y), TEXSPRITE_MAX_FILTER_TAPS);
        // The taps spread out from one point as the anisotropy rises from 1, so that the second one does not pop in.
        vec3 stride = normalize(major) * (minor * min(anisotropy, 2.0 * (anisotropy - 1.0)) / taps);
        float pixel = minor * sqrt(anisotropy) / layer.scale;
        vec3 address = (point.position - layer.origin) * layer.scale - stride * (0.5 * (taps - 1.0));
        float total = 0.0;
        float validity = 1.0;
        do {
            // The weight that a level cannot take, because it is missing here or still fading in, goes to the next coarser.
            float remaining = 1.0;
            int shift = max(first_shift, finest_shift);
            do {
                TexspriteLevelSample level;
                float cell_pixels = texsprite_power_of_two(shift) / minor;
                if (texsprite_interpolate(layer, point, address, shift, side, pixel, level)) {
                    float faded_in = clamp((cell_pixels - TEXSPRITE_LEVEL_FADE.x) / (TEXSPRITE_LEVEL_FADE.y - TEXSPRITE_LEVEL_FADE.x), 0.0, 1.0);
                    float weight = remaining * faded_in;
                    ink += level.ink * weight;
                    validity = min(validity, mix(1.0, level.validity, min(TEXSPRITE_VALIDITY_SLOPE * weight, 1.0)));
                    remaining -= weight;
                    float sharpness = 1.0 - smoothstep(2.0 * TEXSPRITE_LEVEL_FADE.x, TEXSPRITE_MAX_CELL_PIXELS, cell_pixels);
                    fraction = max(fraction, level.demand * sharpness * min(TEXSPRITE_LEVEL_DEMAND_SLOPE * weight, 1.0));
                }
                // The ends of a long footprint may lie beyond the fine cells, so it tries four levels instead of two.
            } while (remaining > 0.0 && ++shift <= min(first_shift + (anisotropy > 2.0 ? 3 : 1), int(TEXSPRITE_ADDRESS_BITS)));
            total += 1.0 - remaining;
            address += stride;
        } while (--taps > 0.0);
        ink /= max(total, 1e-20);
        // From the slopes' mean square back to their variance.
        ink[3].w = max(ink[3].w - dot(ink[1].xyz, ink[1].xyz), 0.0);
        fraction *= texsprite_has(TEXSPRITE_FEATURE_CONDITIONAL_VISIBILITY) ? validity : 1.0;
    }
    return fraction;
}

#endif
