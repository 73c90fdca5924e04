#version 450
// Reads the averages of the children of each node of the job's level, and writes the node's.
#include "pyramid.glsl"

void main() {
    Cell cell = own_cell();
    if (cell.level != (texsprite_job.level | NODE)) {
        return;
    }
    TexspriteLayer layer = texsprite_layer(texsprite_job.layer);
    uint sides = cell.values & 63u;
    do {
        uint side = findLSB(sides);
        TexspriteAverage sum = TEXSPRITE_NO_AVERAGE;
        if (cell.count > 0u) {
            uint child = 0u;
            do {
                TexspriteAverage part = texsprite_average(layer, read_cell(cell.first + child).values, side);
                // A child's face is a quarter of its parent's.
                add_average(sum, part, 0.25 * part.area);
            } while (++child < cell.count);
        }
        write_average(layer, cell, side, sum);
        sides &= sides - 1u;
    } while (sides != 0u);
}
