#version 450
#include <texsprite/renderer/frame.glsl>

layout(location = 0) in vec3 in_rest_position;
layout(location = 1) in vec3 in_rest_normal;
layout(location = 2) in vec3 in_position;
layout(location = 3) in vec3 in_normal;

// Sprites are looked up in the rest pose, and lit in the camera's space.
layout(location = 0) out vec3 rest_position;
layout(location = 1) centroid out vec3 rest_normal;
layout(location = 2) out vec3 view_position;
layout(location = 3) centroid out vec3 view_normal;

#ifndef TEXSPRITE_BARE
layout(location = 4) in vec4 in_color;
layout(location = 5) in vec4 in_uvs;
layout(location = 4) centroid out vec3 inner_position;
layout(location = 5) centroid out vec4 color;
layout(location = 6) out vec4 uvs;
#endif

// Baked textures are drawn over the live ones, at the same depth.
invariant gl_Position;

void main() {
    mat3x4 rows = texsprite_to_view();
    rest_position = in_rest_position;
    rest_normal = in_rest_normal;
    view_position = vec4(in_position, 1.0) * rows;
    view_normal = normalize(inverse(mat3(rows)) * in_normal);
#ifndef TEXSPRITE_BARE
    inner_position = in_rest_position;
    color = in_color;
    uvs = in_uvs;
#endif
    gl_Position = texsprite_instance.to_clip * vec4(in_position, 1.0);
}
