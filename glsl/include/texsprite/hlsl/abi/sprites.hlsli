// Generated from src/abi/sprites.rs by `cargo run -p generate-shaders`. Do not edit.
// Its `read` functions call texsprite_quad, so store.hlsli must be included first.
#ifndef TEXSPRITE_ABI_SPRITES
#define TEXSPRITE_ABI_SPRITES

// How a layer's sprites combine with each other and with what lies under them (section 7).
// Each sprite covers those of lower order, by its alpha.
static const uint TEXSPRITE_BLEND_OVER = 0u;
// Colours are added, weighted by alpha.
static const uint TEXSPRITE_BLEND_ADD = 1u;
// Colours are multiplied, faded to white by alpha.
static const uint TEXSPRITE_BLEND_MULTIPLY = 2u;
// Alphas add up to a field. Where it passes ½, the mean colour is painted.
static const uint TEXSPRITE_BLEND_BLOBBY = 3u;
// The nearest sprite wins: the one with the most alpha, and among equals the nearest centre.
static const uint TEXSPRITE_BLEND_VORONOI = 4u;
// The host's own GLSL functions: see glsl/include/texsprite/custom.hlsli. The tree then has no
// MIP levels, and the layer cannot be saved.
static const uint TEXSPRITE_BLEND_CUSTOM = 5u;

// Among Voronoi sprites of equal alpha the nearest centre wins: distance costs this much alpha.
static const float TEXSPRITE_VORONOI_TIE_BREAK = 0.015625f;

struct TexspriteSpriteLayerOptions {
    // log2 of N, the number of cells along a node's side.
    uint node_bits;
    bool two_sided;
    // Lookups may be off the surface by more than rounding.
    bool has_surface_tolerance;
    // The layer has no surface, so its tiles have area only near its sprites.
    bool is_in_bounds;
    // Whether lookups may read the texels of the MIP levels.
    bool has_averages;
    // A `Blend`.
    uint blend;
    // The MIP levels are read for pixels that are over 2 to this power long, in the tree's integer coordinates.
    uint min_pixel_log2;
    // The upper half of the outline margin's float, which is above 0. Unlike a conversion, unpacking it leaves
    // it in a scalar register.
    uint margin;
};

TexspriteSpriteLayerOptions texsprite_unpack_sprite_layer_options(uint word) {
    TexspriteSpriteLayerOptions value;
    value.node_bits = word & 0xfu;
    value.two_sided = (word & 0x10u) != 0u;
    value.has_surface_tolerance = (word & 0x20u) != 0u;
    value.is_in_bounds = (word & 0x40u) != 0u;
    value.has_averages = (word & 0x80u) != 0u;
    value.blend = (word >> 8u) & 0x7u;
    value.min_pixel_log2 = (word >> 11u) & 0x1fu;
    value.margin = word >> 16u;
    return value;
}

uint texsprite_pack_sprite_layer_options(TexspriteSpriteLayerOptions value) {
    return (((((((value.node_bits << 0u)
        | (uint(value.two_sided) << 4u))
        | (uint(value.has_surface_tolerance) << 5u))
        | (uint(value.is_in_bounds) << 6u))
        | (uint(value.has_averages) << 7u))
        | (value.blend << 8u))
        | (value.min_pixel_log2 << 11u))
        | (value.margin << 16u);
}

// A lookup of plain colour needs only the second and third quads.
struct TexspriteSpriteHeader {
    // A `HeaderPrefix`.
    uint prefix;
    uint sprite_count;
    // The address, in words, of a table with each slot's offset into `details`.
    uint detail_starts;
    // The address of the `DetailsRecord`s, in quads.
    uint details;
    // The tree's lowest corner in the rest pose.
    float3 origin;
    // Integer coordinates for each unit of the rest pose. 0 in a layer that was never uploaded.
    float scale;
    // The addresses of the nodes and of the leaf vectors, in words.
    uint nodes;
    uint vectors;
    // The address of the `SpriteRecord`s, in blocks.
    uint records;
    // A `SpriteLayerOptions`.
    uint options;
    // The addresses of the MIP levels' cells, lists and texels, in quads. The first is 0 if there are none to use.
    uint cells;
    uint lists;
    uint averages;
    // The address of the `AverageMapsRecord`s in quads, or 0 if the averages have only colour.
    uint average_maps;
};
static const uint TEXSPRITE_SPRITE_HEADER_QUADS = 4u;

