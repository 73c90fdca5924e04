// Equation 2 of the patch paper: a texel of any MIP level is the sum of the prefiltered contents that
// the patch map has there. src/patches/atlas.rs describes the words.
#ifndef TEXSPRITE_EXCHANGE_GLSL
#define TEXSPRITE_EXCHANGE_GLSL

#include "numbers.glsl"
#include "store.glsl"
#include "abi/patches.glsl"

TexspritePatchHeader texsprite_patch_header(uint layer_index) {
    return texsprite_unpack_patch_header(texsprite_branchless_block(texsprite_keep_version(layer_index)).quads);
}

TexspritePatchLayerOptions texsprite_patch_options(TexspritePatchHeader header) {
    return texsprite_unpack_patch_layer_options(header.options);
}

// Weighted sums: of colour with the weight in w, and of the normal's x and y, their squares and the roughness.
struct TexspritePatchSum {
    vec4 color;
    vec4 maps;
};

// One MIP level, whose texels are counted from the corner of one tile.
struct TexspritePatchLevel {
    // The address of its patch map in words, and of its patches' records in quads.
    uint map;
    uint records;
    // log2 of its width and height.
    ivec2 bits;
    ivec2 tile;
};

TexspritePatchLevel texsprite_patch_level(TexspritePatchHeader header, uint level, ivec2 tile) {
    TexspritePatchLevelRecord record = texsprite_unpack_patch_level_record(texsprite_branchless_quad(header.tables / 4u + level));
    return TexspritePatchLevel(header.tables + record.map, (header.tables + record.records) / 4u, ivec2(record.size_bits), tile);
}

// Where the sum over a texel's terms stands. A term is one occurrence of one patch.
struct TexspritePatchTerms {
    // One bit for each patch whose occurrences have all been added.
    uvec2 done;
    // How far the next occurrence of the current patch is from its first, in texels.
    ivec2 further;
};

const TexspritePatchTerms TEXSPRITE_NO_TERMS = TexspritePatchTerms(uvec2(0u), ivec2(0));

// The bits of the patches that meet a texel. Level 0 has the map of level 1.
uvec2 texsprite_patch_bits(TexspritePatchHeader header, TexspritePatchLevel level, ivec2 at, const bool finest) {
    at = (at & ((ivec2(1) << level.bits) - 1)) >> int(finest);
    bool wide = texsprite_patch_options(header).wide_map;
    uint word = level.map + (uint(at.x | at.y << (level.bits.x - int(finest))) << uint(wide));
    uvec4 quad = texsprite_branchless_quad(word / 4u);
    uvec2 pair = mix(quad.zw, quad.xy, bvec2((word & 2u) == 0u));
    return uvec2(mix(pair.y, pair.x, (word & 1u) == 0u), mix(0u, pair.y, wide));
}

// The paper's C(p), for one occurrence. It is an integer hash, which stored scenes depend on, so it must stay as it is.
uint texsprite_content(TexspritePatchHeader header, uint index, ivec2 occurrence) {
    uint hash = (uint(occurrence.x) + header.seed) * 0x9e3779b1u ^ (uint(occurrence.y) * 64u + index) * 0x85ebca6bu;
    hash = (hash ^ hash >> 15) * 0x2c1b3c6du;
    return ((hash ^ hash << 13) >> 16) * texsprite_patch_options(header).contents >> 16;
}

// Adds one stored texel. Its colour is the square roots of red, green and blue, and then the fraction of the texel that
// its patch covers. Its maps are the normal's x and y, the root of their mean square, and the roughness.
void texsprite_add_texel(TexspritePatchHeader header, uint index, float weight, inout TexspritePatchSum sum) {
    uint word = texsprite_branchless_word(header.colors + index);
    vec3 roots = vec3(ivec3(uvec3(word) >> uvec3(0u, 8u, 16u) & 0xffu));
    weight *= float(int(word >> 24));
    sum.color += vec4(roots * roots * weight, weight);
    if (texsprite_has(TEXSPRITE_FEATURE_NORMALS | TEXSPRITE_FEATURE_ORM)) {
        vec4 maps = vec4(ivec4(uvec4(texsprite_branchless_word(header.maps + index)) >> uvec4(0u, 8u, 16u, 24u) & 0xffu));
        sum.maps += vec4(maps.xy, maps.z * maps.z, maps.w) * weight;
    }
}

