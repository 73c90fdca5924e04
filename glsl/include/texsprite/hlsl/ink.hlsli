// Generated from texsprite/ink.glsl by `cargo run -p generate-shaders`. Do not edit.
// What a layer of sprites puts on the surface, which is called ink: every channel of a material, in a form that can be
// scaled and summed.
#ifndef TEXSPRITE_INK_HLSLI
#define TEXSPRITE_INK_HLSLI

#include "halves.hlsli"
#include "store.hlsli"
#include "types.hlsli"

// The first three have their opacity in w, and are premultiplied by it.
struct TexspriteInk {
    float4 color;
    // The normal map's surface gradient. Its opacity is how far it replaces the one below.
    float4 gradient;
    // Occlusion, roughness and metalness.
    float4 orm;
    // The colour above hides it.
    float3 emission;
    // Of the slopes, premultiplied as the gradient is.
    float variance;
    // With ORM_STRENGTHS, the opacities of occlusion and metalness. That in `orm` is then the roughness's alone.
    float2 other_orm_opacities;
    // The fraction of the surface that is cut away, along with the rest of the ink.
    float hole;
};

TexspriteInk texsprite_new_ink(float4 color, float4 gradient, float4 orm, float3 emission, float variance, float2 other_orm_opacities, float hole) {
    TexspriteInk built;
    built.color = color;
    built.gradient = gradient;
    built.orm = orm;
    built.emission = emission;
    built.variance = variance;
    built.other_orm_opacities = other_orm_opacities;
    built.hole = hole;
    return built;
}

static const TexspriteInk TEXSPRITE_NO_INK = {(float4)0.0f, (float4)0.0f, (float4)0.0f, (float3)0.0f, 0.0f, (float2)0.0f, 0.0f};

// Those of occlusion, roughness and metalness.
float3 texsprite_orm_opacities(TexspriteInk ink) {
    return texsprite_has(TEXSPRITE_FEATURE_ORM_STRENGTHS) ? float3(ink.other_orm_opacities.x, ink.orm.w, ink.other_orm_opacities.y) : ink.orm.www;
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
    return texsprite_new_ink(ink.color * weight, ink.gradient * weight, ink.orm * weight, ink.emission * weight, ink.variance * weight,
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

TexspriteHalfInk texsprite_new_half_ink(TexspriteHalf4 color, TexspriteHalf4 gradient, TexspriteHalf4 orm, TexspriteHalf4 emission, TexspriteHalf4 rest) {
    TexspriteHalfInk built;
    built.color = color;
    built.gradient = gradient;
    built.orm = orm;
    built.emission = emission;
    built.rest = rest;
    return built;
}

TexspriteHalfInk texsprite_narrow(TexspriteInk ink) {
    return texsprite_new_half_ink(texsprite_narrow(ink.color), texsprite_narrow(ink.gradient), texsprite_narrow(ink.orm),
                            texsprite_narrow(float4(min(ink.emission, (float3)TEXSPRITE_HALF_MAX), ink.variance)),
                            texsprite_narrow(float4(ink.other_orm_opacities, ink.hole, 0.0f)));
}

TexspriteInk texsprite_widen(TexspriteHalfInk ink) {
    float4 emission = texsprite_widen(ink.emission);
    float4 rest = texsprite_widen(ink.rest);
    return texsprite_new_ink(texsprite_widen(ink.color), texsprite_widen(ink.gradient), texsprite_widen(ink.orm), emission.rgb, emission.w, rest.xy, rest.z);
}

// Applies all of the ink but its colour to a material. `transmittance` is how much of the emission under it shows.
void texsprite_apply_maps(TexspriteInk ink, float transmittance, inout TexspriteMaterial material) {
    if (texsprite_has(TEXSPRITE_FEATURE_NORMALS)) {
        float kept = clamp(1.0f - ink.gradient.w, 0.0f, 1.0f);
        material.gradient = material.gradient * kept + ink.gradient.xyz;
        material.variance = material.variance * kept + ink.variance;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_ORM)) {
        float3 orm = float3(material.occlusion, material.roughness, material.metalness) * clamp(1.0f - texsprite_orm_opacities(ink), (float3)0.0f, (float3)1.0f) + ink.orm.rgb;
        material.occlusion = orm.r;
        material.roughness = orm.g;
        material.metalness = orm.b;
    }
    material.emission *= transmittance;
    if (texsprite_has(TEXSPRITE_FEATURE_EMISSION)) {
        material.emission += ink.emission;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_HOLES)) {
        float kept = clamp(1.0f - ink.hole, 0.0f, 1.0f);
        material.color *= kept;
        material.metal_covariance *= kept;
        material.emission *= kept;
    }
}

#endif
