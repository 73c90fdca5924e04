// A lookup's footprint where there are no derivatives: at a ray's hit, from a cone round the ray. sprites.glsl includes it.
// The cone is that of Akenine-Moller and others, Improved Shader and Texture Level of Detail Using Ray Cones, 2021.
#ifndef TEXSPRITE_RAYS_GLSL
#define TEXSPRITE_RAYS_GLSL

#include "types.glsl"

// A ray that grazes the surface counts as meeting it at this cosine, which keeps its footprint finite.
const float TEXSPRITE_MIN_RAY_COSINE = 1.0 / 256.0;

// The point that a ray meets. `position` and `normal` are in the rest pose. `direction` is the ray's, of any length, and
// `width` is the cone's diameter at the hit: a pixel's angle times the length of the whole path, after flat mirrors.
// `to_rest` takes a direction of the ray's space to the rest pose: for a rigid instance, it is the mat3 of its world-to-object
// matrix. The normal is turned toward the ray, and `back` and `view` are set.
TexspritePoint texsprite_ray_cone_point(vec3 position, vec3 normal, vec3 direction, float width, mat3 to_rest) {
    vec3 along = normalize(direction);
    vec3 facing = normalize(normal * to_rest);
    float cosine = dot(along, facing);
    // The cone cuts an ellipse from the surface. Its shorter axis lies across the ray, or anywhere if the ray comes straight.
    vec3 across = cross(facing, along);
    across = normalize(dot(across, across) > 1e-8 ? across : cross(facing, abs(facing.x) < 0.5 ? vec3(1.0, 0.0, 0.0) : vec3(0.0, 1.0, 0.0)));
    vec3 longer = cross(facing, across) / max(abs(cosine), TEXSPRITE_MIN_RAY_COSINE);
    TexspritePoint point = texsprite_point(position, to_rest * across * width, to_rest * longer * width, cosine > 0.0 ? -normal : normal);
    point.back = cosine > 0.0;
    point.view = to_rest * -along;
    return point;
}

// The frame of a triangle's edges, with a normal that grows as they do.
mat3 texsprite_triangle_frame(mat3 corners) {
    vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
    return mat3(corners[1] - corners[0], corners[2] - corners[0], normal * inversesqrt(length(normal)));
}

// `to_rest` for a deformed triangle, from its three corners at rest and in the instance's own space. Multiply it from the
// right with the instance's matrix.
mat3 texsprite_triangle_to_rest(mat3 rest_corners, mat3 posed_corners) {
    return texsprite_triangle_frame(rest_corners) * inverse(texsprite_triangle_frame(posed_corners));
}

#endif
