// Generated from src/abi/passes.rs by `cargo run -p generate-shaders`. Do not edit.
#ifndef TEXSPRITE_ABI_PASSES
#define TEXSPRITE_ABI_PASSES

// Invocations in a workgroup. A workgroup works for one job.
const uint TEXSPRITE_PASS_GROUP_SIZE = 64u;

// A dispatch has rows of this many workgroups, since a device may allow only 65,535 along one axis.
const uint TEXSPRITE_PASS_ROW_GROUPS = 1024u;

// A job is this many quads. It starts with its pass's own record, and its last word is its first workgroup.
const uint TEXSPRITE_JOB_QUADS = 2u;

// The push constants of every pass.
struct TexspriteBatch {
    // The job, if there is only one. Such a batch needs no upload.
    uvec4 only_job[2];
    // The frame's time in seconds, as a 32.32 fixed-point number, low word first.
    uvec2 time;
    // The address of the jobs in quads, if there are several.
    uint jobs;
    uint job_count;
};

#endif
