// Generated from src/abi/patches.rs by `cargo run -p generate-shaders`. Do not edit.
// Its `read` functions call texsprite_quad, so store.glsl must be included first.
#ifndef TEXSPRITE_ABI_PATCHES
#define TEXSPRITE_ABI_PATCHES

// How a patch texture's texels become a pixel's colour.
// One texel of level 0.
const uint TEXSPRITE_PATCH_FILTER_NEAREST = 0u;
// Four of them.
const uint TEXSPRITE_PATCH_FILTER_BILINEAR = 1u;
// Four in each of two MIP levels.
const uint TEXSPRITE_PATCH_FILTER_TRILINEAR = 2u;
// All along the pixel's footprint, in finer levels.
const uint TEXSPRITE_PATCH_FILTER_ANISOTROPIC = 3u;

// The patch map has a bit for each patch. With more patches than this, each of its texels takes two words.
const uint TEXSPRITE_PATCHES_PER_WORD = 32u;

struct TexspritePatchLayerOptions {
    // A `PatchFilter`.
    uint filter_mode;
    bool triplanar;
    // Whether the patch map has two words for each texel.
    bool wide_map;
    uint max_anisotropy;
    // How many contents each patch has.
    uint contents;
    // The MIP level that has one texel.
    uint last_level;
};

TexspritePatchLayerOptions texsprite_unpack_patch_layer_options(uint word) {
    TexspritePatchLayerOptions value;
    value.filter_mode = word & 0xfu;
    value.triplanar = (word & 0x10u) != 0u;
    value.wide_map = (word & 0x20u) != 0u;
    value.max_anisotropy = (word >> 6) & 0x3ffu;
    value.contents = (word >> 16) & 0xffu;
    value.last_level = word >> 24;
    return value;
}

uint texsprite_pack_patch_layer_options(TexspritePatchLayerOptions value) {
    return uint(value.filter_mode) << 0
        | uint(value.triplanar) << 4
        | uint(value.wide_map) << 5
        | uint(value.max_anisotropy) << 6
        | uint(value.contents) << 16
        | uint(value.last_level) << 24;
}

struct TexspritePatchHeader {
    // A `HeaderPrefix`. Its features say whether there are normals, and whether there is roughness.
    uint prefix;
    // A `PatchLayerOptions`.
    uint options;
    // Varies which content each patch shows.
    uint seed;
    // A `Pair`: the size of the tile.
    uint size;
    // For triplanar mapping: the corner of the mesh's bounds where every UV is 0, and one over their longest side.
    vec3 origin;
    float scale;
    // The addresses, in words, of the tables, of the texels' colours and of their maps.
    uint tables;
    uint colors;
    uint maps;
    // The offset of the `ContentOffset`s within the tables, in words.
    uint offsets;
    // Tiles in one unit of UV.
    vec2 repeat;
    // The address in quads of the `PartSetRecord` that it keeps to, or 0.
    uint parts;
};
const uint TEXSPRITE_PATCH_HEADER_QUADS = 4u;

TexspritePatchHeader texsprite_unpack_patch_header(uvec4 quads[4]) {
    TexspritePatchHeader value;
    value.prefix = quads[0].x;
    value.options = quads[0].y;
    value.seed = quads[0].z;
    value.size = quads[0].w;
    value.origin = uintBitsToFloat(quads[1].xyz);
    value.scale = uintBitsToFloat(quads[1].w);
    value.tables = quads[2].x;
    value.colors = quads[2].y;
    value.maps = quads[2].z;
    value.offsets = quads[2].w;
    value.repeat = uintBitsToFloat(quads[3].xy);
    value.parts = quads[3].z;
    return value;
}

void texsprite_pack_patch_header(TexspritePatchHeader value, out uvec4 quads[4]) {
    quads[3] = uvec4(0u, 0u, 0u, 0u);
    quads[0].x = value.prefix;
    quads[0].y = value.options;
    quads[0].z = value.seed;
    quads[0].w = value.size;
    quads[1].xyz = floatBitsToUint(value.origin);
    quads[1].w = floatBitsToUint(value.scale);
    quads[2].x = value.tables;
    quads[2].y = value.colors;
    quads[2].z = value.maps;
    quads[2].w = value.offsets;
    quads[3].xy = floatBitsToUint(value.repeat);
    quads[3].z = value.parts;
}

TexspritePatchHeader texsprite_read_patch_header(uint address) {
    uvec4 quads[4];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    quads[3] = texsprite_quad(address + 3u);
    return texsprite_unpack_patch_header(quads);
}

// The tables start with one of these for each MIP level.
struct TexspritePatchLevelRecord {
    // The offsets, within the tables and in words, of the level's patch map and of its `PatchRecord`s.
    uint map;
    uint records;
    // log2 of the level's width and height.
    uvec2 size_bits;
};
const uint TEXSPRITE_PATCH_LEVEL_RECORD_QUADS = 1u;

TexspritePatchLevelRecord texsprite_unpack_patch_level_record(uvec4 quad) {
    TexspritePatchLevelRecord value;
    value.map = quad.x;
    value.records = quad.y;
    value.size_bits = quad.zw;
    return value;
}

void texsprite_pack_patch_level_record(TexspritePatchLevelRecord value, out uvec4 quads[1]) {
    quads[0].x = value.map;
    quads[0].y = value.records;
    quads[0].zw = value.size_bits;
}

TexspritePatchLevelRecord texsprite_read_patch_level_record(uint address) {
    uvec4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_patch_level_record(quads[0]);
}

// One patch at one MIP level.
struct TexspritePatchRecord {
    // Two `Pair`s: the corner and the size of its bounding box.
    uint corner;
    uint size;
    // The offset within the tables, in words, of the index that each row's texel 0 would have.
    uint rows;
    // The words from one content to the next.
    uint content_stride;
};
const uint TEXSPRITE_PATCH_RECORD_QUADS = 1u;

TexspritePatchRecord texsprite_unpack_patch_record(uvec4 quad) {
    TexspritePatchRecord value;
    value.corner = quad.x;
    value.size = quad.y;
    value.rows = quad.z;
    value.content_stride = quad.w;
    return value;
}

void texsprite_pack_patch_record(TexspritePatchRecord value, out uvec4 quads[1]) {
    quads[0].x = value.corner;
    quads[0].y = value.size;
    quads[0].z = value.rows;
    quads[0].w = value.content_stride;
}

TexspritePatchRecord texsprite_read_patch_record(uint address) {
    uvec4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_patch_record(quads[0]);
}

// Where level 0 of a content lies in the tiles, relative to its patch.
struct TexspriteContentOffset {
    uint x;
    uint y;
    uint tile;
};

TexspriteContentOffset texsprite_unpack_content_offset(uint word) {
    TexspriteContentOffset value;
    value.x = word & 0xfffu;
    value.y = (word >> 12) & 0xfffu;
    value.tile = word >> 24;
    return value;
}

uint texsprite_pack_content_offset(TexspriteContentOffset value) {
    return uint(value.x) << 0
        | uint(value.y) << 12
        | uint(value.tile) << 24;
}

// A normal's x or y is stored as a byte: this, plus its value times `PATCH_NORMAL_SCALE`.
const float TEXSPRITE_PATCH_NORMAL_ZERO = 128.0;

const float TEXSPRITE_PATCH_NORMAL_SCALE = 127.0;

#endif
