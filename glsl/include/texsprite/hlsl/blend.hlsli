// Generated from texsprite/blend.glsl by `cargo run -p generate-shaders`. Do not edit.
// The blend operators (section 7 of the report). Sprites arrive from the top one down.
//
// Every built-in blend works in the same two steps. The sprite's alpha decides how much of each of its channels shows,
// and then each channel is added to one sum as soon as it is sampled. So no sprite's ink is ever held whole.
#ifndef TEXSPRITE_BLEND_HLSLI
#define TEXSPRITE_BLEND_HLSLI

#include "cuts.hlsli"
#include "fields.hlsli"
#include "filter.hlsli"
#include "resolve.hlsli"

// One sRGB step in linear light is at least the first of these, plus the second times the colour.
static const float TEXSPRITE_DARKEST_STEP = 1.0f / (255.0f * 12.92f);
static const float TEXSPRITE_STEP_GROWTH = 0.0086f;
// The search ends when further sprites could change the pixel by no more than this many sRGB steps.
static const float TEXSPRITE_INVISIBLE_STEPS = 1.5f;
// A sprite's importance for filtering is the transmittance above it times x, from y up to 1. So it gets all its taps
// until a fifth of it is hidden.
static const float2 TEXSPRITE_IMPORTANCE = float2(1.25f, 0.01f);

// Where the averages leave no more than this of a pixel, the sprites themselves are not looked up. A half float holds it exactly.
static const float TEXSPRITE_MIN_EXACT_FRACTION = 1.0f / 1024.0f;

// Whether the layer has this blend. In a shader that is specialized to one blend, it is a constant.
bool texsprite_blends(TexspriteLayer layer, uint blend) {
    uint bit = 1u << blend;
    return ((texsprite_specialized(TEXSPRITE_BLENDS) & bit) != 0u) && ((texsprite_specialized(TEXSPRITE_BLENDS) == bit) || (layer.blend == blend));
}

bool texsprite_blends_fields(TexspriteLayer layer) {
    return texsprite_blends(layer, TEXSPRITE_BLEND_BLOBBY) || texsprite_blends(layer, TEXSPRITE_BLEND_VORONOI);
}

struct TexspriteBlender {
    // The sum so far. Under Voronoi it belongs to `newer_site`, and under the host's blend it is that one's state.
    // It starts with what the tree's averages give the pixel, but for their opacities. Blobby and Voronoi scale the whole sum
    // at the end, so they must be given either averages or sprites.
    TexspriteInk ink;
    // Those three opacities, and then the fraction of the pixel that is left to the sprites.
    TexspriteHalf4 averaged;
    TexspriteHalf2 averaged_other_orm_opacities;
    // The host's blend has asked to stop.
    bool stopped;
    // Multiply: the product so far. Blobby: the field, and its change over one pixel.
    float3 field;
    // Voronoi: the two best sites so far, in the order in which they came. Over keeps its cuts in `older_ink`, so that a
    // shader with both blends needs the registers only once.
    TexspriteSite older_site;
    TexspriteHalfInk older_ink;
    TexspriteSite newer_site;
    // As in TexspriteSprite: the strictest conditions of any sprite so far.
    uint averaged_mask;
    float averaged_distance;
};

TexspriteBlender texsprite_new_blender(TexspriteInk ink, TexspriteHalf4 averaged, TexspriteHalf2 averaged_other_orm_opacities, bool stopped, float3 field, TexspriteSite older_site, TexspriteHalfInk older_ink, TexspriteSite newer_site, uint averaged_mask, float averaged_distance) {
    TexspriteBlender built;
    built.ink = ink;
    built.averaged = averaged;
    built.averaged_other_orm_opacities = averaged_other_orm_opacities;
    built.stopped = stopped;
    built.field = field;
    built.older_site = older_site;
    built.older_ink = older_ink;
    built.newer_site = newer_site;
    built.averaged_mask = averaged_mask;
    built.averaged_distance = averaged_distance;
    return built;
}

TexspriteCuts texsprite_cuts(TexspriteBlender blender) {
    return texsprite_new_cuts(blender.older_ink.color, blender.older_ink.gradient.xy, blender.older_ink.orm);
}

