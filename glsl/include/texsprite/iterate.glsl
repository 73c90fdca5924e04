// The sprites at a point, one by one from the top one down, for a host that shades them itself.
//
//     TexspriteSprites sprites = texsprite_sprites(layer, point);
//     TexspriteSprite sprite;
//     while (texsprite_next_sprite(sprites, sprite)) { ... texsprite_sprite_color(sprites, sprite) ... }
//
// custom.glsl says what a TexspriteSprite holds. The tree's MIP levels play no part.
#ifndef TEXSPRITE_ITERATE_GLSL
#define TEXSPRITE_ITERATE_GLSL

#include "ink.glsl"
#include "resolve.glsl"
#include "tree.glsl"

// Its members are internal.
struct TexspriteSprites {
    TexspriteLayer layer;
    TexspritePoint point;
    uint next;
    bool more;
};

// A layer of another kind has no sprites.
TexspriteSprites texsprite_sprites(uint layer_index, TexspritePoint point) {
    TexspriteLayer layer = texsprite_layer(layer_index);
    // No position is inside a tree whose scale is 0.
    bool holds_sprites = texsprite_unpack_header_prefix(texsprite_prefix(layer_index)).kind == TEXSPRITE_LAYER_KIND_SPRITES;
    layer.scale = mix(0.0, layer.scale, holds_sprites);
    TexspriteSprites sprites = TexspriteSprites(layer, texsprite_front_side(layer, point), 0u, false);
    sprites.more = texsprite_descend(sprites.layer, point.position, sprites.next) && point.mask != 0u;
    return sprites;
}

// Finds the next sprite that reaches the pixel. False when there is none.
bool texsprite_next_sprite(inout TexspriteSprites sprites, out TexspriteSprite sprite) {
    bool found = false;
    while (sprites.more && !found) {
        uint entry = texsprite_word(sprites.next++);
        sprites.more = entry < TEXSPRITE_LAST_ENTRY;
        TexspriteHit hit;
        found = texsprite_project(sprites.layer, entry & ~TEXSPRITE_LAST_ENTRY, sprites.point, hit)
            && texsprite_resolve(sprites.layer, sprites.point, hit, sprite);
    }
    return found;
}

// The sprite's filtered, premultiplied colour, with its tint and coverage in it. Change the sprite's
// `at` first, to sample the pattern elsewhere.
vec4 texsprite_sprite_color(TexspriteSprites sprites, TexspriteSprite sprite) {
    TexspriteImageRecord pattern = texsprite_read_image_record(texsprite_first_image(sprites.layer, sprite));
    vec4 texel = texsprite_texel(sprites.layer, sprite, pattern, sprite.at, 1.0);
    return texel * sprite.tint * (sprite.coverage * texsprite_strength(pattern));
}

#endif
