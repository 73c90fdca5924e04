// Generated from texsprite/bake/triangles.glsl by `cargo run -p generate-shaders`. Do not edit.
// What a baker gives its shaders. Include abi/bake.hlsli first.

// Texels this near a triangle still take its colour, because a bilinear tap on the triangle reads them.
static const float TEXSPRITE_BORDER = 1.5f;

[[vk::binding(int(TEXSPRITE_BAKE_BINDING_CONSTANTS), int(TEXSPRITE_BAKE_SET))]] StructuredBuffer<TexspriteBakeConstants> texsprite_bake;
[[vk::binding(int(TEXSPRITE_BAKE_BINDING_TRIANGLES), int(TEXSPRITE_BAKE_SET))]] StructuredBuffer<float4> texsprite_attributes;

// One of TEXSPRITE_TRIANGLE_ATTRIBUTE_*, with a column for each corner.
float3x4 texsprite_triangle_attribute(uint triangle_, uint which) {
    uint first = 3u * (triangle_ * texsprite_bake[0].attribute_count + which);
    return float3x4(texsprite_attributes[first], texsprite_attributes[first + 1u], texsprite_attributes[first + 2u]);
}

// A triangle's corners in the texture, in texels. It avoids transpose(), which crashes Mesa 22's compiler on such matrices.
float3x2 texsprite_triangle_texels(uint triangle_) {
    float3x4 us = texsprite_triangle_attribute(triangle_, TEXSPRITE_TRIANGLE_ATTRIBUTE_POSITION);
    float3x4 vs = texsprite_triangle_attribute(triangle_, TEXSPRITE_TRIANGLE_ATTRIBUTE_NORMAL);
    return float3x2(us[0].w, vs[0].w, us[1].w, vs[1].w, us[2].w, vs[2].w) * texsprite_bake[0].size;
}