// Adds one occurrence's part of a texel, which lies at `local` in the box of the patch's record. If the
// texel is not `covered`, it reads words that are always there, which is cheaper than a branch.
void texsprite_add_part(TexspritePatchHeader header, TexspritePatchLevel level, TexspritePatchRecord record, uint content, uint offset,
                        ivec2 at, ivec2 local, bool covered, const bool finest, float weight, inout TexspritePatchSum sum) {
    covered = all(bvec3(covered, lessThan(uvec2(local), texsprite_pair(record.size))));
    uint index = texsprite_branchless_word(mix(0u, header.tables + record.rows + uint(local.y), covered)) + uint(local.x);
    if (finest) {
        weight *= float(int((texsprite_branchless_word(mix(0u, header.tables + index / 4u, covered)) >> 8u * (index & 3u)) & 0xffu)) / 255.0;
        TexspriteContentOffset shift = texsprite_unpack_content_offset(offset);
        uvec2 source = uvec2((at + ivec2(shift.x, shift.y)) & ((ivec2(1) << level.bits) - 1));
        index = source.x | (source.y | shift.tile << level.bits.y) << level.bits.x;
    }
    texsprite_add_texel(header, mix(0u, index + content * record.content_stride, covered), mix(0.0, weight, covered), sum);
}

// Adds the next term of the texel `at`. With `pair`, it does the same for the texel at `at + step`, which mostly has the
// same terms. `finest` says that the level is 0. Returns true if that was the last term.
bool texsprite_add_term(TexspritePatchHeader header, TexspritePatchLevel level, ivec2 at, ivec2 step, vec2 weights,
                        const bool pair, const bool finest, inout TexspritePatchTerms terms, inout TexspritePatchSum sum) {
    uvec2 first = texsprite_patch_bits(header, level, at, finest);
    uvec2 second = uvec2(0u);
    if (pair) {
        second = texsprite_patch_bits(header, level, at + step, finest);
    }
    uvec2 remaining = (first | second) & ~terms.done;
    uvec2 bit = remaining & -remaining & uvec2(~0u, mix(0u, ~0u, remaining.x == 0u));
    // The exponent of a power of two, which is cheaper than findLSB on a software driver.
    uint exponent = (floatBitsToUint(float(int(bit.x | bit.y))) >> TEXSPRITE_MANTISSA_BITS) - uint(TEXSPRITE_EXPONENT_BIAS);
    uint index = (exponent & (TEXSPRITE_PATCHES_PER_WORD - 1u)) + mix(TEXSPRITE_PATCHES_PER_WORD, 0u, bit.y == 0u);
    TexspritePatchRecord record = texsprite_unpack_patch_record(texsprite_branchless_quad(level.records + index));

    ivec2 sides = ivec2(1) << level.bits;
    ivec2 from_box = at - ivec2(texsprite_pair(record.corner));
    ivec2 local = ((from_box + step) & (sides - 1)) - step + terms.further;
    uint content = texsprite_content(header, index, level.tile + ((from_box - local) >> level.bits));
    uint offset = 0u;
    if (finest) {
        offset = texsprite_branchless_word(header.tables + header.offsets + index * texsprite_patch_options(header).contents + content);
    }
    texsprite_add_part(header, level, record, content, offset, at, local, (first & bit) != uvec2(0u), finest, weights.x, sum);
    if (pair) {
        texsprite_add_part(header, level, record, content, offset, at + step, local + step, (second & bit) != uvec2(0u), finest, weights.y, sum);
    }

    // A box that is larger than the tile, as at coarse levels, has the same texel in the next occurrence too.
    bvec2 again = lessThan(local + sides, ivec2(texsprite_pair(record.size)));
    terms.further = mix(ivec2(0, mix(0, terms.further.y + sides.y, again.y)), terms.further + ivec2(sides.x, 0), again.xx);
    bool last = all(bvec4(not(again), equal(remaining, bit)));
    terms.done = mix(mix(terms.done | bit, terms.done, bvec2(any(again))), uvec2(0u), bvec2(last));
    return last;
}

#endif
