//! Patterns and flipbooks.

use glam::UVec2;

use super::call::{Growable, Out, Outcome, TexspriteResult, call, invalid, read, slice, write};
use super::context::{TexspriteContext, find, register, with};
use crate::Picture;
use crate::sprites::{Maps, NormalConvention, Pattern};

/// What sprites show. It lasts as long as its context.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspritePattern {
    pub id: u64,
}

/// A sequence of patterns. It lasts as long as its context.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteFlipbook {
    pub id: u64,
}

/// Four bytes a texel with straight alpha, rows from the top, up to 8192 a side. All zero is no image.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteImage {
    pub rgba: *const u8,
    pub width: u32,
    pub height: u32,
}

/// The images of a pattern, which are copied. docs/materials.md has each member's meaning and range.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct TexspritePatternDesc {
    pub struct_size: u32,
    /// Colour and emission are sRGB. The colour's alpha masks them all.
    pub color: TexspriteImage,
    pub normal: TexspriteImage,
    pub orm: TexspriteImage,
    pub emission: TexspriteImage,
    /// Default: 1 each.
    pub color_strength: f32,
    pub normal_strength: f32,
    pub orm_strength: f32,
    pub emission_strength: f32,
    /// From 0 to 1. Default: -1, which is none.
    pub roughness: f32,
    pub metalness: f32,
    /// The columns and rows of slices in the colour of a 3D pattern. Default: 0, which is flat.
    pub slices: [u32; 2],
    /// Whether the normals' green points down, as for DirectX. Default: false.
    pub normal_green_down: bool,
    /// Zero. It fills the struct out, so that any later member changes its size.
    pub reserved: [u8; 7],
}

impl Default for TexspritePatternDesc {
    fn default() -> Self {
        let (none, Maps { color_strength, normal_strength, orm_strength, emission_strength, .. }) =
            (TexspriteImage::default(), Maps::default());
        Self {
            struct_size: 0,
            color: none,
            normal: none,
            orm: none,
            emission: none,
            color_strength,
            normal_strength,
            orm_strength,
            emission_strength,
            roughness: -1.0,
            metalness: -1.0,
            slices: [0; 2],
            normal_green_down: false,
            reserved: [0; _],
        }
    }
}

// SAFETY: it holds numbers, flags and pointers that may be null.
unsafe impl Growable for TexspritePatternDesc {}

/// # Safety
/// The interface's contract.
pub(super) unsafe fn picture(
    name: &str,
    TexspriteImage { rgba, width, height }: TexspriteImage,
) -> Outcome<Option<Picture>> {
    if width.max(height) > Pattern::MAX_SIDE {
        return Err(invalid(format!("{name} is {width}×{height}: a side may be {} at most", Pattern::MAX_SIDE)));
    }
    // SAFETY: as the caller promises.
    let bytes = unsafe { slice(name, rgba, 4 * width as usize * height as usize) }?;
    Ok((!rgba.is_null()).then(|| Picture::from_rgba8(UVec2::new(width, height), bytes)).transpose()?)
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_pattern_desc_init(desc: *mut TexspritePatternDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspritePatternDesc::default()) })
}

/// Adds a pattern, which every layer of the context may use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_pattern_add(
    context: TexspriteContext,
    desc: *const TexspritePatternDesc,
    pattern: *mut TexspritePattern,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let (desc, out) = (read("desc", desc)?, Out::new("pattern", pattern)?);
        let maps = Maps {
            color: picture("color", desc.color)?,
            color_strength: desc.color_strength,
            normal: picture("normal", desc.normal)?,
            normal_convention: if desc.normal_green_down {
                NormalConvention::DirectX
            } else {
                NormalConvention::OpenGl
            },
            normal_strength: desc.normal_strength,
            orm: picture("orm", desc.orm)?,
            roughness: Some(desc.roughness).filter(|&value| value != -1.0),
            metalness: Some(desc.metalness).filter(|&value| value != -1.0),
            orm_strength: desc.orm_strength,
            emission: picture("emission", desc.emission)?,
            emission_strength: desc.emission_strength,
            slices: (desc.slices != [0; 2]).then(|| desc.slices.into()),
        };
        let made = Pattern::new(&maps)?;
        context.store.check_pattern(&made)?;
        let id = context.patterns.add(&context.pattern_ids.len().to_string(), made)?;
        out.set(TexspritePattern { id: register(&mut context.pattern_ids, id) });
        Ok(())
    })
}

/// Names a sequence of at least one pattern.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_flipbook_add(
    context: TexspriteContext,
    frames: *const TexspritePattern,
    count: usize,
    flipbook: *mut TexspriteFlipbook,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (frames, out) = unsafe { (slice("frames", frames, count)?, Out::new("flipbook", flipbook)?) };
        let frames =
            frames.iter().map(|frame| find(&context.pattern_ids, "pattern", frame.id)).collect::<Outcome<Vec<_>>>()?;
        out.set(TexspriteFlipbook { id: register(&mut context.flipbook_ids, context.patterns.flipbook(&frames)?) });
        Ok(())
    })
}
