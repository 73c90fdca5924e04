// The sprites at a point, one by one from the top one down, for a host that shades them itself.
//
//     TexspriteSprites sprites = texsprite_sprites(layer, point);
//     TexspriteSprite sprite;
//     while (texsprite_next_sprite(sprites, sprite)) { ... texsprite_sprite_color(sprites, sprite) ... }
//
// custom.glsl says what a TexspriteSprite holds. The tree's MIP levels play no part.
#ifndef TEXSPRITE_ITERATE_GLSL
#define TEXSPRITE_ITERATE_GLSL

#include "maps.glsl"
#include "resolve.glsl"
#include "tree.glsl"

// Its members are internal.
struct TexspriteSprites {
    TexspriteLayer layer;
    TexspritePoint point;
    TexspriteLeaf leaf;
};

// A layer of another kind has no sprites.
TexspriteSprites texsprite_sprites(uint layer_index, TexspritePoint point) {
    TexspriteLayer layer = texsprite_layer(layer_index);
    bool shows = false;
    if (texsprite_unpack_header_prefix(texsprite_prefix(layer_index)).kind == TEXSPRITE_LAYER_KIND_SPRITES) {
        shows = texsprite_shows_on(layer, point.part);
    }
    // No position is inside a tree whose scale is 0.
    layer.scale = mix(0.0, layer.scale, shows);
    return TexspriteSprites(layer, texsprite_front_side(layer, point), texsprite_descend(layer, point.position, point.mask != 0u));
}

// Finds the next sprite that reaches the pixel. False when there is none.
bool texsprite_next_sprite(inout TexspriteSprites sprites, out TexspriteSprite sprite) {
    bool found = false;
    while (sprites.leaf.wanted != 0 && !found) {
        TexspriteHit hit = texsprite_project(sprites.layer, texsprite_next_slot(sprites.leaf), sprites.point, texsprite_pixel_radius(sprites.point));
        if (hit.slot != TEXSPRITE_MISSED) {
            found = texsprite_resolve(sprites.layer, sprites.point, hit, sprite);
        }
    }
    return found;
}

// The sprite's filtered, premultiplied colour, with its tint and coverage in it. Change the sprite's
// `at` first, to sample the pattern elsewhere.
vec4 texsprite_sprite_color(TexspriteSprites sprites, TexspriteSprite sprite) {
    uint address = texsprite_first_image(sprites.layer, sprite);
    TexspriteImageRecord image = texsprite_image(address);
    TexspriteFootprint footprint = texsprite_pattern_footprint(sprite, sprite.at, 1.0);
    texsprite_apply_parallax(sprites.layer, address, image, sprite, footprint);
    vec4 texel = texsprite_color_texel(sprites.layer, address, image, footprint);
    return texel * sprite.tint * (sprite.coverage * texsprite_strength(image));
}

#endif
