// Generated from src/abi/animation.rs by `cargo run -p generate-shaders`. Do not edit.
// Its `read` functions call texsprite_quad, so store.hlsli must be included first.
#ifndef TEXSPRITE_ABI_ANIMATION
#define TEXSPRITE_ABI_ANIMATION

// False for a batch in which no animation has a `FlipbookRecord` or a `FadeRecord`.
[[vk::constant_id(int(207))]] const bool TEXSPRITE_ANY_STYLES = true;

// Its first invocations do the `MoverRecord`s, and the rest the `AnimationRecord`s of sprites that stay in place.
struct TexspriteAnimateJob {
    // The block of the layer's header.
    uint layer;
    uint count;
    uint mover_count;
    // The addresses of those two kinds of record, and of their optional records, in quads.
    uint movers;
    uint in_place;
    uint extras;
    // The address of the flipbooks' frames, in words.
    uint frames;
};
static const uint TEXSPRITE_ANIMATE_JOB_QUADS = 2u;

TexspriteAnimateJob texsprite_unpack_animate_job(uint4 quads[2]) {
    TexspriteAnimateJob value;
    value.layer = quads[0].x;
    value.count = quads[0].y;
    value.mover_count = quads[0].z;
    value.movers = quads[0].w;
    value.in_place = quads[1].x;
    value.extras = quads[1].y;
    value.frames = quads[1].z;
    return value;
}

void texsprite_pack_animate_job(TexspriteAnimateJob value, out uint4 quads[2]) {
    quads[1] = uint4(0u, 0u, 0u, 0u);
    quads[0].x = value.layer;
    quads[0].y = value.count;
    quads[0].z = value.mover_count;
    quads[0].w = value.movers;
    quads[1].x = value.in_place;
    quads[1].y = value.extras;
    quads[1].z = value.frames;
}

TexspriteAnimateJob texsprite_read_animate_job(uint address) {
    uint4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_animate_job(quads);
}

// The flags say which optional records it has, in their order.
struct TexspriteAnimationTarget {
    // The animated sprite.
    uint slot;
    bool has_waves;
    bool has_flipbook;
    bool has_fade;
    // A quad of parameters for the host's function. Such a sprite has a `FadeRecord` too.
    bool custom;
};

TexspriteAnimationTarget texsprite_unpack_animation_target(uint word) {
    TexspriteAnimationTarget value;
    value.slot = word & 0xffffffu;
    value.has_waves = (word & 0x1000000u) != 0u;
    value.has_flipbook = (word & 0x2000000u) != 0u;
    value.has_fade = (word & 0x4000000u) != 0u;
    value.custom = (word & 0x8000000u) != 0u;
    return value;
}

uint texsprite_pack_animation_target(TexspriteAnimationTarget value) {
    return ((((value.slot << 0u)
        | (uint(value.has_waves) << 24u))
        | (uint(value.has_flipbook) << 25u))
        | (uint(value.has_fade) << 26u))
        | (uint(value.custom) << 27u);
}

struct TexspriteAnimationRecord {
    // Turns per second.
    uint2 spin;
    // An `AnimationTarget`.
    uint target;
    // The offset of its optional records in their pool, in quads. Sprites with equal ones share them.
    uint extras;
};
static const uint TEXSPRITE_ANIMATION_RECORD_QUADS = 1u;

TexspriteAnimationRecord texsprite_unpack_animation_record(uint4 quad) {
    TexspriteAnimationRecord value;
    value.spin = quad.xy;
    value.target = quad.z;
    value.extras = quad.w;
    return value;
}

void texsprite_pack_animation_record(TexspriteAnimationRecord value, out uint4 quads[1]) {
    quads[0].xy = value.spin;
    quads[0].z = value.target;
    quads[0].w = value.extras;
}

TexspriteAnimationRecord texsprite_read_animation_record(uint address) {
    uint4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_animation_record(quads[0]);
}

