// Generated from src/abi/pyramid.rs by `cargo run -p generate-glsl`. Do not edit.
// Its `read` functions call texsprite_quad, so store.glsl must be included first.
#ifndef TEXSPRITE_ABI_PYRAMID
#define TEXSPRITE_ABI_PYRAMID

// A cell has an average for each of the directions +x, +y, +z, -x, -y and -z that its surface faces.
const uint TEXSPRITE_SIDES = 6u;

// A normal counts for a side if its component along that direction is above this.
const float TEXSPRITE_MIN_ALONG_SIDE = 0.25;

// A leaf is sampled where a lattice of lines pierces the surface. This many lie along each of its sides.
const uint TEXSPRITE_SAMPLE_LATTICE = 2u;

// The smallest cell that is made for a sprite, as a fraction of the sprite's width.
const float TEXSPRITE_SMALLEST_CELL = 0.45;

// A cell that is more pixels wide than this is too blurred to be used.
const float TEXSPRITE_MAX_CELL_PIXELS = 1.2;

// A cell's bucket and its fingerprint are two hashes of (x, y, z, level), each from a dot product with these
// factors. The bucket's then has an xorshift, a multiplication and a second xorshift. The fingerprint's is made odd.
const uvec4 TEXSPRITE_BUCKET_FACTORS = uvec4(0x8da6b343u, 0xd8163841u, 0xcb1ab31fu, 0x9e3779b1u);

const uvec4 TEXSPRITE_FINGERPRINT_FACTORS = uvec4(0x7feb352du, 0x846ca68bu, 0x5bd1e995u, 0x27d4eb2fu);

const uvec2 TEXSPRITE_HASH_SHIFTS = uvec2(15u, 14u);

const uint TEXSPRITE_HASH_MULTIPLIER = 0x2c1b3c6du;

// A bucket of the hash table is two words: a fingerprint, which is 0 if it is empty, and one of these.
struct TexspriteCellAverages {
    // One bit for each side that has an average.
    uint sides;
    // The index of the first one. The others follow it.
    uint first;
};

TexspriteCellAverages texsprite_unpack_cell_averages(uint word) {
    TexspriteCellAverages value;
    value.sides = word & 0x3fu;
    value.first = word >> 6;
    return value;
}

uint texsprite_pack_cell_averages(TexspriteCellAverages value) {
    return uint(value.sides) << 0
        | uint(value.first) << 6;
}

struct TexspriteCellLevel {
    uint depth;
    // Whether it has children. If not, it has samples.
    bool is_node;
};

TexspriteCellLevel texsprite_unpack_cell_level(uint word) {
    TexspriteCellLevel value;
    value.depth = word & 0x7fffffffu;
    value.is_node = (word & 0x80000000u) != 0u;
    return value;
}

uint texsprite_pack_cell_level(TexspriteCellLevel value) {
    return uint(value.depth) << 0
        | uint(value.is_node) << 31;
}

struct TexspriteCellRecord {
    // A `CellAverages`.
    uint averages;
    // The range of its children, or of its samples.
    uint first;
    uint count;
    // A `CellLevel`.
    uint level;
};
const uint TEXSPRITE_CELL_RECORD_QUADS = 1u;

TexspriteCellRecord texsprite_unpack_cell_record(uvec4 quads[1]) {
    TexspriteCellRecord value;
    value.averages = quads[0].x;
    value.first = quads[0].y;
    value.count = quads[0].z;
    value.level = quads[0].w;
    return value;
}

void texsprite_pack_cell_record(TexspriteCellRecord value, out uvec4 quads[1]) {
    quads[0].x = value.averages;
    quads[0].y = value.first;
    quads[0].z = value.count;
    quads[0].w = value.level;
}

TexspriteCellRecord texsprite_read_cell_record(uint address) {
    uvec4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_cell_record(quads);
}

struct TexspriteSampleNormal {
    // A packed direction.
    uint direction;
    // The axis that the lattice's line runs along.
    uint axis;
};

TexspriteSampleNormal texsprite_unpack_sample_normal(uint word) {
    TexspriteSampleNormal value;
    value.direction = word & 0x3fffffffu;
    value.axis = word >> 30;
    return value;
}

uint texsprite_pack_sample_normal(TexspriteSampleNormal value) {
    return uint(value.direction) << 0
        | uint(value.axis) << 30;
}

struct TexspriteSampleRecord {
    vec3 position;
    // A `SampleNormal`.
    uint normal;
};
const uint TEXSPRITE_SAMPLE_RECORD_QUADS = 1u;

TexspriteSampleRecord texsprite_unpack_sample_record(uvec4 quads[1]) {
    TexspriteSampleRecord value;
    value.position = uintBitsToFloat(quads[0].xyz);
    value.normal = quads[0].w;
    return value;
}

