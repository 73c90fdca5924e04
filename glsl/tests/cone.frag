#version 450
// Looks each layer up as a ray from the perspective camera would, with a cone in place of derivatives.
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    vec3 ray = texsprite_view_position;
    float width = -ray.z * abs(dFdx(ray.x / ray.z));
    // The instance's transform, found as that of a deformed triangle would be.
    mat3 corners = mat3(vec3(0.0), point.dx, point.dy);
    mat3 to_rest = texsprite_triangle_to_rest(corners, transpose(mat3(texsprite_to_view())) * corners);
    TexspritePoint cone = texsprite_ray_cone_point(point.position, point.normal, ray, width, to_rest);
    point.dx = cone.dx;
    point.dy = cone.dy;
    point.normal = cone.normal;
    texsprite_lookup(layer, point, material);
}
