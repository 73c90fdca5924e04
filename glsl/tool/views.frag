#version 450
// Shows what the lookup does, in place of its result. src/bin/texsprite/views.rs has the scales.
#include "abi.glsl"
#include "counters.glsl"
#include <texsprite/renderer.glsl>
#include "scale.glsl"

// The counter that is written, once the base colour has been read.
int counter = -1;
vec3 shown = vec3(0.08);

// A count as a colour, with its lowest bits in red. Each byte is in the middle of the codes that stand for its value.
vec3 encode_count(uint count) {
    const uint BITS = TEXSPRITE_COUNTER_BITS_PER_BYTE;
    uvec3 digits = uvec3(count) >> BITS * uvec3(0u, 1u, 2u) & (1u << BITS) - 1u;
    return from_srgb((2u * digits + 1u) << 7u - BITS);
}

// Shows a leaf at some depth. `at` is in units of its side, and `pixel` is that one's change over a pixel.
void show_leaf(uint depth, vec3 at, vec3 pixel, bool filled) {
    uvec3 cell = uvec3(ivec3(at));
    uint hash = (cell.x * 0x8da6b343u + cell.y * 0xd8163841u + cell.z * 0xcb1ab31fu + depth) * 0x2c1b3c6du;
    vec3 color = filled ? scale_color(int((hash >> 12) % uint(STEPS - 1)) + 1) * (0.6 + 0.4 * float(hash >> 28) / 15.0) : shown;
    // In pixels, to each wall that crosses the surface. Lines fade where they would be all that is seen.
    vec3 wall = mix((0.5 - abs(fract(at) - 0.5)) / max(pixel, 1e-9), vec3(1.0), lessThan(pixel, vec3(1e-6)));
    float line = (1.0 - min(min(wall.x, wall.y), min(wall.z, 1.0))) * clamp(1.5 - 5.0 * length(pixel), 0.0, 1.0);
    shown = TEXSPRITE_VIEW == TEXSPRITE_DEBUG_VIEW_CELLS ? color * (1.0 - 0.85 * line) : scale_color(min(int(depth), STEPS) - 1);
}

void show_tree(uint index, TexspritePoint point) {
    vec3 pixel = abs(point.dx) + abs(point.dy);
    TexspriteOctreeHeader tree = texsprite_octree(index);
    if (texsprite_is(tree.prefix, TEXSPRITE_LAYER_KIND_OCTREE) || texsprite_is(tree.prefix, TEXSPRITE_LAYER_KIND_LIQUID)) {
        if (!texsprite_choose_tree(tree, point.part)) {
            return;
        }
        TexspriteOctreeLevels levels = texsprite_unpack_octree_levels(tree.levels);
        uint finest = levels.finest;
        float scale = tree.scale / float(1u << (TEXSPRITE_ADDRESS_BITS - finest));
        vec3 at = clamp((point.position - tree.origin) * scale, 0.0, float(1u << finest) - 0.5);
        uint depth;
        texsprite_find_brick(tree, finest, uvec3(at) >> 2, depth);
        depth = max(depth, levels.base);
        // A leaf is a brick of 4³ samples.
        float side = float(4u << (finest - depth));
        show_leaf(depth, at / side, pixel * scale / side, true);
    } else if (texsprite_holds_sprites(index)) {
        TexspriteLayer layer = texsprite_layer(index);
        uvec3 address;
        if (texsprite_address(layer, point.position, address) && texsprite_shows_on(layer, point.part)) {
            uint cell = 0u;
            uint depth = 0u;
            do {
                cell = texsprite_cell(layer, cell, address, TEXSPRITE_ADDRESS_BITS - ++depth * layer.node_bits);
            } while (cell >= TEXSPRITE_CHILD);
            float scale = layer.scale / float(1u << (TEXSPRITE_ADDRESS_BITS - depth * layer.node_bits));
            // An empty cell lets a lower layer's show.
            if (cell >= TEXSPRITE_FIRST_PAYLOAD || index == texsprite_frame.layers[0].x) {
                show_leaf(depth, (point.position - layer.origin) * scale, pixel * scale, cell >= TEXSPRITE_FIRST_PAYLOAD);
            }
        }
    }
}

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    if (TEXSPRITE_VIEW == TEXSPRITE_DEBUG_VIEW_CELLS || TEXSPRITE_VIEW == TEXSPRITE_DEBUG_VIEW_DEPTH) {
        show_tree(layer, point);
    } else if (TEXSPRITE_VIEW != TEXSPRITE_DEBUG_VIEW_TILES) {
        TexspriteMaterial own = texsprite_material(vec4(0.0));
        shown_level = -1.0;
        shown_alpha = 0.0;
        averaged = false;
        texsprite_lookup(layer, point, own);
        if (TEXSPRITE_VIEW == TEXSPRITE_DEBUG_VIEW_COUNTS) {
            counter = counter < 0 ? int(TEXSPRITE_COUNTER_SELECT_SCALE * material.color.r + 0.5) : counter;
            uint counts[5];
            counts[TEXSPRITE_COUNTER_CELLS] = cells;
            counts[TEXSPRITE_COUNTER_SPRITES_VISITED] = visits;
            counts[TEXSPRITE_COUNTER_SPRITES_SAMPLED] = samples;
            counts[TEXSPRITE_COUNTER_BUFFER_READS] = reads;
            counts[TEXSPRITE_COUNTER_ATLAS_TAPS] = atlas_taps;
            material.color = vec4(encode_count(counts[counter]), 1.0);
            return;
        }
        if (texsprite_is(texsprite_prefix(layer), TEXSPRITE_LAYER_KIND_PATCHES)) {
            shown_level = max(texsprite_patch_lod(layer, point), 0.0);
        } else if (!texsprite_holds_sprites(layer) && own.color.a > MIN_SHOWN_ALPHA) {
            TexspriteOctreeHeader tree = texsprite_octree(layer);
            shown_level = max(float(texsprite_unpack_octree_levels(tree.levels).base) - texsprite_octree_level(tree, point), 0.0);
        }
        if (TEXSPRITE_VIEW == TEXSPRITE_DEBUG_VIEW_VISITS) {
            // 0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32 and 48 start a step.
            int power = findMSB(visits);
            shown = scale_color(visits < 4u ? int(visits) : min(2 * power + int(visits >> (power - 1) & 1u), STEPS - 1));
        } else if (averaged || shown_level >= 0.0) {
            shown = scale_color(averaged ? STEPS : min(int(shown_level + 0.5), STEPS - 1));
        }
    }
    material.color = shaded(shown);
}
