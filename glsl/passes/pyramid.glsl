// What the two passes that compute the tree's MIP levels share.
#include <texsprite/averages.glsl>
#include <texsprite/pass.glsl>

// own_cell sets it.
TexspriteFilterJob job;

TexspriteCellRecord read_cell(uint index) {
    return texsprite_read_cell_record(job.cells + TEXSPRITE_CELL_RECORD_QUADS * index);
}

// This invocation's cell. Past the job's end, it is a leaf with no sides.
TexspriteCellRecord own_cell() {
    TexspriteWork work = texsprite_work();
    job = texsprite_unpack_filter_job(work.job);
    if (work.item >= job.count) {
        return TexspriteCellRecord(0u, 0u, 0u, 0u);
    }
    return read_cell(job.list == TEXSPRITE_EVERY_CELL ? job.first + work.item : texsprite_word(job.list + work.item));
}

// Adds a part of the given area to an average whose ink is still a sum.
void add_average(inout TexspriteAverage sum, TexspriteAverage part, float area) {
    texsprite_add_ink(sum.ink, part.ink, area);
    sum.area += area;
    if (area > 0.0) {
        sum.inverse_width = max(sum.inverse_width, part.inverse_width);
        sum.mask &= part.mask;
        sum.distance = min(sum.distance, part.distance);
    }
}

uvec2 finite_halves(vec4 value) {
    return texsprite_pack_halves(clamp(value, -TEXSPRITE_HALF_MAX, TEXSPRITE_HALF_MAX));
}

// Divides such a sum by its area and stores it, if the cell has that side.
void write_average(TexspriteLayer layer, TexspriteCellRecord cell, uint side, TexspriteAverage sum) {
    if (texsprite_has_side(cell.averages, side)) {
        TexspriteInk ink = texsprite_scaled_ink(sum.ink, 1.0 / max(sum.area, 1e-30));
        uint index = texsprite_average_index(cell.averages, side);
        uvec4 color[1];
        texsprite_pack_average_record(TexspriteAverageRecord(finite_halves(ink.color), sum.area, sum.inverse_width), color);
        texsprite_write(layer.averages + index, color[0]);
        if (texsprite_has_average_maps(layer)) {
            uvec4 maps[2];
            texsprite_pack_average_maps_record(
                TexspriteAverageMapsRecord(finite_halves(ink.gradient), finite_halves(ink.orm), finite_halves(vec4(ink.emission, ink.variance)),
                                           sum.mask, sum.distance), maps);
            texsprite_write(layer.average_maps + 2u * index, maps[0]);
            texsprite_write(layer.average_maps + 2u * index + 1u, maps[1]);
        }
    }
}
