// Floats that must wait in registers while sprites are sampled. A GPU keeps them as half floats, two to a register,
// which needs no device feature. Lavapipe has memory to spare and converts slowly, so it keeps them whole.
// None may be beyond TEXSPRITE_HALF_MAX.
#ifndef TEXSPRITE_HALVES_GLSL
#define TEXSPRITE_HALVES_GLSL

#include "numbers.glsl"

// On a GPU the second word is always 0, and a compiler removes it.
struct TexspriteHalf2 {
    uvec2 words;
};

struct TexspriteHalf4 {
    TexspriteHalf2 xy;
    TexspriteHalf2 zw;
};

// Two 3-vectors, with one pair for each component.
struct TexspriteHalf2x3 {
    TexspriteHalf2 x;
    TexspriteHalf2 y;
    TexspriteHalf2 z;
};

TexspriteHalf2 texsprite_narrow(vec2 value) {
    return TexspriteHalf2(mix(uvec2(packHalf2x16(value), 0u), floatBitsToUint(value), bvec2(TEXSPRITE_LAVAPIPE)));
}

TexspriteHalf4 texsprite_narrow(vec4 value) {
    return TexspriteHalf4(texsprite_narrow(value.xy), texsprite_narrow(value.zw));
}

TexspriteHalf2x3 texsprite_narrow(vec3 first, vec3 second) {
    return TexspriteHalf2x3(texsprite_narrow(vec2(first.x, second.x)), texsprite_narrow(vec2(first.y, second.y)), texsprite_narrow(vec2(first.z, second.z)));
}

vec2 texsprite_widen(TexspriteHalf2 value) {
    return mix(unpackHalf2x16(value.words.x), uintBitsToFloat(value.words), bvec2(TEXSPRITE_LAVAPIPE));
}

vec4 texsprite_widen(TexspriteHalf4 value) {
    return vec4(texsprite_widen(value.xy), texsprite_widen(value.zw));
}

// The two vectors, as columns.
mat2x3 texsprite_widen(TexspriteHalf2x3 value) {
    vec2 x = texsprite_widen(value.x);
    vec2 y = texsprite_widen(value.y);
    vec2 z = texsprite_widen(value.z);
    return mat2x3(x.x, y.x, z.x, x.y, y.y, z.y);
}

// As GLSL's mix.
TexspriteHalf2 texsprite_select(TexspriteHalf2 if_false, TexspriteHalf2 if_true, bool condition) {
    return TexspriteHalf2(mix(if_false.words, if_true.words, bvec2(condition)));
}

#endif
