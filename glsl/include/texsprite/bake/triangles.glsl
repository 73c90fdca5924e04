// What a baker tells its shaders. src/gpu/bake/draw.rs fills it.

// How many texels from a triangle still take its colour: all that a bilinear tap on it reads.
const float TEXSPRITE_BORDER = 1.5;

layout(set = 1, binding = 0, std430) readonly buffer TexspriteBake {
    vec4 color;
    float roughness;
    float metalness;
    float distance;
    uint mask;
    uint channel;
    uint count;
    float size;
    // A triangle's parts in the low 8 bits, and above them whether the texture repeats.
    uint form;
    uint layers[256];
} texsprite_bake;

// A part is a quad for each corner: its position with u, its normal with v, and then, if the mesh has
// them, its colour and its own UVs.
layout(set = 1, binding = 1, std430) readonly buffer TexspriteTriangles { mat3x4 texsprite_parts[]; };

mat3x4 texsprite_triangle_part(uint triangle, uint part) {
    return texsprite_parts[triangle * (texsprite_bake.form & 0xffu) + part];
}

// Without transpose(), which crashes Mesa 22's compiler on such matrices.
mat3x2 texsprite_triangle_texels(uint triangle) {
    mat3x4 us = texsprite_triangle_part(triangle, 0u);
    mat3x4 vs = texsprite_triangle_part(triangle, 1u);
    return mat3x2(us[0].w, vs[0].w, us[1].w, vs[1].w, us[2].w, vs[2].w) * texsprite_bake.size;
}
