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

// src/sprites/animation_records.rs says what the members of these three hold.
struct TexspriteAnimation {
    vec4 rows[3];
    uvec2 spin;
    uint slot;
    uint extras;
};

struct TexspriteWaves {
    vec2 travel;
    float swell;
    uint phases;
    uvec4 rates;
};

struct TexspriteStyle {
    uvec4 rest;
    uvec4 flipbook;
    uvec4 start;
    vec4 seconds;
    vec4 parameters;
};

// False in a layer where no sprite has the flag.
layout(constant_id = 207) const bool TEXSPRITE_ANY_RESTYLES = true;
const uint TEXSPRITE_RESTYLES = 0x80000000u;
const uint TEXSPRITE_CUSTOM = 0x40000000u;
const uint TEXSPRITE_WAVES = 0x20000000u;

TexspriteAnimation texsprite_animation(uint first) {
    uvec4 last = texsprite_quad(first + 3u);
    vec4 rows[3] = vec4[](texsprite_floats(first), texsprite_floats(first + 1u), texsprite_floats(first + 2u));
    return TexspriteAnimation(rows, last.xy, last.z, last.w);
}

void texsprite_wave(uint first, inout TexspriteMotion motion) {
    uvec4 shape = texsprite_quad(first);
    TexspriteWaves waves = TexspriteWaves(uintBitsToFloat(shape.xy), uintBitsToFloat(shape.z), shape.w, texsprite_quad(first + 1u));
    motion.scale += waves.swell * sin(texsprite_radians(texsprite_turn(waves.rates.xy) + (waves.phases << 16)));
    motion.offset = waves.travel * sin(texsprite_radians(texsprite_turn(waves.rates.zw) + (waves.phases & 0xffff0000u)));
}

float texsprite_fade(TexspriteStyle style) {
    float age = texsprite_since(style.start.xy);
    vec2 ends = vec2(age, style.seconds.x - age);
    vec2 fades = style.seconds.yz;
    vec2 faded = mix(min(ends / max(fades, 1e-20), 1.0), vec2(1.0), equal(fades, vec2(0.0)));
    return style.seconds.x < 0.0 ? 1.0 : ends.x >= 0.0 && ends.y > 0.0 ? min(faded.x, faded.y) : 0.0;
}

// Returns what follows the rows in the sprite's record: its facing, pattern and tint.
uvec4 texsprite_restyle(uint first, bool custom, inout TexspriteMotion motion) {
    TexspriteStyle style = TexspriteStyle(texsprite_quad(first), texsprite_quad(first + 1u), texsprite_quad(first + 2u),
        texsprite_floats(first + 3u), texsprite_floats(first + 4u));
    motion.tint = vec4(texsprite_fade(style));
    if (custom) {
        texsprite_animate(style.parameters, motion);
    }
    uint pattern = style.rest.y;
    if (style.flipbook.y > 0u) {
        uint frame, unused;
        umulExtended(texsprite_turn(style.flipbook.zw) + style.start.z, style.flipbook.y, frame, unused);
        pattern = pattern & 0xff000000u | texsprite_word(texsprite_job.list + style.flipbook.x + frame) & 0xffffffu;
    }
    vec4 tint = motion.tint * vec4(unpackHalf2x16(style.rest.z), unpackHalf2x16(style.rest.w));
    // A sprite that has faded away faces nowhere, so that no lookup samples it.
    uint facing = motion.tint == vec4(0.0) ? 0u : style.rest.x;
    return uvec4(facing, pattern, packHalf2x16(tint.xy), packHalf2x16(tint.zw));
}

vec3 texsprite_turned(vec3 vector, vec3 axis, float cosine, float sine) {
    return vector * cosine + cross(axis, vector) * sine + axis * dot(axis, vector) * (1.0 - cosine);
}

void main() {
    if (texsprite_item() >= texsprite_job.count) {
        return;
    }
    TexspriteAnimation animation = texsprite_animation(texsprite_job.items + 4u * texsprite_item());
    uint block = texsprite_layer(texsprite_job.layer).records + (animation.slot & 0xffffffu);
    TexspriteMotion motion = TexspriteMotion(texsprite_radians(texsprite_turn(animation.spin)), 1.0, vec2(0.0), vec4(1.0));
    uint extras = texsprite_job.other + animation.extras;
    if ((animation.slot & TEXSPRITE_WAVES) != 0u) {
        texsprite_wave(extras, motion);
        extras += 2u;
    }
    if (TEXSPRITE_ANY_RESTYLES && animation.slot >= TEXSPRITE_RESTYLES) {
        texsprite_write(4u * block + 3u, texsprite_restyle(extras, (animation.slot & TEXSPRITE_CUSTOM) != 0u, motion));
    }

    // l, h and n are the columns of the rows' inverse. Unit rows keep its determinant within a float.
    mat3 rows = mat3(animation.rows[0].xyz, animation.rows[1].xyz, animation.rows[2].xyz);
    vec3 lengths = vec3(length(rows[0]), length(rows[1]), length(rows[2]));
    mat3 unit = mat3(rows[0] / lengths.x, rows[1] / lengths.y, rows[2] / lengths.z);
    vec3 l = cross(unit[1], unit[2]);
    float volume = dot(l, unit[0]);
    vec3 axis = normalize(cross(unit[0], unit[1])) * sign(volume);
    vec2 offset = motion.offset / (lengths.xy * volume);
    vec3 center = vec3(animation.rows[0].w, animation.rows[1].w, animation.rows[2].w) + l * offset.x + cross(unit[2], unit[0]) * offset.y;

    float cosine = cos(motion.radians);
    float sine = sin(motion.radians);
    float shrink = 1.0 / max(motion.scale, 1e-3);
    rows = mat3(texsprite_turned(rows[0], axis, cosine, sine) * shrink,
                texsprite_turned(rows[1], axis, cosine, sine) * shrink,
                texsprite_turned(rows[2], axis, cosine, sine));
    texsprite_write_rows(block, rows, center);
}

#endif
