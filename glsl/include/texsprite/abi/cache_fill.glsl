// Generated from src/abi/cache_fill.rs by `cargo run -p generate-shaders`. Do not edit.
// Its `read` functions call texsprite_quad, so store.glsl must be included first.
#ifndef TEXSPRITE_ABI_CACHE_FILL
#define TEXSPRITE_ABI_CACHE_FILL

// The bindings of their own set.
const uint TEXSPRITE_CACHE_FILL_BINDING_WORK = 0u;
// The atlas's planes of 8 bits, and those of half floats.
const uint TEXSPRITE_CACHE_FILL_BINDING_BYTES = 1u;
const uint TEXSPRITE_CACHE_FILL_BINDING_HALVES = 2u;

// Their push constants.
struct TexspriteCacheFillBatch {
    // The address of a quad for each workgroup. For clearing it has a `CachePlace`, and then the address of four guides
    // or 0. For filling it has the address of a `CacheFillJob`, the word address of its first `CacheTexel`, and how many.
    uint groups;
    // 1 if all planes are of half floats.
    uint is_bright;
    // As in `CacheConstants`.
    float transmittance;
    float orm;
    float orm_opacities;
    float gradient;
    float emission;
};

// One tile.
struct TexspriteCacheFillJob {
    // The rest position of the tile's first corner, at the bottom of its cell.
    vec3 origin;
    float texel_size;
    // A `CachePlace`, and a `CacheKeyY`.
    uint place;
    uint key;
    // The address of its `CacheTriangle`s.
    uint triangles;
    // The word address of the number of layers. Their indices follow, from the bottom one up.
    uint layers;
};
const uint TEXSPRITE_CACHE_FILL_JOB_QUADS = 2u;

TexspriteCacheFillJob texsprite_unpack_cache_fill_job(uvec4 quads[2]) {
    TexspriteCacheFillJob value;
    value.origin = uintBitsToFloat(quads[0].xyz);
    value.texel_size = uintBitsToFloat(quads[0].w);
    value.place = quads[1].x;
    value.key = quads[1].y;
    value.triangles = quads[1].z;
    value.layers = quads[1].w;
    return value;
}

void texsprite_pack_cache_fill_job(TexspriteCacheFillJob value, out uvec4 quads[2]) {
    quads[0].xyz = floatBitsToUint(value.origin);
    quads[0].w = floatBitsToUint(value.texel_size);
    quads[1].x = value.place;
    quads[1].y = value.key;
    quads[1].z = value.triangles;
    quads[1].w = value.layers;
}

TexspriteCacheFillJob texsprite_read_cache_fill_job(uint address) {
    uvec4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_cache_fill_job(quads);
}

// A texel to fill.
struct TexspriteCacheTexel {
    uint x;
    uint y;
    // The job's triangle that is at its centre, or near it.
    uint triangle;
};

TexspriteCacheTexel texsprite_unpack_cache_texel(uint word) {
    TexspriteCacheTexel value;
    value.x = word & 0x3fu;
    value.y = (word >> 6) & 0x3fu;
    value.triangle = word >> 12;
    return value;
}

uint texsprite_pack_cache_texel(TexspriteCacheTexel value) {
    return uint(value.x) << 0
        | uint(value.y) << 6
        | uint(value.triangle) << 12;
}

struct TexspriteCacheTriangle {
    // In texels from the job's origin, and in tile axes. In w is the u of the corner's UV.
    vec4 corners[3];
    // In the rest pose. In w is the v.
    vec4 normals[3];
    uint part;
    uint padding;
    uvec2 more_padding;
};
const uint TEXSPRITE_CACHE_TRIANGLE_QUADS = 7u;

TexspriteCacheTriangle texsprite_unpack_cache_triangle(uvec4 quads[7]) {
    TexspriteCacheTriangle value;
    value.corners[0] = uintBitsToFloat(quads[0]);
    value.corners[1] = uintBitsToFloat(quads[1]);
    value.corners[2] = uintBitsToFloat(quads[2]);
    value.normals[0] = uintBitsToFloat(quads[3]);
    value.normals[1] = uintBitsToFloat(quads[4]);
    value.normals[2] = uintBitsToFloat(quads[5]);
    value.part = quads[6].x;
    value.padding = quads[6].y;
    value.more_padding = quads[6].zw;
    return value;
}

void texsprite_pack_cache_triangle(TexspriteCacheTriangle value, out uvec4 quads[7]) {
    quads[0] = floatBitsToUint(value.corners[0]);
    quads[1] = floatBitsToUint(value.corners[1]);
    quads[2] = floatBitsToUint(value.corners[2]);
    quads[3] = floatBitsToUint(value.normals[0]);
    quads[4] = floatBitsToUint(value.normals[1]);
    quads[5] = floatBitsToUint(value.normals[2]);
    quads[6].x = value.part;
    quads[6].y = value.padding;
    quads[6].zw = value.more_padding;
}

TexspriteCacheTriangle texsprite_read_cache_triangle(uint address) {
    uvec4 quads[7];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    quads[3] = texsprite_quad(address + 3u);
    quads[4] = texsprite_quad(address + 4u);
    quads[5] = texsprite_quad(address + 5u);
    quads[6] = texsprite_quad(address + 6u);
    return texsprite_unpack_cache_triangle(quads);
}

#endif
