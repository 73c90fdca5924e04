// Reads of the store's buffer through its descriptors. store.glsl includes it.
#ifndef TEXSPRITE_BOUND_READS_GLSL
#define TEXSPRITE_BOUND_READS_GLSL

layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE), std430) readonly buffer TexspriteWords { uint texsprite_words[]; };
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE), std430) readonly buffer TexspriteWordPairs { uvec2 texsprite_word_pairs[]; };
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE), std430) readonly buffer TexspriteQuads { uvec4 texsprite_quads[]; };
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE), std430) readonly buffer TexspriteBlocks { TexspriteBlock texsprite_blocks[]; };
// The same buffer again, for drivers that fetch texels faster than they read storage.
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_WORD_TEXELS)) uniform usamplerBuffer texsprite_word_texels;
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_QUAD_TEXELS)) uniform usamplerBuffer texsprite_quad_texels;

// It has no branch, for the sake of texsprite_branchless_word.
uint texsprite_word_texel(uint address) {
    uint word = texelFetch(texsprite_word_texels, mix(int(address), 0, TEXSPRITE_QUAD_TEXEL_READS)).x;
    uvec4 quad = texelFetch(texsprite_quad_texels, mix(0, int(address / 4u), TEXSPRITE_QUAD_TEXEL_READS));
    uvec2 pair = mix(quad.zw, quad.xy, bvec2((address & 2u) == 0u));
    return mix(word, mix(pair.y, pair.x, (address & 1u) == 0u), TEXSPRITE_QUAD_TEXEL_READS);
}

uint texsprite_word(uint address) {
    uint word;
    if (TEXSPRITE_TEXEL_READS) {
        word = texsprite_word_texel(address);
    } else {
        word = texsprite_words[address];
    }
    return word;
}

uvec4 texsprite_quad(uint address) {
    uvec4 quad;
    if (TEXSPRITE_TEXEL_READS) {
        quad = texelFetch(texsprite_quad_texels, int(address));
    } else {
        quad = texsprite_quads[address];
    }
    return quad;
}

// `address` counts pairs.
uvec2 texsprite_word_pair(uint address) {
    uvec2 pair;
    if (TEXSPRITE_TEXEL_READS) {
        uvec4 quad = texelFetch(texsprite_quad_texels, int(address / 2u));
        pair = mix(quad.zw, quad.xy, bvec2(address % 2u == 0u));
    } else {
        pair = texsprite_word_pairs[address];
    }
    return pair;
}

TexspriteBlock texsprite_block(uint address) {
    if (!TEXSPRITE_TEXEL_READS) {
        return texsprite_blocks[address];
    }
    int first = int(TEXSPRITE_BLOCK_QUADS * address);
    uvec4 quads[TEXSPRITE_BLOCK_QUADS] = {texelFetch(texsprite_quad_texels, first), texelFetch(texsprite_quad_texels, first + 1),
                                          texelFetch(texsprite_quad_texels, first + 2), texelFetch(texsprite_quad_texels, first + 3)};
    return TexspriteBlock(quads);
}

// The same reads without a branch, for code that makes many in a row: SwiftShader's compile time doubles with each
// branch in a row. Drivers remove the read that is not chosen.
//
// Do not use them after a loop that only tests at its bottom. SwiftShader loses the result for a pixel that leaves such
// a loop before its neighbours.
uint texsprite_branchless_word(uint address) {
    uint texel = texsprite_word_texel(mix(0u, address, TEXSPRITE_TEXEL_READS));
    uint stored = texsprite_words[mix(address, 0u, TEXSPRITE_TEXEL_READS)];
    return mix(stored, texel, TEXSPRITE_TEXEL_READS);
}

uvec4 texsprite_branchless_quad(uint address) {
    uvec4 texel = texelFetch(texsprite_quad_texels, mix(0, int(address), TEXSPRITE_TEXEL_READS));
    uvec4 stored = texsprite_quads[mix(address, 0u, TEXSPRITE_TEXEL_READS)];
    return mix(stored, texel, bvec4(TEXSPRITE_TEXEL_READS));
}

#endif
