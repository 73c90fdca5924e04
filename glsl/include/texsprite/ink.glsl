// What a layer of sprites puts on the surface, which is called ink: every channel of a material, in a form that can be
// scaled and summed.
#ifndef TEXSPRITE_INK_GLSL
#define TEXSPRITE_INK_GLSL

#include "halves.glsl"
#include "store.glsl"
#include "types.glsl"

// The first three have their opacity in w, and are premultiplied by it.
struct TexspriteInk {
    vec4 color;
    // The normal map's surface gradient. Its opacity is how far it replaces the one below.
    vec4 gradient;
    // Occlusion, roughness and metalness.
    vec4 orm;
    // The colour above hides it.
    vec3 emission;
    // Of the slopes, premultiplied as the gradient is.
    float variance;
    // With ORM_STRENGTHS, the opacities of occlusion and metalness. That in `orm` is then the roughness's alone.
    vec2 other_orm_opacities;
    // The fraction of the surface that is cut away, along with the rest of the ink.
    float hole;
};

const TexspriteInk TEXSPRITE_NO_INK = TexspriteInk(vec4(0.0), vec4(0.0), vec4(0.0), vec3(0.0), 0.0, vec2(0.0), 0.0);

// Those of occlusion, roughness and metalness.
vec3 texsprite_orm_opacities(TexspriteInk ink) {
    return texsprite_has(TEXSPRITE_FEATURE_ORM_STRENGTHS) ? vec3(ink.other_orm_opacities.x, ink.orm.w, ink.other_orm_opacities.y) : ink.orm.www;
}

// Adds `ink` times a weight. A channel that the shader is not specialized for is left alone, so it needs no register.
void texsprite_add_ink(inout TexspriteInk sum, TexspriteInk ink, float weight) {
    sum.color += ink.color * weight;
    if (texsprite_has(TEXSPRITE_FEATURE_NORMALS)) {
        sum.gradient += ink.gradient * weight;
        sum.variance += ink.variance * weight;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_ORM)) {
        sum.orm += ink.orm * weight;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_EMISSION)) {
        sum.emission += ink.emission * weight;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_ORM_STRENGTHS)) {
        sum.other_orm_opacities += ink.other_orm_opacities * weight;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_HOLES)) {
        sum.hole += ink.hole * weight;
    }
}

TexspriteInk texsprite_scaled_ink(TexspriteInk ink, float weight) {
    return TexspriteInk(ink.color * weight, ink.gradient * weight, ink.orm * weight, ink.emission * weight, ink.variance * weight,
                        ink.other_orm_opacities * weight, ink.hole * weight);
}

// Ink that waits in registers while other sprites are sampled.
struct TexspriteHalfInk {
    TexspriteHalf4 color;
    TexspriteHalf4 gradient;
    TexspriteHalf4 orm;
    // With the variance.
    TexspriteHalf4 emission;
    // The other two opacities, and the hole.
    TexspriteHalf4 rest;
};

TexspriteHalfInk texsprite_narrow(TexspriteInk ink) {
    return TexspriteHalfInk(texsprite_narrow(ink.color), texsprite_narrow(ink.gradient), texsprite_narrow(ink.orm),
                            texsprite_narrow(vec4(min(ink.emission, TEXSPRITE_HALF_MAX), ink.variance)),
                            texsprite_narrow(vec4(ink.other_orm_opacities, ink.hole, 0.0)));
}

TexspriteInk texsprite_widen(TexspriteHalfInk ink) {
    vec4 emission = texsprite_widen(ink.emission);
    vec4 rest = texsprite_widen(ink.rest);
    return TexspriteInk(texsprite_widen(ink.color), texsprite_widen(ink.gradient), texsprite_widen(ink.orm), emission.rgb, emission.w, rest.xy, rest.z);
}

// Applies all of the ink but its colour to a material. `transmittance` is how much of the emission under it shows.
void texsprite_apply_maps(TexspriteInk ink, float transmittance, inout TexspriteMaterial material) {
    if (texsprite_has(TEXSPRITE_FEATURE_NORMALS)) {
        float kept = clamp(1.0 - ink.gradient.w, 0.0, 1.0);
        material.gradient = material.gradient * kept + ink.gradient.xyz;
        material.variance = material.variance * kept + ink.variance;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_ORM)) {
        vec3 orm = vec3(material.occlusion, material.roughness, material.metalness) * clamp(1.0 - texsprite_orm_opacities(ink), 0.0, 1.0) + ink.orm.rgb;
        material.occlusion = orm.r;
        material.roughness = orm.g;
        material.metalness = orm.b;
    }
    material.emission *= transmittance;
    if (texsprite_has(TEXSPRITE_FEATURE_EMISSION)) {
        material.emission += ink.emission;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_HOLES)) {
        float kept = clamp(1.0 - ink.hole, 0.0, 1.0);
        material.color *= kept;
        material.metal_covariance *= kept;
        material.emission *= kept;
    }
}

#endif
