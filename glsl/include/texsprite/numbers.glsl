// Constants and conversions that are not specific to any kind of layer.
#ifndef TEXSPRITE_NUMBERS_GLSL
#define TEXSPRITE_NUMBERS_GLSL

#include "abi/store.glsl"

const float TEXSPRITE_PI = 3.14159265;
// The largest half float.
const float TEXSPRITE_HALF_MAX = 65504.0;
// The layout of a 32-bit float.
const int TEXSPRITE_MANTISSA_BITS = 23;
const int TEXSPRITE_EXPONENT_BIAS = 127;

// 2 to a whole power. Unlike exp2, it is exact.
float texsprite_power_of_two(int exponent) {
    return intBitsToFloat((TEXSPRITE_EXPONENT_BIAS + exponent) << TEXSPRITE_MANTISSA_BITS);
}

// Moves a value toward 0 by up to `amount`.
float texsprite_toward_zero(float value, float amount) {
    return value - clamp(value, -amount, amount);
}

uvec2 texsprite_pair(uint word) {
    TexspritePair pair = texsprite_unpack_pair(word);
    return uvec2(pair.x, pair.y);
}

vec4 texsprite_unpack_halves(uvec2 words) {
    return vec4(unpackHalf2x16(words.x), unpackHalf2x16(words.y));
}

uvec2 texsprite_pack_halves(vec4 value) {
    return uvec2(packHalf2x16(value.xy), packHalf2x16(value.zw));
}

// The slope of a normal map's surface, from the x and y of its unit normal. It stops at 80 degrees, where z squared
// is this, so that it is never infinite.
const float TEXSPRITE_MIN_NORMAL_Z_SQUARED = 0.03;

float texsprite_slope_scale(vec2 normal_xy) {
    return inversesqrt(max(1.0 - dot(normal_xy, normal_xy), TEXSPRITE_MIN_NORMAL_Z_SQUARED));
}

#endif
