// What every compute pass of the store has: its invocation's job, and a way to write to the store.
#ifndef TEXSPRITE_PASS_GLSL
#define TEXSPRITE_PASS_GLSL

#include "store.glsl"
#include "abi/passes.glsl"

layout(local_size_x = TEXSPRITE_PASS_GROUP_SIZE) in;

layout(push_constant) uniform TexspritePushConstants { TexspriteBatch texsprite_batch; };
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE), std430) writeonly buffer TexspriteOutput { uvec4 texsprite_output[]; };
layout(TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS), rgba32ui) uniform writeonly uimageBuffer texsprite_output_texels;

// What an invocation has to do.
struct TexspriteWork {
    uvec4 job[TEXSPRITE_JOB_QUADS];
    // Its index within that job. It may be past the job's end.
    uint item;
};

// The same for all of a workgroup, so a GPU finds it with scalar loads.
TexspriteWork texsprite_work() {
    uint group = gl_WorkGroupID.y * TEXSPRITE_PASS_ROW_GROUPS + gl_WorkGroupID.x;
    TexspriteWork work = TexspriteWork(texsprite_batch.only_job, 0u);
    if (texsprite_batch.job_count > 1u) {
        // A binary search for the last job that starts at or before this workgroup.
        uint found = 0u;
        for (uint stride = 1u << findMSB(texsprite_batch.job_count - 1u); stride != 0u; stride >>= 1) {
            uint next = min(found + stride, texsprite_batch.job_count - 1u);
            found = mix(found, next, texsprite_word(4u * (texsprite_batch.jobs + TEXSPRITE_JOB_QUADS * (next + 1u)) - 1u) <= group);
        }
        uint address = texsprite_batch.jobs + TEXSPRITE_JOB_QUADS * found;
        work.job[0] = texsprite_quad(address);
        work.job[1] = texsprite_quad(address + 1u);
    }
    work.item = (group - work.job[1].w) * TEXSPRITE_PASS_GROUP_SIZE + gl_LocalInvocationID.x;
    return work;
}

void texsprite_write(uint address, uvec4 quad) {
    if (TEXSPRITE_TEXEL_WRITES) {
        imageStore(texsprite_output_texels, int(address), quad);
    } else {
        texsprite_output[address] = quad;
    }
}

#endif
