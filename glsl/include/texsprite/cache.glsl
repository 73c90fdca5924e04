// Reading the surface cache: the one file that a host's shader needs for that. It uses nothing of the store's set.
//
//     #define TEXSPRITE_CACHE_SET 1       // where the host binds SurfaceCache::descriptor_set
//     #include <texsprite/cache.glsl>
//     TexspritePoint point = texsprite_point(rest, dFdx(rest), dFdy(rest), rest_normal);
//     TexspriteMaterial material = texsprite_material(base_color);
//     texsprite_lookup_cached(surface, point, material);
//
// docs/custom-shaders.md lists the names that stay from release to release. The rest may change.
#ifndef TEXSPRITE_CACHE_GLSL
#define TEXSPRITE_CACHE_GLSL

#include "cache_table.glsl"

// A coarser level is not read for less weight than this, which is under one 8-bit step.
const float TEXSPRITE_CACHE_MIN_WEIGHT = 1.0 / 512.0;
// The taps keep within a tile's border.
const float TEXSPRITE_CACHE_MAX_SPAN = 2.0 * float(TEXSPRITE_CACHE_BORDER) - 1.05;
// A tap is rounded to this many steps in a texel, as a sampler does. It is then the same wherever the tile lies in the atlas.
const float TEXSPRITE_CACHE_TAP_STEPS = 256.0;

// What a stack of layers does to a material. Each plane is as in TexspriteCacheConstants.
struct TexspriteCached {
    vec4 color;
    vec4 transmittance;
    vec4 orm;
    vec2 orm_opacities;
    vec4 gradient;
    vec4 emission;
    // Whether it has the resolution that was asked for, and no other sheet of surface in it.
    bool is_complete;
};

// Whether the shader has code for some features, and the cache has their plane.
bool texsprite_has_plane(uint features, float plane) {
    return all(bvec2((TEXSPRITE_FEATURES & features) != 0u, plane >= 0.0));
}

bool texsprite_has_transmittance_plane() {
    uint blends = TEXSPRITE_BLENDS & TEXSPRITE_CACHE_TRANSMITTANCE_BLENDS;
    return all(bvec2((blends | TEXSPRITE_FEATURES & TEXSPRITE_FEATURE_HOLES) != 0u, texsprite_cache.transmittance >= 0.0));
}

void texsprite_add_cached_tap(vec2 uv, float page, float weight, inout TexspriteCached sum) {
    sum.color += textureLod(texsprite_cache_colors, vec3(uv, page), 0.0) * weight;
    if (texsprite_has_transmittance_plane()) {
        sum.transmittance += textureLod(texsprite_cache_colors, vec3(uv, page + texsprite_cache.transmittance), 0.0) * weight;
    }
    if (texsprite_has_plane(TEXSPRITE_FEATURE_ORM, texsprite_cache.orm)) {
        sum.orm += textureLod(texsprite_cache_colors, vec3(uv, page + texsprite_cache.orm), 0.0) * weight;
    }
    if (texsprite_has_plane(TEXSPRITE_FEATURE_ORM_STRENGTHS, texsprite_cache.orm_opacities)) {
        sum.orm_opacities += textureLod(texsprite_cache_colors, vec3(uv, page + texsprite_cache.orm_opacities), 0.0).xy * weight;
    }
    if (texsprite_has_plane(TEXSPRITE_FEATURE_NORMALS, texsprite_cache.gradient)) {
        sum.gradient += textureLod(texsprite_cache_maps, vec3(uv, page + texsprite_cache.gradient), 0.0) * weight;
    }
    if (texsprite_has_plane(TEXSPRITE_FEATURE_NORMALS | TEXSPRITE_FEATURE_EMISSION, texsprite_cache.emission)) {
        sum.emission += textureLod(texsprite_cache_maps, vec3(uv, page + texsprite_cache.emission), 0.0) * weight;
    }
}

// Adds the taps in one tile. `at` is the footprint's centre in its cell, and `span` is in its texels.
void texsprite_add_cached_tile(TexspriteCachePlace place, vec2 at, vec2 span, float taps, float weight, inout TexspriteCached sum) {
    span *= TEXSPRITE_CACHE_MAX_SPAN / max(max(abs(span.x), abs(span.y)), TEXSPRITE_CACHE_MAX_SPAN);
    vec2 corner = vec2(ivec2(uvec2(place.x, place.y) * TEXSPRITE_CACHE_TILE_SIDE + TEXSPRITE_CACHE_BORDER));
    vec2 uv = (corner + floor((at - 0.5 * span) * TEXSPRITE_CACHE_TAP_STEPS + 0.5) / TEXSPRITE_CACHE_TAP_STEPS) * texsprite_cache.page_scale;
    vec2 stride = floor(span * (TEXSPRITE_CACHE_TAP_STEPS / max(taps - 1.0, 1.0)) + 0.5) * (texsprite_cache.page_scale / TEXSPRITE_CACHE_TAP_STEPS);
    weight /= taps;
    // The loop has two exits for lavapipe's sake, as in octree.glsl.
    for (;;) {
        texsprite_add_cached_tap(uv, float(int(place.page)), weight, sum);
        uv += stride;
        taps -= 1.0;
        if (TEXSPRITE_LAVAPIPE && weight == 0.0) {
            break;
        }
        if (taps < 0.5) {
            break;
        }
    }
}

