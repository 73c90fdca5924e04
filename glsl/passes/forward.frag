#version 450
#include <texsprite/sprites.glsl>
#include "forward.glsl"

void apply_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup(layer, point, material);
}