TexspriteSpriteHeader texsprite_unpack_sprite_header(uint4 quads[4]) {
    TexspriteSpriteHeader value;
    value.prefix = quads[0].x;
    value.sprite_count = quads[0].y;
    value.detail_starts = quads[0].z;
    value.details = quads[0].w;
    value.origin = asfloat(quads[1].xyz);
    value.scale = asfloat(quads[1].w);
    value.nodes = quads[2].x;
    value.vectors = quads[2].y;
    value.records = quads[2].z;
    value.options = quads[2].w;
    value.cells = quads[3].x;
    value.lists = quads[3].y;
    value.averages = quads[3].z;
    value.average_maps = quads[3].w;
    return value;
}

void texsprite_pack_sprite_header(TexspriteSpriteHeader value, out uint4 quads[4]) {
    quads[0].x = value.prefix;
    quads[0].y = value.sprite_count;
    quads[0].z = value.detail_starts;
    quads[0].w = value.details;
    quads[1].xyz = asuint(value.origin);
    quads[1].w = asuint(value.scale);
    quads[2].x = value.nodes;
    quads[2].y = value.vectors;
    quads[2].z = value.records;
    quads[2].w = value.options;
    quads[3].x = value.cells;
    quads[3].y = value.lists;
    quads[3].z = value.averages;
    quads[3].w = value.average_maps;
}

TexspriteSpriteHeader texsprite_read_sprite_header(uint address) {
    uint4 quads[4];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    quads[3] = texsprite_quad(address + 3u);
    return texsprite_unpack_sprite_header(quads);
}

// A leaf vector is a list of slots in the table of sprites. This bit marks its last entry.
static const uint TEXSPRITE_LAST_ENTRY = 0x80000000u;

// The payload of a leaf of the tree.
struct TexspriteLeafPayload {
    // The offset of its vector's first entry, in words.
    uint start;
    // 0 if the vector has no slab masks. Otherwise each mask has 2 to this power bits.
    uint mask_bits_log2;
};

TexspriteLeafPayload texsprite_unpack_leaf_payload(uint word) {
    TexspriteLeafPayload value;
    value.start = word & 0x1fffffffu;
    value.mask_bits_log2 = (word >> 29u) & 0x3u;
    return value;
}

uint texsprite_pack_leaf_payload(TexspriteLeafPayload value) {
    return (value.start << 0u)
        | (value.mask_bits_log2 << 29u);
}

// A vector of sprites that are small for their cell has this many words before it, for x, y and z. Each cuts the
// cell into equal slabs along its axis, and has a mask for each slab, with a bit for each entry that reaches into it.
static const uint TEXSPRITE_SLAB_WORDS = 3u;

// log2 of the bits in such a word.
static const uint TEXSPRITE_SLAB_WORD_BITS_LOG2 = 5u;

// A packed direction is three signed normalized numbers of this many bits, from the lowest bit up.
static const uint TEXSPRITE_DIRECTION_BITS = 10u;

// The number that stands for 1 in it.
static const float TEXSPRITE_DIRECTION_MAX = 511.0f;

struct TexspriteSpriteFacing {
    // The packed direction of n.
    uint direction;
    bool has_details;
    // The search does not reject a surface that faces away. The details decide that.
    bool any_side;
};

TexspriteSpriteFacing texsprite_unpack_sprite_facing(uint word) {
    TexspriteSpriteFacing value;
    value.direction = word & 0x3fffffffu;
    value.has_details = (word & 0x40000000u) != 0u;
    value.any_side = (word & 0x80000000u) != 0u;
    return value;
}

uint texsprite_pack_sprite_facing(TexspriteSpriteFacing value) {
    return ((value.direction << 0u)
        | (uint(value.has_details) << 30u))
        | (uint(value.any_side) << 31u);
}

// Bits in a sprite's slot, and in the index of a pattern.
static const uint TEXSPRITE_INDEX_BITS = 24u;

struct TexspriteSpritePattern {
    // The pattern's index in their table.
    uint index;
    // The pattern is transparent outside a circle of radius 1 + `reach` / `REACH_STEPS`, where its edges are at ±1.
    uint reach;
};

TexspriteSpritePattern texsprite_unpack_sprite_pattern(uint word) {
    TexspriteSpritePattern value;
    value.index = word & 0xffffffu;
    value.reach = word >> 24u;
    return value;
}

uint texsprite_pack_sprite_pattern(TexspriteSpritePattern value) {
    return (value.index << 0u)
        | (value.reach << 24u);
}

static const float TEXSPRITE_REACH_STEPS = 255.0f;

