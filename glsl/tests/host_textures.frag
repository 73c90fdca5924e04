#version 450
// The renderer, with textures of 32 by 32 texels that are computed, and filtered as a sampler with repeating would.
// tests/suite/host_textures.rs has the same texels.
#define TEXSPRITE_CUSTOM_TEXTURES
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>

const int SIDE = 32;

// Each level has the values of its texels' top left corners, which are means for all that the tests show from afar.
vec4 texel(uint number, ivec2 at, int level) {
    at = (at << level) & (SIDE - 1);
    bool is_inside = all(lessThan(abs(2 * at - (SIDE - 1)), ivec2(SIDE / 2)));
    vec4 texels[5] = {mix(vec4(0.0, 1.0, 0.0, 0.0), vec4(1.0, 0.0, 0.0, 1.0), bvec4(is_inside)),
                      vec4(greaterThanEqual(at, ivec2(SIDE / 2)), 1.0, 1.0), vec4(180.0, 100.0, 235.0, 255.0) / 255.0,
                      vec4(0.2, 0.6, 1.0, 1.0), vec4(float(level) / 5.0, 0.0, 0.0, 1.0)};
    return texels[number];
}

vec4 texsprite_custom_texture(uint number, vec2 uv, vec2 dx, vec2 dy) {
    int level = clamp(int(log2(max(length(dx), length(dy)) * float(SIDE)) + 0.5), 0, 5);
    vec2 at = uv * float(SIDE >> level) - 0.5;
    ivec2 low = ivec2(floor(at));
    return mix(mix(texel(number, low, level), texel(number, low + ivec2(1, 0), level), fract(at.x)),
               mix(texel(number, low + ivec2(0, 1), level), texel(number, low + 1, level), fract(at.x)), fract(at.y));
}

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup(layer, point, material);
}
