#version 450
// Shows what the lookup does, in place of its result. src/bin/texsprite/views.rs has the scales.

layout(constant_id = 20) const uint VIEW = 0u;
const uint CELLS = 1u;
const uint DEPTH = 2u;
const uint VISITS = 3u;
const uint MIP = 4u;
// Writes one of the counts as the bytes of a colour. The base colour's red says which, in eighths.
const uint COUNTS = 6u;

// Of the last image or octree that was sampled, and of the one that shows most.
float sampled_level = -1.0;
float shown_level = -1.0;
float shown_alpha = 0.0;
uint cells = 0u;
uint visits = 0u;
uint samples = 0u;
uint reads = 0u;
uint atlas_taps = 0u;
int counted = -1;
bool averaged = false;
vec3 shown = vec3(0.08);

// The real lookup runs, with each step that is of interest wrapped.
#define TEXSPRITE_NOTE(statement) statement
#include <texsprite/ink.glsl>

vec4 noted_texel(TexspriteLayer layer, TexspriteSprite sprite, TexspritePattern pattern, vec3 at, float care) {
    vec4 texel = texsprite_texel(layer, sprite, pattern, at, care);
    // Sprites come from the top one down, so a lower one must be far more opaque to show more.
    bool more = texel.a * sprite.tint.a > max(2.0 * shown_alpha, 0.05);
    shown_level = more ? sampled_level : shown_level;
    shown_alpha = more ? texel.a * sprite.tint.a : shown_alpha;
    return texel;
}
#define texsprite_texel noted_texel
#include <texsprite/blend.glsl>
#include <texsprite/filter.glsl>
#include <texsprite/octree.glsl>
#include <texsprite/patches.glsl>

bool counted_project(TexspriteLayer layer, uint slot, TexspritePoint point, out TexspriteHit hit) {
    visits++;
    return texsprite_project(layer, slot, point, hit);
}

void counted_blend(TexspriteLayer layer, TexspritePoint point, TexspriteHit hit, inout TexspriteBlender blender) {
    // The dense walk has projected this one twice.
    visits -= uint(TEXSPRITE_DENSE);
    samples++;
    texsprite_blend(layer, point, hit, blender);
}

float noted_filtered(TexspriteLayer layer, TexspritePoint point, out mat4 ink) {
    float share = texsprite_filtered(layer, point, ink);
    averaged = share > 0.5;
    return share;
}

// In the product, a compiler drops the reads of the header of a kind that the scene lacks.
#define IF_ANY(kinds, call) if (texsprite_has(0x10000u * (kinds))) call
void counted_octree(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    IF_ANY(1u << TEXSPRITE_OCTREE | 1u << TEXSPRITE_LIQUID, texsprite_lookup_octree(layer, point, material));
}

void counted_patches(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    IF_ANY(1u << TEXSPRITE_PATCHES, texsprite_lookup_patches(layer, point, material));
}
#define texsprite_lookup_octree counted_octree
#define texsprite_lookup_patches counted_patches
#define texsprite_project counted_project
#define texsprite_blend counted_blend
#define texsprite_filtered noted_filtered
#include <texsprite/sprites.glsl>
#include <texsprite/renderer.glsl>

// The scale's twelve colours and the one past it, as sRGB bytes.
#define COLOR(id, name) layout(constant_id = id) const uint name = 0u;
COLOR(30, C0) COLOR(31, C1) COLOR(32, C2) COLOR(33, C3) COLOR(34, C4) COLOR(35, C5) COLOR(36, C6)
COLOR(37, C7) COLOR(38, C8) COLOR(39, C9) COLOR(40, C10) COLOR(41, C11) COLOR(42, C12)

vec3 from_bytes(uint bytes) {
    vec3 coded = unpackUnorm4x8(bytes).rgb;
    return mix(pow((coded + 0.055) / 1.055, vec3(2.4)), coded / 12.92, lessThan(coded, vec3(0.04045)));
}

vec3 scale_color(int index) {
    uint colors[13] = uint[](C0, C1, C2, C3, C4, C5, C6, C7, C8, C9, C10, C11, C12);
    return from_bytes(colors[index]);
}

