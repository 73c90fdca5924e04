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

#include "record_writes.glsl"
#include "abi/animation.glsl"

// How a sprite differs from its state at rest.
struct TexspriteMotion {
    // Counter-clockwise about n.
    float radians;
    // Multiplies l and h. Above 0.
    float scale;
    // Moves the centre, in units of l and h at rest.
    vec2 offset;
    // Multiplies the tint. Premultiplied.
    vec4 tint;
};

void texsprite_animate(vec4 parameters, inout TexspriteMotion motion);

// A 32-bit fraction from 0 to 1 as a float. It keeps the 24 bits that a float can hold, so it never rounds up to 1.
float texsprite_fraction(uint fraction) {
    return float(fraction >> 8) / float(1u << 24);
}

// The fractional part of the time multiplied by a rate, both in 32.32 fixed point. It is exact.
uint texsprite_turn(uvec2 rate) {
    uint high, low;
    umulExtended(texsprite_batch.time.x, rate.x, high, low);
    return high + texsprite_batch.time.x * rate.y + texsprite_batch.time.y * rate.x;
}

// The phase, from 0 to 1, in a cycle of this rate. Unlike the time itself, it never loses precision.
float texsprite_cycle(float hertz) {
    // 2^32, and the largest float under it.
    const vec2 ONE = vec2(4294967296.0, 4294967040.0);
    uvec2 rate = uvec2(min(fract(hertz) * ONE.x, ONE.y), int(floor(hertz)));
    return texsprite_fraction(texsprite_turn(rate));
}

// Seconds from a 32.32 moment to now.
float texsprite_since(uvec2 moment) {
    uint borrow;
    uint low = usubBorrow(texsprite_batch.time.x, moment.x, borrow);
    return float(int(texsprite_batch.time.y - moment.y - borrow)) + texsprite_fraction(low);
}

// The time as a float, whose steps are 4 ms after ten hours.
float texsprite_seconds() {
    return texsprite_since(uvec2(0u));
}

// A 32-bit fraction of a turn as an angle from -pi to pi, where Vulkan promises an accurate sine.
float texsprite_radians(uint turn) {
    return float(int(turn)) * (TEXSPRITE_PI / float(1u << 31));
}

void texsprite_apply_waves(TexspriteWavesRecord waves, inout TexspriteMotion motion) {
    uvec2 phases = texsprite_pair(waves.phases) << 16;
    motion.scale += waves.pulse_amplitude * sin(texsprite_radians(texsprite_turn(waves.pulse_rate) + phases.x));
    motion.offset = waves.oscillation_amplitude * sin(texsprite_radians(texsprite_turn(waves.oscillation_rate) + phases.y));
}

// The opacity that the sprite's lifetime gives it now.
float texsprite_fade(TexspriteFadeRecord fade) {
    float age = texsprite_since(fade.start);
    vec2 ends = vec2(age, fade.seconds - age);
    vec2 faded = mix(min(ends / max(fade.fades, 1e-20), 1.0), vec2(1.0), equal(fade.fades, vec2(0.0)));
    return fade.seconds == TEXSPRITE_NO_LIFETIME ? 1.0 : ends.x >= 0.0 && ends.y > 0.0 ? min(faded.x, faded.y) : 0.0;
}

