// Generated from texsprite/octree.glsl by `cargo run -p generate-shaders`. Do not edit.
// The lookup in a colour octree or a liquid (1.3.3 and 1.4 of the chapter). texsprite_lookup calls it.
// A shader with no sprites may include this file alone, and call texsprite_lookup_octree or
// texsprite_octree_color. The rest may change.
#ifndef TEXSPRITE_OCTREE_HLSLI
#define TEXSPRITE_OCTREE_HLSLI

#include "brick_search.hlsli"
#include "types.hlsli"

// From integer coordinates to the unit cube.
static const float TEXSPRITE_OCTREE_UNIT = 1.0f / float(1u << TEXSPRITE_ADDRESS_BITS);
// A point may be this far from the cube's centre along an axis, which allows for rounding.
static const float TEXSPRITE_OCTREE_REACH = 0.51f;
// Both a cell's own box and the interpolation blur, so the lookup takes a level that is this much finer than the pixel.
static const float TEXSPRITE_OCTREE_LOD_BIAS = 0.25f;
// Coarser levels are not read for less weight than this, which is under one 8-bit step.
static const float TEXSPRITE_NEGLIGIBLE_WEIGHT = 1.0f / 1024.0f;

// A liquid's edge is sharp: the surface becomes wet over this range of its height, which is from 0 to 1.
static const float2 TEXSPRITE_WET_HEIGHTS = float2(0.06f, 0.1f);
// From the gradient of that height to the slope of the liquid's surface.
static const float TEXSPRITE_LIQUID_SLOPE = 4.5f;
// The light that passes through a liquid halves this many times over a height of 1.
static const float TEXSPRITE_LIQUID_ABSORPTION = 22.0f;

// The trilinear interpolation in one level.
struct TexspriteCorners {
    // The first of the eight samples, and the point's place between that and the last.
    uint3 first;
    float3 along;
    TexspriteCornerBricks bricks;
    // As texsprite_sides gives them.
    uint sides;
    bool liquid;
    // The weighted sum of the samples that exist, and their weight.
    float4 sum;
    float found;
};

void texsprite_add_corner(TexspriteOctreeHeader tree, const uint3 step_, inout TexspriteCorners corners) {
    uint3 at = (corners.first & 3u) + step_;
    uint brick = tree.bricks + corners.bricks.at_z[step_.z][step_.x + 2u * step_.y];
    uint slice = texsprite_branchless_word(brick + TEXSPRITE_BRICK_SLICES + (at.z & 3u));
    uint bit = 1u << ((at.x & 3u) | ((at.y & 3u) << 2u));
    uint index = texsprite_first_value(slice, bit) + ((corners.sides >> texsprite_unpack_brick_slice(slice).axis) & 1u);
    // A missing sample reads a word that is always there, which is cheaper than a branch.
    uint value = texsprite_branchless_word(TEXSPRITE_SELECT(brick + TEXSPRITE_BRICK_VALUES + index, 0u, (slice & bit) == 0u));
    value = TEXSPRITE_SELECT(value, TEXSPRITE_ABSENT, (slice & bit) == 0u);
    float3 weights = TEXSPRITE_SELECT(1.0f - corners.along, corners.along, bool3(step_));
    float weight = TEXSPRITE_SELECT(weights.x * weights.y * weights.z, 0.0f, value == TEXSPRITE_ABSENT);
    corners.sum += texsprite_weighted(tree, value, corners.liquid, weight);
    corners.found += weight;
}

// The level whose cells are about a pixel wide, with a fraction. Without MIP-mapping it is the finest.
float texsprite_octree_level(TexspriteOctreeHeader tree, TexspritePoint point_) {
    bool mipmapped = texsprite_unpack_octree_layer_options(tree.options).filter_mode == TEXSPRITE_OCTREE_FILTER_MIPMAP;
    float finest = float(texsprite_unpack_octree_levels(tree.levels).finest);
    float3 dx = point_.dx * (tree.scale * TEXSPRITE_OCTREE_UNIT);
    float3 dy = point_.dy * (tree.scale * TEXSPRITE_OCTREE_UNIT);
    float pixel_squared = max(dot(dx, dx), dot(dy, dy));
    return (mipmapped && (pixel_squared > 1e-20f)) ? clamp(TEXSPRITE_OCTREE_LOD_BIAS - 0.5f * log2(pixel_squared), 0.0f, finest) : finest;
}

