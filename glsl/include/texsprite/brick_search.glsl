// Finding the bricks of an octree that hold the eight samples round a point.
#ifndef TEXSPRITE_BRICK_SEARCH_GLSL
#define TEXSPRITE_BRICK_SEARCH_GLSL

#include "bricks.glsl"

// Finds a brick of a level, or the empty one. `reached` is the deepest level that exists there.
uint texsprite_find_brick(TexspriteOctreeHeader tree, uint level, uvec3 brick, out uint reached) {
    uint depth = texsprite_unpack_octree_levels(tree.levels).jump;
    uint cell = TEXSPRITE_CHILD;
    if (level >= depth) {
        cell = texsprite_jump(tree, brick >> (level - depth));
    } else {
        depth = 0u;
        if (texsprite_has(TEXSPRITE_FEATURE_PARTS)) {
            cell = texsprite_branchless_word(tree.jumps - 1u);
        }
    }
    if (cell >= TEXSPRITE_CHILD && depth < level) {
        do {
            cell = texsprite_octant(tree, cell, brick, level - ++depth);
        } while (cell >= TEXSPRITE_CHILD && depth < level);
    }
    reached = depth;
    return texsprite_brick_in(tree, mix(0u, cell, depth == level));
}

// The first word of each corner's brick: that of corner (x, y, z) is `at_z[z][x + 2 y]`.
struct TexspriteCornerBricks {
    uvec4 at_z[2];
};

// One descent finds the brick of the sample `first`, and that brick has links to the seven beyond it.
TexspriteCornerBricks texsprite_corner_bricks(TexspriteOctreeHeader tree, uint level, uvec3 first, out uint reached) {
    uint brick = texsprite_find_brick(tree, level, first >> 2, reached);
    // Along which axes the second sample is in the next brick.
    bvec3 crosses = equal(first & 3u, uvec3(3u));
    uvec4 near = uvec4(brick, texsprite_branchless_quad((tree.bricks + brick) / 4u).yzw);
    uvec4 far = texsprite_branchless_quad((tree.bricks + brick) / 4u + 1u);
    far = mix(near, far, crosses.zzzz);
    near = mix(near.xyxy, near, crosses.yyyy);
    far = mix(far.xyxy, far, crosses.yyyy);
    uvec4 at_z[2] = {mix(near.xxzz, near, crosses.xxxx), mix(far.xxzz, far, crosses.xxxx)};
    return TexspriteCornerBricks(at_z);
}

#endif
