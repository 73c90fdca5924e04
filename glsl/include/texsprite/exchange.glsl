// Equation 2 of the patch paper: a texel of any MIP level is the sum of the prefiltered contents that
// the patch map has there. src/patches/atlas.rs describes the words.
#ifndef TEXSPRITE_EXCHANGE_GLSL
#define TEXSPRITE_EXCHANGE_GLSL

#include "store.glsl"

// In TexspritePatchHeader.options.
const uint TEXSPRITE_TRIPLANAR = 0x80u;
const uint TEXSPRITE_WIDE_MAP = 0x2000u;
const uint TEXSPRITE_PATCH_NORMALS = 0x4000u;
const uint TEXSPRITE_PATCH_ROUGHNESS = 0x8000u;

// Its zeros make it an empty layer to the sprites' code.
struct TexspritePatchHeader {
    // For triplanar mapping: the corner of the mesh's bounds where every UV is 0.
    vec3 origin;
    uint zero;
    // In words: the tables, the colours, and the offsets within the tables.
    uint tables;
    uint colors;
    uint offsets;
    // The filter in bits 0 to 3, the kind in 4 to 6, the most taps in 8 to 12, the flags above, the number
    // of contents in 16 to 23, and the last level in 24 to 31.
    uint options;
    vec2 repeat;
    uint second_zero;
    // One over the longest side of those bounds.
    float scale;
    uint third_zero;
    uint seed;
    uint maps;
    // The tile's width, and its height in the high 16 bits.
    uint size;
};

TexspritePatchHeader texsprite_patch_header(uint index) {
    uvec4 pools = texsprite_flat_quad(4u * index + 1u);
    vec4 mapping = uintBitsToFloat(texsprite_flat_quad(4u * index + 2u));
    uvec4 more = texsprite_flat_quad(4u * index + 3u);
    return TexspritePatchHeader(uintBitsToFloat(texsprite_flat_quad(4u * index).xyz), 0u, pools.x, pools.y, pools.z, pools.w,
                                mapping.xy, 0u, mapping.w, 0u, more.y, more.z, more.w);
}

// Weighted sums: of colour with the weight in w, and of the normal's x and y, their squares and the roughness.
struct TexspritePatchSum {
    vec4 color;
    vec4 maps;
};

// One MIP level, whose texels are counted from the corner of one tile.
struct TexspritePatchLevel {
    // In words and in quads.
    uint map;
    uint records;
    // The logarithms of its sides.
    ivec2 bits;
    ivec2 tile;
};

TexspritePatchLevel texsprite_patch_level(TexspritePatchHeader header, uint level, ivec2 tile) {
    uvec4 quad = texsprite_flat_quad(header.tables / 4u + level);
    return TexspritePatchLevel(header.tables + quad.x, (header.tables + quad.y) / 4u, ivec2(quad.zw), tile);
}

// Which of a texel's terms have been added: whole patches, and the occurrences before one of the next.
struct TexspritePatchTerms {
    uvec2 done;
    ivec2 further;
};

const TexspritePatchTerms TEXSPRITE_NO_TERMS = TexspritePatchTerms(uvec2(0u), ivec2(0));

// The bits of the patches that meet a texel. Level 0 has the map of level 1.
uvec2 texsprite_patch_bits(TexspritePatchHeader header, TexspritePatchLevel level, ivec2 at, const bool finest) {
    at = (at & ((ivec2(1) << level.bits) - 1)) >> int(finest);
    bool wide = (header.options & TEXSPRITE_WIDE_MAP) != 0u;
    uint word = level.map + (uint(at.x | at.y << (level.bits.x - int(finest))) << uint(wide));
    uvec4 quad = texsprite_flat_quad(word / 4u);
    uvec2 pair = mix(quad.zw, quad.xy, bvec2((word & 2u) == 0u));
    return uvec2(mix(pair.y, pair.x, (word & 1u) == 0u), mix(0u, pair.y, wide));
}

// The paper's C(p), for one occurrence. Stored scenes depend on it, so it must stay as it is.
uint texsprite_content(TexspritePatchHeader header, uint index, ivec2 occurrence) {
    uint hash = (uint(occurrence.x) + header.seed) * 0x9e3779b1u ^ (uint(occurrence.y) * 64u + index) * 0x85ebca6bu;
    hash = (hash ^ hash >> 15) * 0x2c1b3c6du;
    return ((hash ^ hash << 13) >> 16) * ((header.options >> 16) & 0xffu) >> 16;
}

