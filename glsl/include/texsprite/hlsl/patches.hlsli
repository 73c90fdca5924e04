// Generated from texsprite/patches.glsl by `cargo run -p generate-shaders`. Do not edit.
// The lookup in a patch texture (4.3 of the patch paper). texsprite_lookup calls it. A shader with no
// other layers may include this file alone, and call texsprite_lookup_patches or texsprite_patch_lod.
// The rest may change.
#ifndef TEXSPRITE_PATCHES_HLSLI
#define TEXSPRITE_PATCHES_HLSLI

#include "parts.hlsli"
#include "patch_filter.hlsli"
#include "types.hlsli"

// Each side of a triplanar mesh starts this many tiles from the last, so that it has other contents. Any large number does.
static const int TEXSPRITE_TILES_BETWEEN_SIDES = 7919;
// A triplanar projection is used only where the normal faces it at least this fraction as much as it faces the best one.
// So most of a surface has one projection alone, and keeps its full contrast.
static const float TEXSPRITE_TRIPLANAR_THRESHOLD = 0.8f;
// A projection is chosen by a normal that differs from the triangle's own by at most this in each component. A smooth
// normal hides the triangles' edges, but on a cliff it may be that of the ground above, along which the texture would streak.
static const float TEXSPRITE_TRIPLANAR_SMOOTHING = 0.1f;
// Rounding to 8 bits may add this much, times their root, to the normals' mean square.
static const float TEXSPRITE_PATCH_ROUNDING = 0.008f;

// The point's UV, or its place as seen along an axis, in tiles and with its change along x and y.
float3x2 texsprite_patch_uv(TexspritePatchHeader header, TexspritePoint point_, int axis) {
    float3x3 at = float3x3(point_.position - header.origin, point_.dx, point_.dy) * header.scale;
    // Upright on walls, where v runs down from the top of the bounds.
    float3x2 seen = (axis == 0) ? float3x2(0.0f, 0.0f, 0.0f, -1.0f, 1.0f, 0.0f) : (axis == 1) ? float3x2(1.0f, 0.0f, 0.0f, 0.0f, 0.0f, 1.0f) : float3x2(1.0f, 0.0f, 0.0f, -1.0f, 0.0f, 0.0f);
    float3x2 uv = texsprite_patch_options(header).triplanar ? mul(at, seen) : float3x2(point_.uv, point_.uv_dx, point_.uv_dy);
    return float3x2(uv[0] * header.repeat, uv[1] * header.repeat, uv[2] * header.repeat);
}

// The MIP level that a patch texture (LayerId::index) reads at a point: by its UV, or along z if it is triplanar.
float texsprite_patch_lod(uint layer_index, TexspritePoint point_) {
    TexspritePatchHeader header = texsprite_patch_header(layer_index);
    return texsprite_patch_pixel(header, point_.tile, texsprite_patch_uv(header, point_, 2)).lod;
}

// Adds one projection's colour, surface gradient with its variance, and roughness, as the columns of `ink`.
void texsprite_patch_project(TexspritePatchHeader header, TexspritePoint point_, int axis, float weight, inout float3x4 ink) {
    float3x2 uv = texsprite_patch_uv(header, point_, axis);
    TexspritePatchSum sum = texsprite_patch_filter(header, texsprite_patch_pixel(header, point_.tile + TEXSPRITE_TILES_BETWEEN_SIDES * (2 - axis), uv));
    float scale = 1.0f / max(sum.color.w, 1e-9f);
    ink[0] += float4(sum.color.rgb * (scale / (255.0f * 255.0f)), 1.0f) * weight;
    float4 maps = sum.maps * scale;
    if (texsprite_has(TEXSPRITE_FEATURE_NORMALS)) {
        float2 normal_xy = (maps.xy - TEXSPRITE_PATCH_NORMAL_ZERO) / TEXSPRITE_PATCH_NORMAL_SCALE;
        float mean_square = maps.z / (255.0f * 255.0f);
        float pixel = max(length(point_.dx), 1e-30f);
        float3 right = texsprite_surface_gradient(float2(uv[1].x, uv[2].x), point_.normal, point_.dx / pixel, point_.dy / pixel).xyz;
        float3 down = texsprite_surface_gradient(float2(uv[1].y, uv[2].y), point_.normal, point_.dx / pixel, point_.dy / pixel).xyz;
        float2 slope = -normal_xy * texsprite_slope_scale(normal_xy);
        float3 gradient = slope.x * right / max(length(right), 1e-18f) - slope.y * down / max(length(down), 1e-18f);
        ink[1] += float4(gradient, max(mean_square - dot(normal_xy, normal_xy) - TEXSPRITE_PATCH_ROUNDING * sqrt(mean_square), 0.0f)) * weight;
    }
    ink[2].x += maps.w / 255.0f * weight;
}

