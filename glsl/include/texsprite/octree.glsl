// The lookup in a colour octree or a liquid (1.3.3 and 1.4 of the chapter). texsprite_lookup calls it.
// A shader with no sprites may include this file alone, and call texsprite_lookup_octree or
// texsprite_octree_color. The rest may change.
#ifndef TEXSPRITE_OCTREE_GLSL
#define TEXSPRITE_OCTREE_GLSL

#include "brick_search.glsl"
#include "types.glsl"

// From integer coordinates to the unit cube.
const float TEXSPRITE_OCTREE_UNIT = 1.0 / float(1u << TEXSPRITE_ADDRESS_BITS);
// A point may be this far from the cube's centre along an axis, which allows for rounding.
const float TEXSPRITE_OCTREE_REACH = 0.51;
// Both a cell's own box and the interpolation blur, so the lookup takes a level that is this much finer than the pixel.
const float TEXSPRITE_OCTREE_LOD_BIAS = 0.25;
// Coarser levels are not read for less weight than this, which is under one 8-bit step.
const float TEXSPRITE_NEGLIGIBLE_WEIGHT = 1.0 / 1024.0;

// A liquid's edge is sharp: the surface becomes wet over this range of its height, which is from 0 to 1.
const vec2 TEXSPRITE_WET_HEIGHTS = vec2(0.06, 0.1);
// From the gradient of that height to the slope of the liquid's surface.
const float TEXSPRITE_LIQUID_SLOPE = 4.5;
// The light that passes through a liquid halves this many times over a height of 1.
const float TEXSPRITE_LIQUID_ABSORPTION = 22.0;

// The trilinear interpolation in one level.
struct TexspriteCorners {
    // The first of the eight samples, and the point's place between that and the last.
    uvec3 first;
    vec3 along;
    TexspriteCornerBricks bricks;
    // As texsprite_sides gives them.
    uint sides;
    bool liquid;
    // The weighted sum of the samples that exist, and their weight.
    vec4 sum;
    float found;
};

void texsprite_add_corner(TexspriteOctreeHeader tree, const uvec3 step, inout TexspriteCorners corners) {
    uvec3 at = (corners.first & 3u) + step;
    uint brick = tree.bricks + corners.bricks.at_z[step.z][step.x + 2u * step.y];
    uint slice = texsprite_branchless_word(brick + TEXSPRITE_BRICK_SLICES + (at.z & 3u));
    uint bit = 1u << ((at.x & 3u) | (at.y & 3u) << 2);
    uint index = texsprite_first_value(slice, bit) + ((corners.sides >> texsprite_unpack_brick_slice(slice).axis) & 1u);
    // A missing sample reads a word that is always there, which is cheaper than a branch.
    uint value = texsprite_branchless_word(mix(brick + TEXSPRITE_BRICK_VALUES + index, 0u, (slice & bit) == 0u));
    value = mix(value, TEXSPRITE_ABSENT, (slice & bit) == 0u);
    vec3 weights = mix(1.0 - corners.along, corners.along, bvec3(step));
    float weight = mix(weights.x * weights.y * weights.z, 0.0, value == TEXSPRITE_ABSENT);
    corners.sum += texsprite_weighted(tree, value, corners.liquid, weight);
    corners.found += weight;
}

// The level whose cells are about a pixel wide, with a fraction. Without MIP-mapping it is the finest.
float texsprite_octree_level(TexspriteOctreeHeader tree, TexspritePoint point) {
    bool mipmapped = texsprite_unpack_octree_layer_options(tree.options).filter_mode == TEXSPRITE_OCTREE_FILTER_MIPMAP;
    float finest = float(texsprite_unpack_octree_levels(tree.levels).finest);
    vec3 dx = point.dx * (tree.scale * TEXSPRITE_OCTREE_UNIT);
    vec3 dy = point.dy * (tree.scale * TEXSPRITE_OCTREE_UNIT);
    float pixel_squared = max(dot(dx, dx), dot(dy, dy));
    return mipmapped && pixel_squared > 1e-20 ? clamp(TEXSPRITE_OCTREE_LOD_BIAS - 0.5 * log2(pixel_squared), 0.0, finest) : finest;
}

