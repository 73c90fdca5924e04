#version 450
// Writes the averages of the nodes of the job's two levels. Those of the finer level come from their children, and those
// of the coarser from their grandchildren, so that nothing is read which the same dispatch writes.
#include "pyramid.glsl"

// A child's face is this fraction of its parent's.
const float CHILD_AREA = 0.25;

// Adds one side of `count` cells from `first` on, whose faces are `area` of the node's.
void add_cells(TexspriteLayer layer, uint first, uint count, uint side, float area, inout TexspriteAverage sum) {
    for (uint index = first; index < first + count; index++) {
        uint averages = read_cell(index).averages;
        if (texsprite_has_side(averages, side)) {
            TexspriteAverage part = texsprite_average(layer, averages, side);
            add_average(sum, part, area * part.area);
        }
    }
}

void main() {
    TexspriteCellRecord cell = own_cell();
    TexspriteCellLevel level = texsprite_unpack_cell_level(cell.level);
    if (!level.is_node || level.depth - job.level >= TEXSPRITE_LEVELS_PER_REDUCTION) {
        return;
    }
    TexspriteLayer layer = texsprite_layer(job.layer);
    for (uint sides = texsprite_unpack_cell_averages(cell.averages).sides; sides != 0u; sides &= sides - 1u) {
        uint side = findLSB(sides);
        TexspriteAverage sum = TEXSPRITE_NO_AVERAGE;
        for (uint index = cell.first; index < cell.first + cell.count; index++) {
            TexspriteCellRecord child = read_cell(index);
            bool is_written = level.depth == job.level && texsprite_unpack_cell_level(child.level).is_node;
            add_cells(layer, mix(index, child.first, is_written), mix(1u, child.count, is_written), side,
                      mix(CHILD_AREA, CHILD_AREA * CHILD_AREA, is_written), sum);
        }
        write_average(layer, cell, side, sum);
    }
}
