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
};

// The surface under the first layer, from a linear, premultiplied colour.
TexspriteMaterial texsprite_material(vec4 color) {
    return TexspriteMaterial(color);
}

#endif