// Applies the lifetime, the host's function and the flipbook, and writes the sprite's pattern and tint. `frames` is the
// job's, and `extras` the address of the optional records that follow the waves.
void texsprite_apply_style(TexspriteLayer layer, uint frames, TexspriteAnimationTarget target, uint extras, inout TexspriteMotion motion) {
    // Without a fade, only the image changes, so the sprite's own record still has the rest.
    TexspriteSpriteRecord record = texsprite_record(layer, target.slot);
    if (target.has_fade) {
        uint address = extras + uint(target.has_flipbook) * TEXSPRITE_FLIPBOOK_RECORD_QUADS;
        TexspriteFadeRecord fade = texsprite_read_fade_record(address);
        record = TexspriteSpriteRecord(record.rows, fade.facing, fade.pattern, fade.tint);
        motion.tint = vec4(texsprite_fade(fade));
        if (target.custom) {
            texsprite_animate(uintBitsToFloat(texsprite_quad(address + TEXSPRITE_FADE_RECORD_QUADS)), motion);
        }
    }
    TexspriteSpritePattern pattern = texsprite_unpack_sprite_pattern(record.pattern);
    if (target.has_flipbook) {
        TexspriteFlipbookRecord flipbook = texsprite_read_flipbook_record(extras);
        uint frame, unused;
        umulExtended(texsprite_turn(flipbook.rate) + flipbook.phase, texsprite_word(frames + flipbook.frames), frame, unused);
        pattern.index = texsprite_word(frames + flipbook.frames + 1u + frame);
    }
    // A sprite that has faded away faces nowhere, so that no lookup samples it.
    uint facing = motion.tint == vec4(0.0) ? 0u : record.facing;
    texsprite_write_appearance(layer, target.slot, facing, texsprite_pack_sprite_pattern(pattern), motion.tint * texsprite_unpack_halves(record.tint));
}

// Rodrigues' rotation about a unit axis.
vec3 texsprite_rotated(vec3 vector, vec3 axis, float cosine, float sine) {
    return vector * cosine + cross(axis, vector) * sine + axis * dot(axis, vector) * (1.0 - cosine);
}

void main() {
    TexspriteWork work = texsprite_work();
    TexspriteAnimateJob job = texsprite_unpack_animate_job(work.job);
    if (work.item >= job.count) {
        return;
    }
    bool is_mover = work.item < job.mover_count;
    uint mover = job.movers + TEXSPRITE_MOVER_RECORD_QUADS * work.item;
    // A mover's animation is its last quad.
    TexspriteAnimationRecord animation = texsprite_read_animation_record(
        mix(job.in_place + TEXSPRITE_ANIMATION_RECORD_QUADS * (work.item - job.mover_count), mover + TEXSPRITE_MOVER_RECORD_QUADS - 1u, is_mover));
    TexspriteAnimationTarget target = texsprite_unpack_animation_target(animation.target);
    TexspriteLayer layer = texsprite_layer(job.layer);
    TexspriteMotion motion = TexspriteMotion(texsprite_radians(texsprite_turn(animation.spin)), 1.0, vec2(0.0), vec4(1.0));
    uint extras = job.extras + animation.extras;
    if (target.has_waves) {
        texsprite_apply_waves(texsprite_read_waves_record(extras), motion);
        extras += TEXSPRITE_WAVES_RECORD_QUADS;
    }
    if (TEXSPRITE_ANY_STYLES && (target.has_flipbook || target.has_fade)) {
        texsprite_apply_style(layer, job.frames, target, extras, motion);
    }
    if (!is_mover) {
        return;
    }
    TexspriteMoverRecord at_rest = texsprite_read_mover_record(mover);

    // l, h and n are the columns of the rows' inverse. Normalizing the rows keeps the determinant within a float's range.
    mat3 rows = texsprite_rows(at_rest.rows);
    vec3 lengths = vec3(length(rows[0]), length(rows[1]), length(rows[2]));
    mat3 unit = mat3(rows[0] / lengths.x, rows[1] / lengths.y, rows[2] / lengths.z);
    vec3 l = cross(unit[1], unit[2]);
    float volume = dot(l, unit[0]);
    vec3 axis = normalize(cross(unit[0], unit[1])) * sign(volume);
    vec2 offset = motion.offset / (lengths.xy * volume);
    vec3 center = texsprite_center(at_rest.rows) + l * offset.x + cross(unit[2], unit[0]) * offset.y;

    float cosine = cos(motion.radians);
    float sine = sin(motion.radians);
    float shrink = 1.0 / max(motion.scale, 1e-3);
    rows = mat3(texsprite_rotated(rows[0], axis, cosine, sine) * shrink,
                texsprite_rotated(rows[1], axis, cosine, sine) * shrink,
                texsprite_rotated(rows[2], axis, cosine, sine));
    texsprite_write_rows(layer, target.slot, rows, center);
}

#endif
