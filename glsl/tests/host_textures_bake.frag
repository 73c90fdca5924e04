#version 450
// A bake with one texture of the host's.
#define TEXSPRITE_CUSTOM_TEXTURES
#include <texsprite/sprites.glsl>
#include <texsprite/bake.glsl>

layout(set = 2, binding = 0) uniform sampler2D own_texture;

vec4 texsprite_custom_texture(uint number, vec2 uv, vec2 dx, vec2 dy) {
    return textureGrad(own_texture, uv, dx, dy);
}

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup(layer, point, material);
}
