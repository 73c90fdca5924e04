// Sets of a mesh's parts.
#ifndef TEXSPRITE_PARTS_GLSL
#define TEXSPRITE_PARTS_GLSL

#include "store.glsl"
#include "abi/parts.glsl"

// Whether a part is in the set whose TexspritePartSetRecord is at `address`.
bool texsprite_is_in_set(uint address, uint part) {
    TexspritePartSetRecord set = texsprite_unpack_part_set_record(texsprite_quad(address));
    // A part before the first wraps round to a large number.
    uint offset = part - set.first;
    uint bits = texsprite_word(4u * (address + uint(set.bits)) + mix(0u, offset / 32u, all(bvec2(offset < set.count, set.bits != 0))));
    return all(bvec2(offset < set.count, any(bvec2(set.bits == 0, (bits >> offset % 32u & 1u) != 0u))));
}

#endif
