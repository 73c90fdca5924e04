#version 450
// Clears a place in the cache's atlas, or writes four depth guides to it. Filling writes only the texels near a tile's surface,
// and the rest must not keep what an earlier tile left there.
#include <texsprite/numbers.glsl>
#include <texsprite/store.glsl>
#include "cache_pass.glsl"

void main() {
    const uint SIDE = TEXSPRITE_CACHE_TILE_SIDE;
    uvec4 group = work[batch.groups + gl_WorkGroupID.x];
    for (uint number = gl_LocalInvocationID.x; number < SIDE * SIDE; number += TEXSPRITE_PASS_GROUP_SIZE) {
        ivec3 texel = atlas_texel(group.x, uvec2(number % SIDE, number / SIDE));
        vec4 guide = unpackUnorm4x8(mix(0u, work_words[4u * group.y + number], group.y != 0u));
        if (batch.is_bright != 0u) {
            imageStore(halves, texel, guide);
        } else {
            imageStore(bytes, texel, guide);
        }
        write_color(texel, batch.transmittance, vec4(1.0));
        write_color(texel, batch.orm, vec4(0.0));
        write_color(texel, batch.orm_opacities, vec4(0.0));
        write_map(texel, batch.gradient, vec4(0.0));
        write_map(texel, batch.emission, vec4(0.0));
    }
}