void texsprite_set_cuts(inout TexspriteBlender blender, TexspriteCuts cuts) {
    blender.older_ink.color = cuts.outward;
    blender.older_ink.gradient.xy = cuts.inside;
    blender.older_ink.orm = cuts.hidden;
}

TexspriteBlender texsprite_begin(TexspriteLayer layer, TexspriteFiltered filtered) {
    TexspriteInk ink = filtered.ink;
    TexspriteHalf4 averaged = texsprite_narrow(float4(ink.color.a, ink.gradient.w, ink.orm.w, 1.0f - filtered.fraction));
    TexspriteHalf2 other_opacities = texsprite_narrow(ink.other_orm_opacities);
    ink.color.a = ink.gradient.w = ink.orm.w = 0.0f;
    ink.other_orm_opacities = (float2)0.0f;
    TexspriteBlender blender = texsprite_new_blender(ink, averaged, other_opacities, false, (float3)float(texsprite_blends(layer, TEXSPRITE_BLEND_MULTIPLY)),
                            TEXSPRITE_NO_SITE, texsprite_narrow(TEXSPRITE_NO_INK), TEXSPRITE_NO_SITE, ~0u, TEXSPRITE_NO_DISTANCE_FADE);
    if (texsprite_blends(layer, TEXSPRITE_BLEND_OVER)) {
        texsprite_set_cuts(blender, texsprite_no_cuts());
    }
    return blender;
}

// The fraction of the pixel that the tree's averages leave to the sprites.
float texsprite_exact_fraction(TexspriteBlender blender) {
    return texsprite_widen(blender.averaged).w;
}

// The greatest fraction of the pixel in which a further sprite could still change any channel.
float texsprite_transmittance(TexspriteLayer layer, TexspriteBlender blender) {
    float opacity = blender.ink.color.a;
    // A kind of map that the layer lacks must not keep the search going.
    opacity = TEXSPRITE_SELECT(opacity, min(opacity, blender.ink.gradient.w), texsprite_has(layer.features & TEXSPRITE_FEATURE_NORMALS));
    opacity = TEXSPRITE_SELECT(opacity, min(opacity, blender.ink.orm.w), texsprite_has(layer.features & TEXSPRITE_FEATURE_ORM));
    float2 others = blender.ink.other_orm_opacities;
    opacity = TEXSPRITE_SELECT(opacity, min(opacity, min(others.x, others.y)), texsprite_has(layer.features & TEXSPRITE_FEATURE_ORM_STRENGTHS));
    return texsprite_exact_fraction(blender) - TEXSPRITE_SELECT(float(blender.stopped), opacity, texsprite_blends(layer, TEXSPRITE_BLEND_OVER));
}

// Whether further sprites would be invisible. Emission may be very bright, so a layer that has any uses the smallest step.
bool texsprite_opaque(TexspriteLayer layer, TexspriteBlender blender) {
    float3 color = blender.ink.color.rgb;
    float darkest = TEXSPRITE_SELECT(clamp(min(color.r, min(color.g, color.b)), 0.0f, 1.0f), 0.0f, texsprite_has(layer.features & TEXSPRITE_FEATURE_EMISSION));
    return texsprite_transmittance(layer, blender) < (TEXSPRITE_INVISIBLE_STEPS * (TEXSPRITE_DARKEST_STEP + TEXSPRITE_STEP_GROWTH * darkest));
}

// As in TexspriteFootprint. It saves lavapipe some taps. On a GPU it would only take a register.
float texsprite_importance(TexspriteLayer layer, TexspriteBlender blender) {
    return TEXSPRITE_SELECT(1.0f, clamp(TEXSPRITE_IMPORTANCE.x * texsprite_transmittance(layer, blender), TEXSPRITE_IMPORTANCE.y, 1.0f), texsprite_specialized(TEXSPRITE_LAVAPIPE));
}