// Mixes the level that the point needs with the next coarser one. The weight of a tile that is missing, or that is still
// fading in, goes to coarser levels too.
TexspriteCached texsprite_read_cache(uint surface_index, TexspritePoint point) {
    TexspriteCacheFootprint footprint = texsprite_cache_footprint(surface_index, point);
    TexspriteCached sum = TexspriteCached(vec4(0.0), vec4(0.0), vec4(0.0), vec2(0.0), vec4(0.0), vec4(0.0), true);
    int level = int(ceil(footprint.level));
    float level_weight = min((footprint.level + 1.0 - float(level)) / TEXSPRITE_CACHE_LEVEL_FADE, 1.0);
    float remaining = 1.0;
    for (;;) {
        TexspriteCacheCell cell = texsprite_cache_cell(surface_index, footprint, level);
        uvec2 tile = texsprite_find_tile(cell, footprint.slope, point.part);
        TexspriteCacheState state = texsprite_unpack_cache_state(tile.x);
        sum.is_complete = all(bvec3(sum.is_complete, state.fade == TEXSPRITE_CACHE_FULL_FADE, !state.is_crowded));
        float weight = remaining * level_weight * (float(int(state.fade)) / float(TEXSPRITE_CACHE_FULL_FADE));
        weight = mix(weight, remaining, remaining - weight < TEXSPRITE_CACHE_MIN_WEIGHT);
        if (state.fade != 0u) {
            texsprite_add_cached_tile(texsprite_unpack_cache_place(tile.y), cell.at.xy, footprint.span * texsprite_power_of_two(level), footprint.taps, weight, sum);
        }
        remaining -= weight;
        level_weight = 1.0;
        if (remaining == 0.0) {
            break;
        }
        if (--level < 0) {
            break;
        }
    }
    sum.transmittance = mix(vec4(1.0 - sum.color.a), sum.transmittance + remaining, bvec4(texsprite_has_transmittance_plane()));
    return sum;
}

void texsprite_apply_cached(TexspriteCached cached, inout TexspriteMaterial material) {
    if (texsprite_has_plane(TEXSPRITE_FEATURE_ORM, texsprite_cache.orm)) {
        bool differ = texsprite_has_plane(TEXSPRITE_FEATURE_ORM_STRENGTHS, texsprite_cache.orm_opacities);
        vec3 opacities = mix(cached.orm.www, vec3(cached.orm_opacities.x, cached.orm.w, cached.orm_opacities.y), bvec3(differ));
        vec4 covering = vec4(cached.color.rgb, 1.0 - cached.transmittance.a);
        material.metal_covariance = texsprite_covered_metal_covariance(covering, cached.orm.b, opacities.z, material);
        vec3 orm = vec3(material.occlusion, material.roughness, material.metalness) * (1.0 - opacities) + cached.orm.rgb;
        material.occlusion = orm.r;
        material.roughness = orm.g;
        material.metalness = orm.b;
    } else {
        material.metal_covariance *= cached.transmittance.rgb;
    }
    material.color = cached.color + material.color * cached.transmittance;
    material.color.a = min(material.color.a, 1.0);
    material.emission = material.emission * cached.transmittance.a + cached.emission.rgb;
    material.gradient = material.gradient * (1.0 - cached.gradient.w) + cached.gradient.xyz;
    material.variance = material.variance * (1.0 - cached.gradient.w) + cached.emission.w;
}

// Applies the layers of a cached surface (SurfaceId::index) to `material`. Where a tile is missing, a coarser one shows.
void texsprite_lookup_cached(uint surface_index, TexspritePoint point, inout TexspriteMaterial material) {
    if (point.mask != 0u) {
        texsprite_apply_cached(texsprite_read_cache(surface_index, point), material);
    }
}

// The same, but where a tile is missing it leaves `material` as it is and returns false. Then look the layers up live.
bool texsprite_try_cached(uint surface_index, TexspritePoint point, inout TexspriteMaterial material) {
    bool is_done = true;
    if (point.mask != 0u) {
        TexspriteCached cached = texsprite_read_cache(surface_index, point);
        is_done = cached.is_complete;
        if (is_done) {
            texsprite_apply_cached(cached, material);
        }
    }
    return is_done;
}

#endif
