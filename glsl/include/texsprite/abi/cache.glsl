// Generated from src/abi/cache.rs by `cargo run -p generate-shaders`. Do not edit.
#ifndef TEXSPRITE_ABI_CACHE
#define TEXSPRITE_ABI_CACHE

// The bindings of the cache's descriptor set.
// The `CacheConstants`, and then a `CacheSurface` for each surface.
const uint TEXSPRITE_CACHE_BINDING_CONSTANTS = 0u;
// A hash table with linear probing. An entry is a `CacheKeyX`, a `CacheKeyY`, a `CacheState` and a `CachePlace`.
const uint TEXSPRITE_CACHE_BINDING_TABLE = 1u;
// The planes of colour, transmittance and ORM.
const uint TEXSPRITE_CACHE_BINDING_COLORS = 2u;
// The same image without sRGB decoding, for its depth guides.
const uint TEXSPRITE_CACHE_BINDING_GUIDES = 3u;
// The planes of normals and emission.
const uint TEXSPRITE_CACHE_BINDING_MAPS = 4u;
// A hash table without probing. An entry is a tile's key, and the level that was wanted in `CACHE_LEVEL_STEPS`.
const uint TEXSPRITE_CACHE_BINDING_FEEDBACK = 5u;

// A cell's side and its depth, in texels. It is deep so that a slanted surface seldom passes from one to the next.
const uint TEXSPRITE_CACHE_CELL_SIDE = 16u;

const uint TEXSPRITE_CACHE_CELL_DEPTH = 64u;

// A tile has this many texels round its cell, so that no tap needs a neighbouring tile.
const uint TEXSPRITE_CACHE_BORDER = 2u;

const uint TEXSPRITE_CACHE_TILE_SIDE = 20u;

// It holds the surface for this many texels above and below its cell.
const uint TEXSPRITE_CACHE_DEPTH_BORDER = 8u;

// A level fades in over this fraction of its range. Over the rest, it is read alone.
const float TEXSPRITE_CACHE_LEVEL_FADE = 0.35;

// The resolution in which the CPU counts fractions of a level.
const uint TEXSPRITE_CACHE_LEVEL_STEPS = 8u;

// The `fade` of a tile that shows in full.
const uint TEXSPRITE_CACHE_FULL_FADE = 63u;

// A bit for each blend that does not hide the surface by its alpha alone.
const uint TEXSPRITE_CACHE_TRANSMITTANCE_BLENDS = 6u;

// The hash of a key is the sum of its words times these odd numbers, and is then mixed with the last.
const uint TEXSPRITE_CACHE_HASH_X = 0x9e3779b1u;

const uint TEXSPRITE_CACHE_HASH_Y = 0x85ebca77u;

const uint TEXSPRITE_CACHE_HASH_Z = 0xc2b2ae3du;

const uint TEXSPRITE_CACHE_HASH_MIX = 0x2c1b3c6du;

// The index that the first `CacheSurface` has in the buffer, where the constants come before it.
const uint TEXSPRITE_CACHE_FIRST_SURFACE = 2u;

// A guide's `height` counts this many steps to a texel, from the bottom of the border under its cell.
const float TEXSPRITE_CACHE_HEIGHT_STEPS = 400.0;

struct TexspriteCacheKeyX {
    uint x;
    uint surface;
};

TexspriteCacheKeyX texsprite_unpack_cache_key_x(uint word) {
    TexspriteCacheKeyX value;
    value.x = word & 0x3ffffu;
    value.surface = word >> 18;
    return value;
}

uint texsprite_pack_cache_key_x(TexspriteCacheKeyX value) {
    return uint(value.x) << 0
        | uint(value.surface) << 18;
}

// It is 0 in an empty entry.
struct TexspriteCacheKeyY {
    uint y;
    uint level;
    // 0 to 2 where the triangles' fronts face along +x, +y or +z, and 3 to 5 where they face the other way.
    uint direction;
    // Whether it holds their backs.
    bool back;
    bool is_used;
};

TexspriteCacheKeyY texsprite_unpack_cache_key_y(uint word) {
    TexspriteCacheKeyY value;
    value.y = word & 0x3ffffu;
    value.level = (word >> 18) & 0x1fu;
    value.direction = (word >> 23) & 0x7u;
    value.back = (word & 0x4000000u) != 0u;
    value.is_used = (word & 0x8000000u) != 0u;
    return value;
}

