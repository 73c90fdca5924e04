#version 450
// Moves the sparks. One that lands leaves a mark on the floor, of which the CPU never hears.
#define TEXSPRITE_SPAWN_SET 1
#define TEXSPRITE_SPAWN_BINDING 3
#include <texsprite/spawn.glsl>
#include "spark.glsl"

// As SparkStep in world.rs. A burst lights one group of sparks.
layout(push_constant) uniform SparkStep { vec3 origin; float seconds; vec3 normal; uint burst; };
layout(local_size_x = 32) in;
layout(set = 1, binding = 2, std430) buffer Sparks { Spark sparks[]; };

const vec3 GRAVITY = vec3(0.0, -9.8, 0.0);

void main() {
    uint number = gl_GlobalInvocationID.x;
    // From 0 to 1: Roberts's R3 sequence, which each burst shifts.
    vec3 random = fract(float(number) * vec3(0.8191725, 0.6710436, 0.5497005) + 7.3 * origin);
    Spark spark = sparks[number];
    if (gl_WorkGroupID.x == burst) {
        spark = Spark(origin + 0.01 * normal, 2.2 * (normal + 2.0 * random - 1.0) * random.x + normal);
    } else if (spark.position.y > 0.0) {
        spark.velocity += GRAVITY * seconds;
        spark.position += spark.velocity * seconds;
        if (spark.position.y <= 0.0) {
            vec3 landing = spark.position - spark.velocity * (spark.position.y / spark.velocity.y);
            texsprite_spawn(texsprite_spawn_facing(0u, landing, vec3(0.0, 1.0, 0.0), mix(0.04, 0.11, random.y), 100.0 * random.z));
        }
    }
    sparks[number] = spark;
}
