// The lookup in a patch texture (4.3 of the patch paper). texsprite_lookup calls it. A shader with no
// other layers may include this file alone, and call texsprite_lookup_patches or texsprite_patch_lod.
// The rest may change.
#ifndef TEXSPRITE_PATCHES_GLSL
#define TEXSPRITE_PATCHES_GLSL

#include "ellipse.glsl"
#include "exchange.glsl"
#include "types.glsl"

const uint TEXSPRITE_PATCH_NEAREST = 0u;
const uint TEXSPRITE_PATCH_BILINEAR = 1u;
const uint TEXSPRITE_PATCH_TRILINEAR = 2u;

// A pixel in the texture.
struct TexspritePatchPixel {
    // A tile, and the place in it from 0 to 1, so that no texel is lost to a float however far out it is.
    ivec2 tile;
    vec2 at;
    // Its longer axis, in tiles, and how many times the shorter one that is.
    vec2 major;
    float ratio;
    float lod;
};

// `uv` is in tiles, with its change along x and y.
TexspritePatchPixel texsprite_patch_pixel(TexspritePatchHeader header, ivec2 tile, mat3x2 uv) {
    uint mode = header.options & 0xfu;
    vec2 size = vec2(ivec2(header.size & 0xffffu, header.size >> 16));
    // A NaN or an infinity must not reach a loop's count.
    vec2 at = mix(vec2(0.0), uv[0], lessThan(abs(uv[0]), vec2(1e9)));
    vec2 dx = uv[1] * size;
    vec2 dy = uv[2] * size;
    bvec2 sane = bvec2(dot(dx, dx) + dot(dy, dy) < 1e16);
    dx = mix(vec2(1e8, 0.0), dx, sane);
    dy = mix(vec2(0.0, 1e8), dy, sane);
    vec4 ellipse = texsprite_ellipse(dx * dx + dy * dy, dx.x * dx.y + dy.x * dy.y);
    float major = mix(1.0, max(sqrt(ellipse.z), 1.0), mode > TEXSPRITE_PATCH_BILINEAR);
    float taps = mix(1.0, float(int((header.options >> 8) & 0x1fu)), mode > TEXSPRITE_PATCH_TRILINEAR);
    float minor = clamp(abs(dx.x * dy.y - dx.y * dy.x) / major, max(major / taps, 1.0), major);
    float lod = min(log2(minor), float(int(header.options >> 24)));
    vec2 within = mix(fract(at), (floor(fract(at) * size) + 0.5) / size, bvec2(mode == TEXSPRITE_PATCH_NEAREST));
    return TexspritePatchPixel(tile + ivec2(floor(at)), within, ellipse.xy * min(major, taps * exp2(lod)) / size, major / minor, lod);
}

// The integral of a tent of half width 1, from its far left.
vec2 texsprite_tent_integral(vec2 to) {
    to = clamp(to, -1.0, 1.0);
    return to - 0.5 * to * abs(to);
}

// A baseline may read its texels, or filter them, by itself.
bool texsprite_add_column(TexspritePatchHeader header, TexspritePatchLevel level, ivec2 at, ivec2 step, vec2 weights,
                          const bool finest, inout TexspritePatchTerms terms, inout TexspritePatchSum sum);
TexspritePatchSum texsprite_patch_filter(TexspritePatchHeader header, TexspritePatchPixel pixel);

#ifndef TEXSPRITE_OWN_COLUMNS
bool texsprite_add_column(TexspritePatchHeader header, TexspritePatchLevel level, ivec2 at, ivec2 step, vec2 weights,
                          const bool finest, inout TexspritePatchTerms terms, inout TexspritePatchSum sum) {
    return texsprite_add_term(header, level, at, step, weights, true, finest, terms, sum);
}
#endif

