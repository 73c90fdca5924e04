// Generated from src/abi/patterns.rs by `cargo run -p generate-shaders`. Do not edit.
// Its `read` functions call texsprite_quad, so store.hlsli must be included first.
#ifndef TEXSPRITE_ABI_PATTERNS
#define TEXSPRITE_ABI_PATTERNS

// Block 0 of the store's buffer.
struct TexspriteRoot {
    // The size of a texel of the RGBA atlas, in texture coordinates.
    float2 texel_size;
    // The addresses of the pattern table and of the compressed images' `LevelRecord`s, in quads.
    uint patterns;
    uint levels;
};
static const uint TEXSPRITE_ROOT_QUADS = 1u;

TexspriteRoot texsprite_unpack_root(uint4 quad) {
    TexspriteRoot value;
    value.texel_size = asfloat(quad.xy);
    value.patterns = quad.z;
    value.levels = quad.w;
    return value;
}

void texsprite_pack_root(TexspriteRoot value, out uint4 quads[1]) {
    quads[0].xy = asuint(value.texel_size);
    quads[0].z = value.patterns;
    quads[0].w = value.levels;
}

TexspriteRoot texsprite_read_root(uint address) {
    uint4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_root(quads[0]);
}

// Each pattern has this many quads of the table, so that it keeps its place when it is replaced. They start with the
// `ImageRecord`s of its colour and of its maps, or with those of a 3D pattern's MIP levels.
static const uint TEXSPRITE_PATTERN_QUADS = 16u;

// The quad that has the `ImageRecord` of its heights.
static const uint TEXSPRITE_HEIGHTS_QUAD = 6u;

// The quad that has its `PatternRecord`.
static const uint TEXSPRITE_SETTINGS_QUAD = 7u;

// A compressed image, or one of the host's, has its record this many quads after that of its stand-in. A shader that
// cannot read it shows the stand-in.
static const uint TEXSPRITE_STAND_IN_DISTANCE = 8u;

// Set in a pattern's first image, its colour. The maps that it has follow that one in the table, in this order.
// Every pattern has it.
static const uint TEXSPRITE_IMAGE_FLAG_COLOR = 1u;
static const uint TEXSPRITE_IMAGE_FLAG_NORMAL = 2u;
static const uint TEXSPRITE_IMAGE_FLAG_ORM = 4u;
static const uint TEXSPRITE_IMAGE_FLAG_HOLE = 8u;
static const uint TEXSPRITE_IMAGE_FLAG_EMISSION = 16u;
// The part of an HDR emission that is too bright for the image before it. The two add up.
static const uint TEXSPRITE_IMAGE_FLAG_BRIGHT_EMISSION = 32u;
// It has heights for parallax.
static const uint TEXSPRITE_IMAGE_FLAG_HEIGHTS = 64u;
// It is one MIP level of a 3D pattern, with its slices in a grid. The coarser levels follow it in the table.
static const uint TEXSPRITE_IMAGE_FLAG_SLICES = 128u;

struct TexspriteImagePage {
    // The array layer of the RGBA atlas. An image that is not there has its `OrmFactors` here.
    uint page;
    // What the map is multiplied by, as a half float.
    uint strength;
};

TexspriteImagePage texsprite_unpack_image_page(uint word) {
    TexspriteImagePage value;
    value.page = word & 0xffffu;
    value.strength = word >> 16u;
    return value;
}

uint texsprite_pack_image_page(TexspriteImagePage value) {
    return (value.page << 0u)
        | (value.strength << 16u);
}

// What green and blue are multiplied by, in 255ths.
struct TexspriteOrmFactors {
    uint roughness;
    uint metalness;
};

TexspriteOrmFactors texsprite_unpack_orm_factors(uint word) {
    TexspriteOrmFactors value;
    value.roughness = word & 0xffu;
    value.metalness = (word >> 8u) & 0xffu;
    return value;
}

uint texsprite_pack_orm_factors(TexspriteOrmFactors value) {
    return (value.roughness << 0u)
        | (value.metalness << 8u);
}

// The coarsest MIP level of the largest image.
static const uint TEXSPRITE_MAX_IMAGE_LEVEL = 13u;

struct TexspriteImageLevels {
    // The coarsest MIP level.
    uint last;
    // The levels up to this one are in the atlas's own MIP chain. Coarser ones lie in its level 0.
    uint last_chained;
    // `ImageFlag`s.
    uint flags;
    // The depth of a 3D pattern, or a flat image's `ImageStyle`.
    uint slices_or_style;
};

