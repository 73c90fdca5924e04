use std::path::PathBuf;

use texsprite::glam::UVec2;
use texsprite::render::{RenderOptions, Renderer};
use texsprite::{Error, Result};

use super::{DeviceArgs, check_output, has_extension, load_drawable};
use crate::methods::Method;
use crate::values;

#[derive(clap::Args)]
pub struct Args {
    /// The scene file
    scene: PathBuf,
    /// The PNG to write
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// The picture's size
    #[arg(long, value_name = "WxH", default_value = "800x600", value_parser = values::size)]
    size: UVec2,
    /// How sprites are looked up
    #[arg(long, value_name = "M", value_enum, default_value_t = Method::Tree)]
    method: Method,
    #[command(flatten)]
    device: DeviceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    if args.output.extension().is_some() && !has_extension(&args.output, "png") {
        return Err(Error::file(&args.output, "pictures are written as PNG, so the name must end in .png"));
    }
    check_output(&args.output, [args.scene.as_path()])?;
    let mut scene = load_drawable(&args.scene)?;
    let picture = args.device.with(|device| {
        let options = args.method.prepare(&mut scene, device, RenderOptions::new(args.size))?;
        Renderer::new(device, &options)?.render(&mut scene)
    })?;
    picture.save(&args.output)
}
