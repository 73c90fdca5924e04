use std::path::PathBuf;

use texsprite::Result;

use super::{DeviceArgs, load, warn_of_coarse_layers};
use crate::baking::Baking;
use crate::output::{check_output, print};

#[derive(clap::Args)]
pub struct Args {
    /// The scene file
    scene: PathBuf,
    /// A GLB with the mesh and all its maps; or a PNG of the colour, with any other maps beside it
    #[arg(short, long, value_name = "OUT.png|OUT.glb")]
    output: PathBuf,
    /// The textures' side, from 1 to 8192
    #[arg(long, value_name = "N", default_value_t = 2048)]
    size: u32,
    /// The time in seconds [default: the scene's]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    time: Option<f64>,
    /// Make new UVs even if the mesh's own would do
    #[arg(long)]
    unwrap: bool,
    /// With a PNG, also write each MIP level, as OUT.1.png and so on
    #[arg(long)]
    levels: bool,
    #[command(flatten)]
    device: DeviceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let baking = Baking { output: &args.output, size: args.size, unwrap: args.unwrap, levels: args.levels };
    baking.check()?;
    check_output(&args.output, [args.scene.as_path()])?;
    let (document, textures) = args.device.with(|device| {
        let mut document = load(&args.scene, Some(device))?;
        args.time.map_or(Ok(()), |time| document.scene.set_time(time))?;
        baking.draw(&mut document, device, &|_| ()).map(|textures| (document, textures))
    })?;
    warn_of_coarse_layers(&document.scene, &args.scene);
    baking.write(&document, &textures)?.iter().try_for_each(|path| print(path.display()))
}
