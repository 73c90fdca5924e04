#version 450
// The renderer with a surface cache. Its first layer stands for all that the cache holds.
#define TEXSPRITE_CACHE_SET TEXSPRITE_HOOK_SET
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>
#include <texsprite/cache.glsl>

bool is_first = true;

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    if (is_first) {
        texsprite_lookup_cached(layer, point, material);
    } else if (TEXSPRITE_LAYER_COUNT > 1u) {
        texsprite_lookup(layer, point, material);
    }
    is_first = false;
}
