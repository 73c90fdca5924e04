//! The inputs of the animation and stretch passes (section 9.1 of the report).
//!
//! Times and rates are signed 32.32 fixed-point numbers, low word first. The product of two has an exact fractional
//! part, so a phase is as smooth after years as at the start.

use super::sprites::INDEX_BITS;

shared! {
    /// False for a batch in which no animation has a `StyleRecord`.
    specialization ANY_STYLES: bool = true, id 207;

    record AnimateJob {
        /// The block of the layer's header.
        layer: u32,
        count: u32,
        /// The addresses of the `AnimationRecord`s and of their optional records, in quads.
        animations: u32,
        extras: u32,
        /// The address of the flipbooks' image indices, in words.
        frames: u32,
    }

    bits AnimationTarget {
        /// The animated sprite.
        slot: u32 = INDEX_BITS,
        /// The optional records begin with a `WavesRecord`.
        has_waves: bool = 1,
        /// They end with a `StyleRecord`.
        has_style: bool = 1,
        /// The host's function is called.
        custom: bool = 1,
    }

    record AnimationRecord {
        /// The rows of the sprite's record at rest.
        rows: [[f32; 4]; 3],
        /// Turns per second.
        spin: [u32; 2],
        /// An `AnimationTarget`.
        target: u32,
        /// The offset of its optional records in their pool, in quads.
        extras: u32,
    }

    /// A pulse and an oscillation.
    record WavesRecord {
        oscillation_amplitude: [f32; 2],
        pulse_amplitude: f32,
        /// A `Pair` of 16-bit fractions of a cycle: the pulse's, and the oscillation's.
        phases: u32,
        /// Cycles per second.
        pulse_rate: [u32; 2],
        oscillation_rate: [u32; 2],
    }

    /// The `seconds` of a sprite that always shows.
    const NO_LIFETIME: f32 = -1.0;

    /// What changes a sprite's pattern or tint: a flipbook, a lifetime or the host's function.
    record StyleRecord {
        /// These three are as in the sprite's record at rest.
        facing: u32,
        pattern: u32,
        tint: [u16; 4],
        /// The flipbook's offset in the pool of frames.
        first_frame: u32,
        /// 0 without a flipbook.
        frame_count: u32,
        /// Runs through all frames per second.
        flipbook_rate: [u32; 2],
        /// When the lifetime starts.
        start: [u32; 2],
        /// A 32-bit fraction of one run.
        flipbook_phase: u32,
        padding: u32,
        /// The length of the lifetime, and of its fades in and out.
        seconds: f32,
        fades: [f32; 2],
        more_padding: u32,
        /// For the host's function.
        parameters: [f32; 4],
    }

    record StretchJob {
        /// The block of the layer's header.
        layer: u32,
        count: u32,
        /// The addresses of the `AnchorRecord`s and of the posed vertices, in quads.
        anchors: u32,
        pose: u32,
    }

    /// The most that a rigid sprite is enlarged or shrunk. The tree allows for this much.
    const MAX_STRETCH: f32 = 1.6;

    /// Four points of the surface round a rigid sprite's centre, between which the stretch is measured.
    record AnchorRecord {
        /// Toward +l, -l, +h and -h. Each has a triangle's three vertices, and in w a `Pair` of the last two's
        /// barycentric weights, as unsigned normalized numbers.
        points: [[u32; 4]; 4],
        /// From the second point to the first, at rest.
        along_l: [f32; 3],
        slot: u32,
        /// From the fourth point to the third.
        along_h: [f32; 3],
        padding: u32,
    }
}
