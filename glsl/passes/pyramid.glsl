// The cells that the two filtering passes work on.
#include <texsprite/filter.glsl>
#include <texsprite/pass.glsl>
#include "records.glsl"

const uint NODE = 0x80000000u;

Cell read_cell(uint index) {
    uvec4 quad = texsprite_quad(texsprite_job.items + index);
    return Cell(quad.x, quad.y, quad.z, quad.w);
}

// This invocation's cell. Past the job's end, one with no sides.
Cell own_cell() {
    uint item = texsprite_item();
    if (item >= texsprite_job.count) {
        return Cell(0u, 0u, 0u, 0u);
    }
    return read_cell(texsprite_job.list == ~0u ? item : texsprite_word(texsprite_job.list + item));
}

// Adds a part of the given area to an average whose ink is still a sum.
void add_average(inout TexspriteAverage sum, TexspriteAverage part, float area) {
    sum.ink += part.ink * area;
    sum.area += area;
    if (area > 0.0) {
        sum.fineness = max(sum.fineness, part.fineness);
        sum.mask &= part.mask;
        sum.distance = min(sum.distance, part.distance);
    }
}

uvec2 halves(vec4 value) {
    // The largest half float.
    value = clamp(value, -65504.0, 65504.0);
    return uvec2(packHalf2x16(value.xy), packHalf2x16(value.zw));
}

// Stores such a sum, if the cell has that side.
void write_average(TexspriteLayer layer, Cell cell, uint side, TexspriteAverage sum) {
    if ((cell.values >> side & 1u) != 0u) {
        mat4 ink = sum.ink / max(sum.area, 1e-30);
        uint index = texsprite_value_index(cell.values, side);
        texsprite_write(layer.values + index, uvec4(halves(ink[0]), floatBitsToUint(vec2(sum.area, sum.fineness))));
        if (texsprite_has_more(layer)) {
            texsprite_write(layer.more_values + 2u * index, uvec4(halves(ink[1]), halves(ink[2])));
            texsprite_write(layer.more_values + 2u * index + 1u, uvec4(halves(ink[3]), sum.mask, floatBitsToUint(sum.distance)));
        }
    }
}
