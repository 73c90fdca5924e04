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

// Stores an average whose colour is still a sum weighted by area, if the cell has that side.
void write_average(TexspriteLayer layer, Cell cell, uint side, TexspriteAverage sum) {
    if ((cell.values >> side & 1u) != 0u) {
        // The largest half float.
        vec4 color = min(sum.color / max(sum.area, 1e-30), 65504.0);
        uvec4 quad = uvec4(packHalf2x16(color.xy), packHalf2x16(color.zw), floatBitsToUint(vec2(sum.area, sum.fineness)));
        texsprite_write(texsprite_value_index(layer, cell.values, side), quad);
    }
}