// One row of the sprite parameter table. It fills one block.
struct TexspriteSpriteRecord {
    // Each has a row of the inverse of (l h n) in xyz, and one coordinate of the centre in w. Subtracting the
    // centre before projecting keeps small sprites exact far from the origin.
    float4 rows[3];
    // A `SpriteFacing`.
    uint facing;
    // A `SpritePattern`.
    uint pattern;
    // Premultiplied RGBA, as half floats.
    uint2 tint;
};

TexspriteSpriteRecord texsprite_new_sprite_record(float4 rows[3], uint facing, uint pattern, uint2 tint) {
    TexspriteSpriteRecord built;
    built.rows = rows;
    built.facing = facing;
    built.pattern = pattern;
    built.tint = tint;
    return built;
}
static const uint TEXSPRITE_SPRITE_RECORD_QUADS = 4u;

TexspriteSpriteRecord texsprite_unpack_sprite_record(uint4 quads[4]) {
    TexspriteSpriteRecord value;
    value.rows[0] = asfloat(quads[0]);
    value.rows[1] = asfloat(quads[1]);
    value.rows[2] = asfloat(quads[2]);
    value.facing = quads[3].x;
    value.pattern = quads[3].y;
    value.tint = quads[3].zw;
    return value;
}

void texsprite_pack_sprite_record(TexspriteSpriteRecord value, out uint4 quads[4]) {
    quads[0] = asuint(value.rows[0]);
    quads[1] = asuint(value.rows[1]);
    quads[2] = asuint(value.rows[2]);
    quads[3].x = value.facing;
    quads[3].y = value.pattern;
    quads[3].zw = value.tint;
}

TexspriteSpriteRecord texsprite_read_sprite_record(uint address) {
    uint4 quads[4];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    quads[3] = texsprite_quad(address + 3u);
    return texsprite_unpack_sprite_record(quads);
}

// The quad of a `SpriteRecord` that holds all but its rows.
static const uint TEXSPRITE_SPRITE_APPEARANCE_QUAD = 3u;

// The tree allows for the shader's rounding with this much beyond a sprite's outline margin, in half extents.
static const float TEXSPRITE_ROUNDING_MARGIN = 0.001f;

static const uint TEXSPRITE_PROJECTOR_KIND_PARALLEL = 0u;
static const uint TEXSPRITE_PROJECTOR_KIND_PERSPECTIVE = 1u;
static const uint TEXSPRITE_PROJECTOR_KIND_CYLINDRICAL = 2u;
static const uint TEXSPRITE_PROJECTOR_KIND_SPHERICAL = 3u;
static const uint TEXSPRITE_PROJECTOR_KIND_SURFACE = 4u;
static const uint TEXSPRITE_PROJECTOR_KIND_CUSTOM = 5u;
static const uint TEXSPRITE_PROJECTOR_KIND_RIBBON = 6u;

struct TexspriteProjectorInfo {
    // A `ProjectorKind`.
    uint kind;
    // The sprite goes all the way round along l, so its left and right edges meet.
    bool closed_along_l;
    // Its top and bottom edges end in a sphere's poles.
    bool closed_along_h;
    uint sub_sprites;
    // The sprite keeps to some parts, whose `PartSetRecord` lies just before its `DetailsRecord`.
    bool keeps_to_parts;
    // The sprite repeats its pattern. Its `TilingRecord` lies before both of those.
    bool is_tiled;
};

TexspriteProjectorInfo texsprite_unpack_projector_info(uint word) {
    TexspriteProjectorInfo value;
    value.kind = word & 0xffu;
    value.closed_along_l = (word & 0x100u) != 0u;
    value.closed_along_h = (word & 0x200u) != 0u;
    value.sub_sprites = (word >> 10u) & 0xffffu;
    value.keeps_to_parts = (word & 0x4000000u) != 0u;
    value.is_tiled = (word & 0x8000000u) != 0u;
    return value;
}

uint texsprite_pack_projector_info(TexspriteProjectorInfo value) {
    return (((((value.kind << 0u)
        | (uint(value.closed_along_l) << 8u))
        | (uint(value.closed_along_h) << 9u))
        | (value.sub_sprites << 10u))
        | (uint(value.keeps_to_parts) << 26u))
        | (uint(value.is_tiled) << 27u);
}

struct TexspriteTilingRecord {
    // How many times the pattern repeats along l and along h.
    float2 repeats;
    uint2 padding;
};
static const uint TEXSPRITE_TILING_RECORD_QUADS = 1u;