// Interpolates in that level and the next coarser. Where a refined level lacks samples, their weight goes to the
// coarser levels too, so that the border of the refinement does not show.
float4 texsprite_octree_value(TexspriteOctreeHeader tree, TexspritePoint point_, bool liquid) {
    float3 at = (point_.position - tree.origin) * tree.scale * TEXSPRITE_OCTREE_UNIT;
    // The test fails for a NaN.
    if (!all(bool4((abs(at - 0.5f) < (float3)TEXSPRITE_OCTREE_REACH), texsprite_choose_tree(tree, point_.part)))) {
        return (float4)0.0f;
    }
    TexspriteOctreeLayerOptions options = texsprite_unpack_octree_layer_options(tree.options);
    uint base = texsprite_unpack_octree_levels(tree.levels).base;
    float wanted = texsprite_octree_level(tree, point_);
    uint level = uint(int(ceil(wanted)));

    TexspriteCorners corners;
    corners.sides = texsprite_sides((point_.back && !options.separate_backs) ? -point_.normal : point_.normal);
    corners.liquid = liquid;
    float level_weight = 1.0f + wanted - ceil(wanted);
    float remaining = 1.0f;
    float4 sum = (float4)0.0f;
    while (true) {
        float side = float(int(1u << level));
        float3 place = clamp(at * side - 0.5f, (float3)0.0f, (float3)(side - 1.0f));
        corners.first = uint3(int3(place));
        corners.along = TEXSPRITE_SELECT(frac(place), step((float3)0.5f, frac(place)), (bool3)(options.filter_mode == TEXSPRITE_OCTREE_FILTER_NEAREST));
        corners.sum = (float4)0.0f;
        corners.found = 0.0f;
        uint reached;
        corners.bricks = texsprite_corner_bricks(tree, level, corners.first, reached);
        texsprite_add_corner(tree, uint3(0u, 0u, 0u), corners);
        texsprite_add_corner(tree, uint3(1u, 0u, 0u), corners);
        texsprite_add_corner(tree, uint3(0u, 1u, 0u), corners);
        texsprite_add_corner(tree, uint3(1u, 1u, 0u), corners);
        texsprite_add_corner(tree, uint3(0u, 0u, 1u), corners);
        texsprite_add_corner(tree, uint3(1u, 0u, 1u), corners);
        texsprite_add_corner(tree, uint3(0u, 1u, 1u), corners);
        texsprite_add_corner(tree, uint3(1u, 1u, 1u), corners);

        // A level that covers the whole surface lacks only samples that are off it, so its weights are renormalized.
        float scale = level_weight * remaining / TEXSPRITE_SELECT(1.0f, max(corners.found, 1e-6f), level <= base);
        sum += corners.sum * scale;
        remaining -= corners.found * scale;
        // The loop has two exits on purpose. With only one, lavapipe corrupts the sum of a pixel that leaves first.
        if (remaining < TEXSPRITE_NEGLIGIBLE_WEIGHT) {
            return sum * (1.0f + remaining);
        }
        if (level == 0u) {
            return sum / max(1.0f - remaining, 1e-6f);
        }
        level_weight = 1.0f;
        level = min(level - 1u, reached);
    }
}

// The linear, premultiplied colour of a colour octree (LayerId::index). It is transparent for another kind of layer.
float4 texsprite_octree_color(uint layer_index, TexspritePoint point_) {
    TexspriteOctreeHeader tree = texsprite_octree(layer_index);
    float4 color = (float4)0.0f;
    if (texsprite_unpack_header_prefix(tree.prefix).kind == TEXSPRITE_LAYER_KIND_OCTREE) {
        color = texsprite_octree_value(tree, point_, false) * texsprite_layer_opacity(tree.prefix);
    }
    return color;
}

// Applies a colour octree or a liquid to `material`. It does nothing for another kind of layer.
void texsprite_lookup_octree(uint layer_index, TexspritePoint point_, inout TexspriteMaterial material) {
    TexspriteOctreeHeader tree = texsprite_octree(layer_index);
    bool liquid = texsprite_is(tree.prefix, TEXSPRITE_LAYER_KIND_LIQUID);
    if ((liquid ? tree.states != 0u : texsprite_is(tree.prefix, TEXSPRITE_LAYER_KIND_OCTREE)) && (point_.mask != 0u)) {
        float4 color = texsprite_octree_value(tree, point_, liquid);
        float opacity = texsprite_layer_opacity(tree.prefix);
        if (liquid) {
            float height = color.w;
            float wet = smoothstep(TEXSPRITE_WET_HEIGHTS.x, TEXSPRITE_WET_HEIGHTS.y, height) * opacity;
            float roughness = float(texsprite_unpack_octree_layer_options(tree.options).roughness) / TEXSPRITE_UNORM16_MAX;
            material.gradient = lerp(material.gradient, TEXSPRITE_LIQUID_SLOPE * color.xyz, (float3)wet);
            material.variance *= 1.0f - wet;
            material.roughness = lerp(material.roughness, roughness, wet);
            color = texsprite_unpack_halves(tree.color) * wet * (1.0f - exp2(-TEXSPRITE_LIQUID_ABSORPTION * height));
            material.metalness *= 1.0f - color.a;
        } else {
            color *= opacity;
        }
        material.color = color + material.color * (1.0f - color.a);
        material.metal_covariance *= 1.0f - color.a;
        material.emission *= 1.0f - color.a;
    }
}

#endif
