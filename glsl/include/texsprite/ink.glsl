// What a sprite's pattern puts on the surface.
//
// Ink is a mat4, so that it can be scaled and summed. Each part is premultiplied by its opacity:
//     [0] colour, and its opacity
//     [1] the bumps' gradient, and how far they replace those below
//     [2] occlusion, roughness and metalness, and their opacity
//     [3] emission, which the colour above hides; and the variance that goes with [1]
#ifndef TEXSPRITE_INK_GLSL
#define TEXSPRITE_INK_GLSL

#include "custom.glsl"
#include "pattern.glsl"
#include "volume.glsl"

// In TexspritePattern.levels: which maps follow the colour, in this order, or that it is a volume.
const uint TEXSPRITE_WITH_NORMAL = 0x100u;
const uint TEXSPRITE_WITH_ORM = 0x200u;
const uint TEXSPRITE_WITH_EMISSION = 0x400u;
const uint TEXSPRITE_WITH_SLICES = 0x800u;
// What a flat normal's x and y are stored as: sRGB's code 188. It is FLAT in src/sprites/pattern/maps.rs.
const float TEXSPRITE_FLAT = 0.502886;

uint texsprite_first_image(TexspriteLayer layer, TexspriteSprite sprite) {
    return layer.patterns + (sprite.pattern & 0xffffffu);
}

float texsprite_strength(TexspritePattern image) {
    return unpackHalf2x16(image.page).y;
}

// The pattern's colour, with the alpha that masks all of its maps, at a point near the sprite's own.
vec4 texsprite_texel(TexspriteLayer layer, TexspriteSprite sprite, TexspritePattern pattern, vec3 at, float care) {
    if (TEXSPRITE_VOLUMES && (pattern.levels & TEXSPRITE_WITH_SLICES) != 0u) {
        return texsprite_sample_volume(layer, texsprite_first_image(layer, sprite), at, sprite.dx, sprite.dy);
    }
    return texsprite_sample(layer, pattern, sprite.region, at.xy, sprite.dx.xy, sprite.dy.xy, care);
}

// The value of the map with the flag `which`, and in w its strength.
vec4 texsprite_map(TexspriteLayer layer, TexspriteSprite sprite, TexspritePattern pattern, uint which, float care) {
    uint before = bitCount(pattern.levels & (which - TEXSPRITE_WITH_NORMAL));
    TexspritePattern map = texsprite_pattern(texsprite_first_image(layer, sprite) + 1u + before);
    vec4 texel = texsprite_sample(layer, map, sprite.region, sprite.middle.xy, sprite.dx.xy, sprite.dy.xy, care);
    return texel.a > 0.0 ? vec4(texel.rgb / texel.a, texsprite_strength(map)) : vec4(0.0);
}

// The unit vector along the surface in which a coordinate with this gradient rises.
vec3 texsprite_tangent(vec3 gradient, vec3 normal) {
    gradient /= max(length(gradient), 1e-30);
    gradient -= normal * dot(gradient, normal);
    return gradient / max(length(gradient), 1e-3);
}

// The ink of a sprite that covers the whole pixel, given its texsprite_texel.
mat4 texsprite_ink(TexspriteLayer layer, TexspriteSprite sprite, TexspritePattern pattern, vec4 texel, vec3 normal, float care) {
    mat4 ink = mat4(0.0);
    ink[0] = texel * sprite.tint * (TEXSPRITE_FAINT ? texsprite_strength(pattern) : 1.0);
    float alpha = texel.a * sprite.tint.a;
    if (TEXSPRITE_NORMALS && (pattern.levels & TEXSPRITE_WITH_NORMAL) != 0u && alpha > 0.0) {
        vec4 map = texsprite_map(layer, sprite, pattern, TEXSPRITE_WITH_NORMAL, care);
        vec2 lean = (map.xy - TEXSPRITE_FLAT) / (1.0 - TEXSPRITE_FLAT);
        // The floor stops at 80 degrees, short of an infinite slope.
        vec2 slope = -lean * map.w * inversesqrt(max(1.0 - dot(lean, lean), 0.03));
        vec3 gradient = slope.x * texsprite_tangent(sprite.rows[0], normal) + slope.y * texsprite_tangent(sprite.rows[1], normal);
        ink[1] = vec4(gradient, min(map.w, 1.0)) * alpha;
        ink[3].w = map.z * map.w * map.w * alpha;
    }
    if (TEXSPRITE_ORM && (pattern.levels & TEXSPRITE_WITH_ORM) != 0u && alpha > 0.0) {
        vec4 map = texsprite_map(layer, sprite, pattern, TEXSPRITE_WITH_ORM, care);
        ink[2] = vec4(min(map.rgb, 1.0), 1.0) * (map.w * alpha);
    }
    if (TEXSPRITE_EMISSION && (pattern.levels & TEXSPRITE_WITH_EMISSION) != 0u && alpha > 0.0) {
        vec4 map = texsprite_map(layer, sprite, pattern, TEXSPRITE_WITH_EMISSION, care);
        ink[3].rgb = map.rgb * sprite.tint.rgb * (map.w * texel.a);
    }
    return ink;
}

// Lays ink on a material. It lets `through` of the colour and the emission under it show.
void texsprite_lay_maps(mat4 ink, float through, inout TexspriteMaterial material) {
    if (TEXSPRITE_NORMALS) {
        float kept = max(1.0 - ink[1].w, 0.0);
        material.gradient = material.gradient * kept + ink[1].xyz;
        material.variance = material.variance * kept + ink[3].w;
    }
    if (TEXSPRITE_ORM) {
        vec3 orm = vec3(material.occlusion, material.roughness, material.metalness) * max(1.0 - ink[2].w, 0.0) + ink[2].rgb;
        material.occlusion = orm.r;
        material.roughness = orm.g;
        material.metalness = orm.b;
    }
    material.emission *= through;
    if (TEXSPRITE_EMISSION) {
        material.emission += ink[3].rgb;
    }
}

#endif
