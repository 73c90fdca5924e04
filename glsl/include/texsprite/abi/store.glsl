// Generated from src/abi/store.rs by `cargo run -p generate-shaders`. Do not edit.
#ifndef TEXSPRITE_ABI_STORE
#define TEXSPRITE_ABI_STORE

// The store's buffer is allocated in blocks of this many quads. A layer's header is one block.
const uint TEXSPRITE_BLOCK_QUADS = 4u;

// The bindings of the store's descriptor set. All but the atlases are views of its one buffer.
const uint TEXSPRITE_STORE_BINDING_STORAGE = 0u;
const uint TEXSPRITE_STORE_BINDING_WORD_TEXELS = 1u;
const uint TEXSPRITE_STORE_BINDING_QUAD_TEXELS = 2u;
const uint TEXSPRITE_STORE_BINDING_ATLAS = 3u;
// Only the compute passes have this one. A store with compressed patterns has one more binding after it for each
// of their `AtlasFormat`s, at this number plus the format's.
const uint TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS = 4u;

// What a layer is.
// Decals.
const uint TEXSPRITE_LAYER_KIND_SPRITES = 0u;
// Paint.
const uint TEXSPRITE_LAYER_KIND_OCTREE = 1u;
// Running liquid.
const uint TEXSPRITE_LAYER_KIND_LIQUID = 2u;
// An unbounded texture.
const uint TEXSPRITE_LAYER_KIND_PATCHES = 3u;
// Decals that the host's shaders spawn. To a lookup, they are sprites.
const uint TEXSPRITE_LAYER_KIND_GPU_SPRITES = 4u;

// Optional parts of the lookup. A shader that is specialized without one has no code for it.
const uint TEXSPRITE_FEATURE_NORMALS = 1u;
const uint TEXSPRITE_FEATURE_ORM = 2u;
const uint TEXSPRITE_FEATURE_EMISSION = 4u;
// A pattern's colour has less than full opacity.
const uint TEXSPRITE_FEATURE_COLOR_STRENGTH = 8u;
// 3D patterns.
const uint TEXSPRITE_FEATURE_VOLUMES = 16u;
// Some sprites have a `DetailsRecord`.
const uint TEXSPRITE_FEATURE_DETAILS = 32u;
// Some sprites show only a rectangle of their pattern.
const uint TEXSPRITE_FEATURE_REGIONS = 64u;
// The perspective, cylindrical and spherical projectors.
const uint TEXSPRITE_FEATURE_CURVED_PROJECTORS = 128u;
const uint TEXSPRITE_FEATURE_SURFACE_PROJECTOR = 256u;
const uint TEXSPRITE_FEATURE_CUSTOM_PROJECTOR = 512u;
// Some sprites are visible only for certain masks or distances, or have a custom projector. The tree's MIP
// levels cannot always replace those.
const uint TEXSPRITE_FEATURE_CONDITIONAL_VISIBILITY = 1024u;
// The lookup depends on the point's part.
const uint TEXSPRITE_FEATURE_PARTS = 2048u;
// Some patterns have sharp texels from near.
const uint TEXSPRITE_FEATURE_NEAREST = 4096u;
// Some sprites repeat their pattern.
const uint TEXSPRITE_FEATURE_TILING = 8192u;
// Occlusion, roughness and metalness may differ in opacity.
const uint TEXSPRITE_FEATURE_ORM_STRENGTHS = 16384u;
const uint TEXSPRITE_FEATURE_PARALLAX = 32768u;
// Some patterns cut into the surface's alpha.
const uint TEXSPRITE_FEATURE_HOLES = 0x10000u;
// Some patterns have block-compressed images.
const uint TEXSPRITE_FEATURE_COMPRESSED = 0x20000u;
// Some patterns have images that the host's function samples.
const uint TEXSPRITE_FEATURE_HOST_TEXTURES = 0x40000u;
// Some sprites are segments of ribbons.
const uint TEXSPRITE_FEATURE_RIBBONS = 0x80000u;
// The alpha of some patterns is a distance field.
const uint TEXSPRITE_FEATURE_DISTANCE_FIELDS = 0x100000u;
// A layer is hidden, or has less than full opacity.
const uint TEXSPRITE_FEATURE_LAYER_OPACITY = 0x200000u;

