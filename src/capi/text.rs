//! Patterns of text.

use std::ffi::{CStr, c_char};

use super::call::{Growable, Outcome, TexspriteResult, call, invalid, match_enum, null, read, slice, write};
use crate::sprites::{Maps, Text, TextAlign};

/// Where the shorter lines of a text lie.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteTextAlign {
    Center = 0,
    Left = 1,
    Right = 2,
}

/// White letters on a clear ground, which stay sharp from any distance. A sprite's tint colours them.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteTextDesc {
    pub struct_size: u32,
    /// A TexspriteTextAlign.
    pub align: u32,
    /// UTF-8. It may have several lines, in any script that the font has.
    pub string: *const c_char,
    /// The bytes of a TrueType or OpenType file. Default: null, which is DejaVu Sans Bold.
    pub font: *const u8,
    pub font_size: usize,
}

// SAFETY: it holds numbers, and pointers that may be null.
unsafe impl Growable for TexspriteTextDesc {}

/// # Safety
/// The interface's contract.
pub(super) unsafe fn text_maps(desc: *const TexspriteTextDesc) -> Outcome<Maps> {
    // SAFETY: as the caller promises.
    unsafe {
        let desc = read("text", desc)?;
        let string = CStr::from_ptr(desc.string.as_ref().ok_or_else(|| null("string"))?);
        let text = Text {
            string: string.to_str().map_err(|_| invalid("the text's string must be UTF-8".into()))?,
            font: (!desc.font.is_null()).then(|| slice("font", desc.font, desc.font_size)).transpose()?,
            align: match_enum!("align", desc.align, TexspriteTextAlign {
                Center => TextAlign::Center,
                Left => TextAlign::Left,
                Right => TextAlign::Right,
            })?,
        };
        Ok(text.maps()?)
    }
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_text_desc_init(desc: *mut TexspriteTextDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteTextDesc::default()) })
}
