// Generated from texsprite/bound_reads.glsl by `cargo run -p generate-shaders`. Do not edit.
// Reads of the store's buffer through its descriptors. store.hlsli includes it.
#ifndef TEXSPRITE_BOUND_READS_HLSLI
#define TEXSPRITE_BOUND_READS_HLSLI

[[TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE)]] StructuredBuffer<uint> texsprite_words;
[[TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE)]] StructuredBuffer<uint2> texsprite_word_pairs;
[[TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE)]] StructuredBuffer<uint4> texsprite_quads;
[[TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE)]] StructuredBuffer<TexspriteBlock> texsprite_blocks;
// The same buffer again, for drivers that fetch texels faster than they read storage.
[[TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_WORD_TEXELS)]] Buffer<uint> texsprite_word_texels;
[[TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_QUAD_TEXELS)]] Buffer<uint4> texsprite_quad_texels;

// It has no branch, for the sake of texsprite_branchless_word.
uint texsprite_word_texel(uint address) {
    uint word = texsprite_word_texels.Load(TEXSPRITE_SELECT(int(address), 0, texsprite_specialized(TEXSPRITE_QUAD_TEXEL_READS))).x;
    uint4 quad = texsprite_quad_texels.Load(TEXSPRITE_SELECT(0, int(address / 4u), texsprite_specialized(TEXSPRITE_QUAD_TEXEL_READS)));
    uint2 pair = TEXSPRITE_SELECT(quad.zw, quad.xy, (bool2)((address & 2u) == 0u));
    return TEXSPRITE_SELECT(word, TEXSPRITE_SELECT(pair.y, pair.x, (address & 1u) == 0u), texsprite_specialized(TEXSPRITE_QUAD_TEXEL_READS));
}

uint texsprite_word(uint address) {
    uint word;
    if (texsprite_specialized(TEXSPRITE_TEXEL_READS)) {
        word = texsprite_word_texel(address);
    } else {
        word = texsprite_words[address];
    }
    return word;
}

uint4 texsprite_quad(uint address) {
    uint4 quad;
    if (texsprite_specialized(TEXSPRITE_TEXEL_READS)) {
        quad = texsprite_quad_texels.Load(int(address));
    } else {
        quad = texsprite_quads[address];
    }
    return quad;
}

// `address` counts pairs.
uint2 texsprite_word_pair(uint address) {
    uint2 pair;
    if (texsprite_specialized(TEXSPRITE_TEXEL_READS)) {
        uint4 quad = texsprite_quad_texels.Load(int(address / 2u));
        pair = TEXSPRITE_SELECT(quad.zw, quad.xy, (bool2)((address % 2u) == 0u));
    } else {
        pair = texsprite_word_pairs[address];
    }
    return pair;
}

TexspriteBlock texsprite_block(uint address) {
    if (!texsprite_specialized(TEXSPRITE_TEXEL_READS)) {
        return texsprite_blocks[address];
    }
    int first = int(TEXSPRITE_BLOCK_QUADS * address);
    uint4 quads[TEXSPRITE_BLOCK_QUADS] = {texsprite_quad_texels.Load(first), texsprite_quad_texels.Load(first + 1),
                                          texsprite_quad_texels.Load(first + 2), texsprite_quad_texels.Load(first + 3)};
    return texsprite_new_block(quads);
}

// The same reads without a branch, for code that makes many in a row: SwiftShader's compile time doubles with each
// branch in a row. Drivers remove the read that is not chosen.
//
// Do not use them after a loop that only tests at its bottom. SwiftShader loses the result for a pixel that leaves such
// a loop before its neighbours.
uint texsprite_branchless_word(uint address) {
    uint texel = texsprite_word_texel(TEXSPRITE_SELECT(0u, address, texsprite_specialized(TEXSPRITE_TEXEL_READS)));
    uint stored = texsprite_words[TEXSPRITE_SELECT(address, 0u, texsprite_specialized(TEXSPRITE_TEXEL_READS))];
    return TEXSPRITE_SELECT(stored, texel, texsprite_specialized(TEXSPRITE_TEXEL_READS));
}

uint4 texsprite_branchless_quad(uint address) {
    uint4 texel = texsprite_quad_texels.Load(TEXSPRITE_SELECT(0, int(address), texsprite_specialized(TEXSPRITE_TEXEL_READS)));
    uint4 stored = texsprite_quads[TEXSPRITE_SELECT(address, 0u, texsprite_specialized(TEXSPRITE_TEXEL_READS))];
    return TEXSPRITE_SELECT(stored, texel, (bool4)texsprite_specialized(TEXSPRITE_TEXEL_READS));
}

#endif
