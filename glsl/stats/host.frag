#version 450
// A host's fragment shader with one lookup, which uses every channel of the material. scripts/shader-stats measures it.
#include <texsprite/sprites.glsl>

layout(push_constant) uniform Object { uint layer; };
layout(location = 0) in vec3 rest;
layout(location = 1) in vec3 rest_normal;
layout(location = 0) out vec4 color;

void main() {
    TexspritePoint point = texsprite_point(rest, dFdx(rest), dFdy(rest), rest_normal);
    TexspriteMaterial material = texsprite_material(vec4(0.5));
    texsprite_lookup(layer, point, material);
    vec3 normal = texsprite_normal(material, point, rest_normal, point.dx, point.dy);
    color = material.color + vec4(material.emission + normal + texsprite_metal_color(material), texsprite_roughness(material)) * (material.occlusion * material.metalness);
}
