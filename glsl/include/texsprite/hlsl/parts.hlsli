// Generated from texsprite/parts.glsl by `cargo run -p generate-shaders`. Do not edit.
// Sets of a mesh's parts.
#ifndef TEXSPRITE_PARTS_HLSLI
#define TEXSPRITE_PARTS_HLSLI

#include "store.hlsli"
#include "abi/parts.hlsli"

// Whether a part is in the set whose TexspritePartSetRecord is at `address`.
bool texsprite_is_in_set(uint address, uint part) {
    TexspritePartSetRecord set = texsprite_unpack_part_set_record(texsprite_quad(address));
    // A part before the first wraps round to a large number.
    uint offset = part - set.first;
    uint bits = texsprite_word(4u * (address + uint(set.bits)) + TEXSPRITE_SELECT(0u, offset / 32u, all(bool2(offset < set.count, set.bits != 0))));
    return all(bool2(offset < set.count, any(bool2(set.bits == 0, ((bits >> (offset % 32u)) & 1u) != 0u))));
}

#endif
