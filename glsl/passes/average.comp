#version 450
// Reads the sprites at each leaf's samples, and writes the leaf's mean result for each of its sides.
#include <texsprite/sprites.glsl>
#include "pyramid.glsl"

const float LATTICE = float(TEXSPRITE_SAMPLE_LATTICE);
// A triangle faces its lattice's axis by at least 1 / sqrt(3), though its smoothed normal may not.
const float MIN_FACING = 0.577;
// A sample's weight on a side rises this fast from TEXSPRITE_MIN_ALONG_SIDE, so it is full at a component of 0.5.
const float SIDE_WEIGHT_SLOPE = 4.0;
// A sample is filtered over this fraction of its own square of the lattice. Over all of it, the
// narrowest sprites would lose part of their blurred rims, and with it some of their weight.
const float FOOTPRINT = 0.6;
// Blobby and Voronoi are not linear, so only a point gives their true mean.
const float FIELD_FOOTPRINT = 0.05;

void main() {
    TexspriteCellRecord cell = own_cell();
    TexspriteCellLevel level = texsprite_unpack_cell_level(cell.level);
    if (cell.averages == 0u || level.is_node) {
        return;
    }
    TexspriteLayer layer = texsprite_layer(job.layer);
    float footprint = float(1u << (TEXSPRITE_ADDRESS_BITS - level.depth)) / (layer.scale * LATTICE);
    footprint *= texsprite_blends_fields(layer) ? FIELD_FOOTPRINT : FOOTPRINT;
    TexspriteAverage none = TEXSPRITE_NO_AVERAGE;
    TexspriteAverage sums[TEXSPRITE_SIDES] = TexspriteAverage[](none, none, none, none, none, none);

    uint next = job.samples + cell.first;
    uint end = next + cell.count;
    if (next < end) {
        do {
            TexspriteSampleRecord taken = texsprite_read_sample_record(next);
            vec3 normal = texsprite_direction(taken.normal) / TEXSPRITE_DIRECTION_MAX;
            // The lattice's square, projected along its axis onto the tangent plane.
            vec3 axis = vec3(equal(uvec3(texsprite_unpack_sample_normal(taken.normal).axis), uvec3(0u, 1u, 2u)));
            float facing = dot(normal, axis);
            float slant = 1.0 / (facing < 0.0 ? min(facing, -MIN_FACING) : max(facing, MIN_FACING));
            vec3 dx = (axis.zxy - axis * (dot(normal, axis.zxy) * slant)) * footprint;
            vec3 dy = (axis.yzx - axis * (dot(normal, axis.yzx) * slant)) * footprint;
            TexspriteBlender blender = texsprite_gather(layer, texsprite_point(taken.position, dx, dy, normal), TEXSPRITE_NOT_FILTERED);
            TexspriteAverage part = TexspriteAverage(texsprite_result(layer, blender), 0.0, blender.inverse_width,
                                                     blender.averaged_mask, blender.averaged_distance);
            part.ink.variance += dot(part.ink.gradient.xyz, part.ink.gradient.xyz);
            for (int side = 0; side < int(TEXSPRITE_SIDES); side++) {
                float along = side < 3 ? normal[side] : -normal[side - 3];
                add_average(sums[side], part, clamp(SIDE_WEIGHT_SLOPE * (along - TEXSPRITE_MIN_ALONG_SIDE), 0.0, 1.0) * abs(slant) / (LATTICE * LATTICE));
            }
        } while (++next < end);
    }
    for (uint side = 0u; side < TEXSPRITE_SIDES; side++) {
        write_average(layer, cell, side, sums[side]);
    }
}
