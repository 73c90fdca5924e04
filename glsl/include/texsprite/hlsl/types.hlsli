// Generated from texsprite/types.glsl by `cargo run -p generate-shaders`. Do not edit.
// What goes into a lookup and what comes out. Make them with their functions: they may gain fields.
#ifndef TEXSPRITE_TYPES_HLSLI
#define TEXSPRITE_TYPES_HLSLI

// A point of the surface with its pixel's footprint, all in the rest pose.
struct TexspritePoint {
    float3 position;
    float3 dx;
    float3 dy;
    float3 normal;
    // From the camera, in the units of the sprites' distance fades. Default: 0.
    float distance;
    // Only sprites whose mask shares a bit with this one show. Default: every bit.
    uint mask;
    // Whether the side that is seen is the back, from which the mesh's own normals point away. Only
    // two-sided layers and octrees use it. Default: false.
    bool back;
    // For patch textures that are mapped by UVs: the UV, and its change over one pixel. Default: 0.
    float2 uv;
    float2 uv_dx;
    float2 uv_dy;
    // Whole tiles that are added to that, for a world too large for a float. Default: 0.
    int2 tile;
    // The part of its triangle, as the mesh has it, for what keeps to some parts. Do not interpolate it. Default: 0.
    uint part;
    // For parallax: the direction toward the eye, of any length. See texsprite_rest_direction. Default: 0, which is no parallax.
    float3 view;
};

TexspritePoint texsprite_new_point(float3 position, float3 dx, float3 dy, float3 normal, float distance_, uint mask, bool back, float2 uv, float2 uv_dx, float2 uv_dy, int2 tile, uint part, float3 view) {
    TexspritePoint built;
    built.position = position;
    built.dx = dx;
    built.dy = dy;
    built.normal = normal;
    built.distance = distance_;
    built.mask = mask;
    built.back = back;
    built.uv = uv;
    built.uv_dx = uv_dx;
    built.uv_dy = uv_dy;
    built.tile = tile;
    built.part = part;
    built.view = view;
    return built;
}

// `dx` and `dy` are the position's change over one pixel. `normal` points out of the side that is
// seen, and need not have unit length.
TexspritePoint texsprite_point(float3 position, float3 dx, float3 dy, float3 normal) {
    return texsprite_new_point(position, dx, dy, normalize(normal), 0.0f, ~0u, false, (float2)0.0f, (float2)0.0f, (float2)0.0f, (int2)0, 0u, (float3)0.0f);
}

// One over the geometric mean of a pixel's area on the posed surface and at rest, with the sign of the first.
float texsprite_inverse_mean_area(TexspritePoint point_, float3 normal, float3 dx, float3 dy) {
    float area = dot(cross(dx, dy), normal);
    float rest_area = dot(cross(point_.dx, point_.dy), point_.normal);
    // The floors keep the result finite where the surface is seen edge-on.
    float2 scales = rsqrt(max(abs(float2(area, rest_area)), 1e-8f * float2(dot(dx, dx), dot(point_.dx, point_.dx)) + 1e-37f));
    return TEXSPRITE_SELECT(scales.x, -scales.x, area < 0.0f) * scales.y;
}

// Takes a direction from the posed surface to the rest pose, and does not keep its length. The last three are as for
// texsprite_normal, and in the same space as `direction`.
float3 texsprite_rest_direction(TexspritePoint point_, float3 direction, float3 normal, float3 dx, float3 dy) {
    float3 along = point_.dx * dot(direction, cross(dy, normal)) + point_.dy * dot(direction, cross(normal, dx));
    return along * texsprite_inverse_mean_area(point_, normal, dx, dy) + point_.normal * dot(direction, normal);
}

struct TexspriteMaterial {
    // Linear and premultiplied.
    float4 color;
    // The normal maps' surface gradient in the rest pose: it points uphill, and its length is the slope. See texsprite_normal.
    float3 gradient;
    // The variance of the slopes that are too fine for the pixel. See texsprite_roughness.
    float variance;
    // As in glTF, from 0 to 1. Defaults: 1, which hides no light, 0.5 and 0.
    float occlusion;
    float roughness;
    float metalness;
    // Linear light.
    float3 emission;
    // Where a pixel is part metal and part not, the covariance of its colour with its metalness. See texsprite_metal_color.
    float3 metal_covariance;
};

