#version 450
// Looks layers up at evenly spread points of a surface, and counts the points of each tag or colour.
#include <texsprite/sprites.glsl>
#include <texsprite/abi/coverage.glsl>
#include <texsprite/abi/passes.glsl>

layout(local_size_x = TEXSPRITE_PASS_GROUP_SIZE) in;
layout(push_constant) uniform PushConstants { TexspriteCoverageJob job; };
layout(set = 1, binding = TEXSPRITE_COVERAGE_BINDING_POINTS, std430) readonly buffer Points {
    uvec4 classes[TEXSPRITE_MAX_COVERAGE_CLASSES];
    uvec4 points[];
};
layout(set = 1, binding = TEXSPRITE_COVERAGE_BINDING_COUNTS, std430) buffer Counts { uint counts[]; };

shared uint group_counts[TEXSPRITE_COVERAGE_COUNTS];

const uint OTHER = TEXSPRITE_MAX_COVERAGE_CLASSES;
const uint BARE = ~0u;

uint layer_index(uint number) {
    return job.layers[number / 4u][number % 4u];
}

uint nearest_color(TexspritePoint point) {
    TexspriteMaterial material = texsprite_material(vec4(0.0));
    for (uint number = 0u; number < job.layer_count; number++) {
        texsprite_lookup(layer_index(number), point, material);
    }
    uint nearest = OTHER;
    float least = 3e38;
    for (uint number = 0u; number < job.class_count; number++) {
        float gap = distance(uintBitsToFloat(classes[number].xyz) * material.color.a, material.color.rgb);
        nearest = mix(nearest, number, gap < least);
        least = min(least, gap);
    }
    return material.color.a >= TEXSPRITE_COVERING_OPACITY ? nearest : BARE;
}

// Without the strength of its colour, so that a sprite with only a normal map counts too.
float opacity(TexspriteLayer layer, TexspriteSprite sprite) {
    uint address = texsprite_first_image(layer, sprite);
    return texsprite_color_texel(layer, address, texsprite_image(address), texsprite_pattern_footprint(sprite, sprite.at, 1.0)).a * sprite.tint.a * sprite.coverage;
}

uint top_tag(TexspritePoint point) {
    bool is_covered = false;
    uint tag = 0u;
    for (uint number = job.layer_count; number > 0u && !is_covered; number--) {
        TexspriteSprites sprites = texsprite_sprites(layer_index(number - 1u), point);
        TexspriteSprite sprite;
        while (!is_covered && texsprite_next_sprite(sprites, sprite)) {
            is_covered = opacity(sprites.layer, sprite) >= TEXSPRITE_COVERING_OPACITY;
            tag = sprite.tag;
        }
    }
    uint found = OTHER;
    for (uint number = 0u; number < job.class_count; number++) {
        found = mix(found, number, classes[number].x == tag);
    }
    return is_covered ? found : BARE;
}

void main() {
    uint own = gl_LocalInvocationID.x;
    if (own < TEXSPRITE_COVERAGE_COUNTS) {
        group_counts[own] = 0u;
    }
    barrier();
    uint number = gl_GlobalInvocationID.x;
    if (number < job.point_count) {
        TexspritePoint point = texsprite_point(uintBitsToFloat(points[number].xyz), vec3(0.0), vec3(0.0), texsprite_direction(points[number].w));
        if (job.has_parts != 0u) {
            point.part = points[job.point_count + number / 4u][number % 4u];
        }
        uint found = TEXSPRITE_COVERAGE_BY_COLOR ? nearest_color(point) : top_tag(point);
        if (found != BARE) {
            atomicAdd(group_counts[found], 1u);
        }
    }
    barrier();
    if (own < TEXSPRITE_COVERAGE_COUNTS && group_counts[own] != 0u) {
        atomicAdd(counts[own], group_counts[own]);
    }
}
