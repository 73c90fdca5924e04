#version 450
// Reads the sprites at each leaf's samples, and writes the leaf's mean result for each of its sides.
#include <texsprite/sprites.glsl>
#include "pyramid.glsl"

// Both are in src/sprites/pyramid/samples.rs too.
const float LATTICE = 2.0;
const float MIN_ALONG = 0.25;
// A sample is filtered over this share of its own square of the lattice. Over all of it, the
// narrowest sprites would lose part of their blurred rims, and with it some of their weight.
const float FOOTPRINT = 0.6;
// Blobby and Voronoi are not linear, so only a point gives their true mean.
const float FIELD_FOOTPRINT = 0.05;

void main() {
    Cell cell = own_cell();
    if (cell.values == 0u || cell.level >= NODE) {
        return;
    }
    TexspriteLayer layer = texsprite_layer(texsprite_job.layer);
    float footprint = float(1u << (TEXSPRITE_ADDRESS_BITS - cell.level)) / (layer.scale * LATTICE);
    footprint *= texsprite_blends(layer, TEXSPRITE_BLOBBY) || texsprite_blends(layer, TEXSPRITE_VORONOI) ? FIELD_FOOTPRINT : FOOTPRINT;
    TexspriteAverage none = TEXSPRITE_NO_AVERAGE;
    TexspriteAverage sums[6] = TexspriteAverage[](none, none, none, none, none, none);

    uint next = texsprite_job.other + cell.first;
    uint end = next + cell.count;
    if (next < end) {
        do {
            uvec4 quad = texsprite_quad(next);
            Sample taken = Sample(uintBitsToFloat(quad.xyz), quad.w);
            vec3 normal = texsprite_direction(taken.normal) / 511.0;
            // The lattice's square, dropped along its axis onto the tangent plane. A triangle faces
            // that axis by at least 1 / sqrt(3), though its smoothed normal may not.
            vec3 axis = vec3(equal(uvec3(taken.normal >> 30), uvec3(0u, 1u, 2u)));
            float facing = dot(normal, axis);
            float slant = 1.0 / (facing < 0.0 ? min(facing, -0.577) : max(facing, 0.577));
            vec3 dx = (axis.zxy - axis * (dot(normal, axis.zxy) * slant)) * footprint;
            vec3 dy = (axis.yzx - axis * (dot(normal, axis.yzx) * slant)) * footprint;
            TexspriteBlender blender = texsprite_gather(layer, texsprite_point(taken.position, dx, dy, normal));
            TexspriteAverage part = TexspriteAverage(texsprite_result(layer, blender), 0.0, blender.fineness,
                                                     blender.averaged_mask, blender.averaged_distance);
            part.ink[3].w += dot(part.ink[1].xyz, part.ink[1].xyz);
            for (int side = 0; side < 6; side++) {
                float along = side < 3 ? normal[side] : -normal[side - 3];
                add_average(sums[side], part, clamp(4.0 * (along - MIN_ALONG), 0.0, 1.0) * abs(slant) / (LATTICE * LATTICE));
            }
        } while (++next < end);
    }
    for (uint side = 0u; side < 6u; side++) {
        write_average(layer, cell, side, sums[side]);
    }
}
