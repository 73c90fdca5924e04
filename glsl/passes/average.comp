#version 450
// Reads the sprites at each quarter of a leaf's texels, and writes the texels.
#include <texsprite/sprites.glsl>
#include "pyramid.glsl"

// The least z of the surface's normal, which limits its slope.
const float MIN_FACING = 0.25;
// A quarter is filtered over its whole square, so that no sprite is missed. Among sprites of this many texels or more,
const float WIDE_SPRITE = 1.4;
// this fraction of its side is enough. That keeps more of the variance between abutting sprites' normals.
const float WIDE_FOOTPRINT = 0.55;
// Blobby and Voronoi are not linear, so only points give their true mean.
const float FIELD_FOOTPRINT = 0.05;
// How many texels the surface may be off the plane that a texel takes it to be. A leaf with a list may be far larger than
// its sprites, and than the surface's bumps.
const float PLAIN_DEPTH_SLACK = 0.125;
const float LISTED_DEPTH_SLACK = 0.5;

void main() {
    Task task = own_task();
    if (!task.exists) {
        return;
    }
    TexspriteLayer layer = texsprite_layer(task.job.layer);
    bvec2 across = equal(uvec2(task.place.side % 3u), uvec2(0u, 1u));
    float texel = texsprite_power_of_two(int(TEXSPRITE_ADDRESS_BITS - TEXSPRITE_TILE_SIDE_LOG2 - task.place.depth));
    vec3 normal = vec3(vec2(task.x.normal, task.y.normal) / TEXSPRITE_TILE_NORMAL_STEPS - 1.0, 0.0);
    normal.z = sqrt(max(1.0 - dot(normal, normal), MIN_FACING * MIN_FACING)) * mix(1.0, -1.0, task.place.side >= 3u);
    vec2 slope = normal.xy / -normal.z;
    bool listed = texsprite_is_kind(task.link, TEXSPRITE_CELL_KIND_LISTED);
    TexspriteFiltered unfiltered = TexspriteFiltered(TEXSPRITE_NO_INK, 0.0, mix(0u, texsprite_list_address(layer, task.link), listed));
    bool has_narrow = listed && texsprite_read_list_record(unfiltered.list).narrowest * layer.scale < WIDE_SPRITE * texel;
    float footprint = 0.5 * texel / layer.scale * mix(mix(WIDE_FOOTPRINT, 1.0, has_narrow), FIELD_FOOTPRINT, texsprite_blends_fields(layer));
    TexspritePoint point = texsprite_point(vec3(0.0), texsprite_in_rest_axes(vec3(1.0, 0.0, slope.x), across) * footprint,
                                           texsprite_in_rest_axes(vec3(0.0, 1.0, slope.y), across) * footprint, texsprite_in_rest_axes(normal, across));
    // For the root that parts share, this wraps round to a number that is no part's.
    uint tile = task.pool_texel / TEXSPRITE_TILE_TEXELS;
    point.part = (texsprite_has(TEXSPRITE_FEATURE_PARTS) && tile < task.job.tile_part_count ? texsprite_word(task.job.tile_parts + tile) : 0u) - 1u;
    layer.depth_slack = mix(PLAIN_DEPTH_SLACK, LISTED_DEPTH_SLACK, listed) * texel / layer.scale;

    // The surface of the task's two texels is one word, after the record's first quad.
    uvec2 surfaces = texsprite_pair(texsprite_word(4u * (task.record + 1u) + task.texel / 2u));
    uvec4 words = uvec4(0u);
    for (uint second = 0u; second < 2u; second++) {
        TexspriteTexelSurface surface = texsprite_unpack_texel_surface(mix(surfaces.x, surfaces.y, second == 1u));
        vec2 middle = vec2(task.texel % TEXSPRITE_TILE_SIDE + second, task.texel / TEXSPRITE_TILE_SIDE) + 0.5;
        TexspriteAverage sum = TEXSPRITE_NO_AVERAGE;
        for (uint quarters = surface.quarters; quarters != 0u; quarters &= quarters - 1u) {
            int quarter = findLSB(quarters);
            vec2 offset = 0.5 * vec2(quarter & 1, quarter >> 1) - 0.25;
            vec3 at = vec3(middle + offset, float(surface.height) / TEXSPRITE_HEIGHT_STEPS - TEXSPRITE_HEIGHT_MARGIN + dot(offset, slope));
            point.position = layer.origin + texsprite_in_rest_axes(vec3(task.x.corner, task.y.corner, task.place.z) + at * texel, across) / layer.scale;
            // The tree has no sprites for a point that has missed the surface, which says nothing about the surface itself.
            uvec3 address;
            uint shift;
            bool missed = texsprite_deepest_cell(layer, point.position, !listed, address, shift) == TEXSPRITE_OFF_SURFACE;
            TexspriteBlender blender = texsprite_gather(layer, point, unfiltered);
            TexspriteAverage part = TexspriteAverage(texsprite_result(layer, blender), 0.0, blender.averaged_mask, blender.averaged_distance);
            part.ink.variance += dot(part.ink.gradient.xyz, part.ink.gradient.xyz);
            add_average(sum, part, mix(0.25, 0.0, missed));
        }
        finish_texel(layer, task, second, sum, words);
    }
    write_texels(layer, task, words);
}
