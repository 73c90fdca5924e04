// Generated from texsprite/spawn.glsl by `cargo run -p generate-shaders`. Do not edit.
// Spawning sprites from a host's shader, into the queue of a GpuSpriteLayer. It needs nothing of the store's set.
//
//     #define TEXSPRITE_SPAWN_SET 0       // where the host binds Store::sprite_queue, as a storage buffer
//     #define TEXSPRITE_SPAWN_BINDING 1
//     #include <texsprite/spawn.hlsli>
//     ... texsprite_spawn(texsprite_spawn_facing(style, position, normal, size, radians));
#ifndef TEXSPRITE_SPAWN_HLSLI
#define TEXSPRITE_SPAWN_HLSLI

#include "abi/store.hlsli"
#include "abi/version.hlsli"
#include "abi/queue.hlsli"

#ifndef TEXSPRITE_SPAWN_SET
#define TEXSPRITE_SPAWN_SET 0
#endif
#ifndef TEXSPRITE_SPAWN_BINDING
#define TEXSPRITE_SPAWN_BINDING 0
#endif

// Two views of the queue. Its count is its first word, which lies where sprite 0 would.
[[vk::binding(int(TEXSPRITE_SPAWN_BINDING), int(TEXSPRITE_SPAWN_SET))]] RWStructuredBuffer<uint> texsprite_queue_words;
[[vk::binding(int(TEXSPRITE_SPAWN_BINDING), int(TEXSPRITE_SPAWN_SET))]] RWStructuredBuffer<TexspriteQueuedSprite> texsprite_queued;

int texsprite_queued_length() {
    uint count, stride;
    texsprite_queued.GetDimensions(count, stride);
    return int(count);
}

// A sprite in the rest pose. Make it with one of the two functions below: it may gain fields.
struct TexspriteSpawn {
    // A number from GpuSpriteLayer::add_style.
    uint style;
    // The middle, and half extents to the right, to the top and out of the surface.
    float3 center;
    float3 l;
    float3 h;
    float3 n;
    // It multiplies the style's: linear, with straight alpha. Default: white.
    float4 tint;
};

TexspriteSpawn texsprite_new_spawn(uint style, float3 center_, float3 l, float3 h, float3 n, float4 tint) {
    TexspriteSpawn built;
    built.style = style;
    built.center = center_;
    built.l = l;
    built.h = h;
    built.n = n;
    built.tint = tint;
    return built;
}

TexspriteSpawn texsprite_spawn_box(uint style, float3 center_, float3 l, float3 h, float3 n) {
    return texsprite_new_spawn(style, center_, l, h, n, (float4)1.0f);
}

// As Sprite::facing: a square that is `size` wide and as deep, with its top toward +y, and then turned counter-clockwise.
TexspriteSpawn texsprite_spawn_facing(uint style, float3 center_, float3 normal, float size, float radians_) {
    float3 n = normalize(normal);
    float3 right = float3(n.z, 0.0f, -n.x);
    right = (dot(right, right) > 1e-30f) ? normalize(right) : float3(1.0f, 0.0f, 0.0f);
    float3 l = right * cos(radians_) + cross(n, right) * sin(radians_);
    return texsprite_spawn_box(style, center_, l * (0.5f * size), cross(n, l) * (0.5f * size), n * (0.5f * size));
}

// Appends a sprite, which shows from the next update on. Returns how many came before it since the last update: a later one
// lies on top. One that finds the queue full is counted as refused.
uint texsprite_spawn(TexspriteSpawn sprite) {
    uint place; InterlockedAdd(texsprite_queue_words[0], texsprite_keep_version(1u), place);
    if (place < (uint(texsprite_queued_length()) - 1u)) {
        float4 tint = float4(sprite.tint.rgb * sprite.tint.a, sprite.tint.a);
        texsprite_queued[place + 1u] = texsprite_new_queued_sprite(sprite.center, sprite.style, sprite.l, texsprite_pack_half2x16(tint.rg), sprite.h, texsprite_pack_half2x16(tint.ba), sprite.n, 0u);
    }
    return place;
}

#endif
