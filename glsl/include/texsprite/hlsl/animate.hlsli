// Generated from texsprite/animate.glsl by `cargo run -p generate-shaders`. Do not edit.
// The animation pass, whole but for one function. A host that wants motions of its own compiles
//
//     #include <texsprite/animate.hlsli>
//     void texsprite_animate(float4 parameters, inout TexspriteMotion motion) { ... }
//
// as a compute shader, and gives it to StoreDesc::animation_shader. The function is called for each
// sprite that has Animation::custom, after the built-in animations. It may use TexspriteMotion,
// texsprite_cycle and texsprite_seconds. The rest may change.
#ifndef TEXSPRITE_ANIMATE_HLSLI
#define TEXSPRITE_ANIMATE_HLSLI

#include "record_writes.hlsli"
#include "abi/animation.hlsli"

// How a sprite differs from its state at rest.
struct TexspriteMotion {
    // Counter-clockwise about n.
    float radians;
    // Multiplies l and h. Above 0.
    float scale;
    // Moves the centre, in units of l and h at rest.
    float2 offset;
    // Multiplies the tint. Premultiplied.
    float4 tint;
};

TexspriteMotion texsprite_new_motion(float radians_, float scale, float2 offset, float4 tint) {
    TexspriteMotion built;
    built.radians = radians_;
    built.scale = scale;
    built.offset = offset;
    built.tint = tint;
    return built;
}

void texsprite_animate(float4 parameters, inout TexspriteMotion motion);

// A 32-bit fraction from 0 to 1 as a float. It keeps the 24 bits that a float can hold, so it never rounds up to 1.
float texsprite_fraction(uint fraction) {
    return float(fraction >> 8u) / float(1u << 24u);
}

// The fractional part of the time multiplied by a rate, both in 32.32 fixed point. It is exact.
uint texsprite_turn(uint2 rate) {
    uint high, low;
    texsprite_multiply_wide(texsprite_batch.time.x, rate.x, high, low);
    return high + texsprite_batch.time.x * rate.y + texsprite_batch.time.y * rate.x;
}

// The phase, from 0 to 1, in a cycle of this rate. Unlike the time itself, it never loses precision.
float texsprite_cycle(float hertz) {
    // 2^32, and the largest float under it.
    const float2 ONE = float2(4294967296.0f, 4294967040.0f);
    uint2 rate = uint2(uint(min(frac(hertz) * ONE.x, ONE.y)), uint(int(floor(hertz))));
    return texsprite_fraction(texsprite_turn(rate));
}

// Seconds from a 32.32 moment to now.
float texsprite_since(uint2 moment) {
    uint borrow;
    uint low = texsprite_subtract_with_borrow(texsprite_batch.time.x, moment.x, borrow);
    return float(int(texsprite_batch.time.y - moment.y - borrow)) + texsprite_fraction(low);
}

// The time as a float, whose steps are 4 ms after ten hours.
float texsprite_seconds() {
    return texsprite_since((uint2)0u);
}

// A 32-bit fraction of a turn as an angle from -pi to pi, where Vulkan promises an accurate sine.
float texsprite_radians(uint turn) {
    return float(int(turn)) * (TEXSPRITE_PI / float(1u << 31u));
}

void texsprite_apply_waves(TexspriteWavesRecord waves, inout TexspriteMotion motion) {
    uint2 phases = texsprite_pair(waves.phases) << 16u;
    motion.scale += waves.pulse_amplitude * sin(texsprite_radians(texsprite_turn(waves.pulse_rate) + phases.x));
    motion.offset = waves.oscillation_amplitude * sin(texsprite_radians(texsprite_turn(waves.oscillation_rate) + phases.y));
}

// The opacity that the sprite's lifetime gives it now.
float texsprite_fade(TexspriteFadeRecord fade) {
    float age = texsprite_since(fade.start);
    float2 ends = float2(age, fade.seconds - age);
    float2 faded = TEXSPRITE_SELECT(min(ends / max(fade.fades, (float2)1e-20f), (float2)1.0f), (float2)1.0f, (fade.fades == (float2)0.0f));
    return (fade.seconds == TEXSPRITE_NO_LIFETIME) ? 1.0f : ((ends.x >= 0.0f) && (ends.y > 0.0f)) ? min(faded.x, faded.y) : 0.0f;
}

