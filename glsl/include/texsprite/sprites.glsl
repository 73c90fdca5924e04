// The sprite lookup: the one file that a host's shader includes.
//
//     TexspritePoint point = texsprite_point(rest, dFdx(rest), dFdy(rest), rest_normal);
//     TexspriteMaterial material = texsprite_material(base_color);
//     texsprite_lookup(layer, point, material);   // once for each layer, from the bottom one up
//
// It takes no derivatives itself, so it may be called in a branch, or from a compute shader.
// Its interface is what this comment shows, and TEXSPRITE_SET. The rest may change.
#ifndef TEXSPRITE_SPRITES_GLSL
#define TEXSPRITE_SPRITES_GLSL

#include "blend.glsl"
#include "tree.glsl"

// A place in a leaf vector.
struct TexspriteCursor {
    uint next;
    bool more;
};

// Moves on to the next sprite that shows at `point`.
bool texsprite_find(TexspriteLayer layer, TexspritePoint point, inout TexspriteCursor cursor, out TexspriteHit hit) {
    bool found = false;
    if (cursor.more) {
        do {
            uint entry = texsprite_word(cursor.next++);
            cursor.more = entry < TEXSPRITE_LAST;
            found = texsprite_project(layer, entry & ~TEXSPRITE_LAST, point, hit);
        } while (!found && cursor.more);
    }
    return found;
}

// Applies the layer with the given index (LayerId::index) to `material`.
void texsprite_lookup(uint layer_index, TexspritePoint point, inout TexspriteMaterial material) {
    TexspriteLayer layer = texsprite_layer(layer_index);
    TexspriteCursor cursor;
    cursor.more = texsprite_descend(layer, point.position, cursor.next);

    // Searching is a loop of its own, so that neighbouring pixels sample together even when their
    // sprites are at different places in the vector. Loops test at the bottom, because software
    // drivers run a body to its end once more after a test at the top has failed.
    TexspriteBlender blender = texsprite_begin();
    TexspriteHit hit;
    if (texsprite_find(layer, point, cursor, hit)) {
        do {
            texsprite_blend(layer, hit, blender);
            cursor.more = cursor.more && !texsprite_opaque(blender);
        } while (texsprite_find(layer, point, cursor, hit));
    }
    texsprite_end(layer, blender, material);
}

#endif