// For a sprite whose rows change.
struct TexspriteMoverRecord {
    // The rows of its record at rest.
    float4 rows[3];
    // An `AnimationRecord`.
    uint4 animation;
};
static const uint TEXSPRITE_MOVER_RECORD_QUADS = 4u;

TexspriteMoverRecord texsprite_unpack_mover_record(uint4 quads[4]) {
    TexspriteMoverRecord value;
    value.rows[0] = asfloat(quads[0]);
    value.rows[1] = asfloat(quads[1]);
    value.rows[2] = asfloat(quads[2]);
    value.animation = quads[3];
    return value;
}

void texsprite_pack_mover_record(TexspriteMoverRecord value, out uint4 quads[4]) {
    quads[0] = asuint(value.rows[0]);
    quads[1] = asuint(value.rows[1]);
    quads[2] = asuint(value.rows[2]);
    quads[3] = value.animation;
}

TexspriteMoverRecord texsprite_read_mover_record(uint address) {
    uint4 quads[4];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    quads[3] = texsprite_quad(address + 3u);
    return texsprite_unpack_mover_record(quads);
}

// A pulse and an oscillation.
struct TexspriteWavesRecord {
    float2 oscillation_amplitude;
    float pulse_amplitude;
    // A `Pair` of 16-bit fractions of a cycle: the pulse's, and the oscillation's.
    uint phases;
    // Cycles per second.
    uint2 pulse_rate;
    uint2 oscillation_rate;
};
static const uint TEXSPRITE_WAVES_RECORD_QUADS = 2u;

TexspriteWavesRecord texsprite_unpack_waves_record(uint4 quads[2]) {
    TexspriteWavesRecord value;
    value.oscillation_amplitude = asfloat(quads[0].xy);
    value.pulse_amplitude = asfloat(quads[0].z);
    value.phases = quads[0].w;
    value.pulse_rate = quads[1].xy;
    value.oscillation_rate = quads[1].zw;
    return value;
}

void texsprite_pack_waves_record(TexspriteWavesRecord value, out uint4 quads[2]) {
    quads[0].xy = asuint(value.oscillation_amplitude);
    quads[0].z = asuint(value.pulse_amplitude);
    quads[0].w = value.phases;
    quads[1].xy = value.pulse_rate;
    quads[1].zw = value.oscillation_rate;
}

TexspriteWavesRecord texsprite_read_waves_record(uint address) {
    uint4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_waves_record(quads);
}

struct TexspriteFlipbookRecord {
    // Its offset in the pool of frames. The number of frames is there, and then their images' indices.
    uint frames;
    // A 32-bit fraction of one run.
    uint phase;
    // Runs through all frames per second.
    uint2 rate;
};
static const uint TEXSPRITE_FLIPBOOK_RECORD_QUADS = 1u;

TexspriteFlipbookRecord texsprite_unpack_flipbook_record(uint4 quad) {
    TexspriteFlipbookRecord value;
    value.frames = quad.x;
    value.phase = quad.y;
    value.rate = quad.zw;
    return value;
}

void texsprite_pack_flipbook_record(TexspriteFlipbookRecord value, out uint4 quads[1]) {
    quads[0].x = value.frames;
    quads[0].y = value.phase;
    quads[0].zw = value.rate;
}

TexspriteFlipbookRecord texsprite_read_flipbook_record(uint address) {
    uint4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_flipbook_record(quads[0]);
}

// The `seconds` of a sprite that always shows.
static const float TEXSPRITE_NO_LIFETIME = -1.0f;

// For a sprite whose tint changes, by a lifetime or the host's function.
struct TexspriteFadeRecord {
    // These three are as in the sprite's record at rest.
    uint facing;
    uint pattern;
    uint2 tint;
    // When the lifetime starts.
    uint2 start;
    // The lengths of its fades in and out, and its own.
    float2 fades;
    float seconds;
    uint padding;
    uint2 more_padding;
};
static const uint TEXSPRITE_FADE_RECORD_QUADS = 3u;