// Makes a site the newer one, with no ink yet, if it is among the best two. Returns whether it is.
bool texsprite_compete(inout TexspriteBlender blender, TexspriteSite site) {
    bool stays = site.score > min(blender.older_site.score, blender.newer_site.score);
    if (stays) {
        if (blender.newer_site.score > blender.older_site.score) {
            blender.older_site = blender.newer_site;
            blender.older_ink = texsprite_narrow(blender.ink);
        }
        blender.newer_site = site;
        blender.ink = TEXSPRITE_NO_INK;
    }
    return stays;
}

float4x4 texsprite_custom_state(TexspriteInk ink) {
    return float4x4(ink.color, ink.gradient, ink.orm, float4(ink.emission, ink.variance));
}

void texsprite_blend_custom(inout TexspriteBlender blender, TexspriteSprite sprite, float4 color) {
    float4x4 state = texsprite_custom_state(blender.ink);
    blender.stopped = !texsprite_custom_blend(state, sprite, color);
    blender.ink = texsprite_new_ink(state[0], state[1], state[2], state[3].xyz, state[3].w, (float2)0.0f, 0.0f);
}

// What a sprite's channels are multiplied by as they are added to the sum, besides its pattern's alpha and strengths.
struct TexspriteShares {
    // It has the tint in it, and serves for emission too.
    TexspriteHalf4 color;
    // For normals and for ORM.
    TexspriteHalf2 maps;
    // With ORM_STRENGTHS, for occlusion and metalness.
    TexspriteHalf2 other_orm;
};

TexspriteShares texsprite_new_shares(TexspriteHalf4 color, TexspriteHalf2 maps, TexspriteHalf2 other_orm) {
    TexspriteShares built;
    built.color = color;
    built.maps = maps;
    built.other_orm = other_orm;
    return built;
}

// `shown` is the fraction of the pixel in which the sprite's colour, its normals and its ORM show, and `other_orm_shown` is
// as in TexspriteShares. `address` is that of its pattern.
TexspriteShares texsprite_shares(TexspriteSprite sprite, uint address, float3 shown, float2 other_orm_shown) {
    float4 tint = texsprite_unpack_halves(sprite.packed_tint);
    if (texsprite_has(TEXSPRITE_FEATURE_ORM_STRENGTHS)) {
        float3 strengths = texsprite_read_pattern_record(address + TEXSPRITE_SETTINGS_QUAD).orm_strengths;
        shown.z *= strengths.y;
        other_orm_shown *= strengths.xz;
    }
    return texsprite_new_shares(texsprite_narrow(tint * shown.x), texsprite_narrow(tint.a * shown.yz), texsprite_narrow(tint.a * other_orm_shown));
}

// Under blobby and Voronoi, samples the sprite's colour and adds it. Returns the fraction of the pixel that its maps get,
// with the pattern's alpha in it.
float texsprite_blend_field(TexspriteLayer layer, TexspriteSprite sprite, uint address, TexspriteImageRecord image,
                            TexspriteFootprint footprint, inout TexspriteBlender blender) {
    TexspriteSlopeProbe probe = texsprite_slope_probe(layer, sprite, texsprite_is_volume(image));
    // Only the alpha of the nearer sample is needed, so it comes first.
    TexspriteFootprint moved = footprint;
    moved.at += probe.offset;
    float nearer = texsprite_color_texel(layer, address, image, moved).a;
    float4 texel = texsprite_color_texel(layer, address, image, footprint);

    float4 tint = texsprite_unpack_halves(sprite.packed_tint) * sprite.visibility;
    float share = probe.in_outline;
    if (texsprite_blends(layer, TEXSPRITE_BLEND_BLOBBY)) {
        blender.field += tint.a * texsprite_blob(probe, texel.a, nearer);
    } else {
        // A site's ink is as if its alpha were 1. Its coverage is applied at the end.
        bool stays = false;
        if (texel.a > 0.0f) {
            stays = texsprite_compete(blender, texsprite_site(probe, texel.a, nearer));
        }
        share = TEXSPRITE_SELECT(0.0f, 1.0f / texel.a, stays);
    }
    blender.ink.color += texel * tint * (share * texsprite_color_strength(image));
    return share * texel.a * sprite.visibility;
}