TexspriteTilingRecord texsprite_unpack_tiling_record(uint4 quad) {
    TexspriteTilingRecord value;
    value.repeats = asfloat(quad.xy);
    value.padding = quad.zw;
    return value;
}

void texsprite_pack_tiling_record(TexspriteTilingRecord value, out uint4 quads[1]) {
    quads[0].xy = asuint(value.repeats);
    quads[0].zw = value.padding;
}

TexspriteTilingRecord texsprite_read_tiling_record(uint address) {
    uint4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_tiling_record(quads[0]);
}

// The distances of a sprite that never fades.
static const float TEXSPRITE_NO_DISTANCE_FADE = 3e38f;

// The parameters that few sprites have. A custom projector's four parameters follow it. So does a ribbon's
// `SegmentRecord`, or a bent sprite's `ProjectorRecord` and then its `SubSpriteRecord`s.
struct TexspriteDetailsRecord {
    // The centre and radius of a bent sprite's bounding sphere, or zero. It comes first, because the search
    // reads this quad alone.
    float4 bounding_sphere;
    // A `ProjectorInfo`.
    uint projector;
    uint mask;
    uint tag;
    // The fades toward +n and -n, as unsigned normalized fractions of n.
    uint depth_fade;
    // Left, top, right and bottom, as fractions of the pattern.
    float4 region;
    // Each of these has where the fade ends, and one over its length. The first is in radians.
    float2 angle_fade;
    float2 distance_fade;
};
static const uint TEXSPRITE_DETAILS_RECORD_QUADS = 4u;

TexspriteDetailsRecord texsprite_unpack_details_record(uint4 quads[4]) {
    TexspriteDetailsRecord value;
    value.bounding_sphere = asfloat(quads[0]);
    value.projector = quads[1].x;
    value.mask = quads[1].y;
    value.tag = quads[1].z;
    value.depth_fade = quads[1].w;
    value.region = asfloat(quads[2]);
    value.angle_fade = asfloat(quads[3].xy);
    value.distance_fade = asfloat(quads[3].zw);
    return value;
}

void texsprite_pack_details_record(TexspriteDetailsRecord value, out uint4 quads[4]) {
    quads[0] = asuint(value.bounding_sphere);
    quads[1].x = value.projector;
    quads[1].y = value.mask;
    quads[1].z = value.tag;
    quads[1].w = value.depth_fade;
    quads[2] = asuint(value.region);
    quads[3].xy = asuint(value.angle_fade);
    quads[3].zw = asuint(value.distance_fade);
}

TexspriteDetailsRecord texsprite_read_details_record(uint address) {
    uint4 quads[4];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    quads[3] = texsprite_quad(address + 3u);
    return texsprite_unpack_details_record(quads);
}

// The piece of a ribbon that lies between two planes. Each of the first four members is a linear function of a point in
// the sprite's box, with its constant in w.
struct TexspriteSegmentRecord {
    // How far the point is past the first plane, and how far before the second.
    float4 past_start;
    float4 before_end;
    // The point's y in the pattern, were the ribbon to run straight on as it does at each plane.
    float4 start_across;
    float4 end_across;
    // The same along the chord between them, as a factor on the point's y.
    float chord_across;
    // The x in the pattern at each plane. A plane at which that is -1 or 1 does not cut, since the outline is there.
    float2 along;
    // 1 if the first plane is the start of the ribbon, so that its cut needs antialiasing. Otherwise 0.
    float is_first;
};
static const uint TEXSPRITE_SEGMENT_RECORD_QUADS = 5u;

TexspriteSegmentRecord texsprite_unpack_segment_record(uint4 quads[5]) {
    TexspriteSegmentRecord value;
    value.past_start = asfloat(quads[0]);
    value.before_end = asfloat(quads[1]);
    value.start_across = asfloat(quads[2]);
    value.end_across = asfloat(quads[3]);
    value.chord_across = asfloat(quads[4].x);
    value.along = asfloat(quads[4].yz);
    value.is_first = asfloat(quads[4].w);
    return value;
}

void texsprite_pack_segment_record(TexspriteSegmentRecord value, out uint4 quads[5]) {
    quads[0] = asuint(value.past_start);
    quads[1] = asuint(value.before_end);
    quads[2] = asuint(value.start_across);
    quads[3] = asuint(value.end_across);
    quads[4].x = asuint(value.chord_across);
    quads[4].yz = asuint(value.along);
    quads[4].w = asuint(value.is_first);
}

