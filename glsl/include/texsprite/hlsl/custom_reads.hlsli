// Generated from texsprite/custom_reads.glsl by `cargo run -p generate-shaders`. Do not edit.
// The functions of bound_reads.hlsli, through the host's two. store.hlsli includes it.
#ifndef TEXSPRITE_CUSTOM_READS_HLSLI
#define TEXSPRITE_CUSTOM_READS_HLSLI

uint texsprite_word(uint address) {
    return texsprite_custom_word(address);
}

uint4 texsprite_quad(uint address) {
    return texsprite_custom_quad(address);
}

uint2 texsprite_word_pair(uint address) {
    uint4 quad = texsprite_custom_quad(address / 2u);
    return TEXSPRITE_SELECT(quad.zw, quad.xy, (bool2)((address % 2u) == 0u));
}

TexspriteBlock texsprite_block(uint address) {
    uint first = TEXSPRITE_BLOCK_QUADS * address;
    uint4 quads[TEXSPRITE_BLOCK_QUADS] = {texsprite_quad(first), texsprite_quad(first + 1u), texsprite_quad(first + 2u), texsprite_quad(first + 3u)};
    return texsprite_new_block(quads);
}

uint texsprite_branchless_word(uint address) {
    return texsprite_custom_word(address);
}

uint4 texsprite_branchless_quad(uint address) {
    return texsprite_custom_quad(address);
}

#endif
