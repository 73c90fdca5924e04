#version 450
// Reads the texels of the children of the nodes at the job's depth, and writes those of the nodes.
#include "pyramid.glsl"

void main() {
    const uint SIDE = TEXSPRITE_TILE_SIDE;
    Task task = own_task();
    if (!task.exists || task.place.depth != task.job.depth) {
        return;
    }
    TexspriteLayer layer = texsprite_layer(task.job.layer);
    // What a step along each of the tile's axes adds to the index of a child.
    uvec3 steps = uvec3(1u) << (task.place.side + uvec3(1u, 2u, 0u)) % 3u;
    uvec4 words = uvec4(0u);
    for (uint second = 0u; second < 2u; second++) {
        // The first of the four finer texels under this one, counted across two children.
        uvec2 fine = 2u * uvec2(task.texel % SIDE + second, task.texel / SIDE);
        uint lower_child = texsprite_first_child(task.link) + fine.x / SIDE * steps.x + fine.y / SIDE * steps.y;
        TexspriteAverage sum = TEXSPRITE_NO_AVERAGE;
        for (uint part = 0u; part < 8u; part++) {
            uint tiles = texsprite_level_cell(layer, lower_child + (part >> 2) * steps.z).y;
            if (texsprite_has_side(tiles, task.place.side)) {
                uvec2 at = fine % SIDE + (uvec2(part, part >> 1) & 1u);
                TexspriteAverage average = texsprite_average(layer, texsprite_first_texel(tiles, task.place.side) + at.x + SIDE * at.y);
                add_average(sum, average, 0.25 * average.area);
            }
        }
        finish_texel(layer, task, second, sum, words);
    }
    write_texels(layer, task, words);
}
