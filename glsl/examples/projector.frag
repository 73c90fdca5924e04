#version 450
// A projector of the host's own: it bends a pattern into a ring, as on a coin or a dial.
#define TEXSPRITE_CUSTOM_PROJECTOR
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>

// `parameters.x` is the inner radius, and the pattern goes round `parameters.y` times.
vec3 texsprite_custom_project(vec3 at, vec4 parameters, uint tag) {
    float turns = atan(at.x, at.y) / 6.2831853 * parameters.y;
    float along = 2.0 * fract(turns) - 1.0;
    float outward = 2.0 * (length(at.xy) - parameters.x) / (1.0 - parameters.x) - 1.0;
    return vec3(along, outward, at.z);
}

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup(layer, point, material);
}
