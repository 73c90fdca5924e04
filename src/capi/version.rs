//! Whether the header, the shaders and the library agree.

use super::call::{TexspriteResult, call, spirv};
use crate::gpu::check_shader;

/// This header's version: a million times the major number, plus a thousand times the minor, plus the patch.
pub const TEXSPRITE_VERSION: u32 = 1000;

/// The library's version, in the form of TEXSPRITE_VERSION. A program works with its header's version and any later one.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_version() -> u32 {
    TEXSPRITE_VERSION
}

/// Fails unless a shader that looks layers up, animates or spawns was compiled with includes that agree with this library.
/// One that was not would read the context's buffer wrongly. `size` is in bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_check_shader(code: *const u32, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| Ok(check_shader(unsafe { spirv(code, size) }?)?))
}
