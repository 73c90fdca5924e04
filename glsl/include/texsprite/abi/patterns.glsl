// Generated from src/abi/patterns.rs by `cargo run -p generate-glsl`. Do not edit.
// Its `read` functions call texsprite_quad, so store.glsl must be included first.
#ifndef TEXSPRITE_ABI_PATTERNS
#define TEXSPRITE_ABI_PATTERNS

// Block 0 of the store's buffer.
struct TexspriteRoot {
    // The size of a texel of the atlas, in texture coordinates.
    vec2 texel_size;
    // The address of the table of `ImageRecord`s, in quads.
    uint images;
};
const uint TEXSPRITE_ROOT_QUADS = 1u;

TexspriteRoot texsprite_unpack_root(uvec4 quads[1]) {
    TexspriteRoot value;
    value.texel_size = uintBitsToFloat(quads[0].xy);
    value.images = quads[0].z;
    return value;
}

void texsprite_pack_root(TexspriteRoot value, out uvec4 quads[1]) {
    quads[0] = uvec4(0u, 0u, 0u, 0u);
    quads[0].xy = floatBitsToUint(value.texel_size);
    quads[0].z = value.images;
}

TexspriteRoot texsprite_read_root(uint address) {
    uvec4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_root(quads);
}

// Set in a pattern's first image, its colour. The maps that it has follow that one in the table, in this order.
// Every pattern has it.
const uint TEXSPRITE_IMAGE_FLAG_COLOR = 1u;
const uint TEXSPRITE_IMAGE_FLAG_NORMAL = 2u;
const uint TEXSPRITE_IMAGE_FLAG_ORM = 4u;
const uint TEXSPRITE_IMAGE_FLAG_EMISSION = 8u;
// It is one MIP level of a 3D pattern, with its slices in a grid. The coarser levels follow it in the table.
const uint TEXSPRITE_IMAGE_FLAG_SLICES = 16u;

struct TexspriteImagePage {
    // The array layer of the atlas.
    uint page;
    // What the map is multiplied by, as a half float.
    uint strength;
};

TexspriteImagePage texsprite_unpack_image_page(uint word) {
    TexspriteImagePage value;
    value.page = word & 0xffffu;
    value.strength = word >> 16;
    return value;
}

uint texsprite_pack_image_page(TexspriteImagePage value) {
    return uint(value.page) << 0
        | uint(value.strength) << 16;
}

// The coarsest MIP level of the largest image.
const uint TEXSPRITE_MAX_IMAGE_LEVEL = 13u;

struct TexspriteImageLevels {
    // The coarsest MIP level.
    uint last;
    // The levels up to this one are in the atlas's own MIP chain. Coarser ones lie beside level 0.
    uint last_chained;
    // `ImageFlag`s.
    uint flags;
    // The depth of a 3D pattern, or 1.
    uint slices;
};

TexspriteImageLevels texsprite_unpack_image_levels(uint word) {
    TexspriteImageLevels value;
    value.last = word & 0xfu;
    value.last_chained = (word >> 4) & 0xfu;
    value.flags = (word >> 8) & 0xffu;
    value.slices = word >> 16;
    return value;
}

uint texsprite_pack_image_levels(TexspriteImageLevels value) {
    return uint(value.last) << 0
        | uint(value.last_chained) << 4
        | uint(value.flags) << 8
        | uint(value.slices) << 16;
}

// One image of a pattern.
struct TexspriteImageRecord {
    // A `Pair`: the top left of MIP level 0 in the atlas, in texels.
    uint corner;
    // A `Pair`: the size of level 0, or of one slice.
    uint size;
    // An `ImagePage`.
    uint page;
    // An `ImageLevels`.
    uint levels;
};
const uint TEXSPRITE_IMAGE_RECORD_QUADS = 1u;

TexspriteImageRecord texsprite_unpack_image_record(uvec4 quads[1]) {
    TexspriteImageRecord value;
    value.corner = quads[0].x;
    value.size = quads[0].y;
    value.page = quads[0].z;
    value.levels = quads[0].w;
    return value;
}

void texsprite_pack_image_record(TexspriteImageRecord value, out uvec4 quads[1]) {
    quads[0].x = value.corner;
    quads[0].y = value.size;
    quads[0].z = value.page;
    quads[0].w = value.levels;
}

TexspriteImageRecord texsprite_read_image_record(uint address) {
    uvec4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_image_record(quads);
}

// What a normal's x or y of 0 is stored as. The atlas is sRGB, and this is exactly its code 188.
const float TEXSPRITE_NORMAL_ZERO = 0.502886;

#endif
