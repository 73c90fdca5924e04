#version 450
#include "frame.glsl"

layout(location = 0) in vec3 in_position;
layout(location = 1) in vec3 in_normal;

layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;

void main() {
    position = in_position;
    normal = in_normal;
    gl_Position = frame.to_clip * vec4(in_position, 1.0);
}
