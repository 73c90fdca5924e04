//! The inputs of the animation and stretch passes (section 9.1 of the report).
//!
//! Times and rates are signed 32.32 fixed-point numbers, low word first. The product of two has an exact fractional
//! part, so a phase is as smooth after years as at the start.

use super::sprites::INDEX_BITS;

shared! {
    /// False for a batch in which no animation has a `FlipbookRecord` or a `FadeRecord`.
    specialization ANY_STYLES: bool = true, id 207;

    /// Its first invocations do the `MoverRecord`s, and the rest the `AnimationRecord`s of sprites that stay in place.
    record AnimateJob {
        /// The block of the layer's header.
        layer: u32,
        count: u32,
        mover_count: u32,
        /// The addresses of those two kinds of record, and of their optional records, in quads.
        movers: u32,
        in_place: u32,
        extras: u32,
        /// The address of the flipbooks' frames, in words.
        frames: u32,
    }

    /// The flags say which optional records it has, in their order.
    bits AnimationTarget {
        /// The animated sprite.
        slot: u32 = INDEX_BITS,
        has_waves: bool = 1,
        has_flipbook: bool = 1,
        has_fade: bool = 1,
        /// A quad of parameters for the host's function. Such a sprite has a `FadeRecord` too.
        custom: bool = 1,
    }

    record AnimationRecord {
        /// Turns per second.
        spin: [u32; 2],
        /// An `AnimationTarget`.
        target: u32,
        /// The offset of its optional records in their pool, in quads. Sprites with equal ones share them.
        extras: u32,
    }

    /// For a sprite whose rows change.
    record MoverRecord {
        /// The rows of its record at rest.
        rows: [[f32; 4]; 3],
        /// An `AnimationRecord`.
        animation: [u32; 4],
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

    record FlipbookRecord {
        /// Its offset in the pool of frames. The number of frames is there, and then their images' indices.
        frames: u32,
        /// A 32-bit fraction of one run.
        phase: u32,
        /// Runs through all frames per second.
        rate: [u32; 2],
    }

    /// The `seconds` of a sprite that always shows.
    const NO_LIFETIME: f32 = -1.0;

    /// For a sprite whose tint changes, by a lifetime or the host's function.
    record FadeRecord {
        /// These three are as in the sprite's record at rest.
        facing: u32,
        pattern: u32,
        tint: [u16; 4],
        /// When the lifetime starts.
        start: [u32; 2],
        /// The lengths of its fades in and out, and its own.
        fades: [f32; 2],
        seconds: f32,
        padding: u32,
        more_padding: [u32; 2],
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
