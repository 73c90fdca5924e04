// Generated from texsprite/cache.glsl by `cargo run -p generate-shaders`. Do not edit.
// Reading the surface cache: the one file that a host's shader needs for that. It uses nothing of the store's set.
//
//     #define TEXSPRITE_CACHE_SET 1       // where the host binds SurfaceCache::descriptor_set
//     #include <texsprite/cache.hlsli>
//     TexspritePoint point_ = texsprite_point(rest, ddx(rest), ddy(rest), rest_normal);
//     TexspriteMaterial material = texsprite_material(base_color);
//     texsprite_lookup_cached(surface, point_, material);
//
// docs/custom-shaders.md lists the names that stay from release to release. The rest may change.
#ifndef TEXSPRITE_CACHE_HLSLI
#define TEXSPRITE_CACHE_HLSLI

#include "cache_table.hlsli"

// A coarser level is not read for less weight than this, which is under one 8-bit step.
static const float TEXSPRITE_CACHE_MIN_WEIGHT = 1.0f / 512.0f;
// The taps keep within a tile's border.
static const float TEXSPRITE_CACHE_MAX_SPAN = 2.0f * float(TEXSPRITE_CACHE_BORDER) - 1.05f;
// A tap is rounded to this many steps in a texel, as a sampler does. It is then the same wherever the tile lies in the atlas.
static const float TEXSPRITE_CACHE_TAP_STEPS = 256.0f;

// What a stack of layers does to a material. Each plane is as in TexspriteCacheConstants.
struct TexspriteCached {
    float4 color;
    float4 transmittance;
    float4 orm;
    float2 orm_opacities;
    float4 gradient;
    float4 emission;
    // Whether it has the resolution that was asked for, and no other sheet of surface in it.
    bool is_complete;
};

TexspriteCached texsprite_new_cached(float4 color, float4 transmittance, float4 orm, float2 orm_opacities, float4 gradient, float4 emission, bool is_complete) {
    TexspriteCached built;
    built.color = color;
    built.transmittance = transmittance;
    built.orm = orm;
    built.orm_opacities = orm_opacities;
    built.gradient = gradient;
    built.emission = emission;
    built.is_complete = is_complete;
    return built;
}

// Whether the shader has code for some features, and the cache has their plane.
bool texsprite_has_plane(uint features, float plane) {
    return all(bool2((texsprite_specialized(TEXSPRITE_FEATURES) & features) != 0u, plane >= 0.0f));
}

bool texsprite_has_transmittance_plane() {
    uint blends = texsprite_specialized(TEXSPRITE_BLENDS) & TEXSPRITE_CACHE_TRANSMITTANCE_BLENDS;
    return all(bool2((blends | (texsprite_specialized(TEXSPRITE_FEATURES) & TEXSPRITE_FEATURE_HOLES)) != 0u, texsprite_cache[0].transmittance >= 0.0f));
}

void texsprite_add_cached_tap(float2 uv, float page, float weight, inout TexspriteCached sum) {
    sum.color += TEXSPRITE_SAMPLE_LEVEL(texsprite_cache_colors, texsprite_cache_colors_sampler, float3(uv, page), 0.0f) * weight;
    if (texsprite_has_transmittance_plane()) {
        sum.transmittance += TEXSPRITE_SAMPLE_LEVEL(texsprite_cache_colors, texsprite_cache_colors_sampler, float3(uv, page + texsprite_cache[0].transmittance), 0.0f) * weight;
    }
    if (texsprite_has_plane(TEXSPRITE_FEATURE_ORM, texsprite_cache[0].orm)) {
        sum.orm += TEXSPRITE_SAMPLE_LEVEL(texsprite_cache_colors, texsprite_cache_colors_sampler, float3(uv, page + texsprite_cache[0].orm), 0.0f) * weight;
    }
    if (texsprite_has_plane(TEXSPRITE_FEATURE_ORM_STRENGTHS, texsprite_cache[0].orm_opacities)) {
        sum.orm_opacities += TEXSPRITE_SAMPLE_LEVEL(texsprite_cache_colors, texsprite_cache_colors_sampler, float3(uv, page + texsprite_cache[0].orm_opacities), 0.0f).xy * weight;
    }
    if (texsprite_has_plane(TEXSPRITE_FEATURE_NORMALS, texsprite_cache[0].gradient)) {
        sum.gradient += TEXSPRITE_SAMPLE_LEVEL(texsprite_cache_maps, texsprite_cache_maps_sampler, float3(uv, page + texsprite_cache[0].gradient), 0.0f) * weight;
    }
    if (texsprite_has_plane(TEXSPRITE_FEATURE_NORMALS | TEXSPRITE_FEATURE_EMISSION, texsprite_cache[0].emission)) {
        sum.emission += TEXSPRITE_SAMPLE_LEVEL(texsprite_cache_maps, texsprite_cache_maps_sampler, float3(uv, page + texsprite_cache[0].emission), 0.0f) * weight;
    }
}