uint texsprite_pack_cache_key_y(TexspriteCacheKeyY value) {
    return uint(value.y) << 0
        | uint(value.level) << 18
        | uint(value.direction) << 23
        | uint(value.back) << 26
        | uint(value.is_used) << 27;
}

// The last number of the key, and what may change while a tile is in the table.
struct TexspriteCacheState {
    uint z;
    // How far it has faded in over the coarser level, up to `CACHE_FULL_FADE`.
    uint fade;
    // Whether the cell has several sheets of surface. Each then has an entry, a tile and a depth guide.
    bool has_guide;
    bool is_last_sheet;
    // Whether the cell has more sheets than it may have tiles, so that some share one.
    bool is_crowded;
    uint guide_page;
};

TexspriteCacheState texsprite_unpack_cache_state(uint word) {
    TexspriteCacheState value;
    value.z = word & 0xffffu;
    value.fade = (word >> 16) & 0x3fu;
    value.has_guide = (word & 0x400000u) != 0u;
    value.is_last_sheet = (word & 0x800000u) != 0u;
    value.is_crowded = (word & 0x1000000u) != 0u;
    value.guide_page = (word >> 25) & 0x3fu;
    return value;
}

uint texsprite_pack_cache_state(TexspriteCacheState value) {
    return uint(value.z) << 0
        | uint(value.fade) << 16
        | uint(value.has_guide) << 22
        | uint(value.is_last_sheet) << 23
        | uint(value.is_crowded) << 24
        | uint(value.guide_page) << 25;
}

// Where a tile lies in the atlas, counted in tiles, and its guide, counted in half tiles.
struct TexspriteCachePlace {
    uint x;
    uint y;
    uint page;
    uint guide_x;
    uint guide_y;
};

TexspriteCachePlace texsprite_unpack_cache_place(uint word) {
    TexspriteCachePlace value;
    value.x = word & 0x3fu;
    value.y = (word >> 6) & 0x3fu;
    value.page = (word >> 12) & 0x3fu;
    value.guide_x = (word >> 18) & 0x7fu;
    value.guide_y = word >> 25;
    return value;
}

uint texsprite_pack_cache_place(TexspriteCachePlace value) {
    return uint(value.x) << 0
        | uint(value.y) << 6
        | uint(value.page) << 12
        | uint(value.guide_x) << 18
        | uint(value.guide_y) << 25;
}

// Where a sheet is in 2 × 2 texels of its cell. It is 0 where the sheet is not.
struct TexspriteCacheGuide {
    // At their middle.
    uint height;
    // Whether the sheet only comes near them.
    bool is_near;
    // As `texsprite_guide_part` gives it, or 0 for any part.
    uint part;
};

TexspriteCacheGuide texsprite_unpack_cache_guide(uint word) {
    TexspriteCacheGuide value;
    value.height = word & 0x7fffu;
    value.is_near = (word & 0x8000u) != 0u;
    value.part = word >> 16;
    return value;
}

uint texsprite_pack_cache_guide(TexspriteCacheGuide value) {
    return uint(value.height) << 0
        | uint(value.is_near) << 15
        | uint(value.part) << 16;
}

struct TexspriteCacheConstants {
    // The level that a pixel wants if it is as wide as a texel of level 0.
    float level_offset;
    // How many levels coarser than that everything is read, because the budget is too small.
    float bias;
    // One over the maximum anisotropy.
    float min_aspect;
    // One over a page's side in texels.
    float page_scale;
    // A hash is shifted right by these to give an index into the table, and into the feedback.
    uint table_shift;
    uint feedback_shift;
    // It changes in every frame, so that two requests do not keep colliding.
    uint feedback_salt;
    uint padding;
    // The first array layer of each plane, or -1 without it. The colour's is 0. This one has the fraction of the
    // surface's colour and alpha that shows, if that is not one less the colour's alpha.
    float transmittance;
    // Premultiplied, with the roughness's opacity.
    float orm;
    // The opacities of occlusion and metalness.
    float orm_opacities;
    // The premultiplied surface gradient, with its opacity.
    float gradient;
    // The emission, with the slopes' variance.
    float emission;
    uint more_padding;
    uvec2 last_padding;
};

struct TexspriteCacheSurface {
    // A position less this, times `scale`, is in texels of level 0.
    vec3 origin;
    float scale;
    // Finer texels would be lost in the rounding of a position.
    float last_level;
    // How much rounding may change a derivative of a position, in texels of level 0.
    float rounding;
    uvec2 padding;
};

#endif
