// What goes into a lookup and what comes out. Make them with the functions: they may gain fields.
#ifndef TEXSPRITE_TYPES_GLSL
#define TEXSPRITE_TYPES_GLSL

// A point of the surface with its pixel's footprint, all in the rest pose.
struct TexspritePoint {
    vec3 position;
    vec3 dx;
    vec3 dy;
    vec3 normal;
};

// `dx` and `dy` are the position's change over one pixel. `normal` points out of the side that is
// seen, and need not have unit length.
TexspritePoint texsprite_point(vec3 position, vec3 dx, vec3 dy, vec3 normal) {
    return TexspritePoint(position, dx, dy, normalize(normal));
}

struct TexspriteMaterial {
    // Linear and premultiplied.
    vec4 color;
    // How the height of the bumps changes over one pixel, in x and in y.
    vec2 slope;
};

// The surface under the first layer, from a linear, premultiplied colour.
TexspriteMaterial texsprite_material(vec4 color) {
    return TexspriteMaterial(color, vec2(0.0));
}

// Tilts a unit normal by a material's bumps. `dx` and `dy` are the change over one pixel of the
// position that is lit, in the normal's space, so no tangents are needed and any pose will do.
vec3 texsprite_bumped(TexspriteMaterial material, vec3 normal, vec3 dx, vec3 dy) {
    float pixel = max(length(dx), 1e-30);
    vec3 across_x = cross(dy / pixel, normal);
    vec3 across_y = cross(normal, dx / pixel);
    float area = dot(dx, across_x);
    vec3 rise = (across_x * material.slope.x + across_y * material.slope.y) * sign(area);
    return area == 0.0 ? normal : normalize(normal - rise / abs(area));
}

#endif
