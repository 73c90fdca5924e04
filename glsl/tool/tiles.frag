#version 450
// Shows the surface cache's tiles in place of its layers, as glsl/renderer/cached.frag finds them. The hue is the level, and a
// cell with several sheets is striped.
#define TEXSPRITE_CACHE_SET TEXSPRITE_HOOK_SET
#include <texsprite/renderer.glsl>
#include <texsprite/cache.glsl>
#include "abi.glsl"
#include "scale.glsl"

bool is_first = true;

vec3 tile_color(uint surface, TexspritePoint point) {
    TexspriteCacheFootprint footprint = texsprite_cache_footprint(surface, point);
    int level = int(ceil(footprint.level));
    TexspriteCacheCell cell = texsprite_cache_cell(surface, footprint, level);
    TexspriteCacheState state = texsprite_unpack_cache_state(texsprite_find_tile(cell, footprint.slope, point.part).x);
    float shade = 0.5 + 0.5 * float(texsprite_cache_hash(cell.key, 0u) >> 28) / 15.0;
    vec3 color = state.fade == 0u ? scale_color(STEPS) : scale_color(1 + level % (STEPS - 1)) * shade;
    // In texels, of which about two make a pixel.
    vec2 to_edge = min(cell.at.xy, float(TEXSPRITE_CACHE_CELL_SIDE) - cell.at.xy);
    float line = clamp(1.5 - min(to_edge.x, to_edge.y), 0.0, 1.0);
    float stripe = float(state.has_guide) * step(0.5, fract((cell.at.x + cell.at.y) / 8.0));
    return color * (1.0 - 0.8 * line) * (1.0 - 0.6 * stripe);
}

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) {
    if (is_first) {
        material.color = shaded(tile_color(layer, point));
    }
    is_first = false;
}
