#version 450
// Push-pull between two MIP levels (1.3.4 of the chapter). A push averages what triangles cover into the
// coarser level. Then, from the coarsest on, a pull fills what they do not cover in the finer one.
#include <texsprite/abi/bake.glsl>

layout(local_size_x = TEXSPRITE_PUSH_PULL_GROUP_SIDE, local_size_y = TEXSPRITE_PUSH_PULL_GROUP_SIDE) in;
layout(push_constant) uniform Job { TexspritePushPullJob job; };
layout(binding = TEXSPRITE_PUSH_PULL_BINDING_FINE, rgba16f) uniform image2D fine;
layout(binding = TEXSPRITE_PUSH_PULL_BINDING_FINE_WEIGHTS, r32f) uniform readonly image2D fine_weights;
layout(binding = TEXSPRITE_PUSH_PULL_BINDING_COARSE, rgba16f) uniform image2D coarse;
layout(binding = TEXSPRITE_PUSH_PULL_BINDING_COARSE_WEIGHTS, r32f) uniform writeonly image2D coarse_weights;

void push(ivec2 at, int size, int fine_size) {
    // Under a level with an odd side, a texel takes in parts of three.
    vec2 low = vec2(at * fine_size) / float(size);
    vec2 high = vec2((at + 1) * fine_size) / float(size);
    vec4 sum = vec4(0.0);
    float total = 0.0;
    for (int y = int(low.y); y < min(int(ceil(high.y)), fine_size); y++) {
        for (int x = int(low.x); x < min(int(ceil(high.x)), fine_size); x++) {
            vec2 within = min(high, vec2(x, y) + 1.0) - max(low, vec2(x, y));
            float weight = imageLoad(fine_weights, ivec2(x, y)).x * within.x * within.y;
            sum += imageLoad(fine, ivec2(x, y)) * weight;
            total += weight;
        }
    }
    imageStore(coarse, at, total > 0.0 ? sum / total : vec4(0.0));
    imageStore(coarse_weights, at, vec4(total));
}

void pull(ivec2 at, int size, int coarse_size) {
    if (imageLoad(fine_weights, at).x <= 0.0) {
        vec2 place = max((vec2(at) + 0.5) * float(coarse_size) / float(size) - 0.5, 0.0);
        ivec2 a = ivec2(place);
        ivec2 b = min(a + 1, coarse_size - 1);
        vec2 along = fract(place);
        imageStore(fine, at, mix(mix(imageLoad(coarse, a), imageLoad(coarse, ivec2(b.x, a.y)), along.x),
                                 mix(imageLoad(coarse, ivec2(a.x, b.y)), imageLoad(coarse, b), along.x), along.y));
    }
}

void main() {
    ivec2 at = ivec2(gl_GlobalInvocationID.xy);
    ivec2 sizes = ivec2(imageSize(fine).x, imageSize(coarse).x);
    bool pulls = job.pulls != 0u;
    if (pulls && max(at.x, at.y) < sizes.x) {
        pull(at, sizes.x, sizes.y);
    } else if (!pulls && max(at.x, at.y) < sizes.y) {
        push(at, sizes.y, sizes.x);
    }
}
