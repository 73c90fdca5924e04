//! What all the store's compute passes have in common. One dispatch runs a batch of jobs, such as one for each layer.

shared! {
    /// Invocations in a workgroup. A workgroup works for one job.
    const PASS_GROUP_SIZE: u32 = 64;

    /// A dispatch has rows of this many workgroups, since a device may allow only 65,535 along one axis.
    const PASS_ROW_GROUPS: u32 = 1024;

    /// A job is this many quads. It starts with its pass's own record, and its last word is its first workgroup.
    const JOB_QUADS: u32 = 2;

    /// The push constants of every pass.
    block Batch {
        /// The job, if there is only one. Such a batch needs no upload.
        only_job: [[u32; 4]; JOB_QUADS as usize],
        /// The frame's time in seconds, as a 32.32 fixed-point number, low word first.
        time: [u32; 2],
        /// The address of the jobs in quads, if there are several.
        jobs: u32,
        job_count: u32,
    }
}
