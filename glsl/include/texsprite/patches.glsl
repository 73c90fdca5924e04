// The lookup in a patch texture (4.3 of the patch paper). texsprite_lookup calls it. A shader with no
// other layers may include this file alone, and call texsprite_lookup_patches or texsprite_patch_lod.
// The rest may change.
#ifndef TEXSPRITE_PATCHES_GLSL
#define TEXSPRITE_PATCHES_GLSL

#include "parts.glsl"
#include "patch_filter.glsl"
#include "types.glsl"

// Each side of a triplanar mesh starts this many tiles from the last, so that it has other contents. Any large number does.
const int TEXSPRITE_TILES_BETWEEN_SIDES = 7919;
// A triplanar projection is used only where the normal faces it at least this fraction as much as it faces the best one.
// So most of a surface has one projection alone, and keeps its full contrast.
const float TEXSPRITE_TRIPLANAR_THRESHOLD = 0.8;
// A projection is chosen by a normal that differs from the triangle's own by at most this in each component. A smooth
// normal hides the triangles' edges, but on a cliff it may be that of the ground above, along which the texture would streak.
const float TEXSPRITE_TRIPLANAR_SMOOTHING = 0.1;
// Rounding to 8 bits may add this much, times their root, to the normals' mean square.
const float TEXSPRITE_PATCH_ROUNDING = 0.008;

// The point's UV, or its place as seen along an axis, in tiles and with its change along x and y.
mat3x2 texsprite_patch_uv(TexspritePatchHeader header, TexspritePoint point, int axis) {
    mat3 at = mat3(point.position - header.origin, point.dx, point.dy) * header.scale;
    // Upright on walls, where v runs down from the top of the bounds.
    mat3x2 seen = axis == 0 ? mat3x2(0.0, 0.0, 0.0, -1.0, 1.0, 0.0) : axis == 1 ? mat3x2(1.0, 0.0, 0.0, 0.0, 0.0, 1.0) : mat3x2(1.0, 0.0, 0.0, -1.0, 0.0, 0.0);
    mat3x2 uv = texsprite_patch_options(header).triplanar ? seen * at : mat3x2(point.uv, point.uv_dx, point.uv_dy);
    return mat3x2(uv[0] * header.repeat, uv[1] * header.repeat, uv[2] * header.repeat);
}

// The MIP level that a patch texture (LayerId::index) reads at a point: by its UV, or along z if it is triplanar.
float texsprite_patch_lod(uint layer_index, TexspritePoint point) {
    TexspritePatchHeader header = texsprite_patch_header(layer_index);
    return texsprite_patch_pixel(header, point.tile, texsprite_patch_uv(header, point, 2)).lod;
}

// Adds one projection's colour, surface gradient with its variance, and roughness, as the columns of `ink`.
void texsprite_patch_project(TexspritePatchHeader header, TexspritePoint point, int axis, float weight, inout mat3x4 ink) {
    mat3x2 uv = texsprite_patch_uv(header, point, axis);
    TexspritePatchSum sum = texsprite_patch_filter(header, texsprite_patch_pixel(header, point.tile + TEXSPRITE_TILES_BETWEEN_SIDES * (2 - axis), uv));
    float scale = 1.0 / max(sum.color.w, 1e-9);
    ink[0] += vec4(sum.color.rgb * (scale / (255.0 * 255.0)), 1.0) * weight;
    vec4 maps = sum.maps * scale;
    if (texsprite_has(TEXSPRITE_FEATURE_NORMALS)) {
        vec2 normal_xy = (maps.xy - TEXSPRITE_PATCH_NORMAL_ZERO) / TEXSPRITE_PATCH_NORMAL_SCALE;
        float mean_square = maps.z / (255.0 * 255.0);
        float pixel = max(length(point.dx), 1e-30);
        vec3 right = texsprite_surface_gradient(vec2(uv[1].x, uv[2].x), point.normal, point.dx / pixel, point.dy / pixel).xyz;
        vec3 down = texsprite_surface_gradient(vec2(uv[1].y, uv[2].y), point.normal, point.dx / pixel, point.dy / pixel).xyz;
        vec2 slope = -normal_xy * texsprite_slope_scale(normal_xy);
        vec3 gradient = slope.x * right / max(length(right), 1e-18) - slope.y * down / max(length(down), 1e-18);
        ink[1] += vec4(gradient, max(mean_square - dot(normal_xy, normal_xy) - TEXSPRITE_PATCH_ROUNDING * sqrt(mean_square), 0.0)) * weight;
    }
    ink[2].x += maps.w / 255.0 * weight;
}

