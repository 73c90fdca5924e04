// The lookup in a colour octree or a liquid (1.3.3 and 1.4 of the chapter). texsprite_lookup calls it.
// A shader with no sprites may include this file alone, and call texsprite_lookup_octree or
// texsprite_octree_color. The rest may change.
#ifndef TEXSPRITE_OCTREE_GLSL
#define TEXSPRITE_OCTREE_GLSL

#include "bricks.glsl"
#include "types.glsl"

// A baseline may find each corner's brick by itself.
uint texsprite_corner_brick(TexspriteOctreeHeader tree, uint level, uvec3 brick);

// One level's part of a lookup.
struct TexspriteCorners {
    uint level;
    // The first corner, each corner's brick, and the point's place between the first and the last.
    uvec3 first;
    uvec4 bricks[2];
    vec3 along;
    uint sides;
    bool liquid;
    // The weighted sum of the corners that are there, and their weight.
    vec4 sum;
    float found;
};

// From the first corner's brick to those of all eight.
void texsprite_link(TexspriteOctreeHeader tree, uint brick, inout TexspriteCorners corners) {
    bvec3 leaves = equal(corners.first & 3u, uvec3(3u));
    uvec4 near = uvec4(brick, texsprite_flat_quad((tree.bricks + brick) / 4u).yzw);
    uvec4 far = texsprite_flat_quad((tree.bricks + brick) / 4u + 1u);
    far = mix(near, far, leaves.zzzz);
    near = mix(near.xyxy, near, leaves.yyyy);
    far = mix(far.xyxy, far, leaves.yyyy);
    corners.bricks[0] = mix(near.xxzz, near, leaves.xxxx);
    corners.bricks[1] = mix(far.xxzz, far, leaves.xxxx);
}

void texsprite_corner(TexspriteOctreeHeader tree, const uvec3 step, inout TexspriteCorners corners) {
    uvec3 at = (corners.first & 3u) + step;
#ifdef TEXSPRITE_OWN_DESCENTS
    uint brick = texsprite_corner_brick(tree, corners.level, (corners.first + step) >> 2);
#else
    uint brick = corners.bricks[step.z][step.x + 2u * step.y];
#endif
    brick += tree.bricks;
    uint slice = texsprite_flat_word(brick + TEXSPRITE_BRICK_SLICES + (at.z & 3u));
    uint bit = 1u << ((at.x & 3u) | (at.y & 3u) << 2);
    uint index = texsprite_first_value(slice, bit) + ((corners.sides >> (slice >> 24)) & 1u);
    // A missing sample reads a word that is always there, which is cheaper than a branch.
    uint value = texsprite_flat_word(mix(brick + TEXSPRITE_BRICK_VALUES + index, 0u, (slice & bit) == 0u));
    value = mix(value, TEXSPRITE_ABSENT, (slice & bit) == 0u);
    vec3 weights = mix(1.0 - corners.along, corners.along, bvec3(step));
    float weight = mix(weights.x * weights.y * weights.z, 0.0, value == TEXSPRITE_ABSENT);
    corners.sum += texsprite_weighted(tree, value, corners.liquid, weight);
    corners.found += weight;
}

