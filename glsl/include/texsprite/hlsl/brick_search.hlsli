// Generated from texsprite/brick_search.glsl by `cargo run -p generate-shaders`. Do not edit.
// Finding the bricks of an octree that hold the eight samples round a point.
#ifndef TEXSPRITE_BRICK_SEARCH_HLSLI
#define TEXSPRITE_BRICK_SEARCH_HLSLI

#include "bricks.hlsli"

// Finds a brick of a level, or the empty one. `reached` is the deepest level that exists there.
uint texsprite_find_brick(TexspriteOctreeHeader tree, uint level, uint3 brick, out uint reached) {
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
    if ((cell >= TEXSPRITE_CHILD) && (depth < level)) {
        do {
            cell = texsprite_octant(tree, cell, brick, level - ++depth);
        } while ((cell >= TEXSPRITE_CHILD) && (depth < level));
    }
    reached = depth;
    return texsprite_brick_in(tree, TEXSPRITE_SELECT(0u, cell, depth == level));
}

// The first word of each corner's brick: that of corner (x, y, z) is `at_z[z][x + 2 y]`.
struct TexspriteCornerBricks {
    uint4 at_z[2];
};

TexspriteCornerBricks texsprite_new_corner_bricks(uint4 at_z[2]) {
    TexspriteCornerBricks built;
    built.at_z = at_z;
    return built;
}

// One descent finds the brick of the sample `first`, and that brick has links to the seven beyond it.
TexspriteCornerBricks texsprite_corner_bricks(TexspriteOctreeHeader tree, uint level, uint3 first, out uint reached) {
    uint brick = texsprite_find_brick(tree, level, first >> 2u, reached);
    // Along which axes the second sample is in the next brick.
    bool3 crosses = ((first & 3u) == (uint3)3u);
    uint4 near = uint4(brick, texsprite_branchless_quad((tree.bricks + brick) / 4u).yzw);
    uint4 far = texsprite_branchless_quad((tree.bricks + brick) / 4u + 1u);
    far = TEXSPRITE_SELECT(near, far, crosses.zzzz);
    near = TEXSPRITE_SELECT(near.xyxy, near, crosses.yyyy);
    far = TEXSPRITE_SELECT(far.xyxy, far, crosses.yyyy);
    uint4 at_z[2] = {TEXSPRITE_SELECT(near.xxzz, near, crosses.xxxx), TEXSPRITE_SELECT(far.xxzz, far, crosses.xxxx)};
    return texsprite_new_corner_bricks(at_z);
}

#endif