// Under the other blends, adds a texel of the sprite's colour, which is `image`.
void texsprite_add_color(TexspriteLayer layer, TexspriteSprite sprite, TexspriteImageRecord image, float4 texel, TexspriteCover cover,
                         TexspriteShares shares, inout TexspriteBlender blender) {
    float4 color = texel * texsprite_color_strength(image) * texsprite_widen(shares.color);
    if (texsprite_blends(layer, TEXSPRITE_BLEND_MULTIPLY)) {
        blender.field *= 1.0f + (color.rgb - color.a) / texsprite_exact_fraction(blender);
    } else if (texsprite_blends(layer, TEXSPRITE_BLEND_CUSTOM)) {
        if (!blender.stopped) {
            texsprite_blend_custom(blender, sprite, color);
        }
    } else {
        blender.ink.color += color;
    }
    if (texsprite_blends(layer, TEXSPRITE_BLEND_OVER)) {
        TexspriteCuts cuts = texsprite_cuts(blender);
        texsprite_hide(cuts, cover, texel.a);
        texsprite_set_cuts(blender, cuts);
    }
}

// Adds a texel of the map with this flag. `tangents` are as for texsprite_add_normal, and `alpha` is the pattern's.
void texsprite_add_map(TexspriteLayer layer, uint flag, float4 texel, float strength, float alpha, TexspriteHalf2x3 tangents, TexspriteShares shares,
                       inout TexspriteInk ink) {
    float3 value = clamp(texel.rgb / texel.a, (float3)0.0f, (float3)1.0f);
    float2 map_shares = texsprite_widen(shares.maps);
    if (texsprite_has(TEXSPRITE_FEATURE_NORMALS) && (flag == TEXSPRITE_IMAGE_FLAG_NORMAL)) {
        // Under these two nothing hides anything, so gradients add up.
        bool adds = texsprite_blends(layer, TEXSPRITE_BLEND_ADD) || texsprite_blends(layer, TEXSPRITE_BLEND_MULTIPLY);
        texsprite_add_normal(value, strength, tangents, map_shares.x * alpha, float(!adds), ink);
    }
    if (texsprite_has(TEXSPRITE_FEATURE_ORM)) {
        float opacity = TEXSPRITE_SELECT(0.0f, strength * alpha, flag == TEXSPRITE_IMAGE_FLAG_ORM);
        float2 others = texsprite_has(TEXSPRITE_FEATURE_ORM_STRENGTHS) ? texsprite_widen(shares.other_orm) : map_shares.yy;
        ink.orm += float4(value, 1.0f) * (float4(others.x, map_shares.y, others.y, map_shares.y) * opacity);
        if (texsprite_has(TEXSPRITE_FEATURE_ORM_STRENGTHS)) {
            ink.other_orm_opacities += others * opacity;
        }
    }
    if (texsprite_has(TEXSPRITE_FEATURE_HOLES)) {
        ink.hole += value.r * TEXSPRITE_SELECT(0.0f, strength * alpha, flag == TEXSPRITE_IMAGE_FLAG_HOLE) * texsprite_widen(shares.color).a;
    }
    if (texsprite_has(TEXSPRITE_FEATURE_EMISSION)) {
        ink.emission += value * TEXSPRITE_SELECT(0.0f, strength * alpha, flag >= TEXSPRITE_IMAGE_FLAG_EMISSION) * texsprite_widen(shares.color).rgb;
    }
}

