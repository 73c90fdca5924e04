// Generated from texsprite/exchange.glsl by `cargo run -p generate-shaders`. Do not edit.
// Equation 2 of the patch paper: a texel of any MIP level is the sum of the prefiltered contents that
// the patch map has there. src/patches/atlas.rs describes the words.
#ifndef TEXSPRITE_EXCHANGE_HLSLI
#define TEXSPRITE_EXCHANGE_HLSLI

#include "numbers.hlsli"
#include "store.hlsli"
#include "abi/patches.hlsli"

TexspritePatchHeader texsprite_patch_header(uint layer_index) {
    return texsprite_unpack_patch_header(texsprite_branchless_block(texsprite_keep_version(layer_index)).quads);
}

TexspritePatchLayerOptions texsprite_patch_options(TexspritePatchHeader header) {
    return texsprite_unpack_patch_layer_options(header.options);
}

// Weighted sums: of colour with the weight in w, and of the normal's x and y, their squares and the roughness.
struct TexspritePatchSum {
    float4 color;
    float4 maps;
};

TexspritePatchSum texsprite_new_patch_sum(float4 color, float4 maps) {
    TexspritePatchSum built;
    built.color = color;
    built.maps = maps;
    return built;
}

// One MIP level, whose texels are counted from the corner of one tile.
struct TexspritePatchLevel {
    // The address of its patch map in words, and of its patches' records in quads.
    uint map;
    uint records;
    // log2 of its width and height.
    int2 bits;
    int2 tile;
};

TexspritePatchLevel texsprite_new_patch_level(uint map, uint records, int2 bits, int2 tile) {
    TexspritePatchLevel built;
    built.map = map;
    built.records = records;
    built.bits = bits;
    built.tile = tile;
    return built;
}

TexspritePatchLevel texsprite_patch_level(TexspritePatchHeader header, uint level, int2 tile) {
    TexspritePatchLevelRecord record = texsprite_unpack_patch_level_record(texsprite_branchless_quad(header.tables / 4u + level));
    return texsprite_new_patch_level(header.tables + record.map, (header.tables + record.records) / 4u, int2(record.size_bits), tile);
}

// Where the sum over a texel's terms stands. A term is one occurrence of one patch.
struct TexspritePatchTerms {
    // One bit for each patch whose occurrences have all been added.
    uint2 done;
    // How far the next occurrence of the current patch is from its first, in texels.
    int2 further;
};

TexspritePatchTerms texsprite_new_patch_terms(uint2 done, int2 further) {
    TexspritePatchTerms built;
    built.done = done;
    built.further = further;
    return built;
}

static const TexspritePatchTerms TEXSPRITE_NO_TERMS = {(uint2)0u, (int2)0};

// The bits of the patches that meet a texel. Level 0 has the map of level 1.
uint2 texsprite_patch_bits(TexspritePatchHeader header, TexspritePatchLevel level, int2 at, const bool finest) {
    at = (at & (((int2)1 << level.bits) - 1)) >> int(finest);
    bool wide = texsprite_patch_options(header).wide_map;
    uint word = level.map + (uint(at.x | (at.y << (level.bits.x - int(finest)))) << uint(wide));
    uint4 quad = texsprite_branchless_quad(word / 4u);
    uint2 pair = TEXSPRITE_SELECT(quad.zw, quad.xy, (bool2)((word & 2u) == 0u));
    return uint2(TEXSPRITE_SELECT(pair.y, pair.x, (word & 1u) == 0u), TEXSPRITE_SELECT(0u, pair.y, wide));
}

// The paper's C(p), for one occurrence. It is an integer hash, which stored scenes depend on, so it must stay as it is.
uint texsprite_content(TexspritePatchHeader header, uint index, int2 occurrence) {
    uint hash = ((uint(occurrence.x) + header.seed) * 0x9e3779b1u) ^ ((uint(occurrence.y) * 64u + index) * 0x85ebca6bu);
    hash = (hash ^ (hash >> 15u)) * 0x2c1b3c6du;
    return (((hash ^ (hash << 13u)) >> 16u) * texsprite_patch_options(header).contents) >> 16u;
}

// Adds one stored texel. Its colour is the square roots of red, green and blue, and then the fraction of the texel that
// its patch covers. Its maps are the normal's x and y, the root of their mean square, and the roughness.
void texsprite_add_texel(TexspritePatchHeader header, uint index, float weight, inout TexspritePatchSum sum) {
    uint word = texsprite_branchless_word(header.colors + index);
    float3 roots = float3(int3(((uint3)word >> uint3(0u, 8u, 16u)) & 0xffu));
    weight *= float(int(word >> 24u));
    sum.color += float4(roots * roots * weight, weight);
    if (texsprite_has(TEXSPRITE_FEATURE_NORMALS | TEXSPRITE_FEATURE_ORM)) {
        float4 maps = float4(int4(((uint4)texsprite_branchless_word(header.maps + index) >> uint4(0u, 8u, 16u, 24u)) & 0xffu));
        sum.maps += float4(maps.xy, maps.z * maps.z, maps.w) * weight;
    }
}