// Filters one level along the pixel's longer axis, unless its share is 0. Bilinear taps would read most
// texels twice, so it reads each column of two once, with the weight that all those taps would give it.
// One loop runs over columns and terms together, so that no pixel waits for its neighbour's terms.
void texsprite_patch_walk(TexspritePatchHeader header, TexspritePatchPixel pixel, uint number, const bool finest,
                          float share, inout TexspritePatchSum sum) {
    TexspritePatchLevel level = texsprite_patch_level(header, number, pixel.tile);
    vec2 center = pixel.at * vec2(ivec2(1) << level.bits) - 0.5;
    // Only past the last exact level of a tile that is not square can it be this long.
    vec2 line = clamp(pixel.major * vec2(ivec2(1) << level.bits), -40.0, 40.0);
    bvec2 steep = bvec2(abs(line.y) > abs(line.x));
    center = mix(center, center.yx, steep);
    line = mix(line, line.yx, steep);
    float slope = line.y / mix(max(line.x, 1e-9), min(line.x, -1e-9), line.x < 0.0);
    // A box and the tent together have the footprint's variance. What is round about it, the level's texels cover.
    float square = line.x * line.x;
    float reach = max(0.5 * sqrt(max(square - max(square / (pixel.ratio * pixel.ratio), 2.0), 0.0)), 1.0 / 256.0);
    // A column that the box's end barely reaches is left out.
    float spared = min(reach, 0.3);
    float column = floor(center.x - reach + spared);
    float end = center.x + reach + 1.0 - spared;
    float scale = share / (2.0 * reach);
    TexspritePatchTerms terms = TEXSPRITE_NO_TERMS;
    // Two ways out, as in octree.glsl.
    while (share > 0.0) {
        float away = column - center.x;
        vec2 ends = texsprite_tent_integral(away + vec2(reach, -reach));
        float across = center.y + slope * clamp(away, -reach, reach);
        ivec2 at = ivec2(column, floor(across));
        vec2 weights = vec2(1.0 - fract(across), fract(across)) * ((ends.x - ends.y) * scale);
        column += float(texsprite_add_column(header, level, mix(at, at.yx, steep), ivec2(steep.x, !steep.x), weights, finest, terms, sum));
        if (column >= end) {
            break;
        }
    }
}

#ifndef TEXSPRITE_OWN_PATCH_FILTER
TexspritePatchSum texsprite_patch_filter(TexspritePatchHeader header, TexspritePatchPixel pixel) {
    // Two levels are mixed over a quarter of the range between them. The finer serves for most of the rest,
    // and its sharpness makes up for the blur of a tent.
    float coarse = clamp(4.0 * fract(pixel.lod) - 2.2, 0.0, 1.0);
    uint level = uint(int(pixel.lod));
    vec3 shares = mix(vec3(0.0, 1.0 - coarse, coarse), vec3(1.0 - coarse, coarse, 0.0), bvec3(level == 0u));
    TexspritePatchSum sum = TexspritePatchSum(vec4(0.0), vec4(0.0));
    texsprite_patch_walk(header, pixel, 0u, true, shares.x, sum);
    texsprite_patch_walk(header, pixel, max(level, 1u), false, shares.y, sum);
    texsprite_patch_walk(header, pixel, min(level + 1u, header.options >> 24), false, shares.z, sum);
    return sum;
}
#endif

// The point's UV, or its place as seen along an axis, in tiles and with its change along x and y.
mat3x2 texsprite_patch_uv(TexspritePatchHeader header, TexspritePoint point, int axis) {
    mat3 at = mat3(point.position - header.origin, point.dx, point.dy) * header.scale;
    // Upright on walls, where v runs down from the top of the bounds.
    mat3x2 seen = axis == 0 ? mat3x2(0.0, 0.0, 0.0, -1.0, 1.0, 0.0) : axis == 1 ? mat3x2(1.0, 0.0, 0.0, 0.0, 0.0, 1.0) : mat3x2(1.0, 0.0, 0.0, -1.0, 0.0, 0.0);
    mat3x2 uv = (header.options & TEXSPRITE_TRIPLANAR) != 0u ? seen * at : mat3x2(point.uv, point.uv_dx, point.uv_dy);
    return matrixCompMult(uv, mat3x2(header.repeat, header.repeat, header.repeat));
}

