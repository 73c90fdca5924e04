// The mesh's own material, as glTF defines it. Include abi/renderer.glsl and types.glsl first.

layout(set = TEXSPRITE_MATERIAL_SET, binding = 0, std140) uniform TexspriteBase { TexspriteMaterialConstants texsprite_base; };

#define TEXSPRITE_MAP_SLOT(map) set = TEXSPRITE_MATERIAL_SET, binding = TEXSPRITE_FIRST_MAP_BINDING + map
layout(TEXSPRITE_MAP_SLOT(TEXSPRITE_MATERIAL_MAP_COLOR)) uniform sampler2D texsprite_color_map;
layout(TEXSPRITE_MAP_SLOT(TEXSPRITE_MATERIAL_MAP_METALLIC_ROUGHNESS)) uniform sampler2D texsprite_metal_map;
layout(TEXSPRITE_MAP_SLOT(TEXSPRITE_MATERIAL_MAP_OCCLUSION)) uniform sampler2D texsprite_occlusion_map;
layout(TEXSPRITE_MAP_SLOT(TEXSPRITE_MATERIAL_MAP_NORMAL)) uniform sampler2D texsprite_normal_map;
layout(TEXSPRITE_MAP_SLOT(TEXSPRITE_MATERIAL_MAP_EMISSION)) uniform sampler2D texsprite_emission_map;

// The cosine of 80 degrees, at which a normal map's slope stops.
const float TEXSPRITE_MIN_NORMAL_Z = 0.17;
// A unit normal that is rounded to 8 bits has at least this squared length.
const float TEXSPRITE_ROUNDED_UNIT_SQUARED = 0.985;

// A map's UV and its change along x and y, from those of both sets of UVs.
mat3x2 texsprite_map_uv(uint map, mat3x4 uvs) {
    vec4 first = texsprite_base.uv_transforms[2u * map];
    vec4 second = texsprite_base.uv_transforms[2u * map + 1u];
    mat3x2 own = mat2(first.x, second.x, first.y, second.y) * (first.w > 0.0 ? mat3x2(uvs[0].zw, uvs[1].zw, uvs[2].zw) : mat3x2(uvs));
    own[0] += vec2(first.z, second.z);
    return own;
}

// `uvs` has both sets, and their change over the point's footprint along x and y. `tangent` is the file's own in the
// rest pose, with the bitangent's sign in w. Without one it is zero, and a negative w turns the map's slopes round.
TexspriteMaterial texsprite_base_material(TexspritePoint point, vec4 vertex_color, mat3x4 uvs, vec4 tangent) {
    vec4 color = TEXSPRITE_VERTEX_COLORS ? texsprite_base.color * vertex_color : texsprite_base.color;
    TexspriteMaterial material = texsprite_material(color);
    material.roughness = texsprite_base.roughness;
    material.metalness = texsprite_base.metalness;
    material.emission = texsprite_base.emission;
    if (TEXSPRITE_TEXTURED) {
        mat3x2 uv = texsprite_map_uv(TEXSPRITE_MATERIAL_MAP_COLOR, uvs);
        vec4 texel = textureGrad(texsprite_color_map, uv[0], uv[1], uv[2]);
        color *= vec4(texel.rgb / mix(1.0, max(texel.a, 1e-6), texsprite_base.premultiplied), texel.a);
        uv = texsprite_map_uv(TEXSPRITE_MATERIAL_MAP_METALLIC_ROUGHNESS, uvs);
        vec4 metal = textureGrad(texsprite_metal_map, uv[0], uv[1], uv[2]);
        material.roughness *= mix(1.0, metal.g, texsprite_base.roughness_map_weight);
        material.metalness *= mix(1.0, metal.b, texsprite_base.metalness_map_weight);
        uv = texsprite_map_uv(TEXSPRITE_MATERIAL_MAP_OCCLUSION, uvs);
        material.occlusion = mix(1.0, textureGrad(texsprite_occlusion_map, uv[0], uv[1], uv[2]).r, texsprite_base.occlusion_strength);
        uv = texsprite_map_uv(TEXSPRITE_MATERIAL_MAP_EMISSION, uvs);
        material.emission *= textureGrad(texsprite_emission_map, uv[0], uv[1], uv[2]).rgb;

        uv = texsprite_map_uv(TEXSPRITE_MATERIAL_MAP_NORMAL, uvs);
        vec3 normal = 2.0 * textureGrad(texsprite_normal_map, uv[0], uv[1], uv[2]).xyz - 1.0;
        float pixel = max(length(point.dx), 1e-30);
        vec3 right = texsprite_surface_gradient(vec2(uv[1].x, uv[2].x), point.normal, point.dx / pixel, point.dy / pixel).xyz;
        vec3 down = texsprite_surface_gradient(vec2(uv[1].y, uv[2].y), point.normal, point.dx / pixel, point.dy / pixel).xyz;
        // glTF's tangent is along u, which is across v's gradient.
        right = cross(down, point.normal) * sign(dot(cross(down, point.normal), right));
        // On the back, the whole of the mapped normal is turned round.
        float side = mix(1.0, -1.0, point.back);
        bvec3 has_tangent = bvec3(dot(tangent.xyz, tangent.xyz) > 0.0);
        right = mix(right, tangent.xyz - point.normal * dot(tangent.xyz, point.normal), has_tangent);
        down = mix(down, cross(right, point.normal) * mix(side, -side, tangent.w < 0.0), has_tangent);
        side = mix(side, -side, all(bvec2(!has_tangent.x, tangent.w < 0.0)));
        vec2 slope = -side * texsprite_base.normal_scale * normal.xy / max(normal.z, TEXSPRITE_MIN_NORMAL_Z);
        material.gradient = slope.x * right / max(length(right), 1e-18) - slope.y * down / max(length(down), 1e-18);
        // A mean of unit normals is shorter the more they differ.
        material.variance = max(TEXSPRITE_ROUNDED_UNIT_SQUARED - dot(normal, normal), 0.0) * texsprite_base.normal_scale * texsprite_base.normal_scale;
    }
    color.a = texsprite_base.alpha_cutoff == TEXSPRITE_ALPHA_KEPT ? color.a : float(color.a >= texsprite_base.alpha_cutoff);
    material.color = vec4(color.rgb * color.a, color.a);
    return material;
}
