// Generated from src/abi/liquid.rs by `cargo run -p generate-shaders`. Do not edit.
// Its `read` functions call texsprite_quad, so store.glsl must be included first.
#ifndef TEXSPRITE_ABI_LIQUID
#define TEXSPRITE_ABI_LIQUID

// Amounts of liquid are depths in fixed point. This is a depth of 1.
const uint TEXSPRITE_LIQUID_UNIT = 0x10000u;

// A unit vector is stored as three signed bytes, in which this stands for 1.
const float TEXSPRITE_LIQUID_DIRECTION_MAX = 127.0;

// The byte that stands for 1 in a cell's resistance to wetting, and in the inverse distance to a neighbour.
const float TEXSPRITE_LIQUID_BYTE_UNIT = 64.0;

const uint TEXSPRITE_LIQUID_NEIGHBOURS = 8u;

// One step. All addresses are in quads.
struct TexspriteLiquidJob {
    uint count;
    // The address of the `LiquidCell`s.
    uint cells;
    // The address of the `LiquidState`s before the step, or 0 for a dry surface.
    uint old_states;
    uint new_states;
    // The address of the `LiquidConstants`.
    uint constants;
    // The range of addresses of the `LiquidPour`s that are under way.
    uint first_pour;
    uint pours_end;
};
const uint TEXSPRITE_LIQUID_JOB_QUADS = 2u;

TexspriteLiquidJob texsprite_unpack_liquid_job(uvec4 quads[2]) {
    TexspriteLiquidJob value;
    value.count = quads[0].x;
    value.cells = quads[0].y;
    value.old_states = quads[0].z;
    value.new_states = quads[0].w;
    value.constants = quads[1].x;
    value.first_pour = quads[1].y;
    value.pours_end = quads[1].z;
    return value;
}

void texsprite_pack_liquid_job(TexspriteLiquidJob value, out uvec4 quads[2]) {
    quads[1] = uvec4(0u, 0u, 0u, 0u);
    quads[0].x = value.count;
    quads[0].y = value.cells;
    quads[0].z = value.old_states;
    quads[0].w = value.new_states;
    quads[1].x = value.constants;
    quads[1].y = value.first_pour;
    quads[1].z = value.pours_end;
}

TexspriteLiquidJob texsprite_read_liquid_job(uint address) {
    uvec4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_liquid_job(quads);
}

struct TexspriteLiquidCell {
    // In units of the octree's cells.
    vec3 position;
    // In the fourth byte, the cell's resistance to wetting.
    uint normal;
    // Their indices. A slot that is not used has the cell's own.
    uvec4 neighbours[2];
    // The direction to each, and in the fourth byte its inverse distance. Zero in a slot that is not used.
    uvec4 links[2];
};
const uint TEXSPRITE_LIQUID_CELL_QUADS = 5u;

TexspriteLiquidCell texsprite_unpack_liquid_cell(uvec4 quads[5]) {
    TexspriteLiquidCell value;
    value.position = uintBitsToFloat(quads[0].xyz);
    value.normal = quads[0].w;
    value.neighbours[0] = quads[1];
    value.neighbours[1] = quads[2];
    value.links[0] = quads[3];
    value.links[1] = quads[4];
    return value;
}

void texsprite_pack_liquid_cell(TexspriteLiquidCell value, out uvec4 quads[5]) {
    quads[0].xyz = floatBitsToUint(value.position);
    quads[0].w = value.normal;
    quads[1] = value.neighbours[0];
    quads[2] = value.neighbours[1];
    quads[3] = value.links[0];
    quads[4] = value.links[1];
}

TexspriteLiquidCell texsprite_read_liquid_cell(uint address) {
    uvec4 quads[5];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    quads[2] = texsprite_quad(address + 2u);
    quads[3] = texsprite_quad(address + 3u);
    quads[4] = texsprite_quad(address + 4u);
    return texsprite_unpack_liquid_cell(quads);
}

struct TexspriteLiquidPour {
    // The centre and the radius, in units of the octree's cells.
    vec4 sphere;
    // Only surfaces that face this way are wetted. Zero for all.
    uint facing;
    // What each step adds at the centre.
    uint amount;
    uvec2 padding;
};
const uint TEXSPRITE_LIQUID_POUR_QUADS = 2u;

TexspriteLiquidPour texsprite_unpack_liquid_pour(uvec4 quads[2]) {
    TexspriteLiquidPour value;
    value.sphere = uintBitsToFloat(quads[0]);
    value.facing = quads[1].x;
    value.amount = quads[1].y;
    value.padding = quads[1].zw;
    return value;
}

void texsprite_pack_liquid_pour(TexspriteLiquidPour value, out uvec4 quads[2]) {
    quads[0] = floatBitsToUint(value.sphere);
    quads[1].x = value.facing;
    quads[1].y = value.amount;
    quads[1].zw = value.padding;
}

TexspriteLiquidPour texsprite_read_liquid_pour(uint address) {
    uvec4 quads[2];
    quads[0] = texsprite_quad(address + 0u);
    quads[1] = texsprite_quad(address + 1u);
    return texsprite_unpack_liquid_pour(quads);
}

struct TexspriteLiquidConstants {
    uint gravity;
    // These three are amounts.
    uint film;
    uint tension;
    uint evaporation;
};
const uint TEXSPRITE_LIQUID_CONSTANTS_QUADS = 1u;

TexspriteLiquidConstants texsprite_unpack_liquid_constants(uvec4 quad) {
    TexspriteLiquidConstants value;
    value.gravity = quad.x;
    value.film = quad.y;
    value.tension = quad.z;
    value.evaporation = quad.w;
    return value;
}

void texsprite_pack_liquid_constants(TexspriteLiquidConstants value, out uvec4 quads[1]) {
    quads[0].x = value.gravity;
    quads[0].y = value.film;
    quads[0].z = value.tension;
    quads[0].w = value.evaporation;
}

TexspriteLiquidConstants texsprite_read_liquid_constants(uint address) {
    uvec4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_liquid_constants(quads[0]);
}

// One cell after a step, or a sample of a MIP level. Only the device writes it.
struct TexspriteLiquidState {
    int amount;
    // The amount that a neighbour needs to run onto this cell while it is dry.
    int barrier;
    // Half floats: the gradient of the visible height in xyz, and that height in w.
    uvec2 surface;
};
const uint TEXSPRITE_LIQUID_STATE_QUADS = 1u;

TexspriteLiquidState texsprite_unpack_liquid_state(uvec4 quad) {
    TexspriteLiquidState value;
    value.amount = int(quad.x);
    value.barrier = int(quad.y);
    value.surface = quad.zw;
    return value;
}

void texsprite_pack_liquid_state(TexspriteLiquidState value, out uvec4 quads[1]) {
    quads[0].x = uint(value.amount);
    quads[0].y = uint(value.barrier);
    quads[0].zw = value.surface;
}

TexspriteLiquidState texsprite_read_liquid_state(uint address) {
    uvec4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_liquid_state(quads[0]);
}

#endif
