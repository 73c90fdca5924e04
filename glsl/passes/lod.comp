#version 450
// Builds the LOD pool (1.3.3 of the chapter): reads the bricks under each listed node, and writes the
// node's own. Several invocations share a node, and each does whole quads of its values. A liquid's values are
// indices of states, and its averages are written to those states.
#include <texsprite/pass.glsl>
#include <texsprite/bricks.glsl>

// The mean of the values under the sample `at` that have a bit in `picks`. False if there are none.
bool average(TexspriteOctreeHeader tree, uint node, uvec3 at, uint picks, out vec4 mean) {
    uint brick = tree.bricks + texsprite_brick_in(tree, texsprite_octant(tree, node, at, 1u));
    uvec3 first = 2u * (at & 1u);
    float count = 0.0;
    mean = vec4(0.0);
    for (uint child = 0u; child < 8u; child++) {
        uint slice = texsprite_word(brick + TEXSPRITE_BRICK_SLICES + first.z + (child >> 2));
        uint bit = 1u << (first.x + (child & 1u) + 4u * first.y + 2u * (child & 2u));
        uint sides = (slice & bit) == 0u ? 0u : (picks >> 2u * child) & (1u | texsprite_unpack_brick_slice(slice).two_sided << 1);
        for (; sides != 0u; sides &= sides - 1u) {
            uint index = texsprite_first_value(slice, bit) + uint(findLSB(sides));
            uint value = texsprite_word(brick + TEXSPRITE_BRICK_VALUES + index);
            if (value != TEXSPRITE_ABSENT) {
                mean += texsprite_weighted(tree, value, TEXSPRITE_LOD_OF_LIQUID, 1.0);
                count += 1.0;
            }
        }
    }
    mean /= max(count, 1.0);
    return count > 0.0;
}

// Where the brick's stored sample number `rank` lies in it.
uvec3 place(uvec4 slices, uint rank) {
    uvec2 masks = (slices.xz & 0xffffu) | slices.yw << 16;
    bool upper = rank >= uint(bitCount(masks.x));
    uint mask = upper ? masks.y : masks.x;
    for (rank -= upper ? uint(bitCount(masks.x)) : 0u; rank > 0u; rank--) {
        mask &= mask - 1u;
    }
    uint number = uint(findLSB(mask)) + (upper ? 32u : 0u);
    return uvec3(number, number >> 2, number >> 4) & 3u;
}

void main() {
    TexspriteWork work = texsprite_work();
    TexspriteLodJob job = texsprite_unpack_lod_job(work.job[0]);
    if (work.item >= job.count) {
        return;
    }
    TexspriteOctreeHeader tree = texsprite_octree(job.layer);
    uint node = TEXSPRITE_CHILD | TEXSPRITE_OCTREE_NODE_WORDS * texsprite_word(job.list + work.item / TEXSPRITE_LOD_INVOCATIONS_PER_NODE);
    uint values = tree.bricks + texsprite_brick_in(tree, node) + TEXSPRITE_BRICK_VALUES;
    uvec4 slices = texsprite_quad(values / 4u - 1u);
    uint two_sided = texsprite_unpack_brick_slice(slices.w).two_sided;
    // The index that a sample after the last one would have.
    uint count = texsprite_first_value(slices.w, 1u << 16);
    for (uint first = 4u * (work.item % TEXSPRITE_LOD_INVOCATIONS_PER_NODE); first < count; first += 4u * TEXSPRITE_LOD_INVOCATIONS_PER_NODE) {
        uvec4 quad = texsprite_quad((values + first) / 4u);
        for (uint index = first; index < min(first + 4u, count); index++) {
            uint picks = two_sided == 0u ? ~0u : texsprite_word(values + ((count + 3u) & ~3u) + index / 2u) >> 16u * (index & 1u);
            vec4 mean;
            // Without children, a painted sample keeps its own value, and any other stays absent.
            if (average(tree, node, place(slices, index >> two_sided), picks, mean)) {
                if (TEXSPRITE_LOD_OF_LIQUID) {
                    uvec4 state[1];
                    texsprite_pack_liquid_state(TexspriteLiquidState(0, 0, texsprite_pack_halves(mean)), state);
                    texsprite_write(tree.states + quad[index - first], state[0]);
                } else {
                    uint color = packUnorm4x8(vec4(sqrt(mean.rgb / max(mean.a, 1e-9)), mean.a));
                    quad[index - first] = color > TEXSPRITE_ABSENT ? color : 0u;
                }
            }
        }
        if (!TEXSPRITE_LOD_OF_LIQUID) {
            texsprite_write((values + first) / 4u, quad);
        }
    }
}