// Samples a sprite that texsprite_resolve has completed, and puts it under those before it.
void texsprite_blend_sprite(TexspriteLayer layer, float3 normal, TexspriteSprite sprite, inout TexspriteBlender blender) {
    blender.averaged_mask &= sprite.averaged_mask;
    blender.averaged_distance = min(blender.averaged_distance, sprite.averaged_distance);

    // All that needs the sprite's rows and gradients comes before sampling, so that those need not stay in registers.
    TexspriteHalf2x3 tangents = texsprite_narrow(texsprite_tangent(sprite.rows[0], normal), texsprite_tangent(sprite.rows[1], normal));
    TexspriteFootprint footprint = texsprite_pattern_footprint(sprite, sprite.middle, texsprite_importance(layer, blender));
    float covered = sprite.covered.x * sprite.covered.y;
    float opacity = sprite.visibility * sprite.covered.z;
    float exact = texsprite_exact_fraction(blender);
    float tint_alpha = texsprite_unpack_half2x16(sprite.packed_tint.y).y * opacity;
    TexspriteCover cover = texsprite_new_cover(texsprite_narrow((float4)tint_alpha), 1.0f, (bool2)false);
    // Under add and multiply, only ORM is hidden by what is above.
    float3 shown = float3(exact, exact, exact - blender.ink.orm.w) * (covered * opacity);
    float2 other_orm_shown = (exact - blender.ink.other_orm_opacities) * (covered * opacity);
    if (texsprite_blends(layer, TEXSPRITE_BLEND_OVER)) {
        if (covered < 1.0f) {
            TexspriteCuts cuts = texsprite_cuts(blender);
            cover = texsprite_cut(cuts, sprite, tint_alpha);
            texsprite_set_cuts(blender, cuts);
        }
        // Each channel's opacity is taken to be spread over the pixel's parts as alpha is. That is exact where no outline
        // cuts the pixel, and where the sprites have the same strengths.
        shown = clamp(covered * exact - float3(blender.ink.color.a, blender.ink.gradient.w, blender.ink.orm.w) * cover.overlap, (float3)0.0f, (float3)1.0f) * opacity;
        other_orm_shown = clamp(covered * exact - blender.ink.other_orm_opacities * cover.overlap, (float2)0.0f, (float2)1.0f) * opacity;
    }
    uint address = texsprite_first_image(layer, sprite);
    TexspriteImageRecord image = texsprite_image(address);
    if ((texsprite_has(TEXSPRITE_FEATURE_HOST_TEXTURES) && !texsprite_is_volume(image)) && texsprite_style(image).never_averaged) {
        blender.averaged_mask = 0u;
    }
    texsprite_apply_parallax(layer, address, image, sprite, footprint);
    // The flags of the images that are still to be sampled.
    uint pending = texsprite_image_flags(image) & TEXSPRITE_SELECT(TEXSPRITE_IMAGE_FLAG_HEIGHTS - 1u, TEXSPRITE_IMAGE_FLAG_COLOR, texsprite_blends(layer, TEXSPRITE_BLEND_CUSTOM));
    TexspriteShares shares = texsprite_shares(sprite, address, shown, other_orm_shown);
    bool has_maps = texsprite_has(TEXSPRITE_MAP_FEATURES);
    bool samples_more = true;
    if (texsprite_blends_fields(layer)) {
        float share = texsprite_blend_field(layer, sprite, address, image, footprint, blender);
        shares = texsprite_shares(sprite, address++, (float3)share, (float2)share);
        pending &= ~TEXSPRITE_IMAGE_FLAG_COLOR;
        samples_more = all(bool3(has_maps, pending != 0u, share > 0.0f));
    } else if (texsprite_is_volume(image)) {
        // A 3D pattern has no maps.
        texsprite_add_color(layer, sprite, image, texsprite_sample_volume(layer, address, image, footprint), cover, shares, blender);
        samples_more = false;
    }

    // One loop samples the colour and each map, which keeps the code short.
    if (samples_more) {
        TexspriteTaps taps = TEXSPRITE_NO_TAPS;
        float alpha = 1.0f;
        do {
            if (has_maps) {
                image = texsprite_image(address++);
            }
            // Images of one size from different sources may have different levels.
            if ((!has_maps || (image.size != taps.size)) || texsprite_reads_other_sources()) {
                taps = texsprite_plan_taps(image, footprint);
            }
            float4 texel = texsprite_sample(layer, image, taps);
            uint flag = pending & (0u - pending);
            pending = TEXSPRITE_SELECT(0u, pending ^ flag, texel.a > 0.0f);
            if (!has_maps || (flag == TEXSPRITE_IMAGE_FLAG_COLOR)) {
                alpha = texel.a;
                texsprite_add_color(layer, sprite, image, texel, cover, shares, blender);
            } else {
                texel.a = max(texel.a, 1e-30f);
                texsprite_add_map(layer, flag, texel, texsprite_strength(image), alpha, tangents, shares, blender.ink);
            }
        } while (has_maps && (pending != 0u));
    }
}

