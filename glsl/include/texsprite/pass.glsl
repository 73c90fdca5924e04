// What every compute pass of the store has: its invocation's index, and a way to write to the store.
#ifndef TEXSPRITE_PASS_GLSL
#define TEXSPRITE_PASS_GLSL

#include "store.glsl"

layout(local_size_x = TEXSPRITE_PASS_GROUP_SIZE) in;

layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE), std430) writeonly buffer TexspriteOutput { uvec4 texsprite_output[]; };
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS), rgba32ui) uniform writeonly uimageBuffer texsprite_output_texels;

// A dispatch has more than one row of workgroups when they are too many for one.
uint texsprite_item() {
    return gl_GlobalInvocationID.y * gl_NumWorkGroups.x * gl_WorkGroupSize.x + gl_GlobalInvocationID.x;
}

void texsprite_write(uint address, uvec4 quad) {
    if (TEXSPRITE_TEXEL_WRITES) {
        imageStore(texsprite_output_texels, int(address), quad);
    } else {
        texsprite_output[address] = quad;
    }
}

#endif
