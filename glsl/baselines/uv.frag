#version 450
// The floor: one ordinary MIP-mapped texture, and no sprites.
#include "../passes/forward.glsl"

layout(set = 1, binding = 1) uniform sampler2D image;

void apply_layer(uint index, TexspritePoint point, inout TexspriteMaterial material) {
    // A slanted plane stands in for the UVs that a mesh may lack. No face of a box is edge-on to it.
    // The normal only keeps the vertex shader's output in use.
    vec2 uv = 0.5 + (rest_position.xy + 0.3 * rest_position.z) / frame.size + 1e-6 * rest_normal.x;
    material.color *= texture(image, uv);
}