// Adds one occurrence's part of a texel, which lies at `local` in the box of the patch's record. If the
// texel is not `covered`, it reads words that are always there, which is cheaper than a branch.
void texsprite_add_part(TexspritePatchHeader header, TexspritePatchLevel level, TexspritePatchRecord record, uint content, uint offset,
                        int2 at, int2 local, bool covered, const bool finest, float weight, inout TexspritePatchSum sum) {
    covered = all(bool3(covered, (uint2(local) < texsprite_pair(record.size))));
    uint index = texsprite_branchless_word(TEXSPRITE_SELECT(0u, header.tables + record.rows + uint(local.y), covered)) + uint(local.x);
    if (finest) {
        weight *= float(int((texsprite_branchless_word(TEXSPRITE_SELECT(0u, header.tables + index / 4u, covered)) >> (8u * (index & 3u))) & 0xffu)) / 255.0f;
        TexspriteContentOffset shift = texsprite_unpack_content_offset(offset);
        uint2 source = uint2((at + int2(int(shift.x), int(shift.y))) & (((int2)1 << level.bits) - 1));
        index = source.x | ((source.y | (shift.tile << uint(level.bits.y))) << uint(level.bits.x));
    }
    texsprite_add_texel(header, TEXSPRITE_SELECT(0u, index + content * record.content_stride, covered), TEXSPRITE_SELECT(0.0f, weight, covered), sum);
}

// Adds the next term of the texel `at`. With `pair`, it does the same for the texel at `at + step`, which mostly has the
// same terms. `finest` says that the level is 0. Returns true if that was the last term.
bool texsprite_add_term(TexspritePatchHeader header, TexspritePatchLevel level, int2 at, int2 step_, float2 weights,
                        const bool pair, const bool finest, inout TexspritePatchTerms terms, inout TexspritePatchSum sum) {
    uint2 first = texsprite_patch_bits(header, level, at, finest);
    uint2 second = (uint2)0u;
    if (pair) {
        second = texsprite_patch_bits(header, level, at + step_, finest);
    }
    uint2 remaining = (first | second) & ~terms.done;
    uint2 bit = (remaining & (0u - remaining)) & uint2(~0u, TEXSPRITE_SELECT(0u, ~0u, remaining.x == 0u));
    // The exponent of a power of two, which is cheaper than findLSB on a software driver.
    uint exponent = (asuint(float(int(bit.x | bit.y))) >> uint(TEXSPRITE_MANTISSA_BITS)) - uint(TEXSPRITE_EXPONENT_BIAS);
    uint index = (exponent & (TEXSPRITE_PATCHES_PER_WORD - 1u)) + TEXSPRITE_SELECT(TEXSPRITE_PATCHES_PER_WORD, 0u, bit.y == 0u);
    TexspritePatchRecord record = texsprite_unpack_patch_record(texsprite_branchless_quad(level.records + index));

    int2 sides = (int2)1 << level.bits;
    int2 from_box = at - int2(texsprite_pair(record.corner));
    int2 local = ((from_box + step_) & (sides - 1)) - step_ + terms.further;
    uint content = texsprite_content(header, index, level.tile + ((from_box - local) >> level.bits));
    uint offset = 0u;
    if (finest) {
        offset = texsprite_branchless_word(header.tables + header.offsets + index * texsprite_patch_options(header).contents + content);
    }
    texsprite_add_part(header, level, record, content, offset, at, local, any((first & bit) != (uint2)0u), finest, weights.x, sum);
    if (pair) {
        texsprite_add_part(header, level, record, content, offset, at + step_, local + step_, any((second & bit) != (uint2)0u), finest, weights.y, sum);
    }

    // A box that is larger than the tile, as at coarse levels, has the same texel in the next occurrence too.
    bool2 again = ((local + sides) < int2(texsprite_pair(record.size)));
    terms.further = TEXSPRITE_SELECT(int2(0, TEXSPRITE_SELECT(0, terms.further.y + sides.y, again.y)), terms.further + int2(sides.x, 0), again.xx);
    bool last = all(bool4(!again, (remaining == bit)));
    terms.done = TEXSPRITE_SELECT(TEXSPRITE_SELECT(terms.done | bit, terms.done, (bool2)any(again)), (uint2)0u, (bool2)last);
    return last;
}

#endif
