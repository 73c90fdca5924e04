// View-space clusters: tiles of the screen, cut into slices of equal depth.
#include <texsprite/abi/renderer.glsl>
#include "../abi.glsl"

#define SLOT(number) set = TEXSPRITE_HOOK_SET, binding = number
layout(SLOT(TEXSPRITE_CLUSTER_BINDING_CONSTANTS), std140) uniform Clusters { TexspriteClusterConstants clusters; };

vec3 to_grid(vec3 view_position) {
    float depth = -view_position.z;
    return vec3(view_position.xy / (clusters.perspective != 0u ? max(depth, 1e-20) : 1.0), depth) * clusters.scale + clusters.offset;
}

// The word that leads to a cluster's list, for the layer of sprites with the number `table`.
uint head_of(uint table, uvec3 cluster) {
    return TEXSPRITE_CLUSTER_FIRST_HEAD + cluster.x + clusters.counts.x * (cluster.y + clusters.counts.y * (cluster.z + clusters.counts.z * table));
}

uvec3 cluster_at(vec3 place) {
    return uvec3(ivec3(clamp(place, vec3(0.0), vec3(clusters.counts - 1u))));
}