TexspriteFadeRecord texsprite_unpack_fade_record(uint4 quads[3]) {
    TexspriteFadeRecord value;
    value.facing = quads[0].x;
    value.pattern = quads[0].y;
    value.tint = quads[0].zw;
    value.start = quads[1].xy;
    value.fades = asfloat(quads[1].zw);
    value.seconds = asfloat(quads[2].x);
    value.padding = quads[2].y;
    value.more_padding = quads[2].zw;
    return value;
}

void texsprite_pack_fade_record(TexspriteFadeRecord value, out uint4 quads[3]) {
    quads[0].x = value.facing;
    quads[0].y = value.pattern;
    quads[0].zw = value.tint;
    quads[1].xy = value.start;
    quads[1].zw = asuint(value.fades);
    quads[2].x = asuint(value.seconds);
    quads[2].y = value.padding;
    quads[2].zw = value.more_padding;
}

TexspriteFadeRecord texsprite_read_fade_record(uint address) {
    uint4 quads[3];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    return texsprite_unpack_fade_record(quads);
}

struct TexspriteStretchJob {
    // The block of the layer's header.
    uint layer;
    uint count;
    // The addresses of the `AnchorRecord`s and of the posed vertices, in quads.
    uint anchors;
    uint pose;
};
static const uint TEXSPRITE_STRETCH_JOB_QUADS = 1u;

TexspriteStretchJob texsprite_unpack_stretch_job(uint4 quad) {
    TexspriteStretchJob value;
    value.layer = quad.x;
    value.count = quad.y;
    value.anchors = quad.z;
    value.pose = quad.w;
    return value;
}

void texsprite_pack_stretch_job(TexspriteStretchJob value, out uint4 quads[1]) {
    quads[0].x = value.layer;
    quads[0].y = value.count;
    quads[0].z = value.anchors;
    quads[0].w = value.pose;
}

TexspriteStretchJob texsprite_read_stretch_job(uint address) {
    uint4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_stretch_job(quads[0]);
}

// The most that a rigid sprite is enlarged or shrunk. The tree allows for this much.
static const float TEXSPRITE_MAX_STRETCH = 1.6f;

// Four points of the surface round a rigid sprite's centre, between which the stretch is measured.
struct TexspriteAnchorRecord {
    // Toward +l, -l, +h and -h. Each has a triangle's three vertices, and in w a `Pair` of the last two's
    // barycentric weights, as unsigned normalized numbers.
    uint4 points[4];
    // From the second point to the first, at rest.
    float3 along_l;
    uint slot;
    // From the fourth point to the third.
    float3 along_h;
    uint padding;
};
static const uint TEXSPRITE_ANCHOR_RECORD_QUADS = 6u;

TexspriteAnchorRecord texsprite_unpack_anchor_record(uint4 quads[6]) {
    TexspriteAnchorRecord value;
    value.points[0] = quads[0];
    value.points[1] = quads[1];
    value.points[2] = quads[2];
    value.points[3] = quads[3];
    value.along_l = asfloat(quads[4].xyz);
    value.slot = quads[4].w;
    value.along_h = asfloat(quads[5].xyz);
    value.padding = quads[5].w;
    return value;
}

void texsprite_pack_anchor_record(TexspriteAnchorRecord value, out uint4 quads[6]) {
    quads[0] = value.points[0];
    quads[1] = value.points[1];
    quads[2] = value.points[2];
    quads[3] = value.points[3];
    quads[4].xyz = asuint(value.along_l);
    quads[4].w = value.slot;
    quads[5].xyz = asuint(value.along_h);
    quads[5].w = value.padding;
}

TexspriteAnchorRecord texsprite_read_anchor_record(uint address) {
    uint4 quads[6];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    quads[3] = texsprite_quad(address + 3u);
    quads[4] = texsprite_quad(address + 4u);
    quads[5] = texsprite_quad(address + 5u);
    return texsprite_unpack_anchor_record(quads);
}

#endif
