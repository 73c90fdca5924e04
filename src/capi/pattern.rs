//! Patterns and flipbooks.

use glam::UVec2;

use super::call::{Growable, Out, Outcome, TexspriteResult, call, invalid, read, slice, write};
use super::context::{Context, TexspriteContext, find, register, with, with_prepared};
use super::text::{TexspriteTextDesc, text_maps};
use super::texture::{TexspriteImage, TexspriteTextureDesc, picture, with_texture};
use crate::base::serial;
use crate::sprites::{Maps, NormalConvention, Pattern, PatternFilter, PatternId, Role};

/// What sprites show.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspritePattern {
    pub id: u64,
}

/// A sequence of patterns. It lasts until one of them is removed.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteFlipbook {
    pub id: u64,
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
    /// Zero.
    pub reserved: [u8; 7],

    /// Both are linear, in red: how much of the surface is cut away, and heights for parallax.
    pub hole: TexspriteImage,
    pub parallax: TexspriteImage,
    /// Each takes the place of the image with its name. Default: null.
    pub color_texture: *const TexspriteTextureDesc,
    pub normal_texture: *const TexspriteTextureDesc,
    pub orm_texture: *const TexspriteTextureDesc,
    pub emission_texture: *const TexspriteTextureDesc,
    pub hole_texture: *const TexspriteTextureDesc,
    pub parallax_texture: *const TexspriteTextureDesc,
    /// orm_strength multiplies these. Default: 1 each.
    pub occlusion_strength: f32,
    pub roughness_strength: f32,
    pub metalness_strength: f32,
    /// How far the parallax's white is above its black, as a fraction of half the shorter side, and its value that lies in
    /// the surface. Defaults: 0.1 and 1.
    pub parallax_scale: f32,
    pub parallax_surface: f32,
    /// Whether texels are sharp squares from near. Default: false.
    pub nearest: bool,
    /// Whether the colour's alpha is a distance field, whose outline stays sharp from near. Default: false.
    pub distance_field: bool,
    /// Zero.
    pub more_reserved: [u8; 2],
    /// What saved sprites call it: UTF-8 that no other pattern has, and that does not start with #. Only
    /// texsprite_pattern_add reads it. Default: null, and then its sprites cannot be saved.
    pub name: *const std::ffi::c_char,
    /// Letters, in place of the colour. Default: null.
    pub text: *const TexspriteTextDesc,
}

impl Default for TexspritePatternDesc {
    fn default() -> Self {
        let (none, no_texture, maps) = (TexspriteImage::default(), std::ptr::null(), Maps::default());
        Self {
            struct_size: 0,
            color: none,
            normal: none,
            orm: none,
            emission: none,
            color_strength: maps.color_strength,
            normal_strength: maps.normal_strength,
            orm_strength: maps.orm_strength,
            emission_strength: maps.emission_strength,
            roughness: -1.0,
            metalness: -1.0,
            slices: [0; 2],
            normal_green_down: false,
            reserved: [0; _],
            hole: none,
            parallax: none,
            color_texture: no_texture,
            normal_texture: no_texture,
            orm_texture: no_texture,
            emission_texture: no_texture,
            hole_texture: no_texture,
            parallax_texture: no_texture,
            occlusion_strength: maps.occlusion_strength,
            roughness_strength: maps.roughness_strength,
            metalness_strength: maps.metalness_strength,
            parallax_scale: maps.parallax_scale,
            parallax_surface: maps.parallax_surface,
            nearest: false,
            distance_field: false,
            more_reserved: [0; _],
            name: std::ptr::null(),
            text: std::ptr::null(),
        }
    }
}

// SAFETY: it holds numbers, flags and pointers that may be null.
unsafe impl Growable for TexspritePatternDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, hole);
}

/// # Safety
/// The interface's contract.
unsafe fn maps(desc: *const TexspritePatternDesc) -> Outcome<Maps> {
    // SAFETY: as the caller promises.
    unsafe {
        let desc = read("desc", desc)?;
        let mut maps = Maps {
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
            hole: picture("hole", desc.hole)?,
            parallax: picture("parallax", desc.parallax)?,
            occlusion_strength: desc.occlusion_strength,
            roughness_strength: desc.roughness_strength,
            metalness_strength: desc.metalness_strength,
            parallax_scale: desc.parallax_scale,
            parallax_surface: desc.parallax_surface,
            filter: match (desc.nearest, desc.distance_field || !desc.text.is_null()) {
                (false, false) => PatternFilter::Linear,
                (true, false) => PatternFilter::Nearest,
                (false, true) => PatternFilter::DistanceField,
                (true, true) => return Err(invalid("nearest cannot go with text or a distance field".into())),
            },
            textures: Default::default(),
        };
        if !desc.text.is_null() {
            if maps.color.is_some() {
                return Err(invalid("it has both text and color: a sprite's tint colours text".into()));
            }
            maps.color = text_maps(desc.text)?.color;
        }
        let textures = [
            (Role::Color, desc.color_texture),
            (Role::Normal, desc.normal_texture),
            (Role::Orm, desc.orm_texture),
            (Role::Emission, desc.emission_texture),
            (Role::Hole, desc.hole_texture),
            (Role::Parallax, desc.parallax_texture),
        ];
        textures.into_iter().try_fold(maps, |maps, (role, texture)| with_texture(maps, role, texture))
    }
}

/// What the name of a pattern that was given none starts with.
pub(super) const UNNAMED: char = '#';

