// Generated from src/abi/pyramid.rs by `cargo run -p generate-shaders`. Do not edit.
// Its `read` functions call texsprite_quad, so store.hlsli must be included first.
#ifndef TEXSPRITE_ABI_PYRAMID
#define TEXSPRITE_ABI_PYRAMID

// A cell has a tile for each of the directions +x, +y, +z, -x, -y and -z that its surface faces.
static const uint TEXSPRITE_SIDES = 6u;

// A tile is a square of texels across its direction's axis. Its x and y are the two axes that follow that one.
static const uint TEXSPRITE_TILE_SIDE_LOG2 = 2u;

static const uint TEXSPRITE_TILE_SIDE = 4u;

static const uint TEXSPRITE_TILE_TEXELS = 16u;

// A leaf whose sprites are found through the layer's tree.
static const uint TEXSPRITE_CELL_KIND_PLAIN = 0u;
// A leaf with a `ListRecord`.
static const uint TEXSPRITE_CELL_KIND_LISTED = 1u;
static const uint TEXSPRITE_CELL_KIND_NODE = 2u;

// A cell is two words: this one, and a `CellTiles`. The root is the first, and a node's eight children fill a block.
struct TexspriteCellLink {
    // The block of its children or of its list, within their pool.
    uint target;
    // The pixel size from which averages start to replace a leaf's sprites. A texel is `AVERAGES_START_STEPS`.
    uint averages_start;
    // A `CellKind`.
    uint kind;
};

TexspriteCellLink texsprite_unpack_cell_link(uint word) {
    TexspriteCellLink value;
    value.target = word & 0x3fffffu;
    value.averages_start = (word >> 22u) & 0xffu;
    value.kind = word >> 30u;
    return value;
}

uint texsprite_pack_cell_link(TexspriteCellLink value) {
    return ((value.target << 0u)
        | (value.averages_start << 22u))
        | (value.kind << 30u);
}

static const uint TEXSPRITE_LINK_TARGET_BITS = 22u;

static const float TEXSPRITE_AVERAGES_START_STEPS = 64.0f;

// The `averages_start` of a cell that a 3D pattern reaches, in a layer in bounds.
static const uint TEXSPRITE_NEVER_AVERAGED = 255u;

// A part that some sprite keeps to has a root of its own. This cell's two words are the block, among the lists, of a
// table with each part's root, and that table's length.
static const uint TEXSPRITE_PART_ROOTS_CELL = 1u;

struct TexspriteCellTiles {
    // One bit for each side that has a tile.
    uint sides;
    // The index of the first one. The others follow it.
    uint first;
};

TexspriteCellTiles texsprite_unpack_cell_tiles(uint word) {
    TexspriteCellTiles value;
    value.sides = word & 0x3fu;
    value.first = word >> 6u;
    return value;
}

uint texsprite_pack_cell_tiles(TexspriteCellTiles value) {
    return (value.sides << 0u)
        | (value.first << 6u);
}

// A list has at most this many sprites: one for each bit of a mask.
static const uint TEXSPRITE_LIST_LENGTH = 32u;

// The box round them is cut into this many slabs along each axis.
static const uint TEXSPRITE_LIST_SLABS = 16u;

// The start of a list. For x, y and z in turn, `LIST_SLABS` masks follow of the sprites that begin in or before each
// slab, and as many of those that end in or after it. Then come the entries, as in a leaf vector.
struct TexspriteListRecord {
    // The box's lowest corner in the rest pose.
    float3 corner;
    // The list is needed for pixels that are longer than this.
    float min_pixel;
    float3 slabs_per_unit;
    // The width of its narrowest sprite.
    float narrowest;
};
static const uint TEXSPRITE_LIST_RECORD_QUADS = 2u;

TexspriteListRecord texsprite_unpack_list_record(uint4 quads[2]) {
    TexspriteListRecord value;
    value.corner = asfloat(quads[0].xyz);
    value.min_pixel = asfloat(quads[0].w);
    value.slabs_per_unit = asfloat(quads[1].xyz);
    value.narrowest = asfloat(quads[1].w);
    return value;
}

void texsprite_pack_list_record(TexspriteListRecord value, out uint4 quads[2]) {
    quads[0].xyz = asuint(value.corner);
    quads[0].w = asuint(value.min_pixel);
    quads[1].xyz = asuint(value.slabs_per_unit);
    quads[1].w = asuint(value.narrowest);
}

