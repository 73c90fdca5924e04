// Generated from texsprite/pass.glsl by `cargo run -p generate-shaders`. Do not edit.
// What every compute pass of the store has: its invocation's job, and a way to write to the store.
#ifndef TEXSPRITE_PASS_HLSLI
#define TEXSPRITE_PASS_HLSLI

#include "store.hlsli"
#include "abi/passes.hlsli"

// The entry point has the size of a workgroup.

[[vk::push_constant]] ConstantBuffer<TexspriteBatch> texsprite_batch;
[[TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_STORAGE)]] RWStructuredBuffer<uint4> texsprite_output;
[[TEXSPRITE_SLOT(TEXSPRITE_STORE_BINDING_OUTPUT_TEXELS)]] TEXSPRITE_UINT4_FORMAT RWBuffer<uint4> texsprite_output_texels;

// What an invocation has to do.
struct TexspriteWork {
    uint4 job[TEXSPRITE_JOB_QUADS];
    // Its index within that job. It may be past the job's end.
    uint item;
};

TexspriteWork texsprite_new_work(uint4 job[TEXSPRITE_JOB_QUADS], uint item) {
    TexspriteWork built;
    built.job = job;
    built.item = item;
    return built;
}

static uint3 texsprite_gl_local_invocation_id;

static uint3 texsprite_gl_work_group_id;

// The same for all of a workgroup, so a GPU finds it with scalar loads.
TexspriteWork texsprite_work() {
    uint group = texsprite_gl_work_group_id.y * TEXSPRITE_PASS_ROW_GROUPS + texsprite_gl_work_group_id.x;
    TexspriteWork work = texsprite_new_work(texsprite_batch.only_job, 0u);
    if (texsprite_batch.job_count > 1u) {
        // A binary search for the last job that starts at or before this workgroup.
        uint found = 0u;
        for (uint stride = 1u << uint(int(firstbithigh(texsprite_batch.job_count - 1u))); stride != 0u; stride >>= 1u) {
            uint next = min(found + stride, texsprite_batch.job_count - 1u);
            found = TEXSPRITE_SELECT(found, next, texsprite_word(4u * (texsprite_batch.jobs + TEXSPRITE_JOB_QUADS * (next + 1u)) - 1u) <= group);
        }
        uint address = texsprite_batch.jobs + TEXSPRITE_JOB_QUADS * found;
        work.job[0] = texsprite_quad(address);
        work.job[1] = texsprite_quad(address + 1u);
    }
    work.item = (group - work.job[1].w) * TEXSPRITE_PASS_GROUP_SIZE + texsprite_gl_local_invocation_id.x;
    return work;
}

void texsprite_write(uint address, uint4 quad) {
    if (texsprite_specialized(TEXSPRITE_TEXEL_WRITES)) {
        texsprite_output_texels[uint(int(address))] = quad;
    } else {
        texsprite_output[address] = quad;
    }
}

#endif