TexspriteSegmentRecord texsprite_read_segment_record(uint address) {
    uint4 quads[5];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    quads[3] = texsprite_quad(address + 3u);
    quads[4] = texsprite_quad(address + 4u);
    return texsprite_unpack_segment_record(quads);
}

// The orthonormal frame in which a projector bends a sprite.
struct TexspriteProjectorRecord {
    float3 right;
    // A perspective projector's distance, or a cylinder's or sphere's radius. For the surface projector, the
    // greatest height of its surface above the sub-sprites.
    float size;
    float3 up;
    // For the surface projector, the least total weight of the sub-sprites on its surface.
    float min_weight;
    // The centre and the half extents of a box outside which the sprite never shows. They are in this frame, as
    // signed normalized numbers to be multiplied by `SUB_SPRITE_RANGE` and by the bounding sphere's radius.
    uint2 box_center;
    uint2 box_half;
};
static const uint TEXSPRITE_PROJECTOR_RECORD_QUADS = 3u;

TexspriteProjectorRecord texsprite_unpack_projector_record(uint4 quads[3]) {
    TexspriteProjectorRecord value;
    value.right = asfloat(quads[0].xyz);
    value.size = asfloat(quads[0].w);
    value.up = asfloat(quads[1].xyz);
    value.min_weight = asfloat(quads[1].w);
    value.box_center = quads[2].xy;
    value.box_half = quads[2].zw;
    return value;
}

void texsprite_pack_projector_record(TexspriteProjectorRecord value, out uint4 quads[3]) {
    quads[0].xyz = asuint(value.right);
    quads[0].w = asuint(value.size);
    quads[1].xyz = asuint(value.up);
    quads[1].w = asuint(value.min_weight);
    quads[2].xy = value.box_center;
    quads[2].zw = value.box_half;
}

TexspriteProjectorRecord texsprite_read_projector_record(uint address) {
    uint4 quads[3];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    return texsprite_unpack_projector_record(quads);
}

// The members of a `SubSpriteRecord` are signed normalized numbers, to be multiplied by this.
static const float TEXSPRITE_SUB_SPRITE_RANGE = 4.0f;

// A parallel projection of one part of the surface, in the projector's frame and in units of the bounding
// sphere's radius.
struct TexspriteSubSpriteRecord {
    // In w, the x of this point in the flattened surface.
    uint2 center;
    // In w, the centre's y there.
    uint2 normal;
    // The gradients of the flattened x and y.
    uint2 gradient_x;
    uint2 gradient_y;
};
static const uint TEXSPRITE_SUB_SPRITE_RECORD_QUADS = 2u;

TexspriteSubSpriteRecord texsprite_unpack_sub_sprite_record(uint4 quads[2]) {
    TexspriteSubSpriteRecord value;
    value.center = quads[0].xy;
    value.normal = quads[0].zw;
    value.gradient_x = quads[1].xy;
    value.gradient_y = quads[1].zw;
    return value;
}

void texsprite_pack_sub_sprite_record(TexspriteSubSpriteRecord value, out uint4 quads[2]) {
    quads[0].xy = value.center;
    quads[0].zw = value.normal;
    quads[1].xy = value.gradient_x;
    quads[1].zw = value.gradient_y;
}

TexspriteSubSpriteRecord texsprite_read_sub_sprite_record(uint address) {
    uint4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_sub_sprite_record(quads);
}

// A sub-sprite's weight at a point is 1 / cost⁴. The cost is this, plus the squared distance from its centre, plus
// the two terms below.
static const float TEXSPRITE_SUB_SPRITE_BASE_COST = 0.06f;

// The factor on the squared height above its plane.
static const float TEXSPRITE_SUB_SPRITE_HEIGHT_COST = 6.0f;

// The factor on (1 - cosine)² between the normals.
static const float TEXSPRITE_SUB_SPRITE_TURN_COST = 2.0f;

// As two sub-sprites' results differ by this range of distances, they come to lie on either side of a tear.
static const float2 TEXSPRITE_TEAR_DISTANCES = float2(0.2f, 0.35f);

// Without an angle fade of its own, a sprite that follows the surface fades over these degrees from its sub-sprites.
static const float2 TEXSPRITE_UNFITTED_DEGREES = float2(65.0f, 80.0f);

// A sprite that follows the surface has faded out at this multiple of `ProjectorRecord::size`.
static const float TEXSPRITE_SURFACE_HEIGHT_FADE = 1.3f;

// It has also faded out at this fraction of `ProjectorRecord::min_weight`.
static const float TEXSPRITE_SURFACE_WEIGHT_FADE = 0.4f;

#endif
