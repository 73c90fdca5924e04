// The functions of bound_reads.glsl, through the host's two. store.glsl includes it.
#ifndef TEXSPRITE_CUSTOM_READS_GLSL
#define TEXSPRITE_CUSTOM_READS_GLSL

uint texsprite_word(uint address) {
    return texsprite_custom_word(address);
}

uvec4 texsprite_quad(uint address) {
    return texsprite_custom_quad(address);
}

uvec2 texsprite_word_pair(uint address) {
    uvec4 quad = texsprite_custom_quad(address / 2u);
    return mix(quad.zw, quad.xy, bvec2(address % 2u == 0u));
}

TexspriteBlock texsprite_block(uint address) {
    uint first = TEXSPRITE_BLOCK_QUADS * address;
    uvec4 quads[TEXSPRITE_BLOCK_QUADS] = {texsprite_quad(first), texsprite_quad(first + 1u), texsprite_quad(first + 2u), texsprite_quad(first + 3u)};
    return TexspriteBlock(quads);
}

uint texsprite_branchless_word(uint address) {
    return texsprite_custom_word(address);
}

uvec4 texsprite_branchless_quad(uint address) {
    return texsprite_custom_quad(address);
}

#endif
