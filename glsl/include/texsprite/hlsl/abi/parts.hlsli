// Generated from src/abi/parts.rs by `cargo run -p generate-shaders`. Do not edit.
// Its `read` functions call texsprite_quad, so store.hlsli must be included first.
#ifndef TEXSPRITE_ABI_PARTS
#define TEXSPRITE_ABI_PARTS

// A part is in the set if it is one of the `count` from `first` on, and has its bit.
struct TexspritePartSetRecord {
    uint first;
    uint count;
    // How many quads after this record the bits start, with that of `first`. 0 if all of the parts are in the set.
    int bits;
    uint padding;
};
static const uint TEXSPRITE_PART_SET_RECORD_QUADS = 1u;

TexspritePartSetRecord texsprite_unpack_part_set_record(uint4 quad) {
    TexspritePartSetRecord value;
    value.first = quad.x;
    value.count = quad.y;
    value.bits = int(quad.z);
    value.padding = quad.w;
    return value;
}

void texsprite_pack_part_set_record(TexspritePartSetRecord value, out uint4 quads[1]) {
    quads[0].x = value.first;
    quads[0].y = value.count;
    quads[0].z = uint(value.bits);
    quads[0].w = value.padding;
}

TexspritePartSetRecord texsprite_read_part_set_record(uint address) {
    uint4 quads[1];
    quads[0] = texsprite_quad(address + 0u);
    return texsprite_unpack_part_set_record(quads[0]);
}

static const uint TEXSPRITE_PARTS_PER_QUAD = 128u;

#endif
