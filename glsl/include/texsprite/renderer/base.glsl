// The mesh's own material, as glTF defines it. src/render/materials.rs fills the set.

layout(set = 2, binding = 0, std140) uniform TexspriteBase {
    // Straight alpha.
    vec4 color;
    vec3 emission;
    // The least alpha that is drawn, or -1 for an opaque material, or 0 to keep the alpha.
    float cutoff;
    float roughness;
    float metalness;
    float occlusion_strength;
    float normal_scale;
    // In xy, 0 where the scene overrides the map of roughness, and of metalness.
    vec4 mapped;
    // For each map, the rows of its transform of the UVs, and in w which set of them it reads.
    vec4 transforms[10];
} texsprite_base;

layout(set = 2, binding = 1) uniform sampler2D texsprite_color_map;
layout(set = 2, binding = 2) uniform sampler2D texsprite_metal_map;
layout(set = 2, binding = 3) uniform sampler2D texsprite_occlusion_map;
layout(set = 2, binding = 4) uniform sampler2D texsprite_normal_map;
layout(set = 2, binding = 5) uniform sampler2D texsprite_emission_map;

vec2 texsprite_map_uv(int map, vec4 uvs) {
    vec4 first = texsprite_base.transforms[2 * map];
    vec3 uv = vec3(first.w > 0.0 ? uvs.zw : uvs.xy, 1.0);
    return vec2(dot(first.xyz, uv), dot(texsprite_base.transforms[2 * map + 1].xyz, uv));
}

// It takes derivatives, so it must come before any branch.
TexspriteMaterial texsprite_base_material(TexspritePoint point, vec4 vertex_color, vec4 uvs) {
    vec4 color = TEXSPRITE_COLORED ? texsprite_base.color * vertex_color : texsprite_base.color;
    TexspriteMaterial material = texsprite_material(color);
    material.roughness = texsprite_base.roughness;
    material.metalness = texsprite_base.metalness;
    material.emission = texsprite_base.emission;
    if (TEXSPRITE_MAPPED) {
        float bias = log2(texsprite_frame.footprint);
        color *= texture(texsprite_color_map, texsprite_map_uv(0, uvs), bias);
        vec4 metal = texture(texsprite_metal_map, texsprite_map_uv(1, uvs), bias);
        material.roughness *= mix(1.0, metal.g, texsprite_base.mapped.x);
        material.metalness *= mix(1.0, metal.b, texsprite_base.mapped.y);
        material.occlusion = mix(1.0, texture(texsprite_occlusion_map, texsprite_map_uv(2, uvs), bias).r, texsprite_base.occlusion_strength);
        material.emission *= texture(texsprite_emission_map, texsprite_map_uv(4, uvs), bias).rgb;

        vec2 uv = texsprite_map_uv(3, uvs);
        vec3 bump = 2.0 * texture(texsprite_normal_map, uv, bias).xyz - 1.0;
        float pixel = max(length(point.dx), 1e-30);
        vec3 right = texsprite_surface_gradient(vec2(dFdx(uv.x), dFdy(uv.x)), point.normal, point.dx / pixel, point.dy / pixel).xyz;
        vec3 down = texsprite_surface_gradient(vec2(dFdx(uv.y), dFdy(uv.y)), point.normal, point.dx / pixel, point.dy / pixel).xyz;
        vec2 slope = -texsprite_base.normal_scale * bump.xy / max(bump.z, 0.17);
        material.gradient = slope.x * right / max(length(right), 1e-18) - slope.y * down / max(length(down), 1e-18);
        // A mean of unit normals is shorter the more they differ. Rounding to 8 bits takes up to 1.5%.
        material.variance = max(0.985 - dot(bump, bump), 0.0) * texsprite_base.normal_scale * texsprite_base.normal_scale;
    }
    color.a = texsprite_base.cutoff == 0.0 ? color.a : float(color.a >= texsprite_base.cutoff);
    material.color = vec4(color.rgb * color.a, color.a);
    return material;
}
