mod sheet;

use std::fs;
use std::path::PathBuf;

use texsprite::glam::UVec2;
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::{Document, PatternSource, Source};
use texsprite::{Error, Result};

use super::DeviceArgs;
use crate::output::{check_output_folder, print, with_progress};
use crate::{demos, values};

/// 3840×2160 fits.
const MAX_PIXELS: u64 = 1 << 23;

#[derive(clap::Args)]
pub struct Args {
    /// A mesh file, or builtin:NAME [default: the Stanford bunny of package glmark2-data]
    #[arg(long, value_name = "FILE")]
    mesh: Option<PathBuf>,
    /// The folder to write to
    #[arg(long, value_name = "DIR", default_value = "demo")]
    out: PathBuf,
    /// The sample for the scenes lapped and patches: an image file
    #[arg(long, value_name = "FILE", default_value = "builtin:bark")]
    texture: PathBuf,
    /// A normal map for that sample
    #[arg(long, value_name = "FILE")]
    normal: Option<PathBuf>,
    /// Each picture's size
    #[arg(long, value_name = "WxH", default_value = "800x600", value_parser = values::size)]
    size: UVec2,
    #[command(flatten)]
    device: DeviceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    if args.size.as_u64vec2().element_product() > MAX_PIXELS {
        let UVec2 { x, y } = args.size;
        return Err(Error::Limit(format!(
            "{x}×{y} is too large for the contact sheet: the limit is {MAX_PIXELS} pixels"
        )));
    }
    check_output_folder(&args.out)?;
    let mesh = args.mesh.as_ref().map_or_else(demos::default_mesh, Source::from);
    let mut sample = PatternSource::from(Source::from(&args.texture));
    sample.normal = args.normal.as_ref().map(Source::from);
    let build = |name: &str| with_progress(|progress| demos::build(name, &mesh, &sample, progress));
    let mut documents = demos::names().map(build).collect::<Result<Vec<_>>>()?;
    let pictures = args.device.with(|device| {
        let draw = |document: &mut Document| {
            Renderer::new(device, &RenderOptions::new(args.size))?.render(&mut document.scene)
        };
        documents.iter_mut().map(draw).collect::<Result<Vec<_>>>()
    })?;

    fs::create_dir_all(&args.out)
        .map_err(|error| Error::file(&args.out, format_args!("cannot make the folder: {error}")))?;
    for ((name, document), picture) in demos::names().zip(&documents).zip(&pictures) {
        let path = args.out.join(name).with_extension("png");
        document.save(&path.with_extension("json"))?;
        picture.save(&path)?;
        print(path.display())?;
    }
    let path = args.out.join("contact-sheet.png");
    sheet::contact_sheet(&pictures).save(&path)?;
    print(path.display())
}
