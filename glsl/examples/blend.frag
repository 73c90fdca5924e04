#version 450
// A blend operator of the host's own: exclusion. Where two sprites overlap, they cancel.
#define TEXSPRITE_CUSTOM_BLEND
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>

vec3 exclusion(vec3 a, vec3 b) {
    return a + b - 2.0 * a * b;
}

bool texsprite_custom_blend(inout mat4 state, TexspriteSprite sprite, vec4 color) {
    state[0].rgb = exclusion(state[0].rgb, color.rgb);
    // Sprites with the tag 1 hide all that are below them.
    return sprite.tag != 1u || color.a < 0.5;
}

void texsprite_custom_apply(mat4 state, inout TexspriteMaterial material) {
    material.color.rgb = exclusion(material.color.rgb, state[0].rgb);
}

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup(layer, point, material);
}