void texsprite_pack_sample_record(TexspriteSampleRecord value, out uvec4 quads[1]) {
    quads[0].xyz = floatBitsToUint(value.position);
    quads[0].w = value.normal;
}

TexspriteSampleRecord texsprite_read_sample_record(uint address) {
    uvec4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_sample_record(quads);
}

// The mean of a layer's result over the part of a cell's surface that faces one side. Only the device writes it.
struct TexspriteAverageRecord {
    // Half floats.
    uvec2 color;
    // In units of the cell's face.
    float area;
    // One over the width of the narrowest sprite that shows, or 0.
    float inverse_width;
};
const uint TEXSPRITE_AVERAGE_RECORD_QUADS = 1u;

TexspriteAverageRecord texsprite_unpack_average_record(uvec4 quads[1]) {
    TexspriteAverageRecord value;
    value.color = quads[0].xy;
    value.area = uintBitsToFloat(quads[0].z);
    value.inverse_width = uintBitsToFloat(quads[0].w);
    return value;
}

void texsprite_pack_average_record(TexspriteAverageRecord value, out uvec4 quads[1]) {
    quads[0].xy = value.color;
    quads[0].z = floatBitsToUint(value.area);
    quads[0].w = floatBitsToUint(value.inverse_width);
}

TexspriteAverageRecord texsprite_read_average_record(uint address) {
    uvec4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_average_record(quads);
}

// The features for which a layer's averages need more than colour.
const uint TEXSPRITE_AVERAGE_MAP_FEATURES = 1031u;

// The rest of an average, in a layer that needs more than colour.
struct TexspriteAverageMapsRecord {
    // These three are half floats, as in ink.glsl. The last has the slopes' mean square in w.
    uvec2 normal;
    uvec2 orm;
    uvec2 emission;
    // The average is valid for points that have a bit of this mask, and are no further away than this.
    uint mask;
    float distance;
};
const uint TEXSPRITE_AVERAGE_MAPS_RECORD_QUADS = 2u;

TexspriteAverageMapsRecord texsprite_unpack_average_maps_record(uvec4 quads[2]) {
    TexspriteAverageMapsRecord value;
    value.normal = quads[0].xy;
    value.orm = quads[0].zw;
    value.emission = quads[1].xy;
    value.mask = quads[1].z;
    value.distance = uintBitsToFloat(quads[1].w);
    return value;
}

void texsprite_pack_average_maps_record(TexspriteAverageMapsRecord value, out uvec4 quads[2]) {
    quads[0].xy = value.normal;
    quads[0].zw = value.orm;
    quads[1].xy = value.emission;
    quads[1].z = value.mask;
    quads[1].w = floatBitsToUint(value.distance);
}

TexspriteAverageMapsRecord texsprite_read_average_maps_record(uint address) {
    uvec4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_average_maps_record(quads);
}

// The `list` of a job whose cells follow each other in their pool.
const uint TEXSPRITE_EVERY_CELL = 0xffffffffu;

// Each step of the reduction averages the nodes of this many levels, which halves the barriers that it needs.
const uint TEXSPRITE_LEVELS_PER_REDUCTION = 2u;

// A job of the pass that averages leaves, or of the one that averages nodes.
struct TexspriteFilterJob {
    // The block of the layer's header.
    uint layer;
    uint count;
    // The address of the `CellRecord`s, in quads.
    uint cells;
    // The address of a list of cell indices, in words.
    uint list;
    // The first cell, if there is no list.
    uint first;
    // For leaves: the address of the `SampleRecord`s, in quads.
    uint samples;
    // For nodes: the coarser of the two levels.
    uint level;
};
const uint TEXSPRITE_FILTER_JOB_QUADS = 2u;

TexspriteFilterJob texsprite_unpack_filter_job(uvec4 quads[2]) {
    TexspriteFilterJob value;
    value.layer = quads[0].x;
    value.count = quads[0].y;
    value.cells = quads[0].z;
    value.list = quads[0].w;
    value.first = quads[1].x;
    value.samples = quads[1].y;
    value.level = quads[1].z;
    return value;
}

void texsprite_pack_filter_job(TexspriteFilterJob value, out uvec4 quads[2]) {
    quads[1] = uvec4(0u, 0u, 0u, 0u);
    quads[0].x = value.layer;
    quads[0].y = value.count;
    quads[0].z = value.cells;
    quads[0].w = value.list;
    quads[1].x = value.first;
    quads[1].y = value.samples;
    quads[1].z = value.level;
}

TexspriteFilterJob texsprite_read_filter_job(uint address) {
    uvec4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_filter_job(quads);
}

#endif
