#version 450
// The cube from -1 to 1, as 36 vertices that need no buffer.

layout(push_constant) uniform Object { mat4 to_clip; vec3 to_light; uint layer; vec3 eye; };
layout(location = 0) out vec3 rest;
layout(location = 1) out vec3 normal;

void main() {
    const vec2 CORNERS[6] = vec2[](vec2(-1, -1), vec2(1, -1), vec2(-1, 1), vec2(-1, 1), vec2(1, -1), vec2(1, 1));
    int face = gl_VertexIndex / 6;
    vec2 corner = CORNERS[gl_VertexIndex % 6];
    normal = mat3(face < 3 ? 1.0 : -1.0)[face % 3];
    rest = normal + normal.zxy * corner.x + abs(normal.yzx) * corner.y;
    gl_Position = to_clip * vec4(rest, 1.0);
}
