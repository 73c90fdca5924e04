// Filtered sampling of a pattern in the atlas, with explicit gradients (section 8 of the report).
#ifndef TEXSPRITE_PATTERN_GLSL
#define TEXSPRITE_PATTERN_GLSL

#include "store.glsl"

const float TEXSPRITE_MAX_TAPS = 16.0;
// A trilinear tap is about as wide as a box of 1.7 texels, so taps this far apart leave no gap.
const float TEXSPRITE_TAP_SPACING = 1.5;

struct TexspriteLevel { vec2 corner; vec2 last; float scale; };
TexspriteLevel texsprite_level(TexspritePattern pattern, int level) {
    ivec2 size = ivec2(pattern.size & 0xffffu, pattern.size >> 16);
    ivec2 corner = ivec2(pattern.corner & 0xffffu, pattern.corner >> 16);
    corner += level > 0 ? ivec2(size.x, size.y - (size.y >> (level - 1)) + level - 1) : ivec2(0);
    return TexspriteLevel(vec2(corner), vec2((size - 1) >> level) + 0.5, intBitsToFloat((127 - level) << 23));
}
vec4 texsprite_tap(TexspriteLayer layer, TexspritePattern pattern, TexspriteLevel level, vec2 at) {
    return textureLod(texsprite_atlas, vec3((level.corner + clamp(at * level.scale, vec2(0.5), level.last)) * layer.texel, int(pattern.page)), 0.0);
}

// The premultiplied mean of a pattern over the footprint with axes `dx` and `dy` round `at`.
// The pattern spans -1 to 1, with y up. Nothing outside its slot is ever read.
vec4 texsprite_sample(TexspriteLayer layer, TexspritePattern pattern, vec2 at, vec2 dx, vec2 dy) {
    vec2 size = vec2(pattern.size & 0xffffu, pattern.size >> 16);
    vec2 to_texels = size * vec2(0.5, -0.5);
    vec2 middle = at * to_texels + 0.5 * size;
    dx *= to_texels;
    dy *= to_texels;

    // The footprint's ellipse, from the eigenvalues of J J^T. The longer of dx and dy would miss
    // an ellipse that lies diagonally on the screen.
    vec2 diagonal = dx * dx + dy * dy;
    float skew = dx.x * dx.y + dy.x * dy.y;
    float gap = 0.5 * (diagonal.x - diagonal.y);
    float root = sqrt(gap * gap + skew * skew);
    float major = sqrt(0.5 * (diagonal.x + diagonal.y) + root);
    float minor = abs(dx.x * dy.y - dx.y * dy.x) / max(major, 1e-12);
    // The small term gives a circle some direction.
    vec2 axis = normalize(gap >= 0.0 ? vec2(gap + root + 1e-12, skew) : vec2(skew, root - gap + 1e-12));

    // Past the pattern's own extent, more taps would only repeat its edge.
    major = min(major, dot(abs(axis), size));
    float width = max(max(minor, major / (TEXSPRITE_MAX_TAPS * TEXSPRITE_TAP_SPACING)), 1.0);
    float taps = clamp(ceil(major / (width * TEXSPRITE_TAP_SPACING)), 1.0, TEXSPRITE_MAX_TAPS);
    // A float's exponent is the level, and its mantissa is near enough to the fraction.
    uint bits = floatBitsToUint(min(width, float(1 << pattern.last_level)));
    int level = int(bits >> 23) - 127;
    float coarse = float(int(bits & 0x7fffffu)) / 8388608.0;

    TexspriteLevel a = texsprite_level(pattern, level);
    TexspriteLevel b = texsprite_level(pattern, level + 1);
    vec2 stride = axis * (major / taps);
    vec2 tap = middle - stride * (0.5 * (taps - 1.0));
    vec4 sum = vec4(0.0);
    float left = taps;
    do {
        sum += mix(texsprite_tap(layer, pattern, a, tap), texsprite_tap(layer, pattern, b, tap), coarse);
        tap += stride;
        left -= 1.0;
    } while (left > 0.0);
    return sum / taps;
}

#endif
