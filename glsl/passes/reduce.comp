#version 450
// Reads the averages of the children of each node of the job's level, and writes the node's.
#include <texsprite/averages.glsl>

layout(push_constant) uniform Job { TexspriteReduceJob job; };
#include "pyramid.glsl"

void main() {
    TexspriteCellRecord cell = own_cell();
    if (cell.level != texsprite_pack_cell_level(TexspriteCellLevel(job.level, true))) {
        return;
    }
    TexspriteLayer layer = texsprite_layer(job.layer);
    uint sides = texsprite_unpack_cell_averages(cell.averages).sides;
    do {
        uint side = findLSB(sides);
        TexspriteAverage sum = TEXSPRITE_NO_AVERAGE;
        if (cell.count > 0u) {
            uint child = 0u;
            do {
                TexspriteAverage part = texsprite_average(layer, read_cell(cell.first + child).averages, side);
                // A child's face is a quarter of its parent's.
                add_average(sum, part, 0.25 * part.area);
            } while (++child < cell.count);
        }
        write_average(layer, cell, side, sum);
        sides &= sides - 1u;
    } while (sides != 0u);
}