TexspriteImageLevels texsprite_unpack_image_levels(uint word) {
    TexspriteImageLevels value;
    value.last = word & 0xfu;
    value.last_chained = (word >> 4u) & 0xfu;
    value.flags = (word >> 8u) & 0xffu;
    value.slices_or_style = word >> 16u;
    return value;
}

uint texsprite_pack_image_levels(TexspriteImageLevels value) {
    return (((value.last << 0u)
        | (value.last_chained << 4u))
        | (value.flags << 8u))
        | (value.slices_or_style << 16u);
}

// Where an image's texels are.
// In the RGBA atlas, premultiplied and ready to use.
static const uint TEXSPRITE_IMAGE_SOURCE_ATLAS = 0u;
static const uint TEXSPRITE_IMAGE_SOURCE_COMPRESSED = 1u;
static const uint TEXSPRITE_IMAGE_SOURCE_HOST = 2u;

// What the alpha of a texture means.
// The colour is not multiplied by alpha, and clear texels may have any. To keep that out of the image, a partly
// clear sample takes four more fetches.
static const uint TEXSPRITE_ALPHA_MODE_STRAIGHT = 0u;
// Straight, but clear texels have the colour of their neighbours, as most engines' importers leave them.
static const uint TEXSPRITE_ALPHA_MODE_PADDED = 1u;
// The colour is multiplied by alpha, in linear light.
static const uint TEXSPRITE_ALPHA_MODE_PREMULTIPLIED = 2u;
// Alpha is ignored.
static const uint TEXSPRITE_ALPHA_MODE_OPAQUE = 3u;
// Red is the alpha of a white image, as in a font or a BC4 mask.
static const uint TEXSPRITE_ALPHA_MODE_RED = 4u;

// How the texels of a compressed image, or of one of the host's, are read.
// Colour with alpha, or the values of a map.
static const uint TEXSPRITE_IMAGE_CONTENT_VALUES = 0u;
static const uint TEXSPRITE_IMAGE_CONTENT_NORMALS = 1u;
static const uint TEXSPRITE_IMAGE_CONTENT_NORMALS_WITH_GREEN_DOWN = 2u;

struct TexspriteImageStyle {
    // Its texels are sharp squares from near.
    bool nearest;
    // An `ImageSource`.
    uint source;
    // In a stand-in, the `ImageSource` of the image that it stands in for.
    uint stands_in_for;
    // An `AlphaMode`.
    uint alpha;
    // An `ImageContent`.
    uint content;
    // In a pattern's first image: the host gave no stand-in, so the tree's averages must not replace its sprites.
    bool never_averaged;
    // Its alpha is a distance field.
    bool distance_field;
};

TexspriteImageStyle texsprite_unpack_image_style(uint word) {
    TexspriteImageStyle value;
    value.nearest = (word & 0x1u) != 0u;
    value.source = (word >> 1u) & 0x3u;
    value.stands_in_for = (word >> 3u) & 0x3u;
    value.alpha = (word >> 5u) & 0x7u;
    value.content = (word >> 8u) & 0x3u;
    value.never_averaged = (word & 0x400u) != 0u;
    value.distance_field = (word & 0x800u) != 0u;
    return value;
}

uint texsprite_pack_image_style(TexspriteImageStyle value) {
    return ((((((uint(value.nearest) << 0u)
        | (value.source << 1u))
        | (value.stands_in_for << 3u))
        | (value.alpha << 5u))
        | (value.content << 8u))
        | (uint(value.never_averaged) << 10u))
        | (uint(value.distance_field) << 11u);
}

// The alpha of a distance field rises from 0 to 1 over this many texels, and is a half on the outline.
static const float TEXSPRITE_DISTANCE_FIELD_TEXELS = 4.0f;

// One image of a pattern.
struct TexspriteImageRecord {
    // In the RGBA atlas, a `Pair`: the top left of MIP level 0, in texels. For a compressed image, the index of its
    // first `LevelRecord`. For one of the host's, its number.
    uint location;
    // A `Pair`: the size of level 0, or of one slice.
    uint size;
    // An `ImagePage`.
    uint page;
    // An `ImageLevels`.
    uint levels;
};
static const uint TEXSPRITE_IMAGE_RECORD_QUADS = 1u;

TexspriteImageRecord texsprite_unpack_image_record(uint4 quad) {
    TexspriteImageRecord value;
    value.location = quad.x;
    value.size = quad.y;
    value.page = quad.z;
    value.levels = quad.w;
    return value;
}

