#version 450
// A host's own animation: the sprite circles its place, x half extents away, y times a second.
#include <texsprite/animate.glsl>

void texsprite_animate(vec4 parameters, inout TexspriteMotion motion) {
    float angle = 6.2831853 * texsprite_cycle(parameters.y);
    motion.offset += parameters.x * vec2(cos(angle), sin(angle));
}
