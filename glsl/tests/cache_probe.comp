#version 450
// A host of the tests' own: reads a surface cache at given points, from a compute shader, with the descriptors in its own set.
#define TEXSPRITE_CACHE_SET 0
#define TEXSPRITE_CACHE_BINDING 2
#include <texsprite/cache.glsl>
#include <texsprite/cache_feedback.glsl>

layout(local_size_x = 64) in;

struct Probe {
    vec3 position;
    float pixel;
    vec3 normal;
    uint surface;
    uint part;
    uint back;
    uint requests;
    // These two come out. The first says whether texsprite_try_cached did its work.
    uint is_complete;
    vec4 color;
};
layout(set = 0, binding = 0, std430) buffer Probes { Probe probes[]; };

void main() {
    uint number = gl_GlobalInvocationID.x;
    if (number < uint(probes.length())) {
        Probe probe = probes[number];
        vec3 dx = normalize(cross(probe.normal, vec3(0.0, 1.0, 0.01)));
        TexspritePoint point = texsprite_point(probe.position, dx * probe.pixel, cross(probe.normal, dx) * probe.pixel, probe.normal);
        point.part = probe.part;
        point.back = probe.back != 0u;
        TexspriteMaterial tried = texsprite_material(vec4(0.0));
        TexspriteMaterial material = tried;
        bool is_complete = texsprite_try_cached(probe.surface, point, tried);
        texsprite_lookup_cached(probe.surface, point, material);
        probes[number].is_complete = uint(is_complete);
        probes[number].color = mix(material.color, tried.color, bvec4(is_complete));
        if (probe.requests != 0u) {
            texsprite_request_cached(probe.surface, point);
        }
    }
}
