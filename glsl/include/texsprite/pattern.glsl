// Filtered sampling of a pattern in the atlas, with explicit gradients (section 8 of the report).
// The shader picks the MIP levels: src/gpu/atlas_layout.rs says why, and where they lie.
#ifndef TEXSPRITE_PATTERN_GLSL
#define TEXSPRITE_PATTERN_GLSL

#include "ellipse.glsl"
#include "store.glsl"

// The report's lookup has no branch to skip a level with, and its baseline defines this as false.
#ifndef TEXSPRITE_SKIP_LEVELS
#define TEXSPRITE_SKIP_LEVELS true
#endif

const float TEXSPRITE_MAX_TAPS = 16.0;
// A trilinear tap is about as wide as a box of 1.7 texels, so it can stand for this many.
const float TEXSPRITE_TAP_SPACING = 1.5;
// For the same reason, texels a little under a pixel come nearer to the pixel's own box.
const float TEXSPRITE_SHARPNESS = 0.8;
// Two levels are mixed over this share of the range between them, and one serves for the rest.
const float TEXSPRITE_MIXED_RANGE = 0.6;

// The texels of an image that a sprite may read, in level 0.
struct TexspriteWindow {
    ivec2 corner;
    ivec2 size;
    // From the corner, to the first texel and past the last.
    ivec2 low;
    ivec2 high;
};

// Where a bilinear tap at `at`, in texels of level 0, must go so that it reads only the given level,
// and in it only texels that lie wholly in the window.
vec2 texsprite_place(TexspriteLayer layer, TexspriteWindow window, int level, vec2 at) {
    ivec2 size = window.size;
    ivec2 corner = window.corner + (level > 0 ? ivec2(size.x, size.y - (size.y >> (level - 1)) + level - 1) : ivec2(0));
    vec2 first = vec2(0.5);
    vec2 last = vec2((size - 1) >> level) + 0.5;
    if (TEXSPRITE_REGIONS) {
        first += vec2((window.low + (1 << level) - 1) >> level);
        last = mix(vec2(window.high >> level) - 0.5, last, equal(window.high, size));
    }
    return (vec2(corner) + clamp(at * intBitsToFloat((127 - level) << 23), first, last)) * layer.texel;
}

// The coarsest level that still shows a window: one whose texels fit it exactly, or span it fourfold.
int texsprite_last_level(TexspriteWindow window) {
    ivec2 edges = window.low | window.high * ivec2(notEqual(window.high, window.size)) | 0x10000;
    ivec2 levels = max(findLSB(edges), findMSB(window.high - window.low) - 2);
    return min(levels.x, levels.y);
}

// The premultiplied mean of an image's `region` over the footprint with axes `dx` and `dy` round
// `at`. The region spans -1 to 1, with y up, and nothing outside it is ever read. `care`, above 0 and
// up to 1, is how much the result will show: the less, the fewer taps are spent on it.
vec4 texsprite_sample(TexspriteLayer layer, TexspritePattern pattern, vec4 region, vec2 at, vec2 dx, vec2 dy, float care) {
    ivec2 texels = ivec2(pattern.size & 0xffffu, pattern.size >> 16);
    TexspriteWindow window = TexspriteWindow(ivec2(pattern.corner & 0xffffu, pattern.corner >> 16), texels, ivec2(0), texels);
    float page = float(int(pattern.page & 0xffffu));
    int last_level = int(pattern.levels & 0xffu);
    vec2 size = vec2(texels);
    vec2 center = 0.5 * size;
    if (TEXSPRITE_REGIONS) {
        region *= size.xyxy;
        // A fraction such as a third may miss its texel's edge by a rounding.
        window.low = min(ivec2(region.xy + 0.05), texels - 1);
        window.high = max(ivec2(ceil(region.zw - 0.05)), window.low + 1);
        last_level = min(last_level, texsprite_last_level(window));
        size = region.zw - region.xy;
        center = region.xy + 0.5 * size;
    }
    vec2 to_texels = size * vec2(0.5, -0.5);
    vec2 middle = at * to_texels + center;
    dx *= to_texels;
    dy *= to_texels;

    // The footprint's ellipse, from the eigenvalues of J J^T. The longer of dx and dy would miss
    // an ellipse that lies diagonally on the screen.
    vec4 ellipse = texsprite_ellipse(dx * dx + dy * dy, dx.x * dx.y + dy.x * dy.y);
    vec2 axis = ellipse.xy;
    float major = sqrt(ellipse.z);
    float minor = max(abs(dx.x * dy.y - dx.y * dy.x) / max(major, 1.0), 1.0);
    // Past the pattern's own extent, more taps would only repeat its edge.
    major = min(major, dot(abs(axis), size));

    // One tap serves up to a ratio of 2, with a third more blur. Several must lie closer together,
    // or their even spacing would make moire.
    float taps = clamp(ceil(0.9 * care * major / minor - 0.8), 1.0, TEXSPRITE_MAX_TAPS);
    float spacing = major / taps;
    float width = max(max(TEXSPRITE_SHARPNESS * minor, 1.0), spacing / (taps > 2.0 ? 1.0 : TEXSPRITE_TAP_SPACING));
    // A float's exponent is the level, and its mantissa is near enough to the fraction.
    int bits = min(floatBitsToInt(width) - (127 << 23), last_level << 23);
    float fraction = float(bits & 0x7fffff) / 8388608.0;
    float coarse = clamp(0.5 + (fraction - 0.5) / (TEXSPRITE_MIXED_RANGE * care), 0.0, 1.0);
    int level = (bits >> 23) + int(coarse == 1.0);
    coarse = fract(coarse);
    TEXSPRITE_NOTE(sampled_level = float(level) + coarse);

    // The sampler's footprint is the device's secret, so it is trusted only well inside the pattern.
    if (TEXSPRITE_SAMPLER_ANISOTROPY && taps > 1.0
        && all(greaterThan(0.5 * size - abs(middle - center), abs(axis) * major + float(4 << level)))) {
        vec2 along = axis * major * layer.texel / float(1 << level);
        vec2 across = vec2(-axis.y, axis.x) * layer.texel;
        TEXSPRITE_NOTE(atlas_taps += 1u + uint(coarse > 0.0));
        vec4 color = textureGrad(texsprite_atlas, vec3(texsprite_place(layer, window, level, middle), page), along, across);
        if (coarse > 0.0) {
            vec3 place = vec3(texsprite_place(layer, window, level + 1, middle), page);
            color = mix(color, textureGrad(texsprite_atlas, place, 0.5 * along, across), coarse);
        }
        return color;
    }

    // One loop runs over the taps of the finer level, and then over those of the coarser.
    vec2 first = middle - axis * (0.5 * (major - spacing));
    float count = coarse > 0.0 || !TEXSPRITE_SKIP_LEVELS ? 2.0 * taps : taps;
    TEXSPRITE_NOTE(atlas_taps += uint(count));
    vec4 sum = vec4(0.0);
    float tap = 0.0;
    do {
        bool second = tap >= taps;
        vec2 along = first + axis * (spacing * (second ? tap - taps : tap));
        vec2 place = texsprite_place(layer, window, level + int(second), along);
        sum += textureLod(texsprite_atlas, vec3(place, page), 0.0) * (second ? coarse : 1.0 - coarse);
    } while (++tap < count);
    return sum / taps;
}

#endif