// The same for a sprite that texsprite_project has found.
void texsprite_blend(TexspriteLayer layer, TexspritePoint point_, TexspriteHit hit, inout TexspriteBlender blender) {
    TexspriteSprite sprite;
    if (texsprite_resolve(layer, point_, hit, sprite)) {
        texsprite_blend_sprite(layer, point_.normal, sprite, blender);
    }
}

// The layer's effect on the surface. Under every built-in blend it is linear: applying the mean of several results gives
// the mean of their effects. That is why the MIP levels can average them.
TexspriteInk texsprite_result(TexspriteLayer layer, TexspriteBlender blender) {
    TexspriteInk ink = blender.ink;
    float4 averaged = texsprite_widen(blender.averaged);
    if (texsprite_blends(layer, TEXSPRITE_BLEND_MULTIPLY)) {
        ink.color += float4(blender.field, 1.0f) * averaged.w;
    } else if (texsprite_blends_fields(layer) && (averaged.w > TEXSPRITE_MIN_EXACT_FRACTION)) {
        float2 weights = float2(texsprite_blob_coverage(blender.field) / max(blender.field.x, 1e-6f), 0.0f);
        if (texsprite_blends(layer, TEXSPRITE_BLEND_VORONOI)) {
            weights = texsprite_site_weights(blender.newer_site, blender.older_site);
        }
        ink = TEXSPRITE_NO_INK;
        texsprite_add_ink(ink, blender.ink, weights.x * averaged.w);
        texsprite_add_ink(ink, texsprite_widen(blender.older_ink), weights.y * averaged.w);
    }
    ink.color.a += averaged.x;
    ink.gradient.w += averaged.y;
    ink.orm.w += averaged.z;
    ink.other_orm_opacities += texsprite_widen(blender.averaged_other_orm_opacities);
    return ink;
}

// Puts a layer's result on `material`.
void texsprite_apply(TexspriteLayer layer, TexspriteInk ink, inout TexspriteMaterial material) {
    if (texsprite_blends(layer, TEXSPRITE_BLEND_CUSTOM)) {
        float4 before = float4(material.color.rgb, material.metalness);
        texsprite_custom_apply(texsprite_custom_state(ink), material);
        // The covariance holds only for the colour and the metalness that it was found for.
        if (texsprite_has(TEXSPRITE_FEATURE_ORM) && any(before != float4(material.color.rgb, material.metalness))) {
            material.metal_covariance = (float3)0.0f;
        }
    } else {
        if (texsprite_has(TEXSPRITE_FEATURE_LAYER_OPACITY)) {
            ink = texsprite_scaled_ink(ink, texsprite_layer_opacity(layer.prefix));
        }
        float transmittance = 1.0f;
        if (texsprite_blends(layer, TEXSPRITE_BLEND_ADD)) {
            material.color = float4(material.color.rgb + ink.color.rgb, min(material.color.a + ink.color.a, 1.0f));
        } else if (texsprite_blends(layer, TEXSPRITE_BLEND_MULTIPLY)) {
            // Its alpha is under 1 by the layer's opacity, and where a layer in bounds has no averages.
            material.color.rgb *= ink.color.rgb + (1.0f - ink.color.a);
            material.metal_covariance *= ink.color.rgb + (1.0f - ink.color.a);
        } else {
            transmittance = clamp(1.0f - ink.color.a, 0.0f, 1.0f);
            if (texsprite_has(TEXSPRITE_FEATURE_ORM)) {
                material.metal_covariance = texsprite_covered_metal_covariance(ink.color, ink.orm.b, texsprite_orm_opacities(ink).z, material);
            }
            material.color = ink.color + material.color * transmittance;
        }
        texsprite_apply_maps(ink, transmittance, material);
    }
}

#endif