// How much the surface faces along each axis, from 0 to 1.
vec3 texsprite_triplanar_facing(TexspritePoint point) {
    // The derivatives are scaled first, or their product could be too small for a float.
    vec3 face = abs(cross(point.dx / max(length(point.dx), 1e-30), point.dy / max(length(point.dy), 1e-30)));
    float sine = length(face);
    face /= max(sine, 1e-30);
    vec3 limited = clamp(abs(point.normal), face - TEXSPRITE_TRIPLANAR_SMOOTHING, face + TEXSPRITE_TRIPLANAR_SMOOTHING);
    // Derivatives that are zero or parallel give no plane.
    return mix(abs(point.normal), limited, bvec3(sine > 1e-3));
}

// Lays a patch texture over `material` with this opacity.
void texsprite_apply_patches(TexspritePatchHeader header, TexspritePoint point, float opacity, inout TexspriteMaterial material) {
    bool shows = texsprite_is(header.prefix, TEXSPRITE_LAYER_KIND_PATCHES) && point.mask != 0u;
    if (texsprite_has(TEXSPRITE_FEATURE_PARTS) && shows && header.parts != 0u) {
        shows = texsprite_is_in_set(header.parts, point.part);
    }
    if (shows) {
        vec3 facing = texsprite_triplanar_facing(point);
        vec3 weights = max(facing - TEXSPRITE_TRIPLANAR_THRESHOLD * max(facing.x, max(facing.y, facing.z)), 0.0);
        weights = texsprite_patch_options(header).triplanar && dot(weights, weights) > 0.0 ? weights * weights : vec3(0.0, 0.0, 1.0);
        mat3x4 ink = mat3x4(0.0);
        // A bit for each axis that is still to be projected along. A NaN leaves the last.
        uint axes = uint(weights.x > 0.0) | uint(weights.y > 0.0) << 1 | uint(!(weights.z <= 0.0)) << 2;
        while (true) {
            int axis = axes >= 4u ? 2 : int(axes >= 2u);
            texsprite_patch_project(header, point, axis, weights[axis], ink);
            axes &= (1u << axis) - 1u;
            // The loop has two exits for lavapipe's sake, as in octree.glsl.
            if (axis == 0) {
                ink /= ink[0].w;
                break;
            }
            if (axes == 0u) {
                ink *= 1.0 / max(ink[0].w, 1e-20);
                break;
            }
        }
        uint features = texsprite_unpack_header_prefix(header.prefix).features;
        bool has_normals = (features & TEXSPRITE_FEATURE_NORMALS) != 0u;
        bool has_roughness = texsprite_has(TEXSPRITE_FEATURE_ORM) && (features & TEXSPRITE_FEATURE_ORM) != 0u;
        material.color = mix(material.color, vec4(ink[0].rgb, 1.0), opacity);
        material.metal_covariance *= 1.0 - opacity;
        material.emission *= 1.0 - opacity;
        material.gradient = has_normals ? mix(material.gradient, ink[1].xyz, opacity) : material.gradient;
        material.variance = has_normals ? mix(material.variance, ink[1].w, opacity) : material.variance;
        material.roughness = has_roughness ? mix(material.roughness, ink[2].x, opacity) : material.roughness;
    }
}

// Applies a patch texture (LayerId::index) to `material`. It does nothing for another kind of layer.
void texsprite_lookup_patches(uint layer_index, TexspritePoint point, inout TexspriteMaterial material) {
    TexspritePatchHeader header = texsprite_patch_header(layer_index);
    texsprite_apply_patches(header, point, texsprite_layer_opacity(header.prefix), material);
}

#endif
