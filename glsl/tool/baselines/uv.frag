#version 450
// The floor: one ordinary MIP-mapped texture, and no sprites.
#include <texsprite/renderer.glsl>

void texsprite_shade_layer(uint index, TexspritePoint point, inout TexspriteMaterial material) {
    // A slanted plane stands in for the UVs that a mesh may lack. No face of a box is edge-on to it.
    // The normal only keeps the vertex shader's output in use.
    vec3 at = point.position - texsprite_frame.center;
    vec2 uv = 0.5 + (at.xy + 0.3 * at.z) / texsprite_frame.size + 1e-6 * point.normal.x;
    material.color *= texture(texsprite_color_map, uv);
}
