#version 460
// A vertex for each pixel, and an instance for each row. Nothing is rasterized.
#include "query.glsl"

void main() {
    draw_pixel(uvec2(gl_VertexIndex, gl_InstanceIndex));
    gl_Position = vec4(0.0);
    gl_PointSize = 1.0;
}
