// What every compute pass has: its job, its index in it, and a way to write to the store.
#ifndef TEXSPRITE_PASS_GLSL
#define TEXSPRITE_PASS_GLSL

#include "store.glsl"

layout(local_size_x = 64) in;

layout(constant_id = 206) const bool TEXSPRITE_TEXEL_WRITES = false;

layout(push_constant) uniform TexspriteJob {
    // Seconds in 32.32 fixed point, low word first.
    uvec2 time;
    uint layer;
    uint count;
    // Where the pass's own records start, in units of 16 bytes, and where a second pool does.
    uint items;
    uint other;
    // Filtering: the word at which a list of cells starts, or all ones for every cell. Animation: the frames'.
    uint list;
    uint level;
} texsprite_job;

layout(set = TEXSPRITE_SET, binding = 0, std430) writeonly buffer TexspriteOutput { uvec4 texsprite_output[]; };
layout(set = TEXSPRITE_SET, binding = 4, rgba32ui) uniform writeonly uimageBuffer texsprite_output_texels;

uint texsprite_item() {
    return gl_GlobalInvocationID.y * gl_NumWorkGroups.x * gl_WorkGroupSize.x + gl_GlobalInvocationID.x;
}

void texsprite_write(uint index, uvec4 quad) {
    if (TEXSPRITE_TEXEL_WRITES) {
        imageStore(texsprite_output_texels, int(index), quad);
    } else {
        texsprite_output[index] = quad;
    }
}

void texsprite_write_rows(uint block, mat3 rows, vec3 center) {
    texsprite_write(4u * block, floatBitsToUint(vec4(rows[0], center.x)));
    texsprite_write(4u * block + 1u, floatBitsToUint(vec4(rows[1], center.y)));
    texsprite_write(4u * block + 2u, floatBitsToUint(vec4(rows[2], center.z)));
}

#endif
