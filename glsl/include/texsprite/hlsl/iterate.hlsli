// Generated from texsprite/iterate.glsl by `cargo run -p generate-shaders`. Do not edit.
// The sprites at a point, one by one from the top one down, for a host that shades them itself.
//
//     TexspriteSprites sprites = texsprite_sprites(layer, point_);
//     TexspriteSprite sprite;
//     while (texsprite_next_sprite(sprites, sprite)) { ... texsprite_sprite_color(sprites, sprite) ... }
//
// custom.hlsli says what a TexspriteSprite holds. The tree's MIP levels play no part.
#ifndef TEXSPRITE_ITERATE_HLSLI
#define TEXSPRITE_ITERATE_HLSLI

#include "maps.hlsli"
#include "resolve.hlsli"
#include "tree.hlsli"

// Its members are internal.
struct TexspriteSprites {
    TexspriteLayer layer;
    TexspritePoint point_;
    TexspriteLeaf leaf;
};

TexspriteSprites texsprite_new_sprites(TexspriteLayer layer, TexspritePoint point_, TexspriteLeaf leaf) {
    TexspriteSprites built;
    built.layer = layer;
    built.point_ = point_;
    built.leaf = leaf;
    return built;
}

// A layer of another kind has no sprites.
TexspriteSprites texsprite_sprites(uint layer_index, TexspritePoint point_) {
    TexspriteLayer layer = texsprite_layer(layer_index);
    bool shows = false;
    if (texsprite_unpack_header_prefix(texsprite_prefix(layer_index)).kind == TEXSPRITE_LAYER_KIND_SPRITES) {
        shows = texsprite_shows_on(layer, point_.part);
    }
    // No position is inside a tree whose scale is 0.
    layer.scale = TEXSPRITE_SELECT(0.0f, layer.scale, shows);
    return texsprite_new_sprites(layer, texsprite_front_side(layer, point_), texsprite_descend(layer, point_.position, point_.mask != 0u));
}

// Finds the next sprite that reaches the pixel. False when there is none.
bool texsprite_next_sprite(inout TexspriteSprites sprites, out TexspriteSprite sprite) {
    bool found = false;
    while ((sprites.leaf.wanted != 0) && !found) {
        TexspriteHit hit = texsprite_project(sprites.layer, texsprite_next_slot(sprites.leaf), sprites.point_, texsprite_pixel_radius(sprites.point_));
        if (hit.slot != TEXSPRITE_MISSED) {
            found = texsprite_resolve(sprites.layer, sprites.point_, hit, sprite);
        }
    }
    return found;
}

// The sprite's filtered, premultiplied colour, with its tint and coverage in it. Change the sprite's
// `at` first, to sample the pattern elsewhere.
float4 texsprite_sprite_color(TexspriteSprites sprites, TexspriteSprite sprite) {
    uint address = texsprite_first_image(sprites.layer, sprite);
    TexspriteImageRecord image = texsprite_image(address);
    TexspriteFootprint footprint = texsprite_pattern_footprint(sprite, sprite.at, 1.0f);
    texsprite_apply_parallax(sprites.layer, address, image, sprite, footprint);
    float4 texel = texsprite_color_texel(sprites.layer, address, image, footprint);
    return texel * sprite.tint * (sprite.coverage * texsprite_strength(image));
}

#endif