// The MIP level that a patch texture (LayerId::index) reads at a point: by its UV, or along z if it is triplanar.
float texsprite_patch_lod(uint layer_index, TexspritePoint point) {
    TexspritePatchHeader header = texsprite_patch_header(layer_index);
    return texsprite_patch_pixel(header, point.tile, texsprite_patch_uv(header, point, 2)).lod;
}

// Adds one projection's colour, bumps, variance and roughness, as the columns of `ink`.
void texsprite_patch_project(TexspritePatchHeader header, TexspritePoint point, int axis, float weight, inout mat3x4 ink) {
    mat3x2 uv = texsprite_patch_uv(header, point, axis);
    // Each side of a triplanar mesh has another part of the texture.
    TexspritePatchSum sum = texsprite_patch_filter(header, texsprite_patch_pixel(header, point.tile + 7919 * (2 - axis), uv));
    float scale = 1.0 / max(sum.color.w, 1e-9);
    ink[0] += vec4(sum.color.rgb * (scale / 65025.0), 1.0) * weight;
    vec4 maps = sum.maps * scale;
    if (TEXSPRITE_NORMALS) {
        vec2 lean = (maps.xy - 128.0) / 127.0;
        float square = maps.z / 65025.0;
        float pixel = max(length(point.dx), 1e-30);
        vec3 right = texsprite_surface_gradient(vec2(uv[1].x, uv[2].x), point.normal, point.dx / pixel, point.dy / pixel).xyz;
        vec3 down = texsprite_surface_gradient(vec2(uv[1].y, uv[2].y), point.normal, point.dx / pixel, point.dy / pixel).xyz;
        // The floor stops at 80 degrees, short of an infinite slope.
        vec2 slope = -lean * inversesqrt(max(1.0 - dot(lean, lean), 0.03));
        vec3 gradient = slope.x * right / max(length(right), 1e-18) - slope.y * down / max(length(down), 1e-18);
        // Less what rounding to 8 bits may have added.
        ink[1] += vec4(gradient, max(square - dot(lean, lean) - 0.008 * sqrt(square), 0.0)) * weight;
    }
    ink[2].x += maps.w / 255.0 * weight;
}

// Applies a patch texture (LayerId::index) to `material`. It does nothing for another kind of layer.
void texsprite_lookup_patches(uint layer_index, TexspritePoint point, inout TexspriteMaterial material) {
    TexspritePatchHeader header = texsprite_patch_header(layer_index);
    if (texsprite_is(header.options, TEXSPRITE_PATCHES) && point.mask != 0u) {
        // Most of a surface has one projection alone, and keeps its full contrast.
        vec3 facing = abs(point.normal);
        vec3 weights = max(facing - 0.8 * max(facing.x, max(facing.y, facing.z)), 0.0);
        weights = (header.options & TEXSPRITE_TRIPLANAR) != 0u && dot(weights, weights) > 0.0 ? weights * weights : vec3(0.0, 0.0, 1.0);
        mat3x4 ink = mat3x4(0.0);
        while (true) {
            int axis = weights.z > 0.0 ? 2 : weights.y > 0.0 ? 1 : 0;
            texsprite_patch_project(header, point, axis, weights[axis], ink);
            weights = mix(weights, vec3(0.0), equal(ivec3(0, 1, 2), ivec3(axis)));
            // Two ways out, as in octree.glsl.
            if (axis == 0) {
                ink /= ink[0].w;
                break;
            }
            if (weights.x + weights.y == 0.0) {
                ink *= 1.0 / max(ink[0].w, 1e-20);
                break;
            }
        }
        bool bumpy = (header.options & TEXSPRITE_PATCH_NORMALS) != 0u;
        material.color = vec4(ink[0].rgb, 1.0);
        material.emission = vec3(0.0);
        material.gradient = bumpy ? ink[1].xyz : material.gradient;
        material.variance = bumpy ? ink[1].w : material.variance;
        material.roughness = TEXSPRITE_ORM && (header.options & TEXSPRITE_PATCH_ROUGHNESS) != 0u ? ink[2].x : material.roughness;
    }
}

#endif
