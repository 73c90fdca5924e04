#version 450
// A host of the tests' own: looks a layer up at given points, from a compute shader, in set 1.
#define TEXSPRITE_SET 1
#include <texsprite/sprites.glsl>

layout(local_size_x = 1) in;
// A position goes in, with the layer's index in w. The colour comes out in its place.
layout(set = 0, binding = 0, std430) buffer Probes { vec4 probes[]; };

void main() {
    vec4 probe = probes[gl_GlobalInvocationID.x];
    TexspriteMaterial material = texsprite_material(vec4(0.0));
    texsprite_lookup(uint(probe.w), texsprite_point(probe.xyz, vec3(0.0), vec3(0.0), vec3(0.0, 0.0, 1.0)), material);
    probes[gl_GlobalInvocationID.x] = material.color;
}
