// Generated from texsprite/renderer/base.glsl by `cargo run -p generate-shaders`. Do not edit.
// The mesh's own material, as glTF defines it. Include abi/renderer.hlsli and types.hlsli first.

[[vk::binding(int(0), int(TEXSPRITE_MATERIAL_SET))]] ConstantBuffer<TexspriteMaterialConstants> texsprite_base;

#define TEXSPRITE_MAP_SLOT(map) vk::binding(int(TEXSPRITE_FIRST_MAP_BINDING + map), int(TEXSPRITE_MATERIAL_SET))
TEXSPRITE_SAMPLER_2D(texsprite_color_map, texsprite_color_map_sampler, TEXSPRITE_MAP_SLOT(TEXSPRITE_MATERIAL_MAP_COLOR));
TEXSPRITE_SAMPLER_2D(texsprite_metal_map, texsprite_metal_map_sampler, TEXSPRITE_MAP_SLOT(TEXSPRITE_MATERIAL_MAP_METALLIC_ROUGHNESS));
TEXSPRITE_SAMPLER_2D(texsprite_occlusion_map, texsprite_occlusion_map_sampler, TEXSPRITE_MAP_SLOT(TEXSPRITE_MATERIAL_MAP_OCCLUSION));
TEXSPRITE_SAMPLER_2D(texsprite_normal_map, texsprite_normal_map_sampler, TEXSPRITE_MAP_SLOT(TEXSPRITE_MATERIAL_MAP_NORMAL));
TEXSPRITE_SAMPLER_2D(texsprite_emission_map, texsprite_emission_map_sampler, TEXSPRITE_MAP_SLOT(TEXSPRITE_MATERIAL_MAP_EMISSION));

// The cosine of 80 degrees, at which a normal map's slope stops.
static const float TEXSPRITE_MIN_NORMAL_Z = 0.17f;
// A unit normal that is rounded to 8 bits has at least this squared length.
static const float TEXSPRITE_ROUNDED_UNIT_SQUARED = 0.985f;

// A map's UV and its change along x and y, from those of both sets of UVs.
float3x2 texsprite_map_uv(uint map, float3x4 uvs) {
    float4 first = texsprite_base.uv_transforms[2u * map];
    float4 second = texsprite_base.uv_transforms[2u * map + 1u];
    float3x2 own = mul(((first.w > 0.0f) ? float3x2(uvs[0].zw, uvs[1].zw, uvs[2].zw) : (float3x2)uvs), float2x2(first.x, second.x, first.y, second.y));
    own[0] += float2(first.z, second.z);
    return own;
}

// `uvs` has both sets, and their change over the point's footprint along x and y. `tangent` is the file's own in the
// rest pose, with the bitangent's sign in w. Without one it is zero, and a negative w turns the map's slopes round.
TexspriteMaterial texsprite_base_material(TexspritePoint point_, float4 vertex_color, float3x4 uvs, float4 tangent) {
    float4 color = texsprite_specialized(TEXSPRITE_VERTEX_COLORS) ? texsprite_base.color * vertex_color : texsprite_base.color;
    TexspriteMaterial material = texsprite_material(color);
    material.roughness = texsprite_base.roughness;
    material.metalness = texsprite_base.metalness;
    material.emission = texsprite_base.emission;
    if (texsprite_specialized(TEXSPRITE_TEXTURED)) {
        float3x2 uv = texsprite_map_uv(TEXSPRITE_MATERIAL_MAP_COLOR, uvs);
        float4 texel = TEXSPRITE_SAMPLE_GRAD(texsprite_color_map, texsprite_color_map_sampler, uv[0], uv[1], uv[2]);
        color *= float4(texel.rgb / lerp(1.0f, max(texel.a, 1e-6f), texsprite_base.premultiplied), texel.a);
        uv = texsprite_map_uv(TEXSPRITE_MATERIAL_MAP_METALLIC_ROUGHNESS, uvs);
        float4 metal = TEXSPRITE_SAMPLE_GRAD(texsprite_metal_map, texsprite_metal_map_sampler, uv[0], uv[1], uv[2]);
        material.roughness *= lerp(1.0f, metal.g, texsprite_base.roughness_map_weight);
        material.metalness *= lerp(1.0f, metal.b, texsprite_base.metalness_map_weight);
        uv = texsprite_map_uv(TEXSPRITE_MATERIAL_MAP_OCCLUSION, uvs);
        material.occlusion = lerp(1.0f, TEXSPRITE_SAMPLE_GRAD(texsprite_occlusion_map, texsprite_occlusion_map_sampler, uv[0], uv[1], uv[2]).r, texsprite_base.occlusion_strength);
        uv = texsprite_map_uv(TEXSPRITE_MATERIAL_MAP_EMISSION, uvs);
        material.emission *= TEXSPRITE_SAMPLE_GRAD(texsprite_emission_map, texsprite_emission_map_sampler, uv[0], uv[1], uv[2]).rgb;

        uv = texsprite_map_uv(TEXSPRITE_MATERIAL_MAP_NORMAL, uvs);
        float3 normal = 2.0f * TEXSPRITE_SAMPLE_GRAD(texsprite_normal_map, texsprite_normal_map_sampler, uv[0], uv[1], uv[2]).xyz - 1.0f;
        float pixel = max(length(point_.dx), 1e-30f);
        float3 right = texsprite_surface_gradient(float2(uv[1].x, uv[2].x), point_.normal, point_.dx / pixel, point_.dy / pixel).xyz;
        float3 down = texsprite_surface_gradient(float2(uv[1].y, uv[2].y), point_.normal, point_.dx / pixel, point_.dy / pixel).xyz;
        // glTF's tangent is along u, which is across v's gradient.
        right = cross(down, point_.normal) * float(sign(dot(cross(down, point_.normal), right)));
        // On the back, the whole of the mapped normal is turned round.
        float side = TEXSPRITE_SELECT(1.0f, -1.0f, point_.back);
        bool3 has_tangent = (bool3)(dot(tangent.xyz, tangent.xyz) > 0.0f);
        right = TEXSPRITE_SELECT(right, tangent.xyz - point_.normal * dot(tangent.xyz, point_.normal), has_tangent);
        down = TEXSPRITE_SELECT(down, cross(right, point_.normal) * TEXSPRITE_SELECT(side, -side, tangent.w < 0.0f), has_tangent);
        side = TEXSPRITE_SELECT(side, -side, all(bool2(!has_tangent.x, tangent.w < 0.0f)));
        float2 slope = -side * texsprite_base.normal_scale * normal.xy / max(normal.z, TEXSPRITE_MIN_NORMAL_Z);
        material.gradient = slope.x * right / max(length(right), 1e-18f) - slope.y * down / max(length(down), 1e-18f);
        // A mean of unit normals is shorter the more they differ.
        material.variance = max(TEXSPRITE_ROUNDED_UNIT_SQUARED - dot(normal, normal), 0.0f) * texsprite_base.normal_scale * texsprite_base.normal_scale;
    }
    color.a = (texsprite_base.alpha_cutoff == TEXSPRITE_ALPHA_KEPT) ? color.a : float(color.a >= texsprite_base.alpha_cutoff);
    material.color = float4(color.rgb * color.a, color.a);
    return material;
}
