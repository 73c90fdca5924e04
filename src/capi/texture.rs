//! The ways to give a map: plain images, files, compressed blocks, HDR pictures and the host's own textures.

use glam::UVec2;

use super::call::{Growable, Outcome, TexspriteResult, call, invalid, match_enum, read, slice, write};
use crate::Picture;
use crate::sprites::{
    AlphaMode, BlockFormat, CompressedPicture, HdrPicture, HostTexture, Maps, Pattern, Role, Texture,
};

/// Four bytes a texel with straight alpha, rows from the top, up to 8192 a side. All zero is no image.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteImage {
    pub rgba: *const u8,
    pub width: u32,
    pub height: u32,
}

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

/// What a TexspriteTextureDesc holds, and which of its members count.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteTextureKind {
    /// `data` is an image file of any format in docs/meshes.md. DDS and KTX2 stay compressed.
    File = 0,
    /// `data` is `level_count` MIP levels of `block_format`, from the largest on, without gaps. It takes `width`, `height`,
    /// `alpha_mode` and `linear_color`.
    Blocks = 1,
    /// `data` is `width` by `height` linear RGBA floats, for emission.
    Hdr = 2,
    /// Your texsprite_custom_texture samples it by its `number`. It takes `width`, `height`, `level_count`, `alpha_mode` and
    /// `stand_in`.
    Host = 3,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteBlockFormat {
    Bc1 = 0,
    Bc3 = 1,
    Bc4 = 2,
    Bc5 = 3,
    Bc7 = 4,
}

/// What a texture's alpha means, where it is a pattern's colour or mask.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteAlphaMode {
    /// Clear texels may have any colour. A partly clear sample then takes four more fetches.
    Straight = 0,
    /// Straight, but clear texels have the colour of their neighbours.
    Padded = 1,
    Premultiplied = 2,
    Opaque = 3,
    /// Red is the alpha of a white image.
    Red = 4,
}

/// One map of a pattern. docs/textures.md has more about each kind.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteTextureDesc {
    pub struct_size: u32,
    /// A TexspriteTextureKind.
    pub kind: u32,
    /// It is copied. Its size is in bytes.
    pub data: *const std::ffi::c_void,
    pub data_size: usize,
    pub width: u32,
    pub height: u32,
    /// Default: 1.
    pub level_count: u32,
    /// A TexspriteBlockFormat, and a TexspriteAlphaMode.
    pub block_format: u32,
    pub alpha_mode: u32,
    pub number: u32,
    /// A small copy, from which the tree's MIP levels are made. Without one they never replace its sprites.
    pub stand_in: TexspriteImage,
    /// Whether blocks are linear even as colour or emission. Default: false, which is sRGB.
    pub linear_color: bool,
    /// Zero.
    pub reserved: [u8; 7],
}

// SAFETY: it holds numbers, a flag and pointers that may be null.
unsafe impl Growable for TexspriteTextureDesc {}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_texture_desc_init(desc: *mut TexspriteTextureDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteTextureDesc { level_count: 1, ..Default::default() }) })
}

/// Sets one of the maps, unless `desc` is null.
///
/// # Safety
/// The interface's contract.
pub(super) unsafe fn with_texture(mut maps: Maps, role: Role, desc: *const TexspriteTextureDesc) -> Outcome<Maps> {
    if desc.is_null() {
        return Ok(maps);
    }
    let name = format!("{}_texture", role.name());
    if maps.fields_mut(role).0.is_some() {
        return Err(invalid(format!("{name} takes the place of {}, so give only one of them", role.name())));
    }
    // SAFETY: as the caller promises.
    let (desc, data) = unsafe {
        let desc = read(&name, desc)?;
        (desc, slice("data", desc.data.cast::<u8>(), desc.data_size)?)
    };
    let size = UVec2::new(desc.width, desc.height);
    let alpha = match_enum!("alpha_mode", desc.alpha_mode, TexspriteAlphaMode {
        Straight => AlphaMode::Straight,
        Padded => AlphaMode::Padded,
        Premultiplied => AlphaMode::Premultiplied,
        Opaque => AlphaMode::Opaque,
        Red => AlphaMode::Red,
    })?;
    let format = match_enum!("block_format", desc.block_format, TexspriteBlockFormat {
        Bc1 => BlockFormat::Bc1,
        Bc3 => BlockFormat::Bc3,
        Bc4 => BlockFormat::Bc4,
        Bc5 => BlockFormat::Bc5,
        Bc7 => BlockFormat::Bc7,
    })?;
    use TexspriteTextureKind::{Blocks, File, Hdr, Host};
    let kind = match_enum!("kind", desc.kind, TexspriteTextureKind { File => File, Blocks => Blocks, Hdr => Hdr, Host => Host, })?;
    let texture = match kind {
        File => return Ok(maps.with_file(role.name(), data)?),
        Blocks => CompressedPicture::new(format, size, desc.level_count, data.to_vec())
            .map(|blocks| Texture::from(blocks.with_alpha(alpha).with_linear_color(desc.linear_color))),
        Hdr => {
            let pixels = data.chunks_exact(size_of::<[f32; 4]>()).map(bytemuck::pod_read_unaligned);
            HdrPicture::new(size, pixels.collect()).map(Texture::from)
        }
        Host => {
            // SAFETY: as the caller promises.
            let stand_in = unsafe { picture("stand_in", desc.stand_in) }?;
            Ok(HostTexture { alpha, stand_in, ..HostTexture::new(desc.number, size, desc.level_count) }.into())
        }
    };
    *maps.fields_mut(role).1 = Some(texture.map_err(|error| error.within(name))?);
    Ok(maps)
}
