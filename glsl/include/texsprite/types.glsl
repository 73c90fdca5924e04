// What goes into a lookup and what comes out. Make them with their functions: they may gain fields.
#ifndef TEXSPRITE_TYPES_GLSL
#define TEXSPRITE_TYPES_GLSL

// A point of the surface with its pixel's footprint, all in the rest pose.
struct TexspritePoint {
    vec3 position;
    vec3 dx;
    vec3 dy;
    vec3 normal;
    // From the camera, in the units of the sprites' distance fades. Default: 0.
    float distance;
    // Only sprites whose mask shares a bit with this one show. Default: every bit.
    uint mask;
    // Whether the side that is seen is the back, from which the mesh's own normals point away. Only
    // two-sided layers and octrees use it. Default: false.
    bool back;
    // For patch textures that are mapped by UVs: the UV, and its change over one pixel. Default: 0.
    vec2 uv;
    vec2 uv_dx;
    vec2 uv_dy;
    // Whole tiles that are added to that, for a world too large for a float. Default: 0.
    ivec2 tile;
    // The part of its triangle, as the mesh has it, for what keeps to some parts. Do not interpolate it. Default: 0.
    uint part;
    // For parallax: the direction toward the eye, of any length. See texsprite_rest_direction. Default: 0, which is no parallax.
    vec3 view;
};

// `dx` and `dy` are the position's change over one pixel. `normal` points out of the side that is
// seen, and need not have unit length.
TexspritePoint texsprite_point(vec3 position, vec3 dx, vec3 dy, vec3 normal) {
    return TexspritePoint(position, dx, dy, normalize(normal), 0.0, ~0u, false, vec2(0.0), vec2(0.0), vec2(0.0), ivec2(0), 0u, vec3(0.0));
}

// One over the geometric mean of a pixel's area on the posed surface and at rest, with the sign of the first.
float texsprite_inverse_mean_area(TexspritePoint point, vec3 normal, vec3 dx, vec3 dy) {
    float area = dot(cross(dx, dy), normal);
    float rest_area = dot(cross(point.dx, point.dy), point.normal);
    // The floors keep the result finite where the surface is seen edge-on.
    vec2 scales = inversesqrt(max(abs(vec2(area, rest_area)), 1e-8 * vec2(dot(dx, dx), dot(point.dx, point.dx)) + 1e-37));
    return mix(scales.x, -scales.x, area < 0.0) * scales.y;
}

// Takes a direction from the posed surface to the rest pose, and does not keep its length. The last three are as for
// texsprite_normal, and in the same space as `direction`.
vec3 texsprite_rest_direction(TexspritePoint point, vec3 direction, vec3 normal, vec3 dx, vec3 dy) {
    vec3 along = point.dx * dot(direction, cross(dy, normal)) + point.dy * dot(direction, cross(normal, dx));
    return along * texsprite_inverse_mean_area(point, normal, dx, dy) + point.normal * dot(direction, normal);
}

struct TexspriteMaterial {
    // Linear and premultiplied.
    vec4 color;
    // The normal maps' surface gradient in the rest pose: it points uphill, and its length is the slope. See texsprite_normal.
    vec3 gradient;
    // The variance of the slopes that are too fine for the pixel. See texsprite_roughness.
    float variance;
    // As in glTF, from 0 to 1. Defaults: 1, which hides no light, 0.5 and 0.
    float occlusion;
    float roughness;
    float metalness;
    // Linear light.
    vec3 emission;
    // Where a pixel is part metal and part not, the covariance of its colour with its metalness. See texsprite_metal_color.
    vec3 metal_covariance;
};

// The surface under the first layer, from a linear, premultiplied colour.
TexspriteMaterial texsprite_material(vec4 color) {
    return TexspriteMaterial(color, vec3(0.0), 0.0, 1.0, 0.5, 0.0, vec3(0.0), vec3(0.0));
}

// The gradient, in the plane across a unit normal, of a value that changes by `rise` along `dx` and
// `dy`. In w is the area that they span. It is zero where they span none.
vec4 texsprite_surface_gradient(vec2 rise, vec3 normal, vec3 dx, vec3 dy) {
    vec3 across_x = cross(dy, normal);
    float area = dot(dx, across_x);
    return abs(area) > 1e-12 ? vec4((across_x * rise.x + cross(normal, dx) * rise.y) / area, abs(area)) : vec4(0.0);
}

// The unit normal to light with. `normal` is the mesh's own, and `dx` and `dy` are the change over
// one pixel of the posed position, all in any one space. No tangents are needed, and the pose may
// stretch, scale or mirror the mesh.
vec3 texsprite_normal(TexspriteMaterial material, TexspritePoint point, vec3 normal, vec3 dx, vec3 dy) {
    vec3 gradient = material.gradient - point.normal * dot(material.gradient, point.normal);
    // The posed gradient is this over the posed area. Heights scale with the surface, so that a larger copy of it has the
    // same slopes. That multiplies it by the root of the posed area over the area at rest.
    vec3 uphill = cross(dy * dot(gradient, point.dx) - dx * dot(gradient, point.dy), normal);
    return normalize(normal - uphill * texsprite_inverse_mean_area(point, normal, dx, dy));
}

// The perceptual roughness to light with, which includes the normal detail that is too fine to see.
// GGX's alpha is its square, and alpha squared is the variance of the microfacets' slopes.
float texsprite_roughness(TexspriteMaterial material) {
    float alpha = material.roughness * material.roughness;
    return sqrt(sqrt(min(alpha * alpha + material.variance, 1.0)));
}

// The premultiplied colour of the pixel's metal, times the metalness: its reflectance, less that of the rest. Light is
// linear in this, and not in the colour and the metalness apart, whose means would give the rest of the pixel the metal's tint.
vec3 texsprite_metal_color(TexspriteMaterial material) {
    return clamp(material.color.rgb * material.metalness + material.metal_covariance, vec3(0.0), max(material.color.rgb, 0.0));
}

// The material's metal_covariance once a premultiplied colour and a premultiplied metalness cover it. Both are taken to lie on
// the same part of the pixel, and to be of one metalness there.
vec3 texsprite_covered_metal_covariance(vec4 color, float metalness, float metalness_opacity, TexspriteMaterial material) {
    vec2 opacities = clamp(vec2(color.a, metalness_opacity), 0.0, 1.0);
    float most = max(opacities.x, opacities.y);
    // Each is the difference from what lies under it, times its opacity.
    vec3 color_change = color.rgb - material.color.rgb * opacities.x;
    float metalness_change = metalness - material.metalness * opacities.y;
    return (material.metal_covariance + color_change * (metalness_change / max(most, 1e-6))) * (1.0 - most);
}

// As texsprite_metal_color, for what is not metal: the diffuse colour.
vec3 texsprite_diffuse_color(TexspriteMaterial material) {
    return material.color.rgb - texsprite_metal_color(material);
}

#endif
