// Generated from src/abi/tool.rs by `cargo run -p generate-shaders`. Do not edit.
#ifndef TEXSPRITE_ABI_TOOL
#define TEXSPRITE_ABI_TOOL

// For the baseline `paper`: the depth of the deepest sprite tree, O_max, and the depth of the deepest octree.
layout(constant_id = 10) const uint TEXSPRITE_PAPER_DEPTH = 1u;

layout(constant_id = 11) const uint TEXSPRITE_PAPER_MAX_OVERLAP = 8u;

layout(constant_id = 13) const uint TEXSPRITE_PAPER_OCTREE_DEPTH = 4u;

// Makes the baseline `linear` into `scan`.
layout(constant_id = 12) const bool TEXSPRITE_SEARCH_FIRST = false;

// Chooses between the two passes of the baseline `clustered`.
layout(constant_id = 14) const bool TEXSPRITE_CLUSTER_SORT = false;

const uint TEXSPRITE_CLUSTER_GROUP_SIZE = 64u;

// The bindings of its descriptor set.
const uint TEXSPRITE_CLUSTER_BINDING_CONSTANTS = 0u;
const uint TEXSPRITE_CLUSTER_BINDING_LISTS = 1u;
// The same buffer, as texels.
const uint TEXSPRITE_CLUSTER_BINDING_LIST_TEXELS = 2u;
const uint TEXSPRITE_CLUSTER_BINDING_LINKS = 3u;
const uint TEXSPRITE_CLUSTER_BINDING_SLOTS = 4u;

// The buffer of lists starts with counters. Then each layer has a word for each cluster, and then come the lists.
const uint TEXSPRITE_CLUSTER_LINK_COUNTER = 0u;

const uint TEXSPRITE_CLUSTER_FIRST_HEAD = 4u;

// View-space clusters: tiles of the screen, cut into slices of equal depth.
struct TexspriteClusterConstants {
    // The rows of the transform to view space, from positions that are relative to `center`.
    vec4 to_view[3];
    vec3 center;
    uint perspective;
    // With `offset`, this maps view space to the grid. Under perspective, x and y are first divided by the depth.
    vec3 scale;
    // How many entries all lists may have together.
    uint capacity;
    vec3 offset;
    uint padding;
    // The size of the grid.
    uvec3 counts;
    uint more_padding;
};

// The push constants of both passes, for one layer.
struct TexspriteClusterJob {
    // The block of the layer's header.
    uint layer;
    // How many layers of sprites come before it.
    uint table;
    // Its range in the buffer of slots.
    uint first_slot;
    uint sprites;
    uint invocations_per_sprite;
    // The word at which the lists start.
    uint first_list;
};

const uint TEXSPRITE_DEBUG_VIEW_CELLS = 0u;
const uint TEXSPRITE_DEBUG_VIEW_DEPTH = 1u;
const uint TEXSPRITE_DEBUG_VIEW_VISITS = 2u;
const uint TEXSPRITE_DEBUG_VIEW_MIP = 3u;
// Writes a `Counter` as the bytes of a colour.
const uint TEXSPRITE_DEBUG_VIEW_COUNTS = 4u;
// Grey, for what is not drawn from the surface cache.
const uint TEXSPRITE_DEBUG_VIEW_TILES = 5u;

// A `DebugView`.
layout(constant_id = 20) const uint TEXSPRITE_VIEW = 0u;

// What the lookup does in a pixel.
const uint TEXSPRITE_COUNTER_CELLS = 0u;
const uint TEXSPRITE_COUNTER_SPRITES_VISITED = 1u;
const uint TEXSPRITE_COUNTER_SPRITES_SAMPLED = 2u;
const uint TEXSPRITE_COUNTER_BUFFER_READS = 3u;
const uint TEXSPRITE_COUNTER_ATLAS_TAPS = 4u;

// The base colour's red, times this, is the `Counter` to write.
const float TEXSPRITE_COUNTER_SELECT_SCALE = 8.0;

// Only the top bits of each byte hold the count, because a device may be a step off when it encodes sRGB.
const uint TEXSPRITE_COUNTER_BITS_PER_BYTE = 6u;

// The steps of a colour scale from cold to hot, as sRGB bytes. The last stands for a sprite tree's own MIP levels.
const uvec3 TEXSPRITE_SCALE_COLORS[13] = {
    uvec3(38u, 30u, 84u),
    uvec3(62u, 84u, 200u),
    uvec3(56u, 146u, 250u),
    uvec3(30u, 204u, 216u),
    uvec3(46u, 226u, 150u),
    uvec3(130u, 240u, 80u),
    uvec3(206u, 236u, 56u),
    uvec3(250u, 196u, 56u),
    uvec3(250u, 134u, 36u),
    uvec3(228u, 70u, 14u),
    uvec3(168u, 22u, 8u),
    uvec3(240u, 110u, 220u),
    uvec3(255u, 255u, 255u)
};

#endif
