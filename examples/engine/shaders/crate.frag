#version 450
#ifdef BINDLESS
#extension GL_EXT_nonuniform_qualifier : require
#endif
#define TEXSPRITE_CUSTOM_TEXTURES
#include <texsprite/sprites.glsl>

layout(push_constant) uniform Object { mat4 to_clip; vec3 to_light; uint layer; vec3 eye; };
layout(location = 0) in vec3 rest;
layout(location = 1) in vec3 normal;
layout(location = 0) out vec4 color;

// The engine's own textures.
layout(set = 1, binding = 0) uniform sampler2D textures[2];

vec4 texsprite_custom_texture(uint number, vec2 uv, vec2 dx, vec2 dy) {
#ifdef BINDLESS
    return textureGrad(textures[nonuniformEXT(number)], uv, dx, dy);
#else
    return number == 0u ? textureGrad(textures[0], uv, dx, dy) : textureGrad(textures[1], uv, dx, dy);
#endif
}

void main() {
    TexspritePoint point = texsprite_point(rest, dFdx(rest), dFdy(rest), normal);
    point.view = eye - rest;
    TexspriteMaterial material = texsprite_material(vec4(0.35, 0.42, 0.52, 1.0));
    texsprite_lookup(layer, point, material);
    // The crate is rigid, so it can be lit in its own space.
    vec3 bumped = texsprite_normal(material, point, normal, point.dx, point.dy);
    color = vec4(material.color.rgb * (0.3 + 0.8 * max(dot(bumped, to_light), 0.0)) + material.emission, 1.0);
}
