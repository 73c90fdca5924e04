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
    // In xy, 0 where the scene overrides the map of roughness, and of metalness. In z, 1 if the
    // colour map is premultiplied.
    vec4 mapped;
    // For each map, the rows of its transform of the UVs, and in w which set of them it reads.
    vec4 transforms[10];
} texsprite_base;

layout(set = 2, binding = 1) uniform sampler2D texsprite_color_map;
layout(set = 2, binding = 2) uniform sampler2D texsprite_metal_map;
layout(set = 2, binding = 3) uniform sampler2D texsprite_occlusion_map;
layout(set = 2, binding = 4) uniform sampler2D texsprite_normal_map;
layout(set = 2, binding = 5) uniform sampler2D texsprite_emission_map;

// A map's UV and its change along x and y, from the same of both sets.
mat3x2 texsprite_map_uv(int map, mat3x4 uvs) {
    vec4 first = texsprite_base.transforms[2 * map];
    vec4 second = texsprite_base.transforms[2 * map + 1];
    mat3x2 own = mat2(first.x, second.x, first.y, second.y) * (first.w > 0.0 ? mat3x2(uvs[0].zw, uvs[1].zw, uvs[2].zw) : mat3x2(uvs));
    own[0] += vec2(first.z, second.z);
    return own;
}

vec4 texsprite_map_texel(sampler2D map, mat3x2 uv) {
    return textureGrad(map, uv[0], uv[1], uv[2]);
}

// `uvs` has both sets, and their change over the point's footprint along x and y.
TexspriteMaterial texsprite_base_material(TexspritePoint point, vec4 vertex_color, mat3x4 uvs) {
    vec4 color = TEXSPRITE_COLORED ? texsprite_base.color * vertex_color : texsprite_base.color;
    TexspriteMaterial material = texsprite_material(color);
    material.roughness = texsprite_base.roughness;
    material.metalness = texsprite_base.metalness;
    material.emission = texsprite_base.emission;
    if (TEXSPRITE_MAPPED) {
        vec4 texel = texsprite_map_texel(texsprite_color_map, texsprite_map_uv(0, uvs));
        color *= vec4(texel.rgb / mix(1.0, max(texel.a, 1e-6), texsprite_base.mapped.z), texel.a);
        vec4 metal = texsprite_map_texel(texsprite_metal_map, texsprite_map_uv(1, uvs));
        material.roughness *= mix(1.0, metal.g, texsprite_base.mapped.x);
        material.metalness *= mix(1.0, metal.b, texsprite_base.mapped.y);
        material.occlusion = mix(1.0, texsprite_map_texel(texsprite_occlusion_map, texsprite_map_uv(2, uvs)).r, texsprite_base.occlusion_strength);
        material.emission *= texsprite_map_texel(texsprite_emission_map, texsprite_map_uv(4, uvs)).rgb;

        mat3x2 uv = texsprite_map_uv(3, uvs);
        vec3 bump = 2.0 * texsprite_map_texel(texsprite_normal_map, uv).xyz - 1.0;
        float pixel = max(length(point.dx), 1e-30);
        vec3 right = texsprite_surface_gradient(vec2(uv[1].x, uv[2].x), point.normal, point.dx / pixel, point.dy / pixel).xyz;
        vec3 down = texsprite_surface_gradient(vec2(uv[1].y, uv[2].y), point.normal, point.dx / pixel, point.dy / pixel).xyz;
        // glTF's tangent is along u, which is across v's gradient.
        right = cross(down, point.normal) * sign(dot(cross(down, point.normal), right));
        vec2 slope = -texsprite_base.normal_scale * bump.xy / max(bump.z, 0.17);
        material.gradient = slope.x * right / max(length(right), 1e-18) - slope.y * down / max(length(down), 1e-18);
        // A mean of unit normals is shorter the more they differ. Rounding to 8 bits takes up to 1.5%.
        material.variance = max(0.985 - dot(bump, bump), 0.0) * texsprite_base.normal_scale * texsprite_base.normal_scale;
    }
    color.a = texsprite_base.cutoff == 0.0 ? color.a : float(color.a >= texsprite_base.cutoff);
    material.color = vec4(color.rgb * color.a, color.a);
    return material;
}
