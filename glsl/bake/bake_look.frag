#version 450
// As bake.frag, over the built-in renderer's materials.
#define TEXSPRITE_BAKE_BASE
#include <texsprite/sprites.glsl>
#include <texsprite/bake.glsl>

layout(constant_id = 212) const bool TEXSPRITE_COLORED = false;
layout(constant_id = 213) const bool TEXSPRITE_MAPPED = false;
#include <texsprite/renderer/base.glsl>

TexspriteMaterial texsprite_bake_base(TexspritePoint point, vec3 weights, vec3 dx, vec3 dy) {
    mat3x4 colors = TEXSPRITE_COLORED ? texsprite_triangle_part(texsprite_triangle, 2u) : mat3x4(0.0);
    mat3x4 uvs = TEXSPRITE_MAPPED ? texsprite_triangle_part(texsprite_triangle, 3u) : mat3x4(0.0);
    return texsprite_base_material(point, colors * weights, uvs * mat3(weights, dx, dy));
}

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup(layer, point, material);
}
