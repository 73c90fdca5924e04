#version 450
// A host that shades sprites itself: each is a target with as many rings as its tag says, drawn
// from its coordinates, and smoothed by their gradients.
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    TexspriteSprites sprites = texsprite_sprites(layer, point);
    TexspriteSprite sprite;
    vec4 sum = vec4(0.0);
    while (texsprite_next_sprite(sprites, sprite)) {
        float radius = length(sprite.at.xy);
        vec2 outward = sprite.at.xy / max(radius, 1e-6);
        float pixel = max(length(vec2(dot(outward, sprite.dx.xy), dot(outward, sprite.dy.xy))), 1e-6);

        float rings = max(float(sprite.tag), 1.0);
        float from_edge = (0.25 - abs(fract(radius * rings) - 0.5)) / rings;
        vec4 color = texsprite_sprite_color(sprites, sprite);
        color.rgb = mix(color.rgb, vec3(color.a), clamp(0.5 + from_edge / pixel, 0.0, 1.0));
        sum += color * clamp((1.0 - radius) / pixel, 0.0, 1.0) * (1.0 - sum.a);
        if (sum.a >= 1.0) {
            break;
        }
    }
    material.color = sum + material.color * (1.0 - sum.a);
    material.roughness = mix(material.roughness, 0.25, sum.a);
}