// Interpolates in that level and the next coarser. Where a refined level lacks samples, their weight goes to the
// coarser levels too, so that the border of the refinement does not show.
vec4 texsprite_octree_value(TexspriteOctreeHeader tree, TexspritePoint point, bool liquid) {
    vec3 at = (point.position - tree.origin) * tree.scale * TEXSPRITE_OCTREE_UNIT;
    // The test fails for a NaN.
    if (!all(bvec4(lessThan(abs(at - 0.5), vec3(TEXSPRITE_OCTREE_REACH)), texsprite_choose_tree(tree, point.part)))) {
        return vec4(0.0);
    }
    TexspriteOctreeLayerOptions options = texsprite_unpack_octree_layer_options(tree.options);
    uint base = texsprite_unpack_octree_levels(tree.levels).base;
    float wanted = texsprite_octree_level(tree, point);
    uint level = uint(int(ceil(wanted)));

    TexspriteCorners corners;
    corners.sides = texsprite_sides(point.back && !options.separate_backs ? -point.normal : point.normal);
    corners.liquid = liquid;
    float level_weight = 1.0 + wanted - ceil(wanted);
    float remaining = 1.0;
    vec4 sum = vec4(0.0);
    while (true) {
        float side = float(int(1u << level));
        vec3 place = clamp(at * side - 0.5, 0.0, side - 1.0);
        corners.first = uvec3(ivec3(place));
        corners.along = mix(fract(place), step(0.5, fract(place)), bvec3(options.filter_mode == TEXSPRITE_OCTREE_FILTER_NEAREST));
        corners.sum = vec4(0.0);
        corners.found = 0.0;
        uint reached;
        corners.bricks = texsprite_corner_bricks(tree, level, corners.first, reached);
        texsprite_add_corner(tree, uvec3(0u, 0u, 0u), corners);
        texsprite_add_corner(tree, uvec3(1u, 0u, 0u), corners);
        texsprite_add_corner(tree, uvec3(0u, 1u, 0u), corners);
        texsprite_add_corner(tree, uvec3(1u, 1u, 0u), corners);
        texsprite_add_corner(tree, uvec3(0u, 0u, 1u), corners);
        texsprite_add_corner(tree, uvec3(1u, 0u, 1u), corners);
        texsprite_add_corner(tree, uvec3(0u, 1u, 1u), corners);
        texsprite_add_corner(tree, uvec3(1u, 1u, 1u), corners);

        // A level that covers the whole surface lacks only samples that are off it, so its weights are renormalized.
        float scale = level_weight * remaining / mix(1.0, max(corners.found, 1e-6), level <= base);
        sum += corners.sum * scale;
        remaining -= corners.found * scale;
        // The loop has two exits on purpose. With only one, lavapipe corrupts the sum of a pixel that leaves first.
        if (remaining < TEXSPRITE_NEGLIGIBLE_WEIGHT) {
            return sum * (1.0 + remaining);
        }
        if (level == 0u) {
            return sum / max(1.0 - remaining, 1e-6);
        }
        level_weight = 1.0;
        level = min(level - 1u, reached);
    }
}

// The linear, premultiplied colour of a colour octree (LayerId::index). It is transparent for another kind of layer.
vec4 texsprite_octree_color(uint layer_index, TexspritePoint point) {
    TexspriteOctreeHeader tree = texsprite_octree(layer_index);
    vec4 color = vec4(0.0);
    if (texsprite_unpack_header_prefix(tree.prefix).kind == TEXSPRITE_LAYER_KIND_OCTREE) {
        color = texsprite_octree_value(tree, point, false) * texsprite_layer_opacity(tree.prefix);
    }
    return color;
}

// Applies a colour octree or a liquid to `material`. It does nothing for another kind of layer.
void texsprite_lookup_octree(uint layer_index, TexspritePoint point, inout TexspriteMaterial material) {
    TexspriteOctreeHeader tree = texsprite_octree(layer_index);
    bool liquid = texsprite_is(tree.prefix, TEXSPRITE_LAYER_KIND_LIQUID);
    if ((liquid ? tree.states != 0u : texsprite_is(tree.prefix, TEXSPRITE_LAYER_KIND_OCTREE)) && point.mask != 0u) {
        vec4 color = texsprite_octree_value(tree, point, liquid);
        float opacity = texsprite_layer_opacity(tree.prefix);
        if (liquid) {
            float height = color.w;
            float wet = smoothstep(TEXSPRITE_WET_HEIGHTS.x, TEXSPRITE_WET_HEIGHTS.y, height) * opacity;
            float roughness = float(texsprite_unpack_octree_layer_options(tree.options).roughness) / TEXSPRITE_UNORM16_MAX;
            material.gradient = mix(material.gradient, TEXSPRITE_LIQUID_SLOPE * color.xyz, wet);
            material.variance *= 1.0 - wet;
            material.roughness = mix(material.roughness, roughness, wet);
            color = texsprite_unpack_halves(tree.color) * wet * (1.0 - exp2(-TEXSPRITE_LIQUID_ABSORPTION * height));
            material.metalness *= 1.0 - color.a;
        } else {
            color *= opacity;
        }
        material.color = color + material.color * (1.0 - color.a);
        material.metal_covariance *= 1.0 - color.a;
        material.emission *= 1.0 - color.a;
    }
}

#endif