// Shows a leaf at some depth. `at` is in units of its side, and `pixel` is that one's change over a pixel.
void show_leaf(uint depth, vec3 at, vec3 pixel, bool filled) {
    uvec3 cell = uvec3(ivec3(at));
    uint hash = (cell.x * 0x8da6b343u + cell.y * 0xd8163841u + cell.z * 0xcb1ab31fu + depth) * 0x2c1b3c6du;
    vec3 color = filled ? scale_color(int((hash >> 12) % 11u) + 1) * (0.6 + 0.4 * float(hash >> 28) / 15.0) : shown;
    // In pixels, to each wall that crosses the surface. Lines fade where they would be all that is seen.
    vec3 wall = mix((0.5 - abs(fract(at) - 0.5)) / max(pixel, 1e-9), vec3(1.0), lessThan(pixel, vec3(1e-6)));
    float line = (1.0 - min(min(wall.x, wall.y), min(wall.z, 1.0))) * clamp(1.5 - 5.0 * length(pixel), 0.0, 1.0);
    shown = VIEW == CELLS ? color * (1.0 - 0.85 * line) : scale_color(min(int(depth), 12) - 1);
}

void show_tree(uint index, TexspritePoint point) {
    vec3 pixel = abs(point.dx) + abs(point.dy);
    TexspriteOctreeHeader tree = texsprite_octree(index);
    if (texsprite_is(tree.options, TEXSPRITE_OCTREE) || texsprite_is(tree.options, TEXSPRITE_LIQUID)) {
        uint finest = (tree.levels >> 8) & 0xffu;
        float scale = tree.scale / float(1u << (TEXSPRITE_ADDRESS_BITS - finest));
        vec3 at = clamp((point.position - tree.origin) * scale, 0.0, float(1u << finest) - 0.5);
        uint depth;
        texsprite_find_brick(tree, finest, uvec3(at) >> 2, depth);
        depth = max(depth, tree.levels & 0xffu);
        // A leaf is a brick of 4³ samples.
        float side = float(4u << (finest - depth));
        show_leaf(depth, at / side, pixel * scale / side, true);
    } else if (texsprite_holds_sprites(index)) {
        TexspriteLayer layer = texsprite_layer(index);
        uvec3 address;
        if (texsprite_address(layer, point.position, address)) {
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
    if (VIEW == CELLS || VIEW == DEPTH) {
        show_tree(layer, point);
    } else {
        TexspriteMaterial own = texsprite_material(vec4(0.0));
        shown_level = sampled_level = -1.0;
        shown_alpha = 0.0;
        averaged = false;
        texsprite_lookup(layer, point, own);
        if (VIEW == COUNTS) {
            counted = counted < 0 ? int(8.0 * material.color.r + 0.5) : counted;
            uint counts[5] = uint[](cells, visits, samples, reads, atlas_taps);
            // Six bits in each byte, since a device may be a step off in encoding it.
            uvec3 parts = uvec3(counts[counted]) >> uvec3(0u, 6u, 12u) & 63u;
            material.color = vec4(from_bytes(0x020202u | parts.x << 2 | parts.y << 10 | parts.z << 18), 1.0);
            return;
        }
        if (texsprite_is(texsprite_octree(layer).options, TEXSPRITE_PATCHES)) {
            shown_level = max(texsprite_patch_lod(layer, point), 0.0);
        } else if (!texsprite_holds_sprites(layer) && own.color.a > 0.05) {
            shown_level = sampled_level;
        }
        if (VIEW == VISITS) {
            // 0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32 and 48 start a step.
            int power = findMSB(visits);
            shown = scale_color(visits < 4u ? int(visits) : min(2 * power + int(visits >> (power - 1) & 1u), 11));
        } else if (averaged || shown_level >= 0.0) {
            shown = scale_color(averaged ? 12 : min(int(shown_level + 0.5), 11));
        }
    }
    // A little light, so that the shape can be seen.
    material.color = vec4(shown * mix(0.45, 1.0, abs(normalize(texsprite_view_normal).z)), 1.0);
}
