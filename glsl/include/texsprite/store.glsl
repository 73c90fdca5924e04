// The descriptor set of a gpu::Store, and reads of its buffer. An address counts words of 4 bytes, quads of 16 or
// blocks of 64.
#ifndef TEXSPRITE_STORE_GLSL
#define TEXSPRITE_STORE_GLSL

#include "abi/store.glsl"
#include "abi/version.glsl"

#ifndef TEXSPRITE_SET
#define TEXSPRITE_SET 0
#endif

// The first of the lookup's bindings. Define it only for a descriptor set of your own: see Store::layout_bindings.
#ifndef TEXSPRITE_BINDING
#define TEXSPRITE_BINDING 0
#endif

// Whether the shader has code for any of these features. It is a function, because spirv-opt does not fold a
// constant that is derived from a specialization constant.
bool texsprite_has(uint features) {
    return (TEXSPRITE_FEATURES & features) != 0u;
}

bool texsprite_has_kind(uint kind) {
    return texsprite_has(1u << TEXSPRITE_FIRST_KIND_BIT << kind);
}

// Whether a header with this prefix is of a kind, and the shader has code for that kind.
bool texsprite_is(uint prefix, uint kind) {
    return texsprite_has_kind(kind) && texsprite_unpack_header_prefix(prefix).kind == kind;
}

struct TexspriteBlock {
    uvec4 quads[TEXSPRITE_BLOCK_QUADS];
};

#define TEXSPRITE_SLOT(offset) set = TEXSPRITE_SET, binding = TEXSPRITE_BINDING + offset
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE), std430) readonly buffer TexspriteWords { uint texsprite_words[]; };
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE), std430) readonly buffer TexspriteWordPairs { uvec2 texsprite_word_pairs[]; };
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE), std430) readonly buffer TexspriteQuads { uvec4 texsprite_quads[]; };
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE), std430) readonly buffer TexspriteBlocks { TexspriteBlock texsprite_blocks[]; };
// The same buffer again, for drivers that fetch texels faster than they read storage.
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_WORD_TEXELS)) uniform usamplerBuffer texsprite_word_texels;
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_QUAD_TEXELS)) uniform usamplerBuffer texsprite_quad_texels;
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_ATLAS)) uniform sampler2DArray texsprite_atlas;

uint texsprite_word(uint address) {
    return TEXSPRITE_TEXEL_READS ? texelFetch(texsprite_word_texels, int(address)).x : texsprite_words[address];
}

uvec4 texsprite_quad(uint address) {
    return TEXSPRITE_TEXEL_READS ? texelFetch(texsprite_quad_texels, int(address)) : texsprite_quads[address];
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
    return TexspriteBlock(uvec4[](texelFetch(texsprite_quad_texels, first), texelFetch(texsprite_quad_texels, first + 1),
                                  texelFetch(texsprite_quad_texels, first + 2), texelFetch(texsprite_quad_texels, first + 3)));
}

// The same reads without a branch, for code that makes many in a row: SwiftShader's compile time doubles with each
// branch in a row. Drivers remove the read that is not chosen.
//
// Do not use them after a loop that only tests at its bottom. SwiftShader loses the result for a pixel that leaves such
// a loop before its neighbours.
uint texsprite_branchless_word(uint address) {
    uint texel = texelFetch(texsprite_word_texels, mix(0, int(address), TEXSPRITE_TEXEL_READS)).x;
    uint stored = texsprite_words[mix(address, 0u, TEXSPRITE_TEXEL_READS)];
    return mix(stored, texel, TEXSPRITE_TEXEL_READS);
}

uvec4 texsprite_branchless_quad(uint address) {
    uvec4 texel = texelFetch(texsprite_quad_texels, mix(0, int(address), TEXSPRITE_TEXEL_READS));
    uvec4 stored = texsprite_quads[mix(address, 0u, TEXSPRITE_TEXEL_READS)];
    return mix(stored, texel, bvec4(TEXSPRITE_TEXEL_READS));
}

TexspriteBlock texsprite_branchless_block(uint address) {
    uint first = TEXSPRITE_BLOCK_QUADS * address;
    return TexspriteBlock(uvec4[](texsprite_branchless_quad(first), texsprite_branchless_quad(first + 1u),
                                  texsprite_branchless_quad(first + 2u), texsprite_branchless_quad(first + 3u)));
}

#endif
