#version 450
// As layouts.frag, for the baker, whose set has the number of the renderer's.
#include <texsprite/bake/triangles.glsl>

layout(set = 0, binding = 0, std430) buffer Sum { float sum; };

void main() {
    sum = texsprite_bake.size;
}
