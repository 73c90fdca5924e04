#version 450
// A host's shader that spawns a range of a list of sprites, and notes the order that they got.
#define TEXSPRITE_SPAWN_BINDING 1
#include <texsprite/spawn.glsl>

layout(local_size_x = 64) in;
struct Range {
    uint first;
    uint count;
};
layout(push_constant) uniform Constants { Range range; };

struct Wanted {
    vec3 center;
    float size;
    vec3 normal;
    float radians;
    vec4 tint;
    uint style;
    uint place;
    vec2 turn;
};
layout(binding = 0, std430) buffer List { Wanted list[]; };

void main() {
    if (gl_GlobalInvocationID.x < range.count) {
        Wanted wanted = list[range.first + gl_GlobalInvocationID.x];
        TexspriteSpawn sprite = texsprite_spawn_facing(wanted.style, wanted.center, wanted.normal, wanted.size, wanted.radians);
        sprite.tint = wanted.tint;
        list[range.first + gl_GlobalInvocationID.x].place = texsprite_spawn(sprite);
        list[range.first + gl_GlobalInvocationID.x].turn = vec2(cos(wanted.radians), sin(wanted.radians));
    }
}
