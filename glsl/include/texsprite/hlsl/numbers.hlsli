// Generated from texsprite/numbers.glsl by `cargo run -p generate-shaders`. Do not edit.
// Constants and conversions that are not specific to any kind of layer.
#ifndef TEXSPRITE_NUMBERS_HLSLI
#define TEXSPRITE_NUMBERS_HLSLI

#include "abi/store.hlsli"

static const float TEXSPRITE_PI = 3.14159265f;
// The largest half float.
static const float TEXSPRITE_HALF_MAX = 65504.0f;
// The layout of a 32-bit float.
static const int TEXSPRITE_MANTISSA_BITS = 23;
static const int TEXSPRITE_EXPONENT_BIAS = 127;

// 2 to a whole power. Unlike exp2, it is exact.
float texsprite_power_of_two(int exponent) {
    return asfloat((TEXSPRITE_EXPONENT_BIAS + exponent) << TEXSPRITE_MANTISSA_BITS);
}

// Moves a value toward 0 by up to `amount`.
float texsprite_toward_zero(float value, float amount) {
    return value - clamp(value, -amount, amount);
}

uint2 texsprite_pair(uint word) {
    TexspritePair pair = texsprite_unpack_pair(word);
    return uint2(pair.x, pair.y);
}

float4 texsprite_unpack_halves(uint2 words) {
    return float4(texsprite_unpack_half2x16(words.x), texsprite_unpack_half2x16(words.y));
}

uint2 texsprite_pack_halves(float4 value) {
    return uint2(texsprite_pack_half2x16(value.xy), texsprite_pack_half2x16(value.zw));
}

// The slope of a normal map's surface, from the x and y of its unit normal. It stops at 80 degrees, where z squared
// is this, so that it is never infinite.
static const float TEXSPRITE_MIN_NORMAL_Z_SQUARED = 0.03f;

float texsprite_slope_scale(float2 normal_xy) {
    return rsqrt(max(1.0f - dot(normal_xy, normal_xy), TEXSPRITE_MIN_NORMAL_Z_SQUARED));
}

#endif
