#version 450
// The floor for a patch texture: its tile plainly repeated, under the same filter. The layer must have
// one patch with one content and no blending, so that each level is one dense rectangle.
#define TEXSPRITE_OWN_COLUMNS
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>

bool texsprite_add_column(TexspritePatchHeader header, TexspritePatchLevel level, ivec2 at, ivec2 step, vec2 weights,
                          const bool finest, inout TexspritePatchTerms terms, inout TexspritePatchSum sum) {
    // Each level follows the one before, so its start needs no read. That holds down to a side of 1,
    // so the last levels of a tile that is not square show its neighbours' texels.
    uint first = finest ? 0u : ((header.size & 0xffffu) * (header.size >> 16) - (1u << (level.bits.x + level.bits.y))) / 3u * 4u;
    ivec4 both = ivec4(at, at + step) & ((ivec2(1) << level.bits) - 1).xyxy;
    texsprite_add_texel(header, first + uint(both.x | both.y << level.bits.x), weights.x, sum);
    texsprite_add_texel(header, first + uint(both.z | both.w << level.bits.x), weights.y, sum);
    return true;
}

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup(layer, point, material);
}