// Adds one stored texel. In the atlas its last byte is its patch's share of it.
void texsprite_add_texel(TexspritePatchHeader header, uint index, float weight, inout TexspritePatchSum sum) {
    uint word = texsprite_flat_word(header.colors + index);
    vec3 roots = vec3(ivec3(uvec3(word) >> uvec3(0u, 8u, 16u) & 0xffu));
    weight *= float(int(word >> 24));
    sum.color += vec4(roots * roots * weight, weight);
    if (texsprite_has(TEXSPRITE_NORMALS_BIT | TEXSPRITE_ORM_BIT)) {
        vec4 maps = vec4(ivec4(uvec4(texsprite_flat_word(header.maps + index)) >> uvec4(0u, 8u, 16u, 24u) & 0xffu));
        sum.maps += vec4(maps.xy, maps.z * maps.z, maps.w) * weight;
    }
}

// Adds one occurrence's part of a texel, which lies at `local` in the box of the patch's record. A
// texel that has none reads words that are always there, which is cheaper than a branch.
void texsprite_add_part(TexspritePatchHeader header, TexspritePatchLevel level, uvec4 record, uint content, uint offset,
                        ivec2 at, ivec2 local, bool has, const bool finest, float weight, inout TexspritePatchSum sum) {
    has = all(bvec3(has, lessThan(uvec2(local), uvec2(record.y & 0xffffu, record.y >> 16))));
    uint index = texsprite_flat_word(mix(0u, header.tables + record.z + uint(local.y), has)) + uint(local.x);
    if (finest) {
        weight *= float(int((texsprite_flat_word(mix(0u, header.tables + index / 4u, has)) >> 8u * (index & 3u)) & 0xffu)) / 255.0;
        uvec2 source = uvec2((at + ivec2(offset, offset >> 12)) & ((ivec2(1) << level.bits) - 1));
        index = source.x | (source.y | (offset >> 24) << level.bits.y) << level.bits.x;
    }
    texsprite_add_texel(header, mix(0u, index + content * record.w, has), mix(0.0, weight, has), sum);
}

// Adds the next term of the texel `at`, and with `pair` of the one a `step` on too, which mostly has the
// same terms. True if that was the last.
bool texsprite_add_term(TexspritePatchHeader header, TexspritePatchLevel level, ivec2 at, ivec2 step, vec2 weights,
                        const bool pair, const bool finest, inout TexspritePatchTerms terms, inout TexspritePatchSum sum) {
    uvec2 first = texsprite_patch_bits(header, level, at, finest);
    uvec2 second = pair ? texsprite_patch_bits(header, level, at + step, finest) : uvec2(0u);
    uvec2 left = (first | second) & ~terms.done;
    uvec2 bit = left & -left & uvec2(~0u, mix(0u, ~0u, left.x == 0u));
    // The exponent of a power of two, which is cheaper than findLSB on a processor.
    uint index = (((floatBitsToUint(float(int(bit.x | bit.y))) >> 23) - 127u) & 31u) + mix(32u, 0u, bit.y == 0u);
    uvec4 record = texsprite_flat_quad(level.records + index);

    ivec2 sides = ivec2(1) << level.bits;
    ivec2 from_box = at - ivec2(record.x & 0xffffu, record.x >> 16);
    ivec2 local = ((from_box + step) & (sides - 1)) - step + terms.further;
    uint content = texsprite_content(header, index, level.tile + ((from_box - local) >> level.bits));
    uint offset = finest ? texsprite_flat_word(header.tables + header.offsets + index * ((header.options >> 16) & 0xffu) + content) : 0u;
    texsprite_add_part(header, level, record, content, offset, at, local, (first & bit) != uvec2(0u), finest, weights.x, sum);
    if (pair) {
        texsprite_add_part(header, level, record, content, offset, at + step, local + step, (second & bit) != uvec2(0u), finest, weights.y, sum);
    }

    // A box that is larger than the tile, as at coarse levels, has the same texel in the next occurrence too.
    bvec2 again = lessThan(local + sides, ivec2(record.y & 0xffffu, record.y >> 16));
    terms.further = mix(ivec2(0, mix(0, terms.further.y + sides.y, again.y)), terms.further + ivec2(sides.x, 0), again.xx);
    bool last = all(bvec4(not(again), equal(left, bit)));
    terms.done = mix(mix(terms.done | bit, terms.done, bvec2(any(again))), uvec2(0u), bvec2(last));
    return last;
}

#endif
