// Generated from texsprite/rays.glsl by `cargo run -p generate-shaders`. Do not edit.
// A lookup's footprint where there are no derivatives: at a ray's hit, from a cone round the ray. sprites.hlsli includes it.
// The cone is that of Akenine-Moller and others, Improved Shader and Texture Level of Detail Using Ray Cones, 2021.
#ifndef TEXSPRITE_RAYS_HLSLI
#define TEXSPRITE_RAYS_HLSLI

#include "types.hlsli"

// A ray that grazes the surface counts as meeting it at this cosine, which keeps its footprint finite.
static const float TEXSPRITE_MIN_RAY_COSINE = 1.0f / 256.0f;

// The point that a ray meets. `position` and `normal` are in the rest pose. `direction` is the ray's, of any length, and
// `width` is the cone's diameter at the hit: a pixel's angle times the length of the whole path, after flat mirrors.
// `to_rest` takes a direction of the ray's space to the rest pose: for a rigid instance, it is the mat3 of its world-to-object
// matrix. The normal is turned toward the ray, and `back` and `view` are set.
TexspritePoint texsprite_ray_cone_point(float3 position, float3 normal, float3 direction, float width, float3x3 to_rest) {
    float3 along = normalize(direction);
    float3 facing = normalize(mul(to_rest, normal));
    float cosine = dot(along, facing);
    // The cone cuts an ellipse from the surface. Its shorter axis lies across the ray, or anywhere if the ray comes straight.
    float3 across = cross(facing, along);
    across = normalize((dot(across, across) > 1e-8f) ? across : cross(facing, (abs(facing.x) < 0.5f) ? float3(1.0f, 0.0f, 0.0f) : float3(0.0f, 1.0f, 0.0f)));
    float3 longer = cross(facing, across) / max(abs(cosine), TEXSPRITE_MIN_RAY_COSINE);
    TexspritePoint point_ = texsprite_point(position, mul(across, to_rest) * width, mul(longer, to_rest) * width, (cosine > 0.0f) ? -normal : normal);
    point_.back = cosine > 0.0f;
    point_.view = mul(-along, to_rest);
    return point_;
}

// The frame of a triangle's edges, with a normal that grows as they do.
float3x3 texsprite_triangle_frame(float3x3 corners) {
    float3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
    return float3x3(corners[1] - corners[0], corners[2] - corners[0], normal * rsqrt(length(normal)));
}

// `to_rest` for a deformed triangle, from its three corners at rest and in the instance's own space. Multiply it from the
// right with the instance's matrix.
float3x3 texsprite_triangle_to_rest(float3x3 rest_corners, float3x3 posed_corners) {
    return mul(texsprite_inverse(texsprite_triangle_frame(posed_corners)), texsprite_triangle_frame(rest_corners));
}

#endif