// Adds the taps in one tile. `at` is the footprint's centre in its cell, and `span` is in its texels.
void texsprite_add_cached_tile(TexspriteCachePlace place, float2 at, float2 span, float taps, float weight, inout TexspriteCached sum) {
    span *= TEXSPRITE_CACHE_MAX_SPAN / max(max(abs(span.x), abs(span.y)), TEXSPRITE_CACHE_MAX_SPAN);
    float2 corner = float2(int2(uint2(place.x, place.y) * TEXSPRITE_CACHE_TILE_SIDE + TEXSPRITE_CACHE_BORDER));
    float2 uv = (corner + floor((at - 0.5f * span) * TEXSPRITE_CACHE_TAP_STEPS + 0.5f) / TEXSPRITE_CACHE_TAP_STEPS) * texsprite_cache[0].page_scale;
    float2 stride = floor(span * (TEXSPRITE_CACHE_TAP_STEPS / max(taps - 1.0f, 1.0f)) + 0.5f) * (texsprite_cache[0].page_scale / TEXSPRITE_CACHE_TAP_STEPS);
    weight /= taps;
    // The loop has two exits for lavapipe's sake, as in octree.hlsli.
    for (;;) {
        texsprite_add_cached_tap(uv, float(int(place.page)), weight, sum);
        uv += stride;
        taps -= 1.0f;
        if (texsprite_specialized(TEXSPRITE_LAVAPIPE) && (weight == 0.0f)) {
            break;
        }
        if (taps < 0.5f) {
            break;
        }
    }
}

// Mixes the level that the point needs with the next coarser one. The weight of a tile that is missing, or that is still
// fading in, goes to coarser levels too.
TexspriteCached texsprite_read_cache(uint surface_index, TexspritePoint point_) {
    TexspriteCacheFootprint footprint = texsprite_cache_footprint(surface_index, point_);
    TexspriteCached sum = texsprite_new_cached((float4)0.0f, (float4)0.0f, (float4)0.0f, (float2)0.0f, (float4)0.0f, (float4)0.0f, true);
    int level = int(ceil(footprint.level));
    float level_weight = min((footprint.level + 1.0f - float(level)) / TEXSPRITE_CACHE_LEVEL_FADE, 1.0f);
    float remaining = 1.0f;
    for (;;) {
        TexspriteCacheCell cell = texsprite_cache_cell(surface_index, footprint, level);
        uint2 tile = texsprite_find_tile(cell, footprint.slope, point_.part);
        TexspriteCacheState state = texsprite_unpack_cache_state(tile.x);
        sum.is_complete = all(bool3(sum.is_complete, state.fade == TEXSPRITE_CACHE_FULL_FADE, !state.is_crowded));
        float weight = remaining * level_weight * (float(int(state.fade)) / float(TEXSPRITE_CACHE_FULL_FADE));
        weight = TEXSPRITE_SELECT(weight, remaining, (remaining - weight) < TEXSPRITE_CACHE_MIN_WEIGHT);
        if (state.fade != 0u) {
            texsprite_add_cached_tile(texsprite_unpack_cache_place(tile.y), cell.at.xy, footprint.span * texsprite_power_of_two(level), footprint.taps, weight, sum);
        }
        remaining -= weight;
        level_weight = 1.0f;
        if (remaining == 0.0f) {
            break;
        }
        if (--level < 0) {
            break;
        }
    }
    sum.transmittance = TEXSPRITE_SELECT((float4)(1.0f - sum.color.a), sum.transmittance + remaining, (bool4)texsprite_has_transmittance_plane());
    return sum;
}

void texsprite_apply_cached(TexspriteCached cached, inout TexspriteMaterial material) {
    if (texsprite_has_plane(TEXSPRITE_FEATURE_ORM, texsprite_cache[0].orm)) {
        bool differ = texsprite_has_plane(TEXSPRITE_FEATURE_ORM_STRENGTHS, texsprite_cache[0].orm_opacities);
        float3 opacities = TEXSPRITE_SELECT(cached.orm.www, float3(cached.orm_opacities.x, cached.orm.w, cached.orm_opacities.y), (bool3)differ);
        float4 covering = float4(cached.color.rgb, 1.0f - cached.transmittance.a);
        material.metal_covariance = texsprite_covered_metal_covariance(covering, cached.orm.b, opacities.z, material);
        float3 orm = float3(material.occlusion, material.roughness, material.metalness) * (1.0f - opacities) + cached.orm.rgb;
        material.occlusion = orm.r;
        material.roughness = orm.g;
        material.metalness = orm.b;
    } else {
        material.metal_covariance *= cached.transmittance.rgb;
    }
    material.color = cached.color + material.color * cached.transmittance;
    material.color.a = min(material.color.a, 1.0f);
    material.emission = material.emission * cached.transmittance.a + cached.emission.rgb;
    material.gradient = material.gradient * (1.0f - cached.gradient.w) + cached.gradient.xyz;
    material.variance = material.variance * (1.0f - cached.gradient.w) + cached.emission.w;
}

// Applies the layers of a cached surface (SurfaceId::index) to `material`. Where a tile is missing, a coarser one shows.
void texsprite_lookup_cached(uint surface_index, TexspritePoint point_, inout TexspriteMaterial material) {
    if (point_.mask != 0u) {
        texsprite_apply_cached(texsprite_read_cache(surface_index, point_), material);
    }
}

// The same, but where a tile is missing it leaves `material` as it is and returns false. Then look the layers up live.
bool texsprite_try_cached(uint surface_index, TexspritePoint point_, inout TexspriteMaterial material) {
    bool is_done = true;
    if (point_.mask != 0u) {
        TexspriteCached cached = texsprite_read_cache(surface_index, point_);
        is_done = cached.is_complete;
        if (is_done) {
            texsprite_apply_cached(cached, material);
        }
    }
    return is_done;
}

#endif
