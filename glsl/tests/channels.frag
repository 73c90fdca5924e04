#version 450
// Shows one channel of the material as its colour. The background's blue says which.
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    texsprite_lookup(layer, point, material);
    vec3 channels[5] = {material.color.rgb, 0.5 + 0.5 * material.gradient,
                        vec3(material.occlusion, material.roughness, material.metalness), material.emission / 4.0,
                        vec3(texsprite_roughness(material))};
    material.color = vec4(channels[int(texsprite_frame.background.b)], 1.0);
}