TexspriteListRecord texsprite_read_list_record(uint address) {
    uint4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_list_record(quads);
}

static const uint TEXSPRITE_LIST_MASKS = 96u;

struct TexspriteTilePlace {
    // The z of its cell's lowest corner, in the tree's integer coordinates and the tile's axes.
    uint z;
    // The number of nodes above its cell.
    uint depth;
    uint side;
};

TexspriteTilePlace texsprite_unpack_tile_place(uint word) {
    TexspriteTilePlace value;
    value.z = word & 0xffffffu;
    value.depth = (word >> 24u) & 0x1fu;
    value.side = word >> 29u;
    return value;
}

uint texsprite_pack_tile_place(TexspriteTilePlace value) {
    return ((value.z << 0u)
        | (value.depth << 24u))
        | (value.side << 29u);
}

struct TexspriteTileAxis {
    // The x or y of that corner.
    uint corner;
    // The same component of the surface's mean normal, from -1 at 0 to 1 at twice `TILE_NORMAL_STEPS`.
    uint normal;
};

TexspriteTileAxis texsprite_unpack_tile_axis(uint word) {
    TexspriteTileAxis value;
    value.corner = word & 0xffffffu;
    value.normal = word >> 24u;
    return value;
}

uint texsprite_pack_tile_axis(TexspriteTileAxis value) {
    return (value.corner << 0u)
        | (value.normal << 24u);
}

static const float TEXSPRITE_TILE_NORMAL_STEPS = 127.0f;

// The surface in one texel of a leaf's tile, which has four quarters.
struct TexspriteTexelSurface {
    // A bit for each quarter whose middle the surface covers within the cell.
    uint quarters;
    // Its z at the texel's middle, from `HEIGHT_MARGIN` texels under the cell, in `HEIGHT_STEPS` for each texel.
    uint height;
};

TexspriteTexelSurface texsprite_unpack_texel_surface(uint word) {
    TexspriteTexelSurface value;
    value.quarters = word & 0xfu;
    value.height = (word >> 4u) & 0xfffu;
    return value;
}

uint texsprite_pack_texel_surface(TexspriteTexelSurface value) {
    return (value.quarters << 0u)
        | (value.height << 4u);
}

static const float TEXSPRITE_HEIGHT_MARGIN = 2.0f;

static const float TEXSPRITE_HEIGHT_STEPS = 512.0f;

// What the passes need to compute a tile.
struct TexspriteTileRecord {
    // Each is a `TileAxis`.
    uint2 axes;
    // A `TilePlace`.
    uint place;
    // Its cell's `CellLink`.
    uint link;
    // For a leaf, a `TexelSurface` of 16 bits for each texel, row by row.
    uint4 surface[2];
};
static const uint TEXSPRITE_TILE_RECORD_QUADS = 3u;

TexspriteTileRecord texsprite_unpack_tile_record(uint4 quads[3]) {
    TexspriteTileRecord value;
    value.axes = quads[0].xy;
    value.place = quads[0].z;
    value.link = quads[0].w;
    value.surface[0] = quads[1];
    value.surface[1] = quads[2];
    return value;
}

void texsprite_pack_tile_record(TexspriteTileRecord value, out uint4 quads[3]) {
    quads[0].xy = value.axes;
    quads[0].z = value.place;
    quads[0].w = value.link;
    quads[1] = value.surface[0];
    quads[2] = value.surface[1];
}

TexspriteTileRecord texsprite_read_tile_record(uint address) {
    uint4 quads[3];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    return texsprite_unpack_tile_record(quads);
}

// A texel is the mean of the layer's result over the surface in it. Only the device writes it. It is two words: red
// and green as half floats, and this one, which has the leading bits of three more, without their signs.
struct TexspriteTexelRest {
    uint blue;
    uint alpha;
    // The surface's area as seen along the tile's axis, over the texel's.
    uint area;
};

TexspriteTexelRest texsprite_unpack_texel_rest(uint word) {
    TexspriteTexelRest value;
    value.blue = word & 0xfffu;
    value.alpha = (word >> 12u) & 0xfffu;
    value.area = word >> 24u;
    return value;
}

uint texsprite_pack_texel_rest(TexspriteTexelRest value) {
    return ((value.blue << 0u)
        | (value.alpha << 12u))
        | (value.area << 24u);
}

