// Generated from texsprite/halves.glsl by `cargo run -p generate-shaders`. Do not edit.
// Floats that must wait in registers while sprites are sampled. A GPU keeps them as half floats, two to a register,
// which needs no device feature. Lavapipe has memory to spare and converts slowly, so it keeps them whole.
// None may be beyond TEXSPRITE_HALF_MAX.
#ifndef TEXSPRITE_HALVES_HLSLI
#define TEXSPRITE_HALVES_HLSLI

#include "numbers.hlsli"

// On a GPU the second word is always 0, and a compiler removes it.
struct TexspriteHalf2 {
    uint2 words;
};

TexspriteHalf2 texsprite_new_half2(uint2 words) {
    TexspriteHalf2 built;
    built.words = words;
    return built;
}

struct TexspriteHalf4 {
    TexspriteHalf2 xy;
    TexspriteHalf2 zw;
};

TexspriteHalf4 texsprite_new_half4(TexspriteHalf2 xy, TexspriteHalf2 zw) {
    TexspriteHalf4 built;
    built.xy = xy;
    built.zw = zw;
    return built;
}

// Two 3-vectors, with one pair for each component.
struct TexspriteHalf2x3 {
    TexspriteHalf2 x;
    TexspriteHalf2 y;
    TexspriteHalf2 z;
};

TexspriteHalf2x3 texsprite_new_half2x3(TexspriteHalf2 x, TexspriteHalf2 y, TexspriteHalf2 z) {
    TexspriteHalf2x3 built;
    built.x = x;
    built.y = y;
    built.z = z;
    return built;
}

TexspriteHalf2 texsprite_narrow(float2 value) {
    return texsprite_new_half2(TEXSPRITE_SELECT(uint2(texsprite_pack_half2x16(value), 0u), asuint(value), (bool2)texsprite_specialized(TEXSPRITE_LAVAPIPE)));
}

TexspriteHalf4 texsprite_narrow(float4 value) {
    return texsprite_new_half4(texsprite_narrow(value.xy), texsprite_narrow(value.zw));
}

TexspriteHalf2x3 texsprite_narrow(float3 first, float3 second) {
    return texsprite_new_half2x3(texsprite_narrow(float2(first.x, second.x)), texsprite_narrow(float2(first.y, second.y)), texsprite_narrow(float2(first.z, second.z)));
}

float2 texsprite_widen(TexspriteHalf2 value) {
    return TEXSPRITE_SELECT(texsprite_unpack_half2x16(value.words.x), asfloat(value.words), (bool2)texsprite_specialized(TEXSPRITE_LAVAPIPE));
}

float4 texsprite_widen(TexspriteHalf4 value) {
    return float4(texsprite_widen(value.xy), texsprite_widen(value.zw));
}

// The two vectors, as columns.
float2x3 texsprite_widen(TexspriteHalf2x3 value) {
    float2 x = texsprite_widen(value.x);
    float2 y = texsprite_widen(value.y);
    float2 z = texsprite_widen(value.z);
    return float2x3(x.x, y.x, z.x, x.y, y.y, z.y);
}

// As GLSL's mix.
TexspriteHalf2 texsprite_select(TexspriteHalf2 if_false, TexspriteHalf2 if_true, bool condition) {
    return texsprite_new_half2(TEXSPRITE_SELECT(if_false.words, if_true.words, (bool2)condition));
}

#endif
