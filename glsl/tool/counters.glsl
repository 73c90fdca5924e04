// The product's lookup, with counters on each step that is of interest. A function is wrapped by redefining its name
// after its own file, and before the files that call it.

uint cells = 0u;
uint visits = 0u;
uint samples = 0u;
uint reads = 0u;
uint atlas_taps = 0u;
// The MIP level of the last image that was sampled, and the level and the alpha of the sprite that shows most.
float sampled_level = -1.0;
float shown_level = -1.0;
float shown_alpha = 0.0;
// Whether most of the pixel came from the tree's averages.
bool averaged = false;

#include <texsprite/store.glsl>
#define texsprite_word(address) (reads++, texsprite_word(address))
#define texsprite_quad(address) (reads++, texsprite_quad(address))
#define texsprite_block(address) (reads += TEXSPRITE_BLOCK_QUADS, texsprite_block(address))
#define texsprite_branchless_word(address) (reads++, texsprite_branchless_word(address))
#define texsprite_branchless_quad(address) (reads++, texsprite_branchless_quad(address))
#define texsprite_branchless_block(address) (reads += TEXSPRITE_BLOCK_QUADS, texsprite_branchless_block(address))

#include <texsprite/averages.glsl>
#include <texsprite/bricks.glsl>
#include <texsprite/nodes.glsl>
#define texsprite_cell(layer, node, address, shift) (cells++, texsprite_cell(layer, node, address, shift))
#define texsprite_find_cell(layer, at, level) (cells++, texsprite_find_cell(layer, at, level))
#define texsprite_octant(tree, node, brick, below) (cells++, texsprite_octant(tree, node, brick, below))
#define texsprite_jump(tree, brick) (cells++, texsprite_jump(tree, brick))

#include <texsprite/taps.glsl>

TexspriteTaps noted_taps(TexspriteImageRecord image, vec4 region, vec2 at, vec2 dx, vec2 dy, float importance) {
    TexspriteTaps taps = texsprite_plan_taps(image, region, at, dx, dy, importance);
    sampled_level = float(taps.level) + taps.coarse_weight;
    return taps;
}
#define texsprite_plan_taps noted_taps
#define textureLod(image, uv, lod) (atlas_taps++, textureLod(image, uv, lod))
#define textureGrad(image, uv, dx, dy) (atlas_taps++, textureGrad(image, uv, dx, dy))
#include <texsprite/ink.glsl>
#undef textureLod
#undef textureGrad

// A sprite or an octree that is fainter than this does not give the pixel its MIP level.
const float MIN_SHOWN_ALPHA = 0.05;

vec4 noted_texel(TexspriteLayer layer, TexspriteSprite sprite, TexspriteImageRecord pattern, vec3 at, float importance) {
    vec4 texel = texsprite_texel(layer, sprite, pattern, at, importance);
    // Sprites come from the top one down, so a lower one must be far more opaque to show more.
    bool more = texel.a * sprite.tint.a > max(2.0 * shown_alpha, MIN_SHOWN_ALPHA);
    shown_level = more ? sampled_level : shown_level;
    shown_alpha = more ? texel.a * sprite.tint.a : shown_alpha;
    return texel;
}
#define texsprite_texel noted_texel
#include <texsprite/blend.glsl>
#include <texsprite/filter.glsl>
#include <texsprite/octree.glsl>
#include <texsprite/patches.glsl>

float noted_filtered(TexspriteLayer layer, TexspritePoint point, out mat4 ink) {
    float fraction = texsprite_filtered(layer, point, ink);
    averaged = fraction > 0.5;
    return fraction;
}
#define texsprite_filtered noted_filtered
#define texsprite_project(layer, slot, point, hit) (visits++, texsprite_project(layer, slot, point, hit))
// The dense walk has projected this sprite twice.
#define texsprite_blend(layer, point, hit, blender) (visits -= uint(TEXSPRITE_DENSE), samples++, texsprite_blend(layer, point, hit, blender))

// Without counters, a compiler removes the reads of the header of a kind that the scene lacks, so they must not count.
#define texsprite_lookup_octree(layer, point, material) \
    if (texsprite_has_kind(TEXSPRITE_LAYER_KIND_OCTREE) || texsprite_has_kind(TEXSPRITE_LAYER_KIND_LIQUID)) texsprite_lookup_octree(layer, point, material)
#define texsprite_lookup_patches(layer, point, material) \
    if (texsprite_has_kind(TEXSPRITE_LAYER_KIND_PATCHES)) texsprite_lookup_patches(layer, point, material)
#include <texsprite/sprites.glsl>