// The features of patterns that have more images to blend than their colour.
const uint TEXSPRITE_MAP_FEATURES = 0x14007u;

// The low bits of the specialization constant `FEATURES` are `Feature`s. From this bit on, it has one for each
// `LayerKind`.
const uint TEXSPRITE_FIRST_KIND_BIT = 24u;

// Whether the store is read through texel buffers instead of a storage buffer.
layout(constant_id = 200) const bool TEXSPRITE_TEXEL_READS = true;

// Whether single words, too, are read through the texel buffer of quads, which reaches four times as far.
layout(constant_id = 230) const bool TEXSPRITE_QUAD_TEXEL_READS = false;

// Whether the atlas's sampler filters anisotropically.
layout(constant_id = 201) const bool TEXSPRITE_SAMPLER_ANISOTROPY = false;

// One bit for each `Blend` that a layer may have.
layout(constant_id = 202) const uint TEXSPRITE_BLENDS = 0xffffffffu;

// Whether neighbouring pixels are expected to see different sprites.
layout(constant_id = 203) const bool TEXSPRITE_DENSE = false;

// Whether the tree's MIP levels are read.
layout(constant_id = 204) const bool TEXSPRITE_FILTERED = true;

// The features and the kinds of layer that the shader has code for.
layout(constant_id = 205) const uint TEXSPRITE_FEATURES = 0xffffffffu;

// Whether a compute pass writes through a texel buffer instead of the storage buffer.
layout(constant_id = 206) const bool TEXSPRITE_TEXEL_WRITES = false;

// Whether the driver is lavapipe. The atlas then has one MIP level, and nothing is done to save registers.
layout(constant_id = 209) const bool TEXSPRITE_LAVAPIPE = false;

// The id of the constant whose default says which version of all this a shader was compiled with.
const uint TEXSPRITE_VERSION_CONSTANT_ID = 299u;

// A header has the `Feature`s below this bit. A lookup does not ask a layer about the others.
const uint TEXSPRITE_HEADER_FEATURE_BITS = 17u;

// The bits of a layer's transparency, and the value at which it is invisible.
const uint TEXSPRITE_TRANSPARENCY_BITS = 10u;

const float TEXSPRITE_FULL_TRANSPARENCY = 1023.0;

// The first word of every layer's header. A header of zeros is an empty layer of sprites.
struct TexspriteHeaderPrefix {
    // A `LayerKind`.
    uint kind;
    // The `Feature`s that the layer uses.
    uint features;
    // A layer of sprites keeps to some parts, and its details start with their `PartSetRecord`.
    bool keeps_to_parts;
    uint transparency;
};

TexspriteHeaderPrefix texsprite_unpack_header_prefix(uint word) {
    TexspriteHeaderPrefix value;
    value.kind = word & 0xfu;
    value.features = (word >> 4) & 0x1ffffu;
    value.keeps_to_parts = (word & 0x200000u) != 0u;
    value.transparency = word >> 22;
    return value;
}

uint texsprite_pack_header_prefix(TexspriteHeaderPrefix value) {
    return uint(value.kind) << 0
        | uint(value.features) << 4
        | uint(value.keeps_to_parts) << 21
        | uint(value.transparency) << 22;
}

// Two 16-bit numbers.
struct TexspritePair {
    uint x;
    uint y;
};

TexspritePair texsprite_unpack_pair(uint word) {
    TexspritePair value;
    value.x = word & 0xffffu;
    value.y = word >> 16;
    return value;
}

uint texsprite_pack_pair(TexspritePair value) {
    return uint(value.x) << 0
        | uint(value.y) << 16;
}

// The 16-bit unsigned normalized number that stands for 1.
const float TEXSPRITE_UNORM16_MAX = 65535.0;

#endif