// Interpolates in the level whose cells are a pixel wide, and in the next coarser. Whatever weight a
// refined level has no samples for goes to the coarser ones too, so that no border shows.
vec4 texsprite_octree_value(TexspriteOctreeHeader tree, TexspritePoint point, bool liquid) {
    const float UNIT = 1.0 / float(1u << TEXSPRITE_ADDRESS_BITS);
    precise vec3 at = (point.position - tree.origin) * tree.scale * UNIT;
    // The test fails for a NaN.
    if (!all(lessThan(abs(at - 0.5), vec3(0.51)))) {
        return vec4(0.0);
    }
    uint mode = tree.options & 0xfu;
    uint base = tree.levels & 0xffu;
    float finest = float((tree.levels >> 8) & 0xffu);
    vec3 dx = point.dx * (tree.scale * UNIT);
    vec3 dy = point.dy * (tree.scale * UNIT);
    float pixel = max(dot(dx, dx), dot(dy, dy));
    // A cell's own box and the interpolation both blur, so cells are taken a little under a pixel wide.
    float wanted = mode == TEXSPRITE_MIPMAP && pixel > 1e-20 ? clamp(0.25 - 0.5 * log2(pixel), 0.0, finest) : finest;
    TEXSPRITE_NOTE(sampled_level = max(float(base) - wanted, 0.0));

    TexspriteCorners corners;
    corners.level = uint(int(ceil(wanted)));
    corners.sides = texsprite_sides(point.back && (tree.options & 0x80u) == 0u ? -point.normal : point.normal);
    corners.liquid = liquid;
    float share = 1.0 + wanted - ceil(wanted);
    float left = 1.0;
    vec4 sum = vec4(0.0);
    while (true) {
        float side = float(int(1u << corners.level));
        vec3 place = clamp(at * side - 0.5, 0.0, side - 1.0);
        corners.first = uvec3(ivec3(place));
        corners.along = mix(fract(place), step(0.5, fract(place)), bvec3(mode == TEXSPRITE_NEAREST));
        corners.sum = vec4(0.0);
        corners.found = 0.0;
        uint reached = corners.level;
#ifndef TEXSPRITE_OWN_DESCENTS
        texsprite_link(tree, texsprite_find_brick(tree, corners.level, corners.first >> 2, reached), corners);
#endif
        texsprite_corner(tree, uvec3(0u, 0u, 0u), corners);
        texsprite_corner(tree, uvec3(1u, 0u, 0u), corners);
        texsprite_corner(tree, uvec3(0u, 1u, 0u), corners);
        texsprite_corner(tree, uvec3(1u, 1u, 0u), corners);
        texsprite_corner(tree, uvec3(0u, 0u, 1u), corners);
        texsprite_corner(tree, uvec3(1u, 0u, 1u), corners);
        texsprite_corner(tree, uvec3(0u, 1u, 1u), corners);
        texsprite_corner(tree, uvec3(1u, 1u, 1u), corners);

        // A level that covers the surface lacks only samples in the air, which must not darken it.
        float scale = share * left / mix(1.0, max(corners.found, 1e-6), corners.level <= base);
        sum += corners.sum * scale;
        left -= corners.found * scale;
        // Two ways out, since lavapipe spoils the sum of a pixel that leaves by a loop's only one first.
        if (left < 1.0 / 1024.0) {
            return sum * (1.0 + left);
        }
        if (corners.level == 0u) {
            return sum / max(1.0 - left, 1e-6);
        }
        share = 1.0;
        corners.level = min(corners.level - 1u, reached);
    }
}

// The linear, premultiplied colour of a colour octree (LayerId::index), or none for another kind.
vec4 texsprite_octree_color(uint layer_index, TexspritePoint point) {
    TexspriteOctreeHeader tree = texsprite_octree(layer_index);
    return texsprite_kind(tree.options) == TEXSPRITE_OCTREE ? texsprite_octree_value(tree, point, false) : vec4(0.0);
}

// Applies a colour octree or a liquid to `material`. It does nothing for another kind of layer.
void texsprite_lookup_octree(uint layer_index, TexspritePoint point, inout TexspriteMaterial material) {
    TexspriteOctreeHeader tree = texsprite_octree(layer_index);
    bool liquid = texsprite_is(tree.options, TEXSPRITE_LIQUID);
    if ((liquid ? tree.states != 0u : texsprite_is(tree.options, TEXSPRITE_OCTREE)) && point.mask != 0u) {
        vec4 color = texsprite_octree_value(tree, point, liquid);
        if (liquid) {
            // Its edge is sharp, and within that its colour deepens as it does.
            float wet = smoothstep(0.06, 0.1, color.w);
            material.gradient = mix(material.gradient, 4.5 * color.xyz, wet);
            material.variance *= 1.0 - wet;
            material.roughness = mix(material.roughness, unpackUnorm2x16(tree.options).y, wet);
            color = vec4(unpackHalf2x16(tree.color.x), unpackHalf2x16(tree.color.y)) * wet * (1.0 - exp2(-22.0 * color.w));
            material.metalness *= 1.0 - color.a;
        }
        material.color = color + material.color * (1.0 - color.a);
        material.emission *= 1.0 - color.a;
    }
}

#endif
