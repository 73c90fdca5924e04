//! Small tools that every other module may use: errors, colour, pictures, pools and serial numbers.
#![forbid(unsafe_code)]

pub(crate) mod color;
pub(crate) mod dirty;
pub(crate) mod error;
pub(crate) mod interned;
pub(crate) mod layer_settings;
pub(crate) mod mistake;
pub(crate) mod nearest;
#[cfg(feature = "packed-files")]
pub(crate) mod packed;
pub(crate) mod parallel;
pub(crate) mod picture;
pub(crate) mod pool;
pub(crate) mod progress;
pub(crate) mod ranges;

use std::sync::atomic::{AtomicU64, Ordering};

/// A number that no earlier call in this process returned. It rises, and is never 0.
pub(crate) fn serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// GLSL's, but `from` may be the greater.
pub(crate) fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
