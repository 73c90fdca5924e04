// The product's lookup, with counters on each step that is of interest. A function is wrapped by redefining its name
// after its own file, and before the files that call it.

uint cells = 0u;
uint visits = 0u;
uint samples = 0u;
uint reads = 0u;
uint atlas_taps = 0u;
// The MIP level and the alpha of the sprite that shows most.
float shown_level = -1.0;
float shown_alpha = 0.0;
// Whether most of the pixel came from the tree's averages.
bool averaged = false;

#include <texsprite/store.glsl>
#define texsprite_word(address) (reads++, texsprite_word(address))
#define texsprite_word_pair(address) (reads++, texsprite_word_pair(address))
#define texsprite_quad(address) (reads++, texsprite_quad(address))
#define texsprite_block(address) (reads += TEXSPRITE_BLOCK_QUADS, texsprite_block(address))
#define texsprite_branchless_word(address) (reads++, texsprite_branchless_word(address))
#define texsprite_branchless_quad(address) (reads++, texsprite_branchless_quad(address))
#define texsprite_branchless_block(address) (reads += TEXSPRITE_BLOCK_QUADS, texsprite_branchless_block(address))

#include <texsprite/averages.glsl>
#include <texsprite/bricks.glsl>
#include <texsprite/nodes.glsl>
#define texsprite_cell(layer, node, address, shift) (cells++, texsprite_cell(layer, node, address, shift))
#define texsprite_level_cell(layer, index) (cells++, texsprite_level_cell(layer, index))
#define texsprite_octant(tree, node, brick, below) (cells++, texsprite_octant(tree, node, brick, below))
#define texsprite_jump(tree, brick) (cells++, texsprite_jump(tree, brick))

#define textureLod(image, uv, lod) (atlas_taps++, textureLod(image, uv, lod))
#define textureGrad(image, uv, dx, dy) (atlas_taps++, textureGrad(image, uv, dx, dy))
#include <texsprite/sampling.glsl>
#include <texsprite/volume.glsl>
#undef textureLod
#undef textureGrad

// A sprite or an octree that is fainter than this does not give the pixel its MIP level.
const float MIN_SHOWN_ALPHA = 0.05;
// The alpha of the tint of the sprite whose colour is sampled next, or 0 after that.
float tint_alpha = 0.0;

vec4 noted_sample(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps) {
    vec4 texel = texsprite_sample(layer, image, taps);
    // Sprites come from the top one down, so a lower one must be far more opaque to show more.
    bool more = texel.a * tint_alpha > max(2.0 * shown_alpha, MIN_SHOWN_ALPHA);
    shown_level = more ? taps.lod : shown_level;
    shown_alpha = more ? texel.a * tint_alpha : shown_alpha;
    tint_alpha = 0.0;
    return texel;
}
#define texsprite_sample noted_sample

#include <texsprite/filter.glsl>

TexspriteFiltered noted_filtered(TexspriteLayer layer, TexspritePoint point) {
    TexspriteFiltered filtered = texsprite_filtered(layer, point);
    averaged = filtered.fraction > 0.5;
    return filtered;
}
#define texsprite_filtered noted_filtered

#include <texsprite/resolve.glsl>

bool noted_resolve(TexspriteLayer layer, TexspritePoint point, TexspriteHit hit, out TexspriteSprite sprite) {
    bool shows = texsprite_resolve(layer, point, hit, sprite);
    samples += uint(shows);
    tint_alpha = sprite.tint.a;
    return shows;
}
#define texsprite_resolve noted_resolve
#include <texsprite/blend.glsl>
#include <texsprite/octree.glsl>
#include <texsprite/patches.glsl>

#define texsprite_project(layer, slot, point, pixel_reach) (visits++, texsprite_project(layer, slot, point, pixel_reach))

// Without counters, a compiler removes the reads of the header of a kind that the scene lacks, so they must not count.
#define texsprite_lookup_octree(layer, point, material) \
    if (texsprite_has_kind(TEXSPRITE_LAYER_KIND_OCTREE) || texsprite_has_kind(TEXSPRITE_LAYER_KIND_LIQUID)) texsprite_lookup_octree(layer, point, material)
#define texsprite_lookup_patches(layer, point, material) \
    if (texsprite_has_kind(TEXSPRITE_LAYER_KIND_PATCHES)) texsprite_lookup_patches(layer, point, material)
#include <texsprite/sprites.glsl>
