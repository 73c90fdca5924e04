// What a baker gives its shaders. Include abi/bake.glsl first.

// Texels this near a triangle still take its colour, because a bilinear tap on the triangle reads them.
const float TEXSPRITE_BORDER = 1.5;

layout(set = TEXSPRITE_BAKE_SET, binding = TEXSPRITE_BAKE_BINDING_CONSTANTS, std430) readonly buffer TexspriteBake { TexspriteBakeConstants texsprite_bake; };
layout(set = TEXSPRITE_BAKE_SET, binding = TEXSPRITE_BAKE_BINDING_TRIANGLES, std430) readonly buffer TexspriteTriangles { vec4 texsprite_attributes[]; };

// One of TEXSPRITE_TRIANGLE_ATTRIBUTE_*, with a column for each corner.
mat3x4 texsprite_triangle_attribute(uint triangle, uint which) {
    uint first = 3u * (triangle * texsprite_bake.attribute_count + which);
    return mat3x4(texsprite_attributes[first], texsprite_attributes[first + 1u], texsprite_attributes[first + 2u]);
}

// A triangle's corners in the texture, in texels. It avoids transpose(), which crashes Mesa 22's compiler on such matrices.
mat3x2 texsprite_triangle_texels(uint triangle) {
    mat3x4 us = texsprite_triangle_attribute(triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_POSITION);
    mat3x4 vs = texsprite_triangle_attribute(triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_NORMAL);
    return mat3x2(us[0].w, vs[0].w, us[1].w, vs[1].w, us[2].w, vs[2].w) * texsprite_bake.size;
}