void texsprite_pack_image_record(TexspriteImageRecord value, out uint4 quads[1]) {
    quads[0].x = value.location;
    quads[0].y = value.size;
    quads[0].z = value.page;
    quads[0].w = value.levels;
}

TexspriteImageRecord texsprite_read_image_record(uint address) {
    uint4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_image_record(quads[0]);
}

// What few flat patterns need.
struct TexspritePatternRecord {
    // The opacities of occlusion, roughness and metalness, which the ORM image's strength multiplies.
    float3 orm_strengths;
    // The value of its heights that lies in the surface.
    float surface_height;
};
static const uint TEXSPRITE_PATTERN_RECORD_QUADS = 1u;

TexspritePatternRecord texsprite_unpack_pattern_record(uint4 quad) {
    TexspritePatternRecord value;
    value.orm_strengths = asfloat(quad.xyz);
    value.surface_height = asfloat(quad.w);
    return value;
}

void texsprite_pack_pattern_record(TexspritePatternRecord value, out uint4 quads[1]) {
    quads[0].xyz = asuint(value.orm_strengths);
    quads[0].w = asuint(value.surface_height);
}

TexspritePatternRecord texsprite_read_pattern_record(uint address) {
    uint4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_pattern_record(quads[0]);
}

// There is one atlas for each format. All but the first have a binding only in a store with compressed patterns.
static const uint TEXSPRITE_ATLAS_FORMAT_RGBA = 0u;
static const uint TEXSPRITE_ATLAS_FORMAT_BC1 = 1u;
static const uint TEXSPRITE_ATLAS_FORMAT_BC1_SRGB = 2u;
static const uint TEXSPRITE_ATLAS_FORMAT_BC3 = 3u;
static const uint TEXSPRITE_ATLAS_FORMAT_BC3_SRGB = 4u;
static const uint TEXSPRITE_ATLAS_FORMAT_BC4 = 5u;
static const uint TEXSPRITE_ATLAS_FORMAT_BC5 = 6u;
static const uint TEXSPRITE_ATLAS_FORMAT_BC7 = 7u;
static const uint TEXSPRITE_ATLAS_FORMAT_BC7_SRGB = 8u;

// Where one MIP level of an image lies.
struct TexspriteLevelRecord {
    // Its top left and the size of its texels, in texture coordinates.
    float2 origin;
    float2 texel_size;
    // How many of its texels the image spans.
    float2 span;
    // A `LevelPlace`.
    uint place;
    uint padding;
};
static const uint TEXSPRITE_LEVEL_RECORD_QUADS = 2u;

TexspriteLevelRecord texsprite_unpack_level_record(uint4 quads[2]) {
    TexspriteLevelRecord value;
    value.origin = asfloat(quads[0].xy);
    value.texel_size = asfloat(quads[0].zw);
    value.span = asfloat(quads[1].xy);
    value.place = quads[1].z;
    value.padding = quads[1].w;
    return value;
}

void texsprite_pack_level_record(TexspriteLevelRecord value, out uint4 quads[2]) {
    quads[0].xy = asuint(value.origin);
    quads[0].zw = asuint(value.texel_size);
    quads[1].xy = asuint(value.span);
    quads[1].z = value.place;
    quads[1].w = value.padding;
}

TexspriteLevelRecord texsprite_read_level_record(uint address) {
    uint4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_level_record(quads);
}

struct TexspriteLevelPlace {
    // An `AtlasFormat`.
    uint atlas;
    // The atlas's MIP level and array layer.
    uint level;
    uint page;
};

TexspriteLevelPlace texsprite_new_level_place(uint atlas, uint level, uint page) {
    TexspriteLevelPlace built;
    built.atlas = atlas;
    built.level = level;
    built.page = page;
    return built;
}

TexspriteLevelPlace texsprite_unpack_level_place(uint word) {
    TexspriteLevelPlace value;
    value.atlas = word & 0xfu;
    value.level = (word >> 4u) & 0xfu;
    value.page = (word >> 8u) & 0xffffu;
    return value;
}

uint texsprite_pack_level_place(TexspriteLevelPlace value) {
    return ((value.atlas << 0u)
        | (value.level << 4u))
        | (value.page << 8u);
}

// What a normal's x or y of 0 is stored as. The RGBA atlas is sRGB, and this is exactly its code 188.
static const float TEXSPRITE_NORMAL_ZERO = 0.502886f;

#endif
