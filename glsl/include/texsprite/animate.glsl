// The animation pass, whole but for one function. A host that wants motions of its own compiles
//
//     #version 450
//     #include <texsprite/animate.glsl>
//     void texsprite_animate(vec4 parameters, inout TexspriteMotion motion) { ... }
//
// as a compute shader, and gives it to StoreDesc::animation_shader. The function is called for each
// sprite that has Animation::custom, after the built-in animations. It may use TexspriteMotion,
// texsprite_cycle and texsprite_seconds. The rest may change.
#ifndef TEXSPRITE_ANIMATE_GLSL
#define TEXSPRITE_ANIMATE_GLSL

#include "pass.glsl"

// How a sprite differs from its rest.
struct TexspriteMotion {
    // Counter-clockwise about n.
    float radians;
    // Of l and h. Above 0.
    float scale;
    // Of the centre, in units of l and h at rest.
    vec2 offset;
    // Multiplies the tint. Premultiplied.
    vec4 tint;
};

void texsprite_animate(vec4 parameters, inout TexspriteMotion motion);

// The fractional part of the time multiplied by a rate, both in 32.32 fixed point. It is exact.
uint texsprite_turn(uvec2 rate) {
    uint high, low;
    umulExtended(texsprite_job.time.x, rate.x, high, low);
    return high + texsprite_job.time.x * rate.y + texsprite_job.time.y * rate.x;
}

// The place, from 0 to 1, in a cycle of this rate. Unlike the time itself, it never loses precision.
float texsprite_cycle(float hertz) {
    uvec2 rate = uvec2(min(fract(hertz) * 4294967296.0, 4294967040.0), int(floor(hertz)));
    return float(texsprite_turn(rate) >> 8) / 16777216.0;
}

// Seconds from a 32.32 moment to now.
float texsprite_since(uvec2 moment) {
    uint borrow;
    uint low = usubBorrow(texsprite_job.time.x, moment.x, borrow);
    return float(int(texsprite_job.time.y - moment.y - borrow)) + float(low >> 8) / 16777216.0;
}

// The time as a float, whose steps are 4 ms after ten hours.
float texsprite_seconds() {
    return texsprite_since(uvec2(0u));
}

// From -pi to pi, where Vulkan promises an accurate sine.
float texsprite_radians(uint turn) {
    return float(int(turn)) * (3.14159265 / 2147483648.0);
}

// src/sprites/motion.rs says what the members hold.
struct TexspriteAnimation {
    TexspriteRecord rest;
    vec3 axis;
    uint slot;
    vec2 travel;
    float swell;
    uint phases;
    uvec4 rates[2];
    uvec4 flipbook;
    uvec4 start;
    vec4 seconds;
    vec4 parameters;
};

// False in a layer where no sprite has the flag.
layout(constant_id = 207) const bool TEXSPRITE_ANY_RESTYLES = true;
const uint TEXSPRITE_RESTYLES = 0x80000000u;
const uint TEXSPRITE_CUSTOM = 0x40000000u;

TexspriteAnimation texsprite_animation(uint first) {
    uvec4 axis = texsprite_quad(first + 4u);
    uvec4 waves = texsprite_quad(first + 5u);
    // A sprite that does not use the last cache line reads one that is in the cache instead.
    uint last = axis.w >= TEXSPRITE_RESTYLES ? first + 8u : texsprite_job.items;
    return TexspriteAnimation(texsprite_record(first / 4u), uintBitsToFloat(axis.xyz), axis.w, uintBitsToFloat(waves.xy),
        uintBitsToFloat(waves.z), waves.w, uvec4[](texsprite_quad(first + 6u), texsprite_quad(first + 7u)),
        texsprite_quad(last), texsprite_quad(last + 1u), uintBitsToFloat(texsprite_quad(last + 2u)),
        uintBitsToFloat(texsprite_quad(last + 3u)));
}

float texsprite_fade(TexspriteAnimation animation) {
    float age = texsprite_since(animation.start.xy);
    vec2 ends = vec2(age, animation.seconds.x - age);
    vec2 fades = animation.seconds.yz;
    vec2 faded = mix(min(ends / max(fades, 1e-20), 1.0), vec2(1.0), equal(fades, vec2(0.0)));
    return animation.seconds.x < 0.0 ? 1.0 : ends.x >= 0.0 && ends.y > 0.0 ? min(faded.x, faded.y) : 0.0;
}

vec3 texsprite_turned(vec3 vector, vec3 axis, float cosine, float sine) {
    return vector * cosine + cross(axis, vector) * sine + axis * dot(axis, vector) * (1.0 - cosine);
}

void main() {
    if (texsprite_item() >= texsprite_job.count) {
        return;
    }
    TexspriteAnimation animation = texsprite_animation(texsprite_job.items + 12u * texsprite_item());
    TexspriteRecord rest = animation.rest;
    TexspriteMotion motion = TexspriteMotion(
        texsprite_radians(texsprite_turn(animation.rates[0].xy)),
        1.0 + animation.swell * sin(texsprite_radians(texsprite_turn(animation.rates[0].zw) + (animation.phases << 16))),
        animation.travel * sin(texsprite_radians(texsprite_turn(animation.rates[1].xy) + (animation.phases & 0xffff0000u))),
        vec4(texsprite_fade(animation)));
    if ((animation.slot & TEXSPRITE_CUSTOM) != 0u) {
        texsprite_animate(animation.parameters, motion);
    }

    // l and h are columns of the rows' inverse. Unit rows keep its determinant within a float.
    mat3 rows = mat3(rest.rows[0].xyz, rest.rows[1].xyz, rest.rows[2].xyz);
    vec3 lengths = vec3(length(rows[0]), length(rows[1]), length(rows[2]));
    mat3 unit = mat3(rows[0] / lengths.x, rows[1] / lengths.y, rows[2] / lengths.z);
    vec3 l = cross(unit[1], unit[2]);
    vec2 offset = motion.offset / (lengths.xy * dot(l, unit[0]));
    vec3 center = vec3(rest.rows[0].w, rest.rows[1].w, rest.rows[2].w) + l * offset.x + cross(unit[2], unit[0]) * offset.y;

    float cosine = cos(motion.radians);
    float sine = sin(motion.radians);
    float shrink = 1.0 / max(motion.scale, 1e-3);
    rows = mat3(texsprite_turned(rows[0], animation.axis, cosine, sine) * shrink,
                texsprite_turned(rows[1], animation.axis, cosine, sine) * shrink,
                texsprite_turned(rows[2], animation.axis, cosine, sine));

    uint block = texsprite_layer(texsprite_job.layer).records + (animation.slot & 0xffffffu);
    texsprite_write_rows(block, rows, center);
    if (!TEXSPRITE_ANY_RESTYLES || animation.slot < TEXSPRITE_RESTYLES) {
        return;
    }

    if (animation.flipbook.y > 0u) {
        uint frame, unused;
        umulExtended(texsprite_turn(animation.rates[1].zw) + animation.flipbook.z, animation.flipbook.y, frame, unused);
        rest.pattern = rest.pattern & 0xff000000u | texsprite_word(texsprite_job.other + animation.flipbook.x + frame) & 0xffffffu;
    }
    vec4 tint = motion.tint * vec4(unpackHalf2x16(rest.tint.x), unpackHalf2x16(rest.tint.y));
    // A sprite that has faded away faces nowhere, so that no lookup samples it.
    uint facing = motion.tint == vec4(0.0) ? 0u : rest.facing;
    texsprite_write(4u * block + 3u, uvec4(facing, rest.pattern, packHalf2x16(tint.xy), packHalf2x16(tint.zw)));
}

#endif
