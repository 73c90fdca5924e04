#version 460
#include "query.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

void main() {
    if (all(lessThan(gl_GlobalInvocationID.xy, size))) {
        draw_pixel(gl_GlobalInvocationID.xy);
    }
}