TexspriteMaterial texsprite_new_material(float4 color, float3 gradient, float variance, float occlusion, float roughness, float metalness, float3 emission, float3 metal_covariance) {
    TexspriteMaterial built;
    built.color = color;
    built.gradient = gradient;
    built.variance = variance;
    built.occlusion = occlusion;
    built.roughness = roughness;
    built.metalness = metalness;
    built.emission = emission;
    built.metal_covariance = metal_covariance;
    return built;
}

// The surface under the first layer, from a linear, premultiplied colour.
TexspriteMaterial texsprite_material(float4 color) {
    return texsprite_new_material(color, (float3)0.0f, 0.0f, 1.0f, 0.5f, 0.0f, (float3)0.0f, (float3)0.0f);
}

// The gradient, in the plane across a unit normal, of a value that changes by `rise` along `dx` and
// `dy`. In w is the area that they span. It is zero where they span none.
float4 texsprite_surface_gradient(float2 rise, float3 normal, float3 dx, float3 dy) {
    float3 across_x = cross(dy, normal);
    float area = dot(dx, across_x);
    return (abs(area) > 1e-12f) ? float4((across_x * rise.x + cross(normal, dx) * rise.y) / area, abs(area)) : (float4)0.0f;
}

// The unit normal to light with. `normal` is the mesh's own, and `dx` and `dy` are the change over
// one pixel of the posed position, all in any one space. No tangents are needed, and the pose may
// stretch, scale or mirror the mesh.
float3 texsprite_normal(TexspriteMaterial material, TexspritePoint point_, float3 normal, float3 dx, float3 dy) {
    float3 gradient = material.gradient - point_.normal * dot(material.gradient, point_.normal);
    // The posed gradient is this over the posed area. Heights scale with the surface, so that a larger copy of it has the
    // same slopes. That multiplies it by the root of the posed area over the area at rest.
    float3 uphill = cross(dy * dot(gradient, point_.dx) - dx * dot(gradient, point_.dy), normal);
    return normalize(normal - uphill * texsprite_inverse_mean_area(point_, normal, dx, dy));
}

// The perceptual roughness to light with, which includes the normal detail that is too fine to see.
// GGX's alpha is its square, and alpha squared is the variance of the microfacets' slopes.
float texsprite_roughness(TexspriteMaterial material) {
    float alpha = material.roughness * material.roughness;
    return sqrt(sqrt(min(alpha * alpha + material.variance, 1.0f)));
}

// The premultiplied colour of the pixel's metal, times the metalness: its reflectance, less that of the rest. Light is
// linear in this, and not in the colour and the metalness apart, whose means would give the rest of the pixel the metal's tint.
float3 texsprite_metal_color(TexspriteMaterial material) {
    return clamp(material.color.rgb * material.metalness + material.metal_covariance, (float3)0.0f, max(material.color.rgb, (float3)0.0f));
}

// The material's metal_covariance once a premultiplied colour and a premultiplied metalness cover it. Both are taken to lie on
// the same part of the pixel, and to be of one metalness there.
float3 texsprite_covered_metal_covariance(float4 color, float metalness, float metalness_opacity, TexspriteMaterial material) {
    float2 opacities = clamp(float2(color.a, metalness_opacity), (float2)0.0f, (float2)1.0f);
    float most = max(opacities.x, opacities.y);
    // Each is the difference from what lies under it, times its opacity.
    float3 color_change = color.rgb - material.color.rgb * opacities.x;
    float metalness_change = metalness - material.metalness * opacities.y;
    return (material.metal_covariance + color_change * (metalness_change / max(most, 1e-6f))) * (1.0f - most);
}

// As texsprite_metal_color, for what is not metal: the diffuse colour.
float3 texsprite_diffuse_color(TexspriteMaterial material) {
    return material.color.rgb - texsprite_metal_color(material);
}

#endif
