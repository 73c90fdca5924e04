// What a sprite's pattern puts on the surface.
//
// This is called ink: every channel of a material in one mat4, so that it can be scaled and summed. Each part is premultiplied by its opacity:
//     [0] colour, and its opacity
//     [1] the normal map's surface gradient, and how far it replaces the one below
//     [2] occlusion, roughness and metalness, and their opacity
//     [3] emission, which the colour above hides; and the variance that goes with [1]
#ifndef TEXSPRITE_INK_GLSL
#define TEXSPRITE_INK_GLSL

#include "custom.glsl"
#include "pattern.glsl"
#include "volume.glsl"

// The address of the sprite's colour image.
uint texsprite_first_image(TexspriteLayer layer, TexspriteSprite sprite) {
    return layer.images + texsprite_unpack_sprite_pattern(sprite.pattern).image;
}

float texsprite_strength(TexspriteImageRecord image) {
    return unpackHalf2x16(texsprite_unpack_image_page(image.page).strength).x;
}

bool texsprite_has_flag(TexspriteImageRecord image, uint flag) {
    return (texsprite_unpack_image_levels(image.levels).flags & flag) != 0u;
}

bool texsprite_is_volume(TexspriteImageRecord image) {
    return texsprite_has(TEXSPRITE_FEATURE_VOLUMES) && texsprite_has_flag(image, TEXSPRITE_IMAGE_FLAG_SLICES);
}

// The pattern's colour, with the alpha that masks all of its maps, at a point near the sprite's own.
vec4 texsprite_texel(TexspriteLayer layer, TexspriteSprite sprite, TexspriteImageRecord pattern, vec3 at, float importance) {
    if (texsprite_is_volume(pattern)) {
        return texsprite_sample_volume(layer, texsprite_first_image(layer, sprite), at, sprite.dx, sprite.dy);
    }
    return texsprite_sample(layer, pattern, sprite.region, at.xy, sprite.dx.xy, sprite.dy.xy, importance);
}

// The value of the map with this flag, and in w its strength.
vec4 texsprite_map(TexspriteLayer layer, TexspriteSprite sprite, TexspriteImageRecord pattern, uint flag, float importance) {
    uint before = bitCount(texsprite_unpack_image_levels(pattern.levels).flags & (flag - 1u));
    TexspriteImageRecord map = texsprite_read_image_record(texsprite_first_image(layer, sprite) + 1u + before);
    vec4 texel = texsprite_sample(layer, map, sprite.region, sprite.middle.xy, sprite.dx.xy, sprite.dy.xy, importance);
    return texel.a > 0.0 ? vec4(texel.rgb / texel.a, texsprite_strength(map)) : vec4(0.0);
}

// The unit vector along the surface in which a coordinate with this gradient rises.
vec3 texsprite_tangent(vec3 gradient, vec3 normal) {
    gradient /= max(length(gradient), 1e-30);
    gradient -= normal * dot(gradient, normal);
    return gradient / max(length(gradient), 1e-3);
}

// The ink of a sprite that covers the whole pixel, given its texsprite_texel.
mat4 texsprite_ink(TexspriteLayer layer, TexspriteSprite sprite, TexspriteImageRecord pattern, vec4 texel, vec3 normal, float importance) {
    mat4 ink = mat4(0.0);
    ink[0] = texel * sprite.tint * (texsprite_has(TEXSPRITE_FEATURE_COLOR_STRENGTH) ? texsprite_strength(pattern) : 1.0);
    float alpha = texel.a * sprite.tint.a;
    if (texsprite_has(TEXSPRITE_FEATURE_NORMALS) && texsprite_has_flag(pattern, TEXSPRITE_IMAGE_FLAG_NORMAL) && alpha > 0.0) {
        vec4 map = texsprite_map(layer, sprite, pattern, TEXSPRITE_IMAGE_FLAG_NORMAL, importance);
        vec2 normal_xy = (map.xy - TEXSPRITE_NORMAL_ZERO) / (1.0 - TEXSPRITE_NORMAL_ZERO);
        vec2 slope = -normal_xy * map.w * texsprite_slope_scale(normal_xy);
        vec3 gradient = slope.x * texsprite_tangent(sprite.rows[0], normal) + slope.y * texsprite_tangent(sprite.rows[1], normal);
        ink[1] = vec4(gradient, min(map.w, 1.0)) * alpha;
        ink[3].w = map.z * map.w * map.w * alpha;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_ORM) && texsprite_has_flag(pattern, TEXSPRITE_IMAGE_FLAG_ORM) && alpha > 0.0) {
        vec4 map = texsprite_map(layer, sprite, pattern, TEXSPRITE_IMAGE_FLAG_ORM, importance);
        ink[2] = vec4(min(map.rgb, 1.0), 1.0) * (map.w * alpha);
    }
    if (texsprite_has(TEXSPRITE_FEATURE_EMISSION) && texsprite_has_flag(pattern, TEXSPRITE_IMAGE_FLAG_EMISSION) && alpha > 0.0) {
        vec4 map = texsprite_map(layer, sprite, pattern, TEXSPRITE_IMAGE_FLAG_EMISSION, importance);
        ink[3].rgb = map.rgb * sprite.tint.rgb * (map.w * texel.a);
    }
    return ink;
}

// Applies all of the ink but its colour to a material. `transmittance` is how much of the emission under it shows.
void texsprite_apply_maps(mat4 ink, float transmittance, inout TexspriteMaterial material) {
    if (texsprite_has(TEXSPRITE_FEATURE_NORMALS)) {
        float kept = max(1.0 - ink[1].w, 0.0);
        material.gradient = material.gradient * kept + ink[1].xyz;
        material.variance = material.variance * kept + ink[3].w;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_ORM)) {
        vec3 orm = vec3(material.occlusion, material.roughness, material.metalness) * max(1.0 - ink[2].w, 0.0) + ink[2].rgb;
        material.occlusion = orm.r;
        material.roughness = orm.g;
        material.metalness = orm.b;
    }
    material.emission *= transmittance;
    if (texsprite_has(TEXSPRITE_FEATURE_EMISSION)) {
        material.emission += ink[3].rgb;
    }
}

#endif
