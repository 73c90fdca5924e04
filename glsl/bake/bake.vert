#version 450
// Draws a rectangle round each triangle in UV space, so that one that covers no texel's centre still
// has fragments. Where the texture repeats, four instances draw it in each tile that it may reach.
#include <texsprite/abi/bake.glsl>
#include <texsprite/bake/triangles.glsl>

layout(location = 0) flat out uint triangle;
layout(location = 1) flat out vec2 tile;

void main() {
    triangle = uint(gl_VertexIndex) / TEXSPRITE_BAKE_VERTICES_PER_TRIANGLE;
    mat3x2 texels = texsprite_triangle_texels(triangle);
    vec2 along = vec2(1e-6, 0.0);
    for (int from = 0; from < 3; from++) {
        vec2 edge = texels[(from + 1) % 3] - texels[from];
        along = dot(edge, edge) > dot(along, along) ? edge : along;
    }
    along = normalize(along);
    mat2 axes = mat2(along, -along.y, along.x);
    mat3x2 turned = mat2(along.x, -along.y, along.y, along.x) * texels;
    vec2 low = min(turned[0], min(turned[1], turned[2])) - TEXSPRITE_BORDER;
    vec2 high = max(turned[0], max(turned[1], turned[2])) + TEXSPRITE_BORDER;

    float size = texsprite_bake.size;
    vec2 first = floor((min(texels[0], min(texels[1], texels[2])) - TEXSPRITE_BORDER) / size);
    const int TILES = int(TEXSPRITE_BAKE_TILES_PER_AXIS);
    tile = texsprite_bake.repeats != 0u ? -(first + vec2(gl_InstanceIndex % TILES, gl_InstanceIndex / TILES)) * size : vec2(0.0);
    int corner = gl_VertexIndex % int(TEXSPRITE_BAKE_VERTICES_PER_TRIANGLE);
    bvec2 far = bvec2(corner & 1, corner >= 2 && corner != 3);
    gl_Position = vec4((axes * mix(low, high, far) + tile) * (2.0 / size) - 1.0, 0.0, 1.0);
}
