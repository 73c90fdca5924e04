#version 450
// Skins with two bones, as Object::pose in world.rs does, and passes the rest pose on.
#include "draw.glsl"

struct Corner {
    vec3 position;
    float weight;
    vec3 normal;
};
layout(set = 1, binding = 1, std430) readonly buffer Corners { Corner corners[]; };

layout(location = 0) out vec3 rest;
layout(location = 1) out vec3 rest_normal;
layout(location = 2) out vec3 position;
layout(location = 3) out vec3 normal;

void main() {
    Corner corner = corners[gl_VertexIndex];
    mat3 bone = mat3(cos(bend), sin(bend), 0.0, -sin(bend), cos(bend), 0.0, 0.0, 0.0, 1.0);
    mat3 skin = mat3(1.0 - corner.weight) + bone * corner.weight;
    rest = corner.position;
    rest_normal = corner.normal;
    position = vec3(to_view * vec4(skin * rest, 1.0));
    normal = rest_normal * inverse(mat3(to_view) * skin);
    gl_Position = project(position);
}
