//! The shader includes, as strings.

use std::ffi::{CStr, c_char};

use super::call::{Out, TexspriteResult, call, invalid, null};
use crate::gpu::{GLSL_INCLUDES, HLSL_INCLUDES};

/// # Safety
/// The interface's contract.
unsafe fn give(
    includes: &[(&str, &'static str)],
    path: *const c_char,
    text: *mut *const c_char,
    length: *mut usize,
) -> TexspriteResult {
    // SAFETY: as the caller promises.
    call(|| unsafe {
        let (text, length) = (Out::new("text", text)?, Out::new("length", length)?);
        let path = if path.is_null() { return Err(null("path")) } else { CStr::from_ptr(path).to_string_lossy() };
        // A compiler on Windows joins an include's folder and its name with a backslash.
        let wanted = path.replace('\\', "/");
        let found = includes.iter().find(|(name, _)| *name == wanted);
        let (_, found) = found.ok_or_else(|| invalid(format!("there is no include {path:?}")))?;
        text.set(found.as_ptr().cast());
        length.set(found.len());
        Ok(())
    })
}

/// Gives the text of a GLSL include, such as "texsprite/sprites.glsl", and its length. It lasts for
/// ever, and does not end in a 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_get_glsl(
    path: *const c_char,
    text: *mut *const c_char,
    length: *mut usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    unsafe { give(GLSL_INCLUDES, path, text, length) }
}

/// The same for an include of HLSL and Slang, such as "texsprite/sprites.hlsli".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_get_hlsl(
    path: *const c_char,
    text: *mut *const c_char,
    length: *mut usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    unsafe { give(HLSL_INCLUDES, path, text, length) }
}
