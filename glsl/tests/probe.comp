#version 450
// A host of the tests' own: looks a layer up at given points, from a compute shader, with
// the descriptors in its own set.
#define TEXSPRITE_BINDING 7
#include <texsprite/sprites.glsl>

layout(local_size_x = 1) in;
// A position goes in, with the layer's index plus the pixel's width in w. The colour comes out in its place.
layout(set = 0, binding = 0, std430) buffer Probes { vec4 probes[]; };

void main() {
    vec4 probe = probes[gl_GlobalInvocationID.x];
    TexspriteMaterial material = texsprite_material(vec4(0.0));
    mat3 pixel = mat3(fract(probe.w));
    texsprite_lookup(uint(probe.w), texsprite_point(probe.xyz, pixel[0], pixel[1], vec3(0.0, 0.0, 1.0)), material);
    probes[gl_GlobalInvocationID.x] = material.color;
    // With an infinite z, it sums a liquid's depths from cell x up to cell y, and counts those below zero.
    if (isinf(probe.z)) {
        vec2 sums = vec2(0.0);
        for (uint cell = uint(probe.x); cell < uint(probe.y); cell++) {
            int amount = texsprite_read_liquid_state(texsprite_octree(uint(probe.w)).states + cell).amount;
            sums += vec2(float(amount) / float(TEXSPRITE_LIQUID_UNIT), amount < 0);
        }
        probes[gl_GlobalInvocationID.x] = vec4(sums, 0.0, 0.0);
    }
}
