// Spawning sprites from a host's shader, into the queue of a GpuSpriteLayer. It needs nothing of the store's set.
//
//     #define TEXSPRITE_SPAWN_SET 0       // where the host binds Store::sprite_queue, as a storage buffer
//     #define TEXSPRITE_SPAWN_BINDING 1
//     #include <texsprite/spawn.glsl>
//     ... texsprite_spawn(texsprite_spawn_facing(style, position, normal, size, radians));
#ifndef TEXSPRITE_SPAWN_GLSL
#define TEXSPRITE_SPAWN_GLSL

#include "abi/store.glsl"
#include "abi/version.glsl"
#include "abi/queue.glsl"

#ifndef TEXSPRITE_SPAWN_SET
#define TEXSPRITE_SPAWN_SET 0
#endif
#ifndef TEXSPRITE_SPAWN_BINDING
#define TEXSPRITE_SPAWN_BINDING 0
#endif

// Two views of the queue. Its count is its first word, which lies where sprite 0 would.
layout(set = TEXSPRITE_SPAWN_SET, binding = TEXSPRITE_SPAWN_BINDING, std430) buffer TexspriteQueueWords { uint texsprite_queue_words[]; };
layout(set = TEXSPRITE_SPAWN_SET, binding = TEXSPRITE_SPAWN_BINDING, std430) buffer TexspriteQueue { TexspriteQueuedSprite texsprite_queued[]; };

// A sprite in the rest pose. Make it with one of the two functions below: it may gain fields.
struct TexspriteSpawn {
    // A number from GpuSpriteLayer::add_style.
    uint style;
    // The middle, and half extents to the right, to the top and out of the surface.
    vec3 center;
    vec3 l;
    vec3 h;
    vec3 n;
    // It multiplies the style's: linear, with straight alpha. Default: white.
    vec4 tint;
};

TexspriteSpawn texsprite_spawn_box(uint style, vec3 center, vec3 l, vec3 h, vec3 n) {
    return TexspriteSpawn(style, center, l, h, n, vec4(1.0));
}

// As Sprite::facing: a square that is `size` wide and as deep, with its top toward +y, and then turned counter-clockwise.
TexspriteSpawn texsprite_spawn_facing(uint style, vec3 center, vec3 normal, float size, float radians) {
    vec3 n = normalize(normal);
    vec3 right = vec3(n.z, 0.0, -n.x);
    right = dot(right, right) > 1e-30 ? normalize(right) : vec3(1.0, 0.0, 0.0);
    vec3 l = right * cos(radians) + cross(n, right) * sin(radians);
    return texsprite_spawn_box(style, center, l * (0.5 * size), cross(n, l) * (0.5 * size), n * (0.5 * size));
}

// Appends a sprite, which shows from the next update on. Returns how many came before it since the last update: a later one
// lies on top. One that finds the queue full is counted as refused.
uint texsprite_spawn(TexspriteSpawn sprite) {
    uint place = atomicAdd(texsprite_queue_words[0], texsprite_keep_version(1u));
    if (place < uint(texsprite_queued.length()) - 1u) {
        vec4 tint = vec4(sprite.tint.rgb * sprite.tint.a, sprite.tint.a);
        texsprite_queued[place + 1u] = TexspriteQueuedSprite(sprite.center, sprite.style, sprite.l, packHalf2x16(tint.rg), sprite.h, packHalf2x16(tint.ba), sprite.n, 0u);
    }
    return place;
}

#endif