// Applies the lifetime, the host's function and the flipbook, and writes the sprite's pattern and tint. `frames` is the
// job's, and `extras` the address of the optional records that follow the waves.
void texsprite_apply_style(TexspriteLayer layer, uint frames, TexspriteAnimationTarget target, uint extras, inout TexspriteMotion motion) {
    // Without a fade, only the image changes, so the sprite's own record still has the rest.
    TexspriteSpriteRecord record = texsprite_record(layer, target.slot);
    if (target.has_fade) {
        uint address = extras + uint(target.has_flipbook) * TEXSPRITE_FLIPBOOK_RECORD_QUADS;
        TexspriteFadeRecord fade = texsprite_read_fade_record(address);
        record = texsprite_new_sprite_record(record.rows, fade.facing, fade.pattern, fade.tint);
        motion.tint = (float4)texsprite_fade(fade);
        if (target.custom) {
            texsprite_animate(asfloat(texsprite_quad(address + TEXSPRITE_FADE_RECORD_QUADS)), motion);
        }
    }
    TexspriteSpritePattern pattern = texsprite_unpack_sprite_pattern(record.pattern);
    if (target.has_flipbook) {
        TexspriteFlipbookRecord flipbook = texsprite_read_flipbook_record(extras);
        uint frame, unused;
        texsprite_multiply_wide(texsprite_turn(flipbook.rate) + flipbook.phase, texsprite_word(frames + flipbook.frames), frame, unused);
        pattern.index = texsprite_word(frames + flipbook.frames + 1u + frame);
    }
    // A sprite that has faded away faces nowhere, so that no lookup samples it.
    uint facing = all(motion.tint == (float4)0.0f) ? 0u : record.facing;
    texsprite_write_appearance(layer, target.slot, facing, texsprite_pack_sprite_pattern(pattern), motion.tint * texsprite_unpack_halves(record.tint));
}

// Rodrigues' rotation about a unit axis.
float3 texsprite_rotated(float3 vector_, float3 axis, float cosine, float sine) {
    return vector_ * cosine + cross(axis, vector_) * sine + axis * dot(axis, vector_) * (1.0f - cosine);
}

void texsprite_main() {
    TexspriteWork work = texsprite_work();
    TexspriteAnimateJob job = texsprite_unpack_animate_job(work.job);
    if (work.item >= job.count) {
        return;
    }
    bool is_mover = work.item < job.mover_count;
    uint mover = job.movers + TEXSPRITE_MOVER_RECORD_QUADS * work.item;
    // A mover's animation is its last quad.
    TexspriteAnimationRecord animation = texsprite_read_animation_record(TEXSPRITE_SELECT(job.in_place + TEXSPRITE_ANIMATION_RECORD_QUADS * (work.item - job.mover_count), mover + TEXSPRITE_MOVER_RECORD_QUADS - 1u, is_mover));
    TexspriteAnimationTarget target = texsprite_unpack_animation_target(animation.target);
    TexspriteLayer layer = texsprite_layer(job.layer);
    TexspriteMotion motion = texsprite_new_motion(texsprite_radians(texsprite_turn(animation.spin)), 1.0f, (float2)0.0f, (float4)1.0f);
    uint extras = job.extras + animation.extras;
    if (target.has_waves) {
        texsprite_apply_waves(texsprite_read_waves_record(extras), motion);
        extras += TEXSPRITE_WAVES_RECORD_QUADS;
    }
    if (texsprite_specialized(TEXSPRITE_ANY_STYLES) && (target.has_flipbook || target.has_fade)) {
        texsprite_apply_style(layer, job.frames, target, extras, motion);
    }
    if (!is_mover) {
        return;
    }
    TexspriteMoverRecord at_rest = texsprite_read_mover_record(mover);

    // l, h and n are the columns of the rows' inverse. Normalizing the rows keeps the determinant within a float's range.
    float3x3 rows = texsprite_rows(at_rest.rows);
    float3 lengths = float3(length(rows[0]), length(rows[1]), length(rows[2]));
    float3x3 unit = float3x3(rows[0] / lengths.x, rows[1] / lengths.y, rows[2] / lengths.z);
    float3 l = cross(unit[1], unit[2]);
    float volume = dot(l, unit[0]);
    float3 axis = normalize(cross(unit[0], unit[1])) * float(sign(volume));
    float2 offset = motion.offset / (lengths.xy * volume);
    float3 center_ = texsprite_center(at_rest.rows) + l * offset.x + cross(unit[2], unit[0]) * offset.y;

    float cosine = cos(motion.radians);
    float sine = sin(motion.radians);
    float shrink = 1.0f / max(motion.scale, 1e-3f);
    rows = float3x3(texsprite_rotated(rows[0], axis, cosine, sine) * shrink,
                texsprite_rotated(rows[1], axis, cosine, sine) * shrink,
                texsprite_rotated(rows[2], axis, cosine, sine));
    texsprite_write_rows(layer, target.slot, rows, center_);
}

struct TexspriteInputs {
    uint3 texsprite_gl_work_group_id : SV_GroupID;
    uint3 texsprite_gl_local_invocation_id : SV_GroupThreadID;
};

[numthreads(TEXSPRITE_PASS_GROUP_SIZE, 1, 1)]
void main(TexspriteInputs inputs) {
    texsprite_gl_work_group_id = inputs.texsprite_gl_work_group_id;
    texsprite_gl_local_invocation_id = inputs.texsprite_gl_local_invocation_id;
    texsprite_main();
}

#endif
