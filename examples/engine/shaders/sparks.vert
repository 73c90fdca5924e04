#version 450
// Each spark is a thin triangle, whose tip trails behind it.
#include "draw.glsl"
#include "spark.glsl"

layout(set = 1, binding = 2, std430) readonly buffer Sparks { Spark sparks[]; };

const float HALF_WIDTH = 0.011;
const float TRAIL_SECONDS = 0.06;

void main() {
    Spark spark = sparks[gl_VertexIndex / 3];
    vec3 head = vec3(to_view * vec4(spark.position, 1.0)), trail = mat3(to_view) * spark.velocity * -TRAIL_SECONDS;
    vec3 side = normalize(cross(trail, head)) * HALF_WIDTH;
    gl_Position = spark.position.y > 0.0 ? project(head + vec3[](trail, side, -side)[gl_VertexIndex % 3]) : vec4(0.0, 0.0, -1.0, 1.0);
}
