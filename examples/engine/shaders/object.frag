#version 450
#ifdef BINDLESS
#extension GL_EXT_nonuniform_qualifier : require
#endif
#define TEXSPRITE_CUSTOM_TEXTURES
#include <texsprite/sprites.glsl>
#include "draw.glsl"

layout(location = 0) in vec3 rest;
layout(location = 1) in vec3 rest_normal;
layout(location = 2) in vec3 position;
layout(location = 3) in vec3 normal;
layout(location = 0) out vec4 lit;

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
    vec3 dx = dFdx(position), dy = dFdy(position), facing = normalize(normal);
    TexspritePoint point = texsprite_point(rest, dFdx(rest), dFdy(rest), rest_normal);
    point.view = texsprite_rest_direction(point, -position, facing, dx, dy);
    TexspriteMaterial material = texsprite_material(vec4(color, 1.0));
    for (int layer = 0; layer < 4 && layers[layer] != NO_LAYER; layer++) {
        texsprite_lookup(layers[layer], point, material);
    }
    vec3 bumped = texsprite_normal(material, point, facing, dx, dy);
    vec3 to_lamp = lamp - position;
    float light = 0.13 + 19.0 * max(dot(bumped, normalize(to_lamp)), 0.0) / dot(to_lamp, to_lamp);
    lit = vec4(material.color.rgb * light + material.emission, 1.0);
}
