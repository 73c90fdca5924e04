#version 450
#include <texsprite/sprites.glsl>

layout(push_constant) uniform Object { uint layer; };
layout(location = 0) in vec3 rest;
layout(location = 0) out vec4 color;

void main() {
    TexspritePoint point = texsprite_point(rest, dFdx(rest), dFdy(rest), vec3(0.0, 0.0, 1.0));
    TexspriteMaterial material = texsprite_material(vec4(vec3(0.216), 1.0));
    texsprite_lookup(layer, point, material);
    color = material.color;
}