/// # Safety
/// The interface's contract.
unsafe fn name(desc: *const TexspritePatternDesc) -> Outcome<Option<String>> {
    // SAFETY: as the caller promises.
    let name = unsafe { read("desc", desc)?.name.as_ref().map(|first| std::ffi::CStr::from_ptr(first)) };
    match name.map(|name| name.to_str()) {
        None => Ok(None),
        Some(Ok(name)) if !name.starts_with(UNNAMED) => Ok(Some(name.to_owned())),
        Some(_) => Err(invalid(format!("a pattern's name must be UTF-8, and must not start with {UNNAMED}"))),
    }
}

impl Context {
    pub(super) fn pattern(&self, handle: TexspritePattern) -> Outcome<PatternId> {
        find(&self.pattern_ids, "pattern", handle.id)
    }
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_pattern_desc_init(desc: *mut TexspritePatternDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspritePatternDesc::default()) })
}

/// Adds a pattern, which every layer of the context may use. Other threads can use the context while its files are decoded
/// and its MIP levels are computed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_pattern_add(
    context: TexspriteContext,
    desc: *const TexspritePatternDesc,
    pattern: *mut TexspritePattern,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    let prepare = || unsafe { Ok((Out::new("pattern", pattern)?, name(desc)?, Pattern::new(&maps(desc)?)?)) };
    with_prepared(context, prepare, |context, (out, name, made)| {
        context.store.check_pattern(&made)?;
        let handle = serial();
        // Without a name, errors call it by its handle.
        let id = context.patterns.add(&name.unwrap_or_else(|| format!("{UNNAMED}{handle}")), made)?;
        context.pattern_ids.insert(handle, id);
        context.pattern_handles.insert(id, handle);
        out.set(TexspritePattern { id: handle });
        Ok(())
    })
}

/// Puts another pattern in one's place, of any size and with any maps, also while frames are in flight. Its sprites stay.
/// It fails if a layer that uses it does not allow the new one's features. Other threads can go on as for
/// texsprite_pattern_add.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_pattern_replace(
    context: TexspriteContext,
    pattern: TexspritePattern,
    desc: *const TexspritePatternDesc,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    let prepare = || Ok(Pattern::new(&unsafe { maps(desc) }?)?);
    with_prepared(context, prepare, |context, made| {
        context.store.check_pattern(&made)?;
        context.patterns.replace(context.pattern(pattern)?, made)?;
        Ok(context.layers.follow_patterns(&context.patterns)?)
    })
}

/// Overwrites a rectangle of a flat pattern of plain images, whose top left is at `x` and `y` of the colour. `desc` has the
/// rectangle's images, and its numbers are ignored. It must have the colour, and every map that is as large in the pattern.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_pattern_replace_rectangle(
    context: TexspriteContext,
    pattern: TexspritePattern,
    x: u32,
    y: u32,
    desc: *const TexspritePatternDesc,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    let prepare = || unsafe { maps(desc) };
    with_prepared(context, prepare, |context, maps| {
        Ok(context.patterns.replace_rectangle(context.pattern(pattern)?, UVec2::new(x, y), &maps)?)
    })
}

/// Removes a pattern and every flipbook that has it, also while frames are in flight. It fails while any sprite uses it,
/// and says how many do. The next update frees its room.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_pattern_remove(
    context: TexspriteContext,
    pattern: TexspritePattern,
) -> TexspriteResult {
    with(context, |context| {
        let id = context.pattern(pattern)?;
        context.patterns.remove(id)?;
        context.pattern_handles.remove(&id);
        context.pattern_ids.remove(&pattern.id);
        context.flipbook_ids.retain(|_, flipbook| context.patterns.frames(*flipbook).is_ok());
        Ok(())
    })
}

/// Gives how many sprites use a pattern, and the bytes that its texels take on the CPU. Either pointer may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_pattern_get_usage(
    context: TexspriteContext,
    pattern: TexspritePattern,
    sprites: *mut u64,
    cpu_bytes: *mut u64,
) -> TexspriteResult {
    with(context, |context| {
        let id = context.pattern(pattern)?;
        let values = [context.patterns.sprite_count(id)?, context.patterns.get(id)?.cpu_bytes()];
        // SAFETY: the interface's contract.
        let outs = unsafe { [Out::new("sprites", sprites), Out::new("cpu_bytes", cpu_bytes)] };
        outs.into_iter().zip(values).for_each(|(out, value)| out.into_iter().for_each(|out| out.set(value as u64)));
        Ok(())
    })
}

/// Gives a pattern's width and height in texels, from which a sprite of text takes its shape.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_pattern_get_size(
    context: TexspriteContext,
    pattern: TexspritePattern,
    width: *mut u32,
    height: *mut u32,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (width, height) = unsafe { (Out::new("width", width)?, Out::new("height", height)?) };
        let size = context.patterns.get(context.pattern(pattern)?)?.size();
        width.set(size.x);
        height.set(size.y);
        Ok(())
    })
}

/// Frees the CPU's copy of a pattern's texels. It fails until an update has uploaded all of it. Afterwards the pattern can
/// only be replaced whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_pattern_drop_cpu_copy(
    context: TexspriteContext,
    pattern: TexspritePattern,
) -> TexspriteResult {
    with(context, |context| {
        let id = context.pattern(pattern)?;
        Ok(context.store.drop_cpu_copy(&mut context.patterns, id)?)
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
        let frames = frames.iter().map(|&frame| context.pattern(frame)).collect::<Outcome<Vec<_>>>()?;
        out.set(TexspriteFlipbook { id: register(&mut context.flipbook_ids, context.patterns.flipbook(&frames)?) });
        Ok(())
    })
}
