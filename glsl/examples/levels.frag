#version 450
// Shows the MIP level that a patch texture reads, with a hue for each, as the patch paper's Figure 5 does.
#include <texsprite/patches.glsl>
#include <texsprite/renderer.glsl>

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    float level = floor(texsprite_patch_lod(layer, point) + 0.5);
    vec3 hue = 0.5 + 0.45 * cos(vec3(0.0, 2.1, 4.2) - 0.75 * level);
    material.color = vec4(hue * hue, 1.0);
}
