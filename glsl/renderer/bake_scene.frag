#version 450
// As bake.frag, over the built-in renderer's materials.
#define TEXSPRITE_BAKE_BASE
#include <texsprite/sprites.glsl>
#include <texsprite/bake.glsl>
#include <texsprite/abi/renderer.glsl>
#include <texsprite/renderer/base.glsl>

TexspriteMaterial texsprite_bake_base(TexspritePoint point, vec3 weights, vec3 dx, vec3 dy) {
    mat3x4 colors = TEXSPRITE_VERTEX_COLORS ? texsprite_triangle_attribute(texsprite_triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_COLOR) : mat3x4(0.0);
    mat3x4 uvs = TEXSPRITE_TEXTURED ? texsprite_triangle_attribute(texsprite_triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_UVS) : mat3x4(0.0);
    mat3x4 tangents = TEXSPRITE_TEXTURED ? texsprite_triangle_attribute(texsprite_triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_TANGENT) : mat3x4(0.0);
    return texsprite_base_material(point, colors * weights, uvs * mat3(weights, dx, dy), tangents * weights);
}

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup(layer, point, material);
}
