#version 450
// The floor for a patch texture: its tile plainly repeated, under the same filter. The layer must have
// one patch with one content and no blending, so that each level is one dense rectangle.
#include <texsprite/exchange.glsl>

// Replaces the product's function, in the files that are included after it. A texel has only one term.
bool add_two_texels(TexspritePatchHeader header, TexspritePatchLevel level, ivec2 at, ivec2 step, vec2 weights,
                    const bool pair, const bool finest, inout TexspritePatchTerms terms, inout TexspritePatchSum sum) {
    uvec2 size = texsprite_pair(header.size);
    // Each level follows the one before, so its start needs no read. That holds down to a side of 1,
    // so the last levels of a tile that is not square show its neighbours' texels.
    uint first = finest ? 0u : (size.x * size.y - (1u << (level.bits.x + level.bits.y))) / 3u * 4u;
    ivec4 both = ivec4(at, at + step) & ((ivec2(1) << level.bits) - 1).xyxy;
    texsprite_add_texel(header, first + uint(both.x | both.y << level.bits.x), weights.x, sum);
    texsprite_add_texel(header, first + uint(both.z | both.w << level.bits.x), weights.y, sum);
    return true;
}

#define texsprite_add_term add_two_texels
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup(layer, point, material);
}