static const uint TEXSPRITE_TEXEL_COLOR_BITS = 12u;

static const uint TEXSPRITE_TEXEL_AREA_BITS = 8u;

static const uint TEXSPRITE_TEXEL_WORDS = 2u;

// The passes write whole quads, so an invocation computes two texels.
static const uint TEXSPRITE_INVOCATIONS_PER_TILE = 8u;

// The features with which the averages cannot always replace the sprites.
static const uint TEXSPRITE_AVERAGE_VALIDITY_FEATURES = 0x40400u;

// The features for which a layer's averages need more than colour.
static const uint TEXSPRITE_AVERAGE_MAP_FEATURES = 0x54407u;

// While a layer uses one of these, the `orm` of its `AverageMapsRecord`s holds seven unsigned normalized numbers of
// `PACKED_ORM_BITS` each: occlusion, roughness and metalness, their three opacities, and the hole.
static const uint TEXSPRITE_PACKED_ORM_FEATURES = 0x14000u;

static const uint TEXSPRITE_PACKED_ORM_BITS = 9u;

// The rest of a texel, in a layer that needs more than colour.
struct TexspriteAverageMapsRecord {
    // These three are half floats, as in ink.hlsli. The last has the slopes' mean square in w.
    uint2 normal;
    uint2 orm;
    uint2 emission;
    // The average is valid for points that have a bit of this mask, and are no further away than this.
    uint mask;
    float distance;
};

TexspriteAverageMapsRecord texsprite_new_average_maps_record(uint2 normal, uint2 orm, uint2 emission, uint mask, float distance_) {
    TexspriteAverageMapsRecord built;
    built.normal = normal;
    built.orm = orm;
    built.emission = emission;
    built.mask = mask;
    built.distance = distance_;
    return built;
}
static const uint TEXSPRITE_AVERAGE_MAPS_RECORD_QUADS = 2u;

TexspriteAverageMapsRecord texsprite_unpack_average_maps_record(uint4 quads[2]) {
    TexspriteAverageMapsRecord value;
    value.normal = quads[0].xy;
    value.orm = quads[0].zw;
    value.emission = quads[1].xy;
    value.mask = quads[1].z;
    value.distance = asfloat(quads[1].w);
    return value;
}

void texsprite_pack_average_maps_record(TexspriteAverageMapsRecord value, out uint4 quads[2]) {
    quads[0].xy = value.normal;
    quads[0].zw = value.orm;
    quads[1].xy = value.emission;
    quads[1].z = value.mask;
    quads[1].w = asuint(value.distance);
}

TexspriteAverageMapsRecord texsprite_read_average_maps_record(uint address) {
    uint4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_average_maps_record(quads);
}

// A job of the pass that averages leaves, or of the one that averages nodes.
struct TexspriteFilterJob {
    // The block of the layer's header.
    uint layer;
    // The address of a list of tiles' indices in words, and its length.
    uint list;
    uint count;
    // The address of the `TileRecord`s, in quads.
    uint tiles;
    // For nodes: the depth of those to be done.
    uint depth;
    // The address in words of a table with one more than each tile's part, and its length. A tile of the root that
    // all other parts share has 0, or lies past the end.
    uint tile_parts;
    uint tile_part_count;
};
static const uint TEXSPRITE_FILTER_JOB_QUADS = 2u;

TexspriteFilterJob texsprite_unpack_filter_job(uint4 quads[2]) {
    TexspriteFilterJob value;
    value.layer = quads[0].x;
    value.list = quads[0].y;
    value.count = quads[0].z;
    value.tiles = quads[0].w;
    value.depth = quads[1].x;
    value.tile_parts = quads[1].y;
    value.tile_part_count = quads[1].z;
    return value;
}

void texsprite_pack_filter_job(TexspriteFilterJob value, out uint4 quads[2]) {
    quads[1] = uint4(0u, 0u, 0u, 0u);
    quads[0].x = value.layer;
    quads[0].y = value.list;
    quads[0].z = value.count;
    quads[0].w = value.tiles;
    quads[1].x = value.depth;
    quads[1].y = value.tile_parts;
    quads[1].z = value.tile_part_count;
}

TexspriteFilterJob texsprite_read_filter_job(uint address) {
    uint4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_filter_job(quads);
}

#endif