// How much the surface faces along each axis, from 0 to 1.
float3 texsprite_triplanar_facing(TexspritePoint point_) {
    // The derivatives are scaled first, or their product could be too small for a float.
    float3 face = abs(cross(point_.dx / max(length(point_.dx), 1e-30f), point_.dy / max(length(point_.dy), 1e-30f)));
    float sine = length(face);
    face /= max(sine, 1e-30f);
    float3 limited = clamp(abs(point_.normal), face - TEXSPRITE_TRIPLANAR_SMOOTHING, face + TEXSPRITE_TRIPLANAR_SMOOTHING);
    // Derivatives that are zero or parallel give no plane.
    return TEXSPRITE_SELECT(abs(point_.normal), limited, (bool3)(sine > 1e-3f));
}

// Lays a patch texture over `material` with this opacity.
void texsprite_apply_patches(TexspritePatchHeader header, TexspritePoint point_, float opacity, inout TexspriteMaterial material) {
    bool shows = texsprite_is(header.prefix, TEXSPRITE_LAYER_KIND_PATCHES) && (point_.mask != 0u);
    if ((texsprite_has(TEXSPRITE_FEATURE_PARTS) && shows) && (header.parts != 0u)) {
        shows = texsprite_is_in_set(header.parts, point_.part);
    }
    if (shows) {
        float3 facing = texsprite_triplanar_facing(point_);
        float3 weights = max(facing - TEXSPRITE_TRIPLANAR_THRESHOLD * max(facing.x, max(facing.y, facing.z)), (float3)0.0f);
        weights = (texsprite_patch_options(header).triplanar && (dot(weights, weights) > 0.0f)) ? weights * weights : float3(0.0f, 0.0f, 1.0f);
        float3x4 ink = float3x4(0.0f, 0.0f, 0.0f, 0.0f, 0.0f, 0.0f, 0.0f, 0.0f, 0.0f, 0.0f, 0.0f, 0.0f);
        // A bit for each axis that is still to be projected along. A NaN leaves the last.
        uint axes = (uint(weights.x > 0.0f) | (uint(weights.y > 0.0f) << 1u)) | (uint(!(weights.z <= 0.0f)) << 2u);
        while (true) {
            int axis = (axes >= 4u) ? 2 : int(axes >= 2u);
            texsprite_patch_project(header, point_, axis, weights[axis], ink);
            axes &= (1u << uint(axis)) - 1u;
            // The loop has two exits for lavapipe's sake, as in octree.hlsli.
            if (axis == 0) {
                ink /= ink[0].w;
                break;
            }
            if (axes == 0u) {
                ink *= 1.0f / max(ink[0].w, 1e-20f);
                break;
            }
        }
        uint features = texsprite_unpack_header_prefix(header.prefix).features;
        bool has_normals = (features & TEXSPRITE_FEATURE_NORMALS) != 0u;
        bool has_roughness = texsprite_has(TEXSPRITE_FEATURE_ORM) && ((features & TEXSPRITE_FEATURE_ORM) != 0u);
        material.color = lerp(material.color, float4(ink[0].rgb, 1.0f), (float4)opacity);
        material.metal_covariance *= 1.0f - opacity;
        material.emission *= 1.0f - opacity;
        material.gradient = has_normals ? lerp(material.gradient, ink[1].xyz, (float3)opacity) : material.gradient;
        material.variance = has_normals ? lerp(material.variance, ink[1].w, opacity) : material.variance;
        material.roughness = has_roughness ? lerp(material.roughness, ink[2].x, opacity) : material.roughness;
    }
}

// Applies a patch texture (LayerId::index) to `material`. It does nothing for another kind of layer.
void texsprite_lookup_patches(uint layer_index, TexspritePoint point_, inout TexspriteMaterial material) {
    TexspritePatchHeader header = texsprite_patch_header(layer_index);
    texsprite_apply_patches(header, point_, texsprite_layer_opacity(header.prefix), material);
}

#endif
