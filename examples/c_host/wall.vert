#version 450
// One triangle that covers the picture, and with it the wall from -1 to 1.

layout(location = 0) out vec3 rest;

void main() {
    vec2 corner = 4.0 * vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) - 1.0;
    rest = vec3(corner.x, -corner.y, 0.0);
    gl_Position = vec4(corner, 0.0, 1.0);
}
