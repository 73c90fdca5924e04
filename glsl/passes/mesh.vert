#version 450
#include "frame.glsl"

layout(location = 0) in vec3 in_rest_position;
layout(location = 1) in vec3 in_rest_normal;
layout(location = 2) in vec3 in_position;
layout(location = 3) in vec3 in_normal;

// Sprites are looked up in the rest pose, and lit in the camera's space.
layout(location = 0) out vec3 rest_position;
layout(location = 1) out vec3 rest_normal;
layout(location = 2) out vec3 view_position;
layout(location = 3) out vec3 view_normal;

void main() {
    mat3x4 rows = mat3x4(instance.to_view[0], instance.to_view[1], instance.to_view[2]);
    rest_position = in_rest_position;
    rest_normal = in_rest_normal;
    view_position = vec4(in_position, 1.0) * rows;
    view_normal = normalize(inverse(mat3(rows)) * in_normal);
    gl_Position = instance.to_clip * vec4(in_position, 1.0);
}
