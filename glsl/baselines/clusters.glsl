// View-space clusters: tiles of the screen, cut into slices of equal depth. src/render/clusters.rs has the same struct.

layout(set = 3, binding = 0, std140) uniform Clusters {
    // The rows of the transform to the camera's space, from positions that are relative to `center`.
    vec4 to_view[3];
    vec3 center;
    uint perspective;
    // From x and y in that space, over the depth if it is a perspective, to tiles; and from the depth to slices.
    vec3 scale;
    // How many entries all lists may have together.
    uint capacity;
    vec3 offset;
    uvec3 counts;
} clusters;

// Two counters come first. Then each layer has a word for each cluster, and then come the lists.
const uint FIRST_HEAD = 4u;

vec3 to_grid(vec3 seen) {
    return vec3(seen.xy / (clusters.perspective != 0u ? max(-seen.z, 1e-20) : 1.0), -seen.z) * clusters.scale + clusters.offset;
}

uint head_of(uint table, uvec3 cluster) {
    return FIRST_HEAD + cluster.x + clusters.counts.x * (cluster.y + clusters.counts.y * (cluster.z + clusters.counts.z * table));
}

uvec3 cluster_at(vec3 place) {
    return uvec3(ivec3(clamp(place, vec3(0.0), vec3(clusters.counts - 1u))));
}
