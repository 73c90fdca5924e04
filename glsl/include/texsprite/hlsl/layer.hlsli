// Generated from texsprite/layer.glsl by `cargo run -p generate-shaders`. Do not edit.
// The header of a layer of sprites, and the records of its sprites.
#ifndef TEXSPRITE_LAYER_HLSLI
#define TEXSPRITE_LAYER_HLSLI

#include "numbers.hlsli"
#include "parts.hlsli"
#include "store.hlsli"
#include "abi/patterns.hlsli"
#include "abi/sprites.hlsli"

// What the lookup needs of TexspriteSpriteHeader and TexspriteRoot, with the bit fields unpacked.
struct TexspriteLayer {
    float3 origin;
    float scale;
    uint nodes;
    uint vectors;
    uint records;
    uint node_bits;
    bool two_sided;
    bool has_surface_tolerance;
    bool is_in_bounds;
    uint blend;
    float margin;
    // Whether this pixel's sprites come from a list of the MIP levels.
    bool has_list;
    // How far a point may be above or below the surface that it stands for. It is 0 but in the pass that averages.
    float depth_slack;
    uint patterns;
    uint levels;
    float2 texel_size;
    uint cells;
    uint lists;
    uint averages;
    bool has_averages;
    uint min_pixel_log2;
    uint prefix;
    uint features;
    bool keeps_to_parts;
    uint detail_starts;
    uint details;
    uint average_maps;
};

// The first word of the header of a layer of any kind.
uint texsprite_prefix(uint layer_index) {
    return texsprite_branchless_word(4u * TEXSPRITE_BLOCK_QUADS * layer_index);
}

bool texsprite_holds_sprites(uint layer_index) {
    return texsprite_is(texsprite_prefix(layer_index), TEXSPRITE_LAYER_KIND_SPRITES);
}

// The layer must hold sprites.
TexspriteLayer texsprite_layer(uint layer_index) {
    TexspriteSpriteHeader header = texsprite_unpack_sprite_header(texsprite_block(texsprite_keep_version(layer_index)).quads);
    TexspriteSpriteLayerOptions options = texsprite_unpack_sprite_layer_options(header.options);
    TexspriteRoot root = texsprite_read_root(0u);
    TexspriteLayer layer;
    layer.origin = header.origin;
    layer.scale = header.scale;
    layer.nodes = header.nodes;
    layer.vectors = header.vectors;
    layer.records = header.records;
    layer.node_bits = options.node_bits;
    layer.two_sided = options.two_sided;
    layer.has_surface_tolerance = options.has_surface_tolerance;
    layer.is_in_bounds = options.is_in_bounds;
    layer.blend = options.blend;
    layer.margin = asfloat(options.margin << 16u);
    layer.has_list = false;
    layer.depth_slack = 0.0f;
    layer.patterns = root.patterns;
    layer.levels = root.levels;
    layer.texel_size = root.texel_size;
    layer.cells = header.cells;
    layer.lists = header.lists;
    layer.averages = header.averages;
    layer.has_averages = options.has_averages;
    layer.min_pixel_log2 = options.min_pixel_log2;
    layer.prefix = header.prefix;
    layer.features = texsprite_unpack_header_prefix(header.prefix).features;
    layer.keeps_to_parts = texsprite_unpack_header_prefix(header.prefix).keeps_to_parts;
    layer.detail_starts = header.detail_starts;
    layer.details = header.details;
    layer.average_maps = header.average_maps;
    return layer;
}

// Whether a layer may show on a part.
bool texsprite_shows_on(TexspriteLayer layer, uint part) {
    bool shows = true;
    if (texsprite_has(TEXSPRITE_FEATURE_PARTS) && layer.keeps_to_parts) {
        shows = texsprite_is_in_set(layer.details, part);
    }
    return shows;
}

// Limits how far a sprite's outline spreads, in its half extents, to what the tree allows for. A list allows any.
float3 texsprite_within_margin(TexspriteLayer layer, float3 spread) {
    return TEXSPRITE_SELECT(min(spread, (float3)layer.margin), spread, (bool3)layer.has_list);
}

TexspriteSpriteRecord texsprite_record(TexspriteLayer layer, uint slot) {
    return texsprite_unpack_sprite_record(texsprite_block(layer.records + slot).quads);
}

// `position * rows` takes a position that is relative to the centre into the sprite's box.
float3x3 texsprite_rows(float4 rows[3]) {
    return float3x3(rows[0].xyz, rows[1].xyz, rows[2].xyz);
}

float3 texsprite_center(float4 rows[3]) {
    return float3(rows[0].w, rows[1].w, rows[2].w);
}

// The address of a sprite's details, if its record says that it has any.
uint texsprite_details_address(TexspriteLayer layer, uint slot) {
    return layer.details + texsprite_word(layer.detail_starts + slot);
}

// The first member of those details.
float4 texsprite_bounding_sphere(uint details_address) {
    return asfloat(texsprite_quad(details_address));
}

// Four of the signed normalized numbers of a TexspriteProjectorRecord or a TexspriteSubSpriteRecord.
float4 texsprite_projector_numbers(uint2 words) {
    return TEXSPRITE_SUB_SPRITE_RANGE * float4(texsprite_unpack_snorm2x16(words.x), texsprite_unpack_snorm2x16(words.y));
}

// The packed direction in a word's low bits. Its length is TEXSPRITE_DIRECTION_MAX.
float3 texsprite_direction(uint word) {
    const int BITS = int(TEXSPRITE_DIRECTION_BITS);
    return float3(float(texsprite_bit_field(int(word), 0, BITS)), float(texsprite_bit_field(int(word), BITS, BITS)), float(texsprite_bit_field(int(word), 2 * BITS, BITS)));
}

// How far beyond the inscribed circle a pattern reaches, from a TexspriteSpritePattern.
float texsprite_extra_reach(uint pattern) {
    return float(texsprite_unpack_sprite_pattern(pattern).reach) / TEXSPRITE_REACH_STEPS;
}

// The projectors that bend a sprite.
static const uint TEXSPRITE_BENDING_PROJECTORS = TEXSPRITE_FEATURE_CURVED_PROJECTORS | TEXSPRITE_FEATURE_SURFACE_PROJECTOR;

#endif
