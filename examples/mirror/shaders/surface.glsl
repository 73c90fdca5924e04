// The lookup at a ray's hit. It is all that the shaders do for texsprite.
#include <texsprite/sprites.glsl>

struct Corner {
    vec3 position;
    float part;
    vec3 normal;
};
// Three for each triangle, in the rest pose.
layout(set = 1, binding = 1, std430) readonly buffer Corners { Corner corners[]; };

// As BASE_COLOR in scene.rs.
const vec4 BASE_COLOR = vec4(0.42, 0.44, 0.48, 1.0);

// `distance` is that of this ray, and `earlier` that of the path before it.
Surface surface_at(int triangle, vec2 barycentrics, mat3 to_rest, vec3 direction, float distance, float earlier) {
    Corner a = corners[3 * triangle], b = corners[3 * triangle + 1], c = corners[3 * triangle + 2];
    vec3 weights = vec3(1.0 - barycentrics.x - barycentrics.y, barycentrics);
    vec3 position = mat3(a.position, b.position, c.position) * weights;
    vec3 normal = mat3(a.normal, b.normal, c.normal) * weights;

    float width = (earlier + distance) * pixel_angle / float(samples);
    TexspritePoint point = texsprite_ray_cone_point(position, normal, direction, width, to_rest);
    point.part = uint(a.part);
    TexspriteMaterial material = texsprite_material(BASE_COLOR);
    texsprite_lookup(layer, point, material);

    mat3 to_world = inverse(to_rest);
    vec3 bumped = texsprite_normal(material, point, normalize(point.normal * to_rest), to_world * point.dx, to_world * point.dy);
    return Surface(material.color.rgb, bumped, distance);
}
