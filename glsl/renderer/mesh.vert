#version 450
#include <texsprite/abi/renderer.glsl>
#include <texsprite/renderer/frame.glsl>

layout(location = TEXSPRITE_VERTEX_INPUT_REST_POSITION) in vec3 in_rest_position;
layout(location = TEXSPRITE_VERTEX_INPUT_REST_NORMAL) in vec3 in_rest_normal;
layout(location = TEXSPRITE_VERTEX_INPUT_POSITION) in vec3 in_position;
layout(location = TEXSPRITE_VERTEX_INPUT_NORMAL) in vec3 in_normal;

// Sprites are looked up in the rest pose, and lit in the camera's space.
layout(location = 0) out vec3 rest_position;
layout(location = 1) centroid out vec3 rest_normal;
layout(location = 2) out vec3 view_position;
layout(location = 3) centroid out vec3 view_normal;

#ifndef TEXSPRITE_MINIMAL
layout(location = TEXSPRITE_VERTEX_INPUT_COLOR) in vec4 in_color;
layout(location = TEXSPRITE_VERTEX_INPUT_UVS) in vec4 in_uvs;
layout(location = TEXSPRITE_VERTEX_INPUT_TANGENT) in vec4 in_tangent;
layout(location = TEXSPRITE_VERTEX_INPUT_PART) in uint in_part;
layout(location = 4) centroid out vec3 inner_position;
layout(location = 5) centroid out vec4 color;
layout(location = 6) out vec4 uvs;
layout(location = 7) centroid out vec4 tangent;
layout(location = 8) flat out uint part;
#endif

// Baked textures are drawn over the live ones, at the same depth.
invariant gl_Position;

void main() {
    mat3x4 rows = texsprite_to_view();
    rest_position = in_rest_position;
    rest_normal = in_rest_normal;
    view_position = vec4(in_position, 1.0) * rows;
    view_normal = normalize(inverse(mat3(rows)) * in_normal);
#ifndef TEXSPRITE_MINIMAL
    inner_position = in_rest_position;
    color = in_color;
    uvs = in_uvs;
    tangent = in_tangent;
    part = in_part;
#endif
    mat4 to_clip = mat4(texsprite_instance.to_clip[0], texsprite_instance.to_clip[1], texsprite_instance.to_clip[2], texsprite_instance.to_clip[3]);
    gl_Position = to_clip * vec4(in_position, 1.0);
}
