#version 450
// Gives every input of the measured fragment shaders a value that a compiler cannot foresee. It is never run.
layout(std430, set = 0, binding = 0) readonly buffer Vertices { vec4 vertices[]; };

layout(location = 0) out vec3 rest;
layout(location = 1) out vec3 rest_normal;
layout(location = 2) out vec3 view_position;
layout(location = 3) out vec3 view_normal;
layout(location = 4) out vec3 inner_position;
layout(location = 5) out vec4 vertex_color;
layout(location = 6) out vec4 uvs;

void main() {
    int first = 8 * gl_VertexIndex;
    gl_Position = vertices[first];
    rest = vertices[first + 1].xyz;
    rest_normal = vertices[first + 2].xyz;
    view_position = vertices[first + 3].xyz;
    view_normal = vertices[first + 4].xyz;
    inner_position = vertices[first + 5].xyz;
    vertex_color = vertices[first + 6];
    uvs = vertices[first + 7];
}
